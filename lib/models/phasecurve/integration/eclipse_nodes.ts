// The quadrature nodes of one moment of an eclipse. They depend on the orbit but not on the map.
import { Points } from "../maps/surface.ts";

/** Weighted places: the flux seen is `share` × that of the whole disc, plus their weighted sum. */
export class Cover {
  share = 0;
  readonly points: Points;
  readonly weights: Float64Array;

  constructor(capacity: number) {
    this.points = new Points(capacity);
    this.weights = new Float64Array(capacity);
  }

  /** The flux seen of a pattern whose flux without the star is `whole`. */
  flux(shade: (points: Points) => void, whole: number): number {
    const { points, weights } = this, { value, count } = points;
    shade(points);
    let total = 0;
    for (let k = 0; k < count; k++) total += weights[k] * value[k];
    return this.share * whole + total;
  }

  copy(capacity = this.points.count): Cover {
    const copy = new Cover(capacity), { x, y, z, count } = this.points;
    for (let k = 0; k < count; k++) {
      copy.points.add(x[k], y[k], z[k]);
      copy.weights[k] = this.weights[k];
    }
    copy.share = this.share;
    return copy;
  }
}

/** The most places kept for one orbit: 8 MB. */
const MOST_KEPT = 200_000;

/** The covers of one orbit, kept while a fit changes only the map. */
export class CoverStore {
  readonly #byMesh = new Map<number, Map<number, Cover>>();
  #size = 0;

  /** The cover that `make` gives for the mesh of that number at that phase. */
  at(mesh: number, phase: number, make: (phase: number) => Cover): Cover {
    const byPhase = this.#byMesh.get(mesh) ?? new Map<number, Cover>(), known = byPhase.get(phase);
    if (known) return known;
    const made = make(phase);
    if (this.#size + made.points.count < MOST_KEPT) {
      this.#size += made.points.count + 1;
      this.#byMesh.set(mesh, byPhase.set(phase, made.copy()));
    }
    return made;
  }
}
