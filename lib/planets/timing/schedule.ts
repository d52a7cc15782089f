// Coming transits as a table.
import { alignColumns, counted, printable } from "../../base/format.ts";
import { isoText } from "../../catalogue/sky/time.ts";
import { Table, type TableOptions } from "../../table/table.ts";
import { timingError } from "./ephemeris.ts";
import { SKY_UNITS, type TransitEvent } from "./view.ts";

const MINUTES_A_DAY = 1440;
const MOST_LINES = 60;

/** A table of transits that prints as an observer reads it, since its own columns are too wide. */
class Schedule extends Table {
  override toString(): string {
    const shown = (name: string, write: (value: number) => string) => (k: number): string => {
      const value = this.numbers(name)[k];
      return Number.isNaN(value) ? "-" : write(value);
    };
    const angle = (name: string) => shown(name, (degrees) => `${Math.round(degrees)}°`);
    const percent = (name: string) => shown(name, (part) => `${Math.round(100 * part)}%`);
    const minute = (side: number) => (k: number): string => {
      const offset = side && side * this.numbers("duration")[k] / 2;
      const jd = Math.round(MINUTES_A_DAY * (this.numbers("JD_UTC")[k] + offset)) / MINUTES_A_DAY;
      return Number.isNaN(jd) ? "-" : isoText(jd).slice(side ? 11 : 0, 16).replace("T", " ");
    };
    const columns = Object.entries({
      ...this.has("name") && { name: (k: number) => printable(this.texts("name")[k]) },
      "middle (UTC)": minute(0),
      "± min": shown("error", (minutes) => minutes.toFixed(1)),
      ingress: minute(-1),
      egress: minute(1),
      ...this.has("seen") && {
        seen: percent("seen"),
        "alt in": angle("alt_in"),
        mid: angle("alt_mid"),
        out: angle("alt_out"),
        dark: percent("dark"),
        Moon: percent("moon_phase"),
        alt: angle("moon_alt"),
        away: angle("moon_distance"),
      },
      BJD_TDB: shown("BJD_TDB", (jd) => jd.toFixed(4)),
    });
    const rows = Array.from(
      { length: Math.min(this.length, MOST_LINES) },
      (_, k) => columns.map(([, cell]) => cell(k)),
    );
    const lines = alignColumns(
      [columns.map(([name]) => name), ...rows],
      "l".padEnd(columns.length, "r"),
    );
    const more = this.length > rows.length ? `, of which the first ${rows.length} are shown` : "";
    return [...lines, `(${counted(this.length, "transit")}${more})`].join("\n");
  }
}

/** A row for each transit, with the columns of `viewsOf` if there is a site. */
export function scheduleTable(
  events: readonly TransitEvent[],
  sky: Record<string, Float64Array> | undefined,
  options: TableOptions,
): Table {
  const numbers = (of: (event: TransitEvent) => number): Float64Array =>
    Float64Array.from(events, of);
  const contact = (side: number): string[] =>
    events.map(({ jd, planet: { duration } }) => duration ? isoText(jd + side * duration / 2) : "");
  return new Schedule({
    ...events.some(({ planet }) => planet.name) &&
      { name: events.map(({ planet }) => planet.name ?? "") },
    ingress: contact(-1),
    middle: events.map(({ jd }) => isoText(jd)),
    egress: contact(1),
    error: numbers(({ planet, cycle }) =>
      Math.round(100 * MINUTES_A_DAY * timingError(planet, cycle)) / 100
    ),
    ...sky,
    BJD_TDB: numbers(({ bjd }) => bjd),
    JD_UTC: numbers(({ jd }) => jd),
    cycle: numbers(({ cycle }) => cycle),
    duration: numbers(({ planet }) => planet.duration ?? NaN),
    ra: numbers(({ planet }) => planet.ra!),
    dec: numbers(({ planet }) => planet.dec!),
  }, {
    ...options,
    subject: "transits",
    units: {
      ...{ ingress: "UTC", middle: "UTC", egress: "UTC", error: "min", BJD_TDB: "d", JD_UTC: "d" },
      ...{ duration: "d", ra: "deg", dec: "deg", ...SKY_UNITS },
    },
  });
}
