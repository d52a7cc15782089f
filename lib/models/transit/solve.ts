// A transit's own way to a fit: which parameters the data can measure, and what to say of the rest.
import { formatNumber } from "../../base/format.ts";
import { mergeMessages, type Messages } from "../../base/value.ts";
import type { FitAttempt, StartSearch, StartSolution, Values } from "../../fit/model/definition.ts";
import { medianStep } from "../../numeric/statistics.ts";
import { strongestEvent } from "../../timeseries/box/event.ts";
import { SIGNIFICANT } from "../../timeseries/box/search.ts";
import { type Darkening, TYPICAL_LIMB_DARKENING } from "./darkening.ts";
import { conjunctionOf, durationOf, epochName, impactOf, orbitOf } from "./geometry.ts";
import { Locator, type Sighting } from "./locate.ts";

const LIMB_DARKENING = ["linLimb", "quadLimb"];

/** The signal-to-noise ratios at which one coefficient and two are tried, and at which they are measured. */
const TRIED = [25, 150], MEASURED = [60, 300];
/** The gain in χ² at which the data reject the coefficients that they were given. */
const REJECTED = 12;

/** The numbers of coefficients to try freeing, most first, for a squared signal-to-noise ratio. */
export function coefficientCounts(power: number, open: number): number[] {
  return [2, 1].filter((count) => count <= open && power > TRIED[count - 1] ** 2);
}

/** Whether `count` coefficients should stay free, having gained so much in χ². */
export function isDarkeningWanted(
  power: number,
  count: number,
  gain: number,
  isGiven: boolean,
): boolean {
  return gain > REJECTED || (!isGiven && power > MEASURED[count - 1] ** 2);
}

/** The word that some coefficients were assumed. It is a warning unless their fellows were fitted. */
export function darkeningMessages(held: readonly string[], values: Values): Partial<Messages> {
  if (held.length === 0) return {};
  const listed = held.map((name) => `${name} = ${values[name]}`).join(" and ");
  const message = `Limb darkening was not given, and the fit assumes ${listed}`;
  return held.some((name) => name.startsWith("linLimb")) && held.length > 1
    ? { warnings: [message] }
    : { notes: [message] };
}

/** The warning for a period that one transit cannot measure. */
export function assumedPeriodWarning(per: number): string {
  return `With one transit the period cannot be measured, so per = ${per} d is assumed. a and i hold for that ` +
    "period only, and the density is unknown; p, the epoch, depth, duration and impact are measured. Give per= if you know it";
}

/** The warning for an epoch that is whole orbits from the one given. */
export function cycleWarning(epoch: string, cycle: number): string {
  return `${epoch} is that of the transit nearest the data: cycle ${cycle} of the ephemeris given`;
}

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
  for (const count of coefficientCounts(power, open.length)) {
    const names = open.slice(0, count),
      freed = search.attempt({ values: attempt.values, free: [...attempt.free, ...names] });
    const gain = (attempt.cost - freed.cost) / locator.unit(freed);
    if (!darkening.admit(freed.values, names) && isDarkeningWanted(power, count, gain, isGiven)) {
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
    warnings.push(assumedPeriodWarning(values.per));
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
    warnings.push(cycleWarning(epoch, cycle));
  }
  const held = unset.filter((name) => !free.includes(name));
  const isTold = !asked || held.length === 2;
  return {
    values,
    free: asked ?? free,
    ...mergeMessages({ warnings, notes }, darkeningMessages(isTold ? held : [], values)),
    assumed: isAssumed ? ["per"] : [],
    unmeasured: isAssumed || sighting.box?.aliases.length ? ["density"] : [],
  };
}
