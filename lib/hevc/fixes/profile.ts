import { type Fix, type FixStep, safeFix } from "../../rule/fix.ts";
import type { ActiveSets } from "../active_sets.ts";
import { declaredProfile, type Profile, PROFILES } from "../profiles.ts";
import { ProfileInfo, type ProfileTierLevel } from "../syntax/profile_tier_level.ts";
import { SPS, type SpsDraft, type SpsUse, VPS } from "./points.ts";

/** Whether parameter sets have only the format and the tools of a profile. */
type Allows = (profile: Profile, sets: ActiveSets) => boolean;

/** Those of Annexes G to I, whose constraints are not known. */
const LAYERED_PROFILES: readonly number[] = [6, 7, 8, 10];
const [MAIN, MAIN_10] = PROFILES;

export const fitProfile: Fix = safeFix("declares the lowest profile that fits", () =>
  profileSteps(({ sps }, fits) => {
    const declared = declaredProfile(sps.profile_tier_level.general);
    const video = PROFILES.filter((profile) => !profile.onePicture && fits(profile));
    return declared && fits(declared) ? declared : video.find(({ intra }) => !intra) ?? video[0];
  }));

/** Steps that declare the profile that `choose` gives, with the flags that go with it. */
export async function profileSteps(
  choose: (draft: SpsDraft, fits: (profile: Profile) => boolean) => Profile | undefined,
): Promise<FixStep[]> {
  // The profile rules own this fix, so they can't be imported at the top.
  const allows: Allows = (await import("../rules/profile.ts")).hasToolsOf;
  return [
    SPS.step((draft, log) => {
      const { sps: { profile_tier_level: ptl }, use } = draft;
      if (!use || ptl.general.profile_space !== 0 || LAYERED_PROFILES.includes(ptl.general.profile_idc)) return;
      const fits = (profile: Profile): boolean =>
        fitsPictures(profile, use) && use.sets.every((s) => allows(profile, s));
      const profile = choose(draft, fits);
      if (profile) declare(ptl, profile, fits);
      else log.decline("No profile that may be declared has this format and these coding tools. Encode again.");
    }),
    VPS.step(({ vps: { profile_tier_level: ptl }, children }) => {
      const [first] = children.toSorted((a, b) => idcOf(b) - idcOf(a));
      if (!first) return;
      const { general } = first.profile_tier_level;
      eachProfile(ptl, (info) => Object.assign(info, structuredClone(general), { tier_flag: info.tier_flag }));
    }),
  ];
}

function idcOf({ profile_tier_level }: { profile_tier_level: ProfileTierLevel }): number {
  return profile_tier_level.general.profile_idc;
}

function fitsPictures({ intra, onePicture }: Profile, use: SpsUse): boolean {
  return (!intra || use.intra) && (!onePicture || use.pictures === 1);
}

function eachProfile(ptl: ProfileTierLevel, visit: (info: ProfileInfo) => void): void {
  visit(ptl.general);
  for (const sub of ptl.sub_layers) if (sub.sub_layer_profile_present_flag) visit(sub.profile);
  ptl.reserved_zero_2bits.fill(0);
}

function declare(ptl: ProfileTierLevel, profile: Profile, fits: (profile: Profile) => boolean): void {
  eachProfile(ptl, (info) => {
    const { tier_flag, progressive_source_flag, interlaced_source_flag } = info;
    const { non_packed_constraint_flag, frame_only_constraint_flag, profile_compatibility_flag: old } = info;
    const isKept = declaredProfile(info) === profile;
    const lowerBitRate = isKept && profile.intra ? info.lower_bit_rate_constraint_flag : 1;
    const inbld_flag = info.claims(1, 2, 3, 4, 5, 9, 11) ? info.inbld_flag : 0;
    Object.assign(info, new ProfileInfo(), constraintFlags(profile, lowerBitRate), {
      profile_idc: profile.idc,
      tier_flag,
      progressive_source_flag,
      interlaced_source_flag,
      non_packed_constraint_flag,
      frame_only_constraint_flag,
      inbld_flag,
    });
    const flags = info.profile_compatibility_flag;
    // A.3.2 and A.3.3 recommend the flags of the profiles above. A claim that was true stays.
    for (const other of [MAIN, MAIN_10]) flags[other.idc] = Number(fits(other) && (!isKept || old[other.idc] === 1));
    flags[profile.idc] = 1;
  });
}

/** Tables A.2, A.3, A.5 and A.7. */
function constraintFlags(profile: Profile, lowerBitRate: number): Partial<ProfileInfo> {
  const { idc, maxBitDepth, maxChroma } = profile;
  const one_picture_only_constraint_flag = Number(profile.onePicture && idc !== 3);
  if (idc <= 3) return { one_picture_only_constraint_flag };
  return {
    max_14bit_constraint_flag: Number(idc > 4 && maxBitDepth <= 14),
    max_12bit_constraint_flag: Number(maxBitDepth <= 12),
    max_10bit_constraint_flag: Number(maxBitDepth <= 10),
    max_8bit_constraint_flag: Number(maxBitDepth <= 8),
    max_422chroma_constraint_flag: Number(maxChroma <= 2),
    max_420chroma_constraint_flag: Number(maxChroma <= 1),
    max_monochrome_constraint_flag: Number(maxChroma === 0),
    intra_constraint_flag: Number(profile.intra),
    one_picture_only_constraint_flag,
    lower_bit_rate_constraint_flag: lowerBitRate,
  };
}
