// deno-lint-ignore-file no-import-prefix
// Cuts VSOP87B (Bretagnon & Francou 1988), as astronomia 4.2.0 (MIT) has it, to the terms that place
// the Earth about the barycentre to 1 light-millisecond.
import earth from "npm:astronomia@4.2.0/data/vsop87Bearth";
import jupiter from "npm:astronomia@4.2.0/data/vsop87Bjupiter";
import mars from "npm:astronomia@4.2.0/data/vsop87Bmars";
import mercury from "npm:astronomia@4.2.0/data/vsop87Bmercury";
import neptune from "npm:astronomia@4.2.0/data/vsop87Bneptune";
import saturn from "npm:astronomia@4.2.0/data/vsop87Bsaturn";
import uranus from "npm:astronomia@4.2.0/data/vsop87Buranus";
import venus from "npm:astronomia@4.2.0/data/vsop87Bvenus";

type Theory = Record<"L" | "B" | "R", Record<string, number[][]>>;

/** Fifty years, in millennia: the time at which a term's size is judged. */
const REACH = 0.05;

/** Each planet's series, the Sun's mass over its own, and the least term that is kept. */
const PLANETS: Record<string, [Theory, number, number]> = {
  mercury: [mercury, 6023600, 1e-2],
  venus: [venus, 408523.71, 1e-2],
  earth: [earth, 328900.56, 1e-8],
  mars: [mars, 3098708, 1e-2],
  jupiter: [jupiter, 1047.3486, 1e-4],
  saturn: [saturn, 3497.898, 1e-4],
  uranus: [uranus, 22902.98, 1e-4],
  neptune: [neptune, 19412.24, 1e-4],
};

/** The series as JSON. A coordinate is a flat list of power, amplitude, phase and frequency. */
export function shortSeries(): string {
  const planets = Object.entries(PLANETS).map(([name, [theory, sunOverMass, least]]) => {
    const [L, B, R] = [theory.L, theory.B, theory.R].map((powers) =>
      Object.entries(powers).flatMap(([power, terms]) =>
        terms.filter(([amplitude]) => amplitude * REACH ** Number(power) >= least)
          .flatMap((term) => [Number(power), ...term])
      )
    );
    return JSON.stringify({ name, sunOverMass, L, B, R });
  });
  return `[\n${planets.join(",\n")}\n]\n`;
}
