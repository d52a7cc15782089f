// The loopback archives of tests/archives, as astroquery and astropy find them.
import { deepStrictEqual, equal, ok } from "node:assert/strict";
import { execute } from "../../bench/harness.ts";
import { replay, simulated } from "../../tests/archives/holdings.ts";
import { ArchiveServer } from "../../tests/archives/server.ts";
import { inFolder, ROOT, shared, sharedTest } from "../../tests/support.ts";

sharedTest("astroquery searches, pages, waits and downloads on the loopback archives", async () => {
  const columns = Deno.readTextFileSync(shared("data/archives/mast-columnsconfig.json"));
  const holdings = replay(simulated()), server = new ArchiveServer(holdings, columns);
  await inFolder(async (folder) => {
    const python = Deno.env.get("ASTROPIPE_PYTHON") ?? "python3";
    const script = `${ROOT}tests_external/archives/peer.py`;
    const printed = await execute(python, [script, server.address], folder);
    const theirs = JSON.parse(printed.trim().split("\n").at(-1)!);
    equal(theirs.castor, 113.64947164);
    deepStrictEqual([theirs.observations, theirs.near], [7, 8]);
    // astroquery reads every page of the observations, but only the first of their files.
    const own = holdings.products.slice(0, 5).map(({ dataURI }) => dataURI);
    deepStrictEqual(theirs.uris, own.sort());
    equal(theirs.status, "COMPLETE");
    deepStrictEqual(Deno.readFileSync(`${folder}/got.fits`), holdings.files.get(theirs.uri)!());
    deepStrictEqual(theirs.planet, ["SIM-1 b", 0.11]);
    ok(theirs.aliases.includes("HD 39060"));
  }).finally(() => server.close());
});
