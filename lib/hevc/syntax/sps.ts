import { boundedCount, type Coder } from "../../bits/coder.ts";
import { OrderingInfo, orderingInfo } from "./ordering_info.ts";
import { ProfileTierLevel, profileTierLevel } from "./profile_tier_level.ts";
import { ExtensionData, extensionData } from "./rbsp.ts";
import { ShortTermRefPicSet, shortTermRefPicSet } from "./ref_pic_set.ts";
import { type ScalingList, scalingListData } from "./scaling_list.ts";
import { SpsRangeExtension, spsRangeExtension, SpsSccExtension, spsSccExtension } from "./sps_extensions.ts";
import { Vui, vuiParameters } from "./vui.ts";

/** Above the legal 64 and 32, so that a value just past them reaches its rule. */
const MAX_READABLE_SETS = 128;
/** A wider picture order count would not be exact. */
const MAX_READABLE_POC_BITS = 32;

/** An SPS of the base layer. The getters are the variables that the standard derives. */
export class Sps {
  sps_video_parameter_set_id = 0;
  sps_max_sub_layers_minus1 = 0;
  sps_temporal_id_nesting_flag = 0;
  profile_tier_level: ProfileTierLevel = new ProfileTierLevel();
  sps_seq_parameter_set_id = 0;
  chroma_format_idc = 0;
  separate_colour_plane_flag = 0;
  pic_width_in_luma_samples = 0;
  pic_height_in_luma_samples = 0;
  conformance_window_flag = 0;
  conf_win_left_offset = 0;
  conf_win_right_offset = 0;
  conf_win_top_offset = 0;
  conf_win_bottom_offset = 0;
  bit_depth_luma_minus8 = 0;
  bit_depth_chroma_minus8 = 0;
  log2_max_pic_order_cnt_lsb_minus4 = 0;
  ordering: OrderingInfo = new OrderingInfo("sps_");
  log2_min_luma_coding_block_size_minus3 = 0;
  log2_diff_max_min_luma_coding_block_size = 0;
  log2_min_luma_transform_block_size_minus2 = 0;
  log2_diff_max_min_luma_transform_block_size = 0;
  max_transform_hierarchy_depth_inter = 0;
  max_transform_hierarchy_depth_intra = 0;
  scaling_list_enabled_flag = 0;
  sps_scaling_list_data_present_flag = 0;
  scaling_lists: ScalingList[] = [];
  amp_enabled_flag = 0;
  sample_adaptive_offset_enabled_flag = 0;
  pcm_enabled_flag = 0;
  pcm_sample_bit_depth_luma_minus1 = 0;
  pcm_sample_bit_depth_chroma_minus1 = 0;
  log2_min_pcm_luma_coding_block_size_minus3 = 0;
  log2_diff_max_min_pcm_luma_coding_block_size = 0;
  pcm_loop_filter_disabled_flag = 0;
  num_short_term_ref_pic_sets = 0;
  st_ref_pic_sets: ShortTermRefPicSet[] = [];
  long_term_ref_pics_present_flag = 0;
  num_long_term_ref_pics_sps = 0;
  lt_ref_pic_poc_lsb_sps: number[] = [];
  used_by_curr_pic_lt_sps_flag: number[] = [];
  sps_temporal_mvp_enabled_flag = 0;
  strong_intra_smoothing_enabled_flag = 0;
  vui_parameters_present_flag = 0;
  vui: Vui = new Vui();
  sps_extension_present_flag = 0;
  sps_range_extension_flag = 0;
  sps_multilayer_extension_flag = 0;
  sps_3d_extension_flag = 0;
  sps_scc_extension_flag = 0;
  sps_extension_4bits = 0;
  range: SpsRangeExtension = new SpsRangeExtension();
  inter_view_mv_vert_constraint_flag = 0;
  scc: SpsSccExtension = new SpsSccExtension();
  extension: ExtensionData = new ExtensionData();

  get ChromaArrayType(): number {
    return this.separate_colour_plane_flag ? 0 : this.chroma_format_idc;
  }
  get SubWidthC(): number {
    return this.chroma_format_idc === 1 || this.chroma_format_idc === 2 ? 2 : 1;
  }
  get SubHeightC(): number {
    return this.chroma_format_idc === 1 ? 2 : 1;
  }
  get BitDepthY(): number {
    return this.bit_depth_luma_minus8 + 8;
  }
  get BitDepthC(): number {
    return this.bit_depth_chroma_minus8 + 8;
  }
  get MaxPicOrderCntLsb(): number {
    const bits = this.log2_max_pic_order_cnt_lsb_minus4 + 4;
    return bits < 31 ? 1 << bits : 2 ** bits;
  }
  get MinCbLog2SizeY(): number {
    return this.log2_min_luma_coding_block_size_minus3 + 3;
  }
  get CtbLog2SizeY(): number {
    return this.MinCbLog2SizeY + this.log2_diff_max_min_luma_coding_block_size;
  }
  get CtbSizeY(): number {
    return this.CtbLog2SizeY < 31 ? 1 << this.CtbLog2SizeY : 2 ** this.CtbLog2SizeY;
  }
  get MinTbLog2SizeY(): number {
    return this.log2_min_luma_transform_block_size_minus2 + 2;
  }
  get PicWidthInCtbsY(): number {
    return Math.ceil(this.pic_width_in_luma_samples / this.CtbSizeY);
  }
  get PicHeightInCtbsY(): number {
    return Math.ceil(this.pic_height_in_luma_samples / this.CtbSizeY);
  }
  get PicSizeInCtbsY(): number {
    return this.PicWidthInCtbsY * this.PicHeightInCtbsY;
  }
  get PicSizeInSamplesY(): number {
    return this.pic_width_in_luma_samples * this.pic_height_in_luma_samples;
  }
  /** sps_max_dec_pic_buffering_minus1 of the highest sub-layer. */
  get maxDecPicBufferingMinus1(): number {
    return this.ordering.max_dec_pic_buffering_minus1[this.sps_max_sub_layers_minus1];
  }

  /** With one sub-layer the flag has to be 1, so it promises nothing of sub-layers that the SPS does not declare. */
  get declaresNesting(): boolean {
    return this.sps_temporal_id_nesting_flag === 1 && this.sps_max_sub_layers_minus1 > 0;
  }
}

/** 7.3.2.2.1 */
export function sequenceParameterSet(io: Coder, sps: Sps): void {
  sps.sps_video_parameter_set_id = io.u("sps_video_parameter_set_id", 4, sps.sps_video_parameter_set_id);
  sps.sps_max_sub_layers_minus1 = io.u("sps_max_sub_layers_minus1", 3, sps.sps_max_sub_layers_minus1);
  sps.sps_temporal_id_nesting_flag = io.flag("sps_temporal_id_nesting_flag", sps.sps_temporal_id_nesting_flag);
  profileTierLevel(io, sps.profile_tier_level, sps.sps_max_sub_layers_minus1);
  sps.sps_seq_parameter_set_id = io.ue("sps_seq_parameter_set_id", sps.sps_seq_parameter_set_id);
  pictureFormat(io, sps);
  sps.log2_max_pic_order_cnt_lsb_minus4 = io.ue(
    "log2_max_pic_order_cnt_lsb_minus4",
    sps.log2_max_pic_order_cnt_lsb_minus4,
  );
  boundedCount(
    io,
    "log2_max_pic_order_cnt_lsb_minus4",
    sps.log2_max_pic_order_cnt_lsb_minus4,
    MAX_READABLE_POC_BITS - 4,
  );
  orderingInfo(io, sps.ordering, sps.sps_max_sub_layers_minus1);
  codingTools(io, sps);
  referencePictures(io, sps);
  sps.sps_temporal_mvp_enabled_flag = io.flag("sps_temporal_mvp_enabled_flag", sps.sps_temporal_mvp_enabled_flag);
  sps.strong_intra_smoothing_enabled_flag = io.flag(
    "strong_intra_smoothing_enabled_flag",
    sps.strong_intra_smoothing_enabled_flag,
  );
  sps.vui_parameters_present_flag = io.flag("vui_parameters_present_flag", sps.vui_parameters_present_flag);
  if (sps.vui_parameters_present_flag) vuiParameters(io, sps.vui, sps.sps_max_sub_layers_minus1);
  else {
    const { progressive_source_flag, interlaced_source_flag } = sps.profile_tier_level.general;
    sps.vui.frame_field_info_present_flag = progressive_source_flag & interlaced_source_flag;
  }
  sps.sps_extension_present_flag = io.flag("sps_extension_present_flag", sps.sps_extension_present_flag);
  if (sps.sps_extension_present_flag) extensions(io, sps);
}

function pictureFormat(io: Coder, sps: Sps): void {
  sps.chroma_format_idc = io.ue("chroma_format_idc", sps.chroma_format_idc);
  if (sps.chroma_format_idc === 3) {
    sps.separate_colour_plane_flag = io.flag("separate_colour_plane_flag", sps.separate_colour_plane_flag);
  }
  sps.pic_width_in_luma_samples = io.ue("pic_width_in_luma_samples", sps.pic_width_in_luma_samples);
  sps.pic_height_in_luma_samples = io.ue("pic_height_in_luma_samples", sps.pic_height_in_luma_samples);
  sps.conformance_window_flag = io.flag("conformance_window_flag", sps.conformance_window_flag);
  if (sps.conformance_window_flag) {
    sps.conf_win_left_offset = io.ue("conf_win_left_offset", sps.conf_win_left_offset);
    sps.conf_win_right_offset = io.ue("conf_win_right_offset", sps.conf_win_right_offset);
    sps.conf_win_top_offset = io.ue("conf_win_top_offset", sps.conf_win_top_offset);
    sps.conf_win_bottom_offset = io.ue("conf_win_bottom_offset", sps.conf_win_bottom_offset);
  }
  sps.bit_depth_luma_minus8 = io.ue("bit_depth_luma_minus8", sps.bit_depth_luma_minus8);
  sps.bit_depth_chroma_minus8 = io.ue("bit_depth_chroma_minus8", sps.bit_depth_chroma_minus8);
}

function codingTools(io: Coder, sps: Sps): void {
  sps.log2_min_luma_coding_block_size_minus3 = io.ue(
    "log2_min_luma_coding_block_size_minus3",
    sps.log2_min_luma_coding_block_size_minus3,
  );
  sps.log2_diff_max_min_luma_coding_block_size = io.ue(
    "log2_diff_max_min_luma_coding_block_size",
    sps.log2_diff_max_min_luma_coding_block_size,
  );
  sps.log2_min_luma_transform_block_size_minus2 = io.ue(
    "log2_min_luma_transform_block_size_minus2",
    sps.log2_min_luma_transform_block_size_minus2,
  );
  sps.log2_diff_max_min_luma_transform_block_size = io.ue(
    "log2_diff_max_min_luma_transform_block_size",
    sps.log2_diff_max_min_luma_transform_block_size,
  );
  sps.max_transform_hierarchy_depth_inter = io.ue(
    "max_transform_hierarchy_depth_inter",
    sps.max_transform_hierarchy_depth_inter,
  );
  sps.max_transform_hierarchy_depth_intra = io.ue(
    "max_transform_hierarchy_depth_intra",
    sps.max_transform_hierarchy_depth_intra,
  );
  sps.scaling_list_enabled_flag = io.flag("scaling_list_enabled_flag", sps.scaling_list_enabled_flag);
  if (sps.scaling_list_enabled_flag) {
    sps.sps_scaling_list_data_present_flag = io.flag(
      "sps_scaling_list_data_present_flag",
      sps.sps_scaling_list_data_present_flag,
    );
    if (sps.sps_scaling_list_data_present_flag) scalingListData(io, sps.scaling_lists);
  }
  sps.amp_enabled_flag = io.flag("amp_enabled_flag", sps.amp_enabled_flag);
  sps.sample_adaptive_offset_enabled_flag = io.flag(
    "sample_adaptive_offset_enabled_flag",
    sps.sample_adaptive_offset_enabled_flag,
  );
  sps.pcm_enabled_flag = io.flag("pcm_enabled_flag", sps.pcm_enabled_flag);
  if (sps.pcm_enabled_flag) {
    sps.pcm_sample_bit_depth_luma_minus1 = io.u(
      "pcm_sample_bit_depth_luma_minus1",
      4,
      sps.pcm_sample_bit_depth_luma_minus1,
    );
    sps.pcm_sample_bit_depth_chroma_minus1 = io.u(
      "pcm_sample_bit_depth_chroma_minus1",
      4,
      sps.pcm_sample_bit_depth_chroma_minus1,
    );
    sps.log2_min_pcm_luma_coding_block_size_minus3 = io.ue(
      "log2_min_pcm_luma_coding_block_size_minus3",
      sps.log2_min_pcm_luma_coding_block_size_minus3,
    );
    sps.log2_diff_max_min_pcm_luma_coding_block_size = io.ue(
      "log2_diff_max_min_pcm_luma_coding_block_size",
      sps.log2_diff_max_min_pcm_luma_coding_block_size,
    );
    sps.pcm_loop_filter_disabled_flag = io.flag("pcm_loop_filter_disabled_flag", sps.pcm_loop_filter_disabled_flag);
  }
}

function referencePictures(io: Coder, sps: Sps): void {
  sps.num_short_term_ref_pic_sets = io.ue("num_short_term_ref_pic_sets", sps.num_short_term_ref_pic_sets);
  const count = boundedCount(io, "num_short_term_ref_pic_sets", sps.num_short_term_ref_pic_sets, MAX_READABLE_SETS);
  const sets = sps.st_ref_pic_sets;
  for (let i = 0; i < count; i++) shortTermRefPicSet(io, sets[i] ??= new ShortTermRefPicSet(), i, sets, count);
  sps.long_term_ref_pics_present_flag = io.flag("long_term_ref_pics_present_flag", sps.long_term_ref_pics_present_flag);
  if (!sps.long_term_ref_pics_present_flag) return;
  sps.num_long_term_ref_pics_sps = io.ue("num_long_term_ref_pics_sps", sps.num_long_term_ref_pics_sps);
  boundedCount(io, "num_long_term_ref_pics_sps", sps.num_long_term_ref_pics_sps, MAX_READABLE_SETS);
  const pocBits = sps.log2_max_pic_order_cnt_lsb_minus4 + 4;
  for (let i = 0; i < sps.num_long_term_ref_pics_sps; i++) {
    sps.lt_ref_pic_poc_lsb_sps[i] = io.u("lt_ref_pic_poc_lsb_sps", pocBits, sps.lt_ref_pic_poc_lsb_sps[i], i);
    sps.used_by_curr_pic_lt_sps_flag[i] = io.flag(
      "used_by_curr_pic_lt_sps_flag",
      sps.used_by_curr_pic_lt_sps_flag[i],
      i,
    );
  }
}

function extensions(io: Coder, sps: Sps): void {
  sps.sps_range_extension_flag = io.flag("sps_range_extension_flag", sps.sps_range_extension_flag);
  sps.sps_multilayer_extension_flag = io.flag("sps_multilayer_extension_flag", sps.sps_multilayer_extension_flag);
  sps.sps_3d_extension_flag = io.flag("sps_3d_extension_flag", sps.sps_3d_extension_flag);
  sps.sps_scc_extension_flag = io.flag("sps_scc_extension_flag", sps.sps_scc_extension_flag);
  sps.sps_extension_4bits = io.u("sps_extension_4bits", 4, sps.sps_extension_4bits);
  if (sps.sps_range_extension_flag) spsRangeExtension(io, sps.range);
  if (sps.sps_multilayer_extension_flag) {
    sps.inter_view_mv_vert_constraint_flag = io.flag(
      "inter_view_mv_vert_constraint_flag",
      sps.inter_view_mv_vert_constraint_flag,
    );
  }
  // The 3D extension serves only layers above the base, so it and all that follows are kept as data.
  if (sps.sps_scc_extension_flag && !sps.sps_3d_extension_flag) {
    const depths = sps.chroma_format_idc === 0 ? [sps.BitDepthY] : [sps.BitDepthY, sps.BitDepthC, sps.BitDepthC];
    spsSccExtension(io, sps.scc, depths);
  }
  if (sps.sps_3d_extension_flag || sps.sps_extension_4bits) extensionData(io, sps.extension);
}

/** The size of the picture inside its conformance window. */
export function croppedSize(sps: Sps): { width: number; height: number } {
  return {
    width: sps.pic_width_in_luma_samples - sps.SubWidthC * (sps.conf_win_left_offset + sps.conf_win_right_offset),
    height: sps.pic_height_in_luma_samples - sps.SubHeightC * (sps.conf_win_top_offset + sps.conf_win_bottom_offset),
  };
}
