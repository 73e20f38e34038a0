import { expectRange } from "../../rule/expect.ts";
import { type Rule, rule, type RuleInfo } from "../../rule/rule.ts";

type Source = Pick<RuleInfo, "spec" | "severity">;

/** The source and severity of a rule for a "shall" of this clause. */
export function shall(clause: string): Source {
  return { spec: `ISO/IEC 23008-2 ${clause}`, severity: "error" };
}

/**
 * As `shall`, but a warning: for a "should", for a value that decoders must tolerate, and for a constraint that fewer
 * than two independent sources confirm.
 */
export function should(clause: string): Source {
  return { ...shall(clause), severity: "warning" };
}

/** The rule "hevc/FIELD-range", for a field with fixed bounds. */
export function inRange<T>(
  source: Source,
  field: string,
  get: (subject: T) => number,
  min: number,
  max: number,
): Rule<T> {
  return rule<T>({
    id: `hevc/${field.replaceAll("_", "-")}-range`,
    ...source,
    summary: `${field} is in the range ${min} to ${max}.`,
    check: (subject, report) => expectRange(report, field, get(subject), min, max),
  });
}

/** The largest value of most ue(v) elements. */
export const MAX_UE: number = 2 ** 32 - 2;

/** A count with thousands separators, for sizes and rates. */
export function grouped(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",");
}
