// A k-d tree of points in three dimensions (Bentley 1975), held in the order of two flat arrays.

/** A range of no more points than this is searched one by one. */
const LEAF = 8;

/** Finds the points near a place. */
export class PointTree {
  /** x, y and z of each point in turn, and its number as given. */
  readonly #places: Float64Array;
  readonly #numbers: Uint32Array;
  /** For the point that parts a range, the axis along which it does. */
  readonly #axes: Uint8Array;

  /** `places` has x, y and z of each point in turn. Points with a missing x are left out. */
  constructor(places: Float64Array) {
    const numbers = new Uint32Array(places.length / 3).map((_, k) => k);
    this.#numbers = numbers.filter((k) => !Number.isNaN(places[3 * k]));
    this.#places = new Float64Array(3 * this.#numbers.length)
      .map((_, k) => places[3 * this.#numbers[Math.floor(k / 3)] + k % 3]);
    this.#axes = new Uint8Array(this.#numbers.length);
    this.#build(0, this.#numbers.length);
  }

  /**
   * Tells `visit` of the points whose squared distance from `place` is at most `reach`. It returns
   * the reach from then on, which may shrink.
   */
  search(
    place: Float64Array,
    reach: number,
    visit: (point: number, squared: number) => number,
    start = 0,
    end: number = this.#numbers.length,
  ): number {
    const places = this.#places, isLeaf = end - start <= LEAF, middle = (start + end) >>> 1;
    for (let k = isLeaf ? start : middle, last = isLeaf ? end : middle + 1; k < last; k++) {
      const x = places[3 * k] - place[0], y = places[3 * k + 1] - place[1];
      const z = places[3 * k + 2] - place[2], squared = x * x + y * y + z * z;
      if (squared <= reach) reach = visit(this.#numbers[k], squared);
    }
    if (isLeaf) return reach;
    const axis = this.#axes[middle], beyond = place[axis] - places[3 * middle + axis];
    reach = beyond < 0
      ? this.search(place, reach, visit, start, middle)
      : this.search(place, reach, visit, middle + 1, end);
    if (beyond * beyond > reach) return reach;
    return beyond < 0
      ? this.search(place, reach, visit, middle + 1, end)
      : this.search(place, reach, visit, start, middle);
  }

  #build(start: number, end: number): void {
    if (end - start <= LEAF) return;
    const middle = (start + end) >>> 1, axis = this.#axes[middle] = this.#widest(start, end);
    this.#select(start, end - 1, middle, axis);
    this.#build(start, middle);
    this.#build(middle + 1, end);
  }

  /** The axis along which a sample of the range spreads most. */
  #widest(start: number, end: number): number {
    const stride = Math.ceil((end - start) / 32);
    let widest = 0, most = 0;
    for (let axis = 0; axis < 3; axis++) {
      let low = Infinity, high = -Infinity;
      for (let k = start; k < end; k += stride) {
        low = Math.min(low, this.#places[3 * k + axis]);
        high = Math.max(high, this.#places[3 * k + axis]);
      }
      if (high - low > most) [widest, most] = [axis, high - low];
    }
    return widest;
  }

  /** Moves the point of a rank to its place, with the lower ones before it (Hoare's FIND). */
  #select(low: number, high: number, rank: number, axis: number): void {
    const places = this.#places;
    while (low < high) {
      const pivot = places[3 * rank + axis];
      let i = low, j = high;
      while (i <= j) {
        while (places[3 * i + axis] < pivot) i++;
        while (places[3 * j + axis] > pivot) j--;
        if (i <= j) this.#swap(i++, j--);
      }
      if (j < rank) low = i;
      if (rank < i) high = j;
    }
  }

  #swap(i: number, j: number): void {
    const places = this.#places, number = this.#numbers[i];
    this.#numbers[i] = this.#numbers[j];
    this.#numbers[j] = number;
    for (let axis = 0; axis < 3; axis++) {
      const held = places[3 * i + axis];
      places[3 * i + axis] = places[3 * j + axis];
      places[3 * j + axis] = held;
    }
  }
}
