// `period`, `periodogram` and `flatten` beside the best tool for each, on one thread.
import { Random } from "../../lib/numeric/random.ts";
import { findPeriod, flattenSeries, periodogram, Table } from "../../mod.ts";
import { simulateStar } from "../../tools/simulate_periods.ts";
import { type Bench, type Row, runPeer, secondsPerCall, type Suite } from "../harness.ts";

/** A simulated TESS sector at two minutes: spots, a planet, and the gap between the orbits. */
function sector(): Table {
  const random = new Random(1), time = new Float64Array(19_000);
  time.forEach((_, k) => time[k] = k / 720 + (k < time.length / 2 ? 0 : 0.6));
  const flux = time.map((t) =>
    1 + 0.005 * Math.sin(t) - (t % 3.2 < 0.12 ? 0.005 : 0) + 0.001 * random.normal()
  );
  return new Table({ time, flux, error: time.map(() => 0.001) });
}

/** Milliseconds that a peer takes on a table, at the frequencies of its periodogram. */
async function peer(bench: Bench, job: string, table: Table, grid: Float64Array): Promise<number> {
  Deno.writeTextFileSync(`${bench.folder}/table.json`, JSON.stringify(table.toJSON().columns));
  const range = [grid[0], grid.at(-1), grid.length].map(String);
  return 1000 * await runPeer<number>(bench, "periods.py", job, "table.json", ...range);
}

const milliseconds = async (call: () => unknown): Promise<number> =>
  1000 * await secondsPerCall(call);

const suite: Suite = {
  packages: ["astropy==8.0.3", "numpy==2.4.6", "scipy==1.17.1", "nifty-ls==1.1.0", "wotan==2.1.1"],
  environment: "periods",
  async run(bench): Promise<Row[]> {
    // The default range has six times as many frequencies, for which astropy would need minutes.
    const { table: star } = simulateStar("RR Lyrae", "300 visits", 1);
    const range = { frequencies: [0.1, 4] } as const;
    const few = periodogram(star, range).numbers("frequency");
    const curve = sector(), many = periodogram(curve).numbers("frequency");
    return [{
      work:
        `period, whole, ${star.length} points in 2 bands, 3 harmonics at ${few.length} frequencies`,
      unit: "ms",
      ours: await milliseconds(() => findPeriod(star, range)),
      peer: {
        name: "astropy's LombScargleMultiband, its faster method",
        value: await peer(bench, "multiband", star, few),
      },
      target: 10,
    }, {
      work: `periodogram, ${curve.length} points at ${many.length} frequencies`,
      unit: "ms",
      ours: await milliseconds(() => periodogram(curve)),
      peer: { name: "nifty-ls", value: await peer(bench, "nifty", curve, many) },
      target: 1,
    }, {
      work: `flatten, ${curve.length} points, window 1.5 d`,
      unit: "ms",
      ours: await milliseconds(() => flattenSeries(curve)),
      peer: { name: "wotan's biweight", value: await peer(bench, "wotan", curve, many) },
      target: 1,
    }];
  },
};
export default suite;
