import type { Command } from "../runtime/command.ts";

/** Times. */
export const commands: Command[] = [];
