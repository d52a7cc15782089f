/** The user's home folder: as the environment says, or else the system's list of users. */
export function homeFolder(): string | undefined {
  const stated = Deno.env.get("HOME") || Deno.env.get("USERPROFILE");
  if (stated) return stated;
  try {
    // Importing node:os would slow every start.
    // deno-lint-ignore no-process-global
    return process.getBuiltinModule("node:os").userInfo().homedir || undefined;
  } catch {
    return undefined;
  }
}
