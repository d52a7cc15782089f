import { AstroError } from "../../base/errors.ts";
import { checkLimit, LIMITS } from "../../base/limits.ts";
import type { Values } from "../../fit/model/definition.ts";
import { type ExposureOptions, withExposure } from "../../fit/model/exposure.ts";
import { Model } from "../../fit/model/model.ts";
import type { WavelengthSamples } from "./starlight/band.ts";
import { phaseCurveDefinition } from "./definition.ts";
import type { MapGrid } from "./maps/grid_map.ts";
import { mapKind, mapNamed, type PhaseMap } from "./maps/kinds.ts";
import { type HostStar, starParameters } from "./starlight/star.ts";

/** The settings of a phase curve that are not parameters. */
export interface PhaseCurveOptions extends ExposureOptions {
  /** Whether the star hides the planet (default: yes). */
  readonly eclipse?: boolean;
  /** Whether the planet transits the star (default: no). It adds the parameters `u1` and `u2`. */
  readonly transit?: boolean;
  /** A photon counter's response. Its range is the default of `l1` and `l2`. */
  readonly filter?: WavelengthSamples;
  /** The star (default: a blackbody). */
  readonly star?: HostStar;
  /** For `spherical`: the degree² coefficients, which become the parameters `sph0`, `sph1` and so on. */
  readonly sph?: ArrayLike<number>;
  /** For `spherical`: the number of values of l (default: to suit `sph`). */
  readonly degree?: number;
  /** For `spherical`: the sum is a temperature in K (default: a brightness). */
  readonly thermal?: boolean;
  /** For `direct_b` and `direct_T`: the map. */
  readonly grid?: MapGrid;
}

function harmonicDegree({ sph, degree }: PhaseCurveOptions): number {
  const wanted = degree ?? (sph && Math.sqrt(sph.length));
  if (wanted === undefined) throw new AstroError("The spherical map needs sph, or a degree to fit");
  if (degree !== undefined && !(Number.isInteger(degree) && degree > 0)) {
    throw new AstroError(`degree must be a whole number from 1: got ${degree}`);
  }
  if (sph && (!Number.isInteger(wanted) || wanted < 1 || sph.length !== wanted * wanted)) {
    const needs = degree ? `degree² = ${degree * degree}` : "a square number of";
    throw new AstroError(
      `sph must have ${needs} coefficients: got ${sph.length}`,
      "degree counts the values of l, so degree=2 is l = 0 and 1",
    );
  }
  checkLimit(wanted, LIMITS.harmonicDegrees, "values of l (degree)");
  return wanted;
}

/** Refuses settings that would be ignored without a word. */
function checkSettings(map: PhaseMap, values: Partial<Values>, options: PhaseCurveOptions): void {
  const isDirect = map.startsWith("direct");
  if (isDirect && !options.grid) throw new AstroError(`The ${map} map needs a grid`);
  const foreign = (["sph", "degree", "grid"] as const).find((name) =>
    options[name] !== undefined && (name === "grid" ? !isDirect : map !== "spherical")
  );
  if (foreign) throw new AstroError(`The ${map} map takes no ${foreign}`);
  const { thermal } = options;
  if (thermal !== undefined && thermal !== mapKind(map, { thermal }).isThermal) {
    throw new AstroError(`The ${map} map is ${thermal ? "not" : "always"} thermal: drop thermal`);
  }
  if (!options.transit && (values.u1 ?? values.u2) !== undefined) {
    throw new AstroError(
      "u1 and u2 are the star's limb darkening, and need transit=true",
      "The planet's are p_u1 and p_u2",
    );
  }
  if (values.logg !== undefined && starParameters(options.star).every((p) => p.name !== "logg")) {
    throw new AstroError("logg needs model atmospheres, such as stellar_model=PHOENIX");
  }
}

/** The band's ends: as given, or else those of the filter or of the stellar grid. */
export function bandEnds(
  values: Partial<Values>,
  { filter, star }: Pick<PhaseCurveOptions, "filter" | "star">,
): Values {
  const ends = star?.type === "grid"
    ? star.band
    : [filter?.wavelength[0], filter?.wavelength.at(-1)];
  const l1 = values.l1 ?? ends[0], l2 = values.l2 ?? ends[1];
  if (l1 !== undefined && l2 !== undefined) return { l1, l2 };
  throw new AstroError("The band needs l1 and l2, or a filter", "For example l1=1.1um l2=1.7um");
}

/**
 * A planet's phase curve and secondary eclipse, with SPIDERMAN's parameter names and units. The
 * result is the flux of star and planet over that of the star.
 */
export function phaseCurveModel(
  map: PhaseMap,
  values: Readonly<Partial<Values>> = {},
  options: PhaseCurveOptions = {},
): Model {
  map = mapNamed(map);
  checkSettings(map, values, options);
  const { eclipse = true, transit = false, filter, star, thermal, grid, sph } = options;
  const degree = map === "spherical" ? harmonicDegree(options) : undefined;
  const needsTemperature = starParameters(star).length > 0;
  const knowsStar = values.T_s !== undefined || !needsTemperature;
  const hasBand = mapKind(map, { thermal }).isThermal ||
    knowsStar && (values.l1 ?? values.l2 ?? filter) !== undefined;
  const all: Record<string, number | undefined> = {
    ...Object.fromEntries(Array.from(sph ?? [], (value, k) => [`sph${k}`, value])),
    ...values,
    ...hasBand && bandEnds(values, options),
  };
  // As in SPIDERMAN, these may be given where nothing depends on them.
  if (!hasBand) { for (const name of ["T_s", "logg", "l1", "l2"]) delete all[name]; }
  if (!needsTemperature) delete all.T_s;
  const setup = { map, eclipse, transit, hasBand, filter, star, degree, thermal, grid };
  return Model.of(withExposure(phaseCurveDefinition(setup), options), all);
}
