import { median } from "../../numeric/statistics.ts";
import { sampleOf } from "../data/scales.ts";
import { SQUARE } from "../model/transforms.ts";
import type { WhiteRule } from "./noise.ts";

/** The usual size of a relative jitter: about the calibration error of a flux. */
const TYPICAL_FRACTION = 0.05;

/** White noise beyond the errors, in quadrature. It is relative where the values span decades. */
export const JITTER: WhiteRule = {
  names: ["jitter"],
  parameters({ curve: { y: { isLog } }, data }) {
    const typical = isLog ? TYPICAL_FRACTION : median(sampleOf(data.error!));
    return [{
      name: "jitter",
      summary: `White noise beyond the errors${isLog ? ", as a fraction of each value" : ""}`,
      unit: isLog ? undefined : data.yQuantity.unit,
      default: typical / 2,
      min: 0,
      scale: typical,
      transform: SQUARE,
    }];
  },
  variances({ curve: { y: { isLog } }, data }, [jitter], into) {
    const error = data.error!, { y } = data, extra = jitter ** 2;
    for (let k = 0; k < into.length; k++) {
      into[k] = error[k] * error[k] + (isLog ? extra * y[k] * y[k] : extra);
    }
  },
};
