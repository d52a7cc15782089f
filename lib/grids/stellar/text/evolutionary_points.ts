// Equivalent evolutionary points (Dotter 2016): the places on different isochrones or tracks that
// stand for the same stage of evolution, and between which it is safe to interpolate.
import { clamp, interpolateLinear } from "../../../numeric/arrays.ts";
import { median } from "../../../numeric/statistics.ts";
import { basicQuantity, type Curve } from "./curves.ts";

/** Where a curve passes the points `from`, `from + 1`, …, as fractional rows. */
export interface Placement {
  readonly from: number;
  readonly rows: Float64Array;
}

/** The first and last row of a stage. */
type Span = readonly [first: number, last: number];
/** A curve's stages in the order of evolution; undefined for those that it lacks. */
type Stages = readonly (Span | undefined)[];

/** A step in log Teff counts as this many in log L, which makes a giant branch about as wide as tall. */
const TEMPERATURE_WEIGHT = 10;
/** The hook at the end of the main sequence is less tall than this, in log L. */
const TALLEST_HOOK = 0.35;
/** The fall in log L that marks helium ignition. At the bump it is under half as much. */
const FALL_AT_TIP = 0.3;
/** The base of the giant branch is cooler and less dense than this, and the hook is not. */
const BASE_BELOW = { logTeff: Math.log10(5600), logg: 4 };
/** At the base, −d log L / d log Teff passes this slope. */
const BASE_SLOPE = 5;
const POINTS_IN_STAGE = [4, 200];

function diagramOf(curve: Curve): { heat: Float64Array; light: Float64Array } {
  return {
    heat: basicQuantity(curve, "Teff").map(Math.log10),
    light: basicQuantity(curve, "logL"),
  };
}

/** The main sequence and its hook, which has no length where the core is not convective. */
function splitAtHook(curve: Curve, span: Span | undefined): Stages {
  if (!span) return [undefined, undefined];
  const { heat, light } = diagramOf(curve), [first, last] = span;
  for (let k = last - 1; k > first && light[k] > light[last] - TALLEST_HOOK; k--) {
    if (heat[k] <= heat[k - 1] && heat[k] < heat[k + 1]) return [[first, k], [k, last]];
  }
  return [span, [last, last]];
}

/** The rows of each label. A label that steps back, as PARSEC's do among dwarfs, is passed over. */
function spansOfLabels(labels: Float64Array): Stages {
  const spans: (Span | undefined)[] = [];
  let stage = 0;
  labels.forEach((label, row) => {
    if (label > stage && label < 100) stage = Math.floor(label);
    spans[stage] = [spans[stage]?.[0] ?? row, row];
  });
  return Array.from(spans);
}

/** The stages of a curve without labels, from its shape in the Hertzsprung–Russell diagram. */
function stagesByShape(curve: Curve): Stages {
  const { heat, light } = diagramOf(curve), last = curve.length - 1;
  const logg = basicQuantity(curve, "logg"), age = basicQuantity(curve, "age");
  let zams = 0;
  for (let k = 1; curve.isTrack && age[k] < age[last] / 2; k++) if (logg[k] > logg[zams]) zams = k;
  const tilt = (k: number): number => light[k] + BASE_SLOPE * heat[k];
  const isBase = (k: number): boolean =>
    heat[k] < BASE_BELOW.logTeff && logg[k] < BASE_BELOW.logg && heat[k] < heat[k - 1] &&
    tilt(k) < tilt(k - 1) && tilt(k) <= tilt(k + 1);
  let base = Math.min(zams + 1, last);
  while (base < last && !isBase(base)) base++;
  let turnoff = base;
  while (turnoff > zams && heat[turnoff - 1] >= heat[turnoff]) turnoff--;
  let tip = base;
  for (let k = base; k <= last && light[k] > light[tip] - FALL_AT_TIP; k++) {
    if (light[k] > light[tip]) tip = k;
  }
  const span = (from: number, to: number): Span | undefined => to > from ? [from, to] : undefined;
  return [
    span(0, zams),
    ...splitAtHook(curve, [zams, turnoff]),
    span(turnoff, base),
    span(base, tip),
    span(tip + 1, last),
  ];
}

function stagesOf(curve: Curve): Stages {
  const labels = curve.column("label"), phases = curve.column("phase");
  if (!labels) return phases ? spansOfLabels(phases) : stagesByShape(curve);
  const [, dwarfs, ...later] = spansOfLabels(labels.map((label) => Math.max(1, label)));
  return [...splitAtHook(curve, dwarfs), ...later];
}

/** Rows at even steps along a stage's path in the diagram. */
function evenRows({ heat, light }: ReturnType<typeof diagramOf>, span: Span, count: number) {
  const rows = [span[0]], path = [0];
  for (let k = span[0] + 1; k <= span[1]; k++) {
    const step = Math.hypot(TEMPERATURE_WEIGHT * (heat[k] - heat[k - 1]), light[k] - light[k - 1]);
    // Rounding can leave two rows at one place.
    path.push(path.at(-1)! + (step || 1e-9));
    rows.push(k);
  }
  return Array.from(
    { length: count },
    (_, k) => interpolateLinear(path, rows, path.at(-1)! * k / (count - 1)),
  );
}

function placeByStages(curves: readonly Curve[]): Placement[] {
  const all = curves.map(stagesOf), most = all.reduce((n, { length }) => Math.max(n, length), 0);
  // Twice as many points as rows keeps the corners of a curve.
  const counts = Array.from({ length: most }, (_, stage) => {
    const sizes = all.flatMap(({ [stage]: span }) => span ? [span[1] - span[0]] : []);
    const usual = median(sizes.filter(Boolean)) || 0;
    return sizes.length && clamp(Math.ceil(2 * usual), POINTS_IN_STAGE[0], POINTS_IN_STAGE[1]);
  });
  return curves.map((curve, k) => {
    const diagram = diagramOf(curve), rows: number[] = [];
    let from = 0;
    all[k].slice(0, all[k].findLastIndex(Boolean) + 1).forEach((span, stage) => {
      if (span) rows.push(...evenRows(diagram, span, counts[stage]));
      else if (rows.length > 0) rows.push(...Array(counts[stage]).fill(rows.at(-1)));
      else from += counts[stage];
    });
    return { from, rows: Float64Array.from(rows) };
  });
}

function placeByNumbers(numbers: Float64Array): Placement {
  const from = Math.ceil(numbers[0]), length = Math.max(0, Math.floor(numbers.at(-1)!) - from + 1);
  const rows = numbers.map((_, k) => k);
  return {
    from,
    rows: Float64Array.from({ length }, (_, k) => interpolateLinear(numbers, rows, from + k)),
  };
}

/**
 * Places each curve on points that all share. MIST's and Dartmouth's isochrones number them, and
 * the rows of BaSTI's files and MIST's tracks are such points. Other curves are cut into stages.
 */
export function placeCurves(curves: readonly Curve[]): Placement[] {
  if (curves.every((curve) => curve.column("eep"))) {
    return curves.map((curve) => placeByNumbers(curve.column("eep")!));
  }
  const isRegular = curves.every(({ length }) => length === curves[0].length) &&
    !curves[0].column("label");
  if (isRegular || curves.every(({ facts }) => facts.has("eepCount"))) {
    return curves.map(({ length }) => ({
      from: 0,
      rows: Float64Array.from({ length }, (_, k) => k),
    }));
  }
  return placeByStages(curves);
}
