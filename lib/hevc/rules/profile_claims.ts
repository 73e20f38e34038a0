import { fieldName } from "../../bits/coder.ts";
import { expectEqual } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { ActiveSets } from "../active_sets.ts";
import { fitProfile } from "../fixes/profile.ts";
import { declaredProfile, type Profile, PROFILES } from "../profiles.ts";
import { shall, tolerated } from "./define.ts";
import { inProfile, profileViolations } from "./profile.ts";

/** Main and Main 10, where a compatibility flag claims them beside the declared profile. */
function claimedProfiles({ sps }: ActiveSets, declared: Profile | undefined): Profile[] {
  const flags = sps.profile_tier_level.general.profile_compatibility_flag;
  return PROFILES.slice(0, 2).filter(({ idc }) => idc !== declared?.idc && flags[idc]);
}

function hasFormatOf({ sps }: ActiveSets, { chromaFormats, maxBitDepth }: Profile): boolean {
  return chromaFormats.includes(sps.chroma_format_idc) && Math.max(sps.BitDepthY, sps.BitDepthC) <= maxBitDepth;
}

const compatibleProfilesHold: Rule<{ sets: ActiveSets; declared: Profile | undefined }> = rule({
  id: "hevc/profile-compatibility-holds",
  ...shall("7.4.4"),
  summary: "A stream that claims to be compatible with Main or Main 10 has that profile's format.",
  hint: "Players that trust the flag will start to decode the stream, and fail. Set the right profile in the encoder.",
  fix: fitProfile,
  check({ sets, declared }, report): void {
    for (const profile of claimedProfiles(sets, declared)) {
      if (hasFormatOf(sets, profile)) continue;
      const expected = `0, since the bit depth or chroma format is outside the ${profile.name} profile`;
      report({ field: fieldName("general_profile_compatibility_flag", profile.idc), actual: 1, expected });
    }
  },
});

/** What the parameter sets say of their profile, beside the tools that a decoder needs. */
export const PROFILE_CLAIM_RULES: readonly Rule<{ sets: ActiveSets; declared: Profile | undefined }>[] = [
  compatibleProfilesHold,
  rule({
    id: "hevc/profile-compatibility-tools",
    ...tolerated("7.4.4"),
    summary: "A stream that claims to be compatible with Main or Main 10 uses only that profile's tools.",
    hint: "Players that trust the flag may choose a decoder that lacks the tool. Set the profile in the encoder.",
    fix: fitProfile,
    check({ sets, declared }, report): void {
      // A fault against the declared profile is reported by that profile's rules.
      const known = declared ? profileViolations(declared, sets).map(({ field }) => field) : [];
      for (const profile of claimedProfiles(sets, declared)) {
        const fault = profileViolations(profile, sets).find(({ field }) => !known.includes(field));
        if (!fault || !hasFormatOf(sets, profile)) continue;
        const expected = `0, since ${fault.field} is ${fault.actual}, which the ${profile.name} profile forbids`;
        report({ field: fieldName("general_profile_compatibility_flag", profile.idc), actual: 1, expected });
      }
    },
  }),
  rule({
    id: "hevc/sub-layer-profile",
    ...tolerated("7.4.4"),
    summary: "The SPS meets the profile that it declares for a sub-layer.",
    hint: "A decoder that plays only the lower sub-layers may fail. Give them the profile of the whole stream.",
    fix: fitProfile,
    check({ sets, declared }, report): void {
      sets.sps.profile_tier_level.sub_layers.forEach((sub, i) => {
        const profile = sub.sub_layer_profile_present_flag ? declaredProfile(sub.profile) : undefined;
        if (!profile || profile === declared || hasFormatOf(sets, profile)) return;
        const expected = `that of a profile with this bit depth and chroma format, and not ${profile.name}`;
        report({ field: fieldName("sub_layer_profile_idc", i), actual: profile.idc, expected });
      });
    },
  }),
  rule({
    id: "hevc/profile-base-layer",
    ...tolerated("A.3"),
    summary: "The VPS says that the base layer is in the stream.",
    hint: "The VPS is that of a layered stream with an outside base layer. Single-layer decoders may refuse it.",
    check({ sets: { vps }, declared }, report): void {
      if (!vps || !declared) return;
      for (const field of ["vps_base_layer_internal_flag", "vps_base_layer_available_flag"] as const) {
        expectEqual(report, field, vps[field], 1, inProfile(declared));
      }
    },
  }),
  rule({
    id: "hevc/profile-still-picture-dpb",
    ...tolerated("A.3.3 to A.3.5"),
    summary: "A still picture profile declares a DPB of one picture.",
    hint: "Decoders only reserve more memory than they need. To conform, declare a video profile such as Main.",
    check({ sets: { sps }, declared }, report): void {
      if (!declared?.onePicture) return;
      const [field, i] = ["sps_max_dec_pic_buffering_minus1", sps.sps_max_sub_layers_minus1];
      expectEqual(report, field, sps.maxDecPicBufferingMinus1, 0, inProfile(declared), i);
    },
  }),
];
