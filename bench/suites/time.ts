// Barycentric times beside astropy's, and a million rows.
import { Table, withBerv, withBjd } from "../../mod.ts";
import { runPeer, secondsPerCall, type Suite } from "../harness.ts";

const SIGHT = { ra: 150, dec: 50, lat: 52.23, lon: 21.01, elevation: 110 };
const FEW = 10_000;

/** Times spread over ten years. */
function rows(count: number): Table {
  return new Table({ JD_UTC: new Float64Array(count).map((_, k) => 2455000 + 3650 * k / count) });
}

const suite: Suite = {
  packages: ["astropy==8.0.3", "numpy==2.4.6"],
  async run(bench) {
    const few = rows(FEW), many = rows(1e6);
    return [{
      work: `bjd, ${FEW} rows over ten years`,
      unit: "ms",
      ours: 1000 * await secondsPerCall(() => withBjd(few, SIGHT)),
      peer: { name: "astropy", value: 1000 * await runPeer<number>(bench, "bjd.py", String(FEW)) },
    }, {
      work: "bjd, a million rows over ten years",
      unit: "ms",
      ours: 1000 * await secondsPerCall(() => withBjd(many, SIGHT)),
    }, {
      work: "berv, a million rows over ten years",
      unit: "ms",
      ours: 1000 * await secondsPerCall(() => withBerv(many, SIGHT)),
    }];
  },
};
export default suite;
