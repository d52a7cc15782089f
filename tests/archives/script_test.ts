// The commands, in a process that may reach the loopback archives and nothing else.
import { equal, match, ok } from "node:assert/strict";
import { assertClose, inFolder, ROOT } from "../support.ts";
import { TRUTH } from "./holdings.ts";
import { ArchiveServer } from "./server.ts";

async function script(text: string, folder: string, server: ArchiveServer, mayConnect = true) {
  const network = mayConnect ? [`--allow-net=${new URL(server.address).host}`] : [];
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: [
      "run",
      "--allow-read",
      "--allow-write",
      "--allow-env",
      ...network,
      `${ROOT}repl.ts`,
      "--json",
      "-e",
      text,
    ],
    env: { ...server.environment, ASTROPIPE_DATA: `${folder}/cache`, ASTROPIPE_OFFLINE: "" },
    cwd: folder,
  }).output();
  const [printed, said] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  return {
    code,
    said,
    values: printed.split("\n").filter(Boolean).map((line) => JSON.parse(line)),
  };
}

Deno.test("one script goes from a name to a report, and the cache then needs no permission", async () => {
  const server = new ArchiveServer();
  server.faults.set("Download", ["cut"]);
  await inFolder(async (folder) => {
    const { code, said, values: [fit, stars, night] } = await script(
      `let files = download SIM-1 b sector=9
      let b = archive planet "SIM-1 b"
      model transit pal | adopt $b priors=[density] | fit $files | report sim-1.html
      star SIM-1 "TIC 900000001" | cone target=SIM-1 radius=1arcsec
      read "${ROOT}examples/night_utc.txt" | head 1 | bjd target="SIM-1 b"`,
      folder,
      server,
    );
    equal(code, 0, said);
    equal(fit.verdict, "detected");
    for (const name of ["p", "per", "a"] as const) {
      assertClose(fit.params[name].value, TRUTH[name], 3 * fit.params[name].error, name);
    }
    const page = Deno.readTextFileSync(`${folder}/sim-1.html`);
    for (const part of ["detected", "TESS_s9_SPOC_120s.fits", "download SIM-1", "<svg"]) {
      ok(page.includes(part), part);
    }
    equal(stars.columns.name.join(), "SIM-1,TIC 900000001");
    equal(night.meta.sight.dec, TRUTH.dec);

    const cached = await script("download SIM-1 b sector=9; download SIM-2", folder, server, false);
    equal(cached.values.length, 1);
    equal(cached.code, 1);
    match(cached.said, /does not let astropipe use the network[^]*--allow-net=127\.0\.0\.1/);
  }).finally(() => server.close());
});
