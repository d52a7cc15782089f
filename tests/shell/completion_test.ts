// deno-lint-ignore-file no-import-prefix
import { deepStrictEqual, ok } from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { datumOf } from "../../dsl/runtime/datum.ts";
import { complete } from "../../dsl/shell/completion.ts";
import { exists } from "../../lib/io/files.ts";
import { Table } from "../../lib/table/table.ts";
import { inFolder } from "../support.ts";

const variables = new Map([
  ["night", datumOf(new Table({ time: [1, 2], airmass: [1, 2], "J.D.": [1, 2] }))],
  ["nights", datumOf(3)],
]);

async function assertOffers(cases: Record<string, string[]>) {
  for (const [text, expected] of Object.entries(cases)) {
    deepStrictEqual((await complete(text, variables))[0], expected, text);
  }
}

Deno.test("commands that suit the pipe are offered, then their keys and choices", () =>
  assertOffers({
    "rea": ["read "],
    "1; let a = rea": ["read "],
    "wher": [],
    "$night |\n wher": ["where "],
    "model phasecurve zh": ["zhang "],
    "model phasecurve zhang T_": ["T_n=", "T_s="],
    "model phasecurve zhang T_n=1 T_": ["T_s="],
    "$night | plot style=h": ["histogram"],
    "$night | plot logX=": ["false", "true"],
    "model transit pal per=1 | free p quad": ["quadLimb"],
    "model transit pal | bound quad": ["quadLimb="],
    "help perio": ["period ", "periodogram "],
    "read a # rea": [],
  }));

Deno.test("variables, members and columns are offered, in expressions and lists too", () =>
  assertOffers({
    "$ni": ["$night", "$nights"],
    "(2*$night.a": ["$night.airmass"],
    "$night | where time>air": ["airmass"],
    "$night | where (1 + sqrt(air": ["airmass"],
    "$night | derive x = 1 + air": ["airmass"],
    "$night | where J": ["`J.D.`"],
    "$night | plot y=[time,a": ["airmass"],
    "$night | derive hours = time | sort ho": ["hours"],
  }));

Deno.test("files are offered, with quotes where they need them, and their columns", () =>
  inFolder(async (folder) => {
    Deno.writeTextFileSync(`${folder}/my night.csv`, "BJD,rel_flux\n1,2\n3,4\n");
    Deno.mkdirSync(`${folder}/old`);
    const file = `"${folder}/my night.csv"`;
    await assertOffers({
      [`read ${folder}/`]: [file, `${folder}/old/`],
      [`read "${folder}/my n`]: [file.slice(1)],
      [`read ${file} time=B`]: ["BJD"],
      [`read ${file} | save ${folder}/new.csv | where rel`]: ["rel_flux"],
    });
    ok(!exists(`${folder}/new.csv`), "completion writes nothing");
  }));

Deno.test("any text can be completed", async () => {
  const piece = fc.constantFrom(
    ..."|;()[]\"'`=#,\n $.",
    "let ",
    "$night",
    "plot ",
    "where ",
    "x=",
    "model ",
  );
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { maxLength: 8 }), async (pieces) => {
      const text = pieces.join(""), [, typed] = await complete(text, variables);
      ok(text.endsWith(typed));
    }),
    { seed: 3, numRuns: 300 },
  );
});
