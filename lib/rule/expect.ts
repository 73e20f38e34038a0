// The comparisons that most rules are made of. Each reports in the same words, and builds no string unless it fails.
import { fieldName } from "../bits/coder.ts";
import type { Report } from "./rule.ts";

/** Reports unless `min <= actual <= max`. `i` and `j` are the field's subscripts. */
export function expectRange(
  report: Report,
  name: string,
  actual: number,
  min: number,
  max: number,
  i?: number,
  j?: number,
): void {
  if (actual >= min && actual <= max) return;
  const expected = min === max ? `${min}` : max === Infinity ? `at least ${min}` : `in the range ${min} to ${max}`;
  report({ field: fieldName(name, i, j), actual, expected });
}

/** Reports unless `actual` is `wanted`. `because` completes the sentence: "when X is 0". */
export function expectEqual(
  report: Report,
  name: string,
  actual: number,
  wanted: number,
  because?: string,
  i?: number,
): void {
  if (actual === wanted) return;
  report({ field: fieldName(name, i), actual, expected: because ? `${wanted} ${because}` : `${wanted}` });
}

/** Reports unless `actual` is at most `max`, which is the value of `maxName`. */
export function expectAtMost(
  report: Report,
  name: string,
  actual: number,
  max: number,
  maxName: string,
  i?: number,
): void {
  if (actual > max) report({ field: fieldName(name, i), actual, expected: `at most ${maxName}, ${max}` });
}

/** Reports unless `actual` is at least `min`, which is the value of `minName`. */
export function expectAtLeast(
  report: Report,
  name: string,
  actual: number,
  min: number,
  minName: string,
  i?: number,
): void {
  if (actual < min) report({ field: fieldName(name, i), actual, expected: `at least ${minName}, ${min}` });
}

/** Reports unless `actual` is among `allowed`. */
export function expectOneOf(
  report: Report,
  name: string,
  actual: number,
  allowed: readonly number[],
  because?: string,
): void {
  if (allowed.includes(actual)) return;
  report({ field: name, actual, expected: because ? `${listOr(allowed)} ${because}` : listOr(allowed) });
}

/** "a, b or c". */
export function listOr(items: readonly (number | string)[]): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} or ${items.at(-1)}`;
}
