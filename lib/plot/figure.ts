// A figure is plain data. Subjects build one; the renderers know nothing of astronomy.
// Titles and the labels of axes and legends may hold simple TeX between dollar signs: see typeset.ts.

/** One axis of a panel. */
export interface Axis {
  /** The quantity and its unit. A large offset common to all ticks is moved into it. */
  readonly label?: string;
  /** A logarithmic scale. Values that are not positive are left out. */
  readonly log?: boolean;
  /** Values grow downwards or leftwards, as magnitudes do. */
  readonly invert?: boolean;
  /** Least and greatest value shown (default, and for an end that is NaN: those of the layers). */
  readonly range?: readonly [number, number];
  /** Ticks with labels of one's own, such as clock times. */
  readonly ticks?: readonly { readonly value: number; readonly label: string }[];
  /** No line, ticks or label. */
  readonly hidden?: boolean;
}

/** What all layers share. */
export interface LayerStyle {
  /**
   * `#rrggbb`, or a role that follows the theme: `ink`, `faint`, `data`, `model`. By default,
   * labelled layers take turns through a palette that is safe for colour-blind readers.
   */
  readonly color?: string;
  /** From 0 to 1 (default 1, and 0.3 for a band). */
  readonly opacity?: number;
  /** The layer's entry in the legend. */
  readonly label?: string;
}

/** How numbers become colours. It is drawn as a colour bar if it has a label. */
export interface ColorScale {
  /** The colour map (default `viridis`). */
  readonly map?: "viridis" | "inferno" | "gray" | "diverging";
  /** Values at the two ends of the map (default: those of the data). */
  readonly range?: readonly [number, number];
  /** A logarithmic scale. */
  readonly log?: boolean;
  /** The quantity and its unit. */
  readonly label?: string;
}

/** Markers, with error bars if errors are given. Any number of them may be passed. */
export interface PointLayer extends LayerStyle {
  /** Always `points`. */
  readonly type: "points";
  /** Horizontal positions. */
  readonly x: ArrayLike<number>;
  /** Vertical positions. */
  readonly y: ArrayLike<number>;
  /** Half-lengths of vertical bars. */
  readonly error?: ArrayLike<number>;
  /** Half-lengths of horizontal bars. */
  readonly xError?: ArrayLike<number>;
  /** Diameter in pixels. */
  readonly size?: number;
  /** The marker (default `circle`). `down` and `up` are arrows that start at the point. */
  readonly shape?: "circle" | "square" | "triangle" | "diamond" | "down" | "up";
  /** For each point, −1 if the truth lies below `y`, 1 if above, and 0 if it is measured. A limit is an arrow. */
  readonly limit?: ArrayLike<number>;
  /** A number for each point, shown as its colour. */
  readonly values?: ArrayLike<number>;
  /** The colours of `values`. */
  readonly scale?: ColorScale;
}

/** A line through points in their order. NaN breaks it. */
export interface LineLayer extends LayerStyle {
  /** Always `line`. */
  readonly type: "line";
  /** Horizontal positions. */
  readonly x: ArrayLike<number>;
  /** Vertical positions. */
  readonly y: ArrayLike<number>;
  /** In pixels. */
  readonly width?: number;
  /** Dashes in place of a solid line. */
  readonly dashed?: boolean;
  /** Level steps centred on the points, as in a histogram. */
  readonly steps?: boolean;
}

/** The area between two curves. NaN breaks it. */
export interface BandLayer extends LayerStyle {
  /** Always `band`. */
  readonly type: "band";
  /** Horizontal positions, ascending. */
  readonly x: ArrayLike<number>;
  /** The lower curve. */
  readonly low: ArrayLike<number>;
  /** The upper curve. */
  readonly high: ArrayLike<number>;
}

/** A filled outline. */
export interface PolygonLayer extends LayerStyle {
  /** Always `polygon`. */
  readonly type: "polygon";
  /** Horizontal positions of the corners. */
  readonly x: ArrayLike<number>;
  /** Vertical positions of the corners. */
  readonly y: ArrayLike<number>;
}

/** An image of equal cells, evenly spaced on the axes as drawn. NaN is transparent. */
export interface RasterLayer extends LayerStyle {
  /** Always `raster`. */
  readonly type: "raster";
  /** Row after row, starting at the first values of `xRange` and `yRange`. */
  readonly values: ArrayLike<number>;
  /** Cells in a row. */
  readonly columns: number;
  /** Outer edges of the first and last column. */
  readonly xRange: readonly [number, number];
  /** Outer edges of the first and last row. */
  readonly yRange: readonly [number, number];
  /** The colours of `values`. */
  readonly scale?: ColorScale;
}

/** A straight line across the panel, at `x` or at `y`. */
export interface RuleLayer extends LayerStyle {
  /** Always `rule`. */
  readonly type: "rule";
  /** Position of a vertical line. */
  readonly x?: number;
  /** Position of a horizontal line. */
  readonly y?: number;
  /** Dashes in place of a solid line. */
  readonly dashed?: boolean;
}

/** Words at a position in data coordinates. */
export interface TextLayer extends LayerStyle {
  /** Always `text`. */
  readonly type: "text";
  /** Horizontal position. */
  readonly x: number;
  /** Vertical position. */
  readonly y: number;
  /** The words, never read as markup. */
  readonly text: string;
  /** Which part of the text is at `x` (default `center`). */
  readonly align?: "left" | "center" | "right";
}

/** Something drawn in a panel. Later layers cover earlier ones. */
export type Layer =
  | PointLayer
  | LineLayer
  | BandLayer
  | PolygonLayer
  | RasterLayer
  | RuleLayer
  | TextLayer;

/** A pair of axes with what is drawn in them. */
export interface Panel {
  /** The horizontal axis. */
  readonly x: Axis;
  /** The vertical axis. */
  readonly y: Axis;
  /** Other labels for the vertical axis, at the right. Their values are those of `y`. */
  readonly right?: Required<Pick<Axis, "label" | "ticks">>;
  /** What is drawn. */
  readonly layers: readonly Layer[];
  /** A heading above the panel. */
  readonly title?: string;
  /** Row of the figure's grid, from 0 (default: the panel's position in the list). */
  readonly row?: number;
  /** Column of the figure's grid, from 0 (default 0). */
  readonly column?: number;
  /** Height of its row relative to the others (default 1). */
  readonly height?: number;
  /** Under `shareX`, a panel shares only with those of its column that have the same stack. */
  readonly stack?: string;
  /** One unit is as long on both axes. */
  readonly equalAspect?: boolean;
}

/** A grid of panels. Cells may be empty, as in a corner plot. */
export interface Figure {
  /** The panels. */
  readonly panels: readonly Panel[];
  /** A heading above all panels. */
  readonly title?: string;
  /** Panels of one column sit close, share a range, and label only the lowest x axis. */
  readonly shareX?: boolean;
  /** Only the leftmost panel of each row labels its y axis. Ranges stay the panels' own. */
  readonly outerY?: boolean;
  /** Neighbours in a row whose y axes have one label share a range, and only the first is labelled. */
  readonly shareY?: boolean;
  /** The size of the axes' labels, in points. All other type, marks and lines scale with it. */
  readonly fontSize?: number;
  /** Pixels to the inch in a PNG (default 192, which is two for each of the figure's). */
  readonly dpi?: number;
  /** Of the whole figure, in pixels (default 720). */
  readonly width?: number;
  /** Of the whole figure, in pixels (default: to suit the grid). */
  readonly height?: number;
  /** The background (default `white`). */
  readonly theme?: "white" | "black";
}
