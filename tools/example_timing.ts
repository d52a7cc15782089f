// Writes the simulated night in JD_UTC and the simulated mid-times in examples/. The planet is that
// of example_data.ts.
import { transitFlux } from "../lib/models/transit/flux.ts";
import { Random } from "../lib/numeric/random.ts";
import { convertTimes } from "../lib/time/convert.ts";

const random = new Random(2), star = { p: 0.11, u1: 0.42, u2: 0.22, companion: 0 };
const orbit = { epoch: 2460310.62, lag: 0, per: 3.2, a: 9, e: 0, anomaly: 0, cosI: 0.05 };

function write(name: string, lines: readonly string[]): void {
  Deno.writeTextFileSync(new URL(`../examples/${name}`, import.meta.url), `${lines.join("\n")}\n`);
}

const starts = Array.from({ length: 220 }, (_, k) => Number((2460339.305 + k / 1000).toFixed(6)));
const middles = convertTimes(starts.map((start) => start + 30 / 86400), {
  from: "JD_UTC",
  to: "BJD_TDB",
  ra: 150,
  dec: 50,
});
const late = { ...orbit, epoch: orbit.epoch + 2 / 1440 };
write("night_utc.txt", [
  "# Simulated photometry of a star at 10:00:00 +50:00:00, stamped at the start of 60 s exposures.",
  "# The transit comes two minutes after the ephemeris 2460310.62 + 3.2 n (BJD_TDB).",
  "JD_UTC flux error",
  ...Array.from(
    transitFlux(late, star, middles),
    (flux, k) =>
      `${starts[k].toFixed(6)} ${(0.21 * flux + 0.0002 * random.normal()).toFixed(5)} 0.0002`,
  ),
]);

const CYCLES = [
  -1210,
  -1105,
  -1098,
  -870,
  -755,
  -642,
  -530,
  -415,
  -301,
  -190,
  -183,
  -71,
  0,
  9,
  112,
];
write("midtimes.csv", [
  "# Simulated mid-times: 2460310.62 + 3.2 n",
  "BJD_TDB,error",
  ...CYCLES.map((cycle) => {
    const error = Number((0.0002 + 0.0005 * random.uniform()).toFixed(5));
    return `${(orbit.epoch + cycle * orbit.per + error * random.normal()).toFixed(5)},${error}`;
  }),
]);
