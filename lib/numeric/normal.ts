// The standard normal distribution, to full precision far into its tails.

/** Up to here the series is used, and beyond it the continued fraction, with this many terms. */
const SERIES_REACH = 2.5, FRACTION_TERMS = 80;

const logDensity = (z: number): number => -(z * z + Math.log(2 * Math.PI)) / 2;

/** The tail beyond z > 0 over the density at z, by Laplace's continued fraction. */
function millsRatio(z: number): number {
  let rest = z;
  for (let k = FRACTION_TERMS; k > 0; k--) rest = z + k / rest;
  return 1 / rest;
}

/** ln Φ(z), where Φ is the share of the distribution below z. */
export function logNormalCdf(z: number): number {
  if (z < -SERIES_REACH) return logDensity(z) + Math.log(millsRatio(-z));
  if (z > SERIES_REACH) return Math.log1p(-Math.exp(logDensity(z)) * millsRatio(z));
  // Marsaglia 2004, Journal of Statistical Software 11(4).
  let total = z;
  for (let odd = 3, term = z; Math.abs(term) > 1e-17; odd += 2) total += term *= z * z / odd;
  return Math.log(0.5 + total * Math.exp(logDensity(z)));
}
