import type { Command } from "../../runtime/command.ts";

/** Planetary systems. */
export const commands: Command[] = [];
