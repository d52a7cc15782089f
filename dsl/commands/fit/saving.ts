// Commands that write models, fits and posteriors, and read them back.
import { AstroError } from "../../../lib/base/errors.ts";
import type { Content } from "../../../lib/io/files.ts";
import type { Model } from "../../../lib/fit/model/model.ts";
import type { Fit } from "../../../lib/fit/report/fit.ts";
import type { Posterior } from "../../../lib/fit/sample/posterior.ts";
import { arg } from "../../runtime/argument.ts";
import { type Bound, type Command, command, type Host } from "../../runtime/command.ts";
import { saveCommand } from "../declare.ts";
import { CHAIN, NIGHT, PLANET } from "./inputs.ts";

const saving = () => import("../../../lib/fit/report/saving.ts");

const SUBMISSION = {
  format: arg.choice("The database that a .txt report of one night is for", ["aavso", "exoclock"]),
  obscode: arg.text("For the AAVSO: the observer's code"),
  planet: arg.text("For the AAVSO: the planet's name"),
  star: arg.text("For the AAVSO: the star's name (default: the planet's, without its letter)"),
  filter: arg.text("For the AAVSO: the filter's code, such as V, SR or CV"),
  exposure: arg.number("For the AAVSO: length of an exposure, as in 60s", { unit: "d", min: 0 }),
  binning: arg.choice("For the AAVSO: binning (default 1x1)", ["1x1", "2x2", "3x3", "4x4"]),
  camera: arg.choice("For the AAVSO: the camera (default CCD, also for CMOS)", ["CCD", "DSLR"]),
  notes: arg.text("For the AAVSO: remarks"),
};

async function encode(
  extension: string,
  result: Fit | Posterior,
  args: Bound<typeof SUBMISSION>,
  host: Host,
): Promise<Content> {
  const isText = ["txt", "dat"].includes(extension), { format } = args;
  const isMeant = Object.keys(SUBMISSION).some((name) => args[name as "format"] !== undefined);
  if (!isText && !isMeant) return (await saving()).RESULT_FORMATS[extension](result);
  if (!format || !(isText || extension === "csv")) {
    throw new AstroError(
      "A report of one night is a .txt file with format=aavso or format=exoclock",
      "For a table of the fit's values, save it as .csv, with no other argument",
    );
  }
  const { aavsoReport, exoClockReport } = await import("../../../lib/planets/timing/submission.ts");
  const report = format === "aavso" ? await aavsoReport(result, args) : exoClockReport(result);
  for (const warning of report.warnings) host.warn(warning);
  for (const note of report.notes) host.note(note);
  return report.text;
}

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
      "Write JSON for restore, a LaTeX table, a table of values or samples, or a night's report",
    details: "A .txt file is a report of one night: format=aavso for the AAVSO Exoplanet " +
      "Database, or format=exoclock for ExoClock's three columns.",
    examples: [
      `${NIGHT} | save fit.json | save fit.tex`,
      `${CHAIN} | save samples.csv`,
      `${NIGHT} | save aavso.txt format=aavso obscode=ABC planet="SIM-1 b" filter=V exposure=60s`,
    ],
    args: SUBMISSION,
    formats: Object.fromEntries(
      ["json", "tex", "csv", "ecsv", "fits", "txt", "dat"].map((extension) => [
        extension,
        (result: Fit | Posterior, args: Bound<typeof SUBMISSION>, host: Host) =>
          encode(extension, result, args, host),
      ]),
    ),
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
