import { expectRange } from "../../rule/expect.ts";
import { type Citation, citations } from "../../rule/citation.ts";
import { type Rule, rule } from "../../rule/rule.ts";

export const { shall, tolerated, should, practice } = citations("ISO/IEC 23008-2");

/** The rule "hevc/FIELD-range", for a field with fixed bounds. */
export function inRange<T>(
  source: Citation,
  field: string,
  get: (subject: T) => number,
  min: number,
  max: number,
): Rule<T> {
  return rule<T>({
    id: `hevc/${field.replaceAll("_", "-")}-range`,
    ...source,
    summary: `${field} is in the range ${min} to ${max}.`,
    hint: `The encoder wrote a ${field} that does not exist, or the header is damaged. Encode the stream again.`,
    check: (subject, report) => expectRange(report, field, get(subject), min, max),
  });
}

/** The largest value of most ue(v) elements. */
export const MAX_UE: number = 2 ** 32 - 2;

/** A count with thousands separators, for sizes and rates. */
export function grouped(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",");
}
