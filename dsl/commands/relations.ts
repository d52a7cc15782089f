import type { Command } from "../runtime/command.ts";

/** Tables. */
export const commands: Command[] = [];
