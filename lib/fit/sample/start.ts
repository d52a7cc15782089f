// Places the walkers about a fit, as its covariance suggests.
import { AstroError } from "../../base/errors.ts";
import { cholesky } from "../../numeric/matrix.ts";
import type { Random } from "../../numeric/random.ts";
import { scaleOf } from "../optimize/linearize.ts";
import { userBounds } from "../model/state.ts";
import type { Uncertainty } from "../optimize/uncertainty.ts";
import type { Density } from "./density.ts";

/** Refuses a parameter that nothing holds, whose walkers would drift for ever. */
export function checkProper({ problem }: Density, { idle }: Uncertainty): void {
  if (problem.sets.some((set) => set.isCustom)) return;
  const { state } = problem.model,
    isHeld = (name: string): boolean =>
      problem.limits[problem.free.indexOf(name)].every(Number.isFinite) ||
      (name in state.priors && !userBounds(state, name));
  const loose = idle.filter((name) => !isHeld(name));
  if (loose.length === 0 || Object.keys(state.constraints).length > 0) return;
  throw new AstroError(
    `Neither the data nor a prior limit ${loose.join(", ")}, so there is no posterior`,
    "Fix it, or give it a prior",
  );
}

/** Positions, end to end, at which the density is not zero. */
export function scatterWalkers(
  density: Density,
  uncertainty: Uncertainty,
  walkers: number,
  random: Random,
): Float64Array {
  const { problem } = density,
    { free, lower, upper, model: { definition, values: best } } = problem,
    n = free.length;
  const center = problem.encode({ ...best, ...definition.admit?.(best, free) }),
    { covariance } = uncertainty;
  const widest = center.map((_, k) =>
    Math.min(3 * scaleOf(problem, k, best), (upper[k] - lower[k]) / 4)
  );
  // A little width in every direction, so that the walkers span the whole space.
  const floor = center.map((_, k) => 1e-6 * covariance[k * n + k] || (1e-3 * widest[k]) ** 2);
  const factor = cholesky(covariance.map((c, k) => k % (n + 1) ? c : c + floor[k / (n + 1)]), n) ??
    covariance.map((_, k) => k % (n + 1) ? 0 : Math.sqrt(floor[k / (n + 1)]));
  const squeeze = problem.parameters.map(({ scale }, k) =>
    Math.min(
      1,
      (scale ? widest[k] : (upper[k] - lower[k]) / 4) / Math.sqrt(covariance[k * n + k] + floor[k]),
    )
  );
  const reference = problem.cost(problem.decode(center)), positions = new Float64Array(walkers * n);
  for (let walker = 0, failures = 0; walker < walkers; failures++) {
    if (failures > 2000) {
      throw new AstroError(
        "No walker can start near the fit: the priors, ties or constraints leave it no room",
        "Loosen them, or fix a parameter",
      );
    }
    const noise = center.map(() => random.normal() * 0.8 * 0.97 ** Math.min(failures, 300));
    const x = center.map((from, k) => {
      const to = from +
        squeeze[k] * noise.reduce((total, z, j) => total + factor[k * n + j] * z, 0);
      return to < lower[k] ? 2 * lower[k] - to : to > upper[k] ? 2 * upper[k] - to : to;
    });
    const values = x.every((at, k) => at > lower[k] && at < upper[k])
      ? problem.decode(x)
      : undefined;
    // Far from Gaussian, the covariance can point at places from which a walker would never return.
    if (!values || !(problem.cost(values) < reference + 20 + 4 * n)) continue;
    const position = density.encode(values);
    if (density.at(position) === -Infinity) continue;
    positions.set(position, n * walker++);
    failures = 0;
  }
  return positions;
}
