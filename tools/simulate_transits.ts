// Runs the automatic fit on simulated stars, and prints how often its errors and verdicts are right.
//   deno run -A tools/simulate_transits.ts [SEEDS] [PATTERN]
import type { Estimate, Fit } from "../lib/fit/report/fit.ts";
import { transitModel } from "../lib/models/transit/definition.ts";
import { fitData } from "../lib/planets/fit_data.ts";
import { EMPTY, FAINT, type Kind, MEASURED, simulate } from "./simulated_stars.ts";

/** What became of one star. The offsets from the truth are in errors, and infinite if nothing was measured. */
export interface Outcome {
  readonly fit: Fit;
  /** Whether the verdict is `detected`, and any true planet's period was found. */
  readonly isDetected: boolean;
  readonly p: number;
  readonly T0: number;
}

/** An offset in units of the error on its own side. */
function sigmas(
  { value, error = NaN, lower = value - error, upper = value + error }: Estimate,
  truth: number,
): number {
  const offset = Math.abs(truth - value) / (truth > value ? upper - value : value - lower);
  return Number.isNaN(offset) ? Infinity : offset;
}

/** Fits one simulated star as an observer would. */
export async function outcomeOf(kind: Kind, seed: number): Promise<Outcome> {
  const { table, planet, isPeriodKnown } = simulate(kind, seed);
  const fit = await fitData(
    transitModel({ p: 0.1, a: 8, ...isPeriodKnown && { per: 3.2 } }),
    table,
  );
  const isClaimed = fit.verdict === "detected", { p, T0, per } = fit.params;
  if (!planet) return { fit, isDetected: isClaimed, p: Infinity, T0: Infinity };
  const epoch = planet.T0 + planet.per * Math.round((T0.value - planet.T0) / planet.per);
  const isDetected = isClaimed && Math.abs(per.value / planet.per - 1) < 0.01;
  return { fit, isDetected, p: sigmas(p, planet.p), T0: sigmas(T0, epoch) };
}

if (import.meta.main) {
  const [seeds = "200", pattern = ""] = Deno.args;
  const kinds = Object.keys({ ...MEASURED, ...EMPTY, ...FAINT }).filter((kind) =>
    RegExp(pattern).test(kind)
  );
  const print = ([first, ...rest]: readonly string[]): void =>
    console.log(first.padEnd(26) + rest.map((cell) => cell.padStart(11)).join(""));
  print(["Simulated stars", "detected", "doubtful", "p in 68%", "past 3σ", "T0 in 68%", "past 3σ"]);
  for (const kind of kinds as Kind[]) {
    const outcomes: Outcome[] = [];
    for (let seed = 1; seed <= Number(seeds); seed++) outcomes.push(await outcomeOf(kind, seed));
    const share = (holds: (outcome: Outcome) => boolean): string =>
      `${(100 * outcomes.filter(holds).length / outcomes.length).toFixed(1)}%`;
    const coverage = (["p", "T0"] as const).flatMap((
      name,
    ) => [share((each) => each[name] <= 1), share((each) => each[name] > 3)]);
    print([
      kind,
      share(({ isDetected }) => isDetected),
      share(({ fit }) => fit.verdict === "doubtful"),
      ...kind in MEASURED ? coverage : [],
    ]);
  }
}
