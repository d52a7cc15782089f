// The two forms of `ionize`: on a grid of conditions, and on the rows of a table.
import { AstroError } from "../../../lib/base/errors.ts";
import { counted } from "../../../lib/base/format.ts";
import type { IonQuantity } from "../../../lib/ionization/solver/clouds.ts";
import type { CloudConditions } from "../../../lib/ionization/ionize.ts";
import type { Table } from "../../../lib/table/table.ts";
import { arg, type Argument } from "../../runtime/argument.ts";
import { command } from "../../runtime/command.ts";
import { toNumber, toTexts } from "../../runtime/datum.ts";
import { checkSources, GAS_ARGUMENTS, IONS_ARGUMENT, optionsFrom } from "./arguments.ts";

const library = () => import("../../../lib/ionization/ionize.ts");

type ConditionName = keyof CloudConditions<unknown>;

function conditions<T>(
  declare: (summary: string, unit?: string) => Argument<T>,
): Record<ConditionName, Argument<T>> {
  return {
    nH: declare("Density of hydrogen nuclei", "cm^-3"),
    lognH: declare("log10 of that density, in its place"),
    T: declare("Temperature", "K"),
    logT: declare("log10 of the temperature, in its place"),
    Z: declare("Metallicity in solar units (default 1)"),
    logZ: declare("log10 of the metallicity, in its place"),
    z: declare("Redshift of the background (default 0)"),
    size: declare("Thickness of the cloud, for column densities", "kpc"),
  };
}

const QUANTITIES: readonly IonQuantity[] = [
  "fractions",
  "densities",
  "columns",
  "photoionization",
  "auger",
  "recombination",
  "collisional",
];

const REPORTED = {
  thermal: arg.boolean(
    "Whether to solve for the temperature of thermal equilibrium, in place of T",
  ),
  ions: IONS_ARGUMENT,
  quantities: arg.custom(
    {
      expects: "names",
      summary: `What to report of each ion: ${QUANTITIES.join(", ")}`,
      completes: QUANTITIES,
    },
    (datum) =>
      Promise.all(
        toTexts(datum).map((value) =>
          arg.choice("", QUANTITIES).required().convert({ type: "text", value, raw: value })
        ),
      ),
  ),
};

/** `ionize` at the head of a pipeline. */
export const ionizeGrid = command({
  name: "ionize",
  output: "table/ionization",
  summary: "Ionization equilibrium of optically thin gas, from H to Zn",
  details:
    "Each condition takes a number, a list or a range, and there is a row for every combination. " +
    "The columns are nH, T, ne and the fractions H_I, H_II and so on; quantities= adds n_, N_, " +
    "Rphot_, Rauger_, arec_ and acoll_ columns. Every process is on unless it is set false. Sources of " +
    "radiation add up, and uvb=none removes the background.",
  examples: [
    "ionize nH=1e-4 logT=4..7:0.05 Z=0.1 uvb=hm12 z=0.5 | plot ions=[C_IV,O_VI,Ne_VIII]",
    "ionize nH=1e-3 T=2e4 Z=0.3 z=2 size=1kpc ions=[H_I,Si_III,C_IV]",
    "ionize lognH=-5..-1:1 Z=0.3 z=0.5 thermal=true ions=[H_I,C_IV]",
    "ionize nH=1 logT=5..6:0.25 uvb=none ions=O",
    "ionize nH=100 T=1e4 uvb=none blackbody=40000 dilution=1e-14 ions=[H,He]",
    "ionize examples/rates.inp uvb=hm12 output=results",
  ],
  args: {
    input: arg.path("A rates.inp of RATES; other arguments replace its values").positional(),
    ...conditions((summary, unit) => arg.numbers(summary, { unit })),
    ...REPORTED,
    ...GAS_ARGUMENTS,
    output: arg.path("Folder in which to write RATES's files: X.fkjT and the like"),
    clobber: arg.boolean("Whether to replace those files").default(false),
  },
  check(args) {
    checkSources(args);
    if (args.thermal && (args.input ?? args.output) !== undefined) {
      throw new AstroError(
        "RATES's files are grids of temperature, so they cannot be thermal=true",
      );
    }
    for (const name of args.thermal ? ["nH"] as const : ["nH", "T"] as const) {
      if (args.input !== undefined || (args[name] ?? args[`log${name}`]) !== undefined) continue;
      throw new AstroError(
        `ionize needs ${name}= or log${name}=`,
        "For example: ionize nH=1e-4 T=1e5, or ionize nH=1e-4 thermal=true",
      );
    }
  },
  async run(_: undefined, { args, control, host }) {
    const given = optionsFrom(args);
    const file = args.input === undefined
      ? undefined
      : await (await import("../../../lib/ionization/rates/input.ts")).readRatesInput(
        args.input,
        given,
      );
    const options = { ...file?.options ?? given, ...control };
    // The lines that were passed over may be the reason for a failure.
    const table = await (await library()).ionize(options).catch((error) => {
      file?.warnings.forEach((warning) => host.warn(warning));
      throw error;
    });
    if (args.output !== undefined) {
      const { writeRatesFiles } = await import("../../../lib/ionization/rates/output.ts");
      const names = await writeRatesFiles(args.output, {
        ...options,
        reports: file?.reports,
        clobber: args.clobber,
      });
      host.note(`Wrote ${counted(names.length, "file")} in ${args.output}`);
    } else if (file?.reports?.length) {
      host.note(`Add output=FOLDER to write the files that ${args.input} asks for`);
    }
    return table.with([], { warnings: file?.warnings, notes: file?.notes });
  },
});

/** `ionize` on a piped table. */
export const ionizeRows = command({
  name: "ionize",
  input: "table",
  output: "table/ionization",
  summary: "Ionization equilibrium of each row of a table",
  details:
    "Each condition is a number for all rows or the name of a column; by default it is the " +
    "column of its own name. Large tables run on all cores, and ions= keeps the result small.",
  examples: ["read examples/clouds.csv | ionize z=0.5 ions=[H_I,C_IV,O_VI]"],
  args: {
    ...conditions((summary, unit) =>
      arg.custom<number | string>(
        { expects: "number or column", summary, unit, completes: "column" },
        (datum) => datum.type === "text" ? datum.value : toNumber(datum, unit),
      )
    ),
    ...REPORTED,
    ...GAS_ARGUMENTS,
  },
  check: checkSources,
  run: async (table: Table, { args, control }) =>
    (await library()).ionizeTable(table, { ...optionsFrom(args), ...control }),
});
