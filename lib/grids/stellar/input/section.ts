import { AstroError, nearestName, unknownName } from "../../../base/errors.ts";
import { childNamed, type XmlElement } from "../../../io/xml.ts";
import { checkDistinct } from "../../../seismic/modes.ts";
import { numberAttribute, placeIn } from "../../../seismic/xml.ts";
import type { Named } from "../settings.ts";

/** Python's spellings of a switch; undefined for other text. */
export function parseSwitch(text: string): boolean | undefined {
  if (/^(true|t|yes|y|on|1)$/i.test(text)) return true;
  return /^(false|f|no|n|off|0|none|)$/i.test(text) ? false : undefined;
}

/** An element of the input file whose children are options. It may be absent. */
export class Section {
  /** Refuses a repeated child, and any that is not among `known`. */
  constructor(readonly source: string, readonly element?: XmlElement, known?: readonly string[]) {
    const children = element?.children ?? [];
    checkDistinct(children.map(({ name }) => `<${name}>`), (k) => placeIn(source, children[k]));
    const stranger = known && children.find(({ name }) => !known.includes(name));
    if (!stranger) return;
    const nearest = nearestName(stranger.name, known);
    this.refuse(
      stranger.name,
      "is not an option that we run",
      nearest && `Did you mean ${nearest}?`,
    );
  }

  /** The child of that name. */
  child(name: string): XmlElement | undefined {
    return childNamed(this.element, name);
  }

  /** The child of that name as a section. */
  section(name: string, known?: readonly string[]): Section {
    return new Section(this.source, this.child(name), known);
  }

  /** The file and line of an option, or of the section if that is absent. */
  placeOf(name: string): string {
    const element = this.child(name) ?? this.element;
    return element ? placeIn(this.source, element) : this.source;
  }

  /** Throws an error about an option; `cause` follows its name. */
  refuse(name: string, cause: string, hint?: string): never {
    throw new AstroError(`${this.placeOf(name)}: ${name} ${cause}`, hint);
  }

  /** The text of an option; undefined if it is absent or `None`. */
  text(name: string, key = "value"): string | undefined {
    const child = this.child(name), text = child?.attributes[key]?.trim();
    if (child && text === undefined) this.refuse(name, `has no ${key} attribute`);
    return text === "None" ? undefined : text;
  }

  /** A finite number above `floor`. */
  number(name: string, floor = -Infinity): number | undefined {
    if (this.text(name) === undefined) return undefined;
    const value = numberAttribute(this.source, this.child(name)!);
    if (value > floor && value < Infinity) return value;
    this.refuse(name, `must be ${floor > -Infinity ? `above ${floor}` : "finite"}: got ${value}`);
  }

  /** A switch, given as a value or as a child such as `<True/>`. */
  flag(name: string): boolean | undefined {
    const child = this.child(name);
    if (!child) return undefined;
    const text = child.attributes.value ?? child.children[0]?.name ?? "";
    return parseSwitch(text.trim()) ?? this.refuse(name, `must be True or False: got "${text}"`);
  }

  /** One of a few words, in any letter case. The first is the default. */
  choice<const Choice extends string>(name: string, choices: readonly Choice[]): Choice {
    const text = this.child(name)?.attributes.value?.trim() ?? this.text(name) ?? choices[0];
    const found = choices.find((choice) => choice.toLowerCase() === text.toLowerCase());
    if (found || text === "None") return found ?? choices[0];
    this.refuse(name, `cannot be "${text}"`, unknownName(name, text, choices).hint);
  }

  /** The names in a list. `<True/>` stands for `all`, and `<False/>` for none. */
  list(name: string, all: readonly Named[] = []): Named[] {
    const { element } = this.section(name), { children = [] } = element ?? {};
    const switched = children.length === 0 || /^(True|False|None)$/.test(children[0].name);
    if (switched && children.length <= 1) return this.flag(name) ? [...all] : [];
    return children.map((child) => ({ name: child.name, place: placeIn(this.source, child) }));
  }
}
