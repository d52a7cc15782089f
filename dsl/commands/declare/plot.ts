// The maker of each subject's `plot`.
import { AstroError } from "../../../lib/base/errors.ts";
import type { Result, Value } from "../../../lib/base/value.ts";
import type { Figure } from "../../../lib/plot/figure.ts";
import { arg } from "../../runtime/argument.ts";
import { type Arguments, type Call, type Command, command } from "../../runtime/command.ts";
import { type Datum, mismatch } from "../../runtime/datum.ts";
import { checkExtension, type Described, PICTURES } from "./files.ts";
import { DRAWERS, overlaid } from "./drawing.ts";

function toResults(datum: Datum): Result[] {
  if (datum.type === "list") return datum.items.flatMap(toResults);
  if (datum.type !== "result") throw mismatch("a $variable with a table, a model or a fit", datum);
  return [datum.value];
}

/** The arguments that every `plot` has. */
export const PLOT_ARGUMENTS = {
  file: arg.path(
    "Picture to write (.svg, .png, .pdf, .html, or .json for Vega-Lite); without one, draws in the terminal",
  ).positional(),
  title: arg.text("Heading"),
  xLabel: arg.text("Label of the horizontal axis. TeX goes between dollar signs, in single quotes"),
  yLabel: arg.text("Label of the vertical axis"),
  xRange: arg.interval("Part of the horizontal axis to show"),
  yRange: arg.interval("Part of the vertical axis to show"),
  colors: arg.texts("Colours of the data, the model and the rest, by name or in hexadecimal")
    .aliases("colours"),
  with: arg.custom(
    { expects: "values", summary: "Tables, models or fits to draw over it" },
    toResults,
  ),
  labels: arg.texts("Names in the legend, of the input and then of each value in with"),
  columns: arg.number("Width in a journal's columns: 1 is 88 mm, and 2 is 180 mm", {
    min: 1,
    max: 2,
  }),
  fontSize: arg.number("Size of the labels in points; marks and lines scale with it", {
    min: 4,
    max: 72,
  }),
  width: arg.integer("Width in pixels", { min: 200, max: 4000 }),
  height: arg.integer("Height in pixels", { min: 150, max: 4000 }),
  dpi: arg.integer("Pixels to the inch in a PNG", { min: 24, max: 2400 }),
  theme: arg.choice("Background", ["white", "black"]),
  clobber: arg.boolean("Whether to replace an existing picture").default(true),
};

/** Declares `plot` for one kind of input. */
export function plotCommand<
  Input extends Value,
  const Args extends Arguments = Record<never, never>,
>(
  { args, figure, ...described }: Described & {
    readonly input: string | readonly string[];
    readonly args?: Args;
    figure(input: Input, call: Call<Args>): Figure | Promise<Figure>;
  },
): Command {
  const declared = command({
    ...described,
    name: "plot",
    output: "same",
    isQuiet: true,
    args: { ...PLOT_ARGUMENTS, ...args } as typeof PLOT_ARGUMENTS,
    check({ file, with: others = [], labels = [], columns, width }) {
      if (file !== undefined) checkExtension(file, [...PICTURES, "json"]);
      if (columns && width) throw new AstroError("Give either columns or width, not both");
      if (labels.length > 0 && labels.length !== others.length + 1) {
        throw new AstroError(
          `Expected ${
            others.length + 1
          } labels, for the input and each value in with: got ${labels.length}`,
        );
      }
    },
    async run(input: Input, call) {
      const { file, clobber, with: others = [], labels } = call.args, { host } = call;
      const { restyleFigure } = await import("../../../lib/plot/restyle.ts");
      let drawn = await figure(input, call as unknown as Call<Args>);
      if (others.length > 0 || labels) {
        drawn = await overlaid(drawn, [input as Result, ...others], call as Call, labels);
      }
      // A subject that takes a range with units, as spectra do, has applied it already.
      const xRange = Array.isArray(call.args.xRange) ? call.args.xRange : undefined;
      drawn = restyleFigure(drawn, { ...call.args, xRange });
      if (file !== undefined) {
        await (await import("../../../lib/plot/render.ts")).saveFigure(drawn, file, { clobber });
        host.note(`Wrote ${file}`);
      } else if (host.draw) await host.draw(drawn);
      else {
        const { renderTerminal } = await import("../../../lib/plot/terminal.ts");
        host.show(renderTerminal(drawn, host.screen()));
      }
      return input;
    },
  });
  DRAWERS.set(declared, figure as never);
  return declared;
}
