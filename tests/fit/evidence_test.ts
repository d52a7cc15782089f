// The evidences in reference/evidence. tools/check_evidence.ts runs the slow ones too.
import { nestedSample, type Posterior, run } from "../../mod.ts";
import { assertClose, shared, sharedTest } from "../support.ts";
import { correlated, rosenbrock, shells } from "./evidence_problems.ts";

const path = (name: string): string => shared(`reference/evidence/${name}`);
const read = (name: string) => JSON.parse(Deno.readTextFileSync(path(name)));
const exact = (name: string): number =>
  read("analytic.json").problems.find((problem: { name: string }) => problem.name === name).ln_z;

async function evidenceOf(pipeline: string): Promise<number> {
  return (await run(`${pipeline} | nested seed=1 live=100`) as Posterior).lnZ!.value;
}

sharedTest("nestedSample() finds the evidence of ridges and shells", async () => {
  const problems = [
    correlated(exact("correlated")),
    rosenbrock(exact("rosenbrock")),
    shells(2, exact("shells")),
  ];
  for (const problem of problems) {
    assertClose((await nestedSample(problem, { seed: 1, live: 150 })).lnZ, problem.lnZ, 0.1);
  }
});

sharedTest("nested finds the evidence of polynomials", async () => {
  for (const degree of [0, 2, 4]) {
    const priors = Array.from({ length: degree + 1 }, (_, k) => `c${k}=0+-5`).join(" ");
    const fit = `model polynomial ${degree} | prior ${priors} | fit "${path("polynomial.csv")}"`;
    assertClose(await evidenceOf(fit), exact(`polynomial of degree ${degree}`), 0.1);
  }
});

sharedTest("nested finds the evidence for the two planets of K2-24", async () => {
  const { fixed: { b, c }, models } = read("k2-24.json");
  const wave = ({ per, T0 }: Record<string, number>): string =>
    `sin(2 * pi * (x - ${T0}) / ${per})`;
  const fit = `model expression "v0 - Kb * ${wave(b)} - Kc * ${wave(c)}" v0=0 Kb=1 Kc=1
    | against "${
    path("k2-24.csv")
  }" jitter=true | prior v0=0+-10 Kb=0+-10 Kc=0+-10 jitter=0..15 | fit`;
  assertClose(await evidenceOf(fit), models[3].ln_z, 0.1);
});
