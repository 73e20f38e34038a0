import type { RuleInfo } from "../../rule/rule.ts";

type Basis = Pick<RuleInfo, "spec" | "severity">;

/** A requirement of the AV1 specification. */
export function shall(clause: string): Basis {
  return { spec: `AV1 ${clause}`, severity: "error" };
}

/** A recommendation, a likely mistake, or a requirement that only the text after errata 1 has. */
export function should(clause: string): Basis {
  return { spec: `AV1 ${clause}`, severity: "warning" };
}
