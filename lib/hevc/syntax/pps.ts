import { boundedCount, type Coder } from "../../bits/coder.ts";
import { PpsRangeExtension, ppsRangeExtension, PpsSccExtension, ppsSccExtension } from "./pps_extensions.ts";
import { ExtensionData, extensionData } from "./rbsp.ts";
import { type ScalingList, scalingListData } from "./scaling_list.ts";

/** The widest picture of any level has fewer columns of the smallest coding tree blocks. */
const MAX_READABLE_TILES = 4096;

export class Pps {
  pps_pic_parameter_set_id = 0;
  pps_seq_parameter_set_id = 0;
  dependent_slice_segments_enabled_flag = 0;
  output_flag_present_flag = 0;
  num_extra_slice_header_bits = 0;
  sign_data_hiding_enabled_flag = 0;
  cabac_init_present_flag = 0;
  num_ref_idx_l0_default_active_minus1 = 0;
  num_ref_idx_l1_default_active_minus1 = 0;
  init_qp_minus26 = 0;
  constrained_intra_pred_flag = 0;
  transform_skip_enabled_flag = 0;
  cu_qp_delta_enabled_flag = 0;
  diff_cu_qp_delta_depth = 0;
  pps_cb_qp_offset = 0;
  pps_cr_qp_offset = 0;
  pps_slice_chroma_qp_offsets_present_flag = 0;
  weighted_pred_flag = 0;
  weighted_bipred_flag = 0;
  transquant_bypass_enabled_flag = 0;
  tiles_enabled_flag = 0;
  entropy_coding_sync_enabled_flag = 0;
  num_tile_columns_minus1 = 0;
  num_tile_rows_minus1 = 0;
  uniform_spacing_flag = 1;
  column_width_minus1: number[] = [];
  row_height_minus1: number[] = [];
  loop_filter_across_tiles_enabled_flag = 1;
  pps_loop_filter_across_slices_enabled_flag = 0;
  deblocking_filter_control_present_flag = 0;
  deblocking_filter_override_enabled_flag = 0;
  pps_deblocking_filter_disabled_flag = 0;
  pps_beta_offset_div2 = 0;
  pps_tc_offset_div2 = 0;
  pps_scaling_list_data_present_flag = 0;
  scaling_lists: ScalingList[] = [];
  lists_modification_present_flag = 0;
  log2_parallel_merge_level_minus2 = 0;
  slice_segment_header_extension_present_flag = 0;
  pps_extension_present_flag = 0;
  pps_range_extension_flag = 0;
  pps_multilayer_extension_flag = 0;
  pps_3d_extension_flag = 0;
  pps_scc_extension_flag = 0;
  pps_extension_4bits = 0;
  range: PpsRangeExtension = new PpsRangeExtension();
  scc: PpsSccExtension = new PpsSccExtension();
  extension: ExtensionData = new ExtensionData();
}

/** 7.3.2.3.1 */
export function pictureParameterSet(io: Coder, pps: Pps): void {
  pps.pps_pic_parameter_set_id = io.ue("pps_pic_parameter_set_id", pps.pps_pic_parameter_set_id);
  pps.pps_seq_parameter_set_id = io.ue("pps_seq_parameter_set_id", pps.pps_seq_parameter_set_id);
  pps.dependent_slice_segments_enabled_flag = io.flag(
    "dependent_slice_segments_enabled_flag",
    pps.dependent_slice_segments_enabled_flag,
  );
  pps.output_flag_present_flag = io.flag("output_flag_present_flag", pps.output_flag_present_flag);
  pps.num_extra_slice_header_bits = io.u("num_extra_slice_header_bits", 3, pps.num_extra_slice_header_bits);
  pps.sign_data_hiding_enabled_flag = io.flag("sign_data_hiding_enabled_flag", pps.sign_data_hiding_enabled_flag);
  pps.cabac_init_present_flag = io.flag("cabac_init_present_flag", pps.cabac_init_present_flag);
  pps.num_ref_idx_l0_default_active_minus1 = io.ue(
    "num_ref_idx_l0_default_active_minus1",
    pps.num_ref_idx_l0_default_active_minus1,
  );
  pps.num_ref_idx_l1_default_active_minus1 = io.ue(
    "num_ref_idx_l1_default_active_minus1",
    pps.num_ref_idx_l1_default_active_minus1,
  );
  pps.init_qp_minus26 = io.se("init_qp_minus26", pps.init_qp_minus26);
  pps.constrained_intra_pred_flag = io.flag("constrained_intra_pred_flag", pps.constrained_intra_pred_flag);
  pps.transform_skip_enabled_flag = io.flag("transform_skip_enabled_flag", pps.transform_skip_enabled_flag);
  pps.cu_qp_delta_enabled_flag = io.flag("cu_qp_delta_enabled_flag", pps.cu_qp_delta_enabled_flag);
  if (pps.cu_qp_delta_enabled_flag) {
    pps.diff_cu_qp_delta_depth = io.ue("diff_cu_qp_delta_depth", pps.diff_cu_qp_delta_depth);
  }
  pps.pps_cb_qp_offset = io.se("pps_cb_qp_offset", pps.pps_cb_qp_offset);
  pps.pps_cr_qp_offset = io.se("pps_cr_qp_offset", pps.pps_cr_qp_offset);
  pps.pps_slice_chroma_qp_offsets_present_flag = io.flag(
    "pps_slice_chroma_qp_offsets_present_flag",
    pps.pps_slice_chroma_qp_offsets_present_flag,
  );
  pps.weighted_pred_flag = io.flag("weighted_pred_flag", pps.weighted_pred_flag);
  pps.weighted_bipred_flag = io.flag("weighted_bipred_flag", pps.weighted_bipred_flag);
  pps.transquant_bypass_enabled_flag = io.flag("transquant_bypass_enabled_flag", pps.transquant_bypass_enabled_flag);
  pps.tiles_enabled_flag = io.flag("tiles_enabled_flag", pps.tiles_enabled_flag);
  pps.entropy_coding_sync_enabled_flag = io.flag(
    "entropy_coding_sync_enabled_flag",
    pps.entropy_coding_sync_enabled_flag,
  );
  if (pps.tiles_enabled_flag) tiles(io, pps);
  pps.pps_loop_filter_across_slices_enabled_flag = io.flag(
    "pps_loop_filter_across_slices_enabled_flag",
    pps.pps_loop_filter_across_slices_enabled_flag,
  );
  pps.deblocking_filter_control_present_flag = io.flag(
    "deblocking_filter_control_present_flag",
    pps.deblocking_filter_control_present_flag,
  );
  if (pps.deblocking_filter_control_present_flag) {
    pps.deblocking_filter_override_enabled_flag = io.flag(
      "deblocking_filter_override_enabled_flag",
      pps.deblocking_filter_override_enabled_flag,
    );
    pps.pps_deblocking_filter_disabled_flag = io.flag(
      "pps_deblocking_filter_disabled_flag",
      pps.pps_deblocking_filter_disabled_flag,
    );
    if (!pps.pps_deblocking_filter_disabled_flag) {
      pps.pps_beta_offset_div2 = io.se("pps_beta_offset_div2", pps.pps_beta_offset_div2);
      pps.pps_tc_offset_div2 = io.se("pps_tc_offset_div2", pps.pps_tc_offset_div2);
    }
  }
  pps.pps_scaling_list_data_present_flag = io.flag(
    "pps_scaling_list_data_present_flag",
    pps.pps_scaling_list_data_present_flag,
  );
  if (pps.pps_scaling_list_data_present_flag) scalingListData(io, pps.scaling_lists);
  pps.lists_modification_present_flag = io.flag("lists_modification_present_flag", pps.lists_modification_present_flag);
  pps.log2_parallel_merge_level_minus2 = io.ue(
    "log2_parallel_merge_level_minus2",
    pps.log2_parallel_merge_level_minus2,
  );
  pps.slice_segment_header_extension_present_flag = io.flag(
    "slice_segment_header_extension_present_flag",
    pps.slice_segment_header_extension_present_flag,
  );
  pps.pps_extension_present_flag = io.flag("pps_extension_present_flag", pps.pps_extension_present_flag);
  if (pps.pps_extension_present_flag) extensions(io, pps);
}

function tiles(io: Coder, pps: Pps): void {
  pps.num_tile_columns_minus1 = io.ue("num_tile_columns_minus1", pps.num_tile_columns_minus1);
  pps.num_tile_rows_minus1 = io.ue("num_tile_rows_minus1", pps.num_tile_rows_minus1);
  const columns = boundedCount(io, "num_tile_columns_minus1", pps.num_tile_columns_minus1, MAX_READABLE_TILES);
  const rows = boundedCount(io, "num_tile_rows_minus1", pps.num_tile_rows_minus1, MAX_READABLE_TILES);
  pps.uniform_spacing_flag = io.flag("uniform_spacing_flag", pps.uniform_spacing_flag);
  if (!pps.uniform_spacing_flag) {
    for (let i = 0; i < columns; i++) {
      pps.column_width_minus1[i] = io.ue("column_width_minus1", pps.column_width_minus1[i], i);
    }
    for (let i = 0; i < rows; i++) pps.row_height_minus1[i] = io.ue("row_height_minus1", pps.row_height_minus1[i], i);
  }
  pps.loop_filter_across_tiles_enabled_flag = io.flag(
    "loop_filter_across_tiles_enabled_flag",
    pps.loop_filter_across_tiles_enabled_flag,
  );
}

function extensions(io: Coder, pps: Pps): void {
  pps.pps_range_extension_flag = io.flag("pps_range_extension_flag", pps.pps_range_extension_flag);
  pps.pps_multilayer_extension_flag = io.flag("pps_multilayer_extension_flag", pps.pps_multilayer_extension_flag);
  pps.pps_3d_extension_flag = io.flag("pps_3d_extension_flag", pps.pps_3d_extension_flag);
  pps.pps_scc_extension_flag = io.flag("pps_scc_extension_flag", pps.pps_scc_extension_flag);
  pps.pps_extension_4bits = io.u("pps_extension_4bits", 4, pps.pps_extension_4bits);
  if (pps.pps_range_extension_flag) ppsRangeExtension(io, pps.range, pps.transform_skip_enabled_flag);
  // These two extensions serve only layers above the base, so they and all that follows are kept as data.
  const layered = pps.pps_multilayer_extension_flag || pps.pps_3d_extension_flag;
  if (pps.pps_scc_extension_flag && !layered) ppsSccExtension(io, pps.scc);
  if (layered || pps.pps_extension_4bits) extensionData(io, pps.extension);
}
