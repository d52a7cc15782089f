export type { Delimiter } from "../io/text/cells.ts";
export type { TextOptions } from "../io/text/layout.ts";
export type { DecimalMark } from "../io/text/numbers.ts";
export type { RoleChoice } from "./assign.ts";
export { tableClock } from "./clock.ts";
export type { QualityMask } from "./mission.ts";
export type { Placeholders } from "./placeholders.ts";
export { saveTable } from "./formats.ts";
export {
  columnStatistics,
  deriveColumn,
  filterRows,
  firstRows,
  selectColumns,
  sortRows,
} from "./operations.ts";
export { type LoadOptions, type ReadOptions, readTable, readTables } from "./read.ts";
export { type StackOptions, stackTables } from "./stack.ts";
export { type Column, type Columns, Table, type TableOptions } from "./table.ts";
