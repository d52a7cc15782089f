/** The value of one of BASTA's settings. `null` is Python's `None`. */
export type StellarSetting = string | number | boolean | null | readonly (string | number)[];

/** Settings by their names in BASTA. */
export type StellarSettings = Readonly<Record<string, StellarSetting>>;

/** Names, one name, `true` for the usual ones or `false` for none. */
export type StellarList = readonly string[] | string | boolean;

/** A grid fit, in the terms of BASTA's `generate_xml`. */
export interface StellarOptions {
  /** An HDF5 grid, or a file, pattern or folder of isochrones or tracks as text. */
  readonly gridfile: string;
  /** Quantities of the grid, `parallax`, `phase`, `freqs`, `glitches`, `r012`, `gr012`, `e01`, …. */
  readonly fitparams: StellarList;
  /** The quantities to report; `distance` is allowed too. */
  readonly outparams: StellarList;
  /** The folder for output files. */
  readonly outputpath?: string;
  /** The name of the results file (default `results.ascii`). */
  readonly outputfile?: string;
  /** The Sun's frequency of maximum power in µHz (default 3090). */
  readonly sunnumax?: number;
  /** The Sun's large separation in µHz (default 135.1). */
  readonly sundnu?: number;
  /** Scales the large separation by the grid's solar model, or by the one named (default: no). */
  readonly solarmodel?: boolean | string;
  /** The number that marks a missing value (default −999.999), or `nan`. NaN always does. */
  readonly missingval?: number | "nan";
  /** The value reported (default `median`). */
  readonly centroid?: "median" | "mean";
  /** The error reported (default `quantiles`). */
  readonly uncert?: "quantiles" | "std";
  /** The format of plots (default `png`). */
  readonly plotfmt?: string;
  /** Whether plots carry the star's name. */
  readonly nameinplot?: boolean;
  /** Overshoot, diffusion, mass loss and alpha enhancement, which choose among isochrones. */
  readonly odea?: readonly number[];
  /** Interpolation of an HDF5 grid along and across its tracks. */
  readonly intpolparams?: {
    readonly method: StellarSettings;
    readonly name?: string;
    readonly trackresolution?: StellarSettings;
    readonly gridresolution?: {
      readonly scale?: number;
      readonly baseparam?: string;
      readonly extend?: boolean;
      readonly resolution?: StellarSettings;
    };
    readonly limits?: Readonly<Record<string, StellarSettings>>;
  };
  /** Whether models are weighted by the volume of the grid that they stand for (default: yes). */
  readonly bayweights?: boolean;
  /** `IMF` with its name, `dif` true or false, and `min`, `max`, `abstol`, `sigmacut` by quantity. */
  readonly priors?: Readonly<Record<string, string | boolean | null | StellarSettings>>;
  /** A value and error, or a phase, that replaces that of every star. */
  readonly overwriteparams?: Readonly<Record<string, readonly number[] | string | number>>;
  /** Settings of frequency fits. `excludemodes` may give a file for each star. */
  readonly freqparams?: Readonly<Record<string, StellarSetting | Readonly<Record<string, string>>>>;
  /** Settings of glitch fits. */
  readonly glitchparams?: StellarSettings;
  /** The filters whose magnitudes go with a parallax or give a distance. */
  readonly filters?: StellarList;
  /** The coordinates at which dust maps are read: `RA` and `DEC`, or `lon` and `lat`. */
  readonly dustframe?: "icrs" | "galactic";
  /** The quantities of the corner plot. */
  readonly cornerplots?: StellarList;
  /** The constraints marked in the Kiel diagram. */
  readonly kielplots?: StellarList;
  /** Plots of frequencies, such as `echelle`, `ratios` and `epsdiff`. */
  readonly freqplots?: StellarList;
  /** Whether each star gets a JSON file of χ² and logPDF by model (default: yes). */
  readonly optionaloutputs?: boolean;
}
