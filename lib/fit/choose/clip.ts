// A fit that sets outliers aside.
import { counted } from "../../base/format.ts";
import { setAside } from "../data/rows.ts";
import { attachmentOf, withOtherRows } from "../data/sets.ts";
import type { Values } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import { likelihoodsOf } from "../optimize/problem.ts";
import { findOutliers } from "./outliers.ts";

/** The model without the points that are outliers or flares at these values. */
export function withoutOutliers(model: Model, values: Values, threshold: number): Model {
  const { sets } = attachmentOf(model);
  const kept = likelihoodsOf(model).map((set, k) => {
    const marks = findOutliers(set, values, threshold);
    const data = setAside(set.set.data, (row) => marks[row] === 1 && !set.set.data.limits?.[row]),
      count = set.length - data.x.length;
    const note = `Set aside ${counted(count, "point")} of ${
      data.source ?? "the table"
    } as outliers or flares`;
    return { ...sets[k], data: count > 0 ? { ...data, notes: [...data.notes, note] } : data };
  });
  return withOtherRows(model, kept);
}
