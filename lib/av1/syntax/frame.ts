import type { Cdef, LoopFilter, LoopRestoration } from "./filters.ts";
import type { FilmGrain } from "./film_grain.ts";
import { TileInfo } from "./tile_info.ts";

export const KEY_FRAME = 0;
export const INTER_FRAME = 1;
export const INTRA_ONLY_FRAME = 2;
export const SWITCH_FRAME = 3;

export const NUM_REF_FRAMES = 8;
export const REFS_PER_FRAME = 7;
export const PRIMARY_REF_NONE = 7;
export const ALL_FRAMES = 0xff;
export const SUPERRES_NUM = 8;

/** uncompressed_header(). Names with a capital are the variables that the standard derives from it. */
export class FrameHeader {
  show_existing_frame = 0;
  frame_to_show_map_idx = 0;
  frame_presentation_time = 0;
  display_frame_id = 0;
  frame_type: number = KEY_FRAME;
  show_frame = 1;
  showable_frame = 0;
  error_resilient_mode = 0;
  disable_cdf_update = 0;
  allow_screen_content_tools = 0;
  force_integer_mv = 0;
  current_frame_id = 0;
  frame_size_override_flag = 0;
  order_hint = 0;
  primary_ref_frame: number = PRIMARY_REF_NONE;
  buffer_removal_time_present_flag = 0;
  /** By operating point. */
  buffer_removal_time: number[] | undefined = undefined;
  refresh_frame_flags = 0;
  ref_order_hint: number[] | undefined = undefined;
  allow_intrabc = 0;
  frame_refs_short_signaling = 0;
  last_frame_idx = 0;
  gold_frame_idx = 0;
  ref_frame_idx: number[] = [0, 0, 0, 0, 0, 0, 0];
  delta_frame_id_minus_1: number[] | undefined = undefined;
  /** The index of the reference whose found_ref is 1, or -1. */
  found_ref_index = -1;
  frame_width_minus_1 = 0;
  frame_height_minus_1 = 0;
  use_superres = 0;
  coded_denom = 0;
  render_and_frame_size_different = 0;
  render_width_minus_1 = 0;
  render_height_minus_1 = 0;
  allow_high_precision_mv = 0;
  is_filter_switchable = 0;
  interpolation_filter = 0;
  is_motion_mode_switchable = 0;
  use_ref_frame_mvs = 0;
  disable_frame_end_update_cdf = 0;
  tile_info: TileInfo = new TileInfo();
  quantization_params: Quantization = new Quantization();
  segmentation_enabled = 0;
  segmentation_update_map = 0;
  segmentation_temporal_update = 0;
  segmentation_update_data = 0;
  /** The features in force, which may be those of the primary reference. */
  segment_features: SegmentFeatures | undefined = undefined;
  delta_q_present = 0;
  delta_q_res = 0;
  delta_lf_present = 0;
  delta_lf_res = 0;
  delta_lf_multi = 0;
  loop_filter_params: LoopFilter | undefined = undefined;
  cdef_params: Cdef | undefined = undefined;
  lr_params: LoopRestoration | undefined = undefined;
  tx_mode_select = 0;
  reference_select = 0;
  skip_mode_present = 0;
  allow_warped_motion = 0;
  reduced_tx_set = 0;
  /** From LAST_FRAME on. A reference whose is_global is 0 has no entry. */
  global_motion_params: (GlobalMotion | undefined)[] | undefined = undefined;
  /** Undefined unless apply_grain is 1. */
  film_grain_params: FilmGrain | undefined = undefined;

  FrameWidth = 0;
  FrameHeight = 0;
  UpscaledWidth = 0;
  RenderWidth = 0;
  RenderHeight = 0;
  SuperresDenom: number = SUPERRES_NUM;
  CodedLossless = 0;
  /** From the OBU header. */
  temporal_id = 0;
  spatial_id = 0;
}

/** FrameIsIntra */
export function isIntra(h: FrameHeader): boolean {
  return h.frame_type === KEY_FRAME || h.frame_type === INTRA_ONLY_FRAME;
}

/** Whether the header makes a decoder output a frame. */
export function isShown(h: FrameHeader): boolean {
  return h.show_frame === 1 || h.show_existing_frame === 1;
}

/** Whether it is a key frame that is shown at once, and so needs nothing that came before it. */
export function isShownKeyFrame(h: FrameHeader): boolean {
  return h.frame_type === KEY_FRAME && h.show_frame === 1 && h.show_existing_frame === 0;
}

/** The global motion of one reference. */
export class GlobalMotion {
  is_rot_zoom = 0;
  is_translation = 0;
  /** What decode_subexp() gives for each parameter: its difference from the prediction, folded to be positive. */
  subexp: number[] = [0, 0, 0, 0, 0, 0];
}

/** quantization_params(). A delta is null where its delta_coded is 0. */
export class Quantization {
  base_q_idx = 0;
  DeltaQYDc: number | null = null;
  diff_uv_delta = 0;
  DeltaQUDc: number | null = null;
  DeltaQUAc: number | null = null;
  DeltaQVDc: number | null = null;
  DeltaQVAc: number | null = null;
  using_qmatrix = 0;
  qm_y = 0;
  qm_u = 0;
  qm_v = 0;
}

/** feature_value by segment and feature; null where feature_enabled is 0. */
export type SegmentFeatures = (number | null)[][];
