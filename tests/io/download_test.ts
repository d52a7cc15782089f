import { deepStrictEqual, ok, rejects, strictEqual } from "node:assert/strict";
import { createHash } from "node:crypto";
import { download } from "../../lib/io/download.ts";
import { exists } from "../../lib/io/files.ts";
import { assertRefused, inFolder } from "../support.ts";

const TEXT = "0123456789",
  PINNED = { bytes: 10, sha256: createHash("sha256").update(TEXT).digest("hex") };
const QUICK = { retryDelay: 0 };

/** Runs the body with a loopback server, and the ranges that it was asked for. */
async function withServer(
  answer: (from: number, count: number) => Response,
  body: (wanted: { url: string; name: string }, starts: number[]) => Promise<void>,
) {
  const starts: number[] = [];
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    ({ headers }) => {
      const from = Number(/\d+/.exec(headers.get("range") ?? "0")![0]);
      return answer(from, starts.push(from));
    },
  );
  await body({ url: `http://127.0.0.1:${server.addr.port}/a`, name: "a" }, starts);
}

/** An answer that breaks off after two bytes. */
const twoBytes = (from: number, headers = {}) =>
  new Response(TEXT.slice(from, from + 2), {
    status: 206,
    headers: { "content-range": `bytes ${from}-9/10`, ...headers },
  });
const decoded = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

Deno.test("a transfer that keeps breaking is resumed as long as it gains", () =>
  withServer((from) => twoBytes(from, { etag: '"v1"' }), async (wanted, starts) => {
    strictEqual(decoded(await download(wanted, QUICK)), TEXT);
    deepStrictEqual(starts, [0, 2, 4, 6, 8]);
  }));

Deno.test("a server that sends the whole file again is not appended to", () =>
  withServer(
    (from, count) => count === 1 ? twoBytes(from) : new Response(TEXT),
    async (wanted, starts) => {
      strictEqual(decoded(await download({ ...wanted, ...PINNED }, QUICK)), TEXT);
      deepStrictEqual(starts, [0, 2]);
    },
  ));

Deno.test("the next run goes on from what the last one kept", () =>
  withServer(
    (from, count) => count === 3 ? new Response("", { status: 403 }) : twoBytes(from),
    (wanted, starts) =>
      inFolder(async (folder) => {
        const file = { ...wanted, ...PINNED, partPath: `${folder}/a.part` };
        await assertRefused(() => download(file, QUICK), /answered 403/);
        strictEqual(decoded(await download(file, QUICK)), TEXT);
        deepStrictEqual([starts, exists(file.partPath)], [[0, 2, 4, 4, 6, 8], false]);
      }),
  ));

const busy = (wait: string) => new Response("", { status: 429, headers: { "retry-after": wait } });

Deno.test("Retry-After is waited for, unless it is long or the user stops", async () => {
  await withServer((_, count) => count === 1 ? busy("1") : new Response(TEXT), async (wanted) => {
    const start = performance.now();
    await download(wanted, QUICK);
    ok(performance.now() - start >= 1000);
  });
  await withServer(
    () => busy(new Date(Date.now() + 3.6e6).toUTCString()),
    async (wanted, starts) => {
      await assertRefused(() => download(wanted, QUICK), /429, and asks for a wait of 60 min/);
      strictEqual(starts.length, 1);
    },
  );
  await withServer(
    () => busy("200"),
    (wanted) =>
      rejects(download(wanted, { signal: AbortSignal.timeout(100) }), { name: "TimeoutError" }),
  );
});
