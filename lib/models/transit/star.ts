// A transit whose limb darkening follows from its star, in the band of each data set.
import { AstroError } from "../../base/errors.ts";
import { mergeMessages, type Messages } from "../../base/value.ts";
import type { Parameter } from "../../fit/model/definition.ts";
import { type Darkening, TYPICAL_LIMB_DARKENING } from "./darkening.ts";
import {
  checkLimbStar,
  limbBand,
  type LimbPrediction,
  type LimbPrior,
  type LimbStar,
  predictLimbDarkening,
  tabulatedLaw,
} from "./limb_priors.ts";

/** The star of a transit, whose limb darkening then has priors from published tables. */
export interface StarOptions extends Partial<LimbStar> {
  /** The band of data that name none that the tables know. */
  readonly band?: string;
}

type Settings = StarOptions & { readonly law?: string };

/** What the tables say in a data set's band, or else in the model's own. */
function predictionIn(settings: Settings, band?: string): LimbPrediction | undefined {
  const { teff, logg, feh, law } = settings, known = (band && limbBand(band)) || settings.band;
  if (teff === undefined || known === undefined) return undefined;
  return predictLimbDarkening({ teff, logg, feh }, known, law);
}

/** The tables that serve data in these bands, and where the star is beyond them. */
export function starMessages(settings: Settings, bands: readonly (string | undefined)[]): Messages {
  if (settings.teff === undefined) return mergeMessages();
  const unserved = (band?: string): Partial<Messages> => ({
    warnings: [
      band === undefined
        ? "teff gives no limb darkening to data that name no band. Add band= to the model"
        : `No table has limb darkening in band ${band}. Add the nearest to the model, as band=`,
    ],
  });
  return mergeMessages(...bands.map((band) => predictionIn(settings, band) ?? unserved(band)));
}

/** A law of darkening with what the star says of its coefficients, if there is a star. */
export function withStar(darkening: Darkening, settings: Settings): Darkening {
  const { teff, logg, feh, band, law } = settings;
  if (teff === undefined) {
    if ((logg ?? feh ?? band) === undefined) return darkening;
    throw new AstroError(
      "logg, feh and band give limb darkening only together with teff",
      "Add the star's temperature, such as teff=5770",
    );
  }
  checkLimbStar({ teff, logg, feh });
  tabulatedLaw(law);
  const own = predictionIn(settings);
  const parameters = darkening.parameters.map((parameter): Parameter => {
    const { name } = parameter;
    const byBand = new Map<string | undefined, LimbPrior | undefined>();
    const priorIn = (band?: string): LimbPrior | undefined => {
      if (!byBand.has(band)) byBand.set(band, predictionIn(settings, band)?.priors[name]);
      return byBand.get(band);
    };
    const start = own?.priors[name].mean ?? TYPICAL_LIMB_DARKENING[name] ?? parameter.default;
    // Without a band there is no value until data bring one.
    const known = { default: start, required: !own, isDoubtful: false, priorIn };
    const summary = `${parameter.summary}, which teff gives ${
      own ? `in band ${own.band}` : "only with a band"
    }`;
    return { ...parameter, ...known, summary };
  });
  return {
    ...darkening,
    parameters,
    presume: undefined,
    review: (values) => [...darkening.review(values), ...own?.warnings ?? []],
  };
}
