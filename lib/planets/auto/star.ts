// The star that a mission's header states, which gives the automatic fit its limb darkening.
import { withExposure } from "../../fit/model/exposure.ts";
import { Model } from "../../fit/model/model.ts";
import { transitDefinition, type TransitOptions } from "../../models/transit/definition.ts";
import { starOfHeader } from "../../models/transit/limb_priors.ts";
import type { Table } from "../../table/table.ts";
import { settingsOf } from "./pipeline.ts";

/** A transit with the star of the first header that has one, unless the user spoke of its limb darkening. */
export function withHeaderStar(model: Model, tables: readonly Table[]): Model {
  const settings = settingsOf(model.definition) as TransitOptions & { isKeplerian?: boolean };
  const { given, fixed, priors, bounds } = model.state,
    { isKeplerian, law = "quadratic" } = settings;
  const spoken = [...given, ...fixed, ...Object.keys(priors), ...Object.keys(bounds)];
  const isOpen = settings.teff === undefined && law === "quadratic" &&
    "linLimb" in model.values && !spoken.some((name) => name.endsWith("Limb"));
  const { teff, logg, feh } = tables.map(starOfHeader).find(({ teff }) => teff) ?? {};
  if (!isOpen || isKeplerian === undefined || teff === undefined) return model;
  const bare = transitDefinition({ ...settings, isKeplerian, teff, logg, feh });

  const { linLimb, quadLimb } = Model.of(bare).values;
  const values = { ...model.values, linLimb, quadLimb };
  return new Model(withExposure(bare, settings), { ...model.state, values });
}

/** hc/kT for the Sun, and the wavelength for which the typical coefficients hold, in µm. */
const SOLAR_WAVELENGTH = 2.493, VISIBLE = 0.55;

/** d ln B / d ln T, to which limb darkening is proportional (the Eddington–Barbier relation). */
function contrast(microns: number): number {
  const x = SOLAR_WAVELENGTH / microns;
  return x / -Math.expm1(-x);
}

/** A model with the typical limb darkening weakened to the infrared wavelength that its data state. */
export function withInfraredDarkening(
  model: Model,
  stated: Model,
  tables: readonly Table[],
): Model {
  const microns = Math.min(...tables.map(({ meta }) => Number(meta.wavelength)));
  const { given, fixed, priors } = stated.state;
  const isSpoken = [...given, ...fixed, ...Object.keys(priors)].some((name) =>
    name.endsWith("Limb")
  );
  const hasStar = settingsOf(stated.definition).teff !== undefined;
  if (!(microns > 1) || isSpoken || hasStar || !("linLimb" in model.values)) return model;
  const weakened = (name: string): number =>
    Number((model.values[name] * contrast(microns) / contrast(VISIBLE)).toFixed(2));
  const values = { ...model.values, linLimb: weakened("linLimb"), quadLimb: weakened("quadLimb") };
  return new Model(model.definition, { ...model.state, values });
}
