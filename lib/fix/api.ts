export type { FixSafety } from "../rule/fix.ts";
export { fix } from "./fix.ts";
export type { FixOptions, FixValues } from "./options.ts";
export type { FixChange, FixReport, RemainingFinding, RemainingReason } from "./report.ts";
