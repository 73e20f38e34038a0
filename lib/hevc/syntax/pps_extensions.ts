import { boundedCount, type Coder } from "../../bits/coder.ts";
import { paletteInitializers } from "./sps_extensions.ts";

/** Above the legal 5, so that a value just past it reaches its rule. */
const MAX_READABLE_OFFSETS = 63;

export class PpsRangeExtension {
  log2_max_transform_skip_block_size_minus2 = 0;
  cross_component_prediction_enabled_flag = 0;
  chroma_qp_offset_list_enabled_flag = 0;
  diff_cu_chroma_qp_offset_depth = 0;
  chroma_qp_offset_list_len_minus1 = 0;
  cb_qp_offset_list: number[] = [];
  cr_qp_offset_list: number[] = [];
  log2_sao_offset_scale_luma = 0;
  log2_sao_offset_scale_chroma = 0;
}

/** 7.3.2.3.2 */
export function ppsRangeExtension(io: Coder, range: PpsRangeExtension, transformSkipEnabled: number): void {
  if (transformSkipEnabled) {
    range.log2_max_transform_skip_block_size_minus2 = io.ue(
      "log2_max_transform_skip_block_size_minus2",
      range.log2_max_transform_skip_block_size_minus2,
    );
  }
  range.cross_component_prediction_enabled_flag = io.flag(
    "cross_component_prediction_enabled_flag",
    range.cross_component_prediction_enabled_flag,
  );
  range.chroma_qp_offset_list_enabled_flag = io.flag(
    "chroma_qp_offset_list_enabled_flag",
    range.chroma_qp_offset_list_enabled_flag,
  );
  if (range.chroma_qp_offset_list_enabled_flag) {
    range.diff_cu_chroma_qp_offset_depth = io.ue(
      "diff_cu_chroma_qp_offset_depth",
      range.diff_cu_chroma_qp_offset_depth,
    );
    range.chroma_qp_offset_list_len_minus1 = io.ue(
      "chroma_qp_offset_list_len_minus1",
      range.chroma_qp_offset_list_len_minus1,
    );
    boundedCount(io, "chroma_qp_offset_list_len_minus1", range.chroma_qp_offset_list_len_minus1, MAX_READABLE_OFFSETS);
    for (let i = 0; i <= range.chroma_qp_offset_list_len_minus1; i++) {
      range.cb_qp_offset_list[i] = io.se("cb_qp_offset_list", range.cb_qp_offset_list[i], i);
      range.cr_qp_offset_list[i] = io.se("cr_qp_offset_list", range.cr_qp_offset_list[i], i);
    }
  }
  range.log2_sao_offset_scale_luma = io.ue("log2_sao_offset_scale_luma", range.log2_sao_offset_scale_luma);
  range.log2_sao_offset_scale_chroma = io.ue("log2_sao_offset_scale_chroma", range.log2_sao_offset_scale_chroma);
}

export class PpsSccExtension {
  pps_curr_pic_ref_enabled_flag = 0;
  residual_adaptive_colour_transform_enabled_flag = 0;
  pps_slice_act_qp_offsets_present_flag = 0;
  pps_act_y_qp_offset_plus5 = 0;
  pps_act_cb_qp_offset_plus5 = 0;
  pps_act_cr_qp_offset_plus3 = 0;
  pps_palette_predictor_initializers_present_flag = 0;
  pps_num_palette_predictor_initializers = 0;
  monochrome_palette_flag = 0;
  luma_bit_depth_entry_minus8 = 0;
  chroma_bit_depth_entry_minus8 = 0;
  pps_palette_predictor_initializer: number[][] = [];
}

/** 7.3.2.3.3 */
export function ppsSccExtension(io: Coder, scc: PpsSccExtension): void {
  scc.pps_curr_pic_ref_enabled_flag = io.flag("pps_curr_pic_ref_enabled_flag", scc.pps_curr_pic_ref_enabled_flag);
  scc.residual_adaptive_colour_transform_enabled_flag = io.flag(
    "residual_adaptive_colour_transform_enabled_flag",
    scc.residual_adaptive_colour_transform_enabled_flag,
  );
  if (scc.residual_adaptive_colour_transform_enabled_flag) {
    scc.pps_slice_act_qp_offsets_present_flag = io.flag(
      "pps_slice_act_qp_offsets_present_flag",
      scc.pps_slice_act_qp_offsets_present_flag,
    );
    scc.pps_act_y_qp_offset_plus5 = io.se("pps_act_y_qp_offset_plus5", scc.pps_act_y_qp_offset_plus5);
    scc.pps_act_cb_qp_offset_plus5 = io.se("pps_act_cb_qp_offset_plus5", scc.pps_act_cb_qp_offset_plus5);
    scc.pps_act_cr_qp_offset_plus3 = io.se("pps_act_cr_qp_offset_plus3", scc.pps_act_cr_qp_offset_plus3);
  }
  scc.pps_palette_predictor_initializers_present_flag = io.flag(
    "pps_palette_predictor_initializers_present_flag",
    scc.pps_palette_predictor_initializers_present_flag,
  );
  if (!scc.pps_palette_predictor_initializers_present_flag) return;
  scc.pps_num_palette_predictor_initializers = io.ue(
    "pps_num_palette_predictor_initializers",
    scc.pps_num_palette_predictor_initializers,
  );
  const count = scc.pps_num_palette_predictor_initializers;
  if (count === 0) return;
  scc.monochrome_palette_flag = io.flag("monochrome_palette_flag", scc.monochrome_palette_flag);
  scc.luma_bit_depth_entry_minus8 = io.ue("luma_bit_depth_entry_minus8", scc.luma_bit_depth_entry_minus8);
  if (!scc.monochrome_palette_flag) {
    scc.chroma_bit_depth_entry_minus8 = io.ue("chroma_bit_depth_entry_minus8", scc.chroma_bit_depth_entry_minus8);
  }
  const [luma, chroma] = [scc.luma_bit_depth_entry_minus8 + 8, scc.chroma_bit_depth_entry_minus8 + 8];
  const depths = scc.monochrome_palette_flag ? [luma] : [luma, chroma, chroma];
  paletteInitializers(io, "pps_palette_predictor_initializer", scc.pps_palette_predictor_initializer, count, depths);
}
