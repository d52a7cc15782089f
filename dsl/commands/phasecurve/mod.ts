// Phase curves: the models, their summary numbers and their pictures.
import type { Fit } from "../../../lib/fit/report/fit.ts";
import type { Model } from "../../../lib/fit/model/model.ts";
import { phaseCurveFigure } from "../../../lib/models/phasecurve/figures.ts";
import { stellarRadianceTable } from "../../../lib/models/phasecurve/starlight/stellar_grid.ts";
import {
  brightnessSpectrum,
  eclipseDepth,
  eclipseDepthSpectrum,
  phaseBrightness,
  totalLuminosity,
} from "../../../lib/models/phasecurve/summary.ts";
import { Table } from "../../../lib/table/table.ts";
import { arg } from "../../runtime/argument.ts";
import { type Command, command } from "../../runtime/command.ts";
import { toNumber, toNumbers } from "../../runtime/datum.ts";
import { plotCommand } from "../declare.ts";
import { modelOf } from "../fit/inputs.ts";
import { ZHANG } from "./examples.ts";
import { LIGHT_ARGUMENTS, lightOf } from "./inputs.ts";
import { modelCommands } from "./models.ts";

/** A summary of a fit is that of its model at the best values. */
const INPUT = ["model/phasecurve", "fit/phasecurve"];

const bins = arg.custom(
  {
    expects: "integer or numbers",
    summary: "For a spectrum: how many equal bins to cut l1..l2 into, or their edges",
    unit: "m",
  },
  async (datum): Promise<number | Float64Array> =>
    datum.type === "number" ? await toNumber(datum) : await toNumbers(datum, "m"),
);

export const commands: Command[] = [
  ...modelCommands,
  command({
    name: "eclipse_depth",
    input: INPUT,
    output: "any",
    summary: "The planet's light that the star hides, over the star's",
    details: "It gives a number, or with bins a table. A grazing eclipse hides only part of the " +
      "day side; phase_brightness gives all of it.",
    examples: [`${ZHANG} | eclipse_depth`, `${ZHANG} | eclipse_depth bins=1.1um..1.7um:0.1um`],
    args: { phase: arg.number("Orbits from mid-transit (default: superior conjunction)"), bins },
    run: (input: Model | Fit, { args, control }) =>
      args.bins === undefined
        ? eclipseDepth(modelOf(input), args.phase)
        : eclipseDepthSpectrum(modelOf(input), { ...args, ...control }),
  }),
  command({
    name: "phase_brightness",
    input: INPUT,
    output: "table",
    summary: "The planet's mean radiance in the band at given phases, in W/m²/sr",
    details: "The eclipse and any filter are left out. With planet_radius it is the radiant " +
      "intensity, in W/sr.",
    examples: [
      `${ZHANG} | phase_brightness [0,0.5]`,
      `${ZHANG} | phase_brightness planet_radius=1.04Rjup bins=6`,
    ],
    args: {
      phases: arg.numbers("Orbits from mid-transit (default: the four quarters)").positional()
        .aliases("phase"),
      planet_radius: arg.number("Planet's radius", { unit: "m" }),
      bins,
    },
    run(input: Model | Fit, { args, control }) {
      const { phases = Float64Array.of(0, 0.25, 0.5, 0.75), planet_radius: radius, bins } = args;
      if (bins !== undefined) {
        return brightnessSpectrum(modelOf(input), phases, { bins, radius, ...control });
      }
      return new Table({
        phase: phases,
        brightness: phaseBrightness(modelOf(input), phases, radius),
      }, {
        units: { brightness: radius === undefined ? "W/m^2/sr" : "W/sr" },
      });
    },
  }),
  command({
    name: "total_luminosity",
    input: INPUT,
    output: "number",
    summary: "The power that leaves the whole planet in the band, in W",
    examples: [`${ZHANG} | total_luminosity 1.04Rjup`],
    args: {
      planet_radius: arg.number("Planet's radius (default: rp × a_abs / a)", { unit: "m" })
        .positional(),
    },
    run: (input: Model | Fit, { args }) => totalLuminosity(modelOf(input), args.planet_radius),
  }),
  command({
    name: "stellar_grid",
    output: "table",
    summary: "Tabulate a star's radiance in one band, for the stellar_grid of a phase curve",
    details:
      "A model keeps its band integrals anyway. A saved grid spares later runs the reading " +
      "of model atmospheres, and works where those are absent.",
    examples: [`let star = stellar_grid l1=1.1um l2=1.7um; ${ZHANG} stellar_grid=$star`],
    args: {
      l1: arg.number("Short end of the band; a filter gives its own", { unit: "m" }),
      l2: arg.number("Long end of the band; a filter gives its own", { unit: "m" }),
      logg: arg.number("One log g in cgs (default: all that the model atmospheres have)"),
      ...LIGHT_ARGUMENTS,
    },
    async run(_: undefined, call) {
      const { l1, l2, logg } = call.args;
      return stellarRadianceTable({
        l1,
        l2,
        logg,
        ...await lightOf(call, { l1, l2 }),
        ...call.control,
      });
    },
  }),
  plotCommand({
    input: "model/phasecurve",
    summary: "Draw a phase curve, its planet or its map",
    examples: [
      `${ZHANG} | plot`,
      `${ZHANG} | plot kind=phases quantity=temperature`,
      `${ZHANG} | plot system.svg kind=system phase=0.47 theme=black`,
    ],
    args: {
      kind: arg.choice(
        "The light curve, the planet, the system to scale, four phases or the whole map " +
          "(default: the curve, or the planet if a phase, time or quantity is given)",
        ["curve", "planet", "system", "phases", "map"],
      ),
      quantity: arg.choice("What the colours show (default flux)", ["flux", "temperature"]),
      phase: arg.number("Orbits from mid-transit"),
      time: arg.number("Time, in place of phase", { unit: "d" }).aliases("t"),
      nlo: arg.integer("Cells of the map in longitude (default 360)"),
      nla: arg.integer("Cells of the map in latitude (default 180)"),
    },
    figure: (model: Model, { args }) => phaseCurveFigure(model, args),
  }),
];
