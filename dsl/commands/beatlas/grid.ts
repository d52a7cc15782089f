// Commands on grids of model spectra.
import { AstroError } from "../../../lib/base/errors.ts";
import type { Fit } from "../../../lib/fit/report/fit.ts";
import type { Model } from "../../../lib/fit/model/model.ts";
import type { Posterior } from "../../../lib/fit/sample/posterior.ts";
import type { Table } from "../../../lib/table/table.ts";
import { arg } from "../../runtime/argument.ts";
import { type Command, command } from "../../runtime/command.ts";
import { type Datum, toNumber } from "../../runtime/datum.ts";
import { plotCommand, saveCommand } from "../declare.ts";
import { modelOf } from "../fit/inputs.ts";
import {
  BAND_ARGUMENTS,
  EXAMPLE_GRID,
  EXAMPLE_POINT,
  EXAMPLE_SED,
  paths,
  SPECTRUM_COLUMNS,
} from "./arguments.ts";
import { beatlas, sed } from "./library.ts";

const VALUES = arg.datum("A value on each axis, and dist, ebv and rv", "number").completes(
  "parameter",
);
const UNITS = new Map([["M", "Msun"], ["dist", "pc"], ["distance", "pc"]]);
const SAVED = `${EXAMPLE_GRID} file=synthetic.xdr`;

async function toValues(others: ReadonlyMap<string, Datum>): Promise<Record<string, number>> {
  const values = new Map<string, number>();
  for (const [name, datum] of others) {
    try {
      values.set(name, await toNumber(datum, UNITS.get(name)));
    } catch (error) {
      throw error instanceof AstroError
        ? new AstroError(`${name}: ${error.message}`, error.hint)
        : error;
    }
  }
  return Object.fromEntries(values);
}

/** The commands of spectral grids. */
export const gridCommands: Command[] = [
  command({
    name: "grid",
    input: ["none", "table", "model/grid"],
    output: "model/grid",
    summary: "Read a grid of model spectra, and show its axes, ranges and holes",
    details:
      "It reads both XDR layouts of BeAtlas, or a table with a column for each parameter and " +
      "either wavelength and flux columns, a column named after each wavelength, or a file column. " +
      "The grid is a model of flux against wavelength, whose parameters are its axes, dist (pc), " +
      "ebv and rv, so it can be fitted. After another grid, it only changes the model's settings.",
    examples: [
      `${SAVED}; grid synthetic.xdr`,
      `${SAVED}; grid synthetic.xdr cosi=0.5 law=ccm89 | free M sig dist ebv | fit ${EXAMPLE_SED}`,
      `${EXAMPLE_GRID} | save long.csv; read long.csv | where M > 7 | grid unit="erg/s/cm2/um"`,
    ],
    args: {
      file: arg.path("An XDR file or a table").positional(),
      names: arg.texts("A name for each axis; for a table, the columns that are parameters"),
      unit: arg.text("Unit of the flux (default: the table's own, or told from the values)"),
      at: arg.number("Distance at which the flux is given (default 10)", {
        unit: "pc",
        min: 1e-20,
      }),
      ...SPECTRUM_COLUMNS,
      law: arg.choice("Extinction curve (default f99)", ["f99", "ccm89"]),
      bands: paths("Filter curves, their folder or a pattern; fit takes photometry through them"),
      ...BAND_ARGUMENTS,
      outside: arg.choice("What to do beyond the models (default error)", [
        "error",
        "edge",
        "extrapolate",
      ]),
    },
    others: VALUES,
    async run(input: Table | Model | undefined, { args, others, control }) {
      const { file, names, unit, at, wavelength, flux, waveUnit, law, outside } = args;
      if ((file === undefined) === (input === undefined)) {
        throw new AstroError("grid takes either a file or a table from the pipe");
      }
      const { GridModel, gridFromTable, readBandpasses, withGridOptions } = await sed();
      const labels = { names, unit, distance: at, wavelength, flux, waveUnit };
      const bands = args.bands &&
        await readBandpasses(args.bands, { unit: args.bandUnit, response: args.response });
      const values = await toValues(others), options = { law, bands, outside };
      if (input?.kind === "model") {
        if (Object.values(labels).every((label) => label === undefined)) {
          return withGridOptions(input, values, options);
        }
        throw new AstroError("Names, units and columns can be given only when a grid is read");
      }
      const grid = input
        ? await gridFromTable(input, { ...labels, ...control })
        : await (await beatlas()).readGrid(file!, { ...labels, ...control });
      return new GridModel(grid, values, options);
    },
  }),
  command({
    name: "interpolate",
    input: ["model/grid", "fit", "posterior"],
    output: "table/sed",
    summary: "Give the spectrum at a point of a grid",
    details: "It is multilinear in log flux, exact on nodes, and in the grid's own unit. An axis " +
      "with one value needs no argument, nor do n, Rd and h where sig=0. With dist or ebv the " +
      "spectrum is moved to that distance or reddened.",
    examples: [
      `${EXAMPLE_GRID} | interpolate ${EXAMPLE_POINT}`,
      `${EXAMPLE_GRID} | interpolate M=12 sig=0.5 cosi=0.6 outside=nearest`,
      `${EXAMPLE_GRID} | interpolate ${EXAMPLE_POINT} dist=0.2kpc ebv=0.1 | plot`,
    ],
    args: {
      outside: arg.choice("What to do outside the grid or in a hole (default error)", [
        "error",
        "edge",
        "extrapolate",
        "nearest",
      ]),
      scale: arg.choice("Blend the logarithm, or the values as suits polarisation", [
        "log",
        "linear",
      ]).default("log"),
      snap: arg.texts("Axes whose values move to the nearest node"),
    },
    others: VALUES,
    run: async (input: Model | Fit | Posterior, { args, others }) =>
      (await sed()).gridSpectrum(modelOf(input), await toValues(others), args),
  }),
  command({
    name: "holes",
    input: "model/grid",
    output: "table",
    summary: "List the nodes of a grid that have no model",
    examples: [`${EXAMPLE_GRID} | holes`, `${EXAMPLE_GRID} | holes corners=true`],
    args: {
      corners: arg.boolean("Whether to look only at the least and greatest values").default(false),
      skip: arg.texts("Axes that may take any value at a corner, as cosi does"),
    },
    check({ corners, skip }) {
      if (skip && !corners) throw new AstroError("skip needs corners=true");
    },
    async run(model: Model, { args }) {
      const { gridHoles, gridOfModel, missingCorners } = await sed();
      return args.corners
        ? missingCorners(gridOfModel(model), args.skip)
        : gridHoles(gridOfModel(model));
    },
  }),
  command({
    name: "rows",
    input: "model/grid",
    output: "table",
    summary: "List the models of a grid with their row numbers, from 0",
    examples: [`${EXAMPLE_GRID} | rows M=7.7 cosi=1`],
    args: { name: arg.text("The file name of a disk model, whose rows to find") },
    others: arg.datum("The value that an axis must have", "number").completes("parameter"),
    async run(model: Model, { args, others }) {
      const grid = (await sed()).gridOfModel(model);
      const named = args.name === undefined
        ? undefined
        : (await beatlas()).findBeAtlasModel(grid, args.name);
      const rows = grid.find(await toValues(others)).filter((row) => named?.includes(row) ?? true);
      return grid.models().take(rows);
    },
  }),
  plotCommand({
    input: "model/grid",
    summary: "Draw a grid's spectrum at its values, or else a sample of its models",
    examples: [`${EXAMPLE_GRID} | plot`, `${EXAMPLE_GRID} | grid ${EXAMPLE_POINT} ebv=0.2 | plot`],
    figure: async (model: Model) => (await sed()).gridFigure(model),
  }),
  saveCommand({
    input: "model/grid",
    summary: "Write a grid as XDR, or as a table with a row for each model and wavelength",
    examples: [`${EXAMPLE_GRID} | save synthetic.xdr`],
    args: {
      layout: arg.choice("Layout of an XDR file (default: to suit the unit)", [
        "beatlas",
        "generic",
      ]),
    },
    formats: {
      async xdr(model: Model, args, host) {
        const { encodeXdrGrid, lostLabels, usualLayout } = await import(
          "../../../lib/grids/beatlas/layouts.ts"
        );
        const grid = (await sed()).gridOfModel(model),
          layout = args.layout ?? usualLayout(grid),
          lost = lostLabels(grid, layout);
        if (lost.length > 0) {
          host.note(`XDR holds no names or units: read it back with ${lost.join(" ")}`);
        }
        return encodeXdrGrid(grid, layout);
      },
      ...Object.fromEntries(
        ["csv", "ecsv", "txt"].map((format) => [format, async (model: Model) => {
          const { gridAsTable, gridOfModel } = await sed();
          const { TABLE_FORMATS } = await import("../../../lib/table/formats.ts");
          return TABLE_FORMATS[format](gridAsTable(gridOfModel(model)));
        }]),
      ),
    },
  }),
];
