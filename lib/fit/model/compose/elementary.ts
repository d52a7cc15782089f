// The polynomial, Gaussian and sine models, with funcFit's parameter names.
import { AstroError } from "../../../base/errors.ts";
import { LIMITS } from "../../../base/limits.ts";
import { linspace } from "../../../numeric/arrays.ts";
import { extent, mean, median } from "../../../numeric/statistics.ts";
import type {
  ModelDefinition,
  Observations,
  Parameter,
  StartSearch,
  StartSolution,
  Values,
} from "../definition.ts";
import { Model } from "../model.ts";

/** The axes of a model that can stand for anything. */
export const ANY_AXES = { x: { name: "x" }, y: { name: "y" } };
/** The highest degree of a polynomial. */
export const MOST_DEGREE = LIMITS.polynomialDegree;

/** The best of the user's values and some guesses, which fill in only what is free and was not given. */
function bestOf(
  search: StartSearch,
  usual: readonly string[],
  guesses: readonly Values[],
): StartSolution {
  const free = (search.free ?? usual).filter((name) => !search.fixed.has(name));
  const starts = guesses.flatMap((guess) =>
    [true, false].map((keepsGiven) => {
      const open = Object.entries(guess).filter(([name]) =>
        free.includes(name) && !(keepsGiven && search.given.has(name))
      );
      return { ...search.values, ...Object.fromEntries(open) };
    }).slice(0, Object.keys(guess).every((name) => search.given.has(name)) ? 1 : 2)
  );
  return starts.map((values) => search.attempt({ values, free })).reduce((a, b) =>
    b.cost < a.cost - 1e-6 * Math.abs(a.cost) ? b : a
  );
}

/** The definition of c0 + c1 (x − x0) + …. Saved files name this function. */
export function polynomialDefinition({ degree }: { readonly degree: number }): ModelDefinition {
  const names = Array.from({ length: degree + 1 }, (_, k) => `c${k}`);
  return {
    ...ANY_AXES,
    type: "polynomial",
    parameters: [
      ...names.map((name, k) => ({ name, summary: `Coefficient of (x - x0)^${k}`, default: 0 })),
      { name: "x0", summary: "Origin of x; one near the data keeps the digits", default: 0 },
    ],
    usuallyFree: names,
    recipe: { module: import.meta.url, factory: "polynomialDefinition", options: { degree } },
    evaluate(x, values) {
      const coefficients = names.map((name) => values[name]), { x0 } = values;
      return x.map((place) => coefficients.reduceRight((total, c) => total * (place - x0) + c, 0));
    },
  };
}

/** A polynomial with coefficients `c0`, `c1` and so on, in `x − x0`. */
export function polynomialModel(degree: number, values: Values = {}): Model {
  if (!Number.isInteger(degree) || degree < 0 || degree > MOST_DEGREE) {
    throw new AstroError(`degree must be a whole number from 0 to ${MOST_DEGREE}: got ${degree}`);
  }
  return Model.of(polynomialDefinition({ degree }), values);
}

/** The parameters of a Gaussian on a line. */
export const GAUSSIAN_PARAMETERS: readonly Parameter[] = [
  { name: "A", summary: "Area; negative for a dip", default: 1 },
  { name: "mu", summary: "Centre", default: 0, scale: ({ sig }) => sig },
  { name: "sig", summary: "Standard deviation", default: 1, min: 0, scale: ({ sig }) => sig },
  { name: "off", summary: "Constant term", default: 0 },
  { name: "lin", summary: "Slope of the line, off + lin x", default: 0 },
];

const ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

function guessGaussians({ x, y }: Observations): Values[] {
  const span = x.at(-1)! - x[0], off = median(y), [low, high] = extent(y);
  return [[high, off], [low, off], [high, low], [low, high]].flatMap(([peak, off]) =>
    [span / 6, span / 40].map((sig) => ({
      mu: x[y.indexOf(peak)],
      sig,
      A: (peak - off) * sig * ROOT_TWO_PI,
      off,
    }))
  );
}

/** The definition of a Gaussian on a line. Saved files name this function. */
export function gaussianDefinition(): ModelDefinition {
  const usuallyFree = ["A", "mu", "sig", "off"];
  return {
    ...ANY_AXES,
    type: "gaussian",
    parameters: GAUSSIAN_PARAMETERS,
    usuallyFree,
    recipe: { module: import.meta.url, factory: "gaussianDefinition" },
    evaluate: (x, { A, mu, sig, off, lin }) =>
      x.map((place) =>
        A / (sig * ROOT_TWO_PI) * Math.exp(-0.5 * ((place - mu) / sig) ** 2) + off + lin * place
      ),
    check({ sig }) {
      if (!(sig > 0)) throw new AstroError(`sig must be above 0: got ${sig}`);
    },
    derive: ({ A, sig }) => ({
      height: { value: A / (sig * ROOT_TWO_PI) },
      fwhm: { value: Math.sqrt(8 * Math.LN2) * sig },
    }),
    solve: (search) => bestOf(search, usuallyFree, guessGaussians(search.data)),
    domain: ({ mu, sig }) => linspace(mu - 5 * sig, mu + 5 * sig, 501),
  };
}

/** A Gaussian of area `A`, centre `mu` and standard deviation `sig`, on the line `off + lin x`. */
export function gaussianModel(values: Values = {}): Model {
  return Model.of(gaussianDefinition(), values);
}

/** The parameters of a sine. */
export const SINE_PARAMETERS: readonly Parameter[] = [
  { name: "A", summary: "Amplitude", default: 1 },
  { name: "nu", summary: "Frequency, in cycles per unit of x", default: 1 },
  { name: "phi", summary: "Phase at x0, in cycles", default: 0, scale: 0.1 },
  { name: "off", summary: "Constant term", default: 0 },
  { name: "x0", summary: "Origin of x; one near the data keeps nu and phi apart", default: 0 },
];

/** The sine of the strongest Fourier term, at the given frequency or at any below the mean Nyquist one. */
function guessSine({ data: { x, y }, values, given, signal }: StartSearch): Values {
  const off = mean(y), span = x.at(-1)! - x[0], stride = Math.ceil(x.length / 4000);
  const count = given.has("nu") ? 1 : Math.min(10_000, Math.max(500, 3 * x.length));
  let best = { A: 0, nu: values.nu, phi: 0, off };
  for (let trial = 1; trial <= count; trial++) {
    const nu = given.has("nu") ? values.nu : trial / (6 * span);
    let sine = 0, cosine = 0;
    for (let k = 0; k < x.length; k += stride) {
      const angle = 2 * Math.PI * nu * (x[k] - values.x0);
      sine += (y[k] - off) * Math.sin(angle);
      cosine += (y[k] - off) * Math.cos(angle);
    }
    const A = 2 * stride * Math.hypot(sine, cosine) / x.length;
    if (A > best.A * (1 + 1e-6)) {
      best = { A, nu, phi: Math.atan2(cosine, sine) / (2 * Math.PI), off };
    }
    signal?.throwIfAborted();
  }
  return best;
}

/** The definition of a sine. Saved files name this function. */
export function sineDefinition(): ModelDefinition {
  const usuallyFree = ["A", "nu", "phi", "off"];
  return {
    ...ANY_AXES,
    type: "sine",
    parameters: SINE_PARAMETERS,
    usuallyFree,
    recipe: { module: import.meta.url, factory: "sineDefinition" },
    evaluate: (x, { A, nu, phi, off, x0 }) =>
      x.map((place) => A * Math.sin(2 * Math.PI * (nu * (place - x0) + phi)) + off),
    derive: ({ nu }) => ({ period: { value: 1 / nu } }),
    solve: (search) => bestOf(search, usuallyFree, [guessSine(search)]),
    domain: ({ nu, x0 }) => linspace(x0, x0 + 2 / (Math.abs(nu) || 1), 501),
  };
}

/** The curve `A sin(2π (nu (x − x0) + phi)) + off`. */
export function sineModel(values: Values = {}): Model {
  return Model.of(sineDefinition(), values);
}
