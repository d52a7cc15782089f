// Upper and lower limits as arrows.
import { layerColors } from "./colors.ts";
import type { Layer, Panel, PointLayer } from "./figure.ts";

/** Smaller arrows cannot be told from points. */
const LEAST_SIZE = 7;

/** Whether a layer's markers are arrows. */
export function isArrow({ shape }: PointLayer): boolean {
  return shape === "down" || shape === "up";
}

function pointsWith(layer: PointLayer, sign: number): PointLayer {
  const some = (cells?: ArrayLike<number>): number[] | undefined =>
    cells && Array.from(cells).filter((_, k) => (Math.sign(layer.limit![k]) || 0) === sign);
  const [x, y, error, xError, values] = [layer.x, layer.y, layer.error, layer.xError, layer.values]
    .map(some);
  return { ...layer, x: x!, y: y!, error, xError, values, limit: undefined };
}

/** A panel whose limits are layers of their own: arrows without bars, that point as the axis runs. */
export function withArrows(panel: Panel): Panel {
  if (!panel.layers.some((layer) => layer.type === "points" && layer.limit)) return panel;
  const colors = layerColors(panel), downwards = panel.y.invert ? 1 : -1;
  const layers = panel.layers.flatMap((layer, k): Layer[] => {
    const colored = { ...layer, color: colors[k] };
    if (colored.type !== "points" || !colored.limit) return [colored];
    const measured = pointsWith(colored, 0);
    const arrows = [-1, 1].map((sign): PointLayer => ({
      ...pointsWith(colored, sign),
      shape: sign === downwards ? "down" : "up",
      size: Math.max(LEAST_SIZE, colored.size ?? 0),
      error: undefined,
      label: measured.x.length > 0 ? undefined : colored.label,
    }));
    return [measured, ...arrows].filter(({ x }) => x.length > 0);
  });
  return { ...panel, layers };
}
