import type { Coder } from "../../bits/coder.ts";
import { HrdParameters, hrdParameters } from "./hrd.ts";

export const EXTENDED_SAR = 255;

/** The defaults are the values that E.3.1 infers. */
export class Vui {
  aspect_ratio_info_present_flag = 0;
  aspect_ratio_idc = 0;
  sar_width = 0;
  sar_height = 0;
  overscan_info_present_flag = 0;
  overscan_appropriate_flag = 0;
  video_signal_type_present_flag = 0;
  video_format = 5;
  video_full_range_flag = 0;
  colour_description_present_flag = 0;
  colour_primaries = 2;
  transfer_characteristics = 2;
  matrix_coeffs = 2;
  chroma_loc_info_present_flag = 0;
  chroma_sample_loc_type_top_field = 0;
  chroma_sample_loc_type_bottom_field = 0;
  neutral_chroma_indication_flag = 0;
  field_seq_flag = 0;
  frame_field_info_present_flag = 0;
  default_display_window_flag = 0;
  def_disp_win_left_offset = 0;
  def_disp_win_right_offset = 0;
  def_disp_win_top_offset = 0;
  def_disp_win_bottom_offset = 0;
  vui_timing_info_present_flag = 0;
  vui_num_units_in_tick = 0;
  vui_time_scale = 0;
  vui_poc_proportional_to_timing_flag = 0;
  vui_num_ticks_poc_diff_one_minus1 = 0;
  vui_hrd_parameters_present_flag = 0;
  hrd_parameters: HrdParameters = new HrdParameters();
  bitstream_restriction_flag = 0;
  tiles_fixed_structure_flag = 0;
  motion_vectors_over_pic_boundaries_flag = 1;
  restricted_ref_pic_lists_flag = 0;
  min_spatial_segmentation_idc = 0;
  max_bytes_per_pic_denom = 2;
  max_bits_per_min_cu_denom = 1;
  log2_max_mv_length_horizontal = 15;
  log2_max_mv_length_vertical = 15;
}

/** E.2.1 */
export function vuiParameters(io: Coder, vui: Vui, maxSubLayersMinus1: number): void {
  vui.aspect_ratio_info_present_flag = io.flag("aspect_ratio_info_present_flag", vui.aspect_ratio_info_present_flag);
  if (vui.aspect_ratio_info_present_flag) {
    vui.aspect_ratio_idc = io.u("aspect_ratio_idc", 8, vui.aspect_ratio_idc);
    if (vui.aspect_ratio_idc === EXTENDED_SAR) {
      vui.sar_width = io.u("sar_width", 16, vui.sar_width);
      vui.sar_height = io.u("sar_height", 16, vui.sar_height);
    }
  }
  vui.overscan_info_present_flag = io.flag("overscan_info_present_flag", vui.overscan_info_present_flag);
  if (vui.overscan_info_present_flag) {
    vui.overscan_appropriate_flag = io.flag("overscan_appropriate_flag", vui.overscan_appropriate_flag);
  }
  vui.video_signal_type_present_flag = io.flag("video_signal_type_present_flag", vui.video_signal_type_present_flag);
  if (vui.video_signal_type_present_flag) {
    vui.video_format = io.u("video_format", 3, vui.video_format);
    vui.video_full_range_flag = io.flag("video_full_range_flag", vui.video_full_range_flag);
    vui.colour_description_present_flag = io.flag(
      "colour_description_present_flag",
      vui.colour_description_present_flag,
    );
    if (vui.colour_description_present_flag) {
      vui.colour_primaries = io.u("colour_primaries", 8, vui.colour_primaries);
      vui.transfer_characteristics = io.u("transfer_characteristics", 8, vui.transfer_characteristics);
      vui.matrix_coeffs = io.u("matrix_coeffs", 8, vui.matrix_coeffs);
    }
  }
  vui.chroma_loc_info_present_flag = io.flag("chroma_loc_info_present_flag", vui.chroma_loc_info_present_flag);
  if (vui.chroma_loc_info_present_flag) {
    vui.chroma_sample_loc_type_top_field = io.ue(
      "chroma_sample_loc_type_top_field",
      vui.chroma_sample_loc_type_top_field,
    );
    vui.chroma_sample_loc_type_bottom_field = io.ue(
      "chroma_sample_loc_type_bottom_field",
      vui.chroma_sample_loc_type_bottom_field,
    );
  }
  vui.neutral_chroma_indication_flag = io.flag("neutral_chroma_indication_flag", vui.neutral_chroma_indication_flag);
  vui.field_seq_flag = io.flag("field_seq_flag", vui.field_seq_flag);
  vui.frame_field_info_present_flag = io.flag("frame_field_info_present_flag", vui.frame_field_info_present_flag);
  vui.default_display_window_flag = io.flag("default_display_window_flag", vui.default_display_window_flag);
  if (vui.default_display_window_flag) {
    vui.def_disp_win_left_offset = io.ue("def_disp_win_left_offset", vui.def_disp_win_left_offset);
    vui.def_disp_win_right_offset = io.ue("def_disp_win_right_offset", vui.def_disp_win_right_offset);
    vui.def_disp_win_top_offset = io.ue("def_disp_win_top_offset", vui.def_disp_win_top_offset);
    vui.def_disp_win_bottom_offset = io.ue("def_disp_win_bottom_offset", vui.def_disp_win_bottom_offset);
  }
  vui.vui_timing_info_present_flag = io.flag("vui_timing_info_present_flag", vui.vui_timing_info_present_flag);
  if (vui.vui_timing_info_present_flag) {
    vui.vui_num_units_in_tick = io.u("vui_num_units_in_tick", 32, vui.vui_num_units_in_tick);
    vui.vui_time_scale = io.u("vui_time_scale", 32, vui.vui_time_scale);
    vui.vui_poc_proportional_to_timing_flag = io.flag(
      "vui_poc_proportional_to_timing_flag",
      vui.vui_poc_proportional_to_timing_flag,
    );
    if (vui.vui_poc_proportional_to_timing_flag) {
      vui.vui_num_ticks_poc_diff_one_minus1 = io.ue(
        "vui_num_ticks_poc_diff_one_minus1",
        vui.vui_num_ticks_poc_diff_one_minus1,
      );
    }
    vui.vui_hrd_parameters_present_flag = io.flag(
      "vui_hrd_parameters_present_flag",
      vui.vui_hrd_parameters_present_flag,
    );
    if (vui.vui_hrd_parameters_present_flag) hrdParameters(io, vui.hrd_parameters, 1, maxSubLayersMinus1);
  }
  vui.bitstream_restriction_flag = io.flag("bitstream_restriction_flag", vui.bitstream_restriction_flag);
  if (vui.bitstream_restriction_flag) {
    vui.tiles_fixed_structure_flag = io.flag("tiles_fixed_structure_flag", vui.tiles_fixed_structure_flag);
    vui.motion_vectors_over_pic_boundaries_flag = io.flag(
      "motion_vectors_over_pic_boundaries_flag",
      vui.motion_vectors_over_pic_boundaries_flag,
    );
    vui.restricted_ref_pic_lists_flag = io.flag("restricted_ref_pic_lists_flag", vui.restricted_ref_pic_lists_flag);
    vui.min_spatial_segmentation_idc = io.ue("min_spatial_segmentation_idc", vui.min_spatial_segmentation_idc);
    vui.max_bytes_per_pic_denom = io.ue("max_bytes_per_pic_denom", vui.max_bytes_per_pic_denom);
    vui.max_bits_per_min_cu_denom = io.ue("max_bits_per_min_cu_denom", vui.max_bits_per_min_cu_denom);
    vui.log2_max_mv_length_horizontal = io.ue("log2_max_mv_length_horizontal", vui.log2_max_mv_length_horizontal);
    vui.log2_max_mv_length_vertical = io.ue("log2_max_mv_length_vertical", vui.log2_max_mv_length_vertical);
  }
}
