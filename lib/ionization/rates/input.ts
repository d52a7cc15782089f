// Reads a rates.inp by its headings and comments. Only the layout of the grid variant is known, so
// nothing is taken by position, and every line that is not understood is named.
import { AstroError } from "../../base/errors.ts";
import type { Messages } from "../../base/value.ts";
import { findInPack } from "../../io/cache.ts";
import { readText } from "../../io/text/decode.ts";
import { parseNumber } from "../../io/text/numbers.ts";
import { steppedRange } from "../../numeric/arrays.ts";
import type { IonizeOptions } from "../ionize.ts";
import { findElement, SYMBOLS } from "../ions.ts";
import { checkLayout } from "../number_rows.ts";
import type { RatesReport } from "./output.ts";

/** What a rates.inp asks for. Its warnings name the lines that were not understood. */
export interface RatesInput extends Messages {
  /** The options for `ionize`. */
  readonly options: IonizeOptions;
  /** The files that it asks for, if it has a reporting segment. */
  readonly reports?: readonly RatesReport[];
}

/** For each heading, the words in a comment that name each switch and each number. */
const SEGMENTS: readonly {
  readonly heading: RegExp;
  readonly switches?: Readonly<Record<string, RegExp>>;
  readonly numbers?: Readonly<Record<string, RegExp>>;
}[] = [
  { heading: /^box/, numbers: { scaleFactor: /scale factor|expansion/ } },
  {
    heading: /^run mode/,
    switches: { uvb: /uvb/, stars: /stellar|starburst|sb99/ },
    numbers: {
      mode: /^(run )?mode/,
      TMin: /\b(log\W*)?t\W*min/,
      TMax: /\b(log\W*)?t\W*max/,
      TStep: /\bdlog\W*t\b/,
      nHMin: /\b(log\W*)?nh\W*min/,
      nHMax: /\b(log\W*)?nh\W*max/,
      nHStep: /\bdlog\W*nh\b/,
    },
  },
  { heading: /^lsf/, switches: { solution: /lsf/ }, numbers: { tolerance: /tolerance/ } },
  {
    heading: /^report/,
    switches: {
      densities: /densit|nkjt/,
      fractions: /fraction|fkjt/,
      photoionization: /photo.?ioni|rphot/,
      recombination: /recomb|arec/,
      collisional: /collis|acoll/,
      spectra: /spectr|\bseds?\b/,
    },
  },
  {
    heading: /cloud/,
    numbers: { nH: /\bnh\b|density/, T: /temperature|^t\b/, Z: /metallicity|^z(met)?\b/ },
  },
  {
    heading: /^physics/,
    switches: {
      usePhoto: /photo.?ioni/,
      lowDielectronic: /low.*dielectronic/,
      highDielectronic: /high.*dielectronic/,
      direct: /direct/,
      autoionization: /auto.?ioni/,
      auger: /auger/,
      chargeExchange: /charge/,
    },
  },
  { heading: /^uvb/, numbers: { z: /redshift/ } },
  {
    heading: /^stellar/,
    numbers: {
      logMass: /^(?!.*linear).*\bmass\b/,
      age: /\bage\b/,
      starZ: /metallicity/,
      distance: /distance/,
    },
  },
];

interface Settings {
  readonly switches: Record<string, boolean | undefined>;
  readonly numbers: Record<string, number | undefined>;
  /** The metals switched on, if any were listed. */
  metals?: string[];
}

/** The keys whose words are in a comment, in the order in which they appear. */
function keysIn(comment: string, patterns: Readonly<Record<string, RegExp>> = {}): string[] {
  return Object.entries(patterns).map(([key, pattern]) => [key, comment.search(pattern)] as const)
    .filter(([, at]) => at >= 0).sort((a, b) => a[1] - b[1]).map(([key]) => key);
}

/** Takes what one line sets, and returns whether it was understood. */
function takeLine(line: string, heading: string, settings: Settings): boolean {
  const segment = SEGMENTS.find((known) => known.heading.test(heading));
  const [, answer, question] = /^['"]?(yes|no)\b(.*)/.exec(line) ?? [];
  if (answer && /^metals/.test(heading)) {
    const [, name = "", symbol = ""] = /(\w+)\W*\((\w+)\)/.exec(question) ??
      /include (\w+)/.exec(question) ?? [];
    const element = findElement(name) ?? findElement(symbol);
    if (element) (settings.metals ??= []).push(...answer === "yes" ? [SYMBOLS[element - 1]] : []);
    return element !== undefined;
  }
  if (answer) {
    const keys = keysIn(question, segment?.switches);
    const isClear = keys.length === 1 || (keys.length > 1 && /^report/.test(heading));
    for (const key of isClear ? keys : []) settings.switches[key] = answer === "yes";
    return isClear;
  }
  const words = line.split(/,?\s+/),
    count = words.findIndex((word) => !Number.isFinite(parseNumber(word)));
  const comment = words.slice(count).join(" ").replace(/^\W+/, ""),
    keys = keysIn(comment, segment?.numbers);
  // The cloud's own values are linear; a comment that says otherwise is of an unknown layout.
  if (
    count < 1 || keys.length !== count || (/cloud/.test(heading) && /(?<!not )\blog/.test(comment))
  ) return false;
  keys.forEach((key, k) => settings.numbers[key] = parseNumber(words[k]));
  return true;
}

function parse(text: string, path: string): Settings & { readonly warnings: string[] } {
  const settings = { switches: {}, numbers: {}, warnings: [] as string[] };
  let heading: string | undefined, isHeadingNext = false, understood = 0;
  text.split("\n").forEach((raw, k) => {
    const line = raw.trim().replace(/\s+/g, " "), lower = line.toLowerCase();
    if (line === "" || /^[*#!]/.test(line)) return;
    if (/^-{5,}/.test(line)) isHeadingNext = true;
    else if (isHeadingNext) [heading, isHeadingNext] = [lower.replace(/^\d+\.? /, ""), false];
    else if (heading === undefined) return;
    else if (takeLine(lower, heading, settings)) understood++;
    else {
      const fate = /^(box|director)/.test(heading) ? "is not used" : "was not understood";
      settings.warnings.push(`Line ${k + 1} of ${path} ${fate}: ${line.slice(0, 60)}`);
    }
  });
  checkLayout(
    understood > 0,
    path,
    "it is no rates.inp, with headings such as PHYSICS MODE under dashed lines",
  );
  return settings;
}

function conditionsOf({ numbers }: Settings, path: string, given: IonizeOptions): IonizeOptions {
  const { mode = 1, scaleFactor } = numbers;
  checkLayout([1, 2, 3].includes(mode), path, `the run mode must be 1, 2 or 3: got ${mode}`);
  const axis = (name: "T" | "nH", isRange: boolean): IonizeOptions => {
    if ((given[name] ?? given[`log${name}`]) !== undefined) return {};
    if (!isRange) return { [name]: numbers[name] };
    const [low, high, step] = ["Min", "Max", "Step"].map((end) => numbers[name + end]);
    checkLayout(
      low !== undefined && high !== undefined && step,
      path,
      `mode ${mode} needs a range of log ${name}; give log${name}=`,
    );
    return { [`log${name}`]: steppedRange(low, high, step) };
  };
  return {
    ...axis("T", mode >= 2),
    ...axis("nH", mode === 3),
    Z: given.logZ === undefined ? numbers.Z : undefined,
    z: numbers.z ?? (scaleFactor && Math.max(0, 1 / scaleFactor - 1)),
  };
}

function starsOf({ switches, numbers }: Settings, path: string): IonizeOptions["stars"] {
  if (!switches.stars || switches.usePhoto === false) return undefined;
  const { logMass, age, starZ: metallicity, distance } = numbers;
  if (logMass !== undefined && age !== undefined && distance !== undefined) {
    checkLayout(logMass < 15, path, `the stellar mass must be a logarithm: got ${logMass}`);
    return [{ mass: 10 ** logMass, age, metallicity, distance }];
  }
  throw new AstroError(
    `${path} asks for starlight, but describes no population`,
    "Give mass=, age= and distance=",
  );
}

const REPORTS = [
  "fractions",
  "densities",
  "photoionization",
  "recombination",
  "collisional",
  "spectra",
] as const;

/** Reads RATES's input file. Whatever `overrides` sets replaces the file's own value. */
export async function readRatesInput(
  path: string,
  overrides: IonizeOptions = {},
): Promise<RatesInput> {
  const settings = parse(await readText(path), path), { switches, numbers, warnings } = settings;
  const {
    usePhoto,
    lowDielectronic,
    highDielectronic,
    direct,
    autoionization,
    auger,
    chargeExchange,
  } = switches;
  let uvb = overrides.uvb ?? (switches.uvb === false || usePhoto === false ? "none" : "hm05");
  if (
    uvb === "hm05" && !overrides.uvb &&
    !findInPack("ionization", "uvb/hartrate", overrides.dataFolder)
  ) {
    uvb = "hm12";
    warnings.push(
      'RATES uses HM05, which needs "astropipe data get ionization": took HM12, whose H I rate is up to 4 times lower',
    );
  }
  const options: IonizeOptions = {
    ...conditionsOf(settings, path, overrides),
    photoionization: usePhoto,
    lowDielectronic,
    highDielectronic,
    direct,
    autoionization,
    auger,
    chargeExchange,
    uvb,
    elements: settings.metals,
    stars: overrides.stars ?? starsOf(settings, path),
    ...Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined)),
  };
  const taken = Object.entries(numbers).filter(([key]) => key !== "tolerance").map(([key, x]) =>
    `${key} = ${x}`
  );
  return {
    options,
    reports: REPORTS.some((key) => key in switches)
      ? REPORTS.filter((key) => switches[key])
      : undefined,
    warnings,
    notes: taken.length > 0 ? [`Took from ${path}: ${taken.join(", ")}`] : [],
  };
}
