import { type Fix, safeFix } from "../../rule/fix.ts";
import type { ProfileTierLevel } from "../syntax/profile_tier_level.ts";
import { SPS, VPS } from "./points.ts";

/** A sub-layer fits every level that the whole stream fits. */
export const raiseSubLayerLevels: Fix = safeFix("gives the sub-layers the level of the whole stream", () => [
  SPS.step(({ sps }) => raise(sps.profile_tier_level)),
  VPS.step(({ vps }) => raise(vps.profile_tier_level)),
]);

function raise({ general, general_level_idc, sub_layers }: ProfileTierLevel): void {
  for (const sub of sub_layers) {
    if (!sub.sub_layer_level_present_flag) continue;
    sub.sub_layer_level_idc = general_level_idc;
    sub.profile.tier_flag = general.tier_flag;
  }
}
