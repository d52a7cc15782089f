import { AstroError } from "../../../lib/base/errors.ts";
import { MASS_FUNCTIONS } from "../../../lib/grids/stellar/imf.ts";
import * as stellar from "../../../lib/grids/stellar/mod.ts";
import { reportedUnit } from "../../../lib/grids/stellar/parameters.ts";
import { writeAtomically } from "../../../lib/io/files.ts";
import { modesFromTable } from "../../../lib/seismic/tables.ts";
import type { Table } from "../../../lib/table/table.ts";
import { arg, expandHome } from "../../runtime/argument.ts";
import { type Call, type Command, command } from "../../runtime/command.ts";
import {
  type Datum,
  mismatch,
  toInterval,
  toMeasurement,
  toNumber,
  toText,
} from "../../runtime/datum.ts";
import { plotCommand } from "../declare.ts";
import { orColumns } from "./columns.ts";

const STARS = "read examples/simulated_stars.txt";
const GRID = "grid=examples/simulated_tracks.hdf5";
const GLOBAL_FIT = `${STARS} | stellar ${GRID} fit=[Teff,FeH,dnufit,numax]`;

/** `[[name,value],…]` or `[name,value]` as a record. */
async function toPairs<T>(
  datum: Datum,
  convert: (value: Datum) => T | Promise<T>,
): Promise<Record<string, T>> {
  const pairs = datum.type === "list" && datum.items[0]?.type === "list" ? datum.items : [datum];
  return Object.fromEntries(
    await Promise.all(pairs.map(async (pair) => {
      if (pair.type !== "list" || pair.items.length !== 2) {
        throw mismatch("pairs, as in [[name,value]]", datum);
      }
      return [toText(pair.items[0]), await convert(pair.items[1])];
    })),
  );
}

function numbersByName(summary: string) {
  return arg.custom({ expects: "[[name,number],…]", summary }, (datum) => toPairs(datum, toNumber));
}

function settingsByName(summary: string) {
  return arg.custom(
    { expects: "[[name,value],…]", summary },
    (datum) => toPairs(datum, (value) => value.type === "text" ? value.value : value.raw),
  );
}

const RUNNING = {
  dustmap: arg.custom(
    {
      expects: "file, folder or list",
      summary: "Dust maps for stars without EBV: Bayestar's file, SFD's files, or their folder",
      completes: "file",
    },
    (datum) => (datum.type === "list" ? datum.items : [datum]).map((x) => expandHome(toText(x))),
  ),
  extinction: numbersByName("R = A/E(B−V) by filter, in place of the built-in values"),
  cores: arg.integer("Threads (default: all, if there is enough work)", { min: 1, max: 256 }),
  seed: arg.integer("Seed of the Monte Carlo covariances that nrealizations asks for"),
  clobber: arg.boolean("Whether to replace the files of an earlier run, as BASTA does").default(
    true,
  ),
};

const FITTING = {
  grid: arg.source<Table>(
    "Isochrones or tracks: HDF5, text (a file, pattern or folder) or a table",
    "table",
  )
    .aliases("gridfile").required(),
  fit: arg.texts("Quantities of the grid, parallax, phase, freqs, glitches, r012, gr012, …")
    .aliases("fitparams").required(),
  report: arg.texts("Quantities to report; distance is one too").aliases("outparams")
    .default(["massfin", "radPhot", "age"]),
  output: arg.path("Folder for BASTA's output files").aliases("outputpath"),
  outputfile: arg.text("Name of the results file in that folder").default("results.ascii"),
  overwrite: arg.custom(
    {
      expects: "[[name,value+-error],…]",
      summary: "Observations, or a phase, to use for every star",
    },
    (datum) =>
      toPairs(datum, async (given) => {
        if (given.type === "text") return given.value;
        if (given.type !== "uncertain") return await toNumber(given);
        const { value, error } = await toMeasurement(given);
        return [value, error];
      }),
  ).aliases("overwriteparams"),
  imf: arg.choice("Initial mass function", Object.keys(MASS_FUNCTIONS)),
  sigmacut: numbersByName("Keeps models within so many errors of the observed value"),
  abstol: numbersByName("Keeps models within a band of this full width about the observed value"),
  weights: arg.boolean("Whether models are weighted by the volume they stand for").aliases(
    "bayweights",
  ).default(true),
  solarmodel: arg.boolean("Whether to scale dnu by the grid's solar model").default(false),
  sundnu: arg.number("The Sun's large separation", { unit: "uHz" }).default(135.1),
  sunnumax: arg.number("The Sun's frequency of maximum power", { unit: "uHz" }).default(3090),
  odea: arg.numbers("Overshoot, diffusion, mass loss and alpha enhancement of the isochrones"),
  centroid: arg.choice("The value reported", ["median", "mean"]).default("median"),
  uncert: arg.choice("The error reported", ["quantiles", "std"]).default("quantiles"),
  missingval: arg.number("The number that marks a missing value").default(-999.999),
  filters: arg.texts("Filters for the parallax or the distance, such as Mk_2MASS"),
  dustframe: arg.choice("Where dust maps are read: RA and DEC, or lon and lat", [
    "icrs",
    "galactic",
  ]),
  interpolate: arg.number("New tracks for each of an HDF5 grid's within the limits", { min: 1 }),
  resolution: numbersByName(
    "The longest step along its tracks, such as [dnufit,0.05] or [freqs,0.5]",
  ),
  baseparam: arg.text("The quantity at equal values of which tracks are joined, such as rhocen"),
  glitchparams: settingsByName("BASTA's glitchparams, such as [[method,SecDif]]"),
  modes: arg.source<Table>("Folder of STARID.xml or STARID.fre files, or one star's modes", "table")
    .aliases("freqpath"),
  fcor: arg.choice("Surface correction (default cubicBG14)", ["cubicBG14", "BG14", "HK08", "None"]),
  correlations: arg.boolean("Whether the seismic χ² uses covariances (default: no, as in BASTA)"),
  freqparams: settingsByName("Any other of BASTA's freqparams, such as [[bexp,4.9]]"),
  plots: arg.texts(
    "Pictures for each star in the output folder: corner, kiel, echelle, ratios, epsdiff",
  ),
  plotfmt: arg.choice("Their format", ["png", "pdf", "svg", "html"]).default("png"),
  nameinplot: arg.boolean("Whether they carry the star's name"),
  perModel: arg.boolean("Whether each star gets a JSON file of χ² by model").aliases(
    "optionaloutputs",
  ).default(true),
};

const LIMIT = arg.datum("Limits on a quantity of the grid; age is in Myr", "range");

/** Interpolation for each star, within the fit's own limits. */
function interpolationOf(
  { interpolate: scale, resolution = {}, baseparam, fit }: Call<typeof FITTING>["args"],
  priors: Record<string, stellar.StellarSettings>,
): stellar.StellarOptions["intpolparams"] {
  const [along, second] = Object.entries(resolution);
  if (second) throw new AstroError("resolution takes one quantity, as in [dnufit,0.05]");
  if (!scale && !along) return undefined;
  const limits = Object.entries(priors).filter(([name, limit]) =>
    fit.includes(name) || "min" in limit
  );
  return {
    method: { case: !along ? "across" : scale ? "combined" : "along", construction: "bystar" },
    trackresolution: along && { param: along[0], value: along[1] },
    gridresolution: scale ? { scale, ...baseparam && { baseparam } } : undefined,
    limits: Object.fromEntries(limits),
  };
}

async function optionsOf(
  { args, others }: Call<typeof FITTING, Datum | undefined>,
): Promise<stellar.StellarOptions> {
  const { grid, fit, report, output, imf, modes, fcor, correlations, plots = [] } = args;
  const priors: Record<string, stellar.StellarSettings> = {};
  for (const [name, range] of others) {
    const [min, max] = await toInterval(range, reportedUnit(name));
    priors[name] = { min, max };
  }
  for (const key of ["sigmacut", "abstol"] as const) {
    for (const [name, value] of Object.entries(args[key] ?? {})) {
      priors[name] = { ...priors[name], [key]: value };
    }
  }
  if (args.odea && args.odea.length !== 4) throw new AstroError("odea takes four numbers");
  const freqpath = typeof modes === "string" ? modes : undefined;
  const named = Object.entries({ freqpath, fcor, correlations }).filter(([, x]) => x !== undefined);
  return {
    ...args,
    gridfile: typeof grid === "string" ? grid : `${grid.meta.source ?? "the table"}`,
    intpolparams: interpolationOf(args, priors),
    fitparams: fit,
    outparams: report,
    outputpath: output,
    priors: imf || Object.keys(priors).length > 0
      ? { ...imf && { IMF: imf }, ...priors }
      : undefined,
    overwriteparams: args.overwrite,
    bayweights: args.weights,
    odea: args.odea && [...args.odea],
    freqparams: { ...Object.fromEntries(named) as stellar.StellarSettings, ...args.freqparams },
    cornerplots: plots.includes("corner") && report,
    kielplots: plots.includes("kiel"),
    freqplots: plots.filter((name) => name !== "corner" && name !== "kiel"),
    optionaloutputs: args.perModel,
  };
}

const CHOICE = {
  star: arg.text("The star's identifier, if there are several"),
  quantities: arg.texts("Quantities to show (default: those reported)"),
};

/** Bayesian fits of stars on grids of stellar models. */
export const commands: Command[] = [
  command({
    name: "stellar",
    output: "table/stellar",
    summary: "Run a BASTA input file and write BASTA's output files",
    details: "As in BASTA, relative paths in the file start from its own folder.",
    examples: [
      `${STARS} | stellar prepare input.xml ${GRID} fit=[Teff,FeH,dnufit]\nstellar input.xml`,
    ],
    args: {
      file: arg.path("Input file").positional().required(),
      grid: arg.path("Grid, in place of the file's"),
      output: arg.path("Output folder, in place of the file's"),
      ...RUNNING,
    },
    run: (_: undefined, { args, control, seed }) =>
      stellar.runStellarXml(args.file, { ...args, ...control, seed: args.seed ?? seed() }),
  }),
  command({
    name: "stellar",
    input: "table",
    output: "table/stellar",
    summary: "Fit each star of a table on a grid of stellar models",
    details: "A fitted quantity X needs the columns X and X_err; every kind of large separation " +
      "is the column dnu. NAME=low..high limits a quantity of the grid.",
    examples: [
      `${GLOBAL_FIT} imf=salpeter1955 age=0..13800 sigmacut=[[Teff,3]]`,
      `${STARS} | head 1 | stellar ${GRID} fit=[Teff,FeH,r02] modes=examples correlations=true`,
      `${STARS} | stellar ${GRID} fit=[Teff,FeH,parallax] filters=Mk_2MASS report=[age,distance]`,
      `${STARS} | stellar grid=examples/simulated_isochrones.txt fit=[Teff,FeH,dnuscal]`,
    ],
    args: { ...FITTING, ...RUNNING },
    others: LIMIT,
    check({ plots, output }) {
      if (plots && output === undefined) {
        throw new AstroError("plots needs a folder", "Add output=FOLDER");
      }
    },
    async run(table: Table, call) {
      const { grid, modes, extinction, dustmap, cores, clobber, seed = call.seed() } = call.args;
      const gridTable = typeof grid === "object" ? grid : undefined;
      const given = typeof modes === "object" ? modesFromTable(modes) : undefined;
      const running = { ...call.control, extinction, dustmap, cores, clobber, seed };
      return stellar.fitStars(table, {
        ...await optionsOf(call),
        ...running,
        gridTable,
        modes: given,
      });
    },
  }),
  command({
    name: "stellar prepare",
    input: "table",
    output: "same",
    isQuiet: true,
    summary: "Write a BASTA input file for a table of stars",
    details: "Paths are written as given, and relative ones will start from the file's own folder.",
    examples: [`${STARS} | stellar prepare input.xml ${GRID} fit=[Teff,FeH] output=results`],
    args: {
      file: arg.path("Input file to write").positional().required(),
      ...FITTING,
      grid: arg.path("Grid of tracks or isochrones").aliases("gridfile").required(),
      modes: arg.path("Folder of the stars' frequency files").aliases("freqpath"),
      clobber: arg.boolean("Whether to replace an existing file").default(false),
    },
    others: LIMIT,
    async run(table: Table, call) {
      writeAtomically(
        call.args.file,
        await stellar.generateStellarXml(table, await optionsOf(call)),
        call.args,
      );
      call.host.note(`Wrote ${call.args.file}`);
      return table;
    },
  }),
  command({
    name: "stellar models",
    input: "table/stellar",
    output: "table",
    summary: "List the models evaluated for one star, with their χ² and probability",
    examples: [`${GLOBAL_FIT} | stellar models star=simulated_star`],
    args: CHOICE,
    run: (results: Table, { args, control }) =>
      stellar.stellarModels(results, { ...args, ...control }),
  }),
  orColumns(
    plotCommand({
      input: "table/stellar",
      summary: "Draw one star's fit, or with x and y the columns",
      examples: [
        `${GLOBAL_FIT} | plot kind=kiel star=simulated_star`,
        `${GLOBAL_FIT} | plot x=massfin y=age`,
      ],
      args: {
        kind: arg.choice("The picture", ["corner", "kiel", "echelle", "ratios", "epsilons"])
          .default("corner"),
        ...CHOICE,
      },
      figure: (results: Table, { args, control }) =>
        stellar.stellarFigure(results, args.kind, { ...args, ...control }),
    }),
  ),
];
