// What the commands that write files share.
import { AstroError, describeError } from "../../../lib/base/errors.ts";
import { baseName, type Content, extensionOf, writeAtomically } from "../../../lib/io/files.ts";
import { homeFolder } from "../../../lib/io/home.ts";
import type { Command } from "../../runtime/command.ts";

/** What help says of a command. */
export type Described = Pick<Command, "summary" | "details" | "examples">;

/** Refuses a file name that has none of the known extensions. */
export function checkExtension(file: string, known: readonly string[], hint?: string): void {
  if (known.includes(extensionOf(file))) return;
  const choices = known.map((extension) => `.${extension}`).join(", ");
  throw new AstroError(
    `Cannot tell the format of ${file}: its name must end in one of ${choices}`,
    hint,
  );
}

/** The extensions that `plot` writes. */
export const PICTURES = ["svg", "png", "pdf", "html"];

/**
 * Writes what could not be saved under a new name: beside its file, or else in the working, the home
 * or the temporary folder. Returns the error to report, which says where.
 */
export async function rescue(
  failure: unknown,
  file: string,
  extension: string,
  encode: (extension: string) => Content | Promise<Content>,
): Promise<unknown> {
  const stem = baseName(file).replace(/\.[^.]*$/, "").slice(0, 100);
  const name = `${stem}.rescued-${crypto.randomUUID().slice(0, 8)}.${extension}`;
  const beside = file.slice(0, -baseName(file).length);
  const elsewhere = [homeFolder(), Deno.env.get("TMPDIR") ?? Deno.env.get("TEMP") ?? "/tmp"];
  for (
    const folder of new Set([
      beside,
      "",
      ...elsewhere.flatMap((path) => path ? `${path}/` : []),
    ])
  ) {
    try {
      writeAtomically(folder + name, await encode(extension));
    } catch {
      continue;
    }
    const cause = failure instanceof AstroError ? failure.message : describeError(failure);
    return new AstroError(`${cause}. The result is kept in ${folder}${name}`);
  }
  return failure;
}
