import { AstroError } from "../../base/errors.ts";
import type { ModelDefinition, OrbitMapping, Values } from "../../fit/model/definition.ts";
import type { Model } from "../../fit/model/model.ts";
import { linspace } from "../../numeric/arrays.ts";
import { quadraticFlux } from "../transit/flux.ts";
import { derivedQuantities } from "./derived.ts";
import { solve, usualFree } from "./start.ts";
import { type Setup, System } from "./system.ts";
import { wrapPhase } from "./integration/track.ts";

/** Keyed by the parameter list, which wrappers such as exposure averaging hand on. */
const systems = new WeakMap<object, System>();

/** The system behind a phase-curve model. */
export function systemOf({ definition }: Model): System {
  const system = systems.get(
    (definition.sets?.length === 1 ? definition.sets[0].curve : definition).parameters,
  );
  if (system) return system;
  throw new AstroError(`This needs a phasecurve model: got ${definition.type}`);
}

function lightCurve(system: System, times: Float64Array, values: Values): Float64Array {
  const { t0, per, rp, u1, u2 } = values, { track, curve } = system.light(values);
  const flux = new Float64Array(times.length);
  for (let k = 0; k < times.length; k++) {
    const phase = wrapPhase((times[k] - t0) / per);
    flux[k] = phase >= 0 ? 1 + curve(phase) : NaN;
  }
  if (!system.setup.transit) return flux;
  const rows = track.rowsInTransit(times, values);
  const separations = Float64Array.from(rows, (row) => {
    const { west, north } = track.seen(wrapPhase((times[row] - t0) / per));
    return Math.sqrt(west * west + north * north);
  });
  quadraticFlux(separations, rp, u1, u2).forEach((star, k) => flux[rows[k]] += star - 1);
  return flux;
}

const SHARED_ORBIT: OrbitMapping = {
  names: { per: "per", T0: "t0", e: "ecc", w: "w", a: "a", i: "inc", p: "rp" },
  read: ({ per, t0, ecc, w, a, inc, rp }) => ({ per, T0: t0, e: ecc, w, a, i: inc, p: rp }),
  write: ({ per, T0, e, w, a, i, p }) => ({ per, t0: T0, ecc: e, w, a, inc: i, rp: p }),
};

/** The definition of a phase curve. Recipes call it by this name. */
export function phaseCurveDefinition(setup: Setup): ModelDefinition {
  const system = new System(setup);
  systems.set(system.parameters, system);
  return {
    type: `phasecurve ${setup.map}`,
    parameters: system.parameters,
    x: { name: "time", unit: "d" },
    y: { name: "flux" },
    relative: true,
    orbit: SHARED_ORBIT,
    recipe: { module: import.meta.url, factory: "phaseCurveDefinition", options: setup },
    usuallyFree: usualFree(system),
    evaluate: (times, values) => lightCurve(system, times, values),
    check: (values) => system.check(values),
    review: (values) => system.review(values),
    derive: (values) => derivedQuantities(system, values),
    solve: (search) => solve(system, search),
    domain: ({ t0, per }) => linspace(t0 - per / 4, t0 + 3 * per / 4, 4001),
    folding: ({ t0, per }) => ({ period: per, epoch: t0 }),
  };
}
