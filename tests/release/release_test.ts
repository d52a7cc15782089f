// The two promises, held to the files in bd3ce4a/, which record.ts wrote at that commit.
import { deepStrictEqual, ok } from "node:assert/strict";
import { cpSync } from "node:fs";
import { History } from "../../dsl/shell/history.ts";
import { collectBatch, type Model, readTable, type Result, run } from "../../mod.ts";
import { assertClose, inFolder, ROOT } from "../support.ts";
import { STATED_FITS, STORED } from "./cases.ts";
import { surfaceOf } from "./surface.ts";

const RELEASE = `${ROOT}tests/release/bd3ce4a`;
const linesOf = (name: string) => Deno.readTextFileSync(`${RELEASE}/${name}`).trim().split("\n");
const RESULTS = new Map<string, unknown>(linesOf("results.jsonl").map((line) => JSON.parse(line)));

/** Asserts that all of `then` is in `now`. A fitted value may move by a thousandth of its error. */
function assertKept(now: unknown, then: unknown, path: string, error = 0) {
  if (typeof then === "number") {
    return assertClose(now as number, then, 1e-3 * error || 1e-3 * Math.abs(then) + 1e-15, path);
  }
  if (typeof then !== "object" || then === null) return deepStrictEqual(now, then, path);
  ok(now, `${path} is gone`);
  for (const [key, part] of Object.entries(then)) {
    const allowed = key === "value" ? (then as { error?: number }).error : 0;
    assertKept((now as Record<string, unknown>)[key], part, `${path}.${key}`, allowed ?? 0);
  }
}

async function jsonOf(source: string) {
  const value = await run(source.replaceAll("examples/", `${ROOT}examples/`), { onWarning() {} });
  return JSON.parse(JSON.stringify((value as Result).toJSON()));
}

Deno.test("every export, command, argument, factory and flag of the release is still offered", async () => {
  const offered = new Set(await surfaceOf(new URL("../../", import.meta.url)));
  deepStrictEqual(linesOf("surface.txt").filter((name) => !offered.has(name)), []);
});

Deno.test("fits that were told how to run keep the release's numbers", async (test) => {
  for (const source of STATED_FITS) {
    await test.step(source, async () => assertKept(await jsonOf(source), RESULTS.get(source), ""));
  }
});

Deno.test("files that the release stored open whole", async (test) => {
  for (const [name, [, opened]] of Object.entries(STORED)) {
    const source = opened.replace("FILE", `"${RELEASE}/${name}"`);
    await test.step(name, async () => assertKept(await jsonOf(source), RESULTS.get(name), name));
  }
});

Deno.test("a grid's model, which the release saved but could not restore, opens", async () => {
  const model = await run(`restore "${RELEASE}/grid-model.json"`) as Model;
  deepStrictEqual([model.values.M, model.values.sig], [8, 0.5]);
});

Deno.test("the release's batch folder is collected again", () =>
  inFolder(async (folder) => {
    cpSync(`${RELEASE}/batch`, folder, { recursive: true });
    Deno.removeSync(`${folder}/results.csv`);
    deepStrictEqual((await collectBatch(folder)).succeeded, 1);
    const [now, then] = await Promise.all(
      [folder, `${RELEASE}/batch`].map((path) => readTable(`${path}/results.csv`)),
    );
    deepStrictEqual(now.numbers("p"), then.numbers("p"));
  }));

Deno.test("the release's history opens", () =>
  inFolder((folder) => {
    cpSync(`${RELEASE}/history`, `${folder}/history`);
    const history = new History((message) => ok(false, message), `${folder}/history`);
    deepStrictEqual(history.entries, ['read "my data.csv" | head 3']);
  }));
