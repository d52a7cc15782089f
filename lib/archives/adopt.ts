// Published values as a model's starts and priors.
import { AstroError, unknownName } from "../base/errors.ts";
import { counted } from "../base/format.ts";
import type { Messages } from "../base/value.ts";
import type { Model } from "../fit/model/model.ts";
import { isSystem, layoutOf, withLayout, withPlanet } from "../models/system/system.ts";
import { DEGREE } from "../numeric/constants.ts";
import type { Table } from "../table/table.ts";

/** A model with published values, and what was taken. */
export interface Adoption extends Messages {
  /** The model. */
  readonly model: Model;
}

/** Options of `adoptValues`. */
export interface AdoptOptions {
  /** The table's quantities whose errors become normal priors, such as `per` and `density`. */
  readonly priors?: readonly string[];
}

const STAR = ["radius", "mass", "teff"] as const;
const ELEMENTS = ["per", "T0", "p", "impact", "K", "e", "omega"] as const;
/** The Earth's equatorial radius over the Sun's (IAU 2015 B3). */
const EARTH_RADIUS = 6378.1 / 695_700;

function cell(table: Table, name: string, row: number): number | undefined {
  const value = table.has(name) ? table.numbers(name)[row] : NaN;
  return Number.isFinite(value) ? value : undefined;
}

/** A planet's values, with the shape that follows from others where it is not listed. */
function valuesOf(table: Table, row: number): Record<string, number | undefined> {
  const names = [...ELEMENTS, "a", "i", "depth", "planet_radius", "radius"];
  const values = Object.fromEntries(names.map((name) => [name, cell(table, name, row)]));
  const { a = NaN, i = NaN, impact = NaN, depth = NaN, planet_radius: size = NaN, radius = NaN } =
    values;
  const known = (value: number): number | undefined => Number.isFinite(value) ? value : undefined;
  const isTransiting = cell(table, "tran_flag", row) !== 0;
  return {
    ...values,
    p: isTransiting
      ? values.p ?? known(Math.sqrt(depth)) ?? known(EARTH_RADIUS * size / radius)
      : undefined,
    impact: isTransiting
      ? known(Math.abs(impact)) ?? known(Math.abs(a * Math.cos(i * DEGREE)))
      : undefined,
    i: known(Math.min(i, 180 - i)) ?? known(Math.acos(Math.abs(impact) / a) / DEGREE),
    // A circular orbit is listed as e = 0, with any ω.
    e: values.e || undefined,
    omega: values.e ? values.omega : undefined,
  };
}

/** The model with a normal prior on `target`, from a quantity of the table. A limit is refused. */
function withPrior(model: Model, target: string, table: Table, name: string, row: number): Model {
  const [mean, sigma] = [name, `${name}_error`].map((column) => cell(table, column, row));
  const whose = table.has("name") ? ` for ${table.texts("name")[row]}` : "";
  const limits = table.has("limits") ? table.texts("limits")[row].split(", ") : [];
  const limit = limits.find((text) => text.startsWith(`${name} `));
  if (limit) {
    throw new AstroError(
      `There is only a limit${whose}, ${limit}, and a limit is no prior`,
      "Use bound to keep within it",
    );
  }
  if (mean === undefined || !(sigma! > 0)) {
    throw new AstroError(
      `There is no published ${name} with an error${whose}, so it cannot be a prior`,
    );
  }
  return model.prior({ [target]: { type: "normal", mean, sigma: sigma! } });
}

function intoSystem(model: Model, table: Table, priors: readonly string[]): [Model, string[]] {
  if (table.has("star") && new Set(table.texts("star")).size > 1) {
    throw new AstroError("The planets are of several stars", "Keep those of one with where");
  }
  // Those that transit have the best studied star.
  const row = Math.max(0, table.has("tran_flag") ? table.numbers("tran_flag").indexOf(1) : 0);
  const layout = layoutOf(model),
    isOpen = (name: string): boolean => !model.state.given.includes(name);
  const star = STAR.filter((name) => isOpen(name) && cell(table, `${name}_error`, row));
  const [logg, feh] = (["logg", "feh"] as const).map((name) =>
    layout[name] ?? cell(table, name, row)
  );
  // A stated density would be overruled by a mass and a radius together.
  const taken = star.filter((name) => name !== "mass" || isOpen("density"));
  model = withLayout(model, { known: [...layout.known, ...taken], logg, feh });
  for (const name of taken) {
    model = withPrior(model.with({ [name]: cell(table, name, row) }), name, table, name, row);
  }
  for (const name of priors.filter((name) => !ELEMENTS.some((own) => own === name))) {
    model = withPrior(model, name, table, name, row);
  }
  const added: string[] = [];
  table.texts("name").forEach((full, k) => {
    const name = /[A-Za-z]$|\d+$/.exec(full)?.[0] ?? `${k + 1}`, values = valuesOf(table, k);
    if (layout.planets.some((planet) => planet.name === name)) return;
    const elements = ELEMENTS.filter((element) => values[element] !== undefined);
    model = withPlanet(
      model,
      name,
      Object.fromEntries(elements.map((element) => [element, values[element]])),
    );
    for (const own of ELEMENTS.filter((element) => priors.includes(element))) {
      model = withPrior(model, `${own}_${name}`, table, own, k);
    }
    added.push(name);
  });
  return [model, [
    `Added ${counted(added.length, "planet")} (${added.join(", ")})${
      taken.length ? `, with priors on the star's ${taken.join(", ")}` : ""
    }`,
  ]];
}

function intoOrbit(model: Model, table: Table, priors: readonly string[]): [Model, string[]] {
  const { orbit, type } = model.definition;
  if (!orbit) throw new AstroError(`A model ${type} has no orbit to take published values`);
  if (table.length !== 1) {
    throw new AstroError(
      `A model ${type} has one planet, and the table has ${table.length}`,
      "Keep one with where, or use model planets",
    );
  }
  const { omega: w, K, ...listed } = valuesOf(table, 0),
    published: Record<string, number | undefined> = { ...listed, w };
  const isOpen = (name: string): boolean =>
    name in model.values && !model.state.given.includes(name);
  const open = Object.entries(orbit.names).filter(([element, name]) =>
    isOpen(name) && published[element] !== undefined
  );
  const elements = {
    e: 0,
    w: 90,
    ...orbit.read(model.values),
    ...Object.fromEntries(open.map(([element]) => [element, published[element]])),
  };
  const written = orbit.write(elements as Parameters<typeof orbit.write>[0]);
  const starts = {
    ...Object.fromEntries(open.map(([, name]) => [name, written[name]])),
    ...isOpen("K") && K !== undefined && { K },
  };
  model = model.with(starts);
  // Where a model has its own convention for a quantity, the table's error does not apply to it.
  const quantities = {
    ...model.values,
    ...Object.fromEntries(
      Object.entries(model.derived()).map(([name, { value }]) => [name, value]),
    ),
  };
  for (const name of priors) {
    const target = orbit.names[name as "per"] ?? name, own = target === "tau" ? name : target;
    const unit = own in model.values ? model.parameter(own).unit ?? "" : table.unit(name);
    if (!(own in quantities) || unit !== table.unit(name) || name === "omega") {
      throw new AstroError(
        `A model ${type} has no ${name} as the table states it, so it cannot take that prior`,
      );
    }
    model = withPrior(model, own, table, name, 0);
  }
  return [model, [`Took starts for ${Object.keys(starts).join(", ") || "nothing"}`]];
}

/**
 * A model with starts from a table of `archivePlanets`. Values that it was given stay. A system gains each
 * planet, and priors on the star's mass, radius and temperature. A limit never becomes a start or a prior.
 */
export function adoptValues(
  model: Model,
  planets: Table,
  { priors = [] }: AdoptOptions = {},
): Adoption {
  if (planets.length === 0) throw new AstroError("The table has no planet");
  const known = planets.names.filter((name) => planets.has(`${name}_error`));
  const stray = priors.find((name) => !known.includes(name));
  if (stray) throw unknownName("published quantity", stray, known);
  const [adopted, notes] = (isSystem(model) ? intoSystem : intoOrbit)(
    model,
    planets,
    priors,
  );
  const isVague = planets.has("system") && planets.texts("system").includes("unknown");
  return {
    model: adopted,
    notes,
    warnings: isVague
      ? ["The published epoch states no time system, and was taken as BJD_TDB"]
      : [],
  };
}
