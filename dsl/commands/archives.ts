// Commands that ask the archives. With a position from a name, they are all that uses the network.
import { AstroError } from "../../lib/base/errors.ts";
import { counted } from "../../lib/base/format.ts";
import type { Model } from "../../lib/fit/model/model.ts";
import type { Table } from "../../lib/table/table.ts";
import { arg } from "../runtime/argument.ts";
import { type Call, type Command, command } from "../runtime/command.ts";
import { toInterval, toNumbers } from "../runtime/datum.ts";
import { targetNames } from "./catalogue/arguments.ts";

const lightCurves = () => import("../../lib/archives/light_curves.ts");

const REFRESH = arg.boolean("Whether to ask again for an answer that is under a day old");
const MOST_SECTORS = 10_000;

const SEARCH = {
  target: arg.custom({
    expects: "name",
    summary: "A star or a planet, or a TIC, KIC or EPIC number",
  }, (datum) => {
    const [name, ...more] = targetNames(datum);
    if (name === undefined || more.length > 0) throw new AstroError("Give one target's name");
    return name;
  }).rest().required(),
  mission: arg.choice("Only this mission's", ["Kepler", "K2", "TESS"]),
  sector: arg.custom({
    expects: "numbers",
    summary: "Only these sectors, quarters or campaigns, as in 14 or [14,15] or 14..26",
  }, async (datum) => {
    if (datum.type !== "range" || datum.step) return toNumbers(datum);
    const [first, last] = await toInterval(datum);
    return Float64Array.from(
      { length: Math.min(last - first + 1, MOST_SECTORS) },
      (_, k) => first + k,
    );
  }).aliases("quarter", "campaign"),
  author: arg.text("Only this pipeline's, such as SPOC, TESS-SPOC or QLP"),
  cadence: arg.choice("Only this cadence: 20 s, 1 or 2 min, or longer", ["fast", "short", "long"]),
  refresh: REFRESH,
};

async function fetched(
  products: Table,
  { control, host }: Pick<Call, "control" | "host">,
): Promise<string[]> {
  const paths = await (await lightCurves()).downloadLightCurves(products, control);
  host.note(`${counted(paths.length, "light curve")} in the cache, ready for fit or read`);
  return paths;
}

/** Archives. */
export const commands: Command[] = [
  command({
    name: "archive lightcurves",
    output: "table/products",
    summary: "List a star's Kepler, K2 and TESS light curves at MAST",
    details:
      "Each sector is listed once: from the mission's own pipeline if it has one, at 2 min " +
      "for TESS and at 30 min for Kepler and K2.",
    examples: ["archive lightcurves WASP-43", "archive lightcurves WASP-43 mission=TESS all=true"],
    args: { ...SEARCH, all: arg.boolean("Whether to list every pipeline and cadence") },
    run: async (_: undefined, { args, control }) =>
      (await lightCurves()).searchLightCurves(args.target, { ...args, ...control }),
  }),
  command({
    name: "download",
    output: "list",
    summary: "Download a star's light curves, and give their paths for fit or read",
    details:
      "It takes those that archive lightcurves lists. What is in the cache is not fetched again.",
    examples: ["let files = download WASP-43 sector=9; model transit pal p=0.1 a=8 | fit $files"],
    args: SEARCH,
    async run(_: undefined, call) {
      const { args, control, host } = call;
      const products = await (await lightCurves()).searchLightCurves(args.target, {
        ...args,
        ...control,
      });
      for (const note of products.notes) host.note(note);
      for (const warning of products.warnings) host.warn(warning);
      return fetched(products, call);
    },
  }),
  command({
    name: "download",
    input: "table",
    output: "list",
    summary: "Download the light curves that a table from archive lightcurves lists",
    examples: ["archive lightcurves WASP-43 | where sector < 40 | download"],
    run: fetched,
  }),
  command({
    name: "archive planet",
    output: "table/planets",
    summary: "Get planets' and their stars' values from the NASA Exoplanet Archive",
    details: "A star's name gives all its planets. The columns have the models' names and units, " +
      "each with its _error. A limit is no value: it is told in the column limits.",
    examples: ['archive planet "WASP-43 b"'],
    args: {
      target: arg.custom({ expects: "names", summary: "Planets or their stars" }, targetNames)
        .rest().required(),
      refresh: REFRESH,
    },
    run: async (_: undefined, { args, control }) =>
      (await import("../../lib/archives/exoplanets.ts")).archivePlanets(args.target, {
        ...args,
        ...control,
      }),
  }),
  command({
    name: "adopt",
    input: "model",
    output: "same",
    summary: "Take a model's starts, and any priors, from published values",
    details: "Values that the model was given stay. A model planets gains each planet of the " +
      "table, and has the star's mass, radius and teff as priors.",
    examples: [
      'let b = archive planet "WASP-43 b"; model transit pal | adopt $b priors=[per,density]',
      "let known = archive planet WASP-43; model planets | adopt $known",
    ],
    args: {
      planets: arg.result<Table>("A table from archive planet", "table").positional().required(),
      priors: arg.texts("Quantities whose published errors become priors"),
    },
    async run(model: Model, { args, host }) {
      const { adoptValues } = await import("../../lib/archives/adopt.ts");
      const adopted = adoptValues(model, args.planets, args);
      for (const note of adopted.notes) host.note(note);
      for (const warning of adopted.warnings) host.warn(warning);
      return adopted.model;
    },
  }),
];
