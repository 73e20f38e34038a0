import { fitLevel } from "../../media/level_fixes.ts";
import { expectEqual } from "../../rule/expect.ts";
import { type Report, type Rule, rule } from "../../rule/rule.ts";
import { fitProfile } from "../fixes/profile.ts";
import { findLevel, NEWER_LEVELS, UNLIMITED_LEVEL } from "../levels.ts";
import { declaredProfile, promisedFormat } from "../profiles.ts";
import type { ProfileInfo, ProfileTierLevel } from "../syntax/profile_tier_level.ts";
import { practice, shall, tolerated } from "./define.ts";

const PTL = shall("7.4.4");
const SET_LEVEL = "Players choose a decoder by the level. Set it in the encoder.";
/** Later editions may define more. */
const LAST_PROFILE_IDC = 11;
/** Those of Annexes G to I. */
const LAYERED_PROFILES: readonly number[] = [6, 7, 8, 10];

/** Visits the general profile and that of each sub-layer, with a function that gives an element's full name. */
function eachProfile(ptl: ProfileTierLevel, visit: (p: ProfileInfo, name: (element: string) => string) => void): void {
  visit(ptl.general, (element) => `general_${element}`);
  ptl.sub_layers.forEach((sub, i) => {
    if (sub.sub_layer_profile_present_flag) visit(sub.profile, (element) => `sub_layer_${element}[${i}]`);
  });
}

/** Visits the general level and that of each sub-layer. A sub-layer without a profile of its own is in the Main tier. */
function eachLevel(
  ptl: ProfileTierLevel,
  visit: (idc: number, tier: number, name: (element: string) => string) => void,
): void {
  visit(ptl.general_level_idc, ptl.general.tier_flag, (element) => `general_${element}`);
  ptl.sub_layers.forEach((sub, i) => {
    if (!sub.sub_layer_level_present_flag) return;
    visit(sub.sub_layer_level_idc, sub.profile.tier_flag, (element) => `sub_layer_${element}[${i}]`);
  });
}

function reportLevel(report: Report, field: string, actual: number): void {
  report({ field, actual, expected: "30 times the number of a level, such as 153 for level 5.1" });
}

/** In every row of Tables A.2, A.3, A.5 and A.7, a flag for a tight limit comes with those for the looser ones. */
function flagsAgree(p: ProfileInfo): boolean {
  const depths = [p.max_8bit_constraint_flag, p.max_10bit_constraint_flag, p.max_12bit_constraint_flag];
  if (p.profile_idc !== 4) depths.push(p.max_14bit_constraint_flag);
  const chroma = [p.max_monochrome_constraint_flag, p.max_420chroma_constraint_flag, p.max_422chroma_constraint_flag];
  return [depths, chroma].every((flags) => flags.every((flag, i) => flag >= (flags[i - 1] ?? 0)));
}

export const PTL_RULES: readonly Rule<ProfileTierLevel>[] = [
  rule({
    id: "hevc/profile-space",
    ...PTL,
    summary: "profile_space is 0.",
    hint: "Decoders must skip such a stream. The header is probably damaged; encode the stream again.",
    check: (ptl, report) =>
      eachProfile(ptl, (p, name) => expectEqual(report, name("profile_space"), p.profile_space, 0)),
  }),
  rule({
    id: "hevc/profile-known",
    ...tolerated("7.4.4, A.3"),
    summary: "The profile's idc and constraint flags name a profile.",
    hint:
      "Hardware decoders choose by the profile, and may refuse the stream. Name a profile in the encoder's settings.",
    fix: fitProfile,
    check: (ptl, report) =>
      eachProfile(ptl, (p, name) => {
        const { profile_idc: idc } = p;
        if (LAYERED_PROFILES.includes(idc) || p.profile_space !== 0) return;
        if (declaredProfile(p) && (idc <= 3 || flagsAgree(p))) return;
        const field = name("profile_idc");
        if (idc === 0 || idc > LAST_PROFILE_IDC) {
          return report({ field, actual: idc, expected: "that of a profile of Annex A" });
        }
        const { depth, chroma } = promisedFormat(p);
        const kind = p.one_picture_only_constraint_flag ? "one picture" : p.intra_constraint_flag ? "intra" : "inter";
        const format = `${["4:0:0", "4:2:0", "4:2:2", "4:4:4"][chroma]}, ${depth} bits, ${kind}`;
        const flags = flagsAgree(p) ? format : "they contradict each other";
        report({ field, message: `No profile with ${field} ${idc} has these constraint flags (${flags}).` });
      }),
  }),
  rule({
    id: "hevc/profile-compatibility-flag",
    ...tolerated("7.4.4"),
    summary: "The compatibility flag of the declared profile is 1. The flags of profiles that don't exist are 0.",
    hint: "Some players test only the flags, and then refuse the stream. Set the profile in the encoder.",
    fix: fitProfile,
    check: (ptl, report) =>
      eachProfile(ptl, (p, name) => {
        if (p.profile_space !== 0 || p.profile_idc === 0) return;
        const field = name("profile_compatibility_flag");
        expectEqual(
          report,
          field,
          p.profile_compatibility_flag[p.profile_idc],
          1,
          "for the declared profile",
          p.profile_idc,
        );
        p.profile_compatibility_flag.forEach((flag, j) => {
          if (j === p.profile_idc || (j > 0 && j <= LAST_PROFILE_IDC)) return;
          expectEqual(report, field, flag, 0, "since there is no such profile", j);
        });
      }),
  }),
  rule({
    id: "hevc/profile-reserved-bits",
    ...tolerated("7.4.4"),
    summary: "The reserved bits of profile_tier_level are 0.",
    hint: "Decoders ignore them, but they become part of the codec string.",
    fix: fitProfile,
    check(ptl, report): void {
      eachProfile(ptl, (p, name) => {
        expectEqual(report, name("reserved_zero_7bits"), p.reserved_zero_7bits, 0);
        expectEqual(report, name("reserved_zero_bits"), p.reserved_zero_bits, 0);
        if (!p.claims(1, 2, 3, 4, 5, 9, 11)) expectEqual(report, name("reserved_zero_bit"), p.inbld_flag, 0);
      });
      ptl.reserved_zero_2bits.forEach((bits, k) =>
        expectEqual(report, "reserved_zero_2bits", bits, 0, undefined, ptl.sub_layers.length + k)
      );
    },
  }),
  rule({
    id: "hevc/level-defined",
    ...shall("A.4.1"),
    summary: "Each level_idc that is not 0 is a level that the standard defines.",
    hint: SET_LEVEL,
    fix: fitLevel,
    check: (ptl, report) =>
      eachLevel(ptl, (idc, _, name) => {
        if (idc === 0 || findLevel(idc, "Main") || NEWER_LEVELS.includes(idc) || idc === UNLIMITED_LEVEL) return;
        reportLevel(report, name("level_idc"), idc);
      }),
  }),
  rule({
    id: "hevc/level-unset",
    // The reference encoder writes 0 where no level is configured, and official streams have it.
    ...tolerated("A.4.1"),
    summary: "No level_idc is left at 0.",
    hint: SET_LEVEL,
    fix: fitLevel,
    check: (ptl, report) =>
      eachLevel(ptl, (idc, _, name) => {
        if (idc === 0) reportLevel(report, name("level_idc"), idc);
      }),
  }),
  rule({
    id: "hevc/high-tier-level",
    // Apple's encoder for video with alpha writes this.
    ...tolerated("A.4.1"),
    summary: "The High tier is used only from level 4 on.",
    hint: "Decoders treat it as the Main tier. To conform, declare the Main tier, or level 4.",
    fix: fitLevel,
    check: (ptl, report) =>
      eachLevel(ptl, (idc, tier, name) => {
        if (idc > 0 && idc < 120) expectEqual(report, name("tier_flag"), tier, 0, "below level 4");
      }),
  }),
  rule({
    id: "hevc/unlimited-level-tier",
    ...tolerated("A.4.1"),
    summary: "Level 8.5 comes with the High tier.",
    hint: "Decoders ignore the tier at this level. x265 writes the Main tier for lossless encodes.",
    check: (ptl, report) =>
      eachLevel(ptl, (idc, tier, name) => {
        if (idc === UNLIMITED_LEVEL) expectEqual(report, name("tier_flag"), tier, 1, "at level 8.5");
      }),
  }),
  rule({
    id: "hevc/unlimited-level-video",
    // The edition of 2021 forbids this. Later ones may allow it, so it is no error even in strict mode.
    ...practice("A.3"),
    severity: "info",
    summary: "Only the still picture profiles use level 8.5.",
    hint: "No decoder is required to play video at this level. Encode with a bit rate and size that a level allows.",
    check(ptl, report): void {
      const profile = declaredProfile(ptl.general);
      if (!profile || profile.onePicture) return;
      eachLevel(ptl, (idc, _, name) => {
        if (idc !== UNLIMITED_LEVEL) return;
        report({
          field: name("level_idc"),
          actual: idc,
          expected: `a level with limits in the ${profile.name} profile`,
        });
      });
    },
  }),
];
