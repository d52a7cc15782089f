// The maps: their parameters, and the surface that each makes of them.
import { AstroError, unknownName } from "../../../base/errors.ts";
import type { Parameter, Values } from "../../../fit/model/definition.ts";
import { DEGREE, STEFAN_BOLTZMANN } from "../../../numeric/constants.ts";
import { type Band, STEEPEST } from "../starlight/band.ts";
import type { MapGrid } from "./grid_map.ts";
import { GridSurface } from "./grid_surface.ts";
import { harmonicPower, harmonicSum } from "./harmonics.ts";
import { angle, needed, temperature } from "../parameters.ts";
import {
  type Cap,
  type Circle,
  direction,
  evenCap,
  evenSphere,
  type Field,
  type Points,
  type Surface,
  TERMINATOR,
} from "./surface.ts";
import { zhangField } from "./zhang.ts";

/** SPIDERMAN's name for a map, with a hyphen for a space. */
export type PhaseMap =
  | "zhang"
  | "spherical"
  | "hotspot_b"
  | "hotspot_t"
  | "two-brightness"
  | "two-temperature"
  | "uniform-brightness"
  | "uniform-temperature"
  | "lambertian"
  | "combine"
  | "clouds"
  | "louden"
  | "direct_b"
  | "direct_T";

/** What shapes a map besides its parameters. */
export interface MapSettings {
  /** For `spherical`: the number of values of l. */
  readonly degree?: number;
  /** For `spherical`: the sum is a temperature. */
  readonly thermal?: boolean;
  /** For `direct_b` and `direct_T`. */
  readonly grid?: MapGrid;
}

/** How a temperature becomes a brightness: `scale` × the band's radiance. */
export interface Glow {
  readonly band: Band;
  readonly scale: number;
}

/** One map. */
export interface MapKind {
  readonly parameters: readonly Parameter[];
  /** It needs a band and a star. Only then is `surface` given a glow. */
  readonly isThermal: boolean;
  /** The parameters to fit when the user names none (default: all of the map's). */
  readonly usuallyFree?: readonly string[];
  /** Its curve can peak away from the eclipse. */
  readonly hasOffset?: boolean;
  surface(values: Values, glow: Glow): Surface;
  check?(values: Values): void;
  /** Where the map can go negative: the parameter to blame, and any temperatures to look at. */
  readonly sign?: {
    readonly name: string;
    readonly temperatures?: (values: Values) => (points: Points) => void;
  };
}

function brightness(name: string, summary: string, start: number): Parameter {
  return needed(name, summary, start, { min: 0, scale: 1e-4 });
}

function emitted(T: number, { band, scale }: Glow): number {
  return scale * band.planck(T);
}

function glowing(temperatures: (points: Points) => void, glow: Glow): Field["shade"] {
  return (points) => {
    temperatures(points);
    for (let k = 0; k < points.count; k++) points.value[k] = emitted(points.value[k], glow);
  };
}

/** A map of two levels, which are temperatures if their unit is K. */
function spotted(
  inside: Parameter,
  outside: Parameter,
  shape: readonly Parameter[] = [],
  edge: (values: Values) => Circle = () => TERMINATOR,
): MapKind {
  const isThermal = inside.unit === "K";
  return {
    parameters: [...shape, inside, outside],
    isThermal,
    hasOffset: shape.length > 0,
    // The sign of the latitude shows only in ingress and egress.
    usuallyFree: [...shape, inside, outside].map((p) => p.name).filter((name) => name !== "la0"),
    surface(values, glow) {
      const [spot, rest] = [inside, outside].map(({ name }) =>
        isThermal ? emitted(values[name], glow) : values[name]
      );
      return { caps: [evenSphere(rest), evenCap(spot - rest, edge(values))] };
    },
  };
}

function hotspot(inside: Parameter, outside: Parameter): MapKind {
  const shape = [
    angle("la0", "Latitude of the spot", { min: -90, max: 90 }),
    angle("lo0", "Longitude of the spot, east of noon"),
    angle("size", "Angular radius of the spot", { default: 45, required: true, min: 0, max: 180 }),
  ];
  return spotted(inside, outside, shape, ({ la0, lo0, size }) => ({
    axis: direction(lo0 * DEGREE, la0 * DEGREE),
    radius: size / 180 * Math.PI,
  }));
}

const ALBEDO = needed("albedo", "Geometric albedo", 0.2, { min: 0, scale: 0.1 });

function reflection({ albedo, rp }: Values): Cap {
  const overhead = 1.5 * albedo * rp * rp / Math.PI;
  return { ...TERMINATOR, reflects: true, profile: (cosine) => overhead * cosine };
}

/** The map of Zhang & Showman, with more parameters and the caps that they make. */
function zhang(more: Parameter[] = [], caps?: (values: Values, glow: Glow) => Cap[]): MapKind {
  return {
    parameters: [
      needed("xi", "Radiative over advective timescale", 0.2, { min: -1e6, max: 1e6, scale: 0.3 }),
      temperature("T_n", "Night-side temperature", 1000),
      { ...temperature("delta_T", "Day-night contrast", 800), min: -1e7 },
      ...more,
    ],
    isThermal: true,
    hasOffset: true,
    surface: (values, glow) => ({
      field: zhangField(values, glow.band, glow.scale),
      caps: caps?.(values, glow) ?? [],
    }),
    check({ T_n, delta_T }) {
      if (T_n + delta_T >= 0) return;
      throw new AstroError(
        `The temperature T_n + delta_T must not be negative: got ${T_n} and ${delta_T}`,
      );
    },
  };
}

const LOUDEN: MapKind = {
  parameters: [
    needed("insol", "Starlight at the planet in W/m²", 1e6, { min: 0, scale: 1e5 }),
    { ...ALBEDO, summary: "Bond albedo", max: 1 },
    needed("redist", "Share of the heat that is carried to the night side", 0.2, {
      min: 0,
      max: 2 / 3,
      bounds: [0, 0.5],
      scale: 0.1,
    }),
    { ...temperature("T_int", "Internal temperature, added everywhere", 0), required: false },
  ],
  isThermal: true,
  usuallyFree: ["albedo", "redist"],
  surface({ insol, albedo, redist, T_int }, glow) {
    const absorbed = (1 - albedo) * insol / STEFAN_BOLTZMANN;
    const at = (cosine: number): number => {
      const heat = absorbed * Math.max(0, (1 - 2 * redist) * cosine + redist / 2);
      return emitted(T_int + Math.sqrt(Math.sqrt(heat)), glow);
    };
    const night = at(0);
    return {
      caps: [evenSphere(night), { ...TERMINATOR, isSteep: true, profile: (c) => at(c) - night }],
    };
  },
};

function spherical({ degree = 0, thermal = false }: MapSettings): MapKind {
  const terms = Array.from({ length: degree * degree }, (_, k) => {
    const l = Math.floor(Math.sqrt(k));
    return { name: `sph${k}`, l, m: k - l * l - l };
  });
  const typical = thermal ? 1200 : 3e-4;
  const coefficients = (values: Values): number[] => terms.map(({ name }) => values[name]);
  const sum = (values: Values): Field["shade"] =>
    harmonicSum(coefficients(values), values.lo0 * DEGREE, values.la0 * DEGREE);
  return {
    parameters: [
      angle("la0", "Latitude to which the map's origin is turned", { min: -90, max: 90 }),
      angle("lo0", "Longitude to which the map's origin is turned"),
      ...terms.map(({ name, l, m }): Parameter => ({
        name,
        summary: `Harmonic l=${l}, m=${m}`,
        unit: thermal ? "K" : undefined,
        default: l === 0 ? typical : 0,
        required: l === 0,
        min: thermal && l === 0 ? 0 : undefined,
        scale: typical / 4,
      })),
    ],
    isThermal: thermal,
    hasOffset: degree > 1,
    // Outside the eclipse, the other terms mimic these or do not show at all.
    usuallyFree: terms.filter(({ l, m }) => Math.abs(m) === l && l <= 2).map(({ name }) => name),
    sign: { name: "sph", temperatures: thermal ? sum : undefined },
    surface(values, glow) {
      const detail = degree / 3;
      if (!thermal) return { field: { shade: sum(values), detail }, caps: [] };
      // Planck's law sharpens the peaks of the temperature.
      const [spread, gradient] = harmonicPower(coefficients(values));
      const hot = Math.max(1, values.sph0 + 2 * spread);
      const contrast = Math.min(glow.band.steepness(hot), STEEPEST) * gradient / hot;
      const shade = glowing(sum(values), glow);
      return { field: { shade, detail: detail * Math.sqrt(1 + contrast) }, caps: [] };
    },
  };
}

function direct({ grid }: MapSettings, isThermal: boolean): MapKind {
  const negative = grid?.values.find((value) => value < 0);
  if (isThermal && negative !== undefined) {
    throw new AstroError(`The temperatures of grid must not be negative: got ${negative}`);
  }
  const nodes = grid && new GridSurface(grid);
  const sample = (points: Points): void => nodes!.sample(points);
  let known: { band?: Band; detail: number } | undefined;
  return {
    parameters: [],
    isThermal,
    hasOffset: true,
    sign: {
      name: negative === undefined ? "Cubic overshoot at a sharp edge of grid" : "grid",
      temperatures: isThermal ? () => sample : undefined,
    },
    surface(_, glow) {
      const band = isThermal ? glow.band : undefined;
      if (!known || known.band !== band) {
        known = { band, detail: Math.ceil(nodes!.wavenumber((x) => band?.planck(x) ?? x) * 0.6) };
      }
      const shade = isThermal ? glowing(sample, glow) : sample;
      return { field: { shade, detail: known.detail }, caps: [] };
    },
  };
}

const MAPS: Readonly<Record<PhaseMap, (settings: MapSettings) => MapKind>> = {
  zhang: () => zhang(),
  spherical,
  hotspot_b: () =>
    hotspot(
      brightness("spot_b", "Brightness of the spot", 5e-4),
      brightness("p_b", "Brightness elsewhere", 1e-4),
    ),
  hotspot_t: () =>
    hotspot(
      temperature("spot_T", "Temperature of the spot", 1800),
      temperature("p_T", "Temperature elsewhere", 1000),
    ),
  "two-brightness": () =>
    spotted(
      brightness("pb_d", "Brightness of the day side", 3e-4),
      brightness("pb_n", "Brightness of the night side", 1e-4),
    ),
  "two-temperature": () =>
    spotted(
      { ...temperature("T_p_d", "Temperature of the day side", 1600), aliases: ["spot_T"] },
      { ...temperature("T_p_n", "Temperature of the night side", 1000), aliases: ["p_T"] },
    ),
  "uniform-brightness": () => ({
    parameters: [brightness("pb", "Planet's flux over the star's", 1e-3)],
    isThermal: false,
    surface: ({ pb }) => ({ caps: [evenSphere(pb / Math.PI)] }),
  }),
  "uniform-temperature": () => ({
    parameters: [temperature("T_p", "Planet's temperature", 1500)],
    isThermal: true,
    surface: ({ T_p }, glow) => ({ caps: [evenSphere(emitted(T_p, glow))] }),
  }),
  lambertian: () => ({
    parameters: [ALBEDO],
    isThermal: false,
    surface: (values) => ({ caps: [reflection(values)] }),
  }),
  combine: () => zhang([ALBEDO], (values) => [reflection(values)]),
  clouds: () => ({
    ...zhang(
      [needed("clouds", "Radiance taken off the night side, in W/m²/sr", 0, { scale: 100 })],
      ({ clouds }, { scale }) => [
        evenCap(-clouds * scale, { axis: [-1, 0, 0], radius: Math.PI / 2 }),
      ],
    ),
    sign: { name: "clouds" },
  }),
  louden: () => LOUDEN,
  direct_b: (settings) => direct(settings, false),
  direct_T: (settings) => direct(settings, true),
};

/** The maps that `phaseCurveModel` knows. */
export const PHASE_MAPS: readonly PhaseMap[] = Object.keys(MAPS) as PhaseMap[];

/** The map of that name, in any letter case and with a space or a hyphen. */
export function mapNamed(name: string): PhaseMap {
  const typed = name.toLowerCase().replace(" ", "-");
  const found = PHASE_MAPS.find((known) => known.toLowerCase() === typed);
  if (found) return found;
  throw unknownName("map", name, PHASE_MAPS);
}

export function mapKind(map: PhaseMap, settings: MapSettings = {}): MapKind {
  return MAPS[map](settings);
}
