// A map, a star and a filter together: everything about a model that a fit does not change.
import { AstroError } from "../../base/errors.ts";
import { formatNumber } from "../../base/format.ts";
import type { Parameter, Values } from "../../fit/model/definition.ts";
import { extent } from "../../numeric/statistics.ts";
import { Band, type WavelengthSamples } from "./starlight/band.ts";
import { CoverStore } from "./integration/eclipse_nodes.ts";
import { type Curve, FINEST_DETAIL, type Planet, planetCurve } from "./integration/curve.ts";
import { type Glow, type MapKind, mapKind, type MapSettings, type PhaseMap } from "./maps/kinds.ts";
import {
  BAND_PARAMETERS,
  checkBand,
  checkOrbit,
  ORBIT_PARAMETERS,
  reviewOrbit,
  TRANSIT_PARAMETERS,
} from "./parameters.ts";
import { recent } from "./recent_cache.ts";
import { type HostStar, spanText, starParameters, starRadiance } from "./starlight/star.ts";
import { darkeningLaw, shadeSurface, sphereNodes } from "./maps/surface.ts";
import { Track } from "./integration/track.ts";

/** What makes a system, as plain data. Saved models hold it, so its names stay. */
export interface Setup extends MapSettings {
  readonly map: PhaseMap;
  readonly eclipse: boolean;
  readonly transit: boolean;
  /** There is a band and a star. A thermal map needs them; with others they give temperatures. */
  readonly hasBand: boolean;
  readonly filter?: WavelengthSamples;
  readonly star?: HostStar;
}

/** The band from `l1` to `l2`, seen through a filter. Refuses one that the filter misses. */
export function filteredBand(values: Values, filter?: WavelengthSamples): Band {
  checkBand(values);
  const band = new Band(values.l1, values.l2, filter);
  if (!filter || band.center > 0) return band;
  throw new AstroError(
    `filter lets nothing through from l1 to l2, which is ${spanText(band.from, band.to)}: ` +
      `it covers ${spanText(filter.wavelength[0], filter.wavelength.at(-1)!)}`,
  );
}

/** The parameters that settle which part of the planet is seen when, and with what weight. */
const GEOMETRY = ORBIT_PARAMETERS.map(({ name }) => name).filter((name) => name !== "t0");

function keyOf(values: Values, names: readonly string[]): string {
  return names.map((name) => values[name]).join();
}

export class System {
  readonly kind: MapKind;
  readonly parameters: readonly Parameter[];
  readonly #bands = recent<{ band: Band; star: (values: Values) => number }>(32);
  readonly #orbits = recent<{ readonly track: Track; uses: number; covers?: CoverStore }>(1);
  readonly #lights = recent<ReturnType<System["light"]>>(1);
  /** The parameters on which the planet's curve in phase depends. */
  readonly #shaping: readonly string[];
  readonly #starIn: ReturnType<typeof starRadiance>;

  constructor(readonly setup: Setup) {
    this.kind = mapKind(setup.map, setup);
    this.#starIn = starRadiance(setup.star);
    this.parameters = [
      ...ORBIT_PARAMETERS,
      ...setup.transit ? TRANSIT_PARAMETERS : [],
      ...setup.hasBand ? [...starParameters(setup.star), ...BAND_PARAMETERS] : [],
      // Another band sees another depth of the atmosphere.
      ...this.kind.parameters.map((parameter) => ({ ...parameter, isLocal: true })),
    ];
    this.#shaping = this.parameters.map(({ name }) => name).filter((name) =>
      !["t0", "u1", "u2"].includes(name)
    );
  }

  /** How temperatures shine; undefined without a band. Band integrals are kept between calls. */
  glow(values: Values): Glow | undefined {
    if (!this.setup.hasBand) return undefined;
    const { band, star } = this.#bands(`${values.l1} ${values.l2}`, () => {
      const band = filteredBand(values, this.setup.filter);
      return { band, star: this.#starIn(band) };
    });
    const scale = values.rp ** 2 / (Math.PI * star(values));
    if (scale > 0 && scale < 1e100) return { band, scale };
    throw new AstroError(`At T_s=${values.T_s} the star gives no light from l1 to l2`);
  }

  planet(values: Values): Planet {
    const orbit = this.#orbits(
      keyOf(values, GEOMETRY),
      () => ({ track: new Track(values), uses: 0 }),
    );
    // Keeping nodes costs time, which is lost if the orbit changes at every call.
    if (++orbit.uses === 3) orbit.covers = new CoverStore();
    return {
      surface: this.kind.surface(values, this.glow(values)!),
      law: darkeningLaw(values.p_u1, values.p_u2),
      track: orbit.track,
      radius: values.rp,
      covers: orbit.covers,
    };
  }

  /** The planet's path and its curve. The last are kept, as a change of `t0` alters neither. */
  light(values: Values): { readonly track: Track; readonly curve: Curve } {
    return this.#lights(keyOf(values, this.#shaping), () => {
      const planet = this.planet(values);
      return { track: planet.track, curve: planetCurve(planet, this.setup.eclipse) };
    });
  }

  /** Refuses to go on without a value that has no natural default, unless it is `excused`. */
  requireValues(given: Iterable<string>, excused: readonly string[]): void {
    const known = new Set([...given, ...excused]);
    const missing = this.parameters.filter((p) => p.required && !known.has(p.name));
    if (missing.length === 0) return;
    throw new AstroError(
      `The phase curve needs a value for ${missing.map((p) => p.name).join(", ")}`,
    );
  }

  check(values: Values): void {
    checkOrbit(values);
    this.kind.check?.(values);
    this.glow(values);
  }

  review(values: Values): string[] {
    return [...reviewOrbit(values), ...this.#reviewLight(values), ...this.#reviewMap(values)];
  }

  #reviewLight(values: Values): string[] {
    const { filter, star } = this.setup, glow = this.glow(values), warnings: string[] = [];
    if (filter && glow) {
      const { wavelength, value } = filter, open = 0.05 * extent(value)[1];
      const [from, to] = [wavelength[0], wavelength.at(-1)!], slack = 1 + 1e-6;
      if (
        from > values.l1 * slack && value[0] > open ||
        to * slack < values.l2 && value.at(-1)! > open
      ) {
        warnings.push(`filter covers only ${spanText(from, to)} of l1..l2, and is 0 beyond`);
      }
    }
    if (glow && this.kind.isThermal) {
      const T = glow.band.temperature(values.rp ** 2 / (Math.PI * glow.scale));
      if (T < 1000 || star?.type === "spectrum" && T > 1e5) {
        const cause = star ? "stellar_model must be in W/m³/sr" : "T_s is in kelvin";
        warnings.push(`The star shines like a blackbody of ${formatNumber(T, 3)} K; ${cause}`);
      }
    }
    return warnings;
  }

  #reviewMap(values: Values): string[] {
    const { sign } = this.kind, { surface, track } = this.planet(values), warnings: string[] = [];
    const detail = surface.field?.detail ?? 1;
    if (detail > 5 * FINEST_DETAIL) {
      warnings.push(
        "The map has sharp features of about a degree or less, so the flux is less accurate",
      );
    }
    if (values.albedo > 1) {
      warnings.push(`albedo is ${formatNumber(values.albedo, 3)}, and no planet's is above 1`);
    }
    if (!sign) return warnings;
    const { points } = sphereNodes(Math.ceil(48 + 8 * Math.min(detail, 16)));
    if (sign.temperatures) sign.temperatures(values)(points);
    else shadeSurface(surface, points, track.illumination(0));
    const [least, most] = extent(points.value), at = points.value.indexOf(least);
    if (least >= -1e-9 * most) return warnings;
    const [east, north] = [Math.atan2(points.y[at], points.x[at]), Math.asin(points.z[at])]
      .map((angle) => Math.round(angle * 180 / Math.PI));
    const depth = formatNumber(least, 3) + (sign.temperatures ? " K, taken as 0," : "");
    return [
      ...warnings,
      `${sign.name} makes the map negative: ${depth} at longitude ${east}°, latitude ${north}°`,
    ];
  }
}
