// The stars of an input file.
import { AstroError, describeError, unknownName } from "../../../base/errors.ts";
import { type AngleKind, parseAngle } from "../../../catalogue/sky/angles.ts";
import { parseNumber } from "../../../io/text/numbers.ts";
import type { XmlElement } from "../../../io/xml.ts";
import { numberAttribute, placeIn } from "../../../seismic/xml.ts";
import { observedName, PHASES } from "../parameters.ts";
import { Section } from "./section.ts";
import type { Observation, Star } from "../settings.ts";

/** The options that choose a star's modes. `freqparams` may give them for all stars. */
export const MODE_SELECTIONS = ["excludemodes", "nottrustedfile", "onlyradial", "onlyls"];

const ANGLES = new Map<string, AngleKind>([
  ["RA", "right ascension"],
  ["DEC", "declination"],
  ["lon", "longitude"],
  ["lat", "latitude"],
]);

/** Whether a number stands for a missing one, by the tolerance of numpy's `isclose`. */
export function isMissingValue(value: number, marker: number): boolean {
  return Number.isNaN(value) || Math.abs(value - marker) <= 1e-8 + 1e-5 * Math.abs(marker);
}

/** A star's name as part of a file's name: it cannot name another folder, or hide the file. */
export function safeFileName(id: string): string {
  return [...id.replace(/[\p{Cc}/\\:*?"<>|]|^\./gu, "_")].slice(0, 60).join("") || "_";
}

/** What the default section says of every star. */
export interface StarDefaults {
  readonly missing: number;
  readonly overwritten: Section;
  readonly frequencies: Section;
  /** Finds a file that the input names. */
  locate(path: string): string;
}

function phasesOf(section: Section): number[] | undefined {
  return section.text("phase")?.split(/[\s,]+/).map((word) => {
    const code = PHASES.indexOf(word.toLowerCase()) + 1 || Number(word);
    if (PHASES[code - 1]) return code;
    section.refuse("phase", `cannot be "${word}"`, unknownName("phase", word, PHASES).hint);
  });
}

function degreesOf(section: Section): number[] | undefined {
  if (section.flag("onlyradial")) return [0];
  return section.text("onlyls")?.match(/[^\s,()[\]]+/g)?.map((word) =>
    /^[012]$/.test(word)
      ? Number(word)
      : section.refuse("onlyls", `takes 0, 1 and 2: got "${word}"`)
  );
}

/** Degrees. Only a dust map needs a position, so one that cannot be read counts as missing. */
function sexagesimal(text: string, kind: AngleKind): number {
  try {
    return parseAngle(text, kind);
  } catch (error) {
    if (error instanceof AstroError) return NaN;
    throw error;
  }
}

function observationsOf({ element, source }: Section, missing: number): [string, Observation][] {
  return (element?.children ?? [])
    .filter(({ name }) => name !== "phase" && !MODE_SELECTIONS.includes(name))
    .map((child) => {
      const [value, error] = ["value", "error"].map((key) => {
        const text = child.attributes[key], kind = ANGLES.get(child.name);
        if (text === undefined) return NaN;
        if (kind && parseNumber(text) === undefined) return sexagesimal(text, kind);
        const number = numberAttribute(source, child, key);
        return isMissingValue(number, missing) ? NaN : number;
      });
      return [observedName(child.name), { value, error }];
    });
}

/** The stars of `elements`. A fault in one star becomes its `problem`; one in the defaults throws. */
export function readStars(
  elements: readonly XmlElement[],
  source: string,
  { missing, overwritten, frequencies, locate }: StarDefaults,
): Star[] {
  const excludedBy = (section: Section): string | undefined => {
    const path = section.text("excludemodes") ?? section.text("nottrustedfile");
    return path ? locate(path) : undefined;
  };
  const shared = observationsOf(overwritten, missing), phases = phasesOf(overwritten);
  const exclude = excludedBy(frequencies), degrees = degreesOf(frequencies);
  const copies = new Map<string, number>();
  return elements.map((element) => {
    const id = element.attributes.starid?.trim(), place = placeIn(source, element);
    if (!id) throw new AstroError(`${place}: the star has no starid`);
    // Some file systems ignore letter case.
    let stem = safeFileName(id);
    for (let count; (count = copies.get(stem.toLowerCase()));) {
      copies.set(stem.toLowerCase(), count + 1);
      stem = `${stem}_${count + 1}`;
    }
    copies.set(stem.toLowerCase(), 1);
    try {
      const section = new Section(source, element);
      return {
        id,
        stem,
        place,
        observed: new Map([...observationsOf(section, missing), ...shared]),
        phases: phases ?? phasesOf(section),
        exclude: excludedBy(section) ?? exclude,
        degrees: degreesOf(section) ?? degrees,
      };
    } catch (error) {
      if (!(error instanceof AstroError)) throw error;
      return { id, stem, place, observed: new Map(), problem: describeError(error) };
    }
  });
}

/** A star's value of a quantity, with a positive error unless `needsError` is false. */
export function observation(star: Star, name: string, needsError = true): Observation {
  const key = observedName(name), found = star.observed.get(key);
  if (!found || !Number.isFinite(found.value)) {
    throw new AstroError(`${star.place}: ${key} is missing`);
  }
  if (!needsError || (found.error > 0 && found.error < Infinity)) return found;
  const cause = Number.isNaN(found.error) ? "is missing" : `must be positive: got ${found.error}`;
  throw new AstroError(`${star.place}: the error of ${key} ${cause}`);
}

/** A star's value of a quantity, if it has one. */
export function observedValue(star: Star, name: string): number | undefined {
  const value = star.observed.get(observedName(name))?.value;
  return Number.isFinite(value) ? value : undefined;
}
