import { type FrameHeader, isIntra } from "../../../../lib/av1/syntax/frame.ts";
import type { SequenceHeader } from "../../../../lib/av1/syntax/sequence_header.ts";

/** The first setting of a frame that adds symbols which the encoder doesn't write, or that changes a flat picture. */
export function unsupportedTool(h: FrameHeader, s: SequenceHeader): string | undefined {
  const grain = h.film_grain_params;
  const scalings = grain ? [...grain.point_y_scaling, ...grain.point_cb_scaling, ...grain.point_cr_scaling] : [];
  const segmentValues = h.segment_features?.flatMap((features) => features.slice(1)) ?? [];
  const tools: Record<string, unknown> = {
    use_128x128_superblock: s.use_128x128_superblock,
    delta_q_present: h.delta_q_present,
    "loop restoration": h.lr_params?.lr_type.some(Boolean),
    "segment features other than the quantizer": segmentValues.some((value) => value !== null),
    "a lossless segment in a lossy frame": !h.CodedLossless &&
      h.quantization_params.base_q_idx + (h.segment_features?.[0][0] ?? 0) <= 0,
    "film grain with a scaling above 0": scalings.some(Boolean),
    ...isIntra(h)
      ? {
        allow_screen_content_tools: h.allow_screen_content_tools,
        enable_filter_intra: s.enable_filter_intra,
        tx_mode_select: h.tx_mode_select,
      }
      : {
        enable_interintra_compound: s.enable_interintra_compound,
        reference_select: h.reference_select,
        is_motion_mode_switchable: h.is_motion_mode_switchable,
        use_ref_frame_mvs: h.use_ref_frame_mvs,
        "global motion": h.global_motion_params?.[0],
      },
  };
  return Object.keys(tools).find((name) => tools[name]);
}
