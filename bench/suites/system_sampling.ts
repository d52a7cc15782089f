// Effective samples a second for three planets and five spectrographs, 25 parameters, beside RadVel and
// jaxoplanet with NumPyro; and the posterior of K2-24 beside RadVel's. Every side starts at our fit.
// NumPyro's time includes its compiling and warm-up, as ours does the burn-in.
import { exists } from "../../lib/io/files.ts";
import { DEGREE } from "../../lib/numeric/constants.ts";
import { Random } from "../../lib/numeric/random.ts";
import { addNoise, type Fit, type Model, run, samplePosterior, saveTable } from "../../mod.ts";
import { type Bench, projectPath, type Row, runPeer, type Suite } from "../harness.ts";
import { agreement, type Marginals } from "./evidence.ts";

const K2_24 = projectPath("../shared/reference/evidence/k2-24.csv");

const THREE = `model planets observable=rv
  | planet b per=5.77 T0=401 K=12 e=0.15 omega=40
  | planet c per=23.4 T0=395 K=9 e=0.25 omega=200
  | planet d per=141 T0=420 K=15 e=0.3 omega=110`;
const ELEMENTS = ["per", "T0", "K", "e", "omega"].flatMap((name) =>
  [..."bcd"].map((planet) => `${name}_${planet}`)
);

/** The fit of 250 simulated velocities. */
export async function threePlanets(folder: string): Promise<Fit> {
  const truth = await run(THREE) as Model, random = new Random(1), sets: string[] = [];
  for (const [k, name] of [..."ABCDE"].entries()) {
    const times = Float64Array.from({ length: 50 }, () => 800 * random.uniform()).sort();
    const data = addNoise(truth.tabulate(times), 2.5, k), path = `${folder}/${name}.csv`;
    await saveTable(data.with({ error: times.map(() => 1.5) }), path, { clobber: true });
    sets.push(`${k > 0 ? "also" : "against"} "${path}" name=${name} jitter=true`);
  }
  return await run(`${THREE} | ${sets.join(" | ")} | free ${ELEMENTS.join(" ")} | fit`) as Fit;
}

/** The fit of two circular orbits to 32 velocities from Keck. */
export async function k2(): Promise<Fit> {
  return await run(
    `model planets | planet b per=20.885258 T0=2072.79438 K=4 | planet c per=42.363011 T0=2082.62516 K=4
      | against "${K2_24}" jitter=true | free K_b K_c | prior K_b=0..30 K_c=0..30 jitter=0..15 | fit`,
  ) as Fit;
}

/** Writes a fit for the peers, with √e cos ω and √e sin ω as `x` and `y`. */
export function writeSystem(folder: string, { model, params, free }: Fit): void {
  const values: Record<string, number> = { ...model.values };
  const errors = Object.fromEntries(
    free.filter((name) => !/^(e|omega)_/.test(name)).map((name) => [name, params[name].error!]),
  );
  const planets = Object.keys(values).flatMap((name) => /^K_(.+)/.exec(name)?.[1] ?? []);
  for (const planet of planets) {
    const root = Math.sqrt(values[`e_${planet}`]), angle = values[`omega_${planet}`] * DEGREE;
    values[`x_${planet}`] = root * Math.cos(angle);
    values[`y_${planet}`] = root * Math.sin(angle);
    if (!free.includes(`e_${planet}`)) continue;
    errors[`x_${planet}`] = errors[`y_${planet}`] = params[`e_${planet}`].error! / (2 * root);
  }
  const sets = model.definition.sets!.map((
    { name, data: { x, y, error } },
  ) => [name ? `_${name}` : "", [[...x], [...y], [...error!]]]);
  const ranges = Object.entries(model.state.priors).flatMap(([name, prior]) =>
    prior.type === "uniform" ? [[name, [prior.low, prior.high]]] : []
  );
  const system = {
    values,
    errors,
    planets,
    sets: Object.fromEntries(sets),
    ranges: Object.fromEntries(ranges),
  };
  Deno.writeTextFileSync(`${folder}/system.json`, JSON.stringify(system));
}

interface Sampled {
  readonly ess: number;
  readonly seconds: number;
  readonly marginals: Marginals;
}

async function speedRows(bench: Bench): Promise<Row[]> {
  const fit = await threePlanets(bench.folder), work = "Three planets, 25 parameters";
  writeSystem(bench.folder, fit);
  const began = performance.now(), posterior = await samplePosterior(fit, { seed: 1, cores: 2 });
  const ours = Math.min(...fit.free.map((name) => posterior.params[name].ess!)) * 1000 /
    (performance.now() - began);
  // RadVel's chain is too short to converge, which flatters its rate.
  const radvel = await runPeer<Sampled>(bench, "system_sampling.py", "radvel", "600");
  const numpyro = await runPeer<Sampled>(bench, "system_sampling.py", "numpyro", "1000");
  const row = (name: string, { ess, seconds }: Sampled): Row => (
    {
      work,
      unit: "effective samples a second",
      ours,
      peer: { name, value: ess / seconds },
      isRate: true,
      target: 10,
    }
  );
  return [
    row("RadVel", radvel),
    row("jaxoplanet and NumPyro", numpyro),
    ...agreement(`${work}, beside NumPyro`, posterior, numpyro.marginals),
  ];
}

const suite: Suite = {
  packages: ["radvel==1.6.7", "jaxoplanet==0.2.0", "numpyro==0.22.0", "jax==0.10.2"],
  environment: "juliet",
  async run(bench) {
    const rows = await speedRows(bench);
    if (!exists(K2_24)) return rows;
    const fit = await k2();
    writeSystem(bench.folder, fit);
    const { marginals } = await runPeer<Sampled>(bench, "system_sampling.py", "radvel", "2000");
    return [
      ...rows,
      ...agreement("K2-24, beside RadVel", await samplePosterior(fit, { seed: 1 }), marginals),
    ];
  },
};
export default suite;
