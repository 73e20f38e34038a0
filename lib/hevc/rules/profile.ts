import { fieldName } from "../../bits/coder.ts";
import { expectEqual, expectOneOf, expectRange } from "../../rule/expect.ts";
import { type Rule, rule, type Violation } from "../../rule/rule.ts";
import type { ActiveSets } from "../active_sets.ts";
import { type Profile, PROFILES } from "../profiles.ts";
import { describeNalType, isIrap } from "../syntax/nal.ts";
import { shall } from "./define.ts";

const PROFILE = shall("A.3");
const PROFILE_HINT = "Declare the profile that has these features, or encode without them.";
const MIN_TILE_WIDTH = 256;
const MIN_TILE_HEIGHT = 64;

type Subject = Pick<ActiveSets, "sps" | "pps" | "tiles"> & { profile: Profile };

const inProfile = (profile: Profile): string => `in the ${profile.name} profile`;

export const PROFILE_RULES: readonly Rule<Subject>[] = [
  rule({
    id: "hevc/profile-chroma-format",
    ...PROFILE,
    summary: "The chroma format is one that the profile has.",
    hint: PROFILE_HINT,
    check({ sps, profile }, report): void {
      const formats = profile.idc <= 3 ? [1] : [0, 1, 2, 3].slice(0, profile.maxChroma + 1);
      expectOneOf(report, "chroma_format_idc", sps.chroma_format_idc, formats, inProfile(profile));
    },
  }),
  rule({
    id: "hevc/profile-bit-depth",
    ...PROFILE,
    summary: "The bit depths are within those of the profile.",
    hint: PROFILE_HINT,
    check({ sps, profile }, report): void {
      for (const field of ["bit_depth_luma_minus8", "bit_depth_chroma_minus8"] as const) {
        const max = profile.maxBitDepth - 8;
        if (sps[field] > max) report({ field, actual: sps[field], expected: `at most ${max} ${inProfile(profile)}` });
      }
    },
  }),
  rule({
    id: "hevc/profile-tools",
    ...PROFILE,
    summary: "No range extension or screen content tool is on that the profile lacks.",
    hint: PROFILE_HINT,
    check({ sps: { range, scc }, pps, profile }, report): void {
      const forbid = <T>(struct: T, ...names: (keyof T & string)[]): void =>
        names.forEach((name) => expectEqual(report, name, struct[name] as number, 0, inProfile(profile)));
      if (profile.maxChroma < 3 && profile.maxBitDepth < 16) {
        forbid(
          range,
          "transform_skip_rotation_enabled_flag",
          "transform_skip_context_enabled_flag",
          "implicit_rdpcm_enabled_flag",
        );
        forbid(
          range,
          "explicit_rdpcm_enabled_flag",
          "intra_smoothing_disabled_flag",
          "persistent_rice_adaptation_enabled_flag",
        );
        forbid(pps.range, "log2_max_transform_skip_block_size_minus2");
      }
      if (profile.maxBitDepth < 16 && !profile.highThroughput) forbid(range, "extended_precision_processing_flag");
      if (profile.maxChroma < 2) forbid(pps.range, "chroma_qp_offset_list_enabled_flag");
      if (!profile.highThroughput) forbid(range, "cabac_bypass_alignment_enabled_flag");
      if (profile.idc <= 3) forbid(range, "high_precision_offsets_enabled_flag");
      forbid(scc, "sps_curr_pic_ref_enabled_flag", "palette_mode_enabled_flag");
    },
  }),
  rule({
    id: "hevc/profile-high-throughput-tools",
    ...PROFILE,
    summary: "The high throughput profiles align CABAC bypass bins (intra) or use wavefronts (the others).",
    check({ sps, pps, profile }, report): void {
      if (!profile.highThroughput) return;
      if (profile.intra) {
        expectEqual(
          report,
          "cabac_bypass_alignment_enabled_flag",
          sps.range.cabac_bypass_alignment_enabled_flag,
          1,
          inProfile(profile),
        );
      } else {
        expectEqual(
          report,
          "entropy_coding_sync_enabled_flag",
          pps.entropy_coding_sync_enabled_flag,
          1,
          inProfile(profile),
        );
      }
    },
  }),
  rule({
    id: "hevc/profile-tiles-with-wavefronts",
    ...PROFILE,
    summary: "Only the high throughput profiles use tiles and wavefronts together.",
    hint: "Turn one of the two off in the encoder.",
    check({ pps, profile }, report): void {
      if (!pps.tiles_enabled_flag || profile.highThroughput) return;
      expectEqual(
        report,
        "entropy_coding_sync_enabled_flag",
        pps.entropy_coding_sync_enabled_flag,
        0,
        `with tiles ${inProfile(profile)}`,
      );
    },
  }),
  rule({
    id: "hevc/profile-tile-size",
    ...PROFILE,
    summary: "Tiles are at least 256 samples wide and 64 high.",
    hint: "Encode with fewer tiles.",
    check({ sps, pps, tiles }, report): void {
      if (!pps.tiles_enabled_flag) return;
      const check = (name: string, sizes: number[], min: number): void =>
        sizes.forEach((size, i) => expectRange(report, name, size * sps.CtbSizeY, min, Infinity, i));
      check("ColumnWidthInLumaSamples", tiles.columns, MIN_TILE_WIDTH);
      check("RowHeightInLumaSamples", tiles.rows, MIN_TILE_HEIGHT);
    },
  }),
  rule({
    id: "hevc/profile-lower-bit-rate",
    ...PROFILE,
    summary: "A range extension profile that allows inter pictures has the lower bit rate constraint.",
    check({ sps, profile }, report): void {
      const { general } = sps.profile_tier_level;
      if (profile.idc < 4 || profile.intra || profile.idc !== general.profile_idc) return;
      expectEqual(
        report,
        "general_lower_bit_rate_constraint_flag",
        general.lower_bit_rate_constraint_flag,
        1,
        inProfile(profile),
      );
    },
  }),
];

/** Each way in which parameter sets break a profile's constraints, whichever profile they declare. */
export function profileViolations(profile: Profile, sets: Omit<Subject, "profile">): Violation[] {
  const found: Violation[] = [];
  for (const { check } of PROFILE_RULES) check({ ...sets, profile }, (violation) => found.push(violation));
  return found;
}

export const compatibleProfilesHold: Rule<{ sets: ActiveSets; declared: Profile | undefined }> = rule({
  id: "hevc/profile-compatibility-holds",
  ...shall("7.4.4"),
  summary: "A stream that claims to be compatible with Main or Main 10 has that profile's format.",
  hint: "Players that trust the flag will start to decode the stream, and fail.",
  check({ sets: { sps }, declared }, report): void {
    for (const profile of PROFILES.slice(0, 2)) {
      if (profile.idc === declared?.idc || !sps.profile_tier_level.general.profile_compatibility_flag[profile.idc]) {
        continue;
      }
      if (sps.chroma_format_idc === 1 && Math.max(sps.BitDepthY, sps.BitDepthC) <= profile.maxBitDepth) continue;
      const expected = `0, since the bit depth or chroma format is outside the ${profile.name} profile`;
      report({ field: fieldName("general_profile_compatibility_flag", profile.idc), actual: 1, expected });
    }
  },
});

export const PROFILE_PICTURE_RULES: readonly Rule<{ profile: Profile; type: number; first: boolean }>[] = [
  rule({
    id: "hevc/profile-intra-only",
    ...PROFILE,
    summary: "In an intra profile, every picture is an IRAP picture.",
    hint: PROFILE_HINT,
    check({ profile, type }, report): void {
      if (!profile.intra || isIrap(type)) return;
      report({
        field: "nal_unit_type",
        actual: type,
        message: `A picture has type ${describeNalType(type)}; all must be IRAP pictures ${inProfile(profile)}.`,
      });
    },
  }),
  rule({
    id: "hevc/profile-one-picture",
    ...PROFILE,
    summary: "A stream of a still picture profile has one picture.",
    hint: PROFILE_HINT,
    check({ profile, first }, report): void {
      if (profile.onePicture && !first) {
        report({ field: "general_profile_idc", message: `There is more than one picture ${inProfile(profile)}.` });
      }
    },
  }),
];
