// The evidence of a 2,000-point transit, and its posterior, beside juliet with dynesty.
// juliet runs in full, once, which takes minutes.
import { exists } from "../../lib/io/files.ts";
import { indicesWhere, linspace } from "../../lib/numeric/arrays.ts";
import { median } from "../../lib/numeric/statistics.ts";
import {
  addNoise,
  type Fit,
  type Posterior,
  readTable,
  run,
  sampleEvidence,
  saveTable,
  Table,
  transitModel,
} from "../../mod.ts";
import { KEPLER_FILE, type Row, runPeer, type Suite } from "../harness.ts";

/** HAT-P-7 b, in the Kepler file's days. */
const PER = 2.2047354, EPOCH = 121.3585, POINTS = 2000;

const PRIORS = {
  T0_b: [EPOCH - 0.05, EPOCH + 0.05],
  p_b: [0, 0.3],
  impact_b: [0, 1],
  density: [0.05, 10],
  scale: [0.99, 1.01],
  jitter: [0, 0.001],
};

/** The points nearest Kepler's transits, or else simulated ones. */
async function transit(): Promise<[string, Table]> {
  if (!exists(KEPLER_FILE)) {
    const planet = transitModel({ p: 0.078, a: 4.15, i: 83.1, per: PER, T0: EPOCH, linLimb: 0.35 });
    const curve = planet.tabulate(linspace(EPOCH - 0.17, EPOCH + 0.17, POINTS));
    return ["a simulated transit", addNoise(curve, 1.5e-4, 1)];
  }
  const table = await readTable(KEPLER_FILE), time = table.numbers("time").map((t) => t % 2454833);
  const flux = table.numbers("flux"), error = table.numbers("error"), level = median(flux);
  const isNear = (k: number): boolean =>
    Math.abs((time[k] - EPOCH + PER / 2) % PER - PER / 2) < 0.18;
  const rows = indicesWhere(time.length, (k) => isNear(k) && flux[k] > 0).subarray(0, POINTS);
  const whole = { time, flux: flux.map((f) => f / level), error: error.map((e) => e / level) };
  return ["HAT-P-7 b", new Table(whole).take(rows)];
}

/** The median and the standard deviation of each parameter, as a peer gives them. */
export type Marginals = Record<string, [median: number, width: number]>;

/** The rows that tell how far a peer's posterior is from ours. */
export function agreement(work: string, { params }: Posterior, peer: Marginals): Row[] {
  const most = (measure: (name: string) => number): number =>
    Math.max(...Object.keys(peer).map((name) => Math.abs(measure(name))));
  return [{
    work,
    unit: "σ between the medians, at most",
    ours: most((name) => (params[name].value - peer[name][0]) / params[name].error),
  }, {
    work,
    unit: "% between the widths, at most",
    ours: most((name) => 100 * (params[name].error / peer[name][1] - 1)),
  }];
}

/** Writes the data and the priors for the peer, and gives our fit under the same. */
export async function prepare(folder: string): Promise<[string, Fit]> {
  const [name, data] = await transit(), path = `${folder}/transit.csv`;
  await saveTable(data, path, { clobber: true });
  Deno.writeTextFileSync(`${folder}/priors.json`, JSON.stringify({ per: PER, ...PRIORS }));
  const ranges = Object.entries(PRIORS).map(([name, [low, high]]) =>
    `prior ${name}=${low}..${high} log=${name === "density"}`
  );
  const fit = await run(
    `model planets density=0.3 | planet b per=${PER} T0=${EPOCH} p=0.08 impact=0.4
      | against "${path}" jitter=true | free T0_b p_b impact_b density linLimb quadLimb
      | ${ranges.join(" | ")} | prior linLimb=0..2 quadLimb=-1..1 | fit`,
  );
  return [name, fit as Fit];
}

const suite: Suite = {
  packages: ["juliet==2.2.10", "dynesty==3.2.0"],
  environment: "juliet",
  async run(bench) {
    const [name, fit] = await prepare(bench.folder), work = `Evidence of 2,000 points of ${name}`;
    const began = performance.now(),
      posterior = await sampleEvidence(fit, { seed: 1, live: 500, cores: 2 });
    const seconds = (performance.now() - began) / 1000;
    const peer = await runPeer<{ seconds: number; lnZ: number; marginals: Marginals }>(
      bench,
      "evidence.py",
      "2",
    );
    return [
      {
        work,
        unit: "s",
        ours: seconds,
        peer: { name: "juliet and dynesty", value: peer.seconds },
        target: 30,
      },
      { work, unit: "between the two ln Z", ours: Math.abs(posterior.lnZ!.value - peer.lnZ) },
      ...agreement(work, posterior, peer.marginals),
    ];
  },
};
export default suite;
