import type { Fit } from "../../../lib/fit/report/fit.ts";
import type { Model } from "../../../lib/fit/model/model.ts";
import { CLOUD_PARAMETERS } from "../../../lib/ionization/absorber/parameters.ts";
import type { Table } from "../../../lib/table/table.ts";
import { arg } from "../../runtime/argument.ts";
import { type Command, command } from "../../runtime/command.ts";
import { modelCommand, plotCommand } from "../declare.ts";
import { checkSources, GAS_ARGUMENTS, optionsFrom, RADIATION_ARGUMENTS } from "./arguments.ts";
import { ionizeGrid, ionizeRows } from "./ionize.ts";

const figures = () => import("../../../lib/ionization/figures.ts");
const REDSHIFT = { z: arg.number("Redshift of the background (default 0)", { min: 0 }) };

const plotIons = plotCommand({
  input: "table/ionization",
  summary: "Draw ions against the condition that varies, or as maps over two",
  examples: [
    "ionize lognH=-6..0:0.1 T=2e4 z=2 | plot ions=Si",
    "ionize lognH=-6..0:0.25 logT=4..6.5:0.1 ions=[C_IV,O_VI] | plot",
  ],
  args: {
    ions: arg.texts("Ions, elements for all their stages, or columns such as N_C_IV"),
    x: arg.column("Column along the horizontal axis, for curves in place of a map"),
    floor: arg.number("Least value shown", { min: 0 }),
  },
  async figure(table: Table, { args, host }) {
    const { drawnColumns, ionizationFigure } = await figures();
    const { estimatesMessage } = await import("../../../lib/ionization/results.ts");
    const drawn = drawnColumns(table, args.ions);
    const estimates = (table.meta.estimates as string[] | undefined ?? [])
      .filter((ion) => drawn.some((name) => name === ion || name.endsWith(`_${ion}`)));
    estimatesMessage(estimates).filter((message) => !table.warnings.includes(message))
      .forEach((message) => host.warn(message));
    return ionizationFigure(table, args);
  },
});

const radiation = command({
  name: "radiation",
  output: "table/radiation",
  summary: "The spectrum that ionize would use: energy, wavelength, and J_nu of each source",
  examples: ["radiation z=3", "radiation z=1 powerLaw=-1.5 J912=1e-21 | plot"],
  args: { ...REDSHIFT, ...RADIATION_ARGUMENTS },
  check: checkSources,
  run: async (_: undefined, { args }) =>
    (await import("../../../lib/ionization/radiation/field.ts")).radiationSpectrum(
      optionsFrom(args),
    ),
});

const plotRadiation = plotCommand({
  input: "table/radiation",
  summary: "Draw the spectrum of each source of radiation",
  examples: ["radiation z=2 blackbody=50000 dilution=1e-18 | plot"],
  figure: async (table: Table) => (await figures()).radiationFigure(table),
});

const model = modelCommand({
  type: "ionization",
  summary: "Column densities of a thin cloud, to infer its density, temperature and metallicity",
  details:
    "fit takes a table with the columns ion, logN and error, with any limits. For eval, an ion is its atomic " +
    "number plus a hundredth of its charge: C IV is 6.03.",
  examples: [
    "model ionization lognH=-3.5 logT=4.3 z=0.5",
    "model ionization z=0.5 | fit examples/absorber.csv",
  ],
  parameters: CLOUD_PARAMETERS,
  args: {
    ...REDSHIFT,
    thermal: arg.boolean(
      "Whether a prior holds logT to thermal equilibrium (default: if the data hold limits, and allow it)",
    ),
    ...GAS_ARGUMENTS,
  },
  readsFile: true,
  build: async (values, { args }) =>
    (await import("../../../lib/ionization/model.ts")).ionizationModel(values, optionsFrom(args)),
});

const plotColumns = plotCommand({
  input: ["model/ionization", "fit/ionization"],
  summary: "Draw a cloud's column densities ion by ion, beside the measured ones of a fit",
  examples: ["model ionization z=0.5 | fit examples/absorber.csv | plot"],
  figure: async (value: Model | Fit) =>
    (await figures()).columnDensityFigure(value.kind === "fit" ? value.model : value),
});

/** The commands of ionization equilibrium. */
export const commands: readonly Command[] = [
  ionizeGrid,
  ionizeRows,
  plotIons,
  radiation,
  plotRadiation,
  model,
  plotColumns,
];
