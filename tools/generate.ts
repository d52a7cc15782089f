// deno-lint-ignore-file no-import-prefix
// Writes the generated files (or those named), or with --check fails if any is out of date.
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import "npm:moo@0.5.3";
import "npm:nearley@2.20.1";

const ROOT = fileURLToPath(new URL("../", import.meta.url));
const NOTICE = "Written by tools/generate.ts. Do not edit.";

function packageFile(specifier: string): string {
  return fileURLToPath(import.meta.resolve(`npm:${specifier}`));
}

/** A one-file CommonJS package as a module, under its licence. */
function vendored(name: string, file: string, license: string): string {
  const [code, terms] = [file, license].map((path) =>
    Deno.readTextFileSync(packageFile(`${name}/${path}`))
  );
  return `// ${NOTICE}\n/* ${name}\n\n${terms}*/\nconst module = { exports: {} };\n` +
    `(function () {\n${code}\n}).call({});\nexport default module.exports;\n`;
}

function compiledGrammar(): string {
  const require = createRequire(packageFile("nearley@2.20.1/lib/nearley.js"));
  const { Grammar, Parser } = require("./nearley.js");
  const parser = new Parser(Grammar.fromCompiled(require("./nearley-language-bootstrapped.js")));
  const [rules] = parser.feed(Deno.readTextFileSync(`${ROOT}dsl/syntax/grammar.ne`)).results;
  const compiled = require("./compile.js")(rules, { version: "2.20.1" });
  return `// ${NOTICE}\n${require("./generate.js")(compiled, "grammar")}`;
}

async function compiledKernel(path: string): Promise<Uint8Array> {
  const { compileString } = await import("npm:assemblyscript@0.28.20/asc");
  const options = { optimizeLevel: 3, runtime: "stub", enable: ["simd"], noAssert: true };
  const sources = ["lib/numeric/simd.as", path].map((file) => Deno.readTextFileSync(ROOT + file));
  const { binary, stderr } = await compileString(sources.join(""), options);
  if (!binary) throw new Error(`Cannot compile ${path}:\n${stderr}`);
  return binary;
}

const GENERATED: Record<string, () => string | Promise<string | Uint8Array>> = {
  "lib/deps/moo.generated.js": () => vendored("moo@0.5.3", "moo.js", "LICENSE"),
  "lib/deps/nearley.generated.js": () =>
    vendored("nearley@2.20.1", "lib/nearley.js", "LICENSE.txt"),
  "dsl/syntax/grammar.generated.js": compiledGrammar,
  "lib/models/transit/kernel.generated.wasm": () => compiledKernel("lib/models/transit/kernel.as"),
  "lib/grids/sed/blend.generated.wasm": () => compiledKernel("lib/grids/sed/blend.as"),
  "lib/planets/detect/fold.generated.wasm": () => compiledKernel("lib/planets/detect/fold.as"),
  "lib/models/orbit/track.generated.wasm": () => compiledKernel("lib/models/orbit/track.as"),
  "lib/models/rm/ohta.generated.wasm": () => compiledKernel("lib/models/rm/ohta.as"),
  "lib/time/vsop87.generated.json": async () => (await import("./vsop87.ts")).shortSeries(),
  "lib/timeseries/sums.generated.wasm": () => compiledKernel("lib/timeseries/sums.as"),
  "docs/commands.md": async () => (await import("./reference.ts")).commandReference(NOTICE),
};

const named = Deno.args.filter((arg) => arg !== "--check");
for (const [path, make] of Object.entries(GENERATED)) {
  if (named.length > 0 && !named.includes(path)) continue;
  const content = await make();
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  if (!Deno.args.includes("--check")) Deno.writeFileSync(ROOT + path, bytes);
  else if (Deno.readFileSync(ROOT + path).join() !== bytes.join()) {
    console.error(`${path} is out of date: run deno task generate`);
    Deno.exitCode = 1;
  }
}
