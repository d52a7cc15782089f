// What a transit model needs of its limb darkening, for the quadratic law and for the others.
import { unknownName } from "../../base/errors.ts";
import type { Parameter, Values } from "../../fit/model/definition.ts";
import { linspace } from "../../numeric/arrays.ts";
import type { Orbit } from "../orbit/sky.ts";
import { mapTrack } from "../orbit/track.ts";
import { checkLimbDarkening, transitFlux } from "./flux.ts";
import { LIMB_LAWS, limbDarkenedFlux, type LimbLaw, limbProfile } from "./laws.ts";
import { coefficientParameter, QUADRATIC_PARAMETERS } from "./parameters.ts";
import { admitLimbDarkening } from "./sampling.ts";
import { scalarFlux } from "./scalar.ts";

/** Round figures for a Sun-like star in visible light. */
export const TYPICAL_LIMB_DARKENING: Values = { linLimb: 0.4, quadLimb: 0.25 };

/** A law of limb darkening, with its coefficients as parameters. */
export interface Darkening {
  readonly parameters: readonly Parameter[];
  /** Throws if the coefficients leave the star no light. */
  check(values: Values): void;
  review(values: Values): string[];
  /** What a fit takes for the coefficients if none is stated. */
  presume?(isStated: (name: string) => boolean): Values;
  /** The host's flux at one separation. */
  fluxAt(z: number, values: Values): number;
  /** The light curve, with the companion's light `b`. */
  curve(orbit: Orbit, values: Values, t: Float64Array): Float64Array;
  /** Changes to the free coefficients that make the intensity positive and falling to the limb. */
  admit(values: Values, free: readonly string[]): Values | undefined;
}

const QUADRATIC: Darkening = {
  parameters: QUADRATIC_PARAMETERS,
  check: ({ linLimb, quadLimb }) => checkLimbDarkening(linLimb, quadLimb, "linLimb and quadLimb"),
  review: ({ linLimb, quadLimb }) =>
    linLimb + quadLimb > 1 + 1e-12
      ? ["linLimb and quadLimb add up to more than 1, which makes the limb's light negative"]
      : [],
  presume: (isStated) =>
    Object.keys(TYPICAL_LIMB_DARKENING).some(isStated) ? {} : TYPICAL_LIMB_DARKENING,
  fluxAt: (z, { p, linLimb, quadLimb }) => scalarFlux(z, p, linLimb, quadLimb),
  curve: (orbit, { p, linLimb, quadLimb, b }, t) =>
    transitFlux(orbit, { p, u1: linLimb, u2: quadLimb, companion: b }, t),
  admit: admitLimbDarkening,
};

function integratedCurve(
  orbit: Orbit,
  { p, b }: Values,
  t: Float64Array,
  fluxes: (z: Float64Array) => Float64Array,
): Float64Array {
  return mapTrack(orbit, 1 + p, t, (cells) => {
    for (let k = 0; k < cells.length; k++) cells[k] = Math.sqrt(cells[k]);
    const flux = fluxes(cells);
    for (let k = 0; k < cells.length; k++) cells[k] = 1 - (1 - flux[k]) / (1 + b);
  });
}

/** The darkening of a law. The quadratic one has `linLimb` and `quadLimb`, the others `c1` to `c4`. */
export function darkeningOf(law: LimbLaw = "quadratic"): Darkening {
  if (law === "quadratic") return QUADRATIC;
  if (!Object.hasOwn(LIMB_LAWS, law)) throw unknownName("law", law, Object.keys(LIMB_LAWS));
  const parameters = LIMB_LAWS[law].typical.map((start, k) => coefficientParameter(k + 1, start));
  const coefficients = (values: Values): number[] => parameters.map(({ name }) => values[name]);
  // The exponential law diverges at the limb whatever its coefficients.
  const mus = linspace(law === "exponential" ? 0.3 : 0, 1, 21).map((root) => root * root);
  const intensities = (values: Values): Float64Array =>
    mus.map(LIMB_LAWS[law].profile(coefficients(values)).intensity);
  const isPhysical = (values: Values): boolean =>
    intensities(values).every((light, k, all) => light >= (all[k - 1] ?? 0) - 1e-12);
  return {
    parameters,
    check: (values) => void limbProfile(law, coefficients(values)),
    review: (values) =>
      intensities(values).some((light) => light < -1e-12)
        ? [`These coefficients of the ${law} law make the light near the limb negative`]
        : [],
    fluxAt: (z, values) =>
      limbDarkenedFlux(Float64Array.of(z), values.p, law, coefficients(values))[0],
    curve(orbit, values, t) {
      const { p, b, c1 = 0 } = values, all = coefficients(values);
      return law === "uniform" || law === "linear"
        ? transitFlux(orbit, { p, u1: c1, u2: 0, companion: b }, t)
        : integratedCurve(orbit, values, t, (z) => limbDarkenedFlux(z, p, law, all));
    },
    admit(values, free) {
      const movable = parameters.filter(({ name }) => free.includes(name));
      if (movable.length === 0 || isPhysical(values)) return undefined;
      const towardTypical = (share: number): Values =>
        Object.fromEntries(
          movable.map((c) => [c.name, values[c.name] + share * (c.default - values[c.name])]),
        );
      const share = [0.03, 0.1, 0.3, 0.6].find((s) =>
        isPhysical({ ...values, ...towardTypical(s) })
      );
      return towardTypical(share ?? 1);
    },
  };
}
