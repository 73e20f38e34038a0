// The fix points of HEVC.
import { FixPoint } from "../../rule/fix.ts";
import type { ActiveSets } from "../active_sets.ts";
import type { Profile } from "../profiles.ts";
import type { Sps } from "../syntax/sps.ts";
import type { Vps } from "../syntax/vps.ts";

/** What the pictures that use an SPS have shown. */
export interface SpsUse {
  /** The parameter sets that were active with it. */
  readonly sets: readonly ActiveSets[];
  /** The least values that its fields must have, by `Violation.needs`. */
  readonly needs: ReadonlyMap<string, number>;
  readonly pictures: number;
  /** All of them are IRAP pictures. */
  readonly intra: boolean;
}

export interface SpsDraft {
  readonly sps: Sps;
  /** Undefined if no picture uses it. */
  readonly use: SpsUse | undefined;
  /** The profile that a required target names. */
  readonly wanted: Profile | undefined;
}

export interface VpsDraft {
  readonly vps: Vps;
  /** Those that refer to it, after their own fixes. */
  readonly children: readonly Sps[];
}

export const SPS: FixPoint<SpsDraft> = new FixPoint();
export const VPS: FixPoint<VpsDraft> = new FixPoint();
