// Runs a group of examples, each in an empty folder with a copy of examples/, and prints a line of
// JSON for each. It is a program of its own because tests share one working directory.
// To try a few: deno run -A tests/examples/runner.ts docs transit.md
import { cpSync } from "node:fs";
import { formatError } from "../../dsl/runtime/diagnostics.ts";
import { quietSession } from "../../dsl/runtime/session.ts";
import { variablesFrom } from "../../dsl/shell/script.ts";
import { jsonOf, textFor } from "../../dsl/shell/console.ts";
import { ArchiveServer } from "../archives/server.ts";
import { inFolder, ROOT } from "../support.ts";
import { type Example, GROUPS } from "./examples.ts";

/** What a script that is meant for a batch is given. */
const TARGET = ["file=examples/night.csv", "name=night", "out=."];

async function runExample({ place, language, text }: Example, folder: string) {
  if (language === "ts") {
    const entry = JSON.stringify(new URL("../../mod.ts", import.meta.url));
    Deno.writeTextFileSync("example.ts", text.replaceAll('from "astropipe"', `from ${entry}`));
    return void await import(`file://${folder}/example.ts`);
  }
  const session = quietSession(variablesFrom(place.endsWith(".astro") ? TARGET : []), {
    print: (value) => void [textFor(value), JSON.stringify(jsonOf(value))],
    seed: () => 1,
  });
  if (await session.execute({ text }) === undefined) throw new Error("It has no statement");
}

const [group, filter = ""] = Deno.args, report = console.log;
console.log = console.warn = console.table = () => {};
const archives = new ArchiveServer();
for (const [name, address] of Object.entries(archives.environment)) Deno.env.set(name, address);
for (const example of await GROUPS[group as keyof typeof GROUPS]()) {
  if (!example.place.includes(filter)) continue;
  await inFolder(async (folder) => {
    if (example.text.includes("examples") || example.place.endsWith(".astro")) {
      cpSync(`${ROOT}examples`, `${folder}/examples`, { recursive: true });
    }
    Deno.env.set("ASTROPIPE_DATA", `${folder}/no-data-packs`);
    Deno.chdir(folder);
    const start = performance.now();
    const error = await runExample(example, folder).catch((error) => formatError(error, true));
    report(
      JSON.stringify({ place: example.place, ms: Math.round(performance.now() - start), error }),
    );
    Deno.chdir(ROOT);
  });
}
await archives.close();
