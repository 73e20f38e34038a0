import type { Coder } from "../../bits/coder.ts";
import { ColorConfig, colorConfig } from "./color_config.ts";
import { DecoderModelInfo, decoderModelInfo, TimingInfo, timingInfo } from "./timing.ts";

export const BUFFER_POOL_MAX_SIZE = 10;
/** SELECT_SCREEN_CONTENT_TOOLS and SELECT_INTEGER_MV: each frame header decides. */
export const SELECT = 2;

/** What a sequence header says of one operating point. */
export class OperatingPointInfo {
  operating_point_idc = 0;
  seq_level_idx = 0;
  seq_tier = 0;
  decoder_model_present_for_this_op = 0;
  decoder_buffer_delay = 0;
  encoder_buffer_delay = 0;
  low_delay_mode_flag = 0;
  initial_display_delay_present_for_this_op = 0;
  initial_display_delay_minus_1: number = BUFFER_POOL_MAX_SIZE - 1;
}

/** sequence_header_obu(). The defaults are what a reduced still picture header infers. */
export class SequenceHeader {
  seq_profile = 0;
  still_picture = 0;
  reduced_still_picture_header = 0;
  timing_info_present_flag = 0;
  timing_info: TimingInfo = new TimingInfo();
  decoder_model_info_present_flag = 0;
  decoder_model_info: DecoderModelInfo = new DecoderModelInfo();
  initial_display_delay_present_flag = 0;
  operating_points_cnt_minus_1 = 0;
  operating_points: OperatingPointInfo[] = [new OperatingPointInfo()];
  frame_width_bits_minus_1 = 0;
  frame_height_bits_minus_1 = 0;
  max_frame_width_minus_1 = 0;
  max_frame_height_minus_1 = 0;
  frame_id_numbers_present_flag = 0;
  delta_frame_id_length_minus_2 = 0;
  additional_frame_id_length_minus_1 = 0;
  use_128x128_superblock = 0;
  enable_filter_intra = 0;
  enable_intra_edge_filter = 0;
  enable_interintra_compound = 0;
  enable_masked_compound = 0;
  enable_warped_motion = 0;
  enable_dual_filter = 0;
  enable_order_hint = 0;
  enable_jnt_comp = 0;
  enable_ref_frame_mvs = 0;
  seq_choose_screen_content_tools = 1;
  seq_force_screen_content_tools: number = SELECT;
  seq_choose_integer_mv = 1;
  seq_force_integer_mv: number = SELECT;
  order_hint_bits_minus_1 = 0;
  enable_superres = 0;
  enable_cdef = 0;
  enable_restoration = 0;
  color_config: ColorConfig = new ColorConfig();
  film_grain_params_present = 0;
}

/** OrderHintBits */
export function orderHintBits(s: SequenceHeader): number {
  return s.enable_order_hint ? s.order_hint_bits_minus_1 + 1 : 0;
}

/** idLen */
export function frameIdLength(s: SequenceHeader): number {
  return s.additional_frame_id_length_minus_1 + s.delta_frame_id_length_minus_2 + 3;
}

/** 5.5.1. Read into a new `SequenceHeader`. */
export function sequenceHeader(io: Coder, s: SequenceHeader): void {
  s.seq_profile = io.u("seq_profile", 3, s.seq_profile);
  s.still_picture = io.flag("still_picture", s.still_picture);
  s.reduced_still_picture_header = io.flag("reduced_still_picture_header", s.reduced_still_picture_header);
  const reduced = s.reduced_still_picture_header;
  if (reduced) {
    const [point] = s.operating_points;
    point.seq_level_idx = io.u("seq_level_idx", 5, point.seq_level_idx, 0);
  } else {
    timingAndOperatingPoints(io, s);
  }
  s.frame_width_bits_minus_1 = io.u("frame_width_bits_minus_1", 4, s.frame_width_bits_minus_1);
  s.frame_height_bits_minus_1 = io.u("frame_height_bits_minus_1", 4, s.frame_height_bits_minus_1);
  s.max_frame_width_minus_1 = io.u(
    "max_frame_width_minus_1",
    s.frame_width_bits_minus_1 + 1,
    s.max_frame_width_minus_1,
  );
  s.max_frame_height_minus_1 = io.u(
    "max_frame_height_minus_1",
    s.frame_height_bits_minus_1 + 1,
    s.max_frame_height_minus_1,
  );
  if (!reduced) {
    s.frame_id_numbers_present_flag = io.flag("frame_id_numbers_present_flag", s.frame_id_numbers_present_flag);
  }
  if (s.frame_id_numbers_present_flag) {
    s.delta_frame_id_length_minus_2 = io.u("delta_frame_id_length_minus_2", 4, s.delta_frame_id_length_minus_2);
    s.additional_frame_id_length_minus_1 = io.u(
      "additional_frame_id_length_minus_1",
      3,
      s.additional_frame_id_length_minus_1,
    );
  }
  s.use_128x128_superblock = io.flag("use_128x128_superblock", s.use_128x128_superblock);
  s.enable_filter_intra = io.flag("enable_filter_intra", s.enable_filter_intra);
  s.enable_intra_edge_filter = io.flag("enable_intra_edge_filter", s.enable_intra_edge_filter);
  if (!reduced) interTools(io, s);
  s.enable_superres = io.flag("enable_superres", s.enable_superres);
  s.enable_cdef = io.flag("enable_cdef", s.enable_cdef);
  s.enable_restoration = io.flag("enable_restoration", s.enable_restoration);
  colorConfig(io, s.color_config, s.seq_profile);
  s.film_grain_params_present = io.flag("film_grain_params_present", s.film_grain_params_present);
}

function timingAndOperatingPoints(io: Coder, s: SequenceHeader): void {
  s.timing_info_present_flag = io.flag("timing_info_present_flag", s.timing_info_present_flag);
  if (s.timing_info_present_flag) {
    timingInfo(io, s.timing_info);
    s.decoder_model_info_present_flag = io.flag("decoder_model_info_present_flag", s.decoder_model_info_present_flag);
    if (s.decoder_model_info_present_flag) decoderModelInfo(io, s.decoder_model_info);
  }
  s.initial_display_delay_present_flag = io.flag(
    "initial_display_delay_present_flag",
    s.initial_display_delay_present_flag,
  );
  s.operating_points_cnt_minus_1 = io.u("operating_points_cnt_minus_1", 5, s.operating_points_cnt_minus_1);
  for (let i = 0; i <= s.operating_points_cnt_minus_1; i++) {
    operatingPoint(io, s.operating_points[i] ??= new OperatingPointInfo(), s, i);
  }
}

function operatingPoint(io: Coder, p: OperatingPointInfo, s: SequenceHeader, i: number): void {
  p.operating_point_idc = io.u("operating_point_idc", 12, p.operating_point_idc, i);
  p.seq_level_idx = io.u("seq_level_idx", 5, p.seq_level_idx, i);
  if (p.seq_level_idx > 7) p.seq_tier = io.flag("seq_tier", p.seq_tier, i);
  if (s.decoder_model_info_present_flag) {
    p.decoder_model_present_for_this_op = io.flag(
      "decoder_model_present_for_this_op",
      p.decoder_model_present_for_this_op,
      i,
    );
    if (p.decoder_model_present_for_this_op) {
      const bits = s.decoder_model_info.buffer_delay_length_minus_1 + 1;
      p.decoder_buffer_delay = io.u("decoder_buffer_delay", bits, p.decoder_buffer_delay, i);
      p.encoder_buffer_delay = io.u("encoder_buffer_delay", bits, p.encoder_buffer_delay, i);
      p.low_delay_mode_flag = io.flag("low_delay_mode_flag", p.low_delay_mode_flag, i);
    }
  }
  if (s.initial_display_delay_present_flag) {
    p.initial_display_delay_present_for_this_op = io.flag(
      "initial_display_delay_present_for_this_op",
      p.initial_display_delay_present_for_this_op,
      i,
    );
    if (p.initial_display_delay_present_for_this_op) {
      p.initial_display_delay_minus_1 = io.u("initial_display_delay_minus_1", 4, p.initial_display_delay_minus_1, i);
    }
  }
}

function interTools(io: Coder, s: SequenceHeader): void {
  s.enable_interintra_compound = io.flag("enable_interintra_compound", s.enable_interintra_compound);
  s.enable_masked_compound = io.flag("enable_masked_compound", s.enable_masked_compound);
  s.enable_warped_motion = io.flag("enable_warped_motion", s.enable_warped_motion);
  s.enable_dual_filter = io.flag("enable_dual_filter", s.enable_dual_filter);
  s.enable_order_hint = io.flag("enable_order_hint", s.enable_order_hint);
  if (s.enable_order_hint) {
    s.enable_jnt_comp = io.flag("enable_jnt_comp", s.enable_jnt_comp);
    s.enable_ref_frame_mvs = io.flag("enable_ref_frame_mvs", s.enable_ref_frame_mvs);
  }
  s.seq_choose_screen_content_tools = io.flag("seq_choose_screen_content_tools", s.seq_choose_screen_content_tools);
  s.seq_force_screen_content_tools = s.seq_choose_screen_content_tools
    ? SELECT
    : io.flag("seq_force_screen_content_tools", s.seq_force_screen_content_tools);
  s.seq_choose_integer_mv = s.seq_force_screen_content_tools > 0
    ? io.flag("seq_choose_integer_mv", s.seq_choose_integer_mv)
    : 1;
  s.seq_force_integer_mv = s.seq_choose_integer_mv ? SELECT : io.flag("seq_force_integer_mv", s.seq_force_integer_mv);
  if (s.enable_order_hint) s.order_hint_bits_minus_1 = io.u("order_hint_bits_minus_1", 3, s.order_hint_bits_minus_1);
}
