import type { Command } from "../../runtime/command.ts";

/** Planning and timing. */
export const commands: Command[] = [];
