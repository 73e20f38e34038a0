import { ScalingList } from "../../../lib/hevc/syntax/scaling_list.ts";
import type { Sps } from "../../../lib/hevc/syntax/sps.ts";
import type { Vui } from "../../../lib/hevc/syntax/vui.ts";
import type { SuiteRecipe } from "../recipe.ts";
import { colour, type Patch, patched, refPicSet, type StreamSpec, type Values } from "./build.ts";
import { edge, extendedProfile, pair, range, size, SPS_SCC, UNCONSTRAINED } from "./parts.ts";

const screenContent = (patch: Patch<Sps>): StreamSpec => ({ sps: [...extendedProfile(9, 10, 1), SPS_SCC, patch] });
const free = (...patches: Patch<Sps>[]): StreamSpec => ({ sps: [...UNCONSTRAINED, ...patches] });
const vui = (values: Values<Vui>): StreamSpec => ({ sps: { vui: values } });
const PCM: Values<Sps> = { pcm_enabled_flag: 1 };

/** The first list of 16x16 blocks, or its neighbour, is changed; the others are the defaults. */
function scalingList(matrixId: number, values: Values<ScalingList>): StreamSpec {
  const scaling_lists: ScalingList[] = [];
  scaling_lists[12 + matrixId] = patched(new ScalingList(2, matrixId), values);
  return { sps: { scaling_list_enabled_flag: 1, sps_scaling_list_data_present_flag: 1, scaling_lists } };
}

const coded = (dc: number, firstDelta: number): StreamSpec =>
  scalingList(0, {
    scaling_list_pred_mode_flag: 1,
    scaling_list_dc_coef_minus8: dc,
    scaling_list_delta_coef: [firstDelta, ...new Array(63).fill(0)],
  });
const spsSet = (deltas: number[]): StreamSpec => ({
  sps: { num_short_term_ref_pic_sets: 1, st_ref_pic_sets: [refPicSet(deltas)] },
});

const restriction = (field: keyof Vui, max: number): ReturnType<typeof range> =>
  range(field, 0, max, (value) => vui({ bitstream_restriction_flag: 1, [field]: value }));

export const suite: SuiteRecipe = {
  description: "The SPS with its VUI, scaling lists, reference picture sets and extensions.",
  vectors: [
    range(
      "sps_seq_parameter_set_id",
      0,
      15,
      (id) => ({ sps: { sps_seq_parameter_set_id: id }, pps: { pps_seq_parameter_set_id: id } }),
      { also: ["hevc/pps-seq-parameter-set-id-range"] },
    ),
    range("chroma_format_idc", 0, 3, (chroma_format_idc) => free({ chroma_format_idc })),
    range("bit_depth_luma_minus8", 0, 8, (bit_depth_luma_minus8) => free({ bit_depth_luma_minus8 })),
    range("bit_depth_chroma_minus8", 0, 8, (bit_depth_chroma_minus8) => free({ bit_depth_chroma_minus8 })),
    range(
      "log2_max_pic_order_cnt_lsb_minus4",
      0,
      12,
      (log2_max_pic_order_cnt_lsb_minus4) => ({ sps: { log2_max_pic_order_cnt_lsb_minus4 } }),
    ),
    range(
      "num_short_term_ref_pic_sets",
      0,
      64,
      (num_short_term_ref_pic_sets) => ({ sps: { num_short_term_ref_pic_sets } }),
    ),
    range("num_long_term_ref_pics_sps", 0, 32, (count) => ({
      sps: {
        long_term_ref_pics_present_flag: 1,
        num_long_term_ref_pics_sps: count,
        lt_ref_pic_poc_lsb_sps: Array.from({ length: count }, (_, i) => i),
        used_by_curr_pic_lt_sps_flag: new Array(count).fill(1),
      },
    })),
    edge(
      "sps-temporal-nesting",
      "sps_temporal_id_nesting_flag",
      [1, 0],
      (sps_temporal_id_nesting_flag) => ({
        sps: { sps_temporal_id_nesting_flag },
        vps: {
          vps_max_sub_layers_minus1: 1,
          vps_temporal_id_nesting_flag: 0,
          ordering: {
            max_dec_pic_buffering_minus1: [4, 4],
            max_num_reorder_pics: [2, 2],
            max_latency_increase_plus1: [0, 0],
          },
        },
      }),
    ),
    edge("picture-size-multiple", "pic_width_in_luma_samples", [72, 71], (width) => ({ sps: size(width, 64) })),
    edge("picture-size-multiple", "pic_height_in_luma_samples", [8, 0], (height) => ({ sps: size(64, height) }), {
      variant: "zero",
    }),
    edge(
      "conformance-window",
      "conf_win_right_offset",
      [30, 31],
      (conf_win_right_offset) => ({
        sps: { conformance_window_flag: 1, conf_win_left_offset: 1, conf_win_right_offset },
      }),
    ),
    edge(
      "ctb-size",
      "log2_diff_max_min_luma_coding_block_size",
      [3, 4],
      (log2_diff_max_min_luma_coding_block_size) => ({ sps: { log2_diff_max_min_luma_coding_block_size } }),
    ),
    edge(
      "ctb-size",
      "log2_diff_max_min_luma_coding_block_size",
      [1, 0],
      (log2_diff_max_min_luma_coding_block_size) => ({
        sps: { log2_diff_max_min_luma_coding_block_size, log2_diff_max_min_luma_transform_block_size: 1 },
      }),
      { variant: "low" },
    ),
    edge(
      "transform-block-sizes",
      "log2_diff_max_min_luma_transform_block_size",
      [3, 4],
      (log2_diff_max_min_luma_transform_block_size) => ({ sps: { log2_diff_max_min_luma_transform_block_size } }),
    ),
    edge(
      "transform-block-sizes",
      "log2_min_luma_transform_block_size_minus2",
      [0, 1],
      (log2_min_luma_transform_block_size_minus2) => ({ sps: { log2_min_luma_transform_block_size_minus2 } }),
      { variant: "smallest" },
    ),
    edge(
      "transform-hierarchy-depth",
      "max_transform_hierarchy_depth_intra",
      [3, 4],
      (max_transform_hierarchy_depth_intra) => ({ sps: { max_transform_hierarchy_depth_intra } }),
    ),
    edge(
      "pcm-bit-depth",
      "pcm_sample_bit_depth_luma_minus1",
      [9, 10],
      (pcm_sample_bit_depth_luma_minus1) => ({ sps: { ...PCM, pcm_sample_bit_depth_luma_minus1 } }),
    ),
    edge(
      "pcm-block-sizes",
      "log2_diff_max_min_pcm_luma_coding_block_size",
      [2, 3],
      (log2_diff_max_min_pcm_luma_coding_block_size) => ({
        sps: { ...PCM, log2_diff_max_min_pcm_luma_coding_block_size },
      }),
    ),
    edge(
      "sps-reserved-extension",
      "sps_extension_4bits",
      [0, 1],
      (sps_extension_4bits) => ({ sps: { sps_extension_present_flag: 1, sps_extension_4bits } }),
    ),
    range(
      "motion_vector_resolution_control_idc",
      0,
      2,
      (motion_vector_resolution_control_idc) => screenContent({ scc: { motion_vector_resolution_control_idc } }),
    ),
    edge(
      "sps-palette-size",
      "delta_palette_max_predictor_size",
      [65, 66],
      (delta_palette_max_predictor_size) =>
        screenContent({
          scc: { palette_mode_enabled_flag: 1, palette_max_size: 63, delta_palette_max_predictor_size },
        }),
    ),

    range(
      "chroma_sample_loc_type_top_field",
      0,
      5,
      (chroma_sample_loc_type_top_field) => vui({ chroma_loc_info_present_flag: 1, chroma_sample_loc_type_top_field }),
    ),
    range(
      "chroma_sample_loc_type_bottom_field",
      0,
      5,
      (chroma_sample_loc_type_bottom_field) =>
        vui({ chroma_loc_info_present_flag: 1, chroma_sample_loc_type_bottom_field }),
    ),
    restriction("min_spatial_segmentation_idc", 4095),
    restriction("max_bytes_per_pic_denom", 16),
    restriction("max_bits_per_min_cu_denom", 16),
    restriction("log2_max_mv_length_horizontal", 16),
    restriction("log2_max_mv_length_vertical", 16),
    edge(
      "vui-timing-range",
      "vui_num_units_in_tick",
      [1, 0],
      (vui_num_units_in_tick) => vui({ vui_num_units_in_tick }),
    ),
    edge(
      "no-timing",
      "vui_timing_info_present_flag",
      [1, 0],
      (vui_timing_info_present_flag) => vui({ vui_timing_info_present_flag }),
    ),
    edge("vui-reserved-value", "colour_primaries", [12, 13], (primaries) => ({ sps: colour(primaries, 1, 1) })),
    edge(
      "vui-reserved-value",
      "aspect_ratio_idc",
      [16, 17],
      (aspect_ratio_idc) => vui({ aspect_ratio_info_present_flag: 1, aspect_ratio_idc }),
      { variant: "aspect" },
    ),
    edge(
      "sample-aspect-reduced",
      "sar_width",
      [7, 8],
      (sar_width) => vui({ aspect_ratio_info_present_flag: 1, aspect_ratio_idc: 255, sar_width, sar_height: 6 }),
    ),
    pair(
      "matrix-needs-format",
      ["the identity matrix with 4:4:4", { sps: [...extendedProfile(4, 10, 3), colour(1, 1, 0)] }],
      ["the identity matrix with 4:2:2", { sps: [...extendedProfile(4, 10, 2), colour(1, 1, 0)] }],
      { field: "matrix_coeffs" },
    ),
    edge(
      "frame-field-info",
      "frame_field_info_present_flag",
      [1, 0],
      (frame_field_info_present_flag) => ({
        sps: {
          profile_tier_level: { general: { frame_only_constraint_flag: 0 } },
          vui: { field_seq_flag: 1, frame_field_info_present_flag },
        },
      }),
    ),
    edge(
      "fields-in-frame-only-stream",
      "field_seq_flag",
      [0, 1],
      (field_seq_flag) => vui({ field_seq_flag, frame_field_info_present_flag: 1 }),
    ),
    edge(
      "default-display-window",
      "def_disp_win_bottom_offset",
      [31, 32],
      (def_disp_win_bottom_offset) => vui({ default_display_window_flag: 1, def_disp_win_bottom_offset }),
    ),

    edge(
      "scaling-list-reference",
      "scaling_list_pred_matrix_id_delta[2][1]",
      [1, 2],
      (scaling_list_pred_matrix_id_delta) => scalingList(1, { scaling_list_pred_matrix_id_delta }),
    ),
    edge("scaling-list-value-range", "scaling_list_dc_coef_minus8[0][0]", [247, 248], (dc) => coded(dc, 2)),
    pair("scaling-list-value-range", ["a delta of -128", coded(8, -128)], ["a delta of -129", coded(8, -129)], {
      variant: "delta",
      field: "scaling_list_delta_coef",
    }),
    pair("scaling-factor-zero", ["coefficients of 16 - 15", coded(8, -15)], ["coefficients of 16 - 16", coded(8, -16)]),
    edge("ref-pic-set-size", "num_negative_pics", [4, 5], (count) => spsSet([-1, -2, -3, -4, -5].slice(0, count))),
    edge("ref-pic-set-delta-range", "delta_poc_s0_minus1[0]", [32767, 32768], (minus1) => spsSet([-1 - minus1])),
  ],
};
