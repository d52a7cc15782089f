import { deepStrictEqual, equal, match, ok } from "node:assert/strict";
import { writeIndex } from "../../dsl/batch/index_page.ts";
import { BatchFolder, type Plan } from "../../dsl/batch/folder.ts";
import { Random } from "../../lib/numeric/random.ts";
import { inputsTable } from "../../lib/report/inputs.ts";
import { binnedScatter } from "../../lib/report/noise.ts";
import { type Fit, type Posterior, run } from "../../mod.ts";
import { assertClose, assertRefused, inFolder, ROOT } from "../support.ts";

const quiet = { onWarning() {} };

function textOf(markup: string) {
  const signs: Record<string, string> = { lt: "<", gt: ">", quot: '"', amp: "&" };
  return markup.replace(/<[^>]+>/g, "").replace(/&(\w+);/g, (_, name) => signs[name]);
}

Deno.test("a report has the verdict, every test and warning, and names as text", () =>
  inFolder(async (folder) => {
    const file = `${folder}/<img src=x> $a_b$.csv`, out = `${folder}/r.html`;
    const data = Deno.readTextFileSync(`${ROOT}examples/night.csv`).replace(
      "airmass",
      "<u>airmass",
    );
    Deno.writeTextFileSync(file, data);
    const fit = await run("model transit pal | fit $file | report $out", {
      ...quiet,
      variables: { file, out },
    }) as Fit;
    const page = Deno.readTextFileSync(out), text = textOf(page);
    const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", Deno.readFileSync(file)));
    const checksum = Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
    ok(fit.tests!.length > 3 && fit.warnings.length > 0);
    const messages = [
      ...fit.tests!.map(({ message }) => message),
      ...fit.warnings,
      ...fit.notes,
      fit.choices!,
    ];
    for (
      const part of [
        "Verdict: detected",
        ...messages,
        `${file}${data.length}${checksum}`,
        "BJDTDB",
        "White noise",
        "Mandel & Agol 2002",
        "astropipe 0.",
      ]
    ) {
      ok(text.includes(part), part);
    }
    ok(!text.includes("Goodman") && !text.includes("Ohta"));
    ok(!/<(img|u|script|link)\b|(src|href)="(?!data:)/.test(page));
  }));

Deno.test("the script in a report repeats its numbers, with the seeds that were drawn", () =>
  inFolder(async (folder) => {
    const source =
      `let data = model polynomial c0=$level | simulate t=0..1:0.02 noise=0.1 # fresh noise
      model polynomial | fit $data | mcmc steps=60 | report $out`;
    const out = `${folder}/a "b" $c.html`;
    const first = await run(source, { ...quiet, variables: { level: 2, out } }) as Posterior;
    const page = Deno.readTextFileSync(out),
      script = textOf([...page.matchAll(/<pre>(.*?)<\/pre>/gs)].at(-1)![1]);
    match(page, new RegExp(`The seed was ${first.seed}.*Goodman`, "s"));
    Deno.removeSync(out);
    deepStrictEqual((await run(script, quiet) as Posterior).params, first.params);
    equal(Deno.readTextFileSync(out).length, page.length);
  }));

Deno.test("a report is a PDF of several pages, and other formats and existing files are refused", () =>
  inFolder(async (folder) => {
    const start =
      `model rv per=11 K=30 T0=0 | simulate t=0..60:1.3 noise=3 seed=1; model rv per=11 K=30 T0=0 | free K | fit $_ | report`;
    await run(`${start} "${folder}/r.pdf"`, quiet);
    match(
      new TextDecoder("latin1").decode(Deno.readFileSync(`${folder}/r.pdf`)),
      /^%PDF.*\/Count [2-4]\b/s,
    );
    await assertRefused(() => run(`${start} "${folder}/r.pdf" clobber=false`, quiet), /exists/);
    await assertRefused(() => run(`${start} r.docx`), /must end in one of .html, .pdf/);
  }));

Deno.test("a file that has changed or gone since it was read gets no checksum", () =>
  inFolder(async (folder) => {
    Deno.writeTextFileSync(`${folder}/a.txt`, "abc");
    Deno.writeTextFileSync(`${folder}/b.dat`, "abc");
    Deno.utimeSync(`${folder}/b.dat`, 2000, 2000);
    const read = new Map([[`${folder}/*.txt`, Date.now() + 1000], [`${folder}/b.dat`, 1000], [
      `${folder}/c.dat`,
      0,
    ]]);
    const { rows } = await inputsTable(read, [`${folder}/a.txt`, "a table"]);
    deepStrictEqual(rows.map((row) => row[2]), [
      "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad", // FIPS 180-2, B.1
      "changed since it was read",
      "can no longer be read",
    ]);
  }));

Deno.test("binned scatter follows the line for white noise, and theory for correlated noise", () => {
  const random = new Random(1), error = new Float64Array(100_000).map((_, k) => 1 + k % 3);
  for (
    const { size, rms, white } of binnedScatter([{
      residual: error.map((each) => each * random.normal()),
      error,
    }])
  ) {
    if (size < 100) assertClose(rms / white, 1, 0.07);
  }
  // Means of many steps of an AR(1) process scatter √((1 + φ)/(1 − φ)) times as much: 2 for φ = 0.6.
  let last = 0;
  const residual = error.map(() => last = 0.6 * last + random.normal());
  const { rms, white } = binnedScatter([{ residual, error: error.map(() => 1) }]).find(({ size }) =>
    size > 80
  )!;
  assertClose(rms / white, 2, 0.15);
  // Nights of 40 points hold no longer bin.
  const place = error.map((_, k) => k + 1e6 * Math.floor(k / 40));
  ok(binnedScatter([{ residual, error, place }]).at(-1)!.size <= 40);
});

Deno.test("a batch's index sorts by verdict, links to reports, and spares another's index", () =>
  inFolder((path) => {
    const folder = new BatchFolder(`${path}/out`),
      verdicts = ["none", "failed", "detected", "pending", "doubtful"];
    const targets = verdicts.map((name) => ({ name, cells: {} }));
    const plan = {
      targets,
      job: { script: { name: "<s>.astro" }, directory: path, out: "out" },
    } as unknown as Plan;
    using _ = folder.claim();
    for (const target of targets.filter(({ name }) => name !== "pending")) {
      const outcome = target.name === "failed" ? { reason: "<b>bad", results: [], outputs: [] } : {
        results: [["verdict", target.name], ["p", 0.1], ["p_error", 0.01]] as const,
        outputs: [`out/${target.name} #1.html`],
      };
      folder.saveRecord(target, {
        ...outcome,
        warnings: [],
        inputs: [],
        fingerprint: "",
        cells: {},
      });
    }
    const index = `${path}/out/index.html`,
      write = () => writeIndex(plan, folder, ["verdict", "p", "p_error"]);
    write();
    const page = Deno.readTextFileSync(index);
    deepStrictEqual(Array.from(page.matchAll(/<strong class="(\w+)"/g), ([, state]) => state), [
      "detected",
      "doubtful",
      "none",
      "failed",
      "pending",
    ]);
    ok(page.includes('href="./detected%20%231.html"') && !/<[bs]>/.test(page));
    equal(page.match(/0\.100 ± 0\.010/g)!.length, 2);
    Deno.writeTextFileSync(index, "mine");
    write();
    equal(Deno.readTextFileSync(index), "mine");
  }));
