// A star's helium glitch, measured or read from a file, and the same measurement on a model.
import { join } from "node:path";
import { AstroError } from "../../base/errors.ts";
import { exists } from "../../io/files.ts";
import { deriveSeed } from "../../numeric/random.ts";
import { extent } from "../../numeric/statistics.ts";
import { GlitchFitter, heliumParameters } from "../../seismic/glitch_fit.ts";
import type { GlitchSmoothing } from "../../seismic/glitch_series.ts";
import { fitGlitches, glitchRows, readGlitches } from "../../seismic/glitches.ts";
import { modeArrays, type ModeSet } from "../../seismic/modes.ts";
import { frequencyRatios, type RatioType } from "../../seismic/ratios.ts";
import { largeSeparation } from "../../seismic/separation.ts";
import { type SeismicSequence, sequenceOf } from "../../seismic/sequence.ts";
import { GridFile } from "./grid_file.ts";
import { safeFileName } from "./input/stars.ts";
import type { Settings, Star } from "./settings.ts";

/** Observed glitch parameters, after any ratios, and the way to a model's. */
export interface GlitchTarget {
  readonly sequence: SeismicSequence;
  /** The helium parameters of a model, from its uncorrected frequencies of the observed modes. */
  helium(frequencies: Float64Array): number[];
}

/** A measurement with the method that made it, which the models must share. */
interface Measured {
  readonly sequence: SeismicSequence;
  readonly smoothing: GlitchSmoothing;
  /** The frequencies over which the amplitude is averaged, if not those of the fitted modes. */
  readonly range?: readonly [number, number];
}

/** A file's ratio that is more errors than this from the modes' own belongs to other modes. */
const FARTHEST_RATIO = 3;

function ratiosIn(type: string): RatioType | undefined {
  return type === "glitches" ? undefined : type.slice(1) as RatioType;
}

/** The medians and covariance in a file of GlitchPy's, whose last three rows are the glitch. */
async function readGlitchPy(
  path: string,
  type: string,
  set: ModeSet,
  { frequencies }: Settings,
): Promise<Measured> {
  using file = await GridFile.open(path);
  const number = (name: string): number => file.numbers(name, 1)[0], ratios = ratiosIn(type);
  const all = file.numbers("cov/params").slice(), size = all.length;
  const own = ratios
    ? frequencyRatios(set, ratios, { threePoint: frequencies.threePoint })
    : undefined;
  const isAlike = (row: { value: number }, k: number): boolean =>
    Math.abs(row.value - all[k]) < FARTHEST_RATIO * own!.errors[k];
  if (size < 3 || (own && !(own.rows.length === size - 3 && own.rows.every(isAlike)))) {
    throw new AstroError(`${path} does not hold the ${type} of the modes in ${set.source}`);
  }
  const rows = [
    ...own?.rows.map((row, k) => ({ ...row, value: all[k] })) ?? [],
    ...glitchRows([...all.subarray(-3)]),
  ];
  const skipped = size - rows.length;
  const covariance = file.numbers("cov/cov", size * size)
    .filter((_, k) => k >= skipped * size && k % size >= skipped);
  return {
    sequence: sequenceOf(type, rows, covariance, frequencies),
    smoothing: {
      secondDifferences: /^s/i.test(file.texts("header/method")[0]),
      coefficients: number("header/npoly_params"),
      derivative: number("header/nderiv"),
      regularization: number("header/regu_param"),
    },
    range: file.has("obs/vmin") ? [number("obs/vmin"), number("obs/vmax")] : undefined,
  };
}

async function readMeasured(type: string, star: Star, set: ModeSet, run: Settings) {
  const stem = join(run.frequencies.folder ?? ".", safeFileName(star.id));
  if (exists(`${stem}.hdf5`)) return await readGlitchPy(`${stem}.hdf5`, type, set, run);
  if (type === "glitches" && exists(`${stem}.glh`)) {
    return {
      sequence: await readGlitches(`${stem}.glh`, run.frequencies),
      smoothing: run.glitches,
    };
  }
  const others = type === "glitches" ? ` or ${stem}.glh` : "";
  throw new AstroError(`readglitchfile is set, but there is no ${stem}.hdf5${others}`);
}

/** The target for `glitches`, or for `gr012` and its kin. `set` holds the modes that are fitted. */
export async function glitchTarget(
  type: string,
  star: Star,
  set: ModeSet,
  numax: number,
  run: Settings,
): Promise<GlitchTarget> {
  const seed = deriveSeed(run.seed, `${set.star}/${type}`);
  const options = { ...run.frequencies, ...run.glitches, numax, seed, ratios: ratiosIn(type) };
  const measured: Measured = run.frequencies.storedGlitches
    ? await readMeasured(type, star, set, run)
    : { sequence: fitGlitches(set, options), smoothing: run.glitches };
  const { frequency } = modeArrays(set.modes);
  const radius = 5e5 / largeSeparation(set, { numax }).value;
  const fitter = new GlitchFitter(set.modes, radius, measured.smoothing);
  const observed = fitter.fit(frequency);
  return {
    sequence: measured.sequence,
    helium: (frequencies) =>
      heliumParameters(fitter.fit(frequencies, observed), ...measured.range ?? extent(frequencies)),
  };
}
