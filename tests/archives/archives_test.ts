import { deepStrictEqual, equal, match, ok } from "node:assert/strict";
import { globSync } from "node:fs";
import {
  adoptValues,
  type ArchiveOptions,
  archivePlanets,
  comingTransits,
  downloadLightCurves,
  type Model,
  readTable,
  resolveName,
  run,
  searchLightCurves,
  type Table,
} from "../../mod.ts";
import { assertClose, assertRefused, inFolder, sharedTest } from "../support.ts";
import { observe, replay, simulated, TRUTH } from "./holdings.ts";
import { ArchiveServer } from "./server.ts";

type Options = ArchiveOptions & { folder: string };

async function withArchives(
  body: (options: Options, server: ArchiveServer) => Promise<void>,
  holdings = simulated(),
) {
  const server = new ArchiveServer(holdings);
  try {
    await inFolder((folder) =>
      body({ addresses: server.addresses, folder, retryDelay: 0, offline: false }, server)
    );
  } finally {
    await server.close();
  }
}

const kinds = (table: Table) =>
  table.texts("sector").map((sector, k) =>
    `${sector} ${table.texts("author")[k]} ${table.texts("exposure")[k]}`
  );
const filesIn = (folder: string) =>
  globSync(`${folder}/**/*.*`).filter((path) => !path.endsWith(".json"));

Deno.test("each sector is listed once, through polling and pages, without the neighbour's", () =>
  withArchives(async (options) => {
    for (const name of ["SIM-1", "sim-1 b", "TIC 900000001"]) {
      deepStrictEqual(kinds(await searchLightCurves(name, options)), [
        "9 SPOC 120",
        "35 SPOC 120",
        "62 QLP 200",
      ]);
    }
    const search = (more: object) => searchLightCurves("SIM-1", { ...options, ...more });
    deepStrictEqual(kinds(await search({ cadence: "fast" })), ["35 SPOC 20"]);
    deepStrictEqual(kinds(await search({ author: "qlp", sector: [9] })), ["9 QLP 1800"]);
    match((await search({ sector: [9, 10] })).warnings[0], /sector 10/);
    await assertRefused(
      async () => downloadLightCurves(await search({ all: true }), options),
      /count its points twice/,
    );
    await assertRefused(
      () => search({ mission: "K2" }),
      /kind asked for.*TESS SPOC at 120 s \(9, 35\)/,
    );
  }));

Deno.test("a second target within reach is named, and left out", () =>
  withArchives(async (options, { holdings }) => {
    const row = { project: "TESS", provenance_name: "SPOC", sequence_number: 70, t_exptime: 120 };
    observe(holdings, {
      ...row,
      obs_id: "near",
      target_name: "900000003",
      s_ra: 150,
      s_dec: 50 + 3 / 3600,
    }, [["near_lc.fits"]]);
    const found = await searchLightCurves("SIM-1", options);
    deepStrictEqual([...new Set(found.texts("target"))], ["900000001"]);
    match(found.warnings[0], /not 900000003, 3.0″ away/);
  }));

Deno.test("a download is whole or absent, outlasts faults, and stays in the cache folder", () =>
  withArchives(async (options, server) => {
    const products = await searchLightCurves("O'Brien & Co/../x", options);
    server.faults.set("Download", ["cut", "cut", "cut", "cut", "cut", "cut"]);
    await assertRefused(
      () => downloadLightCurves(products, options),
      /Cannot download TESS_s9_SPOC_120s.fits/,
    );
    server.faults.set("Download", ["login", "login", "login", "login", "login", "login"]);
    await assertRefused(() => downloadLightCurves(products, options), /Cannot download/);
    deepStrictEqual(filesIn(options.folder), []);

    server.faults.set("Download", [503, "cut", "silent"]);
    const fractions: number[] = [];
    const paths = await downloadLightCurves(products, {
      ...options,
      patience: 0.5,
      onProgress: (part) => fractions.push(part),
    });
    equal(fractions.at(-1), 1);
    deepStrictEqual(filesIn(options.folder).sort(), paths.toSorted());
    for (const [k, path] of paths.entries()) {
      match(path.slice(options.folder.length), /^\/archives\/files\/[\da-f]+\/\w+\.fits$/);
      deepStrictEqual(
        Deno.readFileSync(path),
        server.holdings.files.get(products.texts("uri")[k])!(),
      );
    }
    Deno.truncateSync(paths[0], 100);
    const before = server.requests.length;
    await downloadLightCurves(products, options);
    equal(server.requests.length, before + 1);
    equal((await readTable(paths[0])).length, 1400);
  }));

Deno.test("a cached target works once the server is gone, and another says that there is no network", () =>
  inFolder(async (folder) => {
    const server = new ArchiveServer(),
      options = { addresses: server.addresses, folder, retryDelay: 0, offline: false };
    const everything = async (more = {}) => {
      const own = { ...options, ...more }, products = await searchLightCurves("SIM-1", own);
      const planets = await archivePlanets("SIM-1 b", own);
      return {
        products,
        facts: [
          await downloadLightCurves(products, own),
          planets.entries(),
          (await resolveName("SIM-1", own)).ra,
        ],
      };
    };
    const online = await everything().finally(() => server.close());
    deepStrictEqual((await everything()).facts, online.facts);
    const stale = await everything({ refresh: true });
    deepStrictEqual(stale.facts, online.facts);
    match(stale.products.warnings[0], /Cannot reach MAST.*Used its answer of 20/);
    await assertRefused(
      () => resolveName("SIM-2", options),
      /Cannot reach Sesame at 127.0.0.1.*Check the network/,
    );
    await assertRefused(() => archivePlanets("SIM-2", { ...options, offline: true }), /is offline/);
  }));

Deno.test("an unknown name, an empty archive and a failing one each say so", () =>
  withArchives(async (options, server) => {
    await assertRefused(() => searchLightCurves("Nowhere-9", options), /"Nowhere-9" is not known/);
    await assertRefused(
      () => searchLightCurves("SIM-2", options),
      /has no Kepler, K2 or TESS light curve/,
    );
    await assertRefused(
      () => archivePlanets("x' or pl_name='SIM-1 b", options),
      /no confirmed planet/,
    );
    server.faults.set("invoke", ["error"]).set("TAP", ["error", 400]);
    await assertRefused(
      () => searchLightCurves("SIM-1", options),
      /MAST reports an error: The database is away/,
    );
    await assertRefused(() => archivePlanets("SIM-1", options), /ORA-00904/);
    await assertRefused(() => archivePlanets("SIM-1", options), /status 400/);
    server.faults.set("sesame", ["login", 404]);
    await assertRefused(() => resolveName("WASP-43", options), /other failed.*Sign in/);
    server.faults.set("Santa", [404]);
    await assertRefused(() => resolveName("WASP-43", options), /status 404 from Sesame/);
    await assertRefused(() => resolveName(" ", options), /from 1 to 200/);
  }));

Deno.test("published values come in the models' units, with one paper's ephemeris in BJD_TDB", () =>
  withArchives(async (options) => {
    const planets = await archivePlanets("SIM-1", options), b = planets.take([0]);
    deepStrictEqual(planets.texts("name"), ["SIM-1 b", "SIM-1 c"]);
    deepStrictEqual(planets.texts("system"), ["BJD_TDB", "unknown"]);
    const values = ["T0", "T0_error", "per", "duration", "density_error"].map((name) =>
      b.field(name) as number
    );
    assertClose(values, [TRUTH.T0, 0.0002, 3.2, 2.8 / 24, 0.12], 1e-7);
    deepStrictEqual(["ephemeris", "e", "e_error", "limits"].map((name) => b.field(name)), [
      "C & D 2024",
      NaN,
      NaN,
      "e < 0.04",
    ]);
    match(planets.warnings[0], /SIM-1 c are from two papers/);
    const coming = await comingTransits(planets, { at: "2024-01-02", count: 1 });
    assertClose(coming.numbers("BJD_TDB"), [TRUTH.T0 + 3.2], 1e-7);

    const kepler = await run("model transit pal-kep a=7") as Model;
    const { model } = adoptValues(kepler, b, { priors: ["per", "density"] });
    assertClose([model.values.a, model.values.p, model.values.e, model.derived().T0.value], [
      7,
      0.11,
      0,
      TRUTH.T0,
    ], 1e-7);
    deepStrictEqual(model.state.priors.density, { type: "normal", mean: 1.35, sigma: 0.12 });
    await assertRefused(
      () => adoptValues(kepler, b, { priors: ["e"] }),
      /only a limit for SIM-1 b, e < 0.04/,
    );
    await assertRefused(() => adoptValues(kepler, planets), /has one planet/);
    const system =
      adoptValues(await run("model planets") as Model, planets, { priors: ["K"] }).model;
    deepStrictEqual(Object.keys(system.state.priors).sort(), [
      "K_b",
      "K_c",
      "mass",
      "radius",
      "teff",
    ]);
    assertClose(["impact_b", "e_b", "e_c", "p_c"].map((name) => system.values[name]), [
      0.4553,
      0,
      0.2,
      0,
    ], 1e-4);
  }));

sharedTest("the recorded answers are understood", () =>
  withArchives(async (options) => {
    const { ra, dec, pmRa } = await resolveName("Castor", options);
    deepStrictEqual([ra, dec, pmRa], [113.64947164, 31.888282216, -191.45]);
    match((await resolveName("NGC 3642", options)).warnings[0], /only to 4″/);
    equal((await resolveName("TIC 307210830", options)).dec, -68.3129998725044);
    const planets = await archivePlanets(["55 Cnc", "WASP-77 A b"], options);
    deepStrictEqual(planets.texts("name"), ["55 Cnc b", "55 Cnc e", "WASP-77 A b"]);
    assertClose(planets.numbers("depth").slice(1), [0.0003846733, 0.0194276945], 1e-12);
    const quarters = [0, 1, 2, 3].map((quarter) => `${quarter} Kepler 1800`);
    deepStrictEqual(kinds(await searchLightCurves("Kepler-10", options)), [
      ...quarters,
      "14 SPOC 120",
      "40 SPOC 120",
      "41 SPOC 120",
      "74 QLP 200",
    ]);
    const months = await searchLightCurves("Kepler-10", {
      ...options,
      mission: "Kepler",
      cadence: "short",
      sector: [3],
    });
    equal((await downloadLightCurves(months, options)).length, 3);
    const [path] = await downloadLightCurves(
      await searchLightCurves("KIC 10666592", options),
      options,
    );
    ok((await readTable(path)).length > 13_000);
  }, replay(simulated())));
