// The entry file of a nested sampler's worker.
import { serve } from "../../../numeric/pool.ts";
import { type PackedModel, unpackModel } from "../../model/packing.ts";
import { targetOf } from "../../target.ts";
import type { NestedProblem } from "./surface.ts";
import { type Job, perform } from "./walk.ts";

/** Where this module is. Importing that keeps the module in the graph that a package is built from. */
export const ENTRY: string = import.meta.url;

if (import.meta.main) {
  let problem: NestedProblem;
  serve(async (request: PackedModel | Job) => {
    if ("rows" in request) return perform(problem, request);
    problem = targetOf(
      await unpackModel(request, async ({ module, factory }) => (await import(module!))[factory]),
    );
  });
}
