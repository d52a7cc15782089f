// The text of the help command.
import { AstroError, nearestName } from "../../lib/base/errors.ts";
import { PHYSICAL_CONSTANTS } from "../../lib/numeric/constants.ts";
import { CALLABLE_NAMES } from "../../lib/numeric/expression_functions.ts";
import { COMMON_UNITS } from "../../lib/numeric/units.ts";
import type { Catalogue, Command } from "./command.ts";
import { describeArguments, describeOutput, usageOf } from "./description.ts";

type Row = readonly [term: string, meaning: string];

const LANGUAGE: readonly Row[] = [
  ["a | b | c", "A pipeline: each command gets the value of the one before"],
  ["let name = …", "Keeps a value as $name. Members are $name.p; the last value is _"],
  ["key=value", "A named argument"],
  ["1e-4  87deg", "A number, in the unit that help states or with its own"],
  ["[1,2,3]", "A list"],
  ["80..90  4..8:0.1", "A range, and one with a step. Both ends are included"],
  ["0.4+-0.1", "A value with its error"],
  ['"my $name.csv"', "Text. Double quotes fill in variables and single quotes do not"],
  ["(2 * $fit.p)", "An expression: see help functions"],
  ["; or a line end", "Ends a statement, unless a | ends that line or opens the next"],
  ["# …", "A comment"],
];

function wrap(text: string, width: number): string[] {
  return text.split("\n").flatMap((paragraph) => {
    const lines: string[] = [];
    for (const word of paragraph.split(" ")) {
      const last = lines.at(-1);
      if (last === undefined || last.length + word.length >= width) lines.push(word);
      else lines[lines.length - 1] += ` ${word}`;
    }
    return lines;
  });
}

/** Terms with their meanings beside them. A long term gets a line to itself. */
function glossary(rows: readonly Row[], width: number): string[] {
  const lengths = rows.map(([term]) => term.length).filter((length) => length < width * 0.42);
  const margin = Math.max(8, ...lengths) + 4;
  return rows.flatMap(([term, meaning]) => {
    const lines = wrap(meaning, width - margin).map((line) => " ".repeat(margin) + line);
    const head = `  ${term}`;
    return head.length + 2 > margin
      ? [...wrap(term, width - 4).map((line, k) => (k ? "    " : "  ") + line), ...lines]
      : [head + lines[0].slice(head.length), ...lines.slice(1)];
  });
}

const TOPICS: Record<string, (width: number) => string[]> = {
  language: (width) => glossary(LANGUAGE, width),
  functions: (width) =>
    glossary([
      ["Operators", "+ - * / ^ % == != < <= > >= and or not, a ? b : c, 3 km to m"],
      ["Functions", CALLABLE_NAMES.join(" ")],
      [
        "Constants",
        `pi e inf nan, and outside a table ${[...PHYSICAL_CONSTANTS.keys()].join(" ")}`,
      ],
      ["Errors", "(1.84+-0.1) * 2 carries its error, and withError($fit.p^2) gives that of a fit"],
      ["Columns", "By name, or in backticks if the name has odd characters: `J.D.-2400000`"],
    ], width),
  units: (width) => [
    ...wrap("Write a unit against its number: 87deg, 30min, 5km/s. These convert:", width),
    ...COMMON_UNITS.flatMap((family) => wrap(family.join(" "), width - 2).map((l) => `  ${l}`)),
    "So do the other units of mathjs.",
  ],
};

function page(command: Command, width: number): string {
  const { summary, details, examples } = command, described = describeArguments(command);
  const nameWidth = Math.max(...described.map(({ name }) => name.length));
  const rows = described.map(({ name, value, meaning }): Row => [
    `${name.padEnd(nameWidth)}  ${value}`,
    meaning,
  ]);
  return [
    [usageOf(command)],
    wrap(`${summary}. ${describeOutput(command)}`, width),
    details ? wrap(details, width) : [],
    rows.length > 0 ? ["Arguments", ...glossary(rows, width)] : [],
    ["Examples", ...examples.map((example) => example.replace(/^/gm, "  "))],
  ].filter((lines) => lines.length > 0).map((lines) => lines.join("\n")).join("\n\n");
}

function listing(catalogue: Catalogue, width: number, wanted: (c: Command) => boolean): string[] {
  return [...catalogue].flatMap(([title, commands]) => {
    const rows = commands.filter(wanted).map(({ name, summary }): Row => [name, summary]);
    return rows.length > 0 ? [[title, ...glossary(rows, width)].join("\n")] : [];
  });
}

/** Commands that share a name, or those of them that take the kind named by a further word. */
function namesakes(all: readonly Command[], words: readonly string[]): Command[] {
  const named = (name: string): Command[] => all.filter((c) => c.name.toLowerCase() === name);
  const exact = named(words.join(" "));
  if (exact.length > 0) return exact;
  return named(words.slice(0, -1).join(" ")).filter((command) =>
    [command.input ?? []].flat().some((kind) => kind.split("/").at(-1) === words.at(-1))
  );
}

/** More versions of a command than this are listed rather than explained one after another. */
const MOST_PAGES = 3;

function pages(found: readonly Command[], width: number): string {
  if (found.length <= MOST_PAGES || new Set(found.map((c) => String(c.input))).size === 1) {
    return found.map((command) => page(command, width)).join(`\n\n${"─".repeat(width - 1)}\n`);
  }
  const rows = found.map((command): Row => {
    const kind = [command.input ?? "none"].flat()[0].split("/").at(-1);
    return [`help ${command.name} ${kind}`, command.summary];
  });
  return [`${found[0].name} has a version for each kind of input:`, ...glossary(rows, width)]
    .join("\n");
}

/** Help on a command, on a topic or on a word, or with no words the list of commands. */
export function helpText(topic: readonly string[], catalogue: Catalogue, width: number): string {
  const phrase = topic.join(" ").toLowerCase(), all = [...catalogue.values()].flat();
  if (!phrase) {
    const more = "help COMMAND explains one. See also help language, help functions, help units.";
    return [...listing(catalogue, width, () => true), wrap(more, width).join("\n")].join("\n\n");
  }
  const found = namesakes(all, phrase.split(" "));
  const longer = listing(catalogue, width, (c) => c.name.toLowerCase().startsWith(`${phrase} `));
  if (found.length > 0) return [pages(found, width), ...longer].join("\n\n");
  if (longer.length > 0) return longer.join("\n\n");
  if (Object.hasOwn(TOPICS, phrase)) return TOPICS[phrase](width).join("\n");
  const mentions = listing(catalogue, width, (command) => {
    const meanings = describeArguments(command).map(({ name, meaning }) => `${name} ${meaning}`);
    return [command.name, command.summary, command.details, ...meanings].join(" ").toLowerCase()
      .includes(phrase);
  });
  if (mentions.length > 0) return [`Commands that mention "${phrase}":`, ...mentions].join("\n\n");
  const nearest = nearestName(phrase, [...all.map(({ name }) => name), ...Object.keys(TOPICS)]);
  throw new AstroError(
    `There is no help on "${phrase}"`,
    nearest ? `Did you mean help ${nearest}?` : "See help for the list",
  );
}
