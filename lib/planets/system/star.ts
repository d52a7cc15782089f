// What a system's fit believes of the star, and whether the transits agree.
import { formatNumber } from "../../base/format.ts";
import { attachmentOf } from "../../fit/data/sets.ts";
import { Model } from "../../fit/model/model.ts";
import { without } from "../../fit/model/state.ts";
import type { SignalTest } from "../../fit/report/fit.ts";
import { namesOf } from "../../models/system/layout.ts";
import { densityOf, orbitOf } from "../../models/system/orbits.ts";
import { layoutOf } from "../../models/system/system.ts";
import { durationOf } from "../../models/transit/geometry.ts";
import { limbDarkeningPriors, starOfHeader } from "../../models/transit/limb_priors.ts";
import { isWithin } from "../../fit/data/rows.ts";
import { type Draft, modelOf } from "../auto/draft.ts";
import { testOf } from "../vet/verdict.ts";
import { type Inquiry, lightCurvesOf, valuesOf, velocitiesOf, withPrior } from "./inquiry.ts";
import { LEAST_IN_TRANSIT } from "./spectrographs.ts";
import { isDensityOpen, type Trains } from "./transits.ts";

/** The limb darkening of F to M dwarfs, from blue light to the near infrared. */
const ANY_STAR = { linLimb: { mean: 0.4, sigma: 0.18 }, quadLimb: { mean: 0.23, sigma: 0.12 } };
const SOLAR_LOGG = 4.438;
/** The transits contradict the star if another density gains this much in χ², which is 3.5σ. */
const CONTRADICTION = 12;
/** The gain in χ² that shows the star's spin. */
const SPIN_GAIN = 12;
/** The start of `vsini` in m/s, and the starts of `lambda` in degrees. */
const USUAL_SPIN = 3000, QUADRANTS = [0, 90, -90, 180];

/** The draft with each band's limb darkening free under a prior, unless the user spoke of it. */
export function withDarkening(inquiry: Inquiry, start: Draft): Draft {
  const own = ["linLimb", "quadLimb"] as const, { names } = attachmentOf(modelOf(start, "calm"));
  const { values } = inquiry.stated, layout = layoutOf(inquiry.stated);
  const isStated = own.some((name) => inquiry.isGiven(name) || inquiry.isRestricted(name));
  if (isStated || !inquiry.isChoosing || inquiry.listed) return start;
  let draft = start;
  lightCurvesOf(start).forEach(({ set, options: { band } }, k) => {
    if (draft.free.includes(names[k].linLimb)) return;
    const header = starOfHeader(set.table), teff = values.teff ?? header.teff;
    const gravity = SOLAR_LOGG + Math.log10(values.mass / values.radius ** 2) || header.logg;
    const star = { teff, logg: layout.logg ?? gravity, feh: layout.feh ?? header.feh };
    const tabled = teff === undefined ? undefined : limbDarkeningPriors(star, band);
    inquiry.notes.push(
      tabled
        ? `The limb darkening in ${band} has the tables' prior for a star of ${teff} K`
        : "The limb darkening has a prior that suits any dwarf. With teff and a band, it has the tables'",
    );
    for (const name of own) {
      const { mean, sigma } = (tabled ?? ANY_STAR)[name], outer = names[k][name];
      const freed = {
        ...draft,
        free: [...draft.free, outer],
        values: { ...draft.values, [outer]: mean },
      };
      draft = withPrior(freed, outer, mean, sigma);
    }
  });
  return draft;
}

/** The test that the transits allow the density that the user gave. `draft` is fitted. */
export function densityTests(inquiry: Inquiry, draft: Draft): SignalTest[] {
  if (isDensityOpen(inquiry)) return [];
  const { definition, state } = draft.bare, loose = "density" in state.values ? "density" : "mass";
  const fixed = state.fixed.filter((name) => name !== loose);
  const bare = new Model(definition, {
    ...state,
    fixed,
    priors: without(state.priors, [loose, "density"]),
  });
  const open = inquiry.refitted({ ...draft, bare, free: [...draft.free, loose] }),
    gain = draft.cost - open.cost;
  const [found, given] = [valuesOf(open), inquiry.stated.values].map((values) =>
    formatNumber(densityOf(values), 3)
  );
  return [testOf(
    "density",
    gain > CONTRADICTION,
    "doubtful",
    `The transits contradict the star's density: they give ${found} g/cm³ against the ${given} stated ` +
      `(${
        Math.sqrt(Math.max(0, gain)).toFixed(1)
      }σ). The star's values may be wrong, an orbit eccentric, or the light diluted`,
    "The transits allow the star's density",
  )];
}

/** The draft with the Rossiter-McLaughlin effect, if the user asked for it or velocities in a transit show it. */
export function withSpin(inquiry: Inquiry, start: Draft, trains: Trains): Draft {
  const values = valuesOf(start), times = velocitiesOf(start).flatMap(({ rows }) => [...rows.x]);
  const crossed = [...trains.keys()].map(namesOf).filter((names) => {
    const duration = durationOf(orbitOf(values, names), values[names.p]);
    const inside = times.filter((time) =>
      isWithin([values[names.T0], values[names.per], duration], time)
    );
    return inside.length >= LEAST_IN_TRANSIT;
  });
  if (crossed.length === 0 || (!inquiry.mayVary("vsini") && values.vsini === 0)) return start;
  const vsini = values.vsini || USUAL_SPIN;
  let best = inquiry.freed({ ...start, bare: start.bare.with({ vsini: values.vsini }) }, { vsini });
  for (const { lambda } of crossed) {
    const from = best;
    best = QUADRANTS.map((turn) =>
      inquiry.refitted(inquiry.freed(from, { [lambda]: values[lambda] + turn }))
    )
      .reduce((a, b) => b.cost < a.cost ? b : a);
    const angle = valuesOf(best)[lambda];
    if (!inquiry.isRestricted(lambda)) {
      best = inquiry.freed(best, { [lambda]: angle - 360 * Math.round(angle / 360) });
    }
  }
  const isAsked = inquiry.isWanted("vsini") || values.vsini > 0 ||
    crossed.some(({ lambda }) => inquiry.isWanted(lambda));
  return isAsked || start.cost - best.cost > SPIN_GAIN * crossed.length ? best : start;
}
