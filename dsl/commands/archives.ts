import type { Command } from "../runtime/command.ts";

/** Archives. */
export const commands: Command[] = [];
