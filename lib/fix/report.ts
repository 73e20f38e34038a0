import type { InputFormat } from "../container/detect.ts";
import type { Finding } from "../rule/findings.ts";

/** One kind of change that `fix` made. */
export interface FixChange {
  /** The id of the rule that was broken, or the option that asked for it, such as "--max-cll". */
  cause: string;
  /** What changed. */
  field: string;
  /** The old value. */
  from: number | string;
  /** The new value. */
  to: number | string;
  /** How many times. */
  count: number;
  /** The container's id of the track. */
  track?: number;
}

/**
 * Why a finding was not fixed. `no-fix`: its rule has none. `unsafe`: its fix is a guess. `note`: a note is fixed only
 * on request. `not-chosen`: `only` or `skip` left it out. `declined`: the fix does not work for this file.
 */
export type RemainingReason = "no-fix" | "unsafe" | "note" | "not-chosen" | "declined";

/** A finding that is still there after `fix`. */
export interface RemainingFinding extends Finding {
  /** The kind of cause, for programs. */
  reason: RemainingReason;
  /** The same in whole sentences. */
  why: string;
}

/** What `fix` did, or would do. */
export interface FixReport {
  /** `fail` if an error remains. */
  verdict: "pass" | "fail";
  /** What the input is. The output is the same. */
  format: InputFormat;
  /** False for a dry run of a large file: `remaining` and `verdict` are then estimated from the changes. */
  checked: boolean;
  /** Empty if there was nothing to fix. */
  changes: FixChange[];
  /** What the `unsafe` option would add. */
  unsafeChanges: FixChange[];
  /** The findings of the output. */
  remaining: RemainingFinding[];
}
