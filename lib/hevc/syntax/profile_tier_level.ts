import type { Coder } from "../../bits/coder.ts";

/** The profile part of profile_tier_level. The standard puts "general_" or "sub_layer_" before each name. */
export class ProfileInfo {
  profile_space = 0;
  tier_flag = 0;
  profile_idc = 0;
  profile_compatibility_flag: number[] = new Array(32).fill(0);
  progressive_source_flag = 0;
  interlaced_source_flag = 0;
  non_packed_constraint_flag = 0;
  frame_only_constraint_flag = 0;
  max_12bit_constraint_flag = 0;
  max_10bit_constraint_flag = 0;
  max_8bit_constraint_flag = 0;
  max_422chroma_constraint_flag = 0;
  max_420chroma_constraint_flag = 0;
  max_monochrome_constraint_flag = 0;
  intra_constraint_flag = 0;
  one_picture_only_constraint_flag = 0;
  lower_bit_rate_constraint_flag = 0;
  max_14bit_constraint_flag = 0;
  reserved_zero_7bits = 0;
  /** The 33, 34, 35 or 43 reserved bits that fill up the constraint flags. */
  reserved_zero_bits = 0;
  /** inbld_flag, or the reserved bit in its place. */
  inbld_flag = 0;

  /** Whether the idc or a compatibility flag names one of these profiles. */
  claims(...profiles: number[]): boolean {
    return profiles.some((idc) => this.profile_idc === idc || this.profile_compatibility_flag[idc] === 1);
  }
}

export class SubLayerProfileLevel {
  sub_layer_profile_present_flag = 0;
  sub_layer_level_present_flag = 0;
  profile: ProfileInfo = new ProfileInfo();
  sub_layer_level_idc = 0;
}

export class ProfileTierLevel {
  general: ProfileInfo = new ProfileInfo();
  general_level_idc = 0;
  reserved_zero_2bits: number[] = [];
  sub_layers: SubLayerProfileLevel[] = [];
}

/** 7.3.3, with profilePresentFlag 1: the only form outside the extensions for further layers. */
export function profileTierLevel(io: Coder, ptl: ProfileTierLevel, maxSubLayersMinus1: number): void {
  profileInfo(io, ptl.general, "general_");
  ptl.general_level_idc = io.u("general_level_idc", 8, ptl.general_level_idc);
  for (let i = 0; i < maxSubLayersMinus1; i++) {
    const sub = ptl.sub_layers[i] ??= new SubLayerProfileLevel();
    sub.sub_layer_profile_present_flag = io.flag(
      "sub_layer_profile_present_flag",
      sub.sub_layer_profile_present_flag,
      i,
    );
    sub.sub_layer_level_present_flag = io.flag("sub_layer_level_present_flag", sub.sub_layer_level_present_flag, i);
  }
  for (let i = maxSubLayersMinus1; i > 0 && i < 8; i++) {
    const k = i - maxSubLayersMinus1;
    ptl.reserved_zero_2bits[k] = io.u("reserved_zero_2bits", 2, ptl.reserved_zero_2bits[k] ?? 0, i);
  }
  for (let i = 0; i < maxSubLayersMinus1; i++) {
    const sub = ptl.sub_layers[i];
    if (sub.sub_layer_profile_present_flag) profileInfo(io, sub.profile, "sub_layer_", i);
    if (sub.sub_layer_level_present_flag) {
      sub.sub_layer_level_idc = io.u("sub_layer_level_idc", 8, sub.sub_layer_level_idc, i);
    }
  }
}

/** The 88 bits that the general and the sub-layer parts share. */
export function profileInfo(io: Coder, p: ProfileInfo, prefix: "general_" | "sub_layer_", i?: number): void {
  const flag = (name: string, value: number): number => io.flag(prefix + name, value, i);
  const reserved = (bits: number): number => io.u(`${prefix}reserved_zero_${bits}bits`, bits, p.reserved_zero_bits, i);
  p.profile_space = io.u(`${prefix}profile_space`, 2, p.profile_space, i);
  p.tier_flag = flag("tier_flag", p.tier_flag);
  p.profile_idc = io.u(`${prefix}profile_idc`, 5, p.profile_idc, i);
  const flags = p.profile_compatibility_flag;
  const name = `${prefix}profile_compatibility_flag`;
  for (let j = 0; j < 32; j++) flags[j] = i === undefined ? io.flag(name, flags[j], j) : io.flag(name, flags[j], i, j);
  p.progressive_source_flag = flag("progressive_source_flag", p.progressive_source_flag);
  p.interlaced_source_flag = flag("interlaced_source_flag", p.interlaced_source_flag);
  p.non_packed_constraint_flag = flag("non_packed_constraint_flag", p.non_packed_constraint_flag);
  p.frame_only_constraint_flag = flag("frame_only_constraint_flag", p.frame_only_constraint_flag);
  if (p.claims(4, 5, 6, 7, 8, 9, 10, 11)) {
    p.max_12bit_constraint_flag = flag("max_12bit_constraint_flag", p.max_12bit_constraint_flag);
    p.max_10bit_constraint_flag = flag("max_10bit_constraint_flag", p.max_10bit_constraint_flag);
    p.max_8bit_constraint_flag = flag("max_8bit_constraint_flag", p.max_8bit_constraint_flag);
    p.max_422chroma_constraint_flag = flag("max_422chroma_constraint_flag", p.max_422chroma_constraint_flag);
    p.max_420chroma_constraint_flag = flag("max_420chroma_constraint_flag", p.max_420chroma_constraint_flag);
    p.max_monochrome_constraint_flag = flag("max_monochrome_constraint_flag", p.max_monochrome_constraint_flag);
    p.intra_constraint_flag = flag("intra_constraint_flag", p.intra_constraint_flag);
    p.one_picture_only_constraint_flag = flag("one_picture_only_constraint_flag", p.one_picture_only_constraint_flag);
    p.lower_bit_rate_constraint_flag = flag("lower_bit_rate_constraint_flag", p.lower_bit_rate_constraint_flag);
    const has14bitFlag = p.claims(5, 9, 10, 11);
    if (has14bitFlag) p.max_14bit_constraint_flag = flag("max_14bit_constraint_flag", p.max_14bit_constraint_flag);
    p.reserved_zero_bits = reserved(has14bitFlag ? 33 : 34);
  } else if (p.claims(2)) {
    p.reserved_zero_7bits = io.u(`${prefix}reserved_zero_7bits`, 7, p.reserved_zero_7bits, i);
    p.one_picture_only_constraint_flag = flag("one_picture_only_constraint_flag", p.one_picture_only_constraint_flag);
    p.reserved_zero_bits = reserved(35);
  } else p.reserved_zero_bits = reserved(43);
  p.inbld_flag = flag(p.claims(1, 2, 3, 4, 5, 9, 11) ? "inbld_flag" : "reserved_zero_bit", p.inbld_flag);
}
