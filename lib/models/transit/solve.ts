// A transit's own way to a fit: which parameters the data can measure, and what to say of the rest.
import { formatNumber } from "../../base/format.ts";
import type { FitAttempt, StartSearch, StartSolution } from "../../fit/model/definition.ts";
import { medianStep } from "../../numeric/statistics.ts";
import { strongestEvent } from "../../timeseries/box/event.ts";
import { SIGNIFICANT } from "../../timeseries/box/search.ts";
import { type Darkening, TYPICAL_LIMB_DARKENING } from "./darkening.ts";
import { conjunctionOf, durationOf, epochName, impactOf, orbitOf } from "./geometry.ts";
import { Locator, type Sighting } from "./locate.ts";

const LIMB_DARKENING = ["linLimb", "quadLimb"];

/** Frees as much of the limb darkening as the data measure. Given values yield only if the data reject them. */
function settleLimbDarkening(
  search: StartSearch,
  locator: Locator,
  { attempt, power }: Sighting,
  darkening: Darkening,
): FitAttempt {
  const all = darkening.parameters.map(({ name }) => name);
  const open = all.filter((name) => !search.fixed.has(name));
  const isGiven = all.some((name) => search.given.has(name));
  for (
    let count = Math.min(open.length, power > 150 ** 2 ? 2 : power > 25 ** 2 ? 1 : 0);
    count > 0;
    count--
  ) {
    const names = open.slice(0, count),
      freed = search.attempt({ values: attempt.values, free: [...attempt.free, ...names] });
    const gain = (attempt.cost - freed.cost) / locator.unit(freed);
    const isMeasured = power > (count === 2 ? 300 : 60) ** 2;
    if (!darkening.admit(freed.values, names) && (gain > 12 || (!isGiven && isMeasured))) {
      return freed;
    }
  }
  return attempt;
}

function doubtsAbout(
  search: StartSearch,
  locator: Locator,
  { attempt: { values }, power, transits }: Sighting,
): string[] {
  const { x } = search.data,
    orbit = orbitOf(values),
    duration = durationOf(orbit, values.p),
    doubts: string[] = [];
  const cadence = medianStep(x.subarray(0, 500)), impact = impactOf(orbit);
  if (transits === 0) {
    doubts.push(
      `No transit falls in the data for ${locator.epoch} = ${
        values[locator.epoch]
      } and per = ${values.per}`,
    );
  } else if (power < SIGNIFICANT) {
    doubts.push(
      `No transit is significant: the best has a signal-to-noise ratio of ${
        Math.sqrt(power).toFixed(1)
      }`,
    );
  } else if (impact > 1 - values.p) {
    doubts.push("The transit is grazing, so p is poorly measured and its formal error is no guide");
  }
  if (search.data.y[0] < 30 && search.data.y[0] > 2 && x.length >= 10) {
    const [dip, rise] = [1, -1].map((sign) => strongestEvent(locator.signal, sign).power);
    if (rise > Math.max(SIGNIFICANT, 1.2 * dip)) {
      doubts.push(
        "The data rise more plainly than they dip. If they are magnitudes, choose the column with magnitude=",
      );
    }
  }
  if (duration > 5) {
    doubts.push(
      `The transit lasts ${
        formatNumber(duration, 3)
      } days. If the times are in another unit, convert them with derive`,
    );
  }
  if (
    search.exposure === undefined && cadence > 0.01 && cadence < 0.05 && cadence > duration / 15 &&
    duration > 0
  ) {
    const minutes = formatNumber(1440 * cadence, 3);
    doubts.push(
      `The points are ${minutes} min apart. If each is an exposure that long, add exposure=${minutes}min to the model`,
    );
  }
  return doubts;
}

/** Finds the transit in the data, and the free parameters if the user named none. */
export function solveTransit(search: StartSearch, darkening: Darkening): StartSolution {
  const { given, fixed, free: asked } = search,
    epoch = epochName(search.values),
    notes: string[] = [];
  const unset = LIMB_DARKENING.filter((name) =>
    name in search.values && !given.has(name) && !fixed.has(name)
  );
  const guessed = asked
    ? unset.filter((name) => asked.includes(name))
    : unset.length === 2
    ? unset
    : [];
  const typical = Object.entries(TYPICAL_LIMB_DARKENING).filter(([name]) => guessed.includes(name));
  // What was not given comes from the data, even if it is not to be free in the end.
  const found = asked
    ? [epoch, "per"].filter((name) => !given.has(name) && !asked.includes(name) && !fixed.has(name))
    : [];
  const varied = [...asked ?? ["p", "a", "i", epoch, "per"], ...found].filter((name) =>
    !fixed.has(name)
  );
  const locator = new Locator(search, { ...search.values, ...Object.fromEntries(typical) }, varied);
  const sighting = locator.locate();
  const { values, free, cost } = asked
    ? sighting.attempt
    : settleLimbDarkening(search, locator, sighting, darkening);
  if (cost === Infinity) return { values, free: asked ?? free };

  const warnings = [...locator.warnings, ...doubtsAbout(search, locator, sighting)];
  const isAssumed = !locator.hasPeriod && !free.includes("per");
  if (
    !locator.hasPeriod && !isAssumed && sighting.transits === 1 && search.restricted.has("density")
  ) {
    warnings.push(
      "With one transit, per follows from the prior on density alone, and holds for this e and w only",
    );
  }
  if (isAssumed && sighting.transits > 0) {
    warnings.push(
      `With one transit the period cannot be measured, so per = ${values.per} d is assumed. a and i hold for that ` +
        "period only, and the density is unknown; p, the epoch, depth, duration and impact are measured. Give per= if you know it",
    );
  } else if (!asked && !free.includes("per") && !fixed.has("per")) {
    notes.push("per is fixed, as the data hold one transit");
  }
  const taken = found.filter((name) => free.includes(name));
  if (taken.length > 0) {
    warnings.push(
      `${
        taken.join(" and ")
      }: not given, so taken from the data and then fixed, as free leaves it out`,
    );
  }
  const cycle = Math.round((conjunctionOf(values) - locator.stated) / values.per);
  if (locator.hasEpoch && locator.hasPeriod && cycle !== 0) {
    warnings.push(
      `${epoch} is that of the transit nearest the data: cycle ${cycle} of the ephemeris given`,
    );
  }
  const held = unset.filter((name) => !free.includes(name));
  if (held.length > 0 && (!asked || held.length === 2)) {
    const listed = held.map((name) => `${name} = ${values[name]}`).join(" and ");
    (held.length === 2 ? warnings : notes).push(
      `Limb darkening was not given, and the fit assumes ${listed}`,
    );
  }
  return {
    values,
    free: asked ?? free,
    warnings,
    notes,
    assumed: isAssumed ? ["per"] : [],
    unmeasured: isAssumed || sighting.box?.aliases.length ? ["density"] : [],
  };
}
