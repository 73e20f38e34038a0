import type { Coder } from "../../bits/coder.ts";
import { FilmGrain, filmGrainParams } from "./film_grain.ts";
import { Cdef, cdefParams, LoopFilter, loopFilterParams, LoopRestoration, lrParams } from "./filters.ts";
import {
  ALL_FRAMES,
  type FrameHeader,
  INTER_FRAME,
  isIntra,
  isShownKeyFrame,
  KEY_FRAME,
  NUM_REF_FRAMES,
  PRIMARY_REF_NONE,
  REFS_PER_FRAME,
  SWITCH_FRAME,
} from "./frame.ts";
import { frameSize, frameSizeWithRefs } from "./frame_size.ts";
import { globalMotionParams } from "./global_motion.ts";
import { inLayers, type ObuHeader } from "./obu.ts";
import { deltaParams, isCodedLossless, quantizationParams, segmentationParams } from "./quantization.ts";
import type { References } from "./references.ts";
import { frameIdLength, orderHintBits, SELECT, type SequenceHeader } from "./sequence_header.ts";
import { tileInfo } from "./tile_info.ts";

const SWITCHABLE = 4;

/**
 * 5.9.2. Read into a new `FrameHeader`. It marks slots of `refs` as the syntax does; `refs.update` then stores the
 * frame.
 */
export function uncompressedHeader(
  io: Coder,
  h: FrameHeader,
  s: SequenceHeader,
  refs: References,
  obu: ObuHeader,
): void {
  h.temporal_id = obu.temporal_id;
  h.spatial_id = obu.spatial_id;
  if (s.reduced_still_picture_header) {
    h.error_resilient_mode = 1;
  } else {
    h.show_existing_frame = io.flag("show_existing_frame", h.show_existing_frame);
    if (h.show_existing_frame) return existingFrame(io, h, s, refs);
    frameKind(io, h, s);
  }
  const intra = isIntra(h);
  if (isShownKeyFrame(h)) {
    refs.valid = 0;
    refs.orderHints.fill(0);
  }
  h.disable_cdf_update = io.flag("disable_cdf_update", h.disable_cdf_update);
  screenContent(io, h, s);
  if (s.frame_id_numbers_present_flag) {
    h.current_frame_id = io.u("current_frame_id", frameIdLength(s), h.current_frame_id);
    refs.markByFrameId(s, h.current_frame_id);
  }
  if (h.frame_type === SWITCH_FRAME) h.frame_size_override_flag = 1;
  else if (!s.reduced_still_picture_header) {
    h.frame_size_override_flag = io.flag("frame_size_override_flag", h.frame_size_override_flag);
  }
  h.order_hint = s.enable_order_hint ? io.u("order_hint", orderHintBits(s), h.order_hint) : 0;
  h.primary_ref_frame = intra || h.error_resilient_mode
    ? PRIMARY_REF_NONE
    : io.u("primary_ref_frame", 3, h.primary_ref_frame);
  if (s.decoder_model_info_present_flag) removalTimes(io, h, s, obu);
  refresh(io, h, s, refs);
  if (intra) {
    frameSize(io, h, s);
    if (h.allow_screen_content_tools && h.UpscaledWidth === h.FrameWidth) {
      h.allow_intrabc = io.flag("allow_intrabc", h.allow_intrabc);
    }
  } else {
    referenceList(io, h, s, refs);
    if (h.frame_size_override_flag && !h.error_resilient_mode) frameSizeWithRefs(io, h, s, refs);
    else frameSize(io, h, s);
    motionTools(io, h, s);
  }
  h.disable_frame_end_update_cdf = s.reduced_still_picture_header || h.disable_cdf_update ||
    io.flag("disable_frame_end_update_cdf", h.disable_frame_end_update_cdf);
  tileInfo(io, h.tile_info, s, h.FrameWidth, h.FrameHeight);
  codingTools(io, h, s, refs);
}

function existingFrame(io: Coder, h: FrameHeader, s: SequenceHeader, refs: References): void {
  h.frame_to_show_map_idx = io.u("frame_to_show_map_idx", 3, h.frame_to_show_map_idx);
  temporalPointInfo(io, h, s);
  if (s.frame_id_numbers_present_flag) {
    h.display_frame_id = io.u("display_frame_id", frameIdLength(s), h.display_frame_id);
  }
  const shown = refs.frames[h.frame_to_show_map_idx];
  h.show_frame = 0;
  h.frame_type = shown?.frame_type ?? INTER_FRAME;
  h.refresh_frame_flags = h.frame_type === KEY_FRAME ? ALL_FRAMES : 0;
  h.UpscaledWidth = shown?.UpscaledWidth ?? 0;
  h.FrameHeight = shown?.FrameHeight ?? 0;
}

function frameKind(io: Coder, h: FrameHeader, s: SequenceHeader): void {
  h.frame_type = io.u("frame_type", 2, h.frame_type);
  h.show_frame = io.flag("show_frame", h.show_frame);
  if (h.show_frame) {
    temporalPointInfo(io, h, s);
    h.showable_frame = h.frame_type === KEY_FRAME ? 0 : 1;
  } else {
    h.showable_frame = io.flag("showable_frame", h.showable_frame);
  }
  h.error_resilient_mode = refreshesAll(h) ? 1 : io.flag("error_resilient_mode", h.error_resilient_mode);
}

function refreshesAll(h: FrameHeader): boolean {
  return h.frame_type === SWITCH_FRAME || isShownKeyFrame(h);
}

/** 5.9.31 */
function temporalPointInfo(io: Coder, h: FrameHeader, s: SequenceHeader): void {
  if (!s.decoder_model_info_present_flag || s.timing_info.equal_picture_interval) return;
  const bits = s.decoder_model_info.frame_presentation_time_length_minus_1 + 1;
  h.frame_presentation_time = io.u("frame_presentation_time", bits, h.frame_presentation_time);
}

function screenContent(io: Coder, h: FrameHeader, s: SequenceHeader): void {
  h.allow_screen_content_tools = s.seq_force_screen_content_tools === SELECT
    ? io.flag("allow_screen_content_tools", h.allow_screen_content_tools)
    : s.seq_force_screen_content_tools;
  // The standard sets it to 1 for an intra frame afterwards. No header depends on that, so the coded value is kept.
  h.force_integer_mv = h.allow_screen_content_tools &&
    (s.seq_force_integer_mv === SELECT ? io.flag("force_integer_mv", h.force_integer_mv) : s.seq_force_integer_mv);
}

function removalTimes(io: Coder, h: FrameHeader, s: SequenceHeader, obu: ObuHeader): void {
  h.buffer_removal_time_present_flag = io.flag("buffer_removal_time_present_flag", h.buffer_removal_time_present_flag);
  if (!h.buffer_removal_time_present_flag) return;
  const bits = s.decoder_model_info.buffer_removal_time_length_minus_1 + 1;
  h.buffer_removal_time ??= [];
  for (let i = 0; i <= s.operating_points_cnt_minus_1; i++) {
    const point = s.operating_points[i];
    if (!point.decoder_model_present_for_this_op || !inLayers(point.operating_point_idc, obu)) continue;
    h.buffer_removal_time[i] = io.u("buffer_removal_time", bits, h.buffer_removal_time[i] ?? 0, i);
  }
}

function refresh(io: Coder, h: FrameHeader, s: SequenceHeader, refs: References): void {
  h.refresh_frame_flags = refreshesAll(h) ? ALL_FRAMES : io.u("refresh_frame_flags", 8, h.refresh_frame_flags);
  if (!h.error_resilient_mode || !s.enable_order_hint || (isIntra(h) && h.refresh_frame_flags === ALL_FRAMES)) return;
  const hints = h.ref_order_hint ??= refs.orderHints.slice();
  for (let i = 0; i < NUM_REF_FRAMES; i++) {
    hints[i] = io.u("ref_order_hint", orderHintBits(s), hints[i], i);
    if (hints[i] !== refs.orderHints[i]) refs.valid &= ~(1 << i);
    // The rest of the header was written with the encoder's hints, also where a frame was lost.
    refs.orderHints[i] = hints[i];
  }
}

function referenceList(io: Coder, h: FrameHeader, s: SequenceHeader, refs: References): void {
  if (s.enable_order_hint) {
    h.frame_refs_short_signaling = io.flag("frame_refs_short_signaling", h.frame_refs_short_signaling);
  }
  if (h.frame_refs_short_signaling) {
    h.last_frame_idx = io.u("last_frame_idx", 3, h.last_frame_idx);
    h.gold_frame_idx = io.u("gold_frame_idx", 3, h.gold_frame_idx);
    refs.setFrameRefs(s, h);
  }
  for (let i = 0; i < REFS_PER_FRAME; i++) {
    if (!h.frame_refs_short_signaling) h.ref_frame_idx[i] = io.u("ref_frame_idx", 3, h.ref_frame_idx[i], i);
    if (!s.frame_id_numbers_present_flag) continue;
    const deltas = h.delta_frame_id_minus_1 ??= [];
    deltas[i] = io.u("delta_frame_id_minus_1", s.delta_frame_id_length_minus_2 + 2, deltas[i] ?? 0);
  }
}

function motionTools(io: Coder, h: FrameHeader, s: SequenceHeader): void {
  if (!h.force_integer_mv) h.allow_high_precision_mv = io.flag("allow_high_precision_mv", h.allow_high_precision_mv);
  h.is_filter_switchable = io.flag("is_filter_switchable", h.is_filter_switchable);
  h.interpolation_filter = h.is_filter_switchable
    ? SWITCHABLE
    : io.u("interpolation_filter", 2, h.interpolation_filter);
  h.is_motion_mode_switchable = io.flag("is_motion_mode_switchable", h.is_motion_mode_switchable);
  if (!h.error_resilient_mode && s.enable_ref_frame_mvs) {
    h.use_ref_frame_mvs = io.flag("use_ref_frame_mvs", h.use_ref_frame_mvs);
  }
}

function codingTools(io: Coder, h: FrameHeader, s: SequenceHeader, refs: References): void {
  const colour = s.color_config;
  quantizationParams(io, h.quantization_params, colour);
  const primary = h.primary_ref_frame === PRIMARY_REF_NONE
    ? undefined
    : refs.frames[h.ref_frame_idx[h.primary_ref_frame]];
  segmentationParams(io, h, h.primary_ref_frame !== PRIMARY_REF_NONE, primary?.segment_features);
  deltaParams(io, h);
  h.CodedLossless = isCodedLossless(h) ? 1 : 0;
  if (!h.allow_intrabc) {
    if (!h.CodedLossless) {
      loopFilterParams(io, h.loop_filter_params ??= new LoopFilter(), colour);
      if (s.enable_cdef) cdefParams(io, h.cdef_params ??= new Cdef(), colour);
    }
    const allLossless = h.CodedLossless && h.FrameWidth === h.UpscaledWidth;
    if (s.enable_restoration && !allLossless) lrParams(io, h.lr_params ??= new LoopRestoration(), s);
  }
  if (!h.CodedLossless) h.tx_mode_select = io.flag("tx_mode_select", h.tx_mode_select);
  const inter = !isIntra(h);
  if (inter) {
    h.reference_select = io.flag("reference_select", h.reference_select);
    if (h.reference_select && refs.allowSkipMode(s, h)) {
      h.skip_mode_present = io.flag("skip_mode_present", h.skip_mode_present);
    }
    if (!h.error_resilient_mode && s.enable_warped_motion) {
      h.allow_warped_motion = io.flag("allow_warped_motion", h.allow_warped_motion);
    }
  }
  h.reduced_tx_set = io.flag("reduced_tx_set", h.reduced_tx_set);
  if (inter) globalMotionParams(io, h);
  if (!s.film_grain_params_present || !(h.show_frame || h.showable_frame)) return;
  if (io.flag("apply_grain", h.film_grain_params ? 1 : 0)) {
    filmGrainParams(io, h.film_grain_params ??= new FilmGrain(), colour, h.frame_type === INTER_FRAME);
  }
}
