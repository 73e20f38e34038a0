import type { RpuHeader } from "./syntax/header.ts";
import type { RpuNlqComponent } from "./syntax/mapping.ts";
import type { Rpu } from "./syntax/rpu.ts";

/**
 * The profile that an RPU header implies, or 0 if it fits none. What follows the dot in 8.1 or 8.4 depends on the base
 * layer, and profile 10 is 5 or 8 carried in AV1.
 */
export function rpuProfile(header: RpuHeader): 0 | 4 | 5 | 7 | 8 {
  if (header.vdr_rpu_profile === 0) return header.bl_video_full_range_flag ? 5 : 0;
  if (header.vdr_rpu_profile !== 1) return 0;
  if (!header.el_spatial_resampling_filter_flag || header.disable_residual_flag) return 8;
  return header.vdr_bit_depth_minus8 === 4 ? 7 : 4;
}

/** Whether the enhancement layer is full or minimal. Undefined when the RPU has no NLQ data of its own. */
export function enhancementLayerType(rpu: Pick<Rpu, "mapping">): "FEL" | "MEL" | undefined {
  const nlq = rpu.mapping?.nlq;
  return nlq && (nlq.components.every(addsNothing) ? "MEL" : "FEL");
}

/** The content mapping version. Undefined when the RPU has no display management data. */
export function rpuCmVersion(rpu: Pick<Rpu, "dm">): "2.9" | "4.0" | undefined {
  return rpu.dm && (rpu.dm.cmv40 ? "4.0" : "2.9");
}

function addsNothing(n: RpuNlqComponent): boolean {
  return n.nlq_offset === 0 && n.vdr_in_max_int === 1 && n.vdr_in_max === 0 && n.linear_deadzone_slope_int === 0 &&
    n.linear_deadzone_slope === 0 && n.linear_deadzone_threshold_int === 0 && n.linear_deadzone_threshold === 0;
}
