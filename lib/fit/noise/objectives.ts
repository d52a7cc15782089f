// Terms of the objectives that are no plain χ².

/** Huber's threshold in standard deviations, which keeps 95% of the efficiency on Gaussian noise. */
const HUBER = 1.345;

/** ∫ exp(−loss) dz of Huber's loss at that threshold, over the Gaussian's √(2π). */
export const HUBER_NORM = 1.061475224;

/** The signed root of a count's Poisson deviance. Their squares sum to Cash's statistic and a constant. */
export function deviance(count: number, expected: number): number {
  if (count === 0) return -Math.sqrt(2 * expected);
  const excess = expected / count - 1;
  return -Math.sign(excess) * Math.sqrt(2 * count * (excess - Math.log1p(excess)));
}

/** −2 ln of the Poisson probability of a count that is just as expected: what its deviance leaves out. */
export function saturatedDeviance(count: number): number {
  if (count === 0) return 0;
  // ln Γ(count + 1) by Stirling's series, from an argument of 15 or more, where it holds to 1e-11.
  let x = count + 1, logFactorial = 0;
  for (; x < 15; x++) logFactorial -= Math.log(x);
  logFactorial += (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2;
  logFactorial += 1 / (12 * x) - 1 / (360 * x ** 3) + 1 / (1260 * x ** 5);
  return 2 * (logFactorial + count - count * Math.log(count));
}

/** The signed root of twice Huber's loss. */
export function huber(z: number): number {
  return Math.abs(z) <= HUBER ? z : Math.sign(z) * Math.sqrt(HUBER * (2 * Math.abs(z) - HUBER));
}
