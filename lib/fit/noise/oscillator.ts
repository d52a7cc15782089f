// A Gaussian process in linear time, by the celerite recursion (Foreman-Mackey et al. 2017, AJ 154,
// 220). The oscillator's two states are carried by their exact propagator in place of a pair of
// exponentials, so critical damping, which is the Matérn-3/2 kernel, needs no approximation.

/** A damped oscillator driven by white noise. */
export interface Oscillator {
  /** Standard deviation of the process. */
  readonly sigma: number;
  /** Undamped angular frequency. */
  readonly omega: number;
  /** Quality factor. */
  readonly quality: number;
}

/** The oscillator whose kernel is σ² (1 + √3 τ/ρ) exp(−√3 τ/ρ). */
export function matern32(sigma: number, rho: number): Oscillator {
  return { sigma, omega: Math.sqrt(3) / rho, quality: 0.5 };
}

/** Writes the 2 × 2 matrix that carries position and velocity across `step`. */
function propagator({ omega, quality }: Oscillator, step: number, into: Float64Array): void {
  const damping = omega / (2 * quality), excess = (omega - damping) * (omega + damping);
  const rate = Math.sqrt(Math.abs(excess));
  let even: number, odd: number;
  if (excess > 0) {
    const decay = Math.exp(-damping * step);
    even = decay * Math.cos(rate * step);
    odd = decay * Math.sin(rate * step) / rate;
  } else {
    const slow = Math.exp((rate - damping) * step),
      fall = rate > 0 ? -Math.expm1(-2 * rate * step) : 0;
    even = slow * (1 - fall / 2);
    odd = slow * (rate > 0 ? fall / (2 * rate) : step);
  }
  into[0] = even + damping * odd;
  into[1] = odd;
  into[2] = -omega * omega * odd;
  into[3] = even - damping * odd;
}

/**
 * Factors K = L D Lᵀ, where K is the kernel at the ascending `x` plus the diagonal `variances`. In
 * place, `variances` become D and `residuals` become L⁻¹ r. `gains` receives L's two generators.
 */
export function factorProcess(
  kernel: Oscillator,
  x: Float64Array,
  variances: Float64Array,
  residuals: Float64Array,
  gains?: Float64Array,
): void {
  const power = kernel.sigma ** 2, carry = new Float64Array(4);
  let s00 = 0, s01 = 0, s11 = 0, f0 = 0, f1 = 0, lastStep = NaN;
  for (let k = 0; k < x.length; k++) {
    const step = k > 0 ? x[k] - x[k - 1] : 0;
    if (step !== lastStep) propagator(kernel, lastStep = step, carry);
    const a = carry[0], b = carry[1], c = carry[2], d = carry[3];
    const t00 = a * s00 + b * s01,
      t01 = a * s01 + b * s11,
      t10 = c * s00 + d * s01,
      t11 = c * s01 + d * s11;
    s00 = t00 * a + t01 * b;
    s01 = t00 * c + t01 * d;
    s11 = t10 * c + t11 * d;
    const predicted = a * f0 + b * f1;
    const variance = variances[k] += power - s00, innovation = residuals[k] -= predicted;
    const w0 = (power - s00) / variance, w1 = -s01 / variance;
    f1 = c * f0 + d * f1 + w1 * innovation;
    f0 = predicted + w0 * innovation;
    s00 += variance * w0 * w0;
    s01 += variance * w0 * w1;
    s11 += variance * w1 * w1;
    if (gains) gains.set([w0, w1], 2 * k);
  }
}

/** The most likely value of the process at each point, given the residuals and their white variances. */
export function processMean(
  kernel: Oscillator,
  x: Float64Array,
  variances: Float64Array,
  residuals: Float64Array,
): Float64Array {
  const pivots = variances.slice(),
    mean = residuals.slice(),
    gains = new Float64Array(2 * x.length);
  const carry = new Float64Array(4);
  factorProcess(kernel, x, pivots, mean, gains);
  for (let k = x.length - 1, g0 = 0, g1 = 0; k >= 0; k--) {
    const solved = mean[k] / pivots[k] - gains[2 * k] * g0 - gains[2 * k + 1] * g1;
    mean[k] = residuals[k] - variances[k] * solved;
    if (k > 0) propagator(kernel, x[k] - x[k - 1], carry);
    [g0, g1] = [carry[0] * (g0 + solved) + carry[2] * g1, carry[1] * (g0 + solved) + carry[3] * g1];
  }
  return mean;
}
