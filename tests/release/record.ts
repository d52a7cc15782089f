// Writes what release_test.ts compares with. Run it in a checkout of the release:
//   deno run -A PATH/TO/tests/release/record.ts FOLDER
import { cpSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { BATCH_SCRIPT, STATED_FITS, STORED } from "./cases.ts";
import { surfaceOf } from "./surface.ts";

const [folder] = Deno.args, root = pathToFileURL(`${Deno.cwd()}/`);
const { run, runBatch } = await import(`${root}mod.ts`);
const { History } = await import(`${root}dsl/shell/history.ts`);

/** The numbers and names of a result, without its messages or where it came from. */
async function numbersOf(source: string) {
  const { warnings: _w, notes: _n, meta: _m, ...rest } = (await run(source, { onWarning() {} }))
    .toJSON();
  return rest;
}

const results: Record<string, unknown> = {};
for (const source of STATED_FITS) results[source] = await numbersOf(source);
for (const [name, [made, opened]] of Object.entries(STORED)) {
  const path = `${folder}/${name.replace(/\.gz$/, "")}`;
  await run(`${made} | save "${path}" clobber=true`, { onWarning() {} });
  if (name.endsWith(".gz")) {
    Deno.writeFileSync(`${path}.gz`, gzipSync(Deno.readFileSync(path)));
    Deno.removeSync(path);
  }
  results[name] = await numbersOf(opened.replace("FILE", `"${folder}/${name}"`));
}
const lines = Object.entries(results).map((entry) => `${JSON.stringify(entry)}\n`);
Deno.writeTextFileSync(`${folder}/results.jsonl`, lines.join(""));
Deno.writeTextFileSync(`${folder}/surface.txt`, `${(await surfaceOf(root)).join("\n")}\n`);

Deno.env.set("ASTROPIPE_HISTORY", `${folder}/history`);
new History(console.error).add('read "my data.csv" | head 3');

Deno.writeTextFileSync("night.astro", BATCH_SCRIPT);
await runBatch("night.astro", { files: ["examples/night.csv"], out: "batch", cores: 1 });
cpSync("batch", `${folder}/batch`, { recursive: true });
