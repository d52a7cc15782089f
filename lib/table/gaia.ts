// Gaia's epoch photometry, which comes with a row for each band, for each transit, or for each source.
import { counted } from "../base/format.ts";
import { parseArrayCell } from "../io/text/numbers.ts";
import { concatenate, indicesWhere } from "../numeric/arrays.ts";
import { Table } from "./table.ts";

/** Gaia counts barycentric TCB from the start of 2010. */
const TIME_UNIT = "BJD - 2455197.5";
const MAGNITUDES_PER_E_FOLD = 2.5 / Math.LN10;

type BandColumns = readonly [time: string, flux: string, error: string, mag: string, flag: string];

/** The columns of each band, in the Gaia archive and at VizieR. */
const WIDE_LAYOUTS: readonly Readonly<Record<string, BandColumns>>[] = [
  {
    G: [
      "g_transit_time",
      "g_transit_flux",
      "g_transit_flux_error",
      "g_transit_mag",
      "variability_flag_g_reject",
    ],
    BP: ["bp_obs_time", "bp_flux", "bp_flux_error", "bp_mag", "variability_flag_bp_reject"],
    RP: ["rp_obs_time", "rp_flux", "rp_flux_error", "rp_mag", "variability_flag_rp_reject"],
  },
  {
    G: ["TimeG", "FG", "e_FG", "Gmag", "GrVFlag"],
    BP: ["TimeBP", "FBP", "e_FBP", "BPmag", "BPrVFlag"],
    RP: ["TimeRP", "FRP", "e_FRP", "RPmag", "RPrVFlag"],
  },
];

/** The numbers in each row of a column whose cells may be arrays or truth values. */
function cellsOf(table: Table, name: string): Float64Array[] {
  return table.texts(name).map((cell) => parseArrayCell(cell) ?? Float64Array.of(NaN));
}

/** A table with columns for each band, as one with a row for each measurement. */
function lengthened(table: Table, layout: Readonly<Record<string, BandColumns>>): Table {
  const source = table.find("source_id") ?? table.find("Source");
  const parts = Object.entries(layout).filter(([, names]) => table.has(names[0]))
    .map(([band, names]) => {
      const times = cellsOf(table, names[0]);
      const columns = names.map((name) => {
        const cells = table.has(name) ? cellsOf(table, name) : [];
        return concatenate(times.map((own, row) => own.map((_, k) => cells[row]?.[k] ?? NaN)));
      });
      const ids = source ? table.texts(source) : [];
      const sources = times.flatMap(({ length }, row) => Array<string>(length).fill(ids[row]));
      return { columns, sources, bands: sources.map(() => band) };
    });
  const [time, flux, error, mag, flag] = layout.G.map((_, k) =>
    concatenate(parts.map(({ columns }) => columns[k]))
  );
  const unit = table.unit(layout.G[1]);
  const long = new Table({
    ...source && { source_id: parts.flatMap(({ sources }) => sources) },
    band: parts.flatMap(({ bands }) => bands),
    ...{ time, mag, flux, flux_error: error, rejected_by_variability: flag },
  }, { ...table, aliases: {}, units: { flux: unit, flux_error: unit, mag: "mag" } });
  return long.take(indicesWhere(long.length, (k) => Number.isFinite(time[k] + flux[k])));
}

/** Gaia's epoch photometry with a row for each measurement, and its time zero; else undefined. */
export function gaiaLightCurve(raw: Table): Table | undefined {
  const layout = WIDE_LAYOUTS.find(({ G }) => G.slice(0, 3).every((name) => raw.has(name)));
  const isLong = ["transit_id", "band", "time", "flux", "flux_error"].every((name) =>
    raw.has(name)
  );
  if (!layout && !isLong) return undefined;
  const table = layout ? lengthened(raw, layout) : raw;
  const flux = table.numbers("flux");
  const errors = table.numbers("flux_error").map((e, k) => MAGNITUDES_PER_E_FOLD * e / flux[k]);
  const sources = table.has("source_id") ? new Set(table.texts("source_id")).size : 1;
  const isFromZero = table.numbers("time").every((time) => !(time > 20_000));
  return table.with(table.has("mag") && !table.has("mag_error") ? { mag_error: errors } : {}, {
    units: isFromZero ? { [table.resolve("time")]: TIME_UNIT } : {},
    meta: isFromZero ? { timeSystem: "BJD_TCB" } : {},
    warnings: sources > 1
      ? [
        `${table.meta.source} holds ${
          counted(sources, "source")
        }. Choose one with where source_id == "…"`,
      ]
      : [],
  });
}
