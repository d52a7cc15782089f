import { AstroError } from "../base/errors.ts";
import { formatNumber } from "../base/format.ts";
import { readText } from "../io/text/decode.ts";
import { extent, median, robustSigma } from "../numeric/statistics.ts";
import { sampleCovariance } from "./covariance.ts";
import { GlitchFitter, heliumParameters, TAU_CZ } from "./glitch_fit.ts";
import type { GlitchSmoothing } from "./glitch_series.ts";
import { modeArrays, type ModeSet, selectModes } from "./modes.ts";
import { observedStencils, type RatioType, ratioValue } from "./ratios.ts";
import { parseTextRows } from "./rows.ts";
import { largeSeparation, type SeparationOptions } from "./separation.ts";
import {
  propagate,
  type PropagationOptions,
  type SeismicSequence,
  sequenceOf,
} from "./sequence.ts";

/** Options of `fitGlitches`. Errors always come from realizations, 1000 by default. */
export interface GlitchOptions
  extends PropagationOptions, GlitchSmoothing, Pick<SeparationOptions, "numax"> {
  /** Ratios to put in front, with their joint covariance: `r012` gives BASTA's `gr012`. */
  readonly ratios?: RatioType;
  /** The frequencies over which the amplitude is averaged, in µHz (default: all that are fitted). */
  readonly range?: readonly [number, number];
  /** Three-point in place of five-point ratios. */
  readonly threePoint?: boolean;
}

const KINDS = ["A_He", "width_He", "tau_He"];

/** The helium glitch's amplitude, width and depth as rows of a sequence. */
export function glitchRows(values: readonly number[]): SeismicSequence["rows"] {
  return values.map((value, k) => ({ kind: KINDS[k], n: NaN, frequency: NaN, value }));
}

/** Drops the realizations that fell into another minimum: 5 robust σ off in a helium parameter. */
function withoutStrays(samples: ArrayLike<number>[]): ArrayLike<number>[] {
  const tests = KINDS.map((_, k) => {
    const at = samples[0].length - KINDS.length + k;
    const values = Float64Array.from(samples, (sample) => sample[at]);
    const center = median(values), reach = 5 * robustSigma(values);
    return (sample: ArrayLike<number>) => Math.abs(sample[at] - center) <= reach;
  });
  return samples.filter((sample) => tests.every((test) => test(sample)));
}

/** The helium glitch's mean amplitude, width and acoustic depth, fitted to modes of l ≤ 2. */
export function fitGlitches(all: ModeSet, options: GlitchOptions = {}): SeismicSequence {
  const { realizations = 1000 } = options;
  const low = selectModes(all, { degrees: [0, 1, 2] });
  const separation = largeSeparation(low, options);
  const fitter = new GlitchFitter(low.modes, 5e5 / separation.value, options), { freedom } = fitter;
  if (freedom <= 0) {
    throw new AstroError(
      `Cannot fit glitches to ${all.source}: it has ${low.modes.length} modes of l ≤ 2 for ` +
        `${low.modes.length - freedom} parameters`,
    );
  }
  const { frequency } = modeArrays(low.modes), { range = extent(frequency) } = options;
  if (!(range[0] >= 0 && range[1] > range[0])) {
    throw new AstroError(`The range of frequencies must rise: got ${range.join(" to ")}`);
  }
  const best = fitter.fit(frequency), helium = heliumParameters(best, ...range);
  const stencils = options.ratios ? observedStencils(low, options.ratios, options.threePoint) : [];
  const rows = [
    ...stencils.map((stencil) => ({
      kind: stencil.kind,
      n: stencil.n,
      frequency: frequency[stencil.positions[0]],
      value: ratioValue(stencil, frequency),
    })),
    ...glitchRows(helium),
  ];
  const derive = (drawn: Float64Array): number[] => [
    ...stencils.map((stencil) => ratioValue(stencil, drawn)),
    ...heliumParameters(fitter.fit(drawn, best), ...range),
  ];
  const spread = propagate(low, derive, rows.length, { ...options, realizations }, withoutStrays);
  const quality = `a cost of ${formatNumber(best.cost, 4)} for ${freedom} degrees of freedom`;
  const depth = formatNumber(best.parameters[TAU_CZ], 4);
  const amplitudeError = Math.sqrt(spread.covariance[stencils.length * (rows.length + 1)]);
  const type = options.ratios ? `g${options.ratios}` : "glitches";
  return sequenceOf(type, rows, spread.covariance, options, separation, spread, {
    notes: [`The glitch fit has ${quality}, and the convection zone's base at ${depth} s`],
    warnings: [
      ...best.cost > 5 * freedom + 20
        ? [`The glitch fit of ${all.source} is poor: ${quality}`]
        : [],
      ...helium[0] > 3 * amplitudeError ? [] : [`The helium glitch of ${all.source} is below 3σ`],
    ],
  });
}

/** The medians and covariance of the helium parameters in a `.glh` file of fitted realizations. */
export async function readGlitches(
  path: string,
  options: Pick<PropagationOptions, "correlations"> = {},
): Promise<SeismicSequence> {
  const rows = parseTextRows(await readText(path), path);
  if (rows.width !== 9 || rows.count < 10) {
    throw new AstroError(
      `${path} has ${rows.count} rows of ${rows.width} columns, where a glitch file has 10 or ` +
        "more of: A_cz Tau_cz Phi_cz A_he Delta_he Tau_he Phi_he <A_cz> <A_he>",
    );
  }
  const columns = [8, 4, 5].map(rows.numbers);
  const fitted = Array.from(columns[0], (_, k) => columns.map((column) => Math.abs(column[k])))
    .filter((sample) => sample.every((x) => x > 0 && x < Infinity));
  if (fitted.length < 10) throw new AstroError(`${path} has fewer than 10 usable realizations`);
  const samples = withoutStrays(fitted);
  const medians = KINDS.map((_, k) => median(samples.map((sample) => sample[k])));
  return sequenceOf("glitches", glitchRows(medians), sampleCovariance(samples), options, rows, {
    notes: [
      `Used ${samples.length} of the ${rows.count} realizations in ${path}`,
      "A_He is averaged over the range of frequencies chosen by the file's maker",
    ],
  });
}
