import type { Findings } from "../rule/findings.ts";

/**
 * Checks the `value` and `context` of a `{ "type", "value", "context" }` document. It throws an InputError for a wrong
 * shape, reports broken rules to `findings`, and lists there what it could not check for lack of context.
 */
export type StructChecker = (value: unknown, context: unknown, findings: Findings) => void;

/** Struct checks by the name in `type`. */
export type StructTypes = Readonly<Record<string, StructChecker>>;
