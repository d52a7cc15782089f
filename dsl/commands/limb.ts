import type { Command } from "../runtime/command.ts";

/** Transits. */
export const commands: Command[] = [];
