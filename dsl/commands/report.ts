import type { Command } from "../runtime/command.ts";

/** Reports. */
export const commands: Command[] = [];
