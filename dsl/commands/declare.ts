// Makers of the commands that every subject has its own version of: model, plot and save.
import { AstroError } from "../../lib/base/errors.ts";
import type { Value } from "../../lib/base/value.ts";
import type { Parameter, Values } from "../../lib/fit/model/definition.ts";
import type { Model } from "../../lib/fit/model/model.ts";
import { checkWritable, type Content, extensionOf, writeAtomically } from "../../lib/io/files.ts";
import type { Figure } from "../../lib/plot/figure.ts";
import type { QualityMask } from "../../lib/table/mission.ts";
import { arg, Argument } from "../runtime/argument.ts";
import {
  type Arguments,
  type Bound,
  type Call,
  type Command,
  command,
} from "../runtime/command.ts";

type Described = Pick<Command, "summary" | "details" | "examples">;

function parameterArgument(parameter: Parameter): Argument<number | undefined> {
  const { summary, unit, min, max, required, aliases } = parameter;
  const { traits, convert } = arg.number(summary, { unit, min, max });
  const told = required ? summary : `${summary} (default ${parameter.default})`;
  return new Argument({ ...traits, summary: told, aliases }, convert);
}

/** Declares `model TYPE`, with an argument for each parameter. `build` gets the values given. */
export function modelCommand<const Args extends Arguments = Record<never, never>>(
  { type, parameters, args, build, readsFile, ...described }: Described & {
    readonly type: string;
    readonly parameters: readonly Parameter[];
    /** Settings that are not parameters. */
    readonly args?: Args;
    /** Whether these settings make `build` read a file, so that the check must not run it. */
    readonly readsFile?: boolean;
    build(values: Values, call: Call<Args>): Model | Promise<Model>;
  },
): Command {
  const own = Object.fromEntries(parameters.map((p) => [p.name, parameterArgument(p)]));
  return command({
    ...described,
    name: `model ${type}`,
    output: `model/${type.split(" ")[0]}`,
    args: { ...own, ...args } as Arguments,
    isPure: !readsFile,
    run(_: undefined, call) {
      const given = Object.entries(call.args).filter(([name, x]) => name in own && x !== undefined);
      return build(Object.fromEntries(given) as Values, call as unknown as Call<Args>);
    },
  });
}

/** The settings of a model that can be averaged over exposures. Pass them to `withExposure`. */
export const EXPOSURE_ARGUMENTS = {
  exposure: arg.number("Length of one exposure, over which the model is averaged", {
    unit: "d",
    min: 0,
  }),
  samples: arg.integer("Model samples in an exposure (default: to suit its length)", { min: 1 }),
};

const MASKS = ["none", "default", "hard", "hardest"] as const;
const MASK_NAME = arg.choice("", MASKS);

/** The choice of a mission's quality mask. */
export const QUALITY: Argument<QualityMask | undefined> = arg.custom({
  expects: `${MASKS.join(", ")} or a bit mask`,
  summary: "The flags that drop a row of a Kepler, K2 or TESS file",
  completes: MASKS,
}, (datum) => datum.type === "number" ? datum.value : MASK_NAME.convert(datum));

function checkExtension(file: string, known: readonly string[], hint?: string): void {
  if (known.includes(extensionOf(file))) return;
  const choices = known.map((extension) => `.${extension}`).join(", ");
  throw new AstroError(
    `Cannot tell the format of ${file}: its name must end in one of ${choices}`,
    hint,
  );
}

const PICTURES = ["svg", "png", "pdf", "html"];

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
        const { renderTerminal } = await import("../../lib/plot/terminal.ts");
        call.host.show(renderTerminal(drawn, call.host.screen()));
      } else {
        await (await import("../../lib/plot/render.ts")).saveFigure(drawn, file, { clobber });
        call.host.note(`Wrote ${file}`);
      }
      return input;
    },
  });
}

const SAVE_ARGUMENTS = {
  file: arg.path("File to write; the format follows its extension").positional().required(),
  clobber: arg.boolean("Whether to replace an existing file").default(false),
};

/** Gives the contents of a file in one format. */
export type Encoder<Input, Args extends Arguments> = (
  input: Input,
  args: Bound<Args>,
  host: Call["host"],
) => Content | Promise<Content>;

/** Declares `save` for one kind of input, with an encoder for each extension. */
export function saveCommand<
  Input extends Value,
  const Args extends Arguments = Record<never, never>,
>(
  { args, formats, ...described }: Described & {
    readonly input: string | readonly string[];
    readonly args?: Args;
    readonly formats: Readonly<Record<string, Encoder<Input, Args>>>;
  },
): Command {
  return command({
    ...described,
    name: "save",
    output: "same",
    isQuiet: true,
    args: { ...SAVE_ARGUMENTS, ...args } as typeof SAVE_ARGUMENTS,
    check({ file }) {
      const hint = PICTURES.includes(extensionOf(file))
        ? `For a picture, use plot ${file}`
        : undefined;
      checkExtension(file, Object.keys(formats), hint);
    },
    async run(input: Input, { args, host }) {
      checkWritable(args.file, args);
      const encode = formats[extensionOf(args.file)];
      writeAtomically(args.file, await encode(input, args as unknown as Bound<Args>, host), args);
      host.note(`Wrote ${args.file}`);
      return input;
    },
  });
}
