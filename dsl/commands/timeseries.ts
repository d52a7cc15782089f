import { AstroError } from "../../lib/base/errors.ts";
import type { Table } from "../../lib/table/table.ts";
import type { KnownTransit } from "../../lib/timeseries/mask.ts";
import { arg } from "../runtime/argument.ts";
import { type Bound, type Command, command } from "../runtime/command.ts";
import { mismatch } from "../runtime/datum.ts";
import { plotCommand } from "./declare.ts";

const library = () => import("../../lib/timeseries/mod.ts");

const COLUMNS = {
  time: arg.column("Column of times"),
  flux: arg.column("Column of fluxes, magnitudes or velocities"),
  error: arg.column("Column of their errors, or none"),
};

/** The arguments of a search for periods. */
export const SEARCH_ARGUMENTS = {
  periods: arg.interval("Shortest and longest period", { unit: "d" }).aliases("per", "period")
    .positional(),
  frequencies: arg.interval("Lowest and highest frequency", { unit: "day^-1" })
    .aliases("frequency"),
  oversample: arg.number("Frequencies across the width of a peak", { min: 1 }).default(10),
  ...COLUMNS,
  sets: arg.column("Column of bands or instruments, or none (default: found by its name)"),
};

const TRANSITS = {
  T0: arg.numbers("Middle of a known transit; a list for several planets", { unit: "d" }).aliases(
    "t0",
    "epoch",
  ),
  per: arg.numbers("Its period, unless it happens once", { unit: "d", min: 0 }).aliases(
    "period",
    "P",
  ),
  duration: arg.numbers("Its length from first to last contact", { unit: "d", min: 0 }),
};

function knownTransits({ T0, per, duration }: Bound<typeof TRANSITS>): KnownTransit[] {
  if (!T0 && !per && !duration) return [];
  if (!T0 || !duration) throw new AstroError("Masking a transit needs both T0 and duration");
  if (duration.length !== T0.length || (per && per.length !== T0.length)) {
    throw new AstroError("T0, per and duration must have one value each for every planet");
  }
  return Array.from(T0, (T0, k) => ({ T0, duration: duration[k], per: per?.[k] }));
}

const STAR = "read examples/spotted-star.csv";
const PLANET = "T0=1.3 per=3.2 duration=3h";

/** The light-curve tools. */
export const commands: Command[] = [
  command({
    name: "bin",
    input: "table",
    output: "same",
    summary: "Average rows in bins of time or phase",
    details: "Rows are weighted by 1/error², and errors are propagated; without any, they come " +
      "from the scatter within bins. A folded table is binned by phase.",
    examples: [`${STAR} | bin 2h`, `${STAR} | bin points=5`, `${STAR} | fold 3.2 | bin bins=50`],
    args: {
      width: arg.custom(
        { expects: "number", summary: "Width of a bin; a bare number is in the unit of the axis" },
        (datum) => {
          if (datum.type !== "number") throw mismatch("a width, such as 10min", datum);
          return datum;
        },
      ).positional(),
      bins: arg.integer("Number of equal bins", { min: 1 }),
      points: arg.integer("Rows in each bin", { min: 1 }),
      ...COLUMNS,
      time: arg.column("Column to bin along (default: phase if folded, else time)").aliases("x"),
    },
    check({ width, bins, points }) {
      if ([width, bins, points].filter((x) => x !== undefined).length === 1) return;
      throw new AstroError("bin needs exactly one of width, bins and points", "Try bin 10min");
    },
    run: async (table: Table, { args }) =>
      (await library()).binSeries(table, {
        ...args,
        width: args.width?.value,
        unit: args.width?.unit,
      }),
  }),
  command({
    name: "fold",
    input: "table",
    output: "same",
    summary: "Add the phase and cycle of a period, and sort by phase",
    examples: [`${STAR} | fold per=3.2 T0=1.3`, `${STAR} | fold 6.4 center=0.5`],
    args: {
      per: arg.number("Period", { unit: "d", min: 0 }).aliases("period", "P").positional()
        .required(),
      T0: arg.number("Time of phase 0 (default: the first time)", { unit: "d" })
        .aliases("t0", "epoch").positional(),
      center: arg.number("Phase in the middle of the range: 0.5 gives phases from 0 to 1")
        .aliases("centre").default(0),
      ...COLUMNS,
    },
    run: async (table: Table, { args }) => (await library()).foldSeries(table, args),
  }),
  command({
    name: "normalize",
    input: "table",
    output: "same",
    summary: "Divide fluxes and errors by the median flux",
    details: "Magnitudes are converted, and become the columns flux and error.",
    examples: [`${STAR} | normalize`, `${STAR} | normalize gap=12h ${PLANET}`],
    args: {
      by: arg.column("Rows that share a value of this column have their own level"),
      gap: arg.number("Stretches further apart have their own level", { unit: "d", min: 0 }),
      ...TRANSITS,
      ...COLUMNS,
    },
    check: (args) => void knownTransits(args),
    run: async (table: Table, { args }) =>
      (await library()).normalizeSeries(table, { ...args, transits: knownTransits(args) }),
  }),
  command({
    name: "clip",
    input: "table",
    output: "same",
    summary: "Remove outliers from the running median, sparing transits",
    details: "Only bright points go unless faint is given. Velocities are clipped on both sides.",
    examples: [`${STAR} | clip`, `${STAR} | clip 4 faint=5 ${PLANET}`],
    args: {
      sigma: arg.number("Standard deviations beyond which a bright point goes", { min: 0 })
        .positional().default(5),
      faint: arg.number("The same for faint points outside the known transits", { min: 0 }),
      ...TRANSITS,
      ...COLUMNS,
    },
    check: (args) => void knownTransits(args),
    run: async (table: Table, { args }) =>
      (await library()).clipSeries(table, { ...args, transits: knownTransits(args) }),
  }),
  command({
    name: "flatten",
    input: "table",
    output: "same",
    summary: "Divide a light curve by its slow trend",
    details: "The trend is a robust polynomial in a sliding window, and is added as a column. " +
      "Known transits are left out of it. Without any, dips that show singly are left out, and " +
      "a warning says how much depth a shallower transit can lose.",
    examples: [`${STAR} | flatten`, `${STAR} | flatten 1d ${PLANET}`],
    args: {
      window: arg.number("Length of the window (default: 1.5 d, or 4 transit durations)", {
        unit: "d",
        min: 0,
      }).positional(),
      degree: arg.integer("Degree of the polynomial", { min: 0, max: 2 }).default(2),
      gap: arg.number("The trend starts afresh after a longer gap (default: window / 3)", {
        unit: "d",
        min: 0,
      }),
      ...TRANSITS,
      ...COLUMNS,
    },
    check: (args) => void knownTransits(args),
    run: async (table: Table, { args, control }) =>
      (await library()).flattenSeries(table, {
        ...args,
        signal: control.signal,
        transits: knownTransits(args),
      }),
  }),
  command({
    name: "periodogram",
    input: "table",
    output: "table/periodogram",
    summary: "Generalised Lomb-Scargle periodogram, with false-alarm levels",
    details: "The highest peak is in the fields per, peakPower, fap, amplitude and T0 (a time of " +
      "maximum). Each band or instrument has its own mean. False-alarm probabilities assume " +
      "white noise. For a variable star, period also weighs harmonics and aliases.",
    examples: [
      `${STAR} | periodogram periods=0.5..20`,
      `let spin = ${STAR} | periodogram; ${STAR} | fold $spin.per`,
    ],
    args: SEARCH_ARGUMENTS,
    run: async (table: Table, { args, control: { signal, onProgress } }) =>
      (await library()).periodogram(table, { ...args, signal, onProgress }),
  }),
  plotCommand({
    input: "table/periodogram",
    summary: "Draw a periodogram with its false-alarm levels",
    examples: [
      `${STAR} | periodogram | plot`,
      `${STAR} | periodogram | plot power.svg x=frequency`,
    ],
    args: { x: arg.choice("Horizontal axis", ["period", "frequency"]).default("period") },
    figure: async (table: Table, { args }) => (await library()).periodogramFigure(table, args.x),
  }),
];
