import type { ShortTermRefPicSet } from "./ref_pic_set.ts";

export const SliceType = { B: 0, P: 1, I: 2 } as const;

/** One long-term entry of a slice header. An entry from the SPS has that entry's lsb and flag. */
export class LongTermRefPic {
  lt_idx_sps = 0;
  poc_lsb_lt = 0;
  used_by_curr_pic_lt_flag = 0;
  delta_poc_msb_present_flag = 0;
  delta_poc_msb_cycle_lt = 0;
}

/** Elements that are not coded hold their inferred values. A dependent slice segment codes none of the slice's own. */
export class SliceHeader {
  first_slice_segment_in_pic_flag = 0;
  no_output_of_prior_pics_flag = 0;
  slice_pic_parameter_set_id = 0;
  dependent_slice_segment_flag = 0;
  slice_segment_address = 0;
  /** The extra slice header bits, the first one highest. */
  slice_reserved_flags = 0;
  slice_type: number = SliceType.I;
  pic_output_flag = 1;
  colour_plane_id = 0;
  slice_pic_order_cnt_lsb = 0;
  short_term_ref_pic_set_sps_flag = 0;
  short_term_ref_pic_set_idx = 0;
  /** The set in force: the header's own, or one of the SPS. An IDR picture has none. */
  st_ref_pic_set: ShortTermRefPicSet | undefined = undefined;
  num_long_term_sps = 0;
  num_long_term_pics = 0;
  long_term: LongTermRefPic[] = [];
  slice_temporal_mvp_enabled_flag = 0;
  slice_sao_luma_flag = 0;
  slice_sao_chroma_flag = 0;
  num_ref_idx_active_override_flag = 0;
  num_ref_idx_l0_active_minus1 = 0;
  num_ref_idx_l1_active_minus1 = 0;
  ref_pic_list_modification_flag_l0 = 0;
  list_entry_l0: number[] = [];
  ref_pic_list_modification_flag_l1 = 0;
  list_entry_l1: number[] = [];
  mvd_l1_zero_flag = 0;
  cabac_init_flag = 0;
  collocated_from_l0_flag = 1;
  collocated_ref_idx = 0;
  pred_weight_table: PredWeightTable | undefined = undefined;
  five_minus_max_num_merge_cand = 0;
  use_integer_mv_flag = 0;
  slice_qp_delta = 0;
  slice_cb_qp_offset = 0;
  slice_cr_qp_offset = 0;
  slice_act_y_qp_offset = 0;
  slice_act_cb_qp_offset = 0;
  slice_act_cr_qp_offset = 0;
  cu_chroma_qp_offset_enabled_flag = 0;
  deblocking_filter_override_flag = 0;
  slice_deblocking_filter_disabled_flag = 0;
  slice_beta_offset_div2 = 0;
  slice_tc_offset_div2 = 0;
  slice_loop_filter_across_slices_enabled_flag = 0;
  num_entry_point_offsets = 0;
  offset_len_minus1 = 0;
  entry_point_offset_minus1: number[] = [];
  slice_segment_header_extension_length = 0;
  slice_segment_header_extension_data_byte: number[] = [];
  alignment_bit_equal_to_one = 1;
  /** 1 if any alignment_bit_equal_to_zero is set. */
  alignment_bit_equal_to_zero = 0;
  /** Derived (7-55): how many pictures the slice may refer to. */
  NumPicTotalCurr = 0;
}

/** Copies the fields that `sliceSegmentStart` and `sliceSegmentPlace` code. */
export function copyPlace(from: SliceHeader, to: SliceHeader): void {
  to.first_slice_segment_in_pic_flag = from.first_slice_segment_in_pic_flag;
  to.no_output_of_prior_pics_flag = from.no_output_of_prior_pics_flag;
  to.slice_pic_parameter_set_id = from.slice_pic_parameter_set_id;
  to.dependent_slice_segment_flag = from.dependent_slice_segment_flag;
  to.slice_segment_address = from.slice_segment_address;
  to.slice_reserved_flags = from.slice_reserved_flags;
  to.slice_type = from.slice_type;
  to.pic_output_flag = from.pic_output_flag;
  to.colour_plane_id = from.colour_plane_id;
  to.slice_pic_order_cnt_lsb = from.slice_pic_order_cnt_lsb;
}

/**
 * Which candidate fills entry `i` of a reference picture list (8.3.4). Candidates count from 0 in that list's order:
 * short-term, long-term, and last the current picture where it may be referred to.
 */
export function candidateOf(header: SliceHeader, list: 0 | 1, i: number, currentPictureToo: number): number {
  const total = header.NumPicTotalCurr;
  if (list === 0 ? header.ref_pic_list_modification_flag_l0 : header.ref_pic_list_modification_flag_l1) {
    return (list === 0 ? header.list_entry_l0 : header.list_entry_l1)[i];
  }
  const endsWithCurrent = currentPictureToo && list === 0 && i === header.num_ref_idx_l0_active_minus1 && total > i + 1;
  return endsWithCurrent ? total - 1 : i % total;
}

/** The weights of one reference picture. The standard adds "_l0" or "_l1" to each name. */
export class PredictionWeights {
  luma_weight_flag = 0;
  chroma_weight_flag = 0;
  delta_luma_weight = 0;
  luma_offset = 0;
  delta_chroma_weight: number[] = [];
  delta_chroma_offset: number[] = [];
}

export class PredWeightTable {
  luma_log2_weight_denom = 0;
  delta_chroma_log2_weight_denom = 0;
  l0: PredictionWeights[] = [];
  l1: PredictionWeights[] = [];
}
