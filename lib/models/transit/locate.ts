// Finds the transit in the data, from the user's ephemeris if that serves and else by a search.
import { formatNumber } from "../../base/format.ts";
import type { FitAttempt, StartSearch, Values } from "../../fit/model/definition.ts";
import { lowerBound } from "../../numeric/arrays.ts";
import { median, sum } from "../../numeric/statistics.ts";
import { strongestEvent } from "../../timeseries/box/event.ts";
import { coverage, foldedBox } from "../../timeseries/box/periodic.ts";
import {
  aliasWarnings,
  type Detection,
  detectTransit,
  SIGNIFICANT,
} from "../../timeseries/box/search.ts";
import { leveled, type Signal, signalOf } from "../../timeseries/box/signal.ts";
import {
  conjunctionOf,
  durationOf,
  epochName,
  impactOf,
  orbitOf,
  withConjunction,
} from "./geometry.ts";
import { scalarFlux } from "./scalar.ts";
import { assumedPeriod, shapedLike } from "./starts.ts";

/** A fitted transit, and how well the data show it. */
export interface Sighting {
  readonly attempt: FitAttempt;
  /** The square of its signal-to-noise ratio. */
  readonly power: number;
  /** The number of its transits that the data meet. */
  readonly transits: number;
  /** Whether it may be a false minimum: it grazes or collides, or leaves a dip in the residuals. */
  readonly isSuspect: boolean;
  /** The box that it grew from. */
  readonly box?: Detection;
}

/** Tries starts, and keeps the messages that they give rise to. */
export class Locator {
  readonly warnings: string[] = [];
  readonly epoch: "T0" | "tau";
  readonly hasPeriod: boolean;
  hasEpoch: boolean;
  /** The user's conjunction, in the system of the data, before any move by whole orbits. */
  readonly stated: number;
  #values: Values;
  readonly #level: number;
  #signal?: Signal;

  /** `varied` are the parameters to vary, though the period only where the data can measure it. */
  constructor(
    private readonly search: StartSearch,
    values: Values,
    private readonly varied: readonly string[],
  ) {
    const { data: { y }, given } = search, epoch = this.epoch = epochName(values);
    this.hasPeriod = given.has("per") || search.fixed.has("per");
    this.hasEpoch = given.has(epoch) || search.fixed.has(epoch);
    this.#level = median(
      Float64Array.from({ length: 501 }, (_, k) => y[Math.floor(k * y.length / 501)]),
    );
    if (search.isEpochAstray && this.#mayMove) this.hasEpoch = false;
    this.stated = conjunctionOf(values);
    this.#values = this.hasEpoch && this.hasPeriod
      ? withConjunction(values, this.#anchored(this.stated, values))
      : values;
  }

  get #mayMove(): boolean {
    return this.varied.includes(this.epoch) && !this.search.restricted.has(this.epoch);
  }

  /** The signal of the data themselves. */
  get signal(): Signal {
    return this.#signal ??= leveled(
      this.#signalOf(this.search.data.y, [...this.search.data.regressors.values()]),
    );
  }

  /** The best transit. One at the user's ephemeris is never given up for another planet's. */
  locate(): Sighting {
    const values = this.#values, { x } = this.search.data;
    const isBrief = x.at(-1)! - x[0] < 0.5;
    let best = this.hasEpoch && (this.hasPeriod || isBrief)
      ? this.#sight(this.#attempt(values))
      : undefined;
    const isSettled = (): boolean =>
      best !== undefined && best.power >= SIGNIFICANT && !best.isSuspect;
    if ((isSettled() && this.hasPeriod) || x.length < 10 || x[0] === x.at(-1)) {
      return best ?? this.#sight(this.#attempt(values));
    }
    const consider = (box: Detection, margin: number): void => {
      const found = this.#sight(this.#grow(box), box);
      if (!best || found.attempt.cost < best.attempt.cost - margin * this.unit(found.attempt)) {
        best = found;
      }
    };
    if (!this.hasPeriod) {
      best = undefined;
      consider(detectTransit(this.signal, { ...this.search, periods: this.#periodBounds() }), 0);
      if (best!.box!.transits > 1) this.warnings.push(...aliasWarnings(best!.box!));
      return best!;
    }
    const { per } = values, isFree = this.varied.includes("per"), slack = isFree ? 0.02 : 0;
    const near = detectTransit(this.signal, {
      ...this.search,
      periods: [per * (1 - slack), per * (1 + slack)],
    });
    consider(near.transits > 1 ? near : { ...near, period: per }, 1);
    if (isSettled() || !isFree || this.search.restricted.has("per")) return best!;
    const wide = detectTransit(this.signal, this.search),
      ratio = best!.attempt.values.per / wide.period!;
    const isKin = [ratio, 1 / ratio].some((r) => r > 0.9 && Math.abs(r - Math.round(r)) < 0.01);
    if (wide.period && (isKin || best!.power < SIGNIFICANT || best!.transits < 2)) {
      consider(wide, SIGNIFICANT);
    }
    if (Math.abs(best!.attempt.values.per / per - 1) > 0.05) {
      this.warnings.push(
        `The data show a period of ${
          formatNumber(best!.attempt.values.per)
        } d, far from the ${per} given`,
        ...aliasWarnings(wide),
      );
    }
    return best!;
  }

  /** What one unit of χ² is worth, given how the errors compare with the scatter. */
  unit({ cost, values }: FitAttempt): number {
    const hasNoise = "jitter" in values || "gp_sigma" in values;
    return hasNoise ? 1 : Math.max(1e-12, cost / this.search.data.x.length);
  }

  /** The cycles, counted from the conjunction of these values, in which the data meet a transit. */
  cyclesMet(values: Values): number[] {
    const { x } = this.search.data,
      { per } = values,
      epoch = conjunctionOf(values),
      cycles: number[] = [];
    const reach = (durationOf(orbitOf(values), values.p) || per / (Math.PI * values.a)) / 2;
    for (let k = 0; k < x.length;) {
      const cycle = Math.ceil((x[k] - reach - epoch) / per), middle = epoch + cycle * per;
      if (x[lowerBound(x, middle - reach)] <= middle + reach) cycles.push(cycle);
      k = Math.max(k + 1, lowerBound(x, middle + reach * (1 + 1e-6)));
    }
    return cycles;
  }

  /** Of the conjunctions a whole number of orbits from `time`: the user's if it is in the data, else a central one. */
  #anchored(time: number, values: Values): number {
    const { x } = this.search.data, { per } = values, margin = per / (Math.PI * values.a);
    const nearest = (target: number): number => time + per * Math.round((target - time) / per);
    const isAmongData = this.stated >= x[0] - margin && this.stated <= x.at(-1)! + margin;
    if (this.hasEpoch && (isAmongData || !this.#mayMove)) return nearest(this.stated);
    const bounds = this.search.bounds[this.epoch];
    if (bounds && Number.isFinite(bounds[0] + bounds[1])) {
      return nearest((bounds[0] + bounds[1]) / 2 + orbitOf(values).lag);
    }
    const central = nearest((x[0] + x.at(-1)!) / 2),
      met = this.cyclesMet(withConjunction(values, central));
    return central + per * met.reduce((a, b) => Math.abs(b) < Math.abs(a) ? b : a, met[0] ?? 0);
  }

  #periodBounds(): readonly [number, number] | undefined {
    const { bounds: { per }, data: { x } } = this.search;
    return per && [Math.max(per[0], 0.05), Math.min(per[1], Math.max(per[0], x.at(-1)! - x[0]))];
  }

  #signalOf(flux: Float64Array, regressors?: Float64Array[]): Signal {
    const { x: time, error } = this.search.data, scaled = flux.slice();
    for (let k = 0, factor = 1 / this.#level; k < scaled.length; k++) scaled[k] *= factor;
    return signalOf({ time, flux: scaled, error, regressors });
  }

  #attempt(values: Values, mayHavePeriod = this.hasPeriod): FitAttempt {
    const cycles = this.cyclesMet(values);
    // A fixed epoch in another cycle measures the period as a second transit would.
    const isTimed = cycles.length > 1 || (!this.#mayMove && cycles.some((cycle) => cycle !== 0));
    const isMeasured = (isTimed && mayHavePeriod) ||
      (!this.hasPeriod && this.search.restricted.has("density"));
    return this.search.attempt({
      values,
      free: this.varied.filter((name) => name !== "per" || isMeasured),
    });
  }

  /** The best of a few transits that start from a box. */
  #grow(box: Detection): FitAttempt {
    const { x } = this.search.data, own = this.#values, { varied } = this;
    const isOpen = varied.includes("per") || !this.hasPeriod;
    const per = isOpen
      ? box.period ?? (this.hasPeriod ? own.per : assumedPeriod(box, own, x.at(-1)! - x[0]))
      : own.per;
    const timed = { ...own, per }, impacts = x.length > 50_000 ? [0.5] : [0.3, 0.75];
    const starts = [
      ...impacts.map((impact) => shapedLike(box, timed, varied, impact)),
      ...x.length > 50_000 ? [] : [timed],
    ];
    return starts.map((start) =>
      this.#attempt(
        withConjunction(
          start,
          varied.includes(this.epoch) ? this.#anchored(box.epoch, start) : conjunctionOf(own),
        ),
        box.period !== undefined,
      )
    ).reduce((a, b) => b.cost < a.cost - 0.01 * this.unit(b) ? b : a);
  }

  #sight(attempt: FitAttempt, box?: Detection): Sighting {
    if (attempt.cost === Infinity) return { attempt, power: 0, transits: 0, isSuspect: true, box };
    const { values } = attempt,
      orbit = orbitOf(values),
      residuals = this.#signalOf(attempt.residuals);
    const depth = (1 - scalarFlux(impactOf(orbit), values.p, 0, 0)) / (1 + values.b);
    const duration = Math.max(0.85 * durationOf(orbit, values.p) || 0, residuals.width);
    const { cycles } = coverage(residuals, {
      period: values.per,
      epoch: conjunctionOf(values),
      duration,
    });
    const inside = sum([...cycles.values()]),
      power = depth ** 2 * inside * (1 - inside / sum(residuals.weight));
    const leavesDip =
      strongestEvent(residuals).power > Math.max(40, 0.1 * power / cycles.size || 0) ||
      foldedBox(residuals, values.per, duration).power > Math.max(22, 0.02 * power);
    const isSuspect = leavesDip || impactOf(orbit) > 1 - values.p ||
      orbit.a * (1 - orbit.e) < 1.5 + values.p;
    return { attempt, power, transits: this.cyclesMet(values).length, isSuspect, box };
  }
}
