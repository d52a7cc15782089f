// Reports in Chromium and Poppler, and results in a Jupyter kernel.
import { deepStrictEqual, equal, match, ok } from "node:assert/strict";
import { escapeMarkup } from "../lib/base/format.ts";
import { run, runBatch } from "../mod.ts";
import { inFolder, ROOT } from "../tests/support.ts";
import { output, seenInChromium } from "./programs.ts";

const NAME = `<img src=x onerror=alert(1)> $a_b$ ${"long".repeat(20)}.csv`;
const NIGHT =
  `model transit pal p=0.1 a=8 per=3.2 | fit "${ROOT}examples/night.csv" detrend=[airmass]`;

/** Runs in a page that holds the one under test in frames, as Chromium has no window as narrow as a phone. */
const READER = `<script>onload = () => {
  const seen = [...document.querySelectorAll("iframe")].map(({ contentDocument: page, contentWindow: view }) => {
    const pictures = [...page.querySelectorAll("figure svg")].filter((svg) => svg.getBoundingClientRect().width > 0);
    const typeOf = (svg) => 12 * svg.getBoundingClientRect().width / svg.viewBox.baseVal.width;
    return {
      overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
      pictures: pictures.length,
      leastType: Math.min(99, ...pictures.map(typeOf)),
      foreign: page.querySelectorAll("img, script").length,
      requests: view.performance.getEntriesByType("resource").length,
      text: page.body.innerText,
      links: [...page.links].map((link) => link.getAttribute("href")),
    };
  });
  document.body.textContent = "SEEN " + encodeURIComponent(JSON.stringify(seen));
}</script>`;

/** What a page shows on a phone and on a desktop. It must fit both, and fetch nothing. */
async function viewsOf(folder: string, path: string) {
  const page = escapeMarkup(Deno.readTextFileSync(path));
  const frames = [375, 1280].map((width) =>
    `<iframe width="${width}" height="800" srcdoc="${page}"></iframe>`
  );
  Deno.writeTextFileSync(
    `${folder}/frames.html`,
    `<meta charset="utf-8">${frames.join("")}${READER}`,
  );
  const views = await seenInChromium(folder, "frames.html");
  for (const { overflow, foreign, requests } of views) {
    deepStrictEqual([overflow, foreign, requests], [0, 0, 0]);
  }
  return views;
}

Deno.test("a report can be read on a phone, on a desktop and as a PDF", () =>
  inFolder(async (folder) => {
    const variables = {
      file: `${folder}/${NAME}`,
      page: `${folder}/r.html`,
      pdf: `${folder}/r.pdf`,
    };
    Deno.copyFileSync(`${ROOT}examples/transits.txt`, variables.file);
    await run(
      "model transit pal | fit $file | mcmc seed=7 steps=200 | report $page | report $pdf",
      { variables, onWarning() {} },
    );
    for (const { pictures, leastType, text } of await viewsOf(folder, variables.page)) {
      equal(pictures, 3);
      ok(leastType >= 7, `ticks of ${leastType} pixels`);
      for (const part of [NAME, "Verdict: detected", "odd-even", "seed=7"]) {
        ok(text.includes(part), part);
      }
    }
    match(await output("pdfinfo", [variables.pdf]), /\(A4\)/);
    const text = (await output("pdftotext", ["-raw", variables.pdf, "-"])).replace(/\s/g, "");
    for (const part of [NAME, "Verdict: detected", "odd-even", "Goodman & Weare 2010"]) {
      ok(text.includes(part.replace(/\s/g, "")), part);
    }
  }));

Deno.test("a batch's index can be read on a phone, and its links lead to the reports", () =>
  inFolder(async (folder) => {
    Deno.writeTextFileSync(`${folder}/a.csv`, "no numbers\n");
    Deno.copyFileSync(`${ROOT}examples/night.csv`, `${folder}/b.csv`);
    Deno.writeTextFileSync(
      `${folder}/s.astro`,
      'model transit pal | fit $file | report "${out}/${name}.html"',
    );
    await runBatch(`${folder}/s.astro`, { files: [`${folder}/*.csv`], out: `${folder}/out` });
    for (const { text, links } of await viewsOf(folder, `${folder}/out/index.html`)) {
      match(text, /\nb\s+detected.*\na\s+failed/s);
      deepStrictEqual(links, ["./results.csv", "./b.html"]);
      for (const link of links) ok(Deno.statSync(`${folder}/out/${link}`).isFile);
    }
  }));

Deno.test("in Jupyter a fit, a posterior and a bare plot are tables and pictures", () =>
  inFolder(async (folder) => {
    const cells = [
      `import { run } from "file://${ROOT}mod.ts"; await run('${NIGHT}')`,
      `await run('${NIGHT} | mcmc seed=1 steps=60')`,
      `await run('read "${ROOT}examples/night.csv" | plot')`,
    ];
    const python = Deno.env.get("ASTROPIPE_PYTHON") ?? "python3";
    const shown = JSON.parse(
      await output(python, [`${ROOT}tests_external/notebook.py`, ...cells], folder),
    );
    const [fit, posterior, picture, table] = shown;
    for (const each of [fit, posterior]) {
      match(each["text/html"], /<table>.*<td>p<\/td>.*<img [^>]*data:image\/svg/s);
    }
    match(picture["image/svg+xml"], /<svg/);
    match(table["text/html"], /240 rows/);
  }));
