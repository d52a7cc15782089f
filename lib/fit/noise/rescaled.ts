import { logUniform } from "../model/transforms.ts";
import type { WhiteRule } from "./noise.ts";

/** The stated errors times a factor, for those that are right in proportion but not in size. */
export const RESCALED: WhiteRule = {
  names: ["error_scale"],
  parameters: () => [
    {
      name: "error_scale",
      summary: "Factor on the stated errors",
      ...logUniform(1, 1e-6, 1e6),
      // A rough process can stand in for white noise, so a prior that is flat in the logarithm would favour none.
      logPrior: undefined,
    },
  ],
  variances({ data }, [factor], into) {
    const error = data.error!;
    for (let k = 0; k < into.length; k++) into[k] = (factor * error[k]) ** 2;
  },
};
