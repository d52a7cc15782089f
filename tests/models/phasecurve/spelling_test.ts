import { deepStrictEqual, equal } from "node:assert/strict";
import { type Model, run } from "../../../mod.ts";
import { astropipe } from "../../support.ts";

const ORBIT = "t0=0 per=0.81 a_abs=0.015 inc=82 rp=0.16 a=4.9";

Deno.test("SPIDERMAN's map names are accepted with their spaces", async () => {
  for (const name of ["uniform brightness", '"uniform brightness"', "'Uniform Brightness'"]) {
    const { definition, values } = await run(`model phasecurve ${name} ${ORBIT} pb=1e-3`) as Model;
    deepStrictEqual([definition.type, values.pb], ["phasecurve uniform-brightness", 1e-3]);
  }
});

Deno.test("a phase curve says once that its star is a blackbody, unless that was asked for", async () => {
  const model =
    `model phasecurve two temperature ${ORBIT} l1=1um l2=2um T_s=4500 T_p_d=1800 T_p_n=900`;
  const source =
    `${model} | set T_s=4600 | eval t=0.2; ${model} stellar_model=blackbody | eval t=0`;
  const { code, stderr } = await astropipe(["-e", source]);
  equal(code, 0);
  equal(stderr.match(/star is a blackbody/g)?.length, 1);
});
