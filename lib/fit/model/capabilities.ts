// How what a model knows passes through a wrapper. Each table names every capability, so one that
// is added does not compile until each wrapper has been told what to do with it.
import type { Capabilities, ModelDefinition, Parameter, Values } from "./definition.ts";

/** New names by old name. Those left out stay. */
export type Renames = Readonly<Record<string, string>>;

/** Capabilities with none left unsaid. */
export type AllCapabilities = { [Key in keyof Required<Capabilities>]: Capabilities[Key] };

/** A record under other keys. */
export function rekeyed<T>(record: Readonly<Record<string, T>>, names: Renames): Record<string, T> {
  return Object.fromEntries(
    Object.entries(record).map(([name, value]) => [names[name] ?? name, value]),
  );
}

/** The function that picks some parameters' values from under their new names. */
export function localizer(
  parameters: readonly Parameter[],
  names: Renames,
): (values: Values) => Record<string, number> {
  return (values) => {
    const own: Record<string, number> = {};
    for (const { name } of parameters) own[name] = values[names[name] ?? name];
    return own;
  };
}

/** A definition's capabilities over new names. `local` gives the values under the old ones. */
export function renamedCapabilities(
  inner: ModelDefinition,
  names: Renames,
  local: (values: Values) => Values = localizer(inner.parameters, names),
): AllCapabilities {
  const { check, review, derive, presume, admit, straighten, domain, folding } = inner;
  const outer = (name: string): string => names[name] ?? name;
  const among = (list: readonly string[]): string[] =>
    inner.parameters.map(({ name }) => name).filter((name) => list.includes(outer(name)));
  return {
    relative: inner.relative,
    flatLevel: inner.flatLevel,
    exposure: inner.exposure,
    observe: inner.observe,
    check: check && ((values) => check(local(values))),
    review: review && ((values) => review(local(values))),
    derive: derive && ((values) => rekeyed(derive(local(values)), names)),
    usuallyFree: inner.usuallyFree?.map(outer),
    presume: presume && ((isStated) => rekeyed(presume((name) => isStated(outer(name))), names)),
    restarts: inner.restarts?.map((changes) => rekeyed(changes, names)),
    // Renaming is how a user keeps a model out of a shared orbit, and at the start that they gave.
    orbit: undefined,
    solve: undefined,
    admit: admit && ((values, free) => {
      const changes = admit(local(values), among(free));
      return changes && rekeyed(changes, names);
    }),
    straighten: straighten && ((free) => {
      const own = straighten(among(free));
      const through =
        <T>(step: (values: Record<string, number>) => T) => (values: Record<string, number>): T => {
          const moved = { ...local(values) }, result = step(moved);
          for (const name in moved) values[outer(name)] = moved[name];
          return result;
        };
      return own && { encode: through(own.encode), decode: through(own.decode) };
    }),
    domain: domain && ((values) => domain(local(values))),
    folding: folding && ((values) => folding(local(values))),
  };
}

/** The capabilities of several parts over one set of names. `leading` says what x and y are. */
export function mergedCapabilities(
  parts: readonly Capabilities[],
  leading: Capabilities = parts[0],
): AllCapabilities {
  const common = <T>(read: (part: Capabilities) => T): T | undefined =>
    parts.every((part) => read(part) === read(leading)) ? read(leading) : undefined;
  return {
    relative: common((part) => part.relative),
    exposure: common((part) => part.exposure),
    observe: leading.observe,
    domain: leading.domain,
    check: (values) => parts.forEach((part) => part.check?.(values)),
    review: (values) => [...new Set(parts.flatMap((part) => part.review?.(values) ?? []))],
    derive: (values) => Object.assign({}, ...parts.map((part) => part.derive?.(values))),
    admit(values, free) {
      const changes = parts.map((part) => part.admit?.(values, free)).filter(Boolean);
      return changes.length > 0 ? Object.assign({}, ...changes) : undefined;
    },
    presume: (isStated) => Object.assign({}, ...parts.map((part) => part.presume?.(isStated))),
    usuallyFree: parts.every((part) => part.usuallyFree)
      ? [...new Set(parts.flatMap((part) => part.usuallyFree!))]
      : undefined,
    // These hold for one curve on one orbit. A wrapper whose parts share theirs supplies them.
    flatLevel: undefined,
    orbit: undefined,
    solve: undefined,
    restarts: undefined,
    straighten: undefined,
    folding: undefined,
  };
}
