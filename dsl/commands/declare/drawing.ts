// The figure that `plot` would draw of any value, for overlays and reports.
import { AstroError } from "../../../lib/base/errors.ts";
import type { Result } from "../../../lib/base/value.ts";
import type { Model } from "../../../lib/fit/model/model.ts";
import { baseName } from "../../../lib/io/files.ts";
import type { Figure } from "../../../lib/plot/figure.ts";
import type { Table } from "../../../lib/table/table.ts";
import { type Call, type Command, inputsOf } from "../../runtime/command.ts";

/** What makes the figure of each `plot`. */
export const DRAWERS: WeakMap<Command, (input: Result, call: Call) => Figure | Promise<Figure>> =
  new WeakMap();

/** The figure of a value. Its `plot` gets those of `given` that it takes, and else its defaults. */
export async function figureOf(
  value: Result,
  call: Call,
  given: Readonly<Record<string, unknown>> = {},
): Promise<Figure> {
  const plots = [...(await call.catalogue()).values()].flat().filter((each) => DRAWERS.has(each));
  const [plot] = [`${value.kind}/${value.subject}`, value.kind]
    .flatMap((kind) => plots.filter((each) => inputsOf(each).includes(kind)));
  if (!plot) throw new AstroError(`A ${value.kind} has no picture`);
  const args = Object.entries(plot.args!).map((
    [name, { traits }],
  ) => [name, given[name] ?? traits.fallback]);
  return await DRAWERS.get(plot)!(value, { ...call, args: Object.fromEntries(args) });
}

/** The model in a value that is to be drawn as a curve over another figure, if there is one. */
function curveOf(value: Result): Model | undefined {
  const model = value.kind === "model" ? value as Model : (value as { model?: Model }).model;
  return model?.definition.x.name === "time" || model?.definition.x.name === "x"
    ? model
    : undefined;
}

/** A figure of the first value, with the others over it. A model or a fit is its curve across it. */
export async function overlaid(
  first: Figure,
  values: readonly Result[],
  call: Call,
  labels?: readonly string[],
): Promise<Figure> {
  const { overlayFigures } = await import("../../../lib/plot/restyle.ts");
  const { literal } = await import("../../../lib/plot/typeset.ts");
  const figures = [first];
  for (const value of values.slice(1)) {
    const model = curveOf(value);
    if (!model) {
      const isAlike = value.kind === values[0].kind && value.subject === values[0].subject;
      figures.push(await figureOf(value, call, isAlike ? call.args : {}));
      continue;
    }
    const { curveOver } = await import("../../../lib/fit/report/figure.ts");
    figures.push(curveOver(model, first));
  }
  const names = values.map((value, k) => {
    const source = value.kind === "table" && (value as Table).meta.source;
    return typeof source === "string" ? literal(baseName(source)) : `${value.kind} ${k + 1}`;
  });
  const distinct = names.map((name, k) => names.indexOf(name) < k ? `${name} (${k + 1})` : name);
  return overlayFigures(figures, labels ?? distinct);
}
