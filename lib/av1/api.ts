export { av1LevelName } from "./levels.ts";
export type { OperatingPoint } from "./structs.ts";
