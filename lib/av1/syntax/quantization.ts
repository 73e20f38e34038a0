import type { Coder } from "../../bits/coder.ts";
import type { ColorConfig } from "./color_config.ts";
import type { FrameHeader, Quantization, SegmentFeatures } from "./frame.ts";

const MAX_SEGMENTS = 8;
const SEG_LVL_MAX = 8;
const FEATURE_BITS = [8, 6, 6, 6, 6, 3, 0, 0];
/** The features before this one are signed. */
const SEG_LVL_REF_FRAME = 5;

/** 5.9.12 */
export function quantizationParams(io: Coder, q: Quantization, colour: ColorConfig): void {
  q.base_q_idx = io.u("base_q_idx", 8, q.base_q_idx);
  q.DeltaQYDc = deltaQ(io, q.DeltaQYDc);
  if (!colour.mono_chrome) {
    if (colour.separate_uv_delta_q) q.diff_uv_delta = io.flag("diff_uv_delta", q.diff_uv_delta);
    q.DeltaQUDc = deltaQ(io, q.DeltaQUDc);
    q.DeltaQUAc = deltaQ(io, q.DeltaQUAc);
    q.DeltaQVDc = q.diff_uv_delta ? deltaQ(io, q.DeltaQVDc) : q.DeltaQUDc;
    q.DeltaQVAc = q.diff_uv_delta ? deltaQ(io, q.DeltaQVAc) : q.DeltaQUAc;
  }
  q.using_qmatrix = io.flag("using_qmatrix", q.using_qmatrix);
  if (!q.using_qmatrix) return;
  q.qm_y = io.u("qm_y", 4, q.qm_y);
  q.qm_u = io.u("qm_u", 4, q.qm_u);
  q.qm_v = colour.separate_uv_delta_q ? io.u("qm_v", 4, q.qm_v) : q.qm_u;
}

/** 5.9.13 */
function deltaQ(io: Coder, delta: number | null): number | null {
  return io.flag("delta_coded", delta === null ? 0 : 1) ? io.signed("delta_q", 7, delta ?? 0) : null;
}

/** 5.9.14. `inherited` holds the features of the primary reference, if the frame has one. */
export function segmentationParams(
  io: Coder,
  h: FrameHeader,
  hasPrimary: boolean,
  inherited: SegmentFeatures | undefined,
): void {
  h.segmentation_enabled = io.flag("segmentation_enabled", h.segmentation_enabled);
  if (!h.segmentation_enabled) return;
  if (hasPrimary) {
    h.segmentation_update_map = io.flag("segmentation_update_map", h.segmentation_update_map);
    if (h.segmentation_update_map) {
      h.segmentation_temporal_update = io.flag("segmentation_temporal_update", h.segmentation_temporal_update);
    }
    h.segmentation_update_data = io.flag("segmentation_update_data", h.segmentation_update_data);
  } else {
    h.segmentation_update_map = h.segmentation_update_data = 1;
  }
  if (!h.segmentation_update_data) {
    h.segment_features = inherited;
    return;
  }
  const segments = h.segment_features ??= [];
  for (let i = 0; i < MAX_SEGMENTS; i++) {
    const features = segments[i] ??= [null, null, null, null, null, null, null, null];
    for (let j = 0; j < SEG_LVL_MAX; j++) {
      const value = features[j];
      if (!io.flag("feature_enabled", value === null ? 0 : 1)) continue;
      const bits = FEATURE_BITS[j];
      if (j < SEG_LVL_REF_FRAME) features[j] = io.signed("feature_value", 1 + bits, value ?? 0);
      else features[j] = bits && io.u("feature_value", bits, value ?? 0);
    }
  }
}

/** delta_q_params() and delta_lf_params(), 5.9.17 and 5.9.18 */
export function deltaParams(io: Coder, h: FrameHeader): void {
  if (h.quantization_params.base_q_idx > 0) h.delta_q_present = io.flag("delta_q_present", h.delta_q_present);
  if (!h.delta_q_present) return;
  h.delta_q_res = io.u("delta_q_res", 2, h.delta_q_res);
  if (!h.allow_intrabc) h.delta_lf_present = io.flag("delta_lf_present", h.delta_lf_present);
  if (!h.delta_lf_present) return;
  h.delta_lf_res = io.u("delta_lf_res", 2, h.delta_lf_res);
  h.delta_lf_multi = io.flag("delta_lf_multi", h.delta_lf_multi);
}

/** CodedLossless: every segment has a quantizer index of 0, and no plane has a delta. */
export function isCodedLossless(h: FrameHeader): boolean {
  const q = h.quantization_params;
  if (q.DeltaQYDc || q.DeltaQUDc || q.DeltaQUAc || q.DeltaQVDc || q.DeltaQVAc) return false;
  return h.segment_features?.every((features) => q.base_q_idx + (features[0] ?? 0) <= 0) ?? q.base_q_idx === 0;
}
