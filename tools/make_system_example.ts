// Writes examples/system: two simulated sectors of TESS and a season of velocities, of a star with three planets.
import { addNoise, saveTable, systemModel, type SystemOptions, Table, withPlanet } from "../mod.ts";
import { steppedRange } from "../lib/numeric/arrays.ts";
import { Random } from "../lib/numeric/random.ts";

const STAR = { radius: 0.93, mass: 0.95, linLimb: 0.37, quadLimb: 0.22 };
const PLANETS = {
  b: { per: 3.7124, T0: 2460002.31, p: 0.032, impact: 0.3, K: 5.5 },
  c: { per: 9.2671, T0: 2460004.87, p: 0.058, impact: 0.55, K: 9 },
  d: { per: 47.3, T0: 2460020, K: 14, e: 0.3, omega: 60 },
};

const system = (options: SystemOptions) =>
  Object.entries(PLANETS).reduce(
    (model, [name, planet]) => withPlanet(model, name, planet),
    systemModel({ ...STAR, ...options }),
  );
const rounded = (cells: Float64Array, digits: number) =>
  cells.map((x) => Number(x.toFixed(digits)));

for (const sector of [1, 2]) {
  const start = 2460000 + 27.4 * (sector - 1), exposure = 600 / 86400;
  const times = steppedRange(0, 25.5, exposure).filter((t) => Math.abs(t - 12.7) > 0.6).map((t) =>
    start + t
  );
  const noisy = addNoise(system({ exposure }).tabulate(times), 3e-4, sector);
  const table = new Table({
    time: rounded(times.map((t) => t - 2457000), 6),
    flux: rounded(noisy.numbers("flux"), 6),
    error: noisy.numbers("error"),
    band: Array<string>(times.length).fill("TESS"),
  }, { units: { time: "BJD - 2457000" } });
  await saveTable(table, `examples/system/tess/simulated-s${sector}.fits`, { clobber: true });
}

const random = new Random(3);
const nights = steppedRange(0, 180, 1).filter(() => random.uniform() < 0.4);
const times = nights.map((night) => 2460030.6 + night + 0.2 * random.uniform());
const rows = [...system({ observable: "rv" }).evaluate(times)].map((velocity, k) => {
  const error = 1 + 0.5 * random.uniform(), noise = Math.hypot(error, 1.2) * random.normal();
  return [
    times[k].toFixed(5),
    ((12345 + velocity + noise) / 1000).toFixed(5),
    (error / 1000).toFixed(5),
  ].join("\t");
});
const head = ["# Simulated velocities, in km/s", "bjd\tvrad\tsvrad", "---\t----\t-----"];
await Deno.writeTextFile("examples/system/harps.rdb", `${[...head, ...rows].join("\n")}\n`);
