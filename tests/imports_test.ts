// The directions in which modules may import each other.
import { deepStrictEqual, ok } from "node:assert/strict";
import { globSync } from "node:fs";
import { posix } from "node:path";
import { ROOT } from "./support.ts";

/** From the bottom up. A folder may import from its own layer and from those below. */
const LAYERS = [
  ["lib/base"],
  ["lib/deps"],
  ["lib/io", "lib/numeric"],
  ["lib/time"],
  ["lib/table"],
  ["lib/fit", "lib/plot"],
  ["models", "catalogue", "spectra", "grids", "seismic", "ionization", "timeseries"].map((name) =>
    `lib/${name}`
  ),
  ["lib/archives"],
  ["lib/planets"],
  ["lib/report"],
  ["dsl/syntax"],
  ["dsl/runtime", "dsl/commands"],
  ["dsl/batch"],
  ["dsl/shell"],
  ["mod.ts", "repl.ts"],
];

const FILES = globSync(["{mod,repl}.ts", "{lib,dsl}/**/*.{ts,js}"], { cwd: ROOT }).sort();
const CODE = new Map(FILES.map((file) => [
  file,
  Deno.readTextFileSync(ROOT + file).replace(/^\s*(\/\/|\/?\*).*/gm, ""),
]));

/** Static, dynamic and type imports alike. */
function specifiersOf(file: string) {
  const pattern = /(?:^(?:import|export)\b[^;"]*?\bfrom |^import |\bimport\(\s*)"([^"]+)"/gm;
  return Array.from(CODE.get(file)?.matchAll(pattern) ?? [], (match) => match[1]);
}

function importsOf(file: string) {
  return specifiersOf(file).filter((specifier) => specifier[0] === ".")
    .map((specifier) => posix.join(posix.dirname(file), specifier));
}

function layerOf(file: string) {
  const layer = LAYERS.findIndex((folders) =>
    folders.some((folder) => `${file}/`.startsWith(`${folder}/`))
  );
  ok(layer >= 0, `${file} is in no layer`);
  return layer;
}

Deno.test("imports run down the layers, never up", () => {
  const all = FILES.flatMap((file) => importsOf(file).map((other) => [file, other]));
  ok(all.length > FILES.length);
  deepStrictEqual(all.filter(([file, other]) => layerOf(other) > layerOf(file)), []);
});

Deno.test("no module imports itself by any route", () => {
  const done = new Set<string>(), cycles: string[] = [];
  const visit = (file: string, route: string[]) => {
    if (route.includes(file)) cycles.push([...route.slice(route.indexOf(file)), file].join(" → "));
    else if (!done.has(file)) {
      for (const other of new Set(importsOf(file))) visit(other, [...route, file]);
      done.add(file);
    }
  };
  for (const file of FILES) visit(file, []);
  deepStrictEqual(cycles, []);
});

Deno.test("outside packages come from npm, at exact versions, through lib/deps", () => {
  const faulty = FILES.flatMap((file) =>
    specifiersOf(file).filter((specifier) =>
      !/^(\.|node:)/.test(specifier) &&
      !(file.startsWith("lib/deps/") && /^npm:.+@\d+\.\d+\.\d+(\/|$)/.test(specifier))
    ).map((specifier) => `${file}: ${specifier}`)
  );
  deepStrictEqual(faulty, []);
});

Deno.test("the library never prints, exits or prompts", () => {
  const pattern =
    /\bconsole\.\w+\(|\bDeno\.(exit|stdout|stderr|stdin)\b|\b(prompt|confirm|alert)\(/;
  const own = FILES.filter((file) => file.startsWith("lib/") && !file.includes(".generated."));
  deepStrictEqual(own.filter((file) => pattern.test(CODE.get(file)!)), []);
});
