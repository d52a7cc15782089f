// deno-lint-ignore-file no-import-prefix
import type { Table } from "../../../lib/table/table.ts";
import { ROOT } from "../../support.ts";

export const TRACKS = `${ROOT}examples/simulated_tracks.hdf5`;

/** Writes an HDF5 file of the given datasets, by their paths. */
export async function writeGrid(
  path: string,
  datasets: Record<string, number | string | number[] | string[] | number[][][]>,
) {
  const h5 = await import("npm:h5wasm@0.10.3/node");
  await h5.ready;
  const file = new h5.File(path, "w"), groups = new Set<string>();
  for (const [name, values] of Object.entries(datasets)) {
    for (const { index } of name.matchAll(/\//g)) {
      const group = name.slice(0, index);
      if (!groups.has(group)) file.create_group(group);
      groups.add(group);
    }
    const cells = [values].flat(3), isText = typeof cells[0] === "string";
    const [rows] = [values].flat(), isModes = Array.isArray(rows);
    file.create_dataset({
      name,
      data: isText ? values as string[] : Float64Array.from(cells as number[]),
      shape: isModes ? [cells.length / 2 / rows[0].length, 2, rows[0].length] : undefined,
    });
  }
  file.close();
  return path;
}

/** One track, or isochrone, along which every quantity is linear and has a flat prior. */
export function linearGroup(path: string, length = 2001) {
  const line = (from: number, to: number) =>
    Array.from({ length }, (_, k) => from + (to - from) * k / (length - 1));
  const columns = {
    Teff: line(5000, 7000),
    age: line(0, 4000),
    massini: line(0.4, 1.6),
    dnuscal: line(0.5, 1.5),
    Mk_2MASS: line(4, 2),
    phase: line(2, 4).map(Math.floor),
    dage: line(1, 1),
    dmass: line(2, 2),
    volume_weight: 0.5,
  };
  return Object.fromEntries(Object.entries(columns).map(([name, x]) => [`${path}/${name}`, x]));
}

/** The header of a grid. */
export function header(type: string) {
  return { "header/library_type": type, "header/active_weights": ["volume"] };
}

/** The 16%, 50% and 84% quantiles of a quantity in a row of results. */
export function quantiles(result: Table, name: string, row = 0) {
  const [median, up, down] = ["", "_errp", "_errm"].map((end) => result.numbers(name + end)[row]);
  return [median - down, median, median + up];
}
