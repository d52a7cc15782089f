// Commands that weigh models against each other.
import type { Model } from "../../../lib/fit/model/model.ts";
import type { Fit } from "../../../lib/fit/report/fit.ts";
import type { Posterior } from "../../../lib/fit/sample/posterior.ts";
import type { Table } from "../../../lib/table/table.ts";
import { arg } from "../../runtime/argument.ts";
import { type Command, command } from "../../runtime/command.ts";
import { type Datum, mismatch } from "../../runtime/datum.ts";
import { MODEL_OR_FIT, NIGHT } from "./inputs.ts";

type Named = readonly [name: string | undefined, result: Fit | Posterior];

function toNamed(datum: Datum): Named {
  if (datum.type !== "result" || !["fit", "posterior"].includes(datum.value.kind)) {
    throw mismatch("a fit or a posterior", datum);
  }
  return [/^\$(.+)/.exec(datum.raw)?.[1], datum.value as Fit | Posterior];
}

async function compared(named: readonly Named[]): Promise<Table> {
  const { compareFits } = await import("../../../lib/fit/sample/compare.ts");
  return compareFits(
    named.map(([, result]) => result),
    named.map(([name], k) => name ?? `fit${k + 1}`),
  );
}

const FITS = arg.custom(
  { expects: "fits", summary: "The fits or posteriors" },
  (datum) => (datum.type === "list" ? datum.items : [datum]).map(toNamed),
).rest().required();

const LEVEL = "model polynomial 0 | prior c0=0..2 | fit examples/night.csv error=none";

/** The commands of evidence. */
export const commands: Command[] = [
  command({
    name: "nested",
    input: MODEL_OR_FIT,
    output: "posterior",
    supersedes: true,
    summary: "Find the evidence ln Z, and the posterior with all its modes, by nested sampling",
    details: "Every free parameter needs a prior or bounds of finite range, and ln Z depends on " +
      "their widths. The same seed gives the same result on any number of cores.",
    examples: [`${LEVEL} | nested seed=1 live=100`],
    args: {
      seed: arg.integer("Seed (default: a fresh one, which is reported)"),
      live: arg.integer(
        "Live points; more find smaller modes (default: 50 for each free parameter, and at least 500)",
        { min: 20 },
      ),
      cores: arg.integer("The most threads to use (default: all cores)", { min: 1 }),
    },
    async run(from: Model | Fit | Posterior, { args, control, seed }) {
      const { sampleEvidence } = await import("../../../lib/fit/sample/evidence.ts");
      const start = from.kind === "posterior" ? from.model : from;
      return sampleEvidence(start, { ...args, ...control, seed: args.seed ?? seed() });
    },
  }),
  command({
    name: "compare",
    output: "table",
    summary: "Set fits of the same data side by side: ln L, BIC, AICc and ln Z",
    details: "dBIC, dAICc and dlnZ count from the best row. ln Z is known after nested.",
    examples: [`let level = ${LEVEL}; let dip = ${NIGHT}; compare $level $dip`],
    args: { fits: FITS },
    run: (_: undefined, { args }) => compared(args.fits),
  }),
  command({
    name: "compare",
    input: ["fit", "posterior"],
    output: "table",
    summary: "Set this fit beside others of the same data",
    examples: [`let level = ${LEVEL}; ${NIGHT} | compare $level`],
    args: { fits: FITS },
    run: (own: Fit | Posterior, { args }) => compared([[undefined, own], ...args.fits]),
  }),
];
