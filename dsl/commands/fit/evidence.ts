import type { Command } from "../../runtime/command.ts";

/** Inference. */
export const commands: Command[] = [];
