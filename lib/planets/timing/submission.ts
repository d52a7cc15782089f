// A fitted night in the forms that the AAVSO Exoplanet Database and ExoClock take.
import { AstroError, unknownName } from "../../base/errors.ts";
import { counted, formatMeasurement, formatNumber } from "../../base/format.ts";
import type { Messages } from "../../base/value.ts";
import { VERSION } from "../../base/version.ts";
import { observerOf } from "../../catalogue/sky/observer.ts";
import { airmassAt } from "../../catalogue/sky/atmosphere.ts";
import { sind } from "../../catalogue/sky/degrees.ts";
import { clockOf } from "../../fit/data/clocks.ts";
import type { DataSet } from "../../fit/model/definition.ts";
import type { Fit } from "../../fit/report/fit.ts";
import type { Posterior } from "../../fit/sample/posterior.ts";
import { DAY } from "../../numeric/constants.ts";
import { median, standardDeviation } from "../../numeric/statistics.ts";
import { isFullDate, type Sight } from "../../time/clock.ts";
import { convertTimes } from "../../time/convert.ts";
import { findTimeSystem } from "../../time/systems.ts";
import { trackerOf } from "./view.ts";

/** What an AAVSO report says beyond the fit. */
export interface AavsoOptions {
  /** The observer's code, of up to 5 characters. */
  readonly obscode?: string;
  /** The planet, such as `XO-2 b`. */
  readonly planet?: string;
  /** The star (default: the planet's name without its letter). */
  readonly star?: string;
  /** The AAVSO's code, such as `V`, `SR` or `CV` (default: the data's band). */
  readonly filter?: string;
  /** The length of an exposure in days (default: the one that `bjd` or the fit was given). */
  readonly exposure?: number;
  /** `1x1` (the default) to `4x4`. */
  readonly binning?: string;
  /** `CCD`, the default, which stands for CMOS too; or `DSLR`. */
  readonly camera?: "CCD" | "DSLR";
  /** Remarks. */
  readonly notes?: string;
}

/** The text of a file to hand in, and what its sender should know. */
export interface Submission extends Messages {
  /** The contents of the file. */
  readonly text: string;
}

const FILTERS = "U B V R I J H K SU SG SR SI SZ CV CBB TB TG TR ZS Y HA O".split(" ");
const DATE_TYPES = ["BJD_TDB", "JD_UTC", "HJD_UTC"];
const MOST_REGRESSORS = 4;
/** The names that AstroImageJ and EXOTIC give the results. */
const RESULTS = { T0: "Tc", p: "Rp/R*", a: "a/R*", i: "inc", duration: "Duration" };

/** One light curve, over its level out of transit and not detrended. */
interface Night {
  readonly set: DataSet;
  readonly times: Float64Array;
  readonly flux: Float64Array;
  readonly error: Float64Array;
  readonly system: string;
  readonly sight?: Sight;
  readonly exposure?: number;
  readonly warnings: readonly string[];
}

function nightOf({ model }: Fit | Posterior): Night {
  const { sets = [] } = model.definition, [set] = sets;
  if (sets.length !== 1 || !set.curve.relative) {
    throw new AstroError("A report holds one light curve", "Fit one night in one filter");
  }
  const { x, y, error, aside } = set.data, { system: stated, zero, sight } = clockOf(set.data);
  const system = findTimeSystem(stated ?? "");
  if (
    !system || (system.place === "BJD" && !system.isScaleStated) || !isFullDate(x[0] + (zero ?? 0))
  ) {
    throw new AstroError(
      "A report must state its time system and zero, and these data do not",
      "Say them before the fit, as in: read FILE | bjd from=JD_UTC target=NAME",
    );
  }
  const to = DATE_TYPES.find((name) => name.startsWith(system.place))!;
  const curve = set.curve.evaluate(x, set.localize(model.values));
  const level = median(y.map((value, k) => value / curve[k])),
    flux = y.map((value) => value / level);
  const scatter = standardDeviation(flux.map((value, k) => value - curve[k]));
  return {
    set,
    times: convertTimes(x, { from: system.name, zero, to }),
    flux,
    error: error?.map((sigma) => sigma / level) ?? flux.map(() => scatter),
    system: to,
    sight,
    exposure: sight?.exposure ?? set.exposure ?? set.curve.exposure,
    warnings: [
      ...error ? [] : ["The data have no errors, so their scatter about the transit was written"],
      ...aside?.x.length
        ? [`The file lacks the ${counted(aside.x.length, "point")} that the fit set aside`]
        : [],
    ],
  };
}

/** The air mass first, from the data or else from the star and the site, and then the fit's other columns. */
async function regressorsOf(
  { set, times, system, sight }: Night,
): Promise<[string, Float64Array][]> {
  const own = [...set.data.regressors].filter(([name, cells]) =>
    /^\w+$/.test(name) && name !== "time" && cells[0] !== set.data.x[0]
  );
  const measured = own.find(([name]) => /^air_?mass$/i.test(name));
  let airmass = measured?.[1];
  if (!airmass && sight?.site) {
    const utc = convertTimes(times, { ...sight, from: system, to: "JD_UTC" });
    const observer = await observerOf({ ...sight.site, at: utc[0], refraction: false });
    const { star } = trackerOf(observer)(sight, utc);
    if (star.some((altitude) => altitude < 0)) {
      throw new AstroError(
        "The star is below the site's horizon at some of the times",
        "Check the position and the site; longitudes are positive to the east",
      );
    }
    airmass = star.map((altitude) => airmassAt(sind(altitude)));
  }
  const first: [string, Float64Array][] = airmass ? [["AIRMASS", airmass]] : [];
  return [...first, ...own.filter((each) => each !== measured)].slice(0, MOST_REGRESSORS);
}

function checkedField(name: string, value: string | undefined, longest: number): string {
  if (!value?.trim()) throw new AstroError(`An AAVSO report needs ${name}=`);
  if (value.length <= longest && !/\p{Cc}/u.test(value)) return value.trim();
  throw new AstroError(`${name} must be one line of at most ${longest} characters`);
}

function filterOf(stated: string | undefined, notes?: string): string {
  const filter = checkedField("filter", stated, 100), code = filter.toUpperCase();
  // Sloan's r and i are not the R and I of Cousins.
  if (/^[ugriz]'?$/.test(filter)) return `S${code[0]}`;
  if (!FILTERS.includes(code)) throw unknownName("AAVSO filter", filter, FILTERS);
  if (code === "O" && !notes) throw new AstroError("filter=O needs notes= that describe it");
  return code;
}

function resultsOf(result: Fit | Posterior, { set, system }: Night): string {
  const quantities = { ...result.params, ...result.derived }, clock = clockOf(set.data);
  return Object.entries(RESULTS).flatMap(([name, label]) => {
    const { value, error } = quantities[name] ?? {};
    if (!error) return [];
    const [stated] = name === "T0"
      ? convertTimes([value], {
        from: clock.system!,
        zero: isFullDate(value) ? 0 : clock.zero,
        to: system,
      })
      : [value];
    return `${label}=${formatMeasurement(stated, error).join(" +/- ")}`;
  }).join(",");
}

function latenessText({ oc }: Fit, { set }: Night): string | undefined {
  if (!oc) return undefined;
  const minutes = formatMeasurement(1440 * oc.value, 1440 * (oc.error ?? NaN));
  const { system } = clockOf(set.data),
    doubt = system === "BJD_TDB" ? "" : ` from times in ${system}`;
  return `O-C=${minutes.filter(Boolean).join(" +/- ")} min at cycle ${oc.cycle}${doubt}`;
}

function rowsOf(
  { times, flux, error }: Night,
  delimiter: string,
  others: readonly Float64Array[] = [],
): string[] {
  return Array.from(
    times,
    (time, k) =>
      [
        time.toFixed(8),
        flux[k].toFixed(7),
        error[k].toFixed(7),
        ...others.map((cells) => formatNumber(cells[k], 7)),
      ].join(delimiter),
  );
}

/** A fit of one night as a report to the AAVSO Exoplanet Database. Its notes have the O−C, if the fit has one. */
export async function aavsoReport(
  result: Fit | Posterior,
  options: AavsoOptions,
): Promise<Submission> {
  const night = nightOf(result),
    { exposure = night.exposure, binning = "1x1", camera = "CCD" } = options;
  const planet = checkedField("planet", options.planet, 100);
  if (!(exposure! > 0 && exposure! < 1)) {
    throw new AstroError(
      "An AAVSO report needs the length of an exposure",
      "Give it with its unit, as in exposure=60s",
    );
  }
  if (!/^([1-4])x\1$/.test(binning)) {
    throw new AstroError(`binning must be 1x1 to 4x4: got ${binning}`);
  }
  const regressors = await regressorsOf(night),
    { verdict } = result.kind === "fit" ? result : result.origin;
  const remarks = [
    options.notes && checkedField("notes", options.notes, 2000),
    result.kind === "fit" && verdict !== "none" && latenessText(result, night),
    verdict && verdict !== "detected" && `Verdict of the fit: ${verdict}`,
  ];
  const period = result.model.state.given.includes("per") && !result.free.includes("per")
    ? result.model.values.per
    : undefined;
  const fields = {
    TYPE: "EXOPLANET",
    OBSCODE: checkedField("obscode", options.obscode, 5).toUpperCase(),
    SOFTWARE: `astropipe ${VERSION}`,
    DELIM: ",",
    DATE_TYPE: night.system,
    OBSTYPE: camera,
    STAR_NAME: checkedField("star", options.star ?? planet.replace(/(?<=[\d A-Z])[b-i]$/, ""), 100),
    EXOPLANET_NAME: planet,
    BINNING: binning,
    EXPOSURE_TIME: formatNumber(exposure! * DAY, 6),
    FILTER: filterOf(options.filter ?? night.set.band, options.notes),
    DETREND_PARAMETERS: regressors.map(([name]) => name).join(","),
    MEASUREMENT_TYPE: "Rnflux",
    PRIORS: period && `Period=${period}`,
    RESULTS: verdict !== "none" && resultsOf(result, night),
    NOTES: remarks.filter(Boolean).join("; "),
  };
  const lines = [
    ...Object.entries(fields).filter(([key, value]) => value || key === "DETREND_PARAMETERS").map((
      [key, value],
    ) => `#${key}=${value}`),
    ["#DATE,DIFF,ERR", ...regressors.map((_, k) => `DETREND_${k + 1}`)].join(","),
    ...rowsOf(night, ",", regressors.map(([, cells]) => cells)),
  ];
  const lacking = regressors[0]?.[0] === "AIRMASS" ? [] : [
    "The report has no air mass, which Exoplanet Watch needs. Give bjd a site, or fit with detrend=[airmass]",
  ];
  return { text: `${lines.join("\n")}\n`, warnings: [...night.warnings, ...lacking], notes: [] };
}

/** The data of a fit of one night as ExoClock's three columns. The note tells what to enter on its form. */
export function exoClockReport(result: Fit | Posterior): Submission {
  const night = nightOf(result);
  const exposure = night.exposure ? `, exposure ${formatNumber(night.exposure * DAY, 6)} s` : "";
  return {
    text: `${rowsOf(night, " ").join("\n")}\n`,
    warnings: night.warnings,
    notes: [
      `On ExoClock's form give time format ${night.system}, time stamp mid-exposure, flux format flux${exposure}`,
    ],
  };
}
