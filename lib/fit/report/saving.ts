// Models, fits and posteriors as files that read back whole.
import { AstroError, describeError } from "../../base/errors.ts";
import { type Content, extensionOf, writeAtomically, type WriteOptions } from "../../io/files.ts";
import { TABLE_FORMATS } from "../../table/formats.ts";
import { Fit, type FitSummary } from "./fit.ts";
import { latexTable } from "./latex.ts";
import type { Model } from "../model/model.ts";
import {
  type Factory,
  pack,
  type PackedModel,
  packModel,
  unpack,
  unpackModel,
} from "../model/packing.ts";
import type { Chain } from "../sample/ensemble.ts";
import { Posterior, type PosteriorOrigin } from "../sample/posterior.ts";

/** What can be saved and restored. */
export type Restorable = Model | Fit | Posterior;

/** The version of the format. */
const VERSION = 1;

interface Saved {
  readonly format?: string;
  readonly version: number;
  readonly kind: string;
  readonly saved?: {
    readonly model: PackedModel;
    readonly summary?: unknown;
    readonly chain?: unknown;
    readonly origin?: unknown;
  };
}

/** What `--json` prints, and under `saved` all that is needed to make the value again. */
function toJsonText(value: Restorable): string {
  const model = packModel(value.kind === "model" ? value : value.model, true);
  const rest = value.kind === "posterior"
    ? { chain: value.chain, origin: value.origin }
    : value.kind === "fit" && { summary: { ...value, model: undefined, kind: undefined } };
  const saved = { model, ...pack(rest || {}, true) as object };
  return `${JSON.stringify({ format: "astropipe", version: VERSION, ...value.toJSON(), saved })}\n`;
}

/** The value in the text of a saved file. `factories` finds the maker of each kind of model by name. */
export async function parseSaved(
  text: string,
  source: string,
  factories: (name: string) => Promise<Factory | undefined>,
): Promise<Restorable> {
  const refuse = (cause: string, hint?: string): AstroError =>
    new AstroError(`Cannot restore ${source}: ${cause}`, hint);
  try {
    const { format, version, kind, saved }: Saved = JSON.parse(text);
    if (format !== "astropipe") throw refuse("it was not written by save");
    if (version > VERSION) throw refuse(`it is of format version ${version}`, "Upgrade astropipe");
    if (!saved) throw refuse(`it holds a ${kind}`, `Use read ${source}`);
    const model = await unpackModel(saved.model, async ({ factory }) => {
      const found = await factories(factory);
      if (!found) throw refuse(`it needs the unknown model ${factory}`, "Upgrade astropipe");
      return found;
    });
    // A grid's model prints as a grid, so the parts tell the kind.
    if (!saved.summary && !saved.chain) return model;
    const value = saved.summary
      ? new Fit(model, await unpack<FitSummary>(saved.summary))
      : new Posterior(
        model,
        await unpack<Chain>(saved.chain),
        await unpack<PosteriorOrigin>(saved.origin),
      );
    value.toString();
    return value;
  } catch (error) {
    throw error instanceof AstroError
      ? error
      : refuse(`it is damaged or cut short (${describeError(error)})`);
  }
}

/** The encoders of a fit or a posterior, by extension. A posterior's tables hold its samples. */
export const RESULT_FORMATS: Readonly<
  Record<string, (result: Fit | Posterior) => Content | Promise<Content>>
> = {
  json: toJsonText,
  tex: latexTable,
  ...Object.fromEntries(["csv", "ecsv", "fits"].map((extension) => [
    extension,
    (result: Fit | Posterior) =>
      TABLE_FORMATS[extension](result.kind === "fit" ? result.toTable() : result.samples()),
  ])),
};

/** The encoders of a model, by extension. */
export const MODEL_FORMATS: Readonly<Record<string, (model: Model) => Content>> = {
  json: toJsonText,
};

/** Writes a model as `.json`, or a fit or a posterior also as `.tex`, `.csv`, `.ecsv` or `.fits`. */
export async function saveResult(
  value: Restorable,
  path: string,
  options: WriteOptions = {},
): Promise<void> {
  const formats = value.kind === "model" ? MODEL_FORMATS : RESULT_FORMATS,
    extension = extensionOf(path);
  if (!Object.hasOwn(formats, extension)) {
    throw new AstroError(
      `Cannot tell the format of ${path}`,
      `Choose from: ${Object.keys(formats).join(", ")}`,
    );
  }
  writeAtomically(path, await formats[extension](value as never), options);
}
