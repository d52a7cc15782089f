// The entry file of a sampler's worker.
import { serve } from "../../numeric/pool.ts";
import { unpackModel } from "../model/packing.ts";
import { Density } from "./density.ts";
import { type Assignment, help } from "./shared_positions.ts";

/** Where this module is. Importing that keeps the module in the graph that a package is built from. */
export const ENTRY: string = import.meta.url;

if (import.meta.main) {
  serve(async ({ model, board }: Assignment) =>
    help(
      board,
      new Density(
        await unpackModel(model, async ({ module, factory }) => (await import(module!))[factory]),
      ),
    )
  );
}
