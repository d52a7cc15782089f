// Figures in the programs that people open them with: Chromium and Poppler.
import { deepStrictEqual, equal, match, notDeepStrictEqual, ok } from "node:assert/strict";
import { type Figure, renderHtml, saveFigure } from "../lib/plot/mod.ts";
import { linspace } from "../lib/numeric/arrays.ts";
import { assertClose, inFolder } from "../tests/support.ts";
import { output, seenInChromium } from "./programs.ts";

const MARKUP = "</script><script>window.wasRun = true</script><!--";

function fitFigure(count: number): Figure {
  const x = linspace(2457000, 2457010, count), y = x.map((t) => 1 + 0.01 * Math.sin(t));
  const lone = { type: "points", x: [2457005], y: [1.05], error: [0.002], label: MARKUP } as const;
  return {
    title: MARKUP,
    shareX: true,
    panels: [
      {
        x: {},
        y: { label: "χ² ± µ Å M⊙" },
        layers: [{ type: "points", x, y }, lone, {
          type: "text",
          x: 2457005,
          y: 1.03,
          text: MARKUP,
        }],
      },
      {
        x: { label: "Time (d)" },
        y: { label: "Residual", log: true },
        layers: [{ type: "line", x, y }],
      },
    ],
  };
}

/** Runs in the page: points at the lone marker, zooms, pans and resets, as a mouse would. */
const READER = `<script>(async () => {
  const failures = [], pause = () => new Promise((resolve) => setTimeout(resolve, 200));
  addEventListener("error", (event) => failures.push(event.message));
  addEventListener("securitypolicyviolation", (event) => failures.push(event.blockedURI));
  while (figure.dataset.state !== "ready") await pause();
  const corner = views[0].container().getBoundingClientRect(), { left, top } = views[0].padding();
  const x = corner.left + (left + views[0].scale("x")(2457005)) * panels[0].scale;
  const y = corner.top + (top + views[0].scale("y")(1.05)) * panels[0].scale;
  const send = async (Kind, type, dx, dy, more) => {
    const place = { clientX: x + dx, clientY: y + dy, bubbles: true, cancelable: true, ...more };
    document.elementFromPoint(x + dx, y + dy).dispatchEvent(new Kind(type, place));
    await pause();
  };
  const ranges = () => views.map((view) => view.scale("x").domain());
  const seen = { first: ranges() };
  await send(PointerEvent, "pointermove", 0, 0);
  seen.tip = tip.hidden ? "" : tip.textContent;
  await send(WheelEvent, "wheel", 0, 30, { deltaY: -700 });
  seen.zoomed = ranges();
  seen.labels = [...views[1].container().querySelectorAll("text")].map((text) => text.textContent);
  await send(PointerEvent, "pointerdown", 0, 30);
  await send(PointerEvent, "pointermove", 60, 30);
  await send(PointerEvent, "pointerup", 60, 30);
  seen.panned = ranges();
  await send(MouseEvent, "dblclick", 0, 30);
  seen.reset = ranges();
  const requests = performance.getEntriesByType("resource").map(({ name }) => name);
  Object.assign(seen, { failures, requests, title: document.title, wasRun: "wasRun" in window });
  document.body.textContent = "SEEN " + encodeURIComponent(JSON.stringify(seen));
})()</script>`;

for (const [count, fontSize] of [[200], [200_000], [200, 14]]) {
  Deno.test(`a page of ${count} points${fontSize ? " in large type" : ""} zooms, pans and has tooltips with no network`, () =>
    inFolder(async (folder) => {
      Deno.writeTextFileSync(
        `${folder}/page.html`,
        await renderHtml({ ...fitFigure(count), fontSize }) + READER,
      );
      const seen = await seenInChromium(folder, "page.html");
      deepStrictEqual([seen.failures, seen.requests, seen.wasRun, seen.title], [
        [],
        [],
        false,
        MARKUP,
      ]);
      equal(seen.tip, `${MARKUP}\nTime (d): 2457005\nχ² ± µ Å M⊙: 1.05 ± 0.002`);
      const span = ([low, high]: number[]) => high - low;
      ok(span(seen.zoomed[0]) < 0.6 * span(seen.first[0]));
      ok(seen.labels.includes("5"), `the ticks keep the offset: ${seen.labels}`);
      notDeepStrictEqual(seen.panned[0], seen.zoomed[0]);
      assertClose(span(seen.panned[0]), span(seen.zoomed[0]), 1e-6);
      for (const [upper, lower] of [seen.zoomed, seen.panned]) deepStrictEqual(lower, upper);
      deepStrictEqual(seen.reset, seen.first);
    }));
}

Deno.test("a PDF is vector, with its font embedded and its text searchable", () =>
  inFolder(async (folder) => {
    const path = `${folder}/figure.pdf`;
    await saveFigure(fitFigure(200), path);
    match(await output("pdffonts", [path]), /DejaVuSans +CID TrueType +Identity-H +yes/);
    const text = await output("pdftotext", [path, "-"]);
    for (const words of ["χ² ± µ Å M⊙", "Time − 2457000 (d)", MARKUP]) {
      ok(text.includes(words), words);
    }
    equal(
      (await output("pdfimages", ["-list", path])).trim().split("\n").length,
      2,
      "only a header",
    );
  }));
