import type { Command } from "../runtime/command.ts";

/** A group of commands that is loaded when a script needs it, which keeps start-up short. */
export interface Subject {
  /** The heading in help. */
  readonly title: string;
  /**
   * Words whose presence in a statement loads the subject: its own commands and model types. Its
   * versions of shared commands, such as `plot`, come along. If a guess fails, all are loaded.
   */
  readonly words: string;
  load(): Promise<{ readonly commands: readonly Command[] }>;
}

/** Every subject, in the order of help. One line each. */
// deno-fmt-ignore
export const SUBJECTS: readonly Subject[] = [
  { title: "Help", words: "help", load: () => import("./help.ts") },
  { title: "Tables", words: "read stack where select derive sort head count stats save", load: () => import("./tables.ts") },
  { title: "Tables", words: "plot", load: () => import("./plot.ts") },
  { title: "Transits", words: "transit search", load: () => import("./transit.ts") },
  { title: "Models and fits", words: "eval simulate plot", load: () => import("./fit/curves.ts") },
  { title: "Models and fits", words: "set free fix bound prior tie untie constrain release", load: () => import("./fit/parameters.ts") },
  { title: "Models and fits", words: "fit against also", load: () => import("./fit/fitting.ts") },
  { title: "Models and fits", words: "polynomial gaussian sine expression plus minus times over power rename joint part", load: () => import("./fit/composing.ts") },
  { title: "Inference", words: "mcmc samples summary steppar confidence", load: () => import("./fit/inference.ts") },
  { title: "Inference", words: "restore save", load: () => import("./fit/saving.ts") },
  { title: "Planetary systems", words: "planets planet", load: () => import("./planets/system.ts") },
  { title: "Inference", words: "nested compare", load: () => import("./fit/evidence.ts") },
  { title: "Tables", words: "join group unique rename", load: () => import("./relations.ts") },
  { title: "Light curves", words: "period", load: () => import("./period.ts") },
  { title: "Times", words: "bjd berv", load: () => import("./time.ts") },
  { title: "Planning and timing", words: "transits timing", load: () => import("./planets/timing.ts") },
  { title: "Archives", words: "archive download adopt", load: () => import("./archives.ts") },
  { title: "Reports", words: "report", load: () => import("./report.ts") },
  { title: "Transits", words: "limb", load: () => import("./limb.ts") },
  { title: "Light curves", words: "bin fold normalize clip flatten periodogram", load: () => import("./timeseries.ts") },
  { title: "Radial velocities", words: "rm rv", load: () => import("./velocities.ts") },
  { title: "Spectra and FITS files", words: "spectrum header hdus cut resample smooth shift air vacuum convert ew rv ccf line", load: () => import("./spectra/mod.ts") },
  { title: "Variable stars and the sky", words: "gcvs star type cone extrema visible night sites", load: () => import("./catalogue/mod.ts") },
  { title: "Model grids and SEDs", words: "grid interpolate holes rows sed photometry beatlas images", load: () => import("./beatlas/mod.ts") },
  { title: "Phase curves", words: "phasecurve eclipse_depth phase_brightness total_luminosity stellar_grid", load: () => import("./phasecurve/mod.ts") },
  { title: "Asteroseismology", words: "seismic separation ratios epsilons glitches covariance", load: () => import("./seismic/modes.ts") },
  { title: "Asteroseismology", words: "stellar", load: () => import("./seismic/stellar.ts") },
  { title: "Ionization", words: "ionize ionization radiation", load: () => import("./ionization/mod.ts") },
];
