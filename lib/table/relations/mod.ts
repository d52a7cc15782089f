export { groupRows, uniqueRows } from "./group.ts";
export { type JoinOptions, type JoinStyle, joinTables } from "./join.ts";
export { renameColumns } from "./rename.ts";
