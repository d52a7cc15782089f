// Reads BASTA's input file. An option that BASTA does not have is refused by name.
import { isAbsolute, join } from "node:path";
import { AstroError, unknownName } from "../../../base/errors.ts";
import { exists } from "../../../io/files.ts";
import { childrenNamed, type XmlElement } from "../../../io/xml.ts";
import { numberAttribute, placeIn } from "../../../seismic/xml.ts";
import { MASS_FUNCTIONS } from "../imf.ts";
import { HOW_TO_GET_DUST } from "../dust/reddening.ts";
import { GLITCH_FITS, SEISMIC_FITS } from "../parameters.ts";
import { readGlitchSettings, readInterpolation, readLimit } from "./read_methods.ts";
import { parseSwitch, Section } from "./section.ts";
import type { FrequencySettings, Limit, Named, OutputSettings } from "../settings.ts";
import type { Settings, Star, StellarRun } from "../settings.ts";
import { MODE_SELECTIONS, observedValue, readStars } from "./stars.ts";

const words = (text: string): string[] => text.split(/\s+/);

const OPTIONS = words(`library output outputfile solardnu solarnumax solarmodel missingval centroid
  uncert plotfmt nameinplot basti bayesianweights fitparams priors overwriteparams freqparams
  distanceInput cornerplots kielplots freqplots outparams optionaloutputfiles interpolation
  glitchparams grparams`);
const FREQUENCY_OPTIONS = words(
  `freqpath fcor bexp correlations dnufrac dnuprior seismicweight N dof
  dnubias dnufit_in_ratios nrealizations threepoint readratios interp_ratios intpol_ratios nsorting
  readglitchfile`,
);
const ECHELLES = ["echelle", "pairechelle", "dupechelle"];
const FREQUENCY_PLOTS = [...ECHELLES, "allechelle", "ratios", "epsdiff", ...SEISMIC_FITS.slice(1)];
/** The name that a bare <IMF/> stands for, and those that BASTA's manual misspells. */
const IMF_SPELLINGS = new Map([
  ["imf", "salpeter1955"],
  ["baldrygkazebrook2003", "baldryglazebrook2003"],
  ["kennicut1994", "kennicutt1994"],
]);
const PLOT_FORMATS = ["png", "pdf", "svg", "html"];
/** Matplotlib's other formats. Such plots are written as PNG, with a warning. */
const FOREIGN_FORMAT = /^(e?ps|jpe?g|tiff?|webp|pgf|svgz|raw|rgba)$/i;

function readPriors(priors: Section): Pick<Settings, "imf" | "limits"> {
  const limits: Limit[] = [];
  let imf: string | undefined;
  for (const element of priors.element?.children ?? []) {
    const { name, attributes } = element;
    if (Object.keys(attributes).length > 0 && name !== "IMF") {
      limits.push(readLimit(priors, element));
      continue;
    }
    const given = attributes.value ?? element.children[0]?.name ?? name;
    const chosen = IMF_SPELLINGS.get(given.toLowerCase()) ?? given.toLowerCase();
    const known = Object.keys(MASS_FUNCTIONS);
    if (!known.includes(chosen)) {
      const { hint } = unknownName("IMF", given, known);
      priors.refuse(name, `gives no limits, and there is no IMF named "${given}"`, hint);
    }
    if (imf) priors.refuse(name, `is a second initial mass function, after ${imf}`);
    imf = chosen;
  }
  return { imf, limits };
}

function readFrequencySettings(
  section: Section,
  locate: (path: string) => string,
): FrequencySettings {
  const correction = section.choice("fcor", ["cubicBG14", "BG14", "HK08", "None"]);
  const weighting = section.choice("seismicweight", ["1/N", "1/1", "1/N-dof"]);
  const exponent = section.number("bexp"), dof = section.number("dof");
  if (correction === "HK08" && exponent === undefined) section.refuse("fcor", "HK08 needs bexp");
  if (weighting === "1/N-dof" && dof === undefined) {
    section.refuse("seismicweight", "1/N-dof needs dof");
  }
  const folder = section.text("freqpath");
  return {
    folder: folder === undefined ? undefined : locate(folder),
    correction,
    exponent: exponent ?? 0,
    correlations: section.flag("correlations") ?? false,
    dnuFraction: section.number("dnufrac", 0) ?? 0.15,
    dnuPrior: section.flag("dnuprior") ?? true,
    dnuBias: section.number("dnubias") ?? 0,
    dnuInRatios: section.flag("dnufit_in_ratios") ?? false,
    weighting,
    count: section.number("N", 0),
    dof: dof ?? 0,
    realizations: section.number("nrealizations", 0),
    threePoint: section.flag("threepoint") ?? false,
    storedRatios: section.flag("readratios") ?? false,
    storedGlitches: section.flag("readglitchfile") ?? false,
    interpolateRatios: section.flag("interp_ratios") ?? section.flag("intpol_ratios") ?? true,
    byOrder: section.flag("nsorting") ?? true,
  };
}

/** The ratios of `gr012` and its kin; any other name as it is. */
function withoutGlitch(type: string): string {
  return type.replace(/^g(?=r\d)/, "");
}

function isSeismic(name: string): boolean {
  return SEISMIC_FITS.includes(name) || GLITCH_FITS.includes(name);
}

/** The quantities in a list. Lists copied from `fitparams` hold things that a model has no value of. */
function quantitiesIn(defaults: Section, list: string, fitted: readonly Named[]): Named[] {
  return defaults.list(list, fitted).filter(({ name }) => !isSeismic(name) && name !== "parallax");
}

function foreignFormat(defaults: Section): string | undefined {
  return FOREIGN_FORMAT.exec(defaults.child("plotfmt")?.attributes.value ?? "")?.[0];
}

/** The plots by their plain names: `ratios` and `epsdiff` become the sequences that they mean. */
function readFrequencyPlots(defaults: Section, seismic: readonly string[]): string[] {
  const all = ["allechelle", "ratios", "epsdiff"].map((name) => ({ name, place: "" }));
  const fittedOr = (usual: string): string[] => {
    const fitted = seismic.map(withoutGlitch).filter((type) => type[0] === usual[0]);
    return fitted.length > 0 ? fitted : [usual];
  };
  const plots = defaults.list("freqplots", all).flatMap(({ name: given, place }) => {
    const name = withoutGlitch(given);
    if (name === "glitches") return fittedOr("r01");
    if (!FREQUENCY_PLOTS.includes(name)) {
      const { hint } = unknownName("plot", name, FREQUENCY_PLOTS);
      throw new AstroError(`${place}: ${name} is not a frequency plot that we draw`, hint);
    }
    if (name === "allechelle") return ECHELLES;
    return name === "ratios" ? fittedOr("r01") : name === "epsdiff" ? fittedOr("e012") : [name];
  });
  return [...new Set(plots)];
}

function readOutput(
  defaults: Section,
  folder: string | undefined,
  fitted: readonly Named[],
  seismic: readonly string[],
): OutputSettings {
  const corner = quantitiesIn(defaults, "cornerplots", fitted);
  const kiel = defaults.list("kielplots", [...fitted, { name: "Teff", place: "" }]).map((x) =>
    x.name
  );
  const frequencyPlots = readFrequencyPlots(defaults, seismic);
  const draws = corner.length + kiel.length + frequencyPlots.length > 0;
  return {
    folder,
    file: defaults.text("outputfile") || "results.ascii",
    perModel: defaults.flag("optionaloutputfiles") ?? false,
    plotFormat: draws && !foreignFormat(defaults)
      ? defaults.choice("plotfmt", PLOT_FORMATS)
      : "png",
    nameInPlot: defaults.flag("nameinplot") ?? false,
    corner,
    kiel,
    frequencyPlots,
  };
}

/** What the caller decides in place of the input file. */
export interface InputContext {
  readonly source: string;
  /** The folder from which the file's relative paths start. */
  readonly base: string;
  readonly grid?: string;
  /** The output folder, or false for none. */
  readonly output?: string | false;
  readonly extinction?: Readonly<Record<string, number>>;
  readonly dustmap?: string | readonly string[];
  readonly seed: number;
}

/** What BASTA passes over without a word. */
function idleSettings(settings: Settings, stars: readonly Star[]): string[] {
  const { limits, fitted, seismic, output, source } = settings;
  const unfitted = limits.filter(({ name }) => !fitted.some((other) => other.name === name));
  return [
    ...unfitted.flatMap((limit) =>
      (["abstol", "sigmacut"] as const).filter((key) => limit[key] < Infinity)
        .map((key) => `${limit.place}: ${key} has no effect, as ${limit.name} is not fitted`)
    ),
    ...!settings.fitsPhase && stars.some((star) => star.phases)
      ? [`${source}: the phase has no effect, as it is not fitted`]
      : [],
    ...output.frequencyPlots.length > 0 && seismic.length === 0
      ? ["freqplots draws nothing, as no frequencies are fitted"]
      : [],
  ];
}

/** The run that an input file describes. */
export function readInput(root: XmlElement, context: InputContext): StellarRun {
  const { source, base } = context, [element, second] = childrenNamed(root, "default");
  if (root.name !== "stars" || !element) {
    throw new AstroError(`${source} is no BASTA input file: it needs <stars> holding <default>`);
  }
  const stranger = second ??
    root.children.find(({ name }) => name !== "default" && name !== "star");
  if (stranger) {
    throw new AstroError(`${placeIn(source, stranger)}: <${stranger.name}> is out of place`);
  }
  const beside = (path: string): string => isAbsolute(path) ? path : join(base, path);
  const locate = (path: string): string => [beside(path), path].find(exists) ?? beside(path);

  const defaults = new Section(source, element, OPTIONS), fitparams = defaults.list("fitparams");
  if (fitparams.length === 0) defaults.refuse("fitparams", "names nothing to fit");
  const names = fitparams.map(({ name }) => name), fitsParallax = names.includes("parallax");
  const seismic = names.filter(isSeismic);
  const fitted = fitparams.filter(({ name }) => ![...seismic, "parallax", "phase"].includes(name));
  const reported = quantitiesIn(defaults, "outparams", fitted)
    .sort((a, b) => Number(b.name === "distance") - Number(a.name === "distance"));
  const folder = context.output ?? beside(defaults.text("output", "path") ?? ".");
  const output = readOutput(defaults, folder === false ? undefined : folder, fitted, seismic);
  const distance = defaults.section("distanceInput", ["filters", "dustframe"]);
  const usesLight = fitsParallax ||
    [...reported, ...output.corner].some((x) => x.name === "distance");
  const filters = usesLight ? distance.list("filters") : [];
  if (usesLight && filters.length === 0) {
    defaults.refuse("distanceInput", "must name filters to fit a parallax or report a distance");
  }
  const frequencies = defaults.section("freqparams", [...FREQUENCY_OPTIONS, ...MODE_SELECTIONS]);
  const physics = ["ove", "dif", "eta", "alphaFe"], basti = defaults.section("basti", physics);
  const sun = defaults.text("solarmodel") ?? "";
  const settings: Settings = {
    source,
    grid: context.grid ??
      locate(defaults.text("library", "path") || defaults.refuse("library", "is missing")),
    scienceCase: basti.element &&
      physics.map((name) => basti.number(name) ?? basti.refuse(name, "is missing")),
    solarDnu: defaults.number("solardnu", 0) ?? 135.1,
    solarNumax: defaults.number("solarnumax", 0) ?? 3090,
    solarModel: parseSwitch(sun) ?? sun,
    weights: defaults.flag("bayesianweights") ?? true,
    ...readPriors(defaults.section("priors")),
    fitted,
    seismic,
    fitsParallax,
    fitsPhase: names.includes("phase"),
    filters,
    extinction: new Map(Object.entries(context.extinction ?? {})),
    dustMaps: usesLight ? [context.dustmap ?? []].flat() : [],
    dustFrame: distance.choice("dustframe", ["icrs", "galactic"]),
    reported,
    centroid: defaults.choice("centroid", ["median", "mean"]),
    uncertainty: defaults.choice("uncert", ["quantiles", "std"]),
    frequencies: readFrequencySettings(frequencies, locate),
    glitches: readGlitchSettings(defaults),
    interpolation: readInterpolation(defaults),
    output,
    seed: context.seed,
  };

  const marker = defaults.child("missingval");
  const missing = marker ? numberAttribute(source, marker) : -999.999;
  const overwritten = defaults.section("overwriteparams");
  const stars = readStars(childrenNamed(root, "star"), source, {
    missing,
    overwritten,
    frequencies,
    locate,
  });
  if (stars.length === 0) throw new AstroError(`${source} has no stars`);
  const hasReddening = (star: Star) => star.problem || observedValue(star, "EBV") !== undefined;
  if (usesLight && settings.dustMaps.length === 0 && !stars.some(hasReddening)) {
    throw new AstroError(
      `${distance.placeOf("dustframe")}: the magnitudes need a reddening, and there is no dust map`,
      HOW_TO_GET_DUST,
    );
  }
  const foreign = foreignFormat(defaults);
  const warnings = foreign ? [`Plots are written as png, not ${foreign}`] : [];
  return { settings, stars, warnings: [...warnings, ...idleSettings(settings, stars)] };
}
