export type { Clock, GeodeticPlace, Sight } from "./clock.ts";
export { barycentricVelocities, convertTimes, type TimeOptions } from "./convert.ts";
