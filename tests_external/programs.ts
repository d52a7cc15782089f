// The programs that people open figures and reports with.
import { ok } from "node:assert/strict";

/** What a program prints. It must succeed. */
export async function output(program: string, args: string[], cwd?: string) {
  const { success, stdout, stderr } = await new Deno.Command(program, {
    args,
    cwd,
    signal: AbortSignal.timeout(120_000),
  }).output();
  ok(success, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout);
}

/** Opens a local page with no network, and gives the JSON that it wrote after the word SEEN. */
export async function seenInChromium(folder: string, name: string) {
  const page = await output("chromium", [
    "--headless",
    "--no-sandbox",
    "--disable-gpu",
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    `--user-data-dir=${folder}/profile`,
    "--window-size=1400,900",
    "--virtual-time-budget=20000",
    "--dump-dom",
    `file://${folder}/${name}`,
  ]);
  return JSON.parse(decodeURIComponent(/SEEN (%[^<\s]+)/.exec(page)![1]));
}
