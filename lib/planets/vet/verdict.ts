// From tests to a verdict.
import type { Judgement, SignalTest, Verdict } from "../../fit/report/fit.ts";

/** The signal-to-noise ratio that noise alone does not reach in a search of all periods (Jenkins et al. 2002). */
export const SIGNIFICANT = 7.1;
/** The same for one night or one period, where far fewer places are tried. Noise reaches it in about 1 case in 10. */
export const SUGGESTIVE = 3.5;

/** A test that allows at best `failure` if it `fails`, with the message for either outcome. */
export function testOf(
  code: string,
  fails: boolean,
  failure: Verdict,
  failed: string,
  passed: string,
): SignalTest {
  return { code, allows: fails ? failure : "detected", message: fails ? failed : passed };
}

/** The test of a signal-to-noise ratio. `isNarrow` if the search was of one night or one period. */
export function significanceTest(snr: number, isNarrow: boolean): SignalTest {
  const ratio = `a signal-to-noise ratio of ${Math.max(0, snr).toFixed(1)}`;
  if (!(snr >= (isNarrow ? SUGGESTIVE : SIGNIFICANT))) {
    return {
      code: "significance",
      allows: "none",
      message: `No transit is significant: the best has ${ratio}`,
    };
  }
  return testOf(
    "significance",
    snr < SIGNIFICANT,
    "doubtful",
    `The transit is barely significant, with ${ratio}`,
    `The transit has ${ratio} against the noise on its time scale`,
  );
}

/** The same for a night. A dip that is plain in its white noise is never dismissed, as a night is too short to learn the rest. */
export function nightTest(snr: number, whiteSnr: number): SignalTest {
  const test = significanceTest(snr, true);
  if (test.allows !== "none" || whiteSnr < SIGNIFICANT) return test;
  const message =
    `The dip may be correlated noise, against which it has a signal-to-noise ratio of ${
      snr.toFixed(1)
    }`;
  return { ...test, allows: "doubtful", message };
}

/** The worst that any test allows, its reason, and a warning for each test that failed. */
export function verdictOf(
  tests: readonly SignalTest[],
): Required<Pick<Judgement, "verdict" | "reason" | "tests">> & { warnings: string[] } {
  const failing = (verdict: Verdict): SignalTest[] =>
    tests.filter(({ allows }) => allows === verdict);
  // With no signal there is nothing for the other tests to doubt.
  const failed = failing("none").length > 0 ? failing("none") : failing("doubtful");
  const { allows: verdict, message: reason } = failed[0] ?? tests[0];
  return { verdict, reason, tests, warnings: failed.map(({ message }) => message) };
}
