import { AstroError, checkWhole } from "../../base/errors.ts";
import { formatMeasurement, withUnit } from "../../base/format.ts";
import { indicesWhere, linspace, take } from "../../numeric/arrays.ts";
import type { Figure, Layer } from "../../plot/figure.ts";
import { displayable } from "../../plot/notebook.ts";
import type { Table } from "../../table/table.ts";
import { seriesAt } from "./curve.ts";
import { Candidates } from "./period.ts";

/** The phases shown. More than a cycle, so that neither a maximum nor an eclipse is cut. */
const FROM = -0.25, TO = 1.25;

/** The points of every band and their curves, folded on a row (from 1) of `findPeriod`'s table. */
export function periodFigure(table: Table, row = 1): Figure {
  checkWhole("row", row, 1, table.length);
  const [per, error, T0] = ["per", "error", "T0"].map((name) => table.numbers(name)[row - 1]);
  const curve = table instanceof Candidates ? table.curves.get(per) : undefined;
  if (!curve) {
    throw new AstroError(
      "This table of periods no longer has the light curve that it came from",
      "Plot it straight after period, or use fold",
    );
  }
  const { time, unfenced, band, bands, origin, role } = curve.points;
  const zero = (T0 - origin) * curve.frequency, smooth = linspace(FROM, TO, 900);
  const phases = time.map((t) => t * curve.frequency - zero).map((x) => x - Math.floor(x - FROM));
  const points: Layer[] = [], lines: Layer[] = [];
  bands.forEach(({ label, level, scale }, b) => {
    const once = indicesWhere(time.length, (k) => band[k] === b);
    const rows = [...once, ...once.filter((k) => phases[k] + 1 < TO)];
    const errors = take(curve.points.error, rows).map((sigma) => sigma * Math.abs(scale));
    points.push({
      type: "points",
      x: take(phases, rows).map((phase, k) => k < once.length ? phase : phase + 1),
      y: take(unfenced, rows).map((value) => level + scale * value),
      error: errors.some(Boolean) ? errors : undefined,
      ...bands.length > 1 ? { label } : { color: "data" },
    });
    const y = smooth.map((phase) =>
      level + scale * (curve.levels[b] + curve.gains[b] * seriesAt(curve.terms, phase + zero)[0])
    );
    lines.push({ type: "line", x: smooth, y, width: 1, color: bands.length > 1 ? "ink" : "model" });
  });
  const verdict = table.has("verdict") ? ` (${table.texts("verdict")[row - 1]})` : "";
  const unit = table.has("amplitude") ? table.unit("amplitude") : "";
  return displayable({
    title: `Period ${formatMeasurement(per, error).filter(Boolean).join(" ± ")} d${verdict}`,
    panels: [{
      x: { label: "Phase", range: [FROM, TO] },
      y: { label: withUnit(String(table.meta.measurement), unit), invert: role === "magnitude" },
      layers: [...points, ...lines],
    }],
  });
}
