// The arguments that name a filter, a star or a grid, and the reading of their files.
import { AstroError } from "../../../lib/base/errors.ts";
import type { Values } from "../../../lib/fit/model/definition.ts";
import { isFolder } from "../../../lib/io/files.ts";
import type { WavelengthSamples } from "../../../lib/models/phasecurve/starlight/band.ts";
import { makeMapGrid, type MapGrid } from "../../../lib/models/phasecurve/maps/grid_map.ts";
import {
  bandMiddle,
  filterCurveFromTable,
  mapGridFromTable,
  stellarSpectrumFromTable,
} from "../../../lib/models/phasecurve/from_tables.ts";
import { openPhoenix } from "../../../lib/models/phasecurve/starlight/phoenix.ts";
import type { HostStar } from "../../../lib/models/phasecurve/starlight/star.ts";
import { stellarRadianceFromTable } from "../../../lib/models/phasecurve/starlight/stellar_grid.ts";
import type { Table } from "../../../lib/table/table.ts";
import { arg } from "../../runtime/argument.ts";
import type { Call } from "../../runtime/command.ts";
import { mismatch, toNumbers } from "../../runtime/datum.ts";

type Host = Call["host"];

/** What sets the weighting of the band and the star's spectrum. */
export const LIGHT_ARGUMENTS = {
  filter: arg.source<Table>("Wavelength and response per photon", "table"),
  filter_unit: arg.text("Unit of the filter's wavelengths (default: as its file shows)")
    .completes(["m", "um", "nm", "Angstrom"]),
  stellar_model: arg.source<Table>(
    "blackbody (the default), PHOENIX, a folder of PHOENIX files, or a spectrum in m and W/m³/sr",
    "table",
  ),
  metallicity: arg.number("Which PHOENIX spectra to use, if the folder has several sets"),
};

export const STELLAR_GRID_ARGUMENT = arg.source<Table>(
  "What the stellar_grid command made, in place of stellar_model",
  "table",
);

const GRID_SOURCE = arg.source<Table>("", "table");

export const GRID_ARGUMENT = arg.custom(
  {
    expects: "file, table or lists",
    summary: "Rows of longitude, latitude (degrees) and value, or [longitudes, latitudes, values]",
    completes: "file",
  },
  async (datum): Promise<string | Table | MapGrid | undefined> => {
    if (datum.type !== "list") return await GRID_SOURCE.convert(datum);
    if (datum.items.length !== 3) throw mismatch("[longitudes, latitudes, values]", datum);
    const [east, north, values] = datum.items;
    const isNested = values.type === "list" && values.items.every(({ type }) => type !== "number");
    const cells = isNested
      ? await Promise.all(values.items.map((row) => toNumbers(row)))
      : await toNumbers(values);
    return makeMapGrid(await toNumbers(east, "deg"), await toNumbers(north, "deg"), cells);
  },
).required();

async function tableOf(source: string | Table, host: Host): Promise<Table> {
  if (typeof source !== "string") return source;
  const table = await (await import("../../../lib/table/read.ts")).loadTable(source);
  for (const warning of table.warnings) host.warn(warning);
  return table;
}

type LightCall = Pick<Call<typeof LIGHT_ARGUMENTS>, "args" | "host"> & {
  readonly args: { readonly stellar_grid?: string | Table };
};

async function starOf({ args, host }: LightCall): Promise<HostStar | undefined> {
  const { stellar_model: source = "blackbody", stellar_grid, metallicity } = args;
  if (stellar_grid !== undefined && args.stellar_model !== undefined) {
    throw new AstroError("Give either stellar_model or stellar_grid, not both");
  }
  const word = typeof source === "string" ? source.toLowerCase() : undefined;
  if (typeof source === "string" && isFolder(source)) return openPhoenix(source, metallicity);
  if (word === "phoenix") return openPhoenix(undefined, metallicity);
  if (metallicity !== undefined) {
    throw new AstroError("metallicity needs model atmospheres, such as stellar_model=PHOENIX");
  }
  if (stellar_grid !== undefined) {
    return stellarRadianceFromTable(await tableOf(stellar_grid, host));
  }
  return word === "blackbody" ? undefined : stellarSpectrumFromTable(await tableOf(source, host));
}

async function filterOf(
  { args: { filter, filter_unit: unit }, host }: LightCall,
  band: Partial<Values>,
): Promise<WavelengthSamples | undefined> {
  if (filter !== undefined) {
    return filterCurveFromTable(await tableOf(filter, host), { unit, near: bandMiddle(band) });
  }
  if (unit !== undefined) throw new AstroError("filter_unit needs a filter");
}

/** The filter and the star that a call names. `band` may hold `l1` and `l2`. */
export async function lightOf(
  call: LightCall,
  band: Partial<Values>,
): Promise<{ filter?: WavelengthSamples; star?: HostStar }> {
  return { filter: await filterOf(call, band), star: await starOf(call) };
}

/** The map that `grid=` names. */
export async function gridOf(source: string | Table | MapGrid, host: Host): Promise<MapGrid> {
  if (typeof source !== "string" && "longitudes" in source) return source;
  return mapGridFromTable(await tableOf(source, host));
}
