// Reads saved models back. A file names only factories from this list, so it can run no other code.
import type { Factory } from "../../lib/fit/model/packing.ts";
import type { Restorable } from "../../lib/fit/report/saving.ts";

/** The module that exports each factory. Saved files hold these names, so none may go. */
// deno-fmt-ignore
export const FACTORIES: Readonly<Record<string, () => Promise<object>>> = {
  againstData: () => import("../../lib/fit/data/sets.ts"),
  columnDensities: () => import("../../lib/ionization/model.ts"),
  combinedDefinition: () => import("../../lib/fit/model/compose/arithmetic.ts"),
  exposureAveraged: () => import("../../lib/fit/model/exposure.ts"),
  expressionDefinition: () => import("../../lib/fit/model/compose/custom.ts"),
  fileGridDefinition: () => import("../../lib/grids/beatlas/restore.ts"),
  gaussianDefinition: () => import("../../lib/fit/model/compose/elementary.ts"),
  gridDefinition: () => import("../../lib/grids/sed/model.ts"),
  jointDefinition: () => import("../../lib/fit/model/compose/joint.ts"),
  keplerianDefinition: () => import("../../lib/models/rm/keplerian.ts"),
  lineDefinition: () => import("../../lib/spectra/lines.ts"),
  observedSystem: () => import("../../lib/models/system/definition.ts"),
  phaseCurveDefinition: () => import("../../lib/models/phasecurve/definition.ts"),
  polynomialDefinition: () => import("../../lib/fit/model/compose/elementary.ts"),
  renamedDefinition: () => import("../../lib/fit/model/compose/rename.ts"),
  rossiterDefinition: () => import("../../lib/models/rm/rossiter.ts"),
  severalSets: () => import("../../lib/fit/data/sets.ts"),
  sineDefinition: () => import("../../lib/fit/model/compose/elementary.ts"),
  systemDefinition: () => import("../../lib/models/system/definition.ts"),
  transitDefinition: () => import("../../lib/models/transit/definition.ts"),
};

/** The model, fit or posterior in a JSON file that `saveResult` or `save` wrote. */
export async function restore(path: string): Promise<Restorable> {
  const { parseSaved } = await import("../../lib/fit/report/saving.ts");
  const { readText } = await import("../../lib/io/text/decode.ts");
  return parseSaved(
    await readText(path),
    path,
    async (name) =>
      Object.hasOwn(FACTORIES, name)
        ? (await FACTORIES[name]() as Record<string, Factory>)[name]
        : undefined,
  );
}
