import { scatterOf, spreadOf } from "../data/scales.ts";
import { logUniform } from "../model/transforms.ts";
import type { WhiteRule } from "./noise.ts";

/** One error for all points, `noise`, where the data have none to go by. */
export const SCATTER: WhiteRule = {
  names: ["noise"],
  parameters: ({ data }) => [{
    name: "noise",
    summary: "Error of a point, estimated from the scatter",
    unit: data.yQuantity.unit,
    ...logUniform(scatterOf(data), 1e-16 * spreadOf(data), 1e6 * spreadOf(data)),
  }],
  variances: (_, [noise], into) => void into.fill(noise ** 2),
};
