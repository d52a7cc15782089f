// The orbits inside combined and renamed models, and which of them a joint fit takes for one planet.
import { localizer, rekeyed, type Renames } from "../capabilities.ts";
import type { ModelDefinition, OrbitMapping } from "../definition.ts";
import type { Model } from "../model.ts";

/** Periods that differ by less than this fraction are one planet's. */
const SAME_PERIOD = 0.02;

/** The orbit of one of the models that a definition is made of. */
export interface InnerOrbit {
  /** Over the definition's own names. */
  readonly mapping: OrbitMapping;
  /** For each parameter of that model but the local ones, the name that it had there. */
  readonly former: Renames;
  /** Whether the user chose its names. Numbers that a combination gave do not count. */
  readonly isRenamed: boolean;
}

/** A definition that knows the orbits inside it. Exposures and data keep them, as they copy all that they wrap. */
export interface Composite extends ModelDefinition {
  readonly orbits?: readonly InnerOrbit[];
}

/** The orbits of any definition. */
export function orbitsOf({ orbit, orbits = [], parameters }: Composite): readonly InnerOrbit[] {
  if (!orbit) return orbits;
  const shared = parameters.filter(({ isLocal }) => !isLocal).map(({ name }) => [name, name]);
  return [{ mapping: orbit, former: Object.fromEntries(shared), isRenamed: false }];
}

/** A definition's orbits under other names. */
export function renamedOrbits(
  inner: ModelDefinition,
  names: Renames,
  isChosen: boolean,
): InnerOrbit[] {
  const local = localizer(inner.parameters, names);
  return orbitsOf(inner).map(({ mapping, former, isRenamed }) => ({
    mapping: {
      names: Object.fromEntries(
        Object.entries(mapping.names).map(([key, own]) => [key, names[own] ?? own]),
      ),
      read: (values) => mapping.read(local(values)),
      write: (orbit) => rekeyed(mapping.write(orbit), names),
    },
    former: rekeyed(former, names),
    isRenamed: isRenamed || isChosen,
  }));
}

interface Member extends InnerOrbit {
  readonly part: number;
  readonly place: number;
  /** What its period's name has gained, such as `_2`. */
  readonly suffix: string;
  /** Its period, if that was given. */
  readonly period?: number;
  readonly isPlain: boolean;
}

function membersOf({ definition, state }: Model, part: number): Member[] {
  return orbitsOf(definition).flatMap((orbit, place) => {
    const { mapping: { names }, former, isRenamed } = orbit, per = names.per ?? "";
    const suffix = per.slice(former[per]?.length);
    const isUniform = suffix !== "" &&
      Object.values(names).every((name) => name === former[name] + suffix);
    // A model that the user renamed in any other way is meant to stay out of the shared orbit.
    if (isRenamed && !isUniform) return [];
    const period = state.given.includes(per) ? state.values[per] : undefined;
    return { ...orbit, part, place, suffix, period, isPlain: definition.orbit !== undefined };
  });
}

function areOnePlanet(a: Member, b: Member): boolean {
  if (a.part === b.part) return false;
  if (a.isPlain && b.isPlain) return true;
  if (a.isRenamed || b.isRenamed || !a.period || !b.period) return a.suffix === b.suffix;
  return Math.abs(a.period / b.period - 1) < SAME_PERIOD;
}

/**
 * For each orbit of each model, what ends the names of its planet in a joint fit; null for one that stays as
 * it is. Orbits are one planet's if their periods agree, or else if their names do.
 */
export function planetSuffixes(models: readonly Model[]): (string | null)[][] {
  const members = models.flatMap(membersOf), planets: Member[][] = [];
  for (const member of members.toSorted((a, b) => Number(b.isPlain) - Number(a.isPlain))) {
    const own = planets.find((planet) =>
      areOnePlanet(planet[0], member) && planet.every(({ part }) => part !== member.part)
    );
    if (own) own.push(member);
    else planets.push([member]);
  }
  const suffixes = models.map(({ definition }) =>
    orbitsOf(definition).map((): string | null => null)
  );
  const taken = new Set<string>();
  for (const planet of planets) {
    let [{ suffix }] = planet;
    for (let number = 1; taken.has(suffix); number++) suffix = `_${number}`;
    taken.add(suffix);
    if (planet.length === 1 && planet[0].isRenamed) continue;
    for (const { part, place } of planet) suffixes[part][place] = suffix;
  }
  return suffixes;
}
