// What the commands that write files share.
import { AstroError } from "../../../lib/base/errors.ts";
import { extensionOf } from "../../../lib/io/files.ts";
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
