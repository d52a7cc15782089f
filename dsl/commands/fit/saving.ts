// Commands that write models, fits and posteriors, and read them back.
import type { Model } from "../../../lib/fit/model/model.ts";
import type { Fit } from "../../../lib/fit/report/fit.ts";
import type { Posterior } from "../../../lib/fit/sample/posterior.ts";
import { arg } from "../../runtime/argument.ts";
import { type Command, command } from "../../runtime/command.ts";
import { saveCommand } from "../declare.ts";
import { CHAIN, NIGHT, PLANET } from "./inputs.ts";

const saving = () => import("../../../lib/fit/report/saving.ts");

/** The commands that save and restore. */
export const commands: Command[] = [
  saveCommand({
    input: "model",
    summary: "Write a model with its bounds, priors, ties and any data, for restore",
    examples: [`${PLANET} | prior p=0.1+-0.01 | save planet.json`],
    formats: { json: async (model: Model) => (await saving()).MODEL_FORMATS.json(model) },
  }),
  saveCommand({
    input: ["fit", "posterior"],
    summary:
      "Write JSON for restore, a LaTeX table, or a table of a fit's values or a posterior's samples",
    examples: [`${NIGHT} | save fit.json | save fit.tex`, `${CHAIN} | save samples.csv`],
    formats: Object.fromEntries(["json", "tex", "csv", "ecsv", "fits"].map((extension) => [
      extension,
      async (result: Fit | Posterior) => (await saving()).RESULT_FORMATS[extension](result),
    ])),
  }),
  command({
    name: "restore",
    output: "any",
    summary: "Read back a model, a fit or a posterior that was saved as JSON",
    examples: [`${NIGHT} | save kept.json; restore kept.json | plot`],
    args: { file: arg.path("The file").positional().required() },
    run: async (_: undefined, { args }) =>
      (await import("../../runtime/restore.ts")).restore(args.file),
  }),
];
