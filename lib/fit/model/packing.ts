// Models as plain data, for a worker or a file.
import { AstroError } from "../../base/errors.ts";
import type { ModelDefinition } from "./definition.ts";
import { type Formula, type FormulaText, parseFormula } from "./formula.ts";
import { Model } from "./model.ts";
import type { ModelState } from "./state.ts";

/** A definition as the call that makes it. Only a worker is told the module. */
export interface PackedDefinition {
  readonly factory: string;
  readonly module?: string;
  readonly options?: unknown;
  readonly parts: readonly PackedDefinition[];
}

/** A model as plain data. */
export interface PackedModel {
  readonly definition: PackedDefinition;
  readonly state: unknown;
}

/** Makes a definition from its options and its parts. */
export type Factory = (
  options: never,
  parts: readonly ModelDefinition[],
) => ModelDefinition | Promise<ModelDefinition>;

const ARRAYS = { Float64Array, Float32Array, Int32Array, Uint32Array, Uint8Array };

function refuseFunction(): never {
  throw new AstroError(
    "A model that holds a JavaScript function cannot be saved",
    "Write it as an expression",
  );
}

/** Data with formulas as their text. For a file, all that JSON lacks is spelt out too. */
export function pack(value: unknown, isForFile: boolean): unknown {
  if (typeof value === "function") refuseFunction();
  if (typeof value === "number") {
    return Number.isFinite(value) || !isForFile ? value : { $number: String(value) };
  }
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => pack(item, isForFile));
  if (value instanceof Map) return { $map: pack([...value], isForFile) };
  if (ArrayBuffer.isView(value)) {
    const cells = value as Float64Array;
    return isForFile
      ? {
        $array: value.constructor.name,
        values: Array.from(cells, (x) => Number.isFinite(x) ? x : String(x)),
      }
      : value;
  }
  if (typeof (value as Formula).compute === "function") {
    return { $formula: (value as Formula).text ?? refuseFunction() };
  }
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, pack(item, isForFile)]),
  );
}

/** Undoes `pack`. */
export async function unpack<T>(packed: unknown): Promise<T> {
  if (typeof packed !== "object" || packed === null || ArrayBuffer.isView(packed)) {
    return packed as T;
  }
  if (Array.isArray(packed)) return await Promise.all(packed.map(unpack)) as T;
  const { $number, $map, $array, $formula, values } = packed as Record<string, unknown>;
  if ($number) return Number($number) as T;
  if ($map) return new Map(await unpack<[]>($map)) as T;
  if ($array) {
    return (ARRAYS[$array as keyof typeof ARRAYS] as Float64ArrayConstructor).from(
      values as number[],
      Number,
    ) as T;
  }
  if ($formula) return await parseFormula($formula as FormulaText) as T;
  return Object.fromEntries(await unpack<[]>(Object.entries(packed))) as T;
}

/** A model as plain data. Throws if it holds a function. */
export function packModel({ definition, state }: Model, isForFile: boolean): PackedModel {
  const packed = ({ recipe }: ModelDefinition): PackedDefinition => {
    const { factory, module, options, parts = [], isHeavy } = recipe ?? refuseFunction();
    if (isHeavy && !isForFile) throw new AstroError("The model is too large for a worker");
    return {
      factory,
      module: isForFile ? undefined : module,
      options: pack(options, isForFile),
      parts: parts.map(packed),
    };
  };
  return { definition: packed(definition), state: pack(state, isForFile) };
}

/** Undoes `packModel`, given the way to each factory. */
export async function unpackModel(
  packed: PackedModel,
  find: (definition: PackedDefinition) => Promise<Factory>,
): Promise<Model> {
  const build = async (part: PackedDefinition): Promise<ModelDefinition> =>
    (await find(part))(
      await unpack<never>(part.options ?? {}),
      await Promise.all(part.parts.map(build)),
    );
  const definition = await build(packed.definition), state = await unpack<ModelState>(packed.state);
  // A parameter that a model has gained since takes its default.
  const defaults = Object.fromEntries(definition.parameters.map((p) => [p.name, p.default]));
  return new Model(definition, { ...state, values: { ...defaults, ...state.values } });
}
