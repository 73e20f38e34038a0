import type { Demand, RuleInfo, Severity } from "./rule.ts";

/** Where a rule comes from, what that source asks for, and the default severity. */
export type Citation = Pick<RuleInfo, "spec" | "demand" | "severity">;

/** The ways to cite one document. Each takes the clause, where the document gives one. */
export interface Citations {
  /** A requirement. A decoder or player may fail where it is broken. */
  shall(clause?: string): Citation;
  /** A requirement that mainstream encoders or official test streams break, and that decoders cope with. */
  tolerated(clause?: string): Citation;
  /** A recommendation. */
  should(clause?: string): Citation;
  /** The document allows it, but it is almost surely a mistake, or some players fail. */
  practice(clause?: string): Citation;
}

export function citations(document: string): Citations {
  const cite = (demand: Demand, severity: Severity) => (clause?: string): Citation => ({
    spec: clause === undefined ? document : `${document} ${clause}`,
    demand,
    severity,
  });
  return {
    shall: cite("shall", "error"),
    tolerated: cite("shall", "warning"),
    should: cite("should", "warning"),
    practice: cite("practice", "warning"),
  };
}
