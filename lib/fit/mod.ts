export { against, alsoAgainst, type DataOptions } from "./data/against.ts";
export type * from "./model/definition.ts";
export type { ExposureOptions } from "./model/exposure.ts";
export { dataFigure, type FitFigureOptions, modelFigure } from "./report/figure.ts";
export {
  type Estimate,
  Fit,
  type FitSummary,
  type Judgement,
  type SignalTest,
  type Verdict,
} from "./report/fit.ts";
export { fitModel, type FitOptions } from "./optimize/fitter.ts";
export {
  type Formula,
  type FormulaInput,
  type FormulaText,
  parseFormula,
} from "./model/formula.ts";
export type { MinimizeOptions } from "./optimize/minimize.ts";
export { Model } from "./model/model.ts";
export { addNoise } from "./data/simulate.ts";
export type { ModelState, Prior } from "./model/state.ts";
export { combineModels, type Operator } from "./model/compose/arithmetic.ts";
export { expressionModel, functionModel } from "./model/compose/custom.ts";
export { gaussianModel, polynomialModel, sineModel } from "./model/compose/elementary.ts";
export { jointModel, jointModelPart, type JointOptions } from "./model/compose/joint.ts";
export type { Renames } from "./model/capabilities.ts";
export { renameParameters } from "./model/compose/rename.ts";
export {
  confidenceIntervals,
  type ConfidenceOptions,
  stepFigure,
  stepParameters,
} from "./optimize/profile.ts";
export type { MixtureComponent } from "./sample/mixture.ts";
export type { LearntMixture } from "./sample/moves/mixed.ts";
export type { Chain } from "./sample/ensemble.ts";
export { cornerFigure, posteriorBandFigure, traceFigure } from "./sample/figures.ts";
export {
  type Evidence,
  type Marginal,
  Posterior,
  type PosteriorOrigin,
} from "./sample/posterior.ts";
export { samplePosterior, type SamplerOptions } from "./sample/sample.ts";
export { latexTable } from "./report/latex.ts";
export { type Restorable, saveResult } from "./report/saving.ts";
export { type NestedOptions, type NestedResult, nestedSample } from "./sample/nested/nested.ts";
export type { NestedProblem } from "./sample/nested/surface.ts";
export { type EvidenceOptions, sampleEvidence } from "./sample/evidence.ts";
export { compareFits } from "./sample/compare.ts";
