import type { Fit } from "../../lib/fit/report/fit.ts";
import type { Posterior } from "../../lib/fit/sample/posterior.ts";
import { arg } from "../runtime/argument.ts";
import { type Call, type Command, command } from "../runtime/command.ts";
import { figureOf } from "./declare/drawing.ts";
import { checkExtension } from "./declare/files.ts";
import { NIGHT } from "./fit/inputs.ts";

/** Reports. */
export const commands: Command[] = [
  command({
    name: "report",
    input: ["fit", "posterior"],
    output: "same",
    isQuiet: true,
    summary: "Write one page or PDF with all that a colleague needs to judge and repeat a result",
    details: "It has the verdict, warnings, figures, parameters and tests, the noise against bin " +
      "size, what was chosen, the input files with checksums, the script with its seeds, and the " +
      "papers to cite. The page needs no network.",
    examples: [`${NIGHT} | report night.html`],
    args: {
      file: arg.path("Report to write (.html or .pdf)").positional().required(),
      title: arg.text("Heading (default: the model and its files)"),
      clobber: arg.boolean("Whether to replace an existing report").default(true),
    },
    check: ({ file }) => checkExtension(file, ["html", "pdf"]),
    async run(result: Fit | Posterior, call) {
      const { saveReport } = await import("../../lib/report/save.ts");
      // A posterior's usual picture is its corner plot, which the report has anyway.
      const figure = result.kind === "fit" ? await figureOf(result, call as Call) : undefined;
      await saveReport(result, call.args.file, { ...call.args, ...call.history.trail(), figure });
      call.host.note(`Wrote ${call.args.file}`);
      return result;
    },
  }),
];
