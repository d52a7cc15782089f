// Starts a joint fit whose parts have parameters that may begin far off, such as a systemic velocity.
import type { ModelDefinition, Values } from "../definition.ts";
import { elementsOf } from "./orbit.ts";
import type { Renames } from "../capabilities.ts";

/** The `solve` of a joint model, if any of its parts has `restarts`. */
export function jointSolver(
  parts: readonly ModelDefinition[],
  names: readonly Renames[],
  usuallyFree: readonly string[],
): ModelDefinition["solve"] {
  const early = parts.flatMap((part, k) =>
    part.parameters.filter(({ name }) =>
      part.restarts && !(name in elementsOf(part.orbit ? [part.orbit] : []))
    )
      .map(({ name }) => names[k][name])
  );
  if (early.length === 0) return undefined;
  const restarts = parts.flatMap(({ restarts = [] }, k) =>
    restarts.map((changes): Values =>
      Object.fromEntries(Object.entries(changes).map(([name, value]) => [names[k][name], value]))
    )
  );
  return ({ values, free: asked, fixed, attempt }) => {
    const free = asked ?? usuallyFree.filter((name) => !fixed.has(name));
    const settled = attempt({ values, free: free.filter((name) => early.includes(name)) });
    let best = attempt({ values: settled.values, free });
    for (const changes of restarts) {
      if (!Object.keys(changes).every((name) => free.includes(name))) continue;
      const next = attempt({ values: { ...best.values, ...changes }, free });
      if (next.cost < best.cost - 0.01) best = next;
    }
    return { values: best.values, free };
  };
}
