// The maker of each subject's `plot`.
import type { Figure } from "../../../lib/plot/figure.ts";
import type { Value } from "../../../lib/base/value.ts";
import { arg } from "../../runtime/argument.ts";
import { type Arguments, type Call, type Command, command } from "../../runtime/command.ts";
import { checkExtension, type Described, PICTURES } from "./files.ts";

/** The arguments that every `plot` has. */
export const PLOT_ARGUMENTS = {
  file: arg.path("Picture to write (.svg, .png, .pdf, .html); without one, draws in the terminal")
    .positional(),
  title: arg.text("Heading"),
  width: arg.integer("Width in pixels", { min: 200, max: 4000 }),
  height: arg.integer("Height in pixels", { min: 150, max: 4000 }),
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
  return command({
    ...described,
    name: "plot",
    output: "same",
    isQuiet: true,
    args: { ...PLOT_ARGUMENTS, ...args } as typeof PLOT_ARGUMENTS,
    check: ({ file }) => file === undefined || checkExtension(file, PICTURES),
    async run(input: Input, call) {
      const { file, clobber, title, width, height, theme } = call.args;
      const chosen = Object.entries({ title, width, height, theme }).filter(([, x]) =>
        x !== undefined
      );
      const drawn = {
        ...await figure(input, call as unknown as Call<Args>),
        ...Object.fromEntries(chosen),
      };
      if (file === undefined) {
        const { renderTerminal } = await import("../../../lib/plot/terminal.ts");
        call.host.show(renderTerminal(drawn, call.host.screen()));
      } else {
        await (await import("../../../lib/plot/render.ts")).saveFigure(drawn, file, { clobber });
        call.host.note(`Wrote ${file}`);
      }
      return input;
    },
  });
}
