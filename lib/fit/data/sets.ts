// One curve with one data set or several, and the names that their own parameters take.
import { AstroError } from "../../base/errors.ts";
import {
  localizer,
  mergedCapabilities,
  renamedCapabilities,
  type Renames,
} from "../model/capabilities.ts";
import { mergedState, renamedParameter, renamedState } from "../model/compose/rename.ts";
import type { DataSet, ModelDefinition, Parameter } from "../model/definition.ts";
import { withExposure } from "../model/exposure.ts";
import { Model } from "../model/model.ts";
import { type ModelState, statedNames, stateWithout } from "../model/state.ts";
import { checkNoise, noiseParameters } from "../noise/models.ts";
import { withBandPriors, withoutBandPriors } from "./band_priors.ts";
import { baselineParameters } from "./baseline.ts";

/** A data set as plain data. Saved files hold it. */
export type SetSettings = Omit<DataSet, "curve" | "names" | "localize">;

/** What a definition with data was made of. */
export interface Attachment {
  readonly curve: ModelDefinition;
  readonly sets: readonly SetSettings[];
  /** For each set, the whole model's names of the curve's parameters and derived quantities. */
  readonly names: readonly Renames[];
}

const ATTACHMENTS = new WeakMap<ModelDefinition, Attachment>();

/** The curve and the data sets of a model. Throws if it has no data, or is a joint model. */
export function attachmentOf({ definition }: Model): Attachment {
  const found = ATTACHMENTS.get(definition);
  if (found) return found;
  if (definition.sets) throw new AstroError("A joint model has its data already");
  throw new AstroError("The model has no data", "Give fit a file, or use against");
}

/** Records what a definition that `withData` made was made of, and returns it. */
export function attached(definition: ModelDefinition, attachment: Attachment): ModelDefinition {
  ATTACHMENTS.set(definition, attachment);
  return definition;
}

/** Whether a model is one curve with its data, unlike a joint model. */
export function hasOneCurve({ definition }: Model): boolean {
  return ATTACHMENTS.has(definition);
}

/** A curve with the parameters of a data set's baseline and noise. Saved files name this function. */
export function againstData(
  settings: SetSettings,
  [bare]: readonly ModelDefinition[],
): ModelDefinition {
  const { data, exposure } = settings;
  if (exposure !== undefined && bare.exposure) {
    throw new AstroError("The model has an exposure already, so a data set cannot have another");
  }
  const curve = withExposure(bare, { exposure });
  if (curve.exposure && curve.exposure > data.x.at(-1)! - data.x[0] && data.x.length > 1) {
    throw new AstroError(
      `exposure is ${curve.exposure} days, longer than the data`,
      `For seconds, write ${curve.exposure}s`,
    );
  }
  checkNoise({ ...settings, curve });
  const own = [...baselineParameters(curve, data), ...noiseParameters({ ...settings, curve })]
    .map((parameter) => ({ ...parameter, isNuisance: true, isLocal: true }));
  const clash = own.find(({ name }) => curve.parameters.some((p) => p.name === name));
  if (clash) {
    throw new AstroError(
      `The data need a parameter named ${clash.name}, but the model has one`,
      "Rename it",
    );
  }
  const names = Object.fromEntries(own.map(({ name }) => [name, name]));
  const definition: ModelDefinition = {
    ...curve,
    parameters: [...curve.parameters, ...own],
    sets: [{ ...settings, curve, names, localize: (values) => values }],
    recipe: curve.recipe &&
      { module: import.meta.url, factory: "againstData", options: settings, parts: [bare] },
  };
  ATTACHMENTS.set(definition, { curve: bare, sets: [settings], names: [{}] });
  return definition;
}

const asWord = (label: string): string => label.replace(/\W+/g, "_");

/** What ends the names of each set's own parameters, and of its band's. One unnamed set has none. */
function suffixesOf(curve: ModelDefinition, sets: readonly SetSettings[]): [string[], string[]] {
  const plain = sets.findIndex(({ name }) => name === undefined);
  const own = sets.map(({ name }, k) => k === plain ? "" : `_${asWord(name ?? `${k + 1}`)}`);
  if (new Set(own).size < own.length) {
    throw new AstroError(
      `The data sets need distinct names: got ${sets.map(({ name }) => name).join(", ")}`,
    );
  }
  // What is local to a curve that is no flux, such as a velocity's zero, is each instrument's.
  if (!curve.relative) return [own, own];
  const hasOneBand = sets.every(({ band }) => band === sets[0].band);
  const isPlain = (band?: string): boolean =>
    hasOneBand || band === undefined || (plain >= 0 && band === sets[plain].band);
  const isShared = plain >= 0 && sets[plain].band !== undefined && !hasOneBand;
  return [
    own,
    sets.map(({ band }) => {
      if (band === undefined && isShared) return "_other";
      return isPlain(band) ? "" : `_${asWord(band!)}`;
    }),
  ];
}

/** The derived quantities that change with a curve's local parameters, as a transit's depth does. */
function localQuantities({ parameters, derive }: ModelDefinition): string[] {
  const valuesAt = (change: number): Record<string, number> =>
    Object.fromEntries(parameters.map((p) => [p.name, p.default + (p.isLocal ? change : 0)]));
  const [before = {}, after = {}] = [0, 0.01].map((change) => derive?.(valuesAt(change)));
  return Object.keys(before).filter((name) => !Object.is(before[name].value, after[name]?.value));
}

/** A curve with several data sets. Saved files name this function. */
export function severalSets(
  { sets }: { readonly sets: readonly SetSettings[] },
  [curve]: readonly ModelDefinition[],
): ModelDefinition {
  const parts = sets.map((settings) => againstData(settings, [curve]));
  const [ofSet, ofBand] = suffixesOf(curve, sets), quantities = localQuantities(curve);
  const names = parts.map(({ parameters }, k): Renames =>
    Object.fromEntries([
      ...parameters.filter((p) => p.isLocal)
        .map(({ name, isNuisance }) => [name, name + (isNuisance ? ofSet[k] : ofBand[k])]),
      ...quantities.map((name) => [name, name + ofBand[k]]),
    ])
  );
  const locals = names.map((own) => localizer(curve.parameters, own));
  const parameters = new Map<string, Parameter>();
  parts.forEach((part, k) =>
    part.parameters.forEach((own) => {
      const name = names[k][own.name] ?? own.name;
      parameters.set(name, renamedParameter(own, name, locals[k]));
    })
  );
  const bands = ofBand.flatMap((band, k) =>
    ofBand.indexOf(band) === k ? renamedCapabilities(curve, names[k], locals[k]) : []
  );
  const definition: ModelDefinition = {
    ...bands[0],
    ...mergedCapabilities(bands),
    // The sets share one curve, so what holds for its orbit holds for the whole.
    orbit: curve.orbit,
    straighten: bands[0].straighten,
    folding: bands[0].folding,
    type: curve.type,
    x: curve.x,
    y: curve.y,
    parameters: [...parameters.values()]
      .sort((a, b) => Number(a.isNuisance ?? false) - Number(b.isNuisance ?? false)),
    sets: parts.map(({ sets: [set] = [] }, k) => ({
      ...set,
      names: Object.fromEntries(Object.keys(set.names).map((name) => [name, names[k][name]])),
      localize: locals[k],
    })),
    recipe: curve.recipe &&
      { module: import.meta.url, factory: "severalSets", options: { sets }, parts: [curve] },
    evaluate: (x, values) => curve.evaluate(x, locals[0](values)),
  };
  ATTACHMENTS.set(definition, { curve, sets, names });
  return definition;
}

function definitionOf(
  curve: ModelDefinition,
  sets: readonly SetSettings[],
  state: ModelState,
): ModelDefinition {
  if (curve.withData) return curve.withData(sets, statedNames(state));
  return sets.length === 1 ? againstData(sets[0], [curve]) : severalSets({ sets }, [curve]);
}

/** A model that has no data, with these. What was said of a local parameter holds for each band. */
export function withSets({ definition: curve, state }: Model, sets: readonly SetSettings[]): Model {
  const definition = definitionOf(curve, sets, state);
  const copies = [...new Map(
    ATTACHMENTS.get(definition)!.names
      .map((names, k) => renamedState(withBandPriors(curve, state, sets[k].band), names))
      .map((copy) => [Object.keys(copy.values).join(), copy]),
  ).values()];
  const merged = copies.length === 1
    ? copies[0]
    : mergedState(copies, state.free && copies.flatMap(({ free }) => free!));
  const defaults = Object.fromEntries(definition.parameters.map((p) => [p.name, p.default]));
  // Each window of a local trend has its own level, which leaves `scale` nothing to measure.
  const held = definition.sets!.flatMap(({ local, names }) =>
    local !== undefined && names.scale || []
  );
  // These data may have no use for some of the curve's parameters.
  const idle = curve.parameters.map(({ name }) => name).filter((name) => !(name in defaults));
  const changes = { values: { ...defaults, ...merged.values }, fixed: [...merged.fixed, ...held] };
  return new Model(definition, stateWithout({ ...merged, ...changes }, idle));
}

/** The model with other rows in its data sets, and its state as it is. */
export function withOtherRows(model: Model, sets: readonly SetSettings[]): Model {
  return new Model(definitionOf(attachmentOf(model).curve, sets, model.state), model.state);
}

/** The model alone, without its data and their parameters. Of several bands it takes the first. */
export function withoutData(model: Model): Model {
  if (!model.definition.sets) return model;
  const { curve, names: [first], sets } = attachmentOf(model);
  const own = curve.parameters.map(({ name }) => [first[name] ?? name, name]);
  const gone = Object.keys(model.values).filter((name) => !own.some(([outer]) => outer === name));
  const idle = curve.parameters.filter(({ name }) => !((first[name] ?? name) in model.values));
  const kept = stateWithout(model.state, gone);
  const defaults = Object.fromEntries(idle.map((p) => [first[p.name] ?? p.name, p.default]));
  const rest = { ...kept, values: { ...kept.values, ...defaults } };
  const back = own.filter(([outer, name]) => outer !== name);
  const bare = back.length > 0 ? renamedState(rest, Object.fromEntries(back)) : rest;
  return new Model(curve, withoutBandPriors(curve, bare, sets[0].band));
}
