import { expectEqual, expectOneOf, expectRange } from "../../rule/expect.ts";
import { type Rule, rule, type Violation } from "../../rule/rule.ts";
import type { ActiveSets } from "../active_sets.ts";
import { fitProfile } from "../fixes/profile.ts";
import type { Profile } from "../profiles.ts";
import { describeNalType, isIrap } from "../syntax/nal.ts";
import { shall, tolerated } from "./define.ts";

const PROFILE = shall("A.3");
const PROFILE_HINT = "Declare the profile that has these features, or encode without them.";
const MIN_TILE_WIDTH = 256;
const MIN_TILE_HEIGHT = 64;

type Subject = Pick<ActiveSets, "sps" | "pps" | "tiles"> & { profile: Profile };

export const inProfile = (profile: Profile): string => `in the ${profile.name} profile`;

export const PROFILE_RULES: readonly Rule<Subject>[] = [
  rule({
    id: "hevc/profile-chroma-format",
    ...PROFILE,
    summary: "The chroma format is one that the profile has.",
    hint: PROFILE_HINT,
    fix: fitProfile,
    check({ sps, profile }, report): void {
      expectOneOf(report, "chroma_format_idc", sps.chroma_format_idc, profile.chromaFormats, inProfile(profile));
    },
  }),
  rule({
    id: "hevc/profile-bit-depth",
    ...PROFILE,
    summary: "The bit depths are within those of the profile.",
    hint: PROFILE_HINT,
    fix: fitProfile,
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
    summary: "The stream uses only the range extension and screen content tools that its profile allows.",
    hint: PROFILE_HINT,
    fix: fitProfile,
    check({ sps, pps, profile }, report): void {
      const { range, scc } = sps;
      const forbid = <T>(struct: T, ...names: (keyof T & string)[]): void =>
        names.forEach((name) => expectEqual(report, name, struct[name] as number, 0, inProfile(profile)));
      forbid(sps, "separate_colour_plane_flag");
      const deep = profile.maxBitDepth >= 14 && !profile.screenContent;
      if (!deep) forbid(range, "extended_precision_processing_flag");
      if (!deep || !profile.highThroughput) forbid(range, "cabac_bypass_alignment_enabled_flag");
      if (profile.screenContent) return;

      if (profile.maxChroma < 3 && !deep) {
        forbid(range, "transform_skip_rotation_enabled_flag", "transform_skip_context_enabled_flag");
        forbid(range, "implicit_rdpcm_enabled_flag", "explicit_rdpcm_enabled_flag");
        forbid(range, "intra_smoothing_disabled_flag", "persistent_rice_adaptation_enabled_flag");
        forbid(pps.range, "log2_max_transform_skip_block_size_minus2");
      }
      if (profile.maxChroma < 2) forbid(pps.range, "chroma_qp_offset_list_enabled_flag");
      if (profile.idc <= 3) forbid(range, "high_precision_offsets_enabled_flag");
      forbid(scc, "sps_curr_pic_ref_enabled_flag", "palette_mode_enabled_flag");
      forbid(scc, "motion_vector_resolution_control_idc", "intra_boundary_filtering_disabled_flag");
      forbid(pps.scc, "residual_adaptive_colour_transform_enabled_flag");
    },
  }),
  rule({
    id: "hevc/profile-high-throughput-tools",
    ...shall("A.3.6, A.3.8"),
    summary: "A high throughput intra profile has cabac_bypass_alignment_enabled_flag 1. " +
      "The other high throughput profiles use wavefronts.",
    hint: "Turn this tool on in the encoder, or declare a range extension profile.",
    fix: fitProfile,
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
    summary: "Only the high throughput and the 4:4:4 screen content profiles use tiles and wavefronts together.",
    hint: "Turn one of the two off in the encoder.",
    check({ pps, profile }, report): void {
      if (!pps.tiles_enabled_flag || profile.highThroughput || (profile.screenContent && profile.maxChroma === 3)) {
        return;
      }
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
      // An absurd block size has its own finding, and gives no size in samples.
      if (!pps.tiles_enabled_flag || !Number.isFinite(sps.CtbSizeY)) return;
      const check = (name: string, sizes: number[], min: number): void =>
        sizes.forEach((size, i) => expectRange(report, name, size * sps.CtbSizeY, min, Infinity, i));
      check("ColumnWidthInLumaSamples", tiles.columns, MIN_TILE_WIDTH);
      check("RowHeightInLumaSamples", tiles.rows, MIN_TILE_HEIGHT);
    },
  }),
  rule({
    id: "hevc/profile-lower-bit-rate",
    ...shall("A.3.5 to A.3.8"),
    summary: "A range extension profile that allows inter pictures has the lower bit rate constraint.",
    hint:
      "Without the flag no profile is named, and hardware decoders may refuse the stream. Set the profile in the encoder.",
    fix: fitProfile,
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

/** Whether a profile has the format and the coding tools of these parameter sets. Another profile mends no other fault. */
export function hasToolsOf(profile: Profile, sets: Omit<Subject, "profile">): boolean {
  let fits = true;
  for (const { check, id, fix } of PROFILE_RULES) {
    if (fix && id !== "hevc/profile-lower-bit-rate") check({ ...sets, profile }, () => fits = false);
  }
  return fits;
}

export const PROFILE_PICTURE_RULES: readonly Rule<{ profile: Profile; type: number; first: boolean }>[] = [
  rule({
    id: "hevc/profile-intra-only",
    ...shall("A.3.5, A.3.6"),
    summary: "In an intra profile, every picture is an IRAP picture.",
    hint: PROFILE_HINT,
    fix: fitProfile,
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
    ...tolerated("A.3.3 to A.3.5"),
    summary: "A stream of a still picture profile has one picture.",
    hint:
      "The images of a HEIF file look like this when they are joined. For video, declare a video profile such as Main.",
    fix: fitProfile,
    check({ profile, first }, report): void {
      if (profile.onePicture && !first) {
        report({ field: "general_profile_idc", message: `There is more than one picture ${inProfile(profile)}.` });
      }
    },
  }),
];
