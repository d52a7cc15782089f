// Reports to the AAVSO Exoplanet Database, which state what their columns are in #KEY=value lines.
import { DAY } from "../numeric/constants.ts";
import type { Table } from "./table.ts";

/** The table with the roles, regressors, exposure, band and time system that its report states. */
export function withReportFacts(table: Table): Table {
  const comments = Array.isArray(table.meta.comments) ? table.meta.comments.join("\n") : "";
  const stated = (key: string): string | undefined =>
    new RegExp(`^# ?${key} *=(.+)`, "im").exec(comments)?.[1].trim();
  const kind = stated("MEASUREMENT_TYPE");
  if (!kind || table.names.length < 2) return table;
  // The format fixes the order of the columns, whatever a comment calls them.
  const [time, measured, error, ...others] = table.names;
  const regressors = (stated("DETREND_PARAMETERS") ?? "").split(",").slice(0, others.length)
    .map((name, k) => [name.trim(), others[k]]).filter(([name]) => name);
  const seconds = Number(stated("EXPOSURE_TIME"));
  return table.with([], {
    aliases: {
      ...Object.fromEntries(regressors),
      time,
      [/mag/i.test(kind) ? "magnitude" : "flux"]: measured,
      error,
    },
    meta: {
      exposure: seconds > 0 ? seconds / DAY : undefined,
      band: stated("FILTER"),
      timeSystem: stated("DATE_TYPE")?.toUpperCase(),
      regressors: regressors.map(([, column]) => column),
      isHeaderless: undefined,
    },
  });
}
