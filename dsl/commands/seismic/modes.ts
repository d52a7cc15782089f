import { type ModeKey, type ModeSet, selectModes } from "../../../lib/seismic/modes.ts";
import * as seismic from "../../../lib/seismic/mod.ts";
import { separationTable } from "../../../lib/seismic/tables.ts";
import { TABLE_FORMATS } from "../../../lib/table/formats.ts";
import type { Table } from "../../../lib/table/table.ts";
import { arg } from "../../runtime/argument.ts";
import { type Bound, type Call, type Command, command } from "../../runtime/command.ts";
import { mismatch, toNumber, toNumbers } from "../../runtime/datum.ts";
import { plotCommand, saveCommand } from "../declare.ts";
import { orColumns } from "./columns.ts";

const STAR = "seismic examples/simulated_star.fre";
const RATIOS = ["r01", "r10", "r02", "r010", "r012", "r102"] as const;

const CHOICE_OF_MODES = {
  exclude: arg.custom(
    { expects: "file or [[l,n],…]", summary: "Modes to leave out", completes: "file" },
    async (datum): Promise<string | ModeKey[]> => {
      if (datum.type !== "list") return await arg.path("").convert(datum) ?? "";
      const keys = await toNumbers(datum);
      if (keys.length % 2 !== 0) throw mismatch("pairs of l and n", datum);
      return Array.from(
        { length: keys.length / 2 },
        (_, k) => ({ l: keys[2 * k], n: keys[2 * k + 1] }),
      );
    },
  ),
  degrees: arg.numbers("Degrees to keep; 0 keeps the radial modes only", { min: 0 }),
  checkOrders: arg.custom(
    {
      expects: "true, false or dnu",
      summary: "Shift the radial orders until epsilon is between 0.6 and 1.8",
      completes: ["true", "false"],
    },
    async (datum) => datum.type === "boolean" ? datum.value : await toNumber(datum, "uHz"),
  ),
  deriveOrders: arg.boolean("Whether to derive every radial order from the asymptotic relation"),
  symmetric: arg.boolean("Whether errors are symmetric (default: if there is an error column)"),
  star: arg.text("The star's identifier (default: the file's)"),
};

async function chosenModes(set: ModeSet, args: Bound<typeof CHOICE_OF_MODES>): Promise<Table> {
  const { checkOrders, degrees, star = set.star } = args;
  const exclude = typeof args.exclude === "string"
    ? await seismic.readExcludedModes(args.exclude)
    : args.exclude;
  if (checkOrders) {
    set = seismic.checkRadialOrders(set, checkOrders === true ? undefined : checkOrders);
  }
  if (exclude || degrees) set = selectModes(set, { exclude, degrees: degrees && [...degrees] });
  return seismic.modeTable({ ...set, star });
}

const NUMAX = arg.number("Frequency of maximum power (default: the mean radial frequency)", {
  unit: "uHz",
  min: 0,
});
const THREE_POINT = arg.boolean("Whether small separations have three points in place of five");
const PROPAGATION = {
  correlations: arg.boolean("Whether to keep the covariances between rows (default: yes)"),
  correlatedModes: arg.boolean("Whether to use the file's covariances between modes"),
  realizations: arg.integer("Monte Carlo draws, in place of linear propagation", { min: 10 }),
  seed: arg.integer("Seed of the draws"),
};

const TERMS = { min: 1, max: 8 };

/** The options of a sequence: its arguments, a seed and the means to stop it. */
function optionsOf<Args extends typeof PROPAGATION>(call: Call<Args>) {
  return {
    ...call.args,
    ...call.control,
    seed: (call.args.seed as number | undefined) ?? call.seed(),
  };
}

/** Mode frequencies and what derives from them. */
export const commands: Command[] = [
  command({
    name: "seismic",
    output: "table/modes",
    summary: "Read a star's oscillation modes from BASTA's .fre or .xml file",
    details:
      "Files of covariances and ratios beside a .fre file (.cov, .ratios, .cov010, .cov02) " +
      "are read too. Frequencies are in µHz.",
    examples: [STAR, `${STAR} checkOrders=true exclude=[[1,15]] | save star.xml`],
    args: {
      file: arg.path("Frequency file").positional().required(),
      ...CHOICE_OF_MODES,
      cov: arg.path("Covariances between modes"),
      ratios: arg.path("Stored ratios"),
      cov010: arg.path("Covariances of r01 and r10"),
      cov02: arg.path("Covariances of r02"),
    },
    async run(_: undefined, { args }) {
      const options = { ...args, checkOrders: false, symmetricErrors: args.symmetric };
      return chosenModes(await seismic.readModes(args.file, options), args);
    },
  }),
  command({
    name: "seismic",
    input: "table",
    output: "table/modes",
    summary: "Take a table's columns l, n, frequency and error as oscillation modes",
    examples: ["read examples/simulated_star.fre | seismic degrees=[0,2]"],
    args: CHOICE_OF_MODES,
    run: (table: Table, { args }) =>
      chosenModes(
        seismic.modesFromTable(table, { ...args, symmetricErrors: args.symmetric }),
        args,
      ),
  }),
  command({
    name: "separation",
    input: "table/modes",
    output: "table",
    summary: "Fit the large frequency separation to the radial modes near numax",
    examples: [`${STAR} | separation numax=2740`],
    args: {
      numax: NUMAX,
      bias: arg.number("Systematic error, added in quadrature", { unit: "uHz", min: 0 }),
    },
    run: (table: Table, { args }) =>
      separationTable(seismic.largeSeparation(seismic.modesFromTable(table), args)),
  }),
  command({
    name: "ratios",
    input: "table/modes",
    output: "table/sequence",
    summary: "Compute ratios of small to large frequency separations",
    examples: [
      `${STAR} | ratios r012`,
      `${STAR} | ratios r01 threePoint=true realizations=2000 seed=1`,
    ],
    args: {
      type: arg.choice("The sequence", RATIOS).positional().default("r012"),
      threePoint: THREE_POINT,
      stored: arg.boolean("Whether to take the ratios from the file"),
      ...PROPAGATION,
    },
    run: (table: Table, call) =>
      seismic.sequenceTable(
        seismic.frequencyRatios(seismic.modesFromTable(table), call.args.type, optionsOf(call)),
      ),
  }),
  command({
    name: "epsilons",
    input: "table/modes",
    output: "table/sequence",
    summary: "Compute epsilon differences between radial and other modes",
    examples: [`${STAR} | epsilons e012 numax=2740`],
    args: {
      type: arg.choice("The sequence", ["e01", "e02", "e012"]).positional().default("e012"),
      numax: NUMAX,
      byOrder: arg.boolean("Whether rows are sorted by order before degree").default(true),
      ...PROPAGATION,
    },
    run: (table: Table, call) =>
      seismic.sequenceTable(
        seismic.epsilonDifferences(seismic.modesFromTable(table), call.args.type, optionsOf(call)),
      ),
  }),
  command({
    name: "glitches",
    input: "table/modes",
    output: "table/sequence",
    summary: "Fit the helium glitch: its mean amplitude (µHz), acoustic width and depth (s)",
    examples: [`${STAR} | glitches numax=2740 realizations=50 seed=1`],
    args: {
      ratios: arg.choice("Ratios to put in front, with their joint covariance", RATIOS)
        .positional(),
      numax: NUMAX,
      range: arg.interval("Frequencies over which to average the amplitude", { unit: "uHz" }),
      threePoint: THREE_POINT,
      secondDifferences: arg.boolean("Whether to fit second differences, not frequencies"),
      coefficients: arg.integer("Terms of the polynomial (default 5; differences 3)", TERMS),
      derivative: arg.integer(
        "Its derivative that is kept small (default 3; differences 1)",
        TERMS,
      ),
      regularization: arg.number("Its weight (default 7; differences 1000)", { min: 0 }),
      ...PROPAGATION,
      realizations: arg.integer("Monte Carlo draws", { min: 10 }).default(1000),
    },
    run: (table: Table, call) =>
      seismic.sequenceTable(seismic.fitGlitches(seismic.modesFromTable(table), optionsOf(call))),
  }),
  command({
    name: "glitches",
    output: "table/sequence",
    summary: "Read the helium glitch from a .glh file of fitted realizations",
    examples: ["glitches examples/simulated_star.glh"],
    args: {
      file: arg.path("Glitch file").positional().required(),
      correlations: PROPAGATION.correlations,
    },
    run: async (_: undefined, { args }) =>
      seismic.sequenceTable(await seismic.readGlitches(args.file, args)),
  }),
  command({
    name: "covariance",
    input: ["table/sequence", "table/modes"],
    output: "table",
    summary: "Give the covariance matrix of modes, ratios, epsilon differences or glitches",
    examples: [`${STAR} | ratios r02 | covariance`, `${STAR} degrees=0 | covariance inverse=true`],
    args: { inverse: arg.boolean("Whether to give its inverse").default(false) },
    run: (table: Table, { args }) =>
      table.subject === "modes"
        ? seismic.modeCovarianceTable(seismic.modesFromTable(table), args.inverse)
        : seismic.sequenceCovarianceTable(seismic.sequenceFromTable(table), args.inverse),
  }),
  orColumns(
    plotCommand({
      input: "table/modes",
      summary: "Draw an échelle diagram, or with x and y the columns",
      examples: [`${STAR} | plot`, `${STAR} | plot echelle.svg dnu=123 duplicate=true`],
      args: {
        dnu: arg.number("Folding frequency (default: the large separation)", {
          unit: "uHz",
          min: 1e-6,
        }),
        duplicate: arg.boolean("Whether to draw it twice, so that no ridge is cut"),
      },
      figure: (table: Table, { args }) =>
        seismic.echelleFigure(seismic.modesFromTable(table), args),
    }),
  ),
  orColumns(
    plotCommand({
      input: "table/sequence",
      summary: "Draw ratios or epsilon differences against frequency, or with x and y the columns",
      examples: [`${STAR} | ratios r012 | plot`],
      figure: (table: Table) => seismic.sequenceFigure(seismic.sequenceFromTable(table)),
    }),
  ),
  saveCommand({
    input: "table/modes",
    summary: "Write modes as BASTA's frequency file (.xml), or as any table",
    examples: [`${STAR} | save simulated_star.xml`, `${STAR} | save modes.csv`],
    formats: {
      ...Object.fromEntries(
        Object.entries(TABLE_FORMATS).map((
          [name, encode],
        ) => [name, (table: Table) => encode(table)]),
      ),
      xml: (table: Table) => seismic.formatFrequencyXml(seismic.modesFromTable(table)),
    },
  }),
];
