// Profiles, tiers and levels.
import { PROFILE_NAMES } from "../../../av1/levels.ts";
import type { ActiveSets } from "../../../hevc/active_sets.ts";
import type { LevelChecker } from "../../../hevc/level_checker.ts";
import { type Level, levelName, LEVELS } from "../../../hevc/levels.ts";
import { profileLabel } from "../../../hevc/profiles.ts";
import { profileViolations } from "../../../hevc/rules/profile.ts";
import { describeNalType, isIrap } from "../../../hevc/syntax/nal.ts";
import { citations } from "../../../rule/citation.ts";
import type { ProfileVerdict } from "../../../rule/profile.ts";
import { meetLevel, meetProfile } from "../fixes.ts";
import { BLURAY, type Shortfall, type TargetRule, targetRule } from "./define.ts";

const HEVC_PROFILE = citations("ISO/IEC 23008-2 A.3");
const HEVC_LEVEL = citations("ISO/IEC 23008-2 A.4");
const AV1 = citations("AV1 Annex A");
const LEVEL_HINT =
  "Encode for this level and tier. If the stream already fits them, only its declaration needs changing.";
const LIMITS_HINT = "Lower the picture size, frame rate, bit rate or number of reference pictures.";

function describe({ name, tier }: Pick<Level, "name" | "tier">): string {
  return Number(name) < 4 ? `level ${name}` : `level ${name}, ${tier} tier`;
}

function tierShortfall(field: string, wanted: string, high: boolean): Shortfall[] {
  return high && wanted === "Main" ? [{ field, wanted: "the Main tier", found: "the High tier" }] : [];
}

export const HEVC_SET_RULES: readonly TargetRule<ActiveSets>[] = [
  targetRule({
    id: "target/hevc-profile",
    ...HEVC_PROFILE.shall(),
    summary: "The parameter sets meet the constraints of the required HEVC profile.",
    hint: "Encode again with this profile.",
    test: ({ hevc }, sets) =>
      hevc?.profile && profileViolations(hevc.profile, sets).map(({ field, actual, expected }) => (
        { field, wanted: `${field} to be ${expected}`, found: `${actual}` }
      )),
  }),
  targetRule({
    id: "target/hevc-profile-declared",
    ...HEVC_PROFILE.practice(),
    summary: "A stream that meets the required Main or Main 10 profile also declares one that such a decoder knows.",
    hint: "Players choose a decoder by the declared profile. Set the profile in the encoder.",
    test({ hevc }, sets) {
      const { general } = sets.sps.profile_tier_level;
      const profile = hevc?.profile;
      if (!profile || profile.idc > 2 || general.claims(1, profile.idc, 3)) return;
      if (profileViolations(profile, sets).length > 0) return;
      return { field: "general_profile_idc", wanted: `declaring ${profile.name}`, found: profileLabel(general) };
    },
    fix: meetProfile,
  }),
  targetRule({
    id: "target/hevc-level",
    ...HEVC_LEVEL.shall(),
    summary: "The declared HEVC level and tier are not above the required ones.",
    hint: LEVEL_HINT,
    test({ hevc }, { sps: { profile_tier_level: { general, general_level_idc: idc } } }) {
      if (!hevc?.level) return;
      const tier = tierShortfall("general_tier_flag", hevc.level.tier, general.tier_flag === 1);
      if (idc <= hevc.level.idc) return tier;
      const wanted = `at most level ${hevc.level.name}`;
      return [{ field: "general_level_idc", wanted, found: `level ${levelName(idc)}` }, ...tier];
    },
    fix: meetLevel,
  }),
  targetRule({
    id: "target/hevc-level-declared",
    ...BLURAY.practice(),
    summary: "Where a target has one level and tier, the stream declares no lower ones.",
    hint: "Authoring tools may refuse another declaration. Encode with x265 --uhd-bd. With only --level-idc 5.1 " +
      "--high-tier, x265 declares the Main tier if the VBV limits fit it.",
    test({ hevc }, { sps: { profile_tier_level: { general, general_level_idc: idc } } }) {
      const tier = general.tier_flag ? "High" : "Main";
      if (!hevc?.declareLevel || !hevc.level || idc > hevc.level.idc) return;
      if (idc === hevc.level.idc && tier === hevc.level.tier) return;
      const found = describe({ name: levelName(idc), tier });
      return { field: "general_level_idc", wanted: `declaring ${describe(hevc.level)}`, found };
    },
    fix: meetLevel,
  }),
];

export const hevcProfilePictures: TargetRule<{ type: number; index: number }> = targetRule({
  id: "target/hevc-profile-pictures",
  ...HEVC_PROFILE.shall(),
  summary: "For an intra profile every picture is an IRAP picture, and for a still picture profile there is only one.",
  hint: "Encode again with this profile.",
  test({ hevc }, { type, index }) {
    if (hevc?.profile?.onePicture && index > 0) return { wanted: "a single picture", found: "more" };
    if (!hevc?.profile?.intra || isIrap(type)) return;
    return { field: "nal_unit_type", wanted: "only IRAP pictures", found: `one of type ${describeNalType(type)}` };
  },
});

export const hevcLevelLimits: TargetRule<LevelChecker> = targetRule({
  id: "target/hevc-level-limits",
  ...HEVC_LEVEL.shall(),
  summary: "The stream meets the limits of the required HEVC level and tier, or of lower ones.",
  hint: LIMITS_HINT,
  test({ hevc }, levels) {
    const wanted = hevc?.level;
    if (!wanted) return;
    // A decoder takes all lower levels, and those allow a few things that its own doesn't, such as 16×16 tree blocks.
    const fitting = LEVELS.filter((level) => levels.fits(level));
    if (fitting.some(({ idc, tier }) => idc <= wanted.idc && (tier === "Main" || wanted.tier === "High"))) return;
    const found = fitting.length > 0 ? `a stream that needs ${describe(fitting[0])}` : "a stream that fits no level";
    return { wanted: `the limits of ${describe(wanted)}`, found };
  },
});

/** The subject is the verdict for an operating point. */
export const AV1_RULES: readonly TargetRule<ProfileVerdict>[] = [
  targetRule({
    id: "target/av1-profile",
    ...AV1.shall(),
    summary: "seq_profile is not above the required AV1 profile.",
    hint: "Encode again with this profile.",
    test({ av1 }, { profile }) {
      if (av1?.profile === undefined || PROFILE_NAMES.slice(0, av1.profile + 1).includes(profile)) return;
      return { field: "seq_profile", wanted: `at most the ${PROFILE_NAMES[av1.profile]} profile`, found: profile };
    },
  }),
  targetRule({
    id: "target/av1-level",
    ...AV1.shall(),
    summary: "The declared AV1 level and tier are not above the required ones.",
    hint: LEVEL_HINT,
    test({ av1 }, { level, tier }) {
      if (!av1?.level) return;
      const tiers = tierShortfall("seq_tier", av1.level.tier, tier === "High");
      if (Number(level) <= Number(av1.level.name)) return tiers;
      return [{ field: "seq_level_idx", wanted: `at most level ${av1.level.name}`, found: `level ${level}` }, ...tiers];
    },
    fix: meetLevel,
  }),
];

export const av1LevelLimits: TargetRule<ProfileVerdict> = targetRule({
  id: "target/av1-level-limits",
  ...AV1.shall(),
  summary: "The stream meets the limits of the required AV1 level, or of a lower one.",
  hint: LIMITS_HINT,
  test({ av1 }, { lowestLevel }) {
    if (!av1?.level || Number(lowestLevel) <= Number(av1.level.name)) return;
    const found = lowestLevel ? `a stream that needs level ${lowestLevel}` : "a stream that fits no level";
    return { wanted: `the limits of level ${av1.level.name}`, found };
  },
});
