// The results of a run, grouped and counted.
import { naturalOrder } from "../lib/text/natural_order.ts";
import type { LeftOut } from "./official/stream.ts";
import type { Implementation, Outcome, Result } from "./run.ts";

/** All that a report tells. */
export interface Run {
  results: Result[];
  implementations: Implementation[];
  leftOut?: LeftOut[];
}

/** `known` counts those of `fail` and `error` that the file of known failures lists. */
export type Tally = Record<Outcome["status"], number> & { known?: number };

type GroupKey = "standard" | "clause" | "profile" | "tier" | "level";

/** Whether it is a failure that the file of known failures does not list. */
export function failed(outcome: Outcome): boolean {
  return isFailure(outcome) && !outcome.known;
}

export function isFailure({ status }: Outcome): boolean {
  return status === "fail" || status === "error";
}

/** The results by their value of `key`, in natural order. Those without one are left out. */
export function groups(results: readonly Result[], key: GroupKey): [string, Result[]][] {
  const parts = new Map<string, Result[]>();
  for (const result of results) {
    const value = result.vector[key];
    if (value !== undefined && !parts.get(value)?.push(result)) parts.set(value, [result]);
  }
  const highTierLast = key === "tier" ? -1 : 1;
  return [...parts].sort(([a], [b]) => highTierLast * naturalOrder(a, b));
}

export function tally(results: readonly Result[], k: number): Tally {
  const counts: Tally = { pass: 0, fail: 0, error: 0, skip: 0 };
  for (const { outcomes } of results) {
    counts[outcomes[k].status]++;
    if (isKnownFailure(outcomes[k])) counts.known = (counts.known ?? 0) + 1;
  }
  return counts;
}

export function isKnownFailure(outcome: Outcome): boolean {
  return isFailure(outcome) && outcome.known !== undefined;
}
