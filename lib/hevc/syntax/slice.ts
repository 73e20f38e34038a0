import { BitstreamError, boundedCount, ceilLog2, type Coder } from "../../bits/coder.ts";
import { isIdr, isIrap } from "./nal.ts";
import type { Pps } from "./pps.ts";
import { predWeightTable } from "./pred_weight_table.ts";
import { MAX_READABLE_REFERENCES, ShortTermRefPicSet, shortTermRefPicSet } from "./ref_pic_set.ts";
import { LongTermRefPic, PredWeightTable, type SliceHeader, SliceType } from "./slice_header.ts";
import type { Sps } from "./sps.ts";

/** More than the tile columns of any level times the rows of its tallest picture. */
const MAX_READABLE_ENTRY_POINTS = 1 << 17;
const MAX_READABLE_OFFSET_BITS = 48;
const MAX_READABLE_EXTENSION_BYTES = 1024;

/** The start of 7.3.6.1: all that can be read before the parameter sets are known. */
export function sliceSegmentStart(io: Coder, h: SliceHeader, nalType: number): void {
  h.first_slice_segment_in_pic_flag = io.flag("first_slice_segment_in_pic_flag", h.first_slice_segment_in_pic_flag);
  if (isIrap(nalType)) {
    h.no_output_of_prior_pics_flag = io.flag("no_output_of_prior_pics_flag", h.no_output_of_prior_pics_flag);
  }
  h.slice_pic_parameter_set_id = io.ue("slice_pic_parameter_set_id", h.slice_pic_parameter_set_id);
}

/** What follows `sliceSegmentStart`, up to the order count: all that it takes to put pictures in order. */
export function sliceSegmentPlace(io: Coder, h: SliceHeader, nalType: number, sps: Sps, pps: Pps): void {
  if (!h.first_slice_segment_in_pic_flag) {
    if (pps.dependent_slice_segments_enabled_flag) {
      h.dependent_slice_segment_flag = io.flag("dependent_slice_segment_flag", h.dependent_slice_segment_flag);
    }
    h.slice_segment_address = io.u("slice_segment_address", ceilLog2(sps.PicSizeInCtbsY), h.slice_segment_address);
  }
  if (h.dependent_slice_segment_flag) return;
  for (let i = 0, bit = pps.num_extra_slice_header_bits - 1; bit >= 0; i++, bit--) {
    h.slice_reserved_flags |= io.flag("slice_reserved_flag", h.slice_reserved_flags >> bit & 1, i) << bit;
  }
  h.slice_type = io.ue("slice_type", h.slice_type);
  if (pps.output_flag_present_flag) h.pic_output_flag = io.flag("pic_output_flag", h.pic_output_flag);
  if (sps.separate_colour_plane_flag) h.colour_plane_id = io.u("colour_plane_id", 2, h.colour_plane_id);
  if (!isIdr(nalType)) {
    h.slice_pic_order_cnt_lsb = io.u(
      "slice_pic_order_cnt_lsb",
      sps.log2_max_pic_order_cnt_lsb_minus4 + 4,
      h.slice_pic_order_cnt_lsb,
    );
  }
}

/** 7.3.6.1, up to and including its byte alignment. */
export function sliceSegmentHeader(io: Coder, h: SliceHeader, nalType: number, sps: Sps, pps: Pps): void {
  sliceSegmentStart(io, h, nalType);
  sliceSegmentPlace(io, h, nalType, sps, pps);
  slicePrediction(io, h, nalType, sps, pps);
  sliceSegmentEnd(io, h, pps);
}

/** What follows `sliceSegmentPlace`, up to the QP: the references, and the tools that predict from them. */
export function slicePrediction(io: Coder, h: SliceHeader, nalType: number, sps: Sps, pps: Pps): void {
  if (h.dependent_slice_segment_flag) return;
  h.NumPicTotalCurr = pps.scc.pps_curr_pic_ref_enabled_flag;
  if (!isIdr(nalType)) {
    shortTermReferences(io, h, sps);
    if (sps.long_term_ref_pics_present_flag) longTermReferences(io, h, sps);
    if (sps.sps_temporal_mvp_enabled_flag) {
      h.slice_temporal_mvp_enabled_flag = io.flag("slice_temporal_mvp_enabled_flag", h.slice_temporal_mvp_enabled_flag);
    }
  }
  if (sps.sample_adaptive_offset_enabled_flag) {
    h.slice_sao_luma_flag = io.flag("slice_sao_luma_flag", h.slice_sao_luma_flag);
    if (sps.ChromaArrayType !== 0) h.slice_sao_chroma_flag = io.flag("slice_sao_chroma_flag", h.slice_sao_chroma_flag);
  }
  if (h.slice_type < SliceType.I) interPrediction(io, h, sps, pps);
}

/** What follows `slicePrediction`. A reader may be given a header that was read before, with the same PPS. */
export function sliceSegmentEnd(io: Coder, h: SliceHeader, pps: Pps): void {
  if (!h.dependent_slice_segment_flag) {
    quantization(io, h, pps);
    loopFilters(io, h, pps);
  }
  if (pps.tiles_enabled_flag || pps.entropy_coding_sync_enabled_flag) entryPoints(io, h);
  if (pps.slice_segment_header_extension_present_flag) extension(io, h);
  h.alignment_bit_equal_to_one = io.flag("alignment_bit_equal_to_one", h.alignment_bit_equal_to_one);
  if (io.reading) h.alignment_bit_equal_to_zero = 0;
  while (io.position & 7) {
    h.alignment_bit_equal_to_zero |= io.flag("alignment_bit_equal_to_zero", h.alignment_bit_equal_to_zero);
  }
}

function shortTermReferences(io: Coder, h: SliceHeader, sps: Sps): void {
  const count = sps.num_short_term_ref_pic_sets;
  h.short_term_ref_pic_set_sps_flag = io.flag("short_term_ref_pic_set_sps_flag", h.short_term_ref_pic_set_sps_flag);
  if (!h.short_term_ref_pic_set_sps_flag) {
    shortTermRefPicSet(io, h.st_ref_pic_set ??= new ShortTermRefPicSet(), count, sps.st_ref_pic_sets, count);
  } else {
    if (count > 1) {
      h.short_term_ref_pic_set_idx = io.u("short_term_ref_pic_set_idx", ceilLog2(count), h.short_term_ref_pic_set_idx);
    }
    h.st_ref_pic_set = spsEntry(io, "short_term_ref_pic_set_idx", h.short_term_ref_pic_set_idx, sps.st_ref_pic_sets);
  }
  const used = h.st_ref_pic_set?.UsedByCurrPic;
  for (let i = 0; used && i < used.length; i++) h.NumPicTotalCurr += used[i];
}

function longTermReferences(io: Coder, h: SliceHeader, sps: Sps): void {
  if (sps.num_long_term_ref_pics_sps > 0) h.num_long_term_sps = io.ue("num_long_term_sps", h.num_long_term_sps);
  h.num_long_term_pics = io.ue("num_long_term_pics", h.num_long_term_pics);
  const count = boundedCount(io, "num_long_term_sps", h.num_long_term_sps, MAX_READABLE_REFERENCES) +
    boundedCount(io, "num_long_term_pics", h.num_long_term_pics, MAX_READABLE_REFERENCES);
  for (let i = 0; i < count; i++) {
    const lt = h.long_term[i] ??= new LongTermRefPic();
    if (i < h.num_long_term_sps) {
      if (sps.num_long_term_ref_pics_sps > 1) {
        lt.lt_idx_sps = io.u("lt_idx_sps", ceilLog2(sps.num_long_term_ref_pics_sps), lt.lt_idx_sps, i);
      }
      lt.poc_lsb_lt = spsEntry(io, "lt_idx_sps", lt.lt_idx_sps, sps.lt_ref_pic_poc_lsb_sps) ?? 0;
      lt.used_by_curr_pic_lt_flag = sps.used_by_curr_pic_lt_sps_flag[lt.lt_idx_sps] ?? 0;
    } else {
      lt.poc_lsb_lt = io.u("poc_lsb_lt", sps.log2_max_pic_order_cnt_lsb_minus4 + 4, lt.poc_lsb_lt, i);
      lt.used_by_curr_pic_lt_flag = io.flag("used_by_curr_pic_lt_flag", lt.used_by_curr_pic_lt_flag, i);
    }
    h.NumPicTotalCurr += lt.used_by_curr_pic_lt_flag;
    lt.delta_poc_msb_present_flag = io.flag("delta_poc_msb_present_flag", lt.delta_poc_msb_present_flag, i);
    if (lt.delta_poc_msb_present_flag) {
      lt.delta_poc_msb_cycle_lt = io.ue("delta_poc_msb_cycle_lt", lt.delta_poc_msb_cycle_lt, i);
    }
  }
}

/** The rest of the header depends on the entry, so a reader can't go on without it. */
function spsEntry<T>(io: Coder, name: string, index: number, entries: readonly T[]): T | undefined {
  if (index < entries.length || !io.reading) return entries[index];
  throw new BitstreamError(name, `${name} is ${index}, but the SPS has ${entries.length} such entries.`);
}

function interPrediction(io: Coder, h: SliceHeader, sps: Sps, pps: Pps): void {
  const isB = h.slice_type === SliceType.B;
  h.num_ref_idx_active_override_flag = io.flag("num_ref_idx_active_override_flag", h.num_ref_idx_active_override_flag);
  if (h.num_ref_idx_active_override_flag) {
    h.num_ref_idx_l0_active_minus1 = io.ue("num_ref_idx_l0_active_minus1", h.num_ref_idx_l0_active_minus1);
    if (isB) h.num_ref_idx_l1_active_minus1 = io.ue("num_ref_idx_l1_active_minus1", h.num_ref_idx_l1_active_minus1);
  } else {
    h.num_ref_idx_l0_active_minus1 = pps.num_ref_idx_l0_default_active_minus1;
    if (isB) h.num_ref_idx_l1_active_minus1 = pps.num_ref_idx_l1_default_active_minus1;
  }
  boundedCount(io, "num_ref_idx_l0_active_minus1", h.num_ref_idx_l0_active_minus1, MAX_READABLE_REFERENCES);
  boundedCount(io, "num_ref_idx_l1_active_minus1", h.num_ref_idx_l1_active_minus1, MAX_READABLE_REFERENCES);
  if (pps.lists_modification_present_flag && h.NumPicTotalCurr > 1) refPicListsModification(io, h);
  if (isB) h.mvd_l1_zero_flag = io.flag("mvd_l1_zero_flag", h.mvd_l1_zero_flag);
  if (pps.cabac_init_present_flag) h.cabac_init_flag = io.flag("cabac_init_flag", h.cabac_init_flag);
  if (h.slice_temporal_mvp_enabled_flag) {
    if (isB) h.collocated_from_l0_flag = io.flag("collocated_from_l0_flag", h.collocated_from_l0_flag);
    const last = h.collocated_from_l0_flag ? h.num_ref_idx_l0_active_minus1 : h.num_ref_idx_l1_active_minus1;
    if (last > 0) h.collocated_ref_idx = io.ue("collocated_ref_idx", h.collocated_ref_idx);
  }
  if (isB ? pps.weighted_bipred_flag : pps.weighted_pred_flag) {
    predWeightTable(io, h.pred_weight_table ??= new PredWeightTable(), h, sps, pps);
  }
  h.five_minus_max_num_merge_cand = io.ue("five_minus_max_num_merge_cand", h.five_minus_max_num_merge_cand);
  if (sps.scc.motion_vector_resolution_control_idc === 2) {
    h.use_integer_mv_flag = io.flag("use_integer_mv_flag", h.use_integer_mv_flag);
  } else h.use_integer_mv_flag = sps.scc.motion_vector_resolution_control_idc;
}

/** 7.3.6.2 */
function refPicListsModification(io: Coder, h: SliceHeader): void {
  const bits = ceilLog2(h.NumPicTotalCurr);
  h.ref_pic_list_modification_flag_l0 = io.flag(
    "ref_pic_list_modification_flag_l0",
    h.ref_pic_list_modification_flag_l0,
  );
  if (h.ref_pic_list_modification_flag_l0) {
    for (let i = 0; i <= h.num_ref_idx_l0_active_minus1; i++) {
      h.list_entry_l0[i] = io.u("list_entry_l0", bits, h.list_entry_l0[i], i);
    }
  }
  if (h.slice_type !== SliceType.B) return;
  h.ref_pic_list_modification_flag_l1 = io.flag(
    "ref_pic_list_modification_flag_l1",
    h.ref_pic_list_modification_flag_l1,
  );
  if (h.ref_pic_list_modification_flag_l1) {
    for (let i = 0; i <= h.num_ref_idx_l1_active_minus1; i++) {
      h.list_entry_l1[i] = io.u("list_entry_l1", bits, h.list_entry_l1[i], i);
    }
  }
}

function quantization(io: Coder, h: SliceHeader, pps: Pps): void {
  h.slice_qp_delta = io.se("slice_qp_delta", h.slice_qp_delta);
  if (pps.pps_slice_chroma_qp_offsets_present_flag) {
    h.slice_cb_qp_offset = io.se("slice_cb_qp_offset", h.slice_cb_qp_offset);
    h.slice_cr_qp_offset = io.se("slice_cr_qp_offset", h.slice_cr_qp_offset);
  }
  if (pps.scc.pps_slice_act_qp_offsets_present_flag) {
    h.slice_act_y_qp_offset = io.se("slice_act_y_qp_offset", h.slice_act_y_qp_offset);
    h.slice_act_cb_qp_offset = io.se("slice_act_cb_qp_offset", h.slice_act_cb_qp_offset);
    h.slice_act_cr_qp_offset = io.se("slice_act_cr_qp_offset", h.slice_act_cr_qp_offset);
  }
  if (pps.range.chroma_qp_offset_list_enabled_flag) {
    h.cu_chroma_qp_offset_enabled_flag = io.flag(
      "cu_chroma_qp_offset_enabled_flag",
      h.cu_chroma_qp_offset_enabled_flag,
    );
  }
}

function loopFilters(io: Coder, h: SliceHeader, pps: Pps): void {
  if (pps.deblocking_filter_override_enabled_flag) {
    h.deblocking_filter_override_flag = io.flag("deblocking_filter_override_flag", h.deblocking_filter_override_flag);
  }
  if (h.deblocking_filter_override_flag) {
    h.slice_deblocking_filter_disabled_flag = io.flag(
      "slice_deblocking_filter_disabled_flag",
      h.slice_deblocking_filter_disabled_flag,
    );
  } else h.slice_deblocking_filter_disabled_flag = pps.pps_deblocking_filter_disabled_flag;
  if (h.deblocking_filter_override_flag && !h.slice_deblocking_filter_disabled_flag) {
    h.slice_beta_offset_div2 = io.se("slice_beta_offset_div2", h.slice_beta_offset_div2);
    h.slice_tc_offset_div2 = io.se("slice_tc_offset_div2", h.slice_tc_offset_div2);
  } else {
    h.slice_beta_offset_div2 = pps.pps_beta_offset_div2;
    h.slice_tc_offset_div2 = pps.pps_tc_offset_div2;
  }
  const filters = h.slice_sao_luma_flag || h.slice_sao_chroma_flag || !h.slice_deblocking_filter_disabled_flag;
  if (pps.pps_loop_filter_across_slices_enabled_flag && filters) {
    h.slice_loop_filter_across_slices_enabled_flag = io.flag(
      "slice_loop_filter_across_slices_enabled_flag",
      h.slice_loop_filter_across_slices_enabled_flag,
    );
  } else h.slice_loop_filter_across_slices_enabled_flag = pps.pps_loop_filter_across_slices_enabled_flag;
}

function entryPoints(io: Coder, h: SliceHeader): void {
  h.num_entry_point_offsets = io.ue("num_entry_point_offsets", h.num_entry_point_offsets);
  const count = boundedCount(io, "num_entry_point_offsets", h.num_entry_point_offsets, MAX_READABLE_ENTRY_POINTS);
  if (count === 0) return;
  h.offset_len_minus1 = io.ue("offset_len_minus1", h.offset_len_minus1);
  const bits = boundedCount(io, "offset_len_minus1", h.offset_len_minus1, MAX_READABLE_OFFSET_BITS) + 1;
  if (io.reading && h.entry_point_offset_minus1.length !== count) h.entry_point_offset_minus1 = new Array(count);
  const offsets = h.entry_point_offset_minus1;
  for (let i = 0; i < count; i++) offsets[i] = io.u("entry_point_offset_minus1", bits, offsets[i], i);
}

function extension(io: Coder, h: SliceHeader): void {
  const name = "slice_segment_header_extension_length";
  h.slice_segment_header_extension_length = io.ue(name, h.slice_segment_header_extension_length);
  const length = boundedCount(io, name, h.slice_segment_header_extension_length, MAX_READABLE_EXTENSION_BYTES);
  const bytes = h.slice_segment_header_extension_data_byte;
  for (let i = 0; i < length; i++) bytes[i] = io.u("slice_segment_header_extension_data_byte", 8, bytes[i], i);
}
