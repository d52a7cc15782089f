// Several models with their data, fitted as one.
import { AstroError, unknownName } from "../../../base/errors.ts";
import type {
  DataSet,
  DerivedQuantity,
  ModelDefinition,
  OrbitMapping,
  Parameter,
  Values,
} from "../definition.ts";
import { fitModel } from "../../optimize/fitter.ts";
import {
  localizer,
  mergedCapabilities,
  renamedCapabilities,
  type Renames,
} from "../capabilities.ts";
import { Model } from "../model.ts";
import type { ModelState } from "../state.ts";
import { epochShifts } from "../../data/clocks.ts";
import { type Element, ELEMENTS, elementsOf, sharedOrbit } from "./orbit.ts";
import { orbitsOf, planetSuffixes } from "./planets.ts";
import { likelyFree, mergedState, renamedParameter, renamedState } from "./rename.ts";
import { jointSolver } from "./start.ts";

/** Which parameters the models of a joint fit have in common. */
export interface JointOptions {
  /** Parameters to share that would be each set's own, such as limb darkening in one band. */
  readonly share?: readonly string[];
  /** Parameters to keep apart that would be shared, such as `p` in several bands. */
  readonly separate?: readonly string[];
}

/** The joint name of each part's parameters. Saved files hold it. */
interface Layout {
  readonly names: readonly Renames[];
  /** What the parts would each have varied. */
  readonly usuallyFree?: readonly string[];
  /** What each part adds to the joint T0, as its times have another zero. */
  readonly shifts?: readonly number[];
  /** For each orbit of each part, what ends its planet's names; null if it is not shared (default: only plain parts share). */
  readonly planets?: readonly (readonly (string | null)[])[];
}

/** The orbits of a part that the joint fit states in its own convention. */
function mappingsOf(
  part: ModelDefinition,
  k: number,
  { planets }: Pick<Layout, "planets">,
): OrbitMapping[] {
  if (!planets) return part.orbit ? [part.orbit] : [];
  return orbitsOf(part).filter((_, place) => planets[k][place] !== null).map(({ mapping }) =>
    mapping
  );
}

/** What ends the names of each of those orbits' planets. */
function suffixesOf({ planets }: Pick<Layout, "planets">, k: number): string[] {
  return planets?.[k].filter((suffix) => suffix !== null) ?? [""];
}

/** The elements of one orbit, by their plain names, among the joint values. */
function elementValues(
  mapping: OrbitMapping,
  names: Renames,
  values: Values,
): Record<string, number> {
  const stated: Record<string, number> = {};
  for (const element in mapping.names) {
    stated[element] = values[names[mapping.names[element as Element]!]];
  }
  return stated;
}

/** A part's own values from the joint ones, with each orbit in its own convention. */
function partLocalizer(
  part: ModelDefinition,
  mappings: readonly OrbitMapping[],
  names: Renames,
  shift = 0,
): (values: Values) => Values {
  const pick = localizer(part.parameters, names);
  return (values) => {
    const own = pick(values);
    for (const mapping of mappings) {
      const stated = elementValues(mapping, names, values);
      stated.T0 += shift;
      Object.assign(own, mapping.write(sharedOrbit(stated)));
    }
    return own;
  };
}

/** Definitions that each have one data set, as one. Saved files name this function. */
export function jointDefinition(
  layout: Layout,
  parts: readonly ModelDefinition[],
): ModelDefinition {
  const { names, usuallyFree } = layout;
  const mappings = parts.map((part, k) => mappingsOf(part, k, layout));
  const locals = parts.map((part, k) =>
    partLocalizer(part, mappings[k], names[k], layout.shifts?.[k])
  );
  const parameters = new Map<string, Parameter>();
  parts.forEach((part, k) => {
    const elements = elementsOf(mappings[k]),
      former = Object.assign({}, ...orbitsOf(part).map(({ former }) => former));
    for (const own of part.parameters) {
      const name = names[k][own.name], element = ELEMENTS[elements[own.name]];
      // A model that states an element as the joint fit does may know better how to vary it.
      const isAlike = !element ||
        (element.name === former[own.name] && element.unit === own.unit && element.name !== "w");
      if (isAlike && (!parameters.has(name) || own.transform)) {
        parameters.set(name, renamedParameter(own, name, locals[k]));
      } else if (!parameters.has(name)) {
        const mapping = mappings[k].find((each) => own.name in elementsOf([each]))!;
        parameters.set(
          name,
          renamedParameter(element, name, (values) => elementValues(mapping, names[k], values)),
        );
      }
    }
  });
  const sets = parts.map(({ sets: [set] = [] }, k): DataSet => ({
    ...set,
    names: Object.fromEntries(Object.keys(set.names).map((name) => [name, names[k][name]])),
    localize: locals[k],
  }));
  const merged = mergedCapabilities(
    parts.map((part, k) => renamedCapabilities(part, names[k], locals[k])),
  );
  const circles = parts.flatMap(({ type }, k) =>
    mappings[k].filter(({ names }) => names.T0 && !names.e).map((circle) => ({
      type,
      e: `e${suffixesOf(layout, k)[mappings[k].indexOf(circle)]}`,
    }))
  );
  const keepsNames = (k: number): boolean =>
    ["p", "a", "i"].every((name) => names[k][name] === name);
  return {
    ...merged,
    // There is no one curve to draw.
    domain: undefined,
    type: `joint (${parts.map(({ type }) => type).join(", ")})`,
    parameters: [...parameters.values()].sort((a, b) =>
      Number(a.isNuisance ?? false) - Number(b.isNuisance ?? false)
    ),
    x: parts[0].x,
    y: parts[0].y,
    sets,
    usuallyFree,
    solve: usuallyFree && jointSolver(parts, names, usuallyFree),
    recipe: parts.every(({ recipe }) => recipe)
      ? { module: import.meta.url, factory: "jointDefinition", options: layout, parts }
      : undefined,
    evaluate() {
      throw new AstroError("A joint model has a curve for each data set", "Take one with part");
    },
    check(values) {
      const circular = circles.find(({ e }) => values[e] > 0);
      if (circular) {
        throw new AstroError(
          `The joint orbit has ${circular.e} = ${
            values[circular.e]
          }, but ${circular.type} is circular`,
          "Use its Keplerian version",
        );
      }
      merged.check!(values);
    },
    derive(values) {
      const all: Record<string, DerivedQuantity> = {};
      parts.forEach((part, k) => {
        for (const [name, quantity] of Object.entries(part.derive?.(locals[k](values)) ?? {})) {
          if (!parameters.has(name)) all[names[k][name] ?? name] ??= quantity;
        }
      });
      return all;
    },
    straighten: parts.find((part, k) => part.straighten && !part.orbit?.names.e && keepsNames(k))
      ?.straighten,
  };
}

function layoutOf(models: readonly Model[], { share = [], separate = [] }: JointOptions): Layout {
  const labels = models.map(({ definition }, k) =>
    definition.sets![0].name?.replace(/\W+/g, "_") ?? String(k + 1)
  );
  if (new Set(labels).size < labels.length) {
    throw new AstroError(`The data sets need distinct names: got ${labels.join(", ")}`);
  }
  const planets = planetSuffixes(models);
  const entries = models.map(({ definition }, k) => {
    const elements = elementsOf(mappingsOf(definition, k, { planets })),
      orbits = orbitsOf(definition);
    return definition.parameters.map((own) => {
      const place = orbits.findIndex(({ former }) => own.name in former),
        suffix = planets[k][place] ?? undefined;
      const stated = ELEMENTS[elements[own.name]] ?? own;
      // What else belongs to a planet, such as its K, follows it too.
      const plain = stated === own ? orbits[place]?.former[own.name] : stated.name;
      const isOwn = suffix === undefined || (stated === own && orbits[place].isRenamed);
      return { ...stated, own: own.name, name: isOwn ? own.name : plain + suffix };
    });
  });
  const all = entries.flat(), known = all.map(({ name }) => name);
  for (const name of [...share, ...separate]) {
    if (!known.includes(name)) throw unknownName("parameter", name, known);
  }
  const isApart = (name: string): boolean => {
    const namesakes = all.filter((entry) => entry.name === name),
      isMixed = namesakes.some(({ unit }) => unit !== namesakes[0].unit);
    if (share.includes(name) && isMixed) {
      throw new AstroError(`Cannot share ${name}, as its units differ between the models`);
    }
    return namesakes.length > 1 && !share.includes(name) &&
      (isMixed || separate.includes(name) || namesakes.some((p) => p.isLocal));
  };
  const names = entries.map((own, k) =>
    Object.fromEntries(
      own.map(({ own, name }) => [own, isApart(name) ? `${name}_${labels[k]}` : name]),
    )
  );
  // A derived quantity that several sets have, such as a depth, may differ unless the orbit alone sets it.
  const derived = models.map((model) => Object.keys(model.derived()));
  const isOwn = (name: string): boolean =>
    (!["duration", "impact", "density"].includes(name) || separate.length > 0) &&
    derived.filter((list) => list.includes(name)).length > 1;
  return {
    planets,
    names: names.map((own, k) => ({
      ...Object.fromEntries(derived[k].filter(isOwn).map((name) => [name, `${name}_${labels[k]}`])),
      ...own,
    })),
  };
}

/** A part's state under the joint names, with its orbit in the shared convention. */
function sharedState(
  { state }: Model,
  mappings: readonly OrbitMapping[],
  names: Renames,
): ModelState {
  const values = { ...state.values },
    rules = [...Object.values(state.ties), ...Object.values(state.constraints)];
  for (const [name, element] of Object.entries(elementsOf(mappings))) {
    values[name] = mappings.find(({ names }) => names[element] === name)!.read(
      state.values,
    )[element]!;
    const isRuled = name in state.bounds || name in state.priors || name in state.ties ||
      rules.some((rule) => [...rule.needs, ...rule.accepts].includes(name));
    if (isRuled && values[name] !== state.values[name]) {
      throw new AstroError(
        `A joint fit replaces ${name} by ${element} in its own convention`,
        `Give the bound, prior or tie of ${element} after joint`,
      );
    }
  }
  return renamedState({ ...state, values }, names);
}

/** The elements that the sets together can measure, unless the user listed every part's free parameters. */
function measuredElements(
  timed: readonly Model[],
  values: Values,
  shifts: readonly number[],
  suffix: string,
): string[] {
  const per = values[`per${suffix}`], e = values[`e${suffix}`];
  // A fit's list holds its baseline too, and the user's seldom does.
  const open = timed.filter((model) =>
    model.state.free?.some((name) => model.parameter(name).isNuisance) ?? true
  );
  const coversOrbit = (models: readonly Model[]): boolean => {
    const ends = models.flatMap((model) => {
      const { x } = model.definition.sets![0].data;
      return [x[0], x.at(-1)!].map((time) => time - shifts[timed.indexOf(model)]);
    });
    return Math.max(...ends) - Math.min(...ends) > 0.8 * per;
  };
  const hasShape = open.some((model) =>
    model.definition.y.name === "rv" && !model.state.free && coversOrbit([model])
  );
  return [
    ...open.length > 0 && coversOrbit(timed) ? ["per"] : [],
    ...hasShape && e > 0 ? ["e", "w"] : [],
  ].map((name) => name + suffix);
}

/** A part at the values that its own data give. Its limb darkening and the like stay as they were stated. */
function withFoundOrbit(part: Model): Model {
  const { definition, state } = fitModel(part).model;
  const local = definition.relative
    ? definition.parameters.filter((p) => p.isLocal && !p.isNuisance).map((p) => p.name)
    : [];
  const restored = (found: readonly string[], stated: readonly string[] = []): string[] =>
    found.filter((name) => !local.includes(name) || stated.includes(name));
  return new Model(definition, {
    ...state,
    values: {
      ...state.values,
      ...Object.fromEntries(local.map((name) => [name, part.values[name]])),
    },
    given: restored(state.given, part.state.given),
    free: restored(state.free!, part.state.free),
  });
}

/**
 * One model from several that have their data, from `against` or a fit. They share one orbit (`per`,
 * `T0` at conjunction, `e`, `w` as velocity papers quote it, `a`, `i` in degrees, `p`) and any other
 * name that they have in common. Baselines, noise and limb darkening stay each set's own, with the
 * set's name or number as a suffix. If nobody gave the ephemeris, the first model is fitted for it.
 */
export function jointModel(
  parts: readonly Model[],
  options: JointOptions = {},
  values: Values = {},
): Model {
  if (parts.length < 2) throw new AstroError("A joint model needs at least two parts");
  const lacking = parts.findIndex(({ definition }) => definition.sets?.length !== 1);
  if (lacking >= 0) {
    throw new AstroError(
      `Part ${lacking + 1} of the joint model must have one data set`,
      "Give it one with against or fit",
    );
  }
  const isGiven = (element: Element): boolean =>
    element in values ||
    parts.some(({ definition, state }) =>
      state.given.includes(definition.orbit?.names[element] ?? "")
    );
  const needsStart = parts[0].definition.orbit && parts[0].definition.solve &&
    !(isGiven("T0") && isGiven("per"));
  const models = needsStart ? parts.with(0, withFoundOrbit(parts[0])) : parts,
    layout = layoutOf(models, options);
  const mappings = models.map(({ definition }, k) => mappingsOf(definition, k, layout));
  const states = models.map((model, k) => sharedState(model, mappings[k], layout.names[k]));
  const free = models.flatMap((model, k) => likelyFree(model).map((name) => layout.names[k][name]));
  const suffixes = [...new Set(models.flatMap((_, k) => suffixesOf(layout, k)))].sort(),
    T0 = `T0${suffixes[0] ?? ""}`;
  const state = mergedState(states), epoch = values[T0] ?? state.values[T0];
  const timed = models.filter((_, k) => mappings[k].some(({ names }) => names.T0));
  const source = T0 in values
    ? -1
    : timed.findIndex((model) => states[models.indexOf(model)].given.includes(T0));
  const own = epoch === undefined ? [] : epochShifts(
    timed.map(({ definition }) => definition.sets![0].data),
    epoch,
    source < 0 ? undefined : source,
  );
  const shifts = models.map((model) => own[timed.indexOf(model)] ?? 0);
  const definition = jointDefinition(
    {
      ...layout,
      shifts,
      usuallyFree: [
        ...new Set([
          ...free,
          ...suffixes.flatMap((suffix) =>
            measuredElements(timed, { ...state.values, ...values }, own, suffix)
          ),
        ]),
      ],
    },
    models.map((model) => model.definition),
  );
  return new Model(definition, state).with(values);
}

/** The model of one data set of a joint model, by name or by number from 1, at the joint values. */
export function jointModelPart(joint: Model, key: string | number): Model {
  const { sets = [] } = joint.definition, labels = sets.map(({ name }, k) => name ?? String(k + 1));
  const set = sets[labels.indexOf(String(key))] ?? sets[Number(key) - 1];
  if (!set) throw unknownName("data set", String(key), labels);
  const values = set.localize(joint.values);
  return Model.of(
    set.curve,
    Object.fromEntries(set.curve.parameters.map(({ name }) => [name, values[name]])),
  );
}
