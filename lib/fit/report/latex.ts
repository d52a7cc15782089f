// Fits and posteriors as tables for a paper.
import { formatMeasurement, formatNumber } from "../../base/format.ts";
import type { Fit } from "./fit.ts";
import type { Posterior } from "../sample/posterior.ts";

const SYMBOLS: Readonly<Record<string, string>> = {
  p: "R_p/R_\\star",
  a: "a/R_\\star",
  i: "i",
  e: "e",
  w: "\\omega",
  K: "K",
  T0: "T_0",
  per: "P",
  linLimb: "u_1",
  quadLimb: "u_2",
  lambda: "\\lambda",
  vsini: "v \\sin i_\\star",
  impact: "b",
  duration: "T_{14}",
  density: "\\rho_\\star",
};

function escapeLatex(text: string): string {
  return text.replace(
    /\^(-?\d+)|[\\^~]|[#$%&_{}]/g,
    (found, power?: string) =>
      power
        ? `$^{${power}}$`
        : /[\\^~]/.test(found)
        ? `\\symbol{${found.charCodeAt(0)}}`
        : `\\${found}`,
  );
}

/** A value with its errors below and above, cut at the second figure of the smaller. */
function latexMeasurement(value: number, below = NaN, above = below): string {
  const least = Math.min(below, above),
    [shown] = least > 0 ? formatMeasurement(value, least) : [formatNumber(value, 10)];
  const [digits, exponent] = shown.split("e"),
    power = exponent ? ` \\times 10^{${Number(exponent)}}` : "";
  if (!(least > 0)) return Number.isFinite(value) ? `$${digits}${power}$` : "--";
  const [low, high] = [below, above].map((error) =>
    (error / 10 ** Number(exponent ?? 0)).toFixed(digits.split(".")[1]?.length ?? 0)
  );
  const whole = low === high ? `${digits} \\pm ${low}` : `${digits}^{+${high}}_{-${low}}`;
  return `$${power ? `(${whole})${power}` : whole}$`;
}

/** A LaTeX `tabular` of the measured and derived quantities. It needs no package. */
export function latexTable(result: Fit | Posterior): string {
  const { type } = result.model.definition,
    isOrbit = /\b(transit|rm|rv)\b/.test(type) && !type.startsWith("expression");
  const rows = (quantities: Fit["params"] | Posterior["params"]): string[] =>
    Object.entries(quantities).map(
      ([name, quantity]: [string, Fit["params"][string] | Posterior["params"][string]]) => {
        const { value, unit = "" } = quantity;
        const text = quantity.lower !== undefined
          ? latexMeasurement(value, value - quantity.lower, quantity.upper! - value)
          : latexMeasurement(value, quantity.error);
        const isFixed = "free" in quantity && !quantity.free && quantity.error === undefined &&
          quantities === result.params;
        const symbol = isOrbit && Object.hasOwn(SYMBOLS, name)
          ? `$${SYMBOLS[name]}$`
          : escapeLatex(name);
        return `${symbol} & ${text}${isFixed ? " (fixed)" : ""} & ${escapeLatex(unit)} \\\\`;
      },
    );
  const derived = rows(result.derived);
  return [
    result.kind === "fit"
      ? "% Best values with formal errors"
      : `% Medians with 16th and 84th percentiles; seed ${result.seed}`,
    ...result.warnings.map((warning) => `% Warning: ${warning.replace(/\s+/g, " ")}`),
    "\\begin{tabular}{lcl}",
    "\\hline",
    "Parameter & Value & Unit \\\\",
    "\\hline",
    ...rows(result.params),
    ...derived.length > 0 ? ["\\hline", ...derived] : [],
    "\\hline",
    "\\end{tabular}",
    "",
  ].join("\n");
}
