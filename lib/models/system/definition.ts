// A star with its planets as a model: alone, or with light curves and velocities.
import { AstroError } from "../../base/errors.ts";
import { levelOf, spreadOf } from "../../fit/data/scales.ts";
import { againstData, attached, type SetSettings } from "../../fit/data/sets.ts";
import type { DataSet, ModelDefinition, Parameter, Values } from "../../fit/model/definition.ts";
import { linspace } from "../../numeric/arrays.ts";
import { extent } from "../../numeric/statistics.ts";
import { checkLimbDarkening } from "../transit/flux.ts";
import { fluxCurve, type OwnNames, velocityCurve } from "./curves.ts";
import { systemDeriver } from "./derived.ts";
import {
  areVelocities,
  isDensityDerived,
  namesOf,
  offsetNames,
  type SystemLayout,
} from "./layout.ts";
import { observeEither } from "./observe.ts";
import { checkOrbit, crossings } from "./orbits.ts";
import {
  BAND,
  driftParameters,
  offsetParameter,
  planetParameters,
  SPIN,
  STAR,
} from "./parameters.ts";
import { admitBands, straightenSystem } from "./sampling.ts";

/** A system with data has these only if they were asked for, as it does each planet's `lambda`. */
const OPTIONAL = /^(density|dilution|curvature|vsini|lambda_\w+)$/;

/** What the data can tell of a system. One without data has every parameter. */
interface Scope {
  readonly hasFluxes: boolean;
  readonly hasVelocities: boolean;
  isAsked(name: string): boolean;
}

const WHOLE: Scope = { hasFluxes: true, hasVelocities: true, isAsked: () => true };

/** The parameters of the star and the planets, without those of bands and instruments. */
function sharedParameters(layout: SystemLayout, scope: Scope, epoch: number): Parameter[] {
  const { hasFluxes, hasVelocities, isAsked } = scope;
  const hasSpin = hasVelocities &&
    (isAsked("vsini") || layout.planets.some(({ name }) => isAsked(namesOf(name).lambda)));
  const planets = layout.planets.flatMap((planet) => {
    const { p, impact, K, lambda } = namesOf(planet.name);
    const transits = scope === WHOLE || (planet.transits !== false && (hasFluxes || hasSpin));
    const absent = [
      ...transits ? [] : [p, impact],
      ...hasVelocities ? [] : [K],
      ...transits && hasSpin ? [] : [lambda],
    ];
    const own = planetParameters(`_${planet.name}`).filter(({ name }) => !absent.includes(name));
    return [...own, ...offsetNames(planet).map(offsetParameter)];
  });
  const hasDensity = isAsked("density") || planets.some(({ name }) => name.startsWith("p_"));
  const star = Object.values(STAR).filter(({ name }) =>
    name === "density" ? hasDensity && !isDensityDerived(layout) : layout.known.includes(name)
  );
  const [trend, curvature] = driftParameters(epoch);
  const drift = hasVelocities ? [trend, ...isAsked("curvature") ? [curvature] : []] : [];
  return [...planets, ...star, ...hasSpin ? SPIN : [], ...drift];
}

/** What a system knows of itself, whatever its data. `bands` name each band's limb darkening. */
function capabilitiesOf(
  layout: SystemLayout,
  parameters: readonly Parameter[],
  bands: readonly OwnNames[],
): Omit<ModelDefinition, "x" | "y" | "evaluate"> {
  const named = new Map(layout.planets.map(({ name }) => [name, namesOf(name)]));
  const planets = [...named.values()];
  const usual = planets.flatMap(({ per, T0, p, impact, K }) => [per, T0, p, impact, K]);
  return {
    type: "planets",
    parameters,
    usuallyFree: usual.filter((name) => parameters.some((own) => own.name === name)),
    observe: (table, columns) => observeEither(table, columns, layout.dataUnit),
    check(values) {
      for (const names of planets) checkOrbit(values, names);
      for (const { linLimb, quadLimb } of bands) {
        checkLimbDarkening(values[linLimb], values[quadLimb], "linLimb and quadLimb");
      }
    },
    review(values) {
      // A planet whose period is still to be found has no orbit to cross.
      const placed = [...named].filter(([, { per }]) =>
        values[per] !== planetParameters()[0].default
      );
      return crossings(values, new Map(placed));
    },
    derive: systemDeriver(layout.planets),
    admit: (values, free) => admitBands(bands, values, free),
    straighten: (free, limits) => straightenSystem(planets, free, limits),
  };
}

/** Two orbits of the outermost planet. */
function domainOf({ planets }: SystemLayout, values: Values): Float64Array {
  if (planets.length === 0) throw new AstroError("The system has no planet", "Add one with planet");
  const all = planets.map(({ name }) => namesOf(name)), start = values[all[0].T0];
  const longest = Math.max(...all.map(({ per }) => values[per]));
  return linspace(start - longest / 2, start + 1.5 * longest, 8001);
}

/** The definition of a system without data. Saved files name this function. */
export function systemDefinition(layout: SystemLayout): ModelDefinition {
  const parameters = [...sharedParameters(layout, WHOLE, 0), ...BAND];
  const { x, y, relative, evaluate } = layout.observable === "rv"
    ? velocityCurve(layout.planets, parameters, 0)
    : fluxCurve(layout.planets, parameters, { exposure: layout.exposure });
  const known = capabilitiesOf(layout, parameters, [{
    linLimb: "linLimb",
    quadLimb: "quadLimb",
  }]);
  return {
    ...known,
    ...{ x, y, relative, evaluate },
    domain: (values) => domainOf(layout, values),
    recipe: { module: import.meta.url, factory: "systemDefinition", options: layout },
    withData(sets, stated) {
      const asked = [
        ...new Set([...layout.asked ?? [], ...stated.filter((n) => OPTIONAL.test(n))]),
      ];
      return observedSystem({ layout: { ...layout, asked }, sets });
    },
  };
}

const asSuffix = (label: string): string => `_${label.replace(/\W+/g, "_")}`;

/** What ends the names of each set's own parameters. One set without a name has nothing. */
function suffixesOf(sets: readonly SetSettings[]): string[] {
  const plain = sets.findIndex(({ name }) => name === undefined);
  const suffixes = sets.map(({ name }, k) => k === plain ? "" : asSuffix(name ?? `${k + 1}`));
  if (new Set(suffixes).size === sets.length) return suffixes;
  const got = sets.map(({ name }) => name).join(", ");
  throw new AstroError(`The data sets need distinct names: got ${got}`);
}

/** The whole model's names for a light curve's band. Dilution is each instrument's, if no band is known. */
function bandNames(set: SetSettings, suffix: string, curves: readonly SetSettings[]): OwnNames {
  const isShared = curves.every(({ band }) => band === set.band);
  const ofBand = isShared || set.band === undefined ? "" : asSuffix(set.band);
  const ofLight = set.band === undefined && curves.length > 1 ? suffix : ofBand;
  return {
    linLimb: `linLimb${ofBand}`,
    quadLimb: `quadLimb${ofBand}`,
    dilution: `dilution${ofLight}`,
  };
}

function zeroParameter(name: string, { data }: SetSettings): Parameter {
  const traits = { default: levelOf(data), scale: spreadOf(data), isNuisance: true, isLocal: true };
  return { name, summary: "Velocity of the instrument's zero", unit: "m/s", ...traits };
}

/** The time about which velocities drift: the whole day nearest their middle. */
export function driftEpoch(sets: readonly SetSettings[]): number {
  const ends = sets.flatMap(({ data }) => areVelocities(data) ? [data.x[0], data.x.at(-1)!] : []);
  const [first, last] = extent(ends);
  return Math.round((first + last) / 2) || 0;
}

/** The definition of a system with its data sets. Saved files name this function. */
export function observedSystem(
  options: { readonly layout: SystemLayout; readonly sets: readonly SetSettings[] },
): ModelDefinition {
  const { layout, sets } = options, { planets } = layout, suffixes = suffixesOf(sets);
  const lightCurves = sets.filter(({ data }) => !areVelocities(data)), epoch = driftEpoch(sets);
  const isAsked = (name: string): boolean => layout.asked?.includes(name) ?? false;
  const hasFluxes = lightCurves.length > 0, hasVelocities = lightCurves.length < sets.length;
  const shared = sharedParameters(layout, { hasFluxes, hasVelocities, isAsked }, epoch);
  const hasTransits = hasFluxes && planets.some(({ transits }) => transits !== false);
  const ofBand = BAND.filter(({ name }) => hasTransits && (name !== "dilution" || isAsked(name)));
  const local = new Map<string, Parameter>(), nuisances: Parameter[] = [];
  const names = sets.map((set, k): OwnNames =>
    areVelocities(set.data) ? { v0: `v0${suffixes[k]}` } : bandNames(set, suffixes[k], lightCurves)
  );
  const compared = sets.map((set, k): DataSet => {
    const { x } = set.data, own = names[k], isFlux = own.v0 === undefined;
    const mine = isFlux
      ? ofBand.map((parameter) => ({ ...parameter, name: own[parameter.name] }))
      : [zeroParameter(own.v0, set)];
    for (const parameter of mine) local.set(parameter.name, parameter);
    const exposure = (isFlux ? layout.exposure : undefined) ?? set.exposure;
    const curve = isFlux
      ? fluxCurve(planets, [...shared, ...mine], { own, exposure, data: x })
      : velocityCurve(planets, [...shared, ...mine], epoch, own, x);
    // A light curve averages each transit over its exposures by itself.
    const part = againstData({ ...set, exposure: isFlux ? undefined : exposure }, [curve]),
      [made] = part.sets!;
    const outer = Object.keys(made.names).map((name) => [name, name + suffixes[k]]);
    for (const parameter of part.parameters.slice(curve.parameters.length)) {
      nuisances.push({ ...parameter, name: parameter.name + suffixes[k] });
    }
    return { ...made, exposure, names: Object.fromEntries(outer) };
  });
  const parameters = [...shared, ...local.values(), ...nuisances];
  const bands = new Map(names.filter(({ v0 }) => !v0 && hasTransits).map((n) => [n.linLimb, n]));
  const { x, y, relative, evaluate } = compared[0].curve;
  const definition: ModelDefinition = {
    ...capabilitiesOf(layout, parameters, [...bands.values()]),
    ...{ x, y, relative, evaluate },
    sets: compared,
    recipe: { module: import.meta.url, factory: "observedSystem", options },
  };
  const renames = names.map((own) =>
    Object.fromEntries(own.v0 ? [] : ofBand.map(({ name }) => [name, own[name]]))
  );
  return attached(definition, { curve: systemDefinition(layout), sets, names: renames });
}
