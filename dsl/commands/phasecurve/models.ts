// `model phasecurve MAP`: one command for each map.
import { mapKind, PHASE_MAPS, type PhaseMap } from "../../../lib/models/phasecurve/maps/kinds.ts";
import { phaseCurveModel } from "../../../lib/models/phasecurve/model.ts";
import {
  BAND_PARAMETERS,
  ORBIT_PARAMETERS,
  STAR_GRAVITY,
  STAR_TEMPERATURE,
  TRANSIT_PARAMETERS,
} from "../../../lib/models/phasecurve/parameters.ts";
import { arg } from "../../runtime/argument.ts";
import type { Command } from "../../runtime/command.ts";
import { EXPOSURE_ARGUMENTS, modelCommand } from "../declare.ts";
import { BAND, ORBIT, ZHANG_MAP } from "./examples.ts";
import {
  GRID_ARGUMENT,
  gridOf,
  LIGHT_ARGUMENTS,
  lightOf,
  STELLAR_GRID_ARGUMENT,
} from "./inputs.ts";

const UNUSED = "Accepted for SPIDERMAN's sake; it changes nothing";

const COMMON_ARGUMENTS = {
  eclipse: arg.boolean("Whether the star hides the planet").default(true),
  transit: arg.boolean("Whether the planet transits the star").default(false),
  thermal: arg.boolean("Whether the map is of temperatures; only spherical has the choice"),
  ...LIGHT_ARGUMENTS,
  stellar_grid: STELLAR_GRID_ARGUMENT,
  ...EXPOSURE_ARGUMENTS,
  n_layers: arg.integer(UNUSED, { min: 1 }),
  grid_size: arg.integer(UNUSED, { min: 0 }),
  n_bb_seg: arg.integer(UNUSED, { min: 1 }),
};

const HARMONIC_ARGUMENTS = {
  sph: arg.numbers("The degree² coefficients, by l and then m; they become sph0, sph1 and so on"),
  degree: arg.integer("Number of values of l (default: to suit sph)", { min: 1 }),
};

const SPOT = "la0=0 lo0=20 size=50";

/** What each map is, and the values of its example. */
const MAPS: Readonly<Record<PhaseMap, readonly [summary: string, example: string]>> = {
  zhang: ["a day side blown downwind (Zhang & Showman 2017)", `${BAND} ${ZHANG_MAP}`],
  spherical: ["a sum of spherical harmonics", "sph=[3e-4,3e-5,0,1e-4]"],
  hotspot_b: ["a round spot, by brightness", `${SPOT} spot_b=5e-4 p_b=1e-4`],
  hotspot_t: ["a round spot, by temperature", `${BAND} ${SPOT} spot_T=2000 p_T=1100`],
  "two-brightness": ["an even day and night, by brightness", "pb_d=3e-4 pb_n=5e-5"],
  "two-temperature": ["an even day and night, by temperature", `${BAND} T_p_d=1800 T_p_n=1000`],
  "uniform-brightness": ["a planet of one brightness", "pb=1e-3"],
  "uniform-temperature": ["a planet of one temperature", `${BAND} T_p=1650`],
  lambertian: ["starlight on a matt planet", "albedo=0.3"],
  combine: ["the zhang map plus reflected light", `${BAND} ${ZHANG_MAP} albedo=0.2`],
  clouds: ["the zhang map with a dimmed night side", `${BAND} ${ZHANG_MAP} clouds=60`],
  louden: ["starlight absorbed and partly spread", `${BAND} insol=9.6e5 albedo=0.2 redist=0.2`],
  direct_b: [
    "a grid of brightness",
    "grid=[[0,90,180,270],[-45,45],[[4e-4,4e-4],[3e-4,3e-4],[1e-4,1e-4],[2e-4,2e-4]]]",
  ],
  direct_T: ["a grid of temperature", `${BAND} grid=examples/simulated-temperature-map.csv`],
};

function mapCommand(map: PhaseMap): Command {
  const [summary, example] = MAPS[map];
  const own = map === "spherical"
    ? HARMONIC_ARGUMENTS
    : map.startsWith("direct")
    ? { grid: GRID_ARGUMENT }
    : {};
  type Own = typeof HARMONIC_ARGUMENTS & { grid: typeof GRID_ARGUMENT };
  return modelCommand({
    type: `phasecurve ${map}`,
    summary: `Phase curve and eclipse of ${summary}`,
    details: "The flux is that of star and planet over that of the star. Longitude counts east " +
      "from noon. A map of temperatures needs the star and the band; with any other map they " +
      "add brightness temperatures to a fit.",
    examples: [`model phasecurve ${map} ${ORBIT} ${example} | eval t=0..0.8:0.1`],
    parameters: [
      ...mapKind(map).parameters,
      ...ORBIT_PARAMETERS,
      STAR_TEMPERATURE,
      STAR_GRAVITY,
      ...BAND_PARAMETERS,
      ...TRANSIT_PARAMETERS,
    ],
    args: { ...own as Own, ...COMMON_ARGUMENTS },
    readsFile: true,
    async build(values, call) {
      const { eclipse, transit, exposure, samples, sph, degree, thermal, grid } = call.args;
      const model = phaseCurveModel(map, values, {
        ...{ eclipse, transit, exposure, samples, sph, degree, thermal },
        ...await lightOf(call, values),
        grid: grid === undefined ? undefined : await gridOf(grid, call.host),
      });
      if (
        "T_s" in model.values && (call.args.stellar_model ?? call.args.stellar_grid) === undefined
      ) {
        call.host.note(
          "The star is a blackbody at T_s. For a model atmosphere, give stellar_model=",
        );
      }
      return model;
    },
  });
}

export const modelCommands: Command[] = PHASE_MAPS.map(mapCommand);
