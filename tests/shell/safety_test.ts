// Nothing is lost, and nothing hangs: outputs, rescue files, Ctrl-C, squeue and the home folder.
import { deepStrictEqual, equal, match, ok } from "node:assert/strict";
import { userInfo } from "node:os";
import { exists } from "../../lib/io/files.ts";
import { BatchFolder } from "../../dsl/batch/folder.ts";
import { adoptPlan, makePlan } from "../../dsl/batch/plan.ts";
import { readTable, run } from "../../mod.ts";
import { assertRefused, astropipe, inFolder, ROOT, writeFiles } from "../support.ts";

const NIGHT = `read ${ROOT}examples/night.csv`;

Deno.test("a file that cannot be written is found before anything runs", () =>
  inFolder(async (folder) => {
    writeFiles(folder, { "taken.csv": "mine", "folder.png/a": "" });
    for (
      const [stage, cause] of Object.entries({
        "save $d/absent/a.csv": /folder does not exist/,
        "save $d/taken.csv": /already exists/,
        "plot $d/folder.png": /it is a folder/,
        "save $d/b.csv | save $d/b.csv": /earlier stage/,
      })
    ) {
      const notes: string[] = [];
      const options = { variables: { d: folder }, onNote: (note) => notes.push(note) };
      await assertRefused(() => run(`${NIGHT}; _ | ${stage}`, options), cause);
      deepStrictEqual(notes, []);
    }
    const late = `let n = ${NIGHT} | count; read absent.csv | save "${folder}/$n/a.csv"`;
    await assertRefused(() => run(late), /240\/a.csv: its folder does not exist/);
    deepStrictEqual(Array.from(Deno.readDirSync(folder), ({ name }) => name).sort(), [
      "folder.png",
      "taken.csv",
    ]);
  }));

Deno.test("a save that fails late keeps the result in a named file", () =>
  inFolder(async (folder) => {
    const onNote = () => writeFiles(folder, { "out.csv": "another program's" });
    const message = await run(`${NIGHT} | save ${folder}/out.csv`, { onNote }).catch(String);
    const [, kept] = /already exists. The result is kept in (\S+)/.exec(String(message))!;
    equal((await readTable(kept)).length, 240);
    equal(Deno.readTextFileSync(`${folder}/out.csv`), "another program's");
  }));

/** Runs a script, and sends Ctrl-C a moment after it prints that it is ready. */
async function interrupted(source: string) {
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", `${ROOT}repl.ts`, "--json", "-e", source],
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const messages = new Response(child.stderr).text();
  const deadline = setTimeout(() => child.kill("SIGKILL"), 100_000);
  let hasEnded = false;
  child.status.then(() => hasEnded = true);
  for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
    if (!text.includes("ready")) continue;
    await new Promise((resolve) => setTimeout(resolve, 2000));
    if (!hasEnded) child.kill("SIGINT");
  }
  const { code } = await child.status;
  clearTimeout(deadline);
  equal(code, 130, await messages);
}

Deno.test("Ctrl-C gives 130: in a sampler, whose samples are saved, and in the stage after one", () =>
  inFolder(async (folder) => {
    const start =
      `let data = ${NIGHT}; let f = model polynomial c0=1 | fit $data | mcmc steps=20 cores=1; "ready"`;
    const chain = `${start}; $f | mcmc steps=1000000 cores=1 | save ${folder}/chain.json`;
    await interrupted(chain);
    ok(exists(`${folder}/chain.json`));
    const slow = "$data | period frequencies=1..2000000 | count;".repeat(20);
    await interrupted(`${start}; ${slow}`);
  }));

Deno.test("a wait outlasts a squeue that fails", () =>
  inFolder(async (folder) => {
    writeFiles(folder, {
      "a.astro": "$file",
      "one.txt": "",
      "bin/squeue": `#!/bin/sh
echo >> ${folder}/calls
case $(($(wc -l < ${folder}/calls))) in
  1) echo "7 0 RUNNING";;
  2) echo "Socket timed out" >&2; exit 1;;
  *) echo "7 0 FAILED";;
esac
`,
    });
    Deno.chmodSync(`${folder}/bin/squeue`, 0o755);
    const out = `${folder}/out`, batch = new BatchFolder(out);
    const plan = await makePlan(`${folder}/a.astro`, { out, files: [`${folder}/one.txt`] });
    {
      using _ = batch.claim();
      batch.store("slurm", { name: "job", id: "7", tasks: 1, pending: adoptPlan(plan, batch) });
    }
    const env = { PATH: `${folder}/bin:${Deno.env.get("PATH")}` };
    match((await astropipe(["batch", "wait", out], { env })).stdout, /job 7: 1 failed/);
  }));

Deno.test("~/ is the user's own folder without HOME", async () => {
  const { stderr } = await astropipe(["-e", "read ~/no-such-file.csv"], {
    env: { HOME: "", DENO_DIR: await denoFolder() },
  });
  ok(stderr.includes(`Cannot read ${userInfo().homedir}/no-such-file.csv`), stderr);
});

async function denoFolder(): Promise<string> {
  const { stdout } = await new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).output();
  return JSON.parse(new TextDecoder().decode(stdout)).denoDir;
}
