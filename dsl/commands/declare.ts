// Makers of the commands that every subject has its own version of: model, plot and save.
import type { Parameter, Values } from "../../lib/fit/model/definition.ts";
import type { Model } from "../../lib/fit/model/model.ts";
import type { QualityMask } from "../../lib/table/mission.ts";
import { arg, Argument } from "../runtime/argument.ts";
import { type Arguments, type Call, type Command, command } from "../runtime/command.ts";
import type { Described } from "./declare/files.ts";

export { PLOT_ARGUMENTS, plotCommand } from "./declare/plot.ts";
export { type Encoder, saveCommand } from "./declare/save.ts";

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
