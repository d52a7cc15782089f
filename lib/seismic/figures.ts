import { formatNumber } from "../base/format.ts";
import type { Figure, Layer, Panel } from "../plot/figure.ts";
import { displayable } from "../plot/notebook.ts";
import { errorsOf } from "./covariance.ts";
import type { Mode, ModeSet } from "./modes.ts";
import { medianRadialStep } from "./orders.ts";
import { largeSeparation } from "./separation.ts";
import type { SeismicSequence } from "./sequence.ts";

/** A mode of a model in an échelle diagram. */
export interface EchelleMode {
  /** Angular degree. */
  readonly l: number;
  /** In µHz. */
  readonly frequency: number;
  /** The observed frequency that it is matched to, if a line is to join them. */
  readonly observed?: number;
}

/** Options of `echelleFigure`. */
export interface EchelleOptions {
  /** The frequency by which modes are folded, in µHz (default: their large separation). */
  readonly dnu?: number;
  /** Draws the diagram twice side by side, so that no ridge is cut. */
  readonly duplicate?: boolean;
  /** Modes of a model to draw as well. */
  readonly model?: readonly EchelleMode[];
}

const COLORS = ["data", "model", "#009e73", "#cc79a7"];
const SHAPES = ["circle", "triangle", "square", "diamond"] as const;
const FREQUENCY_AXIS = { label: "Frequency (µHz)" };

function foldingFrequency(set: ModeSet): number {
  const radial = set.modes.filter((mode) => mode.l === 0);
  return radial.length > 2 ? largeSeparation(set).value : medianRadialStep(set.modes, set.source);
}

/** A mode nearer than this share of the width to an edge of the diagram is hard to place. */
const EDGE = 0.03;
const OFFSET_TRIALS = 100;

/** What to take from the frequencies before folding, so that the fewest ridges cross an edge. */
function ridgeOffset(sets: readonly (readonly EchelleMode[])[], dnu: number): number {
  const ridges = sets.flatMap((modes) => [...Map.groupBy(modes, ({ l }) => l).values()])
    .map((modes) => modes.map(({ frequency }) => frequency).sort((a, b) => a - b));
  const trialOf = (offset: number): { offset: number; cuts: number; room: number } => {
    const places = ridges.map((ridge) => ridge.map((each) => (each + dnu - offset) % dnu / dnu));
    const cuts = places.flatMap((ridge) =>
      ridge.filter((at, k) => Math.abs(at - ridge[k - 1]) > 0.5)
    );
    const room = Math.min(...places.flat().map((at) => Math.min(at, 1 - at)));
    return { offset, cuts: cuts.length, room };
  };
  const trials = Array.from(
    { length: OFFSET_TRIALS },
    (_, k) => trialOf(Number((dnu * k / OFFSET_TRIALS).toPrecision(2))),
  );
  if (trials[0].cuts === 0 && trials[0].room > EDGE) return 0;
  return trials.sort((a, b) => a.cuts - b.cuts || b.room - a.room)[0].offset;
}

/** Frequency against frequency modulo the large separation, a colour for each degree. */
export function echelleFigure(set: ModeSet, options: EchelleOptions = {}): Figure {
  const { dnu = foldingFrequency(set), duplicate, model = [] } = options;
  const shifts = duplicate ? [0, dnu] : [0];
  const offset = ridgeOffset([set.modes, model], dnu);
  const folded = (frequency: number): number => (frequency + dnu - offset) % dnu;
  const placed = (modes: readonly Pick<Mode, "frequency">[]) => ({
    x: shifts.flatMap((shift) => modes.map(({ frequency }) => folded(frequency) + shift)),
    y: shifts.flatMap(() => modes.map(({ frequency }) => frequency)),
  });
  const pairs = model.filter(({ frequency, observed = NaN }) =>
    Math.abs(folded(frequency) - folded(observed)) < dnu / 2
  );
  const ends = pairs.flatMap(({ frequency, observed }) => [frequency, observed!, NaN]);
  const ridges = (modes: readonly EchelleMode[]) =>
    [...Map.groupBy(modes, (mode) => mode.l)].sort(([a], [b]) => a - b);
  const layers: Layer[] = [
    ...ridges(model).map(([l, modes]): Layer => (
      {
        type: "points",
        ...placed(modes),
        shape: SHAPES[l % 4],
        size: 11,
        color: "faint",
        label: "model",
      }
    )),
    ...ends.length > 0
      ? [
        {
          type: "line",
          ...placed(ends.map((frequency) => ({ frequency }))),
          color: "ink",
          width: 1,
        } as const,
      ]
      : [],
    ...ridges(set.modes).map(([l, modes]): Layer => ({
      type: "points",
      ...placed(modes),
      xError: shifts.flatMap(() => (modes as Mode[]).map((mode) => mode.error)),
      shape: SHAPES[l % 4],
      size: 7,
      color: COLORS[l % 4],
      label: `ℓ = ${l}`,
    })),
  ];
  const label = `${offset ? `(Frequency − ${offset} µHz)` : "Frequency"} modulo ${
    formatNumber(dnu, 5)
  } µHz`;
  const x = { label, range: [0, dnu * shifts.length] as const };
  return displayable({ panels: [{ x, y: FREQUENCY_AXIS, layers }], width: 620, height: 520 });
}

/** A model's values of one kind of quantity, by rising frequency in µHz. */
export type SequenceCurves = ReadonlyMap<string, { readonly x: number[]; readonly y: number[] }>;

const GLITCH_LABELS: Readonly<Record<string, string>> = {
  A_He: "Mean amplitude (µHz)",
  width_He: "Acoustic width (s)",
  tau_He: "Acoustic depth (s)",
};

/** Ratios or epsilon differences against frequency, with a model's `curves` by kind if given. */
export function sequenceFigure(sequence: SeismicSequence, curves?: SequenceCurves): Figure {
  const rows = sequence.rows.map((row, k) => ({ ...row, error: sequence.errors[k] }));
  const glitches = rows.filter(({ kind }) => kind in GLITCH_LABELS);
  const kinds = [...Map.groupBy(rows.filter((row) => !glitches.includes(row)), (row) => row.kind)];
  if (kinds.length === 0) {
    const panels = glitches.map(({ kind, value, error }, column): Panel => ({
      row: 0,
      column,
      x: { range: [-1, 1], ticks: [{ value: 0, label: kind }] },
      y: { label: GLITCH_LABELS[kind] },
      layers: [{ type: "points", x: [0], y: [value], error: [error], size: 7 }],
    }));
    return displayable({ panels, height: 300 });
  }
  const layers = kinds.flatMap(([kind, members], k): Layer[] => {
    const curve = curves?.get(kind), color = COLORS[k];
    const [x, y, error] = (["frequency", "value", "error"] as const).map((key) =>
      members.map((row) => row[key])
    );
    return [
      ...curve ? [{ type: "line", ...curve, color, label: `${kind} of the model` } as const] : [],
      { type: "points", x, y, error, color, shape: SHAPES[k], size: 7, label: kind },
    ];
  });
  const label = sequence.type[0] === "e" ? "Epsilon difference" : "Frequency ratio";
  return displayable({ panels: [{ x: FREQUENCY_AXIS, y: { label }, layers }] });
}

/** The correlations of a covariance matrix as a map. */
export function correlationFigure(covariance: Float64Array, label: string): Figure {
  const errors = errorsOf(covariance), size = errors.length, range = [0.5, size + 0.5] as const;
  const raster: Layer = {
    type: "raster",
    values: covariance.map((x, k) => x / errors[Math.floor(k / size)] / errors[k % size]),
    columns: size,
    xRange: range,
    yRange: range,
    scale: { map: "diverging", range: [-1, 1], label: "Correlation" },
  };
  const axis = { label: `Row of ${label}`, range };
  const panel = { x: axis, y: { ...axis, invert: true }, layers: [raster], equalAspect: true };
  return displayable({ panels: [panel], width: 560, height: 480 });
}
