export type { ReportOptions } from "./contents.ts";
export { saveReport } from "./save.ts";
