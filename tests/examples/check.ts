import { equal, ok } from "node:assert/strict";
import { ROOT } from "../support.ts";
import { GROUPS } from "./examples.ts";

/**
 * Runs a group of examples with no more than the permissions that docs/install.md grants them.
 * Of the network they may reach loopback alone, where the runner has simulated archives.
 */
export async function checkExamples(group: keyof typeof GROUPS, test: Deno.TestContext) {
  const permissions = ["--allow-read", "--allow-write", "--allow-env", "--allow-net=127.0.0.1"];
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", ...permissions, `${ROOT}tests/examples/runner.ts`, group],
    // A worker left running would keep the program alive for ever.
    signal: AbortSignal.timeout(600_000),
  }).output();
  const decoder = new TextDecoder();
  equal(code, 0, decoder.decode(stderr));
  const outcomes = decoder.decode(stdout).split("\n").filter(Boolean).map((line) =>
    JSON.parse(line)
  );
  ok(outcomes.length > 0);
  equal(outcomes.length, (await GROUPS[group]()).length);
  for (const { place, error } of outcomes) await test.step(place, () => ok(!error, error));
}
