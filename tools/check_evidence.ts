// Prints ln Z less the known value for the problems in ../shared/reference/evidence. It takes minutes.
// Usage: deno run -A tools/check_evidence.ts [PATTERN] [SEEDS]
import { nestedSample } from "../mod.ts";
import * as known from "../tests/fit/evidence_problems.ts";
import { shared } from "../tests/support.ts";

interface Answer {
  readonly name: string;
  readonly dimensions: number;
  readonly planets: number;
  readonly ln_z: number;
}

interface Challenge {
  readonly file: string;
  readonly narrow_period_bounds: number[][];
  readonly narrow: Answer[];
}

const text = (name: string): string => Deno.readTextFileSync(shared(`reference/evidence/${name}`));

const MAKERS: Record<string, (answer: Answer) => known.Known> = {
  gaussian: ({ dimensions }) => known.gaussian(dimensions),
  correlated: ({ ln_z }) => known.correlated(ln_z),
  "two modes": () => known.TWO_MODES,
  "mode on an edge": () => known.EDGE,
  shells: ({ dimensions, ln_z }) => known.shells(dimensions, ln_z),
  eggbox: () => known.EGGBOX,
  rosenbrock: ({ ln_z }) => known.rosenbrock(ln_z),
  plateau: () => known.DISC,
};

const [pattern = "", seeds = "1"] = Deno.args;

async function check(name: string, make: () => known.Known): Promise<void> {
  if (!new RegExp(pattern).test(name)) return;
  const problem = make();
  for (let seed = 1; seed <= Number(seeds); seed++) {
    const { lnZ, lnZError, calls, ess } = await nestedSample(problem, { seed });
    const miss = `${(lnZ - problem.lnZ).toFixed(2)} ± ${lnZError.toFixed(2)}`;
    console.log(`${name}: ${miss}, ${calls} calls, ${Math.round(ess)} effective samples`);
  }
}

for (const answer of JSON.parse(text("analytic.json")).problems as Answer[]) {
  const make = MAKERS[answer.name];
  if (make) await check(`${answer.name} in ${answer.dimensions}`, () => make(answer));
}
for (
  const { file, narrow, narrow_period_bounds } of JSON.parse(text("eprv3.json")).sets as Challenge[]
) {
  for (const { planets, ln_z } of narrow) {
    const periods = narrow_period_bounds.slice(0, planets);
    await check(`${file} with ${planets}`, () => known.eprv3(text(file), periods, ln_z));
  }
}
