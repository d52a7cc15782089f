// Tests of a fitted transit: its significance in a night's data, its shape, size and coverage.
import { formatNumber } from "../../base/format.ts";
import type { Likelihood } from "../../fit/likelihood.ts";
import type { Values } from "../../fit/model/definition.ts";
import { LinearModel } from "../../fit/optimize/restricted.ts";
import { type Fit, intervalOf, type SignalTest } from "../../fit/report/fit.ts";
import { binnedExcess } from "../../fit/report/residuals.ts";
import { conjunctionOf, durationOf, impactOf, orbitOf } from "../../models/transit/geometry.ts";
import { dot } from "../../numeric/matrix.ts";
import { extent } from "../../numeric/statistics.ts";
import { testOf } from "./verdict.ts";

/** Planets are at most 2.2 Jupiters across, which is this share of all but the smallest stars. */
export const LARGEST_P = 0.25;
/** Above this size binaries are as common as planets, so a doubt of size or shape is not resolved in their favour. */
const GIANT_P = 0.18;
/** Mean densities in g/cm³, from a giant that could still have a close planet to the smallest red dwarf. */
const DENSITIES = [0.005, 200];
/** The closest orbit, in stellar radii, that survives the tides. */
const LEAST_A = 1.5;
/** The level beside a transit must be seen at this many σ above its floor, or a third of the whole signal. */
const EDGE_SIGMAS = 5;
/** A point is beside the transit if it has less than this share of the depth. */
const NEARLY_OUT = 0.1;
/** Noise that was fitted to the data leaves a reduced χ² far below this. */
const MISFIT = 2;
/** A radius is not pinned down if its interval is wider than this share of it. */
const WIDEST_P = 0.5;

/** The square of the signal-to-noise ratio of one set's transits, with the baseline free to mimic them. */
export function fittedPower(set: Likelihood, values: Values): number {
  const curve = set.curve(values), baseline = set.baseline(values), { local, data } = set.set;
  const columns = [...local === undefined ? [curve.map(() => 1)] : [], ...data.regressors.values()];
  const dip = curve.map((flux, k) => (flux - 1) * baseline[k]);
  const terms = set.residuals(values);
  set.noise.whiten(terms, values);
  // Errors that the residuals belie, in size or in correlation, are taken as the residuals have them.
  const variance = Math.max(1e-6, dot(terms, terms) / terms.length) *
    (binnedExcess(terms)?.beta ?? 1) ** 2;
  return new LinearModel(dip, columns).fit(set.noise, values).chi2 / variance;
}

/** The signal-to-noise ratio at which the data rise out of the transit, before it and after it. */
function edgeSignals(sets: readonly Likelihood[], values: Values, duration: number): number[] {
  const powers = [0, 0], epoch = conjunctionOf(values), { per } = values;
  for (const set of sets) {
    const curve = set.curve(values),
      level = set.baseline(values),
      variances = set.variances(values);
    const [floor] = set.set.curve.evaluate(Float64Array.of(epoch), set.set.localize(values));
    set.set.data.x.forEach((time, k) => {
      const offset = time - epoch - per * Math.round((time - epoch) / per);
      if (Math.abs(offset) > 2 * duration || 1 - curve[k] > NEARLY_OUT * (1 - floor)) return;
      powers[Number(offset > 0)] += ((curve[k] - floor) * level[k]) ** 2 / variances[k];
    });
  }
  return powers.map(Math.sqrt);
}

function edgeTest({ free, model }: Fit, sets: readonly Likelihood[], snr: number): SignalTest {
  const { values } = model, duration = durationOf(orbitOf(values), values.p);
  const signals = edgeSignals(sets, values, duration), least = Math.min(EDGE_SIGMAS, snr / 3);
  const missing = ["ingress", "egress"].filter((_, k) => !(signals[k] > least));
  const isHeld = !free.includes("a") && !free.includes("i");
  const lack = `The ${missing.join(" and ")} ${missing.length > 1 ? "are" : "is"} not covered`;
  return testOf(
    "coverage",
    missing.length > Number(isHeld),
    "doubtful",
    `${lack}, so the epoch, a and the duration are poorly measured. Fix a and i if you know them`,
    missing.length > 0
      ? `${lack}, so the epoch rests on the a and i given`
      : "Both ingress and egress are covered",
  );
}

/** The test that a chosen noise describes what the transit leaves. A stated one has its own warning. */
function misfitTest({ chi2, dof }: Fit): SignalTest {
  return testOf(
    "misfit",
    chi2 / dof > Math.max(MISFIT, 1 + 5 * Math.sqrt(2 / dof)),
    "doubtful",
    `The dip is not shaped like a transit: χ² is ${
      formatNumber(chi2 / dof, 3)
    } for each degree of freedom`,
    "A transit describes the dip",
  );
}

/** The tests of a fitted transit's shape and size. */
export function shapeTests(fit: Fit, sets: readonly Likelihood[], snr: number): SignalTest[] {
  const { values } = fit.model, { p, a, e = 0 } = values, impact = impactOf(orbitOf(values));
  const [lower, upper] = intervalOf(fit.params.p),
    density = fit.derived.density?.value;
  const isOrbitOdd = density !== undefined &&
    (density < DENSITIES[0] || density > DENSITIES[1] || a * (1 - e) < LEAST_A);
  const [first, last] = extent(sets.flatMap(({ set }) => [set.data.x[0], set.data.x.at(-1)!]));
  const duration = durationOf(orbitOf(values), p), size = formatNumber(p, 3);
  return [
    edgeTest(fit, sets, snr),
    ...fit.pipeline ? [misfitTest(fit)] : [],
    testOf(
      "v-shape",
      (p > GIANT_P ? intervalOf(fit.derived.impact ?? { value: impact })[1] : impact) > 1 - p &&
        fit.free.includes("i"),
      "doubtful",
      "The transit is grazing, so it is V-shaped as a binary's eclipse is, and p is poorly measured",
      "The transit has a floor",
    ),
    testOf(
      "size",
      p > GIANT_P && upper > LARGEST_P && (lower > LARGEST_P || impact < 1 - p),
      "doubtful",
      `With p = ${size} the companion ${
        lower > LARGEST_P ? "is" : "may be"
      } too large for a planet, unless the star is a small red dwarf`,
      `With p = ${size} the companion may be a planet`,
    ),
    testOf(
      "density",
      isOrbitOdd || Number.isNaN(duration) || duration > 3 * (last - first),
      "doubtful",
      `The orbit is impossible, with a = ${formatNumber(a, 3)}` +
        (density ? ` and a star of density ${formatNumber(density, 2)} g/cm³` : ""),
      "The orbit suits a real star",
    ),
    testOf(
      "precision",
      upper - lower > WIDEST_P * p,
      "doubtful",
      `The data do not pin p down: it lies between ${formatNumber(Math.max(0, lower), 2)} and ${
        formatNumber(upper, 2)
      }`,
      "The data pin p down",
    ),
  ];
}
