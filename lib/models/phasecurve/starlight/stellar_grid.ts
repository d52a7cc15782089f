// A star's band radiance as a table, which can be made once, saved and passed to many models.
import { AstroError } from "../../../base/errors.ts";
import type { Control } from "../../../base/value.ts";
import { steppedRange } from "../../../numeric/arrays.ts";
import { Table } from "../../../table/table.ts";
import type { WavelengthSamples } from "./band.ts";
import { bandEnds } from "../model.ts";
import { type HostStar, starRadiance, type StellarRadiance } from "./star.ts";
import { filteredBand } from "../system.ts";

/** What a stellar grid is made for. */
export interface StellarRadianceOptions extends Control {
  /** Short end of the band, in metres (default: the filter's). */
  readonly l1?: number;
  /** Long end of the band, in metres (default: the filter's). */
  readonly l2?: number;
  /** A photon counter's response. */
  readonly filter?: WavelengthSamples;
  /** The star (default: a blackbody). */
  readonly star?: HostStar;
  /** One log g to tabulate (default: all that the model atmospheres have). */
  readonly logg?: number;
}

const VERSION = 1;

function nodesOf({ star, logg }: StellarRadianceOptions): { T_s?: number; logg?: number }[] {
  if (star?.type === "spectrum") return [{}];
  if (!star) return Array.from(steppedRange(2000, 50_000, 2000), (T_s) => ({ T_s }));
  if (logg === undefined) return [...star.nodes];
  const byTemperature = Map.groupBy<number | undefined, { T_s?: number; logg?: number }>(
    star.nodes,
    (node) => node.T_s,
  );
  const nodes = [...byTemperature].filter(([, row]) =>
    row.some((node) => node.logg! <= logg) && row.some((node) => node.logg! >= logg)
  ).map(([T_s]) => ({ T_s, logg }));
  if (nodes.length > 0) return nodes;
  throw new AstroError(`stellar_model has no spectra around logg=${logg}`);
}

/** The star's radiance in a band at each temperature and gravity of its models. */
export function stellarRadianceTable(options: StellarRadianceOptions): Table {
  const ends = bandEnds({ l1: options.l1, l2: options.l2 }, options);
  const band = filteredBand(ends, options.filter), nodes = nodesOf(options);
  const radianceAt = starRadiance(options.star)(band);
  const radiance = nodes.map(({ T_s = NaN, logg = 0 }, k) => {
    options.signal?.throwIfAborted();
    options.onProgress?.(k / nodes.length, "Integrating stellar spectra");
    return radianceAt({ T_s, logg });
  });
  const axes = (["T_s", "logg"] as const).filter((name) => nodes[0][name] !== undefined);
  const facts = { ...ends, center: band.center, version: VERSION };
  return new Table({
    ...Object.fromEntries(axes.map((name) => [name, nodes.map((node) => node[name]!)])),
    radiance,
    ...Object.fromEntries(Object.entries(facts).map(([name, x]) => [name, nodes.map(() => x)])),
  }, { units: { T_s: "K", radiance: "W/m^2/sr", l1: "m", l2: "m", center: "m" } });
}

/** The star of a table that `stellarRadianceTable` made. */
export function stellarRadianceFromTable(table: Table): StellarRadiance {
  const missing = ["radiance", "l1", "l2", "center", "version"].find((name) => !table.has(name));
  if (missing || table.length === 0) {
    const lack = missing ? `column ${missing}` : "rows";
    throw new AstroError(`stellar_grid must come from the stellar_grid command: it has no ${lack}`);
  }
  const [l1, l2, center, version] = ["l1", "l2", "center", "version"].map((name) => {
    const cells = table.numbers(name);
    if (cells.every((cell) => cell === cells[0])) return cells[0];
    throw new AstroError(`stellar_grid must have one ${name} in all its rows`);
  });
  if (version !== VERSION) {
    throw new AstroError(`stellar_grid has version ${version}, and only ${VERSION} can be read`);
  }
  const [T_s, logg] = ["T_s", "logg"].map((name) => table.has(name) ? table.numbers(name) : []);
  const nodes = Array.from(table.numbers("radiance"), (radiance, k) => {
    const isSound = radiance > 0 && (T_s[k] ?? 1) > 0 && Number.isFinite(radiance + (logg[k] ?? 0));
    if (isSound) return { T_s: T_s[k], logg: logg[k], radiance };
    throw new AstroError(`stellar_grid has a missing or negative number in row ${k + 1}`);
  });
  if (T_s.length === 0 && nodes.length > 1) throw new AstroError("stellar_grid has no column T_s");
  return { type: "grid", band: [l1, l2, center], nodes };
}
