// What a checkout offers to programs and scripts, as a flat list of names.
import { fileURLToPath } from "node:url";

async function flagsOf(root: URL, words: string[]) {
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", fileURLToPath(new URL("repl.ts", root)), ...words, "--help"],
  }).output();
  const flags = new TextDecoder().decode(stdout).match(/(?<=^ +|, )--?[a-zA-Z]+/gm) ?? [];
  return flags.map((flag) => ["flag", ...words, flag].join(" "));
}

async function exportedTypes(root: URL) {
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["doc", fileURLToPath(new URL("mod.ts", root))],
    env: { NO_COLOR: "1" },
  }).output();
  const names = new TextDecoder().decode(stdout).match(/(?<=^(interface|type) )\w+/gm) ?? [];
  return names.map((name) => `type ${name}`);
}

/** Exports, members of classes, commands with their arguments, factories and flags. */
export async function surfaceOf(root: URL) {
  const load = (path: string) => import(new URL(path, root).href);
  const names = await exportedTypes(root);
  for (const [name, value] of Object.entries(await load("mod.ts"))) {
    names.push(`export ${name}`);
    if (!String(value).startsWith("class ")) continue;
    const { prototype } = value as { prototype: object };
    const members = [value, prototype].flatMap((part) => Object.getOwnPropertyNames(part));
    names.push(...members.map((member) => `export ${name}.${member}`));
  }
  for (const subject of (await load("dsl/commands/subjects.ts")).SUBJECTS) {
    for (const { name, input, args = {} } of (await subject.load()).commands) {
      const keys = Object.keys(args).flatMap((key) => [key, ...args[key].traits.aliases ?? []]);
      for (const kind of [input ?? "nothing"].flat()) {
        names.push(`${kind} | ${name}`, ...keys.map((key) => `${kind} | ${name} ${key}=`));
      }
    }
  }
  const { FACTORIES } = await load("dsl/runtime/restore.ts");
  names.push(...Object.keys(FACTORIES).map((name) => `factory ${name}`));
  for (const words of [[], ["batch"], ["data"]]) names.push(...await flagsOf(root, words));
  return [...new Set(names)].sort();
}
