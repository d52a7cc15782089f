/** Sum of the values. */
export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let k = 0; k < values.length; k++) total += values[k];
  return total;
}

/** Mean, summed about the first value so that Julian dates keep their digits. */
export function mean(values: ArrayLike<number>): number {
  let total = 0;
  for (let k = 0; k < values.length; k++) total += values[k] - values[0];
  return values[0] + total / values.length;
}

/** Sample standard deviation (n − 1). */
export function standardDeviation(values: ArrayLike<number>): number {
  const center = mean(values);
  let total = 0;
  for (let k = 0; k < values.length; k++) total += (values[k] - center) ** 2;
  return values.length > 1 ? Math.sqrt(total / (values.length - 1)) : NaN;
}

/** Least and greatest value, passing over NaN. */
export function extent(values: ArrayLike<number>): [min: number, max: number] {
  let [min, max] = [Infinity, -Infinity];
  for (let k = 0; k < values.length; k++) {
    if (values[k] < min) min = values[k];
    if (values[k] > max) max = values[k];
  }
  return [min, max];
}

function copyFinite(values: ArrayLike<number>, into: Float64Array): Float64Array {
  // One copy in bulk, as most arrays are whole and a loop over any sort of array is slow.
  into.set(values);
  let count = 0;
  for (let k = 0, { length } = values; k < length; k++) {
    if (Number.isFinite(into[k])) into[count++] = into[k];
  }
  return into.subarray(0, count);
}

/** A copy that holds only the finite values. */
export function finiteValues(values: ArrayLike<number>): Float64Array {
  return copyFinite(values, new Float64Array(values.length));
}

/** Room for the quantile of a short array, which would take longer to allocate than to search. */
const SCRATCH = new Float64Array(2 ** 15);

/** Moves the value of the given rank to its sorted place, smaller ones before it (Hoare's FIND). */
function select(values: Float64Array, rank: number): number {
  let [low, high] = [0, values.length - 1];
  while (low < high) {
    const pivot = values[rank];
    let i = low, j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (j < rank) low = i;
    if (rank < i) high = j;
  }
  return values[rank];
}

/** Quantile `q` (0 to 1) of the finite values, interpolated linearly; NaN if there are none. */
export function quantile(values: ArrayLike<number>, q: number): number {
  const work = values.length > SCRATCH.length ? finiteValues(values) : copyFinite(values, SCRATCH);
  if (work.length === 0) return NaN;
  const place = q * (work.length - 1), rank = Math.floor(place);
  const below = select(work, rank);
  if (place === rank) return below;
  return below + (place - rank) * (extent(work.subarray(rank + 1))[0] - below);
}

/** Median of the finite values. */
export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/** Ratio of the standard deviation to the median absolute deviation of a normal distribution. */
const SIGMA_PER_MAD = 1.482602218505602;

/** Standard deviation from the median absolute deviation, which outliers do not disturb. */
export function robustSigma(values: Float64Array): number {
  const center = median(values), deviations = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) deviations[k] = Math.abs(values[k] - center);
  return SIGMA_PER_MAD * median(deviations);
}

/** Differences between neighbours. */
export function differences(values: Float64Array): Float64Array {
  const steps = new Float64Array(Math.max(0, values.length - 1));
  for (let k = 0; k < steps.length; k++) steps[k] = values[k + 1] - values[k];
  return steps;
}

/** White noise of an ordered series, from the differences between neighbours. */
export function pointToPointSigma(values: Float64Array): number {
  return robustSigma(differences(values)) / Math.SQRT2;
}

/** The usual step between ascending values, passing over repeated ones. */
export function medianStep(values: Float64Array): number {
  const steps = differences(values);
  for (let k = 0; k < steps.length; k++) if (!(steps[k] > 0)) steps[k] = NaN;
  return median(steps);
}

/** Σ ln v, with a logarithm only whenever the running product nears the ends of the range. */
export function sumOfLogs(values: Float64Array): number {
  let total = 0, product = 1;
  for (let k = 0; k < values.length; k++) {
    product *= values[k];
    if (product > 1e-150 && product < 1e150) continue;
    total += Math.log(product);
    product = 1;
  }
  return total + Math.log(product);
}
