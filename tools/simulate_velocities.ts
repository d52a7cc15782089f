// Counts the verdicts of `model planets` on simulated velocities, with and without a planet.
//   deno run -A tools/simulate_velocities.ts [RUNS] [KIND…]
import { fitData, keplerianVelocityModel, systemModel, Table } from "../mod.ts";
import { Random } from "../lib/numeric/random.ts";

/** 15 to 100 points over one to five seasons, from one or two instruments with understated errors. */
function campaign(random: Random, kind: string): { table: Table; per: number } {
  const count = 15 + Math.floor(85 * random.uniform()),
    seasons = 1 + Math.floor(5 * random.uniform());
  const night = (): number =>
    365 * Math.floor(seasons * random.uniform()) + Math.floor(200 * random.uniform());
  const time = Float64Array.from(
    { length: count },
    () => 2459000.6 + night() + 0.25 * random.uniform(),
  ).sort();
  const error = time.map(() => 1 + random.uniform()), jitter = 3 * random.uniform();
  const split = random.uniform() < 0.5 ? count : count >> 1;
  const per = 2 * 50 ** random.uniform(),
    e = kind === "eccentric" ? 0.5 + 0.4 * random.uniform() : 0;
  const K = { planet: 10, eccentric: 60 }[kind] ?? 0;
  const orbit = keplerianVelocityModel({
    per,
    T0: per * random.uniform(),
    K,
    e,
    w: 360 * random.uniform(),
  });
  let wander = random.normal();
  const rv = orbit.evaluate(time).map((velocity, k) => {
    const memory = k > 0 ? Math.exp((time[k - 1] - time[k]) / 8) : 1;
    wander = memory * wander + Math.sqrt(1 - memory ** 2) * random.normal();
    const slip = kind === "outliers" && random.uniform() < 0.04 ? 6 : 1;
    const noise = slip * Math.hypot(error[k], jitter) * random.normal() +
      (kind === "red" ? 3 * wander : 0);
    return velocity + noise + (k < split ? 0 : 40);
  });
  const tel = Array.from(time, (_, k) => k < split ? "old" : "new");
  return {
    table: new Table({ time, rv, error, tel }, { units: { rv: "m/s" } }),
    per: K > 0 ? per : NaN,
  };
}

const [runs = "200", ...asked] = Deno.args;
for (const kind of asked.length > 0 ? asked : ["white", "red", "outliers", "planet", "eccentric"]) {
  const tally = { found: 0, doubted: 0, false: 0, refused: 0 };
  for (let seed = 1; seed <= Number(runs); seed++) {
    const { table, per } = campaign(new Random(seed), kind);
    try {
      const { planets = [], params } = await fitData(systemModel(), table);
      const isTrue = ({ name }: { name: string }) =>
        Math.abs(params[`per_${name}`].value / per - 1) < 0.03;
      const sure = planets.filter(({ verdict }) => verdict === "detected");
      tally.found += Number(sure.some(isTrue));
      tally.doubted += Number(sure.length === 0 && planets.length > 0);
      tally.false += Number(!sure.every(isTrue));
    } catch (error) {
      tally.refused++;
      console.error(kind, seed, error);
    }
  }
  console.log(kind, `of ${runs}:`, tally);
}
