import { fieldName } from "../../bits/coder.ts";
import { expectEqual } from "../../rule/expect.ts";
import { type Report, type Rule, rule } from "../../rule/rule.ts";
import { findLevel, NEWER_LEVELS, UNLIMITED_LEVEL } from "../levels.ts";
import { declaredProfile, promisedFormat } from "../profiles.ts";
import type { ProfileInfo, ProfileTierLevel } from "../syntax/profile_tier_level.ts";
import { shall, should } from "./define.ts";

const PTL = shall("7.4.4");
/** Later editions may define more. */
const LAST_PROFILE_IDC = 11;

/** Visits the general profile and that of each sub-layer, with a function that gives an element's full name. */
function eachProfile(ptl: ProfileTierLevel, visit: (p: ProfileInfo, name: (element: string) => string) => void): void {
  visit(ptl.general, (element) => `general_${element}`);
  ptl.sub_layers.forEach((sub, i) => {
    if (sub.sub_layer_profile_present_flag) visit(sub.profile, (element) => `sub_layer_${element}[${i}]`);
  });
}

function expectDefinedLevel(report: Report, field: string, idc: number): void {
  if (findLevel(idc, "Main") || NEWER_LEVELS.includes(idc) || idc === UNLIMITED_LEVEL) return;
  report({ field, actual: idc, expected: "30 times the number of a level, such as 153 for level 5.1" });
}

export const PTL_RULES: readonly Rule<ProfileTierLevel>[] = [
  rule({
    id: "hevc/profile-space",
    ...PTL,
    summary: "profile_space is 0.",
    check: (ptl, report) =>
      eachProfile(ptl, (p, name) => expectEqual(report, name("profile_space"), p.profile_space, 0)),
  }),
  rule({
    id: "hevc/profile-known",
    ...should("A.3"),
    summary: "The profile's idc and constraint flags name a profile.",
    hint:
      "Hardware decoders choose by the profile, and may refuse the stream. Name a profile in the encoder's settings.",
    check({ general: p }, report): void {
      const layered = [6, 7, 8, 10].includes(p.profile_idc);
      if (layered || p.profile_space !== 0 || declaredProfile(p)) return;
      if (p.profile_idc === 0 || p.profile_idc > LAST_PROFILE_IDC) {
        return report({
          field: "general_profile_idc",
          actual: p.profile_idc,
          expected: "that of a profile of Annex A",
        });
      }
      const { depth, chroma } = promisedFormat(p);
      const kind = `${
        p.one_picture_only_constraint_flag ? "one picture" : p.intra_constraint_flag ? "intra" : "inter"
      }`;
      const format = `${["4:0:0", "4:2:0", "4:2:2", "4:4:4"][chroma]}, ${depth} bits, ${kind}`;
      report({
        field: "general_profile_idc",
        message: `No profile with general_profile_idc ${p.profile_idc} has these constraint flags (${format}).`,
      });
    },
  }),
  rule({
    id: "hevc/profile-compatibility-flag",
    ...should("7.4.4"),
    summary: "The compatibility flag of the declared profile is set.",
    hint: "Some players test only the flags, and then refuse the stream.",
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
      }),
  }),
  rule({
    id: "hevc/profile-reserved-bits",
    ...should("7.4.4"),
    summary: "The reserved bits of profile_tier_level are 0.",
    hint: "Decoders ignore them, but they become part of the codec string.",
    check(ptl, report): void {
      eachProfile(ptl, (p, name) => {
        expectEqual(report, name("reserved_zero_7bits"), p.reserved_zero_7bits, 0);
        expectEqual(report, name("reserved_zero_bits"), p.reserved_zero_bits, 0);
      });
      ptl.reserved_zero_2bits.forEach((bits, k) =>
        expectEqual(report, "reserved_zero_2bits", bits, 0, undefined, ptl.sub_layers.length + k)
      );
    },
  }),
  rule({
    id: "hevc/level-defined",
    ...shall("A.4.1"),
    summary: "Each level_idc is that of a level.",
    hint: "Set the level in the encoder, or rewrite it with FFmpeg's hevc_metadata filter.",
    check(ptl, report): void {
      expectDefinedLevel(report, "general_level_idc", ptl.general_level_idc);
      ptl.sub_layers.forEach((sub, i) => {
        if (sub.sub_layer_level_present_flag) {
          expectDefinedLevel(report, fieldName("sub_layer_level_idc", i), sub.sub_layer_level_idc);
        }
      });
    },
  }),
  rule({
    id: "hevc/high-tier-level",
    ...shall("A.4.1"),
    summary: "The High tier is used only from level 4 on.",
    hint: "Declare the Main tier, or level 4.",
    check({ general, general_level_idc }, report): void {
      if (general_level_idc < 120) expectEqual(report, "general_tier_flag", general.tier_flag, 0, "below level 4");
    },
  }),
];
