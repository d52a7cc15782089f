// The noise of each spectrograph: its jitter, its outliers, and any correlation.
import { counted } from "../../base/format.ts";
import { isWithin, setAside } from "../../fit/data/rows.ts";
import { median, robustSigma } from "../../numeric/statistics.ts";
import { choicesFor, type Draft, type Plan, withChoices } from "../auto/draft.ts";
import type { Train } from "../detect/evidence.ts";
import { type Inquiry, partOf, velocitiesOf, withPrior } from "./inquiry.ts";
import type { Velocities } from "./series.ts";

/** An instrument with fewer points cannot measure its jitter. */
const FEW_POINTS = 8;
/** A point this many σ from the fit is an outlier, among at least so many points. */
const OUTLIER = 5, ENOUGH_TO_CLIP = 20;
/** Fewer points cannot tell a process from jitter. */
const ENOUGH_FOR_PROCESS = 30;

/** The fewest velocities in a transit that can show the star's spin. */
export const LEAST_IN_TRANSIT = 4;

function jitterName({ options: { name } }: Plan): string {
  return name === undefined ? "jitter" : `jitter_${name.replace(/\W+/g, "_")}`;
}

/** The draft with a prior, from the other instruments, on the jitter of each that has few points. */
export function withJitterPriors(start: Draft): Draft {
  const plans = velocitiesOf(start).filter(({ options }) => options.jitter);
  const isSmall = ({ calm }: Plan): boolean => calm.x.length < FEW_POINTS;
  const usual = median(
    plans.filter((plan) => !isSmall(plan)).map((plan) => start.values[jitterName(plan)]),
  );
  if (Number.isNaN(usual)) return start;
  return plans.filter(isSmall).reduce(
    (draft, plan) =>
      withPrior(draft, jitterName(plan), usual, Math.max(usual, median(plan.calm.error!))),
    start,
  );
}

/** The draft with its velocities' outliers set aside; undefined if `points`, its residuals, have none. */
export function withoutStrayVelocities(draft: Draft, points: Velocities): Draft | undefined {
  const { residuals, variances, edges } = points, own = velocitiesOf(draft);
  if (residuals.length < ENOUGH_TO_CLIP) return undefined;
  const scores = residuals.map((residual, k) => residual / Math.sqrt(variances[k]));
  const plans = draft.plans.map((plan) => {
    const { calm } = plan, set = own.indexOf(plan), from = edges[set];
    if (set < 0) return plan;
    // An outlier swells its instrument's jitter, so the scale is that of the bulk, down to the stated errors.
    const bulk = calm.x.length < ENOUGH_TO_CLIP ? scores : scores.subarray(from, edges[set + 1]);
    const scale = robustSigma(bulk);
    const kept = setAside(calm, (row) =>
      Math.abs(scores[from + row]) > OUTLIER * scale &&
      Math.abs(residuals[from + row]) > OUTLIER * (calm.error?.[row] ?? 0));
    return kept === calm || 2 * kept.x.length < plan.rows.x.length ? plan : { ...plan, calm: kept };
  });
  return plans.some((plan, k) => plan !== draft.plans[k]) ? { ...draft, plans } : undefined;
}

/** A warning for the velocities that were set aside as outliers. */
export function strayWarnings(draft: Draft): string[] {
  const times = velocitiesOf(draft).flatMap(({ rows, calm }) =>
    [...calm.aside?.x.subarray(rows.aside?.x.length ?? 0) ?? []].map((time) => time.toFixed(2))
  );
  if (times.length === 0) return [];
  const listed = times.slice(0, 6).join(", ") + (times.length > 6 ? ", …" : "");
  return [
    `Set aside ${counted(times.length, "point")} of the velocities, far from the fit: at ${listed}`,
  ];
}

/** The draft with a process for each spectrograph whose residuals call for one. */
export function withVelocityNoise({ options }: Inquiry, draft: Draft): Draft {
  const open = velocitiesOf(draft).filter(({ calm, options: { gp, jitter } }) =>
    calm.x.length >= ENOUGH_FOR_PROCESS && !gp && jitter
  );
  if (open.length === 0) return draft;
  const part = partOf(draft, open),
    choices = choicesFor(part, ({ calm }) => ({
      required: [...calm.regressors.keys()],
      offers: [],
      degrees: [undefined],
      stated: { jitter: true },
    }), options);
  const chosen = withChoices(part, choices),
    isRed = (plan: Plan): boolean => !!choices[open.indexOf(plan)]?.gp;
  const plans = draft.plans.map((plan) => isRed(plan) ? chosen.plans[open.indexOf(plan)] : plan);
  return { ...draft, plans, values: chosen.values };
}

function isInTransit(trains: Iterable<Train>, time: number): boolean {
  return [...trains].some(({ epoch, period, duration }) =>
    isWithin([epoch, period, duration], time)
  );
}

/** The draft without its velocities in transit, whose anomaly would pass for an orbit. Each set keeps a point. */
export function outOfTransit(draft: Draft, trains: readonly Train[]): Draft {
  const own = velocitiesOf(draft),
    plans = draft.plans.map((plan) => {
      const { rows } = plan, inside = rows.x.filter((time) => isInTransit(trains, time)).length;
      if (!own.includes(plan) || inside < LEAST_IN_TRANSIT) return plan;
      const first = Number(inside === rows.x.length);
      return { ...plan, calm: setAside(rows, (k) => k >= first && isInTransit(trains, rows.x[k])) };
    });
  return { ...draft, plans };
}

/** The draft with its velocities in transit back, and its other outliers still aside. */
export function withTransitVelocities(draft: Draft, trains: readonly Train[]): Draft {
  const own = velocitiesOf(draft),
    plans = draft.plans.map((plan) => {
      if (!own.includes(plan)) return plan;
      const { rows: { x, y }, calm: { aside } } = plan;
      const wasAside = (k: number): boolean =>
        !!aside?.x.some((time, j) => time === x[k] && aside.y[j] === y[k]);
      return {
        ...plan,
        calm: setAside(plan.rows, (k) => wasAside(k) && !isInTransit(trains, x[k])),
      };
    });
  return { ...draft, plans };
}
