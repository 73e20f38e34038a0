// The rules of Annexes A, C and E: profiles, levels, buffers and timing.
export * from "./buffers.ts";
export * from "./dpb.ts";
export * from "./hrd.ts";
export * from "./hrd_output.ts";
export * from "./hrd_removal.ts";
export * from "./hrd_units.ts";
export * from "./level_pictures.ts";
export * from "./level_rates.ts";
export * from "./level_sets.ts";
export * from "./profile.ts";
export * from "./profile_claims.ts";
export * from "./profile_tier_level.ts";
export * from "./sei_timing.ts";
export * from "./vui.ts";
export * from "./vui_restrictions.ts";
