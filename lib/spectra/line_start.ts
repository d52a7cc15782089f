// Finds a line in some data, and starts a fit there.
import { AstroError } from "../base/errors.ts";
import { formatNumber } from "../base/format.ts";
import type { StartSearch, StartSolution, Values } from "../fit/model/definition.ts";
import { clamp, lowerBound } from "../numeric/arrays.ts";
import { differences, median, medianStep } from "../numeric/statistics.ts";
import { FWHM_PER_SIGMA, voigtProfile } from "./profiles.ts";

/** How many stronger lines are set aside on the way to the one at a given centre. */
const MOST_LINES = 12;

interface Box {
  readonly center: number;
  readonly width: number;
  readonly height: number;
}

/** Of boxes of all widths and places, the one that explains most of the excess. */
function bestBox(x: Float64Array, excess: Float64Array, weights: Float64Array, sign: number): Box {
  const [sums, totals] = [0, 0].map(() => new Float64Array(x.length + 1));
  weights.forEach((weight, k) => {
    totals[k + 1] = totals[k] + weight;
    sums[k + 1] = sums[k] + weight * excess[k];
  });
  let best = { score: -1, center: x[0], width: x.at(-1)! - x[0], height: 0 };
  for (let count = 2; count <= Math.max(2, x.length / 2); count = Math.ceil(count * 1.4)) {
    for (let k = 0, end = count; end <= x.length; k++, end++) {
      const total = sums[end] - sums[k], height = total / (totals[end] - totals[k]);
      const width = (x[end - 1] - x[k]) * count / (count - 1);
      if (!(total * height > best.score && sign * height >= 0 && width > 0)) continue;
      best = { score: total * height, center: (x[k] + x[end - 1]) / 2, width, height };
    }
  }
  return best;
}

function firstGuess({ data: { x, y, error }, values, given }: StartSearch): Values {
  const end = Math.max(1, Math.floor(x.length / 8));
  const [x0, y0, x1, y1] = [
    x.subarray(0, end),
    y.subarray(0, end),
    x.subarray(-end),
    y.subarray(-end),
  ].map(median);
  const slope = (y1 - y0) / (x1 - x0) || 0,
    level = (place: number): number => y0 + slope * (place - x0);
  const excess = y.map((flux, k) => flux - level(x[k])),
    weights = y.map((_, k) => (error?.[k] ?? 1) ** -2);
  const sign = given.has("amplitude") ? Math.sign(values.amplitude) : 0;
  const isWanted = ({ center, width }: Box): boolean =>
    !given.has("center") || Math.abs(center - values.center) <= width;
  let box = bestBox(x, excess, weights, sign);
  for (let tried = 0; !isWanted(box) && tried < MOST_LINES; tried++) {
    excess.fill(0, lowerBound(x, box.center - box.width), lowerBound(x, box.center + box.width));
    box = bestBox(x, excess, weights, sign);
  }
  if (!isWanted(box)) {
    const height = excess[lowerBound(x, values.center)];
    box = { center: values.center, width: 4 * medianStep(x), height };
  }
  // The box that matches a Gaussian best is 1.19 of its FWHM wide, and 0.75 of its height.
  const { center, width, height } = box, sigma = width / 1.19 / FWHM_PER_SIGMA;
  const widths: Values = "gamma" in values ? { sigma: 0.7 * sigma, gamma: 0.5 * sigma } : { sigma };
  return { center, amplitude: height / 0.75, ...widths, continuum: level(center), slope };
}

function doubts(
  { data: { x }, values, given }: StartSearch,
  { center, sigma, gamma = 0 }: Values,
): string[] {
  const width = voigtProfile(sigma, gamma).fwhm();
  const checks: [boolean, string][] = [
    [
      width < 1.5 * median(differences(x)),
      "The line is hardly wider than a pixel: it may be noise or a cosmic ray",
    ],
    [
      width > 0.75 * (x.at(-1)! - x[0]),
      "The line is about as wide as the data, so its continuum is poorly known",
    ],
    [center < x[0] || center > x.at(-1)!, "The centre of the line lies outside the data"],
    [
      given.has("center") && Math.abs(center - values.center) > 2 * width,
      `The line found is at ${formatNumber(center, 8)}, far from center = ${values.center}`,
    ],
  ];
  return checks.filter(([isSo]) => isSo).map(([, warning]) => warning);
}

/** Fits from the values that were given and from a guess, and keeps the better. */
export function solveLine(search: StartSearch): StartSolution {
  const { data: { x }, values, given, fixed, bounds } = search;
  if (given.has("center") && !(values.center >= x[0] && values.center <= x.at(-1)!)) {
    throw new AstroError(`center = ${values.center} lies outside the data, ${x[0]}..${x.at(-1)}`);
  }
  const guess = firstGuess(search);
  const free = search.free ?? Object.keys(guess).filter((name) => !fixed.has(name));
  const guessed = (names: readonly string[]): Values =>
    Object.fromEntries(
      names.map((name) => [name, clamp(guess[name], ...bounds[name] ?? [-Infinity, Infinity])]),
    );
  const own = free.filter((name) => name in guess);
  const [best] = [own.filter((name) => !given.has(name)), ...given.size > 0 ? [own] : []]
    .map((names) => search.attempt({ values: guessed(names), free }))
    .sort((a, b) => a.cost - b.cost);
  return { values: best.values, free, warnings: doubts(search, { ...values, ...best.values }) };
}
