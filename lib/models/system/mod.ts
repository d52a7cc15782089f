export type { Measurement } from "./layout.ts";
export { type PlanetOptions, systemModel, type SystemOptions, withPlanet } from "./system.ts";
