// The parameters of a data set's baseline and noise.
import {
  differences,
  extent,
  median,
  pointToPointSigma,
  standardDeviation,
} from "../../numeric/statistics.ts";
import type {
  DataComparison,
  ModelDefinition,
  Observations,
  Parameter,
  ParameterTransform,
} from "../model/definition.ts";

/** The coordinate of a positive quantity whose order of magnitude is unknown. */
export const LOGARITHM: ParameterTransform = {
  forward: Math.log,
  inverse: Math.exp,
  domain: [1e-300, 1e300],
};

/** The likelihood is level in a jitter of 0, but not in its square. */
/** For a value that enters only through its square, so that 0 is an ordinary bound. */
export const SQUARE: ParameterTransform = {
  forward: (x) => x * x,
  inverse: Math.sqrt,
  domain: [0, Infinity],
};

/** The name of the parameter by which the baseline follows a regressor. */
export function slopeName(regressor: string): string {
  return `slope_${regressor.replace(/\W+/g, "_")}`;
}

/** Whether the scatter of the points is a parameter, `noise`, as the data have no errors to go by. */
function lacksErrors(data: Observations, { objective }: DataComparison): boolean {
  return objective === "squares" || (!data.error && objective !== "cash");
}

/** At most some thousands of the values, evenly spread. */
function sampleOf(values: Float64Array): Float64Array {
  const stride = Math.ceil(values.length / 2000);
  return stride === 1
    ? values
    : Float64Array.from({ length: values.length / stride }, (_, k) => values[k * stride]);
}

/** The parameters that a curve gains by being set against these data. */
export function nuisanceParameters(
  curve: ModelDefinition,
  data: Observations,
  comparison: DataComparison,
): Parameter[] {
  const parameters: Parameter[] = [], { unit } = data.yQuantity, sample = sampleOf(data.y);
  const level = median(sample), spread = standardDeviation(sample) || Math.abs(level) || 1;
  const scatter = (): number => pointToPointSigma(data.y.subarray(0, 20_000)) || 1e-3 * spread;
  const logarithmic = (
    start: number,
    low: number,
    high: number,
  ): Omit<Parameter, "name" | "summary"> => ({
    default: start,
    min: 0,
    bounds: [low, high],
    transform: LOGARITHM,
    logPrior: (value) => -Math.log(value),
  });
  if (curve.relative) {
    parameters.push({
      name: "scale",
      summary: "Flux that the model's 1 stands for",
      unit,
      default: level,
      scale: level,
    });
  }
  for (const [name, cells] of data.regressors) {
    const [low, high] = extent(cells),
      scale = (curve.relative ? level : spread) / (high - low || 1);
    parameters.push({
      name: slopeName(name),
      summary: `Change of the baseline per unit of ${name}`,
      default: 0,
      scale,
    });
  }
  if (lacksErrors(data, comparison)) {
    const range = logarithmic(scatter(), 1e-16 * spread, 1e6 * spread);
    parameters.push({
      name: "noise",
      summary: "Error of a point, estimated from the scatter",
      unit,
      ...range,
    });
  } else if (comparison.jitter) {
    const { isLog } = curve.y, typical = isLog ? 0.05 : median(sampleOf(data.error!));
    const summary = `White noise beyond the errors${isLog ? ", as a fraction of each value" : ""}`;
    parameters.push({
      name: "jitter",
      summary,
      unit: isLog ? undefined : unit,
      default: typical / 2,
      min: 0,
      scale: typical,
      transform: SQUARE,
    });
  }
  if (comparison.gp) {
    const span = data.x.at(-1)! - data.x[0] || 1,
      cadence = median(differences(data.x.subarray(0, 20_000))) || span / 1000;
    parameters.push(
      {
        name: "gp_sigma",
        summary: "Standard deviation of the process",
        unit,
        ...logarithmic(scatter(), 1e-3 * scatter(), 1e3 * spread),
      },
      {
        name: "gp_rho",
        summary: comparison.gp === "sho"
          ? "Undamped period of the oscillator"
          : "Correlation length",
        unit: curve.x.unit,
        ...logarithmic(Math.sqrt(cadence * span), cadence / 2, 10 * span),
      },
    );
    if (comparison.gp === "sho") {
      parameters.push({
        name: "gp_Q",
        summary: "Quality factor of the oscillator",
        ...logarithmic(Math.SQRT1_2, 0.05, 1e4),
      });
    }
  }
  return parameters.map((parameter) => ({ ...parameter, isNuisance: true, isLocal: true }));
}
