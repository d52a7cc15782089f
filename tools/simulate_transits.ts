// Runs the automatic fit on simulated stars, and prints how often its errors and verdicts are right.
//   deno run -A tools/simulate_transits.ts [SEEDS] [PATTERN]
import { type Estimate, type Fit, intervalOf } from "../lib/fit/report/fit.ts";
import { transitModel } from "../lib/models/transit/definition.ts";
import { fitData } from "../lib/planets/fit_data.ts";
import { EMPTY, FAINT, type Kind, MEASURED, simulate } from "./simulated_stars.ts";

/** Whether the truth is in the 68% interval, and its distance in errors, which is NaN if nothing was measured. */
export interface Place {
  readonly isInside: boolean;
  readonly sigmas: number;
}

/** What became of one star. */
export interface Outcome {
  readonly fit: Fit;
  /** Whether the verdict is `detected`, and any true planet's period was found. */
  readonly isDetected: boolean;
  readonly p?: Place;
  readonly T0?: Place;
}

/** Where the truth lies beside an estimate. */
function placeOf(estimate: Estimate, truth: number): Place {
  const [lower, upper] = intervalOf(estimate);
  return {
    isInside: truth >= lower && truth <= upper,
    sigmas: Math.abs(truth - estimate.value) / estimate.error!,
  };
}

/** Fits one simulated star as an observer would. */
export async function outcomeOf(kind: Kind, seed: number): Promise<Outcome> {
  const { table, planet, isPeriodKnown } = simulate(kind, seed);
  const fit = await fitData(
    transitModel({ p: 0.1, a: 8, ...isPeriodKnown && { per: 3.2 } }),
    table,
  );
  const isClaimed = fit.verdict === "detected", { p, T0, per } = fit.params;
  if (!planet) return { fit, isDetected: isClaimed };
  const epoch = planet.T0 + planet.per * Math.round((T0.value - planet.T0) / planet.per);
  const isDetected = isClaimed && Math.abs(per.value / planet.per - 1) < 0.01;
  return { fit, isDetected, p: placeOf(p, planet.p), T0: placeOf(T0, epoch) };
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
    ) => [
      share((each) => each[name]?.isInside === true),
      share((each) => !((each[name]?.sigmas ?? NaN) <= 3)),
    ]);
    print([
      kind,
      share(({ isDetected }) => isDetected),
      share(({ fit }) => fit.verdict === "doubtful"),
      ...kind in MEASURED ? coverage : [],
    ]);
  }
}
