// Simulated variable stars, and how `period` does on them: deno run -A tools/simulate_periods.ts [COUNT]
import { alignColumns } from "../lib/base/format.ts";
import { Random } from "../lib/numeric/random.ts";
import { mean, sum } from "../lib/numeric/statistics.ts";
import { Table } from "../lib/table/table.ts";
import { findPeriod } from "../lib/timeseries/mod.ts";

const TURN = 2 * Math.PI;

/** A Gaussian dip of unit depth at phase 0. */
const dip = (phase: number, width: number): number =>
  Math.exp(-0.5 * ((phase - Math.round(phase)) / width) ** 2);

function sawtooth(phase: number): number {
  const x = phase - Math.floor(phase);
  return x < 0.15 ? 1 - x / 0.15 : Math.sin(Math.PI / 2 * (x - 0.15) / 0.85);
}

const contact = (phase: number, unequal: number): number =>
  0.2 * Math.cos(2 * TURN * phase) + 0.045 * Math.cos(4 * TURN * phase) +
  unequal * dip(phase, 0.08);

/** Each kind's range of periods in days, and its magnitude at a phase. The last two have no period. */
export const STARS = {
  "RR Lyrae": { periods: [0.4, 0.8], at: (x: number) => 0.8 * sawtooth(x) },
  "faint sinusoid": { periods: [0.06, 3], at: (x: number) => 0.02 * Math.sin(TURN * x) },
  "contact binary": { periods: [0.25, 0.8], at: (x: number) => contact(x, 0.06) },
  "contact twins": { periods: [0.25, 0.8], at: (x: number) => contact(x, 0) },
  "detached binary": {
    periods: [1, 6],
    at: (x: number) => 0.6 * dip(x, 0.02) + 0.4 * dip(x - 0.5, 0.02),
  },
  "eccentric binary": {
    periods: [2, 6],
    at: (x: number) => 0.5 * dip(x, 0.01) + 0.3 * dip(x - 0.4, 0.015),
  },
  "spotted star": { periods: [1, 7], at: (x: number) => 0.2 * Math.sin(TURN * x) },
  "white noise": { periods: [1, 1], at: () => 0 },
  "random walk": { periods: [1, 1], at: () => 0 },
};

/** The times of each kind of observing, in days. */
export const SURVEYS = {
  "60 visits": (random: Random) => nightly(random, 60),
  "300 visits": (random: Random) => nightly(random, 300),
  "from space": () => Array.from({ length: 1300 }, (_, k) => k / 48),
};

/** Times in three seasons of 200 nights, each within three hours of midnight. */
function nightly(random: Random, count: number): number[] {
  const visit = (): number =>
    365 * random.integer(3) + random.integer(200) + 0.25 * random.uniform();
  return Array.from({ length: count }, visit).sort((a, b) => a - b);
}

/** A light curve in two bands taken in turn, with errors of 0.02 mag, and its true period. */
export function simulateStar(
  kind: keyof typeof STARS,
  survey: keyof typeof SURVEYS,
  seed: number,
): { table: Table; per: number } {
  const random = new Random(seed), { periods: [low, high], at } = STARS[kind];
  const per = low * (high / low) ** random.uniform(), phase = random.uniform();
  const time = SURVEYS[survey](random);
  const band = time.map((_, k) => survey !== "from space" && k % 2 ? "g" : "r");
  // Spots grow, fade and drift over about ten turns, which moves the phase and the amplitude.
  const waves = [0, 1, 2, 3].map(
    () => [TURN / per / (8 + 20 * random.uniform()), TURN * random.uniform()],
  );
  const wander = (t: number, first: number): number =>
    kind !== "spotted star" ? 0 : waves.slice(first, first + 2).reduce(
      (total, [rate, start]) => total + Math.sin(rate * t + start),
      0,
    );
  let walk = 0;
  const mag = time.map((t, k) => {
    if (kind === "random walk" && k > 0) {
      walk += 0.05 * Math.sqrt(t - time[k - 1]) * random.normal();
    }
    const [level, gain] = band[k] === "g" ? [15.6, 1.3] : [15, 1];
    return level +
      gain * ((1 + 0.25 * wander(t, 0)) * at(t / per + phase + 0.05 * wander(t, 2)) + walk) +
      0.02 * random.normal();
  });
  // The drift of the phase over the data is part of the period that they have.
  const middle = mean(time), lever = time.map((t) => t - middle);
  const drift = sum(lever.map((x, k) => x * 0.05 * wander(time[k], 2))) /
    sum(lever.map((x) => x * x));
  const table = new Table({ time, mag, mag_err: time.map(() => 0.02), band });
  return { table, per: 1 / (1 / per + drift) };
}

if (import.meta.main) {
  const count = Number(Deno.args[0] ?? 20);
  const rows = [[
    "star",
    "survey",
    "right",
    "of those doubtful",
    "flagged",
    "wrong",
    "rms offset/error",
  ]];
  for (const kind of Object.keys(STARS) as (keyof typeof STARS)[]) {
    for (const survey of Object.keys(SURVEYS) as (keyof typeof SURVEYS)[]) {
      let right = 0, doubted = 0, flagged = 0, wrong = 0, squares = 0;
      for (let seed = 1; seed <= count; seed++) {
        const { table, per } = simulateStar(kind, survey, seed), found = findPeriod(table);
        const offset = (Number(found.field("per")) - per) / Number(found.field("error"));
        const isClaimed = found.field("verdict") === "detected";
        if (Math.abs(offset) < 5 && per !== 1) {
          right++;
          squares += offset ** 2;
          doubted += Number(!isClaimed);
        } else if (isClaimed) wrong++;
        else flagged++;
      }
      const rms = right ? Math.sqrt(squares / right).toFixed(1) : "";
      rows.push([kind, survey, ...[right, doubted, flagged, wrong].map(String), rms]);
    }
  }
  console.log(alignColumns(rows, "llrrrrr").join("\n"));
}
