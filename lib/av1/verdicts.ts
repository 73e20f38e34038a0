import type { Findings } from "../rule/findings.ts";
import type { ProfileVerdict } from "../rule/profile.ts";
import { av1LevelName, PROFILE_NAMES, tierName } from "./levels.ts";
import type { LevelChecker } from "./model/level_checker.ts";
import { levelExcessive, noTiming } from "./rules/level.ts";
import type { SequenceHeader } from "./syntax/sequence_header.ts";

/** Past this many different claims of profile, tier and level, further ones are checked but get no verdict. */
const MAX_CLAIMS = 128;

/** What one operating point claims, over all sequences that claim the same. */
interface Claim {
  verdict: Omit<ProfileVerdict, "conforms">;
  field: string;
  declared: number;
  /** Where its first sequence header lies. */
  offset: number;
  picture: number;
  /** The lowest seq_level_idx that fits; -1 before any frame, and Infinity if none does. */
  lowest: number;
}

/** Collects a verdict for each operating point. */
export class Verdicts {
  private readonly claims = new Map<string, Claim>();
  private untimed: { offset: number; picture: number } | undefined;

  constructor(private readonly findings: Findings) {}

  /** Takes the result of an operating point whose frames have ended. */
  add(sequence: SequenceHeader, index: number, check: LevelChecker, offset: number, picture: number): void {
    const point = sequence.operating_points[index];
    const declared = point.seq_level_idx;
    const layers = sequence.operating_points.length > 1 || point.operating_point_idc !== 0;
    const verdict: Claim["verdict"] = {
      standard: "av1",
      profile: PROFILE_NAMES[sequence.seq_profile],
      tier: tierName(point),
      level: av1LevelName(declared),
      operatingPoint: index,
    };
    if (layers) verdict.detail = describeLayers(point.operating_point_idc);
    const key = JSON.stringify(verdict);
    if (!check.timed && check.pictures > 1 && !sequence.still_picture) this.untimed ??= { offset, picture };
    if (!this.claims.has(key)) {
      if (this.claims.size >= MAX_CLAIMS) return;
      this.claims.set(key, {
        verdict,
        field: check.report.field,
        declared,
        offset,
        picture,
        lowest: -1,
      });
    }
    const claim = this.claims.get(key)!;
    if (check.pictures > 0) {
      claim.lowest = Math.max(claim.lowest, check.report.lowestLevel()?.seq_level_idx ?? Infinity);
    }
  }

  finish(): ProfileVerdict[] {
    const { findings, untimed } = this;
    const all = [...this.claims.values()];
    // A header that no frame follows, such as that of a decoder configuration, counts only if there is no other.
    const claims = all.some((claim) => claim.lowest >= 0) ? all.filter((claim) => claim.lowest >= 0) : all;
    if (untimed) {
      const message = "The sequence header gives no presentation times, and neither does a container.";
      findings.at(untimed.offset, untimed.picture).check(noTiming, { field: "timing_info_present_flag", message });
      findings.skip(
        "no-timing",
        "the rate limits and the decoder model of the AV1 level",
        "The stream has no timing. Give --frame-rate.",
      );
    }
    return claims.map((claim) => {
      const verdict: ProfileVerdict = { ...claim.verdict, conforms: findings.conformsTo("av1") };
      if (claim.lowest < 0 || claim.lowest === Infinity) return verdict;
      findings.at(claim.offset, claim.picture).check(levelExcessive, claim);
      return { ...verdict, lowestLevel: av1LevelName(claim.lowest) };
    });
  }
}

function describeLayers(idc: number): string {
  if (idc === 0) return "all layers";
  const count = (bits: number, kind: string): string => {
    const layers = bits.toString(2).replaceAll("0", "").length;
    return `${layers} ${kind} layer${layers === 1 ? "" : "s"}`;
  };
  return `${count(idc >> 8, "spatial")}, ${count(idc & 0xff, "temporal")}`;
}
