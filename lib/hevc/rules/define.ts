import { expectRange } from "../../rule/expect.ts";
import { type Citation, citations } from "../../rule/citation.ts";
import { type Rule, rule } from "../../rule/rule.ts";

export const { shall, tolerated, should, practice } = citations("ISO/IEC 23008-2");

/** The hint for a header that the pictures were coded with, so that it can't be repaired. `fault` follows "The encoder". */
export function encoderHint(fault: string, remedy: string = "Encode the stream again."): string {
  return `The encoder ${fault}, or the header is damaged. ${remedy}`;
}

export const SLICE_HINT =
  "The slice header is damaged, or was written for other parameter sets than the active ones. " +
  "Copy the file from its source again, or encode it again.";

export const RESERVED_HINT =
  "The value is reserved, and decoders ignore it. It comes from damage, or from a later edition of the standard.";

/** The rule "hevc/FIELD-range", for a field with fixed bounds. */
export function inRange<T>(
  source: Citation,
  field: string,
  get: (subject: T) => number,
  min: number,
  max: number,
  hint: string = encoderHint(`wrote a value that ${field} can't have`),
): Rule<T> {
  return rule<T>({
    id: `hevc/${field.replaceAll("_", "-")}-range`,
    ...source,
    summary: `${field} is in the range ${min} to ${max}.`,
    hint,
    check: (subject, report) => expectRange(report, field, get(subject), min, max),
  });
}

/** The largest value of most ue(v) elements. */
export const MAX_UE: number = 2 ** 32 - 2;

/** A count with thousands separators, for sizes and rates. */
export function grouped(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",");
}
