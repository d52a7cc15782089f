import type { Messages } from "../../base/value.ts";
import type { StartSearch } from "../../fit/model/definition.ts";
import { alignEpoch } from "../../timeseries/epoch.ts";

/** The model's epoch, in the time system of the data. */
export function epochInData(
  search: StartSearch,
  name: string,
): Partial<Messages> & { epoch: number } {
  const { data: { x, xQuantity }, values, given } = search;
  if (!given.has(name)) return { epoch: values[name] };
  return alignEpoch(name, values[name], x[x.length >> 1], `${xQuantity.name} ${xQuantity.unit}`);
}
