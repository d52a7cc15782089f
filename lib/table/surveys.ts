// Light curves of the surveys and of the AAVSO: what their columns are, and which rows they call bad.
import { counted } from "../base/format.ts";
import { baseName } from "../io/files.ts";
import { indicesWhere } from "../numeric/arrays.ts";
import { median } from "../numeric/statistics.ts";
import { isFullDate } from "../time/clock.ts";
import type { RoleChoice } from "./assign.ts";
import { gaiaLightCurve } from "./gaia.ts";
import type { QualityMask } from "./mission.ts";
import { slipWarning, Table, withNames } from "./table.ts";

/** The columns of a download from the AAVSO International Database. Older ones end sooner. */
const AAVSO_COLUMNS = (
  "JD,Magnitude,Uncertainty,HQuncertainty,Band,Observer Code,Comment Code(s),Comp Star 1," +
  "Comp Star 2,Charts,Comments,Transformed,Airmass,Validation Flag,Cmag,Kmag,HJD,Star Name," +
  "Observer Affiliation,Measurement Method,Grouping Method,ADS Reference,Digitizer,Credit"
).split(",");
const AAVSO_BAND = /^(Vis\.|[UBVRIJHK]|C[VR]|T[BGR]|S[UGRIZ]|N\/A)$/;
const OGLE_FILE = /^(OGLE|(BLG|LMC|SMC|GD)\d{3,4}\.\d)/i;
/** ASAS-3 and OGLE count from here. */
const SHORT_HJD = "HJD - 2450000";

/** A column by which a survey marks rows. */
interface Flag {
  readonly column: string;
  /** Another column, which tells the survey. */
  readonly beside: string;
  readonly isSet: (cell: string) => boolean;
  /** Whether the rows are only doubtful, and stay unless the mask is a hard one. */
  readonly isMild?: boolean;
}

const isTrue = (cell: string): boolean => /^(t|true|1)$/i.test(cell);
/** ZTF's bit for cloud and moonlight, which its data releases advise masking. */
const ZTF_UNUSABLE = 32768;

const FLAGS: readonly Flag[] = [
  { column: "catflags", beside: "mag", isSet: (cell) => Number(cell) >= ZTF_UNUSABLE },
  { column: "catflags", beside: "mag", isSet: (cell) => Number(cell) > 0, isMild: true },
  { column: "rejected_by_photometry", beside: "band", isSet: isTrue },
  { column: "rejected_by_variability", beside: "band", isSet: isTrue },
  // ASAS-SN's bad images, ASAS-3's worst grade, and what the AAVSO finds discrepant.
  { column: "quality", beside: "camera", isSet: (cell) => cell === "B" },
  { column: "GRADE", beside: "MAG_0", isSet: (cell) => cell === "D", isMild: true },
  { column: "Validation Flag", beside: "JD", isSet: (cell) => /^[DT]$/.test(cell), isMild: true },
];

function firstNumbers(table: Table, key: string | number): Float64Array {
  const cells = table.column(key);
  return cells instanceof Float64Array ? cells.subarray(0, 1000) : new Float64Array();
}

function isBareAavso(table: Table): boolean {
  const { length } = table.names;
  if (length < 14 || length > AAVSO_COLUMNS.length) return false;
  const bands = table.texts(5).slice(0, 1000);
  return isFullDate(firstNumbers(table, 1)[0]) &&
    2 * bands.filter((band) => AAVSO_BAND.test(band)).length > bands.length;
}

function isOgle(table: Table): boolean {
  if (table.names.length < 3 || !OGLE_FILE.test(baseName(String(table.meta.source)))) return false;
  const level = median(firstNumbers(table, 2));
  return level > 8 && level < 23;
}

/** The table with the zero of times that ASAS-3 or OGLE has shortened. */
function onShortClock(table: Table, time: string): Table {
  const first = firstNumbers(table, time)[0];
  return table.with([], { units: { [time]: first < 20_000 ? SHORT_HJD : "HJD" } });
}

/** An AAVSO table on the JD that all rows have. Text among the labels of stars and charts is no slip. */
function withLabels(table: Table): Table {
  const slips = Object.entries(table.meta.slips ?? {}) as [string, string][];
  const needless = slips.filter(([name]) => /^(Comp Star|Charts|Comment|[CK]mag)/.test(name))
    .map(([name, slip]) => slipWarning(table.meta.source, name, slip));
  const warnings = table.warnings.filter((warning) => !needless.includes(warning));
  return new Table(table.entries(), {
    ...table,
    warnings,
    aliases: { time: table.find("JD") ?? "" },
  });
}

function withSurveyNames(table: Table, { flux, rv }: RoleChoice): Table {
  if (!table.meta.isHeaderless) {
    const isAsas = ["HJD", "MAG_0", "MER_0"].every((name) => table.names.includes(name));
    if (table.has("Observer Code")) return withLabels(table);
    if (!isAsas) return gaiaLightCurve(table) ?? table;
    // The aperture that suits the star comes first.
    const magnitude = table.names.find((name) => name.startsWith("MAG_"))!;
    return onShortClock(table, "HJD").with([], { aliases: { magnitude } });
  }
  const named = (names: readonly string[]): Table =>
    withNames(table, new Map(names.map((name, k) => [table.names[k], name])))
      .with([], { meta: { isHeaderless: undefined } });
  if (isBareAavso(table)) return withLabels(named(AAVSO_COLUMNS.slice(0, table.names.length)));
  if ((flux ?? rv) !== undefined || !isOgle(table)) return table;
  return onShortClock(named(["time", "magnitude", "error"]), "time");
}

function withoutFlagged(table: Table, flag: Flag, quality: QualityMask): Table {
  const { column, beside, isSet, isMild } = flag;
  if (quality === "none" || !table.has(column) || !table.has(beside)) return table;
  const cells = table.texts(column), rows = indicesWhere(table.length, (k) => !isSet(cells[k]));
  if (rows.length === table.length) return table;
  const marked = `${table.length - rows.length} of ${
    counted(table.length, "row")
  } that ${column} marks`;
  return isMild && quality === "default"
    ? table.with([], { notes: [`Kept ${marked} as doubtful; quality=hard drops them`] })
    : table.take(rows, { notes: [`Dropped ${marked} as bad; quality=none keeps them`] });
}

/** A survey's light curve with its names and time zero, less its bad rows. Others pass unchanged. */
export function surveyLightCurve(
  table: Table,
  choice: RoleChoice,
  quality: QualityMask = "default",
): Table {
  const named = withSurveyNames(table, choice);
  return FLAGS.reduce((kept, flag) => withoutFlagged(kept, flag, quality), named);
}
