import type { Command } from "../runtime/command.ts";

/** Light curves. */
export const commands: Command[] = [];
