// Light curves of Kepler, K2, TESS and CHEOPS, as their pipelines write them.
import { checkWhole, unknownName } from "../base/errors.ts";
import { counted } from "../base/format.ts";
import type { JsonObject } from "../base/value.ts";
import { indicesWhere } from "../numeric/arrays.ts";
import { DAY } from "../numeric/constants.ts";
import { finiteValues, median } from "../numeric/statistics.ts";
import { assignRoles, type RoleChoice } from "./assign.ts";
import type { Table } from "./table.ts";

/** Which quality flags drop a row: one of lightkurve's named masks, or the sum of the bits. */
export type QualityMask = "none" | "default" | "hard" | "hardest" | number;

/** lightkurve 2.6's masks. */
const MASKS = {
  Kepler: { none: 0, default: 1130799, hard: 1664431, hardest: -1 },
  TESS: { none: 0, default: 17087, hard: 24319, hardest: -1 },
};

/** The columns of a pipeline's files, by role. A file is a pipeline's if it has all of them. */
const PIPELINES: readonly Readonly<Record<string, string>>[] = [
  // CDIPS: magnitudes in the middle aperture, cleaned by trend filtering or by principal components.
  { time: "TMID_BJD", magnitude: "TFA2", error: "IRE2" },
  { time: "TMID_BJD", magnitude: "PCA2", error: "IRE2" },
  { time: "TMID_BJD", magnitude: "IRM2", error: "IRE2" },
  // TGLC, which gives no errors.
  { time: "time", flux: "cal_psf_flux" },
  // eleanor, TASOC and PATHOS.
  { time: "TIME", flux: "CORR_FLUX", error: "FLUX_ERR" },
  { time: "TIME", flux: "FLUX_CORR", error: "FLUX_CORR_ERR" },
  { time: "TIME", flux: "PSF_FLUX_COR" },
  // CHEOPS.
  { time: "BJD_TIME", flux: "FLUX", error: "FLUXERR" },
];

const QUALITY_COLUMNS = ["SAP_QUALITY", "QUALITY", "TESS_flags", "DQUALITY"];

function headerOf({ meta }: Table): JsonObject {
  return { ...meta.primaryHeader as JsonObject, ...meta.header as JsonObject };
}

/** The mission that a header names, which is also the band. */
function missionOf(header: JsonObject): "Kepler" | "TESS" | "CHEOPS" | undefined {
  const stated = `${header.TELESCOP} ${header.MISSION}`;
  if (/TESS/i.test(stated)) return "TESS";
  if (/Kepler|K2/i.test(stated)) return "Kepler";
  return /CHEOPS/i.test(stated) ? "CHEOPS" : undefined;
}

/** The layout of the Kepler and SPOC pipelines, which QLP follows. */
function isStandard(table: Table): boolean {
  return table.has("TIME") && ["PDCSAP_FLUX", "SAP_FLUX"].some((name) => table.has(name));
}

function pipelineRoles(table: Table): Record<string, string> | undefined {
  const hasValues = (name: string): boolean =>
    table.has(name) && table.column(name).some(Number.isFinite);
  const found = PIPELINES.find((roles) => Object.values(roles).every(hasValues));
  return found &&
    Object.fromEntries(Object.entries(found).map(([role, name]) => [role, table.resolve(name)]));
}

/** Whether a FITS table is a mission's light curve. */
export function isMissionLightCurve(table: Table): boolean {
  if (!table.meta.header) return false;
  return isStandard(table) || Boolean(missionOf(headerOf(table)) && pipelineRoles(table));
}

function bitsOf(quality: QualityMask, mission: keyof typeof MASKS): number {
  if (typeof quality === "number") {
    checkWhole("quality", quality, 0, 2 ** 32 - 1);
    return quality;
  }
  if (Object.hasOwn(MASKS[mission], quality)) return MASKS[mission][quality];
  throw unknownName("quality mask", quality, Object.keys(MASKS[mission]));
}

/** Seconds from one cadence to the next. */
const KEPLER_CADENCES = [58.85, 1765.46], TESS_CADENCES = [20, 120, 200, 600, 1800];

/** The mission of a table that has no header, from the time between its numbered cadences. */
function missionOfCadences(table: Table): keyof typeof MASKS | undefined {
  const [time, cadence] = ["time", "cadenceno"].map((name) =>
    table.has(name) && table.column(name)
  );
  if (!(time instanceof Float64Array && cadence instanceof Float64Array)) return undefined;
  const step = DAY *
    median(finiteValues(time.map((t, k) => (t - time[k - 1]) / (cadence[k] - cadence[k - 1]))));
  const isNear = (seconds: number): boolean => Math.abs(step / seconds - 1) < 0.005;
  return KEPLER_CADENCES.some(isNear) ? "Kepler" : TESS_CADENCES.some(isNear) ? "TESS" : undefined;
}

/**
 * A light curve that lightkurve or a user's script wrote, with a mission's flags but not its header. The
 * mask applies if the user gave one or the columns tell the mission. Otherwise the flags get a warning.
 */
export function withoutFlaggedCadences(table: Table, quality?: QualityMask): Table {
  const flagName = QUALITY_COLUMNS.map((name) => table.find(name)).find(Boolean);
  const flags = flagName && table.column(flagName);
  if (!(flags instanceof Float64Array) || !table.has("time") || !table.has("flux")) return table;
  if (flags.some((flag) => flag < 0 || flag % 1 > 0)) return table;
  const mission = missionOfCadences(table) ??
    (table.has("sap_quality")
      ? "Kepler"
      : isStandard(table) || table.has("cadenceno")
      ? "TESS"
      : undefined);
  if (!mission && quality === undefined) {
    const count = flags.filter((flag) => flag > 0).length;
    const warning =
      `${table.meta.source}: kept ${counted(count, "row")} whose ${flagName} is not 0. ` +
      "If that marks bad rows, drop them with quality=hardest";
    return count > 0 && flags.includes(0) ? table.with([], { warnings: [warning] }) : table;
  }
  const mask = quality ?? "default", bits = bitsOf(mask, mission ?? "TESS");
  const rows = indicesWhere(table.length, (k) => !(flags[k] & bits));
  const dropped = table.length - rows.length;
  return table.take(rows, {
    notes: dropped > 0
      ? [
        `Dropped ${dropped} of ${
          counted(table.length, "row")
        } with a ${flagName} flag in the mask quality=${mask}`,
      ]
      : [],
  });
}

/** What the header states: the exposure in days, the band, and the time system. */
function factsOf(header: JsonObject): JsonObject {
  const { TIMEDEL, TEXPTIME, TIMESYS } = header, band = missionOf(header);
  const stacked = typeof TEXPTIME === "number" ? TEXPTIME / DAY : undefined;
  return {
    exposure: typeof TIMEDEL === "number" ? TIMEDEL : stacked,
    band,
    timeSystem: band && (TIMESYS === "TDB" || TIMESYS === "TT") ? `BJD_${TIMESYS}` : undefined,
  };
}

/** A mission's table with its roles, less the rows that have no time or flux, or fail the mask. */
export function missionLightCurve(raw: Table, choice: RoleChoice, quality: QualityMask): Table {
  const header = headerOf(raw);
  const table = isStandard(raw)
    ? assignRoles(raw, choice, true)
    : assignRoles(raw.with([], { aliases: pipelineRoles(raw) }), choice);
  const flagName = QUALITY_COLUMNS.map((name) => table.find(name)).find(Boolean);
  const isKepler = (missionOf(header) ?? (flagName === "SAP_QUALITY" && "Kepler")) === "Kepler";
  const bits = bitsOf(quality, isKepler ? "Kepler" : "TESS");
  const flags = flagName && bits ? table.numbers(flagName) : undefined;
  const measured = choice.magnitude !== undefined || !table.has("flux") ? "magnitude" : "flux";
  const time = table.numbers("time"), values = table.numbers(measured);
  const rows = indicesWhere(
    table.length,
    (k) => Number.isFinite(time[k] + values[k]) && !(flags && flags[k] & bits),
  );
  const flagged = flags ? `, or a ${flagName} flag in the mask quality=${quality}` : "";
  const dropped = table.length - rows.length;
  const offset = Number(header.BJDREFI) + Number(header.BJDREFF ?? 0);
  return table.take(rows, {
    units: offset > 0 ? { [table.resolve("time")]: `BJD - ${offset}` } : {},
    meta: factsOf(header),
    notes: dropped > 0
      ? [`Dropped ${dropped} of ${counted(table.length, "row")} with no time or flux${flagged}`]
      : [],
  });
}
