// Writes a model, its data and its fit as a pipeline that leaves nothing to choose.
import type { DataOptions } from "../../fit/data/against.ts";
import type { ModelDefinition } from "../../fit/model/definition.ts";
import { describeFormula } from "../../fit/model/formula.ts";
import type { Model } from "../../fit/model/model.ts";
import { DAY } from "../../numeric/constants.ts";

/** How the pipeline names a table, and the arguments with which it is read. */
export interface Origin {
  /** A file's name, or a variable's with its `$`. */
  readonly word: string;
  readonly reading: object;
}

/** The settings that a model was made with, such as its law of limb darkening and its exposure. */
export function settingsOf({ recipe }: ModelDefinition): Record<string, unknown> {
  return { ...recipe?.parts && settingsOf(recipe.parts[0]), ...recipe?.options };
}

/** A value as the language writes it. */
export function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(",")}]`;
  if (typeof value === "number" && !Number.isFinite(value)) return value > 0 ? "inf" : "-inf";
  const isBare = typeof value !== "string" ||
    (/^[\w./:^-]+$/.test(value) && !/^(true|false)$/i.test(value));
  return isBare ? String(value) : JSON.stringify(value);
}

function stage(command: string, args: object): string {
  const stated = Object.entries(args).filter(([, value]) =>
    value !== undefined && value?.length !== 0
  );
  return [command, ...stated.map(([name, value]) => `${name}=${literal(value)}`)].join(" ");
}

const inSeconds = (days: unknown): string | undefined =>
  typeof days === "number" && days > 0 ? `${Number((days * DAY).toPrecision(10))}s` : undefined;

function modelStages({ definition, values, state }: Model): string[] {
  const { given, fixed, bounds, priors, ties, constraints } = state;
  const { law, exposure, samples, teff, logg, feh, band } = settingsOf(definition);
  const stated = Object.entries(values).filter(([name]) => given.includes(name) && !(name in ties))
    .map(([name, value]) =>
      name === "b" && settingsOf(definition).isDilutionMeant ? ["dilution", value] : [name, value]
    );
  const settings = {
    law: law === "quadratic" ? undefined : law,
    exposure: inSeconds(exposure),
    samples,
    ...{ teff, logg, feh, band },
  };
  return [
    stage(`model ${definition.type}`, { ...Object.fromEntries(stated), ...settings }),
    ...fixed.length > 0 ? [`fix ${fixed.join(" ")}`] : [],
    ...Object.keys(bounds).length > 0 ? [stage("bound", bounds)] : [],
    ...Object.entries(priors).map(([name, prior]) =>
      prior.type === "normal"
        ? `prior ${name}=${prior.mean}+-${prior.sigma}`
        : `prior ${name}=${literal([prior.low, prior.high])}${
          prior.type === "logUniform" ? " log=true" : ""
        }`
    ),
    ...Object.entries(ties).map(([name, tie]) => `tie ${name} = ${describeFormula(tie)}`),
    ...Object.values(constraints).map((rule) => `constrain ${describeFormula(rule)}`),
  ];
}

function dataStage(command: string, { word, reading }: Origin, options: DataOptions): string {
  const {
    sets,
    only,
    name,
    band,
    tidy,
    exposure,
    window,
    mask,
    detrend,
    local,
    jitter,
    rescale,
    gp,
  } = options;
  const comparison = { window, mask, detrend, local, jitter, rescale, gp };
  return stage(`${command} ${word}`, {
    ...reading,
    sets,
    only,
    name,
    band,
    tidy,
    exposure: inSeconds(exposure),
    ...comparison,
  });
}

/**
 * The pipeline that sets `bare` against some data, gives the parameters that it gains their `values`,
 * frees `free`, and fits with `settings`.
 */
export function pipelineOf(
  bare: Model,
  sets: readonly (readonly [Origin, DataOptions])[],
  values: object,
  free: readonly string[],
  settings: object,
): string {
  return [
    ...modelStages(bare),
    ...sets.map(([origin, options], k) => dataStage(k === 0 ? "against" : "also", origin, options)),
    ...Object.keys(values).length > 0 ? [stage("set", values)] : [],
    ...free.length > 0 ? [`free ${free.join(" ")}`] : [],
    stage("fit", settings),
  ].join(" | ");
}
