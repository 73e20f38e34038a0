import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import type { Pps } from "../../../lib/hevc/syntax/pps.ts";
import {
  LongTermRefPic,
  PredictionWeights,
  PredWeightTable,
  type SliceHeader,
  SliceType,
} from "../../../lib/hevc/syntax/slice_header.ts";
import type { SuiteRecipe } from "../recipe.ts";
import {
  accessUnits,
  annexB,
  parameterSetUnits,
  type Patch,
  patched,
  type PictureSpec,
  type StreamSpec,
  type Values,
} from "./build.ts";
import { edge, extendedProfile, ordering, pair, PPS_SCC, range, size, SPS_SCC, UNCONSTRAINED } from "./parts.ts";

/** One intra picture with this header. */
const intra = (header: Patch<SliceHeader>, more: StreamSpec = {}): StreamSpec => ({
  ...more,
  pictures: [{ slices: [header] }],
});
/** Three intra pictures, and then one that refers to them all, with these headers. */
const inter = (slices: Patch<SliceHeader>[], more: StreamSpec = {}, last: PictureSpec = {}): StreamSpec => (
  { ...more, pictures: [{}, { keeps: [0] }, { keeps: [0, 1] }, { refs: [0, 1, 2], slices, ...last }] }
);
const listSize = (entries: number): Values<SliceHeader> => ({
  num_ref_idx_active_override_flag: 1,
  num_ref_idx_l0_active_minus1: entries - 1,
});
const DATA_SIZE = 16;
const WAVEFRONTS: StreamSpec = { pps: { entropy_coding_sync_enabled_flag: 1 } };
/** Two wavefront rows in `DATA_SIZE` bytes. Without an offset, the entry point is the true one. */
const entryAt = (...bytes: number[]): StreamSpec => ({
  ...WAVEFRONTS,
  pictures: [{
    dataSize: DATA_SIZE,
    slices: [{ offset_len_minus1: 4, entry_point_offset_minus1: bytes.map((byte) => byte - 1) }],
  }],
});
const skipped = (dataSize: number): StreamSpec => ({
  sps: size(32, 32),
  pictures: [{}, { refs: [0], dataSize, hash: false }],
});
const TEMPORAL_MVP: StreamSpec = { sps: { sps_temporal_mvp_enabled_flag: 1 } };
const collocated = (collocated_ref_idx: number): Values<SliceHeader> => ({
  ...listSize(3),
  slice_temporal_mvp_enabled_flag: 1,
  collocated_ref_idx,
});

/** Takes the long-term entries of each slice. */
function longTerm(...slices: Values<LongTermRefPic>[][]): StreamSpec {
  const headers = slices.map((entries) => ({
    num_long_term_pics: entries.length,
    long_term: entries.map((entry) => patched(new LongTermRefPic(), entry)),
  }));
  return inter(headers, { sps: { long_term_ref_pics_present_flag: 1 } });
}

function weighted(table: Values<PredWeightTable>, weights: Values<PredictionWeights>[] = [{}]): StreamSpec {
  const l0 = weights.map((values) =>
    patched(new PredictionWeights(), { delta_chroma_weight: [0, 0], delta_chroma_offset: [0, 0] }, values)
  );
  const pred_weight_table = patched(new PredWeightTable(), table, { l0 });
  return inter([(h) => void Object.assign(h, listSize(l0.length), { pred_weight_table })], {
    pps: { weighted_pred_flag: 1 },
  });
}

const ALL_WEIGHTS: Values<PredictionWeights>[] = new Array(8).fill({ luma_weight_flag: 1, chroma_weight_flag: 1 });
const secondPps = (id: number): StreamSpec => (
  {
    pictures: [{
      before: [parameterSetUnits({ pps: { pps_pic_parameter_set_id: 1 } })[2]],
      slices: [{}, { slice_pic_parameter_set_id: id }],
    }],
  }
);
const tiled = (addresses: number[]): StreamSpec => ({
  sps: UNCONSTRAINED,
  pps: { tiles_enabled_flag: 1, num_tile_columns_minus1: 1 },
  pictures: [{ slices: [{}, ...addresses.map((slice_segment_address) => ({ slice_segment_address }))] }],
});

/** 3 by 3 blocks. Each segment is its address, its number of entry points, and whether it is dependent. */
function segments(pps: Values<Pps>, ...list: [address: number, entryPoints: number, dependent?: 1][]): StreamSpec {
  const slices = list.map(([slice_segment_address, count, dependent]) => ({
    slice_segment_address,
    dependent_slice_segment_flag: dependent ?? 0,
    num_entry_point_offsets: count,
  }));
  return {
    // No profile allows tiles as narrow as these.
    sps: [...pps.tiles_enabled_flag ? UNCONSTRAINED : [], size(96, 96)],
    pps: { ...pps, dependent_slice_segments_enabled_flag: 1 },
    pictures: [{ slices }],
  };
}
const ROWS: Values<Pps> = { entropy_coding_sync_enabled_flag: 1 };
/** The first tile has blocks 0, 3 and 6, and the second the two other columns. */
const TWO_TILES: Values<Pps> = { tiles_enabled_flag: 1, num_tile_columns_minus1: 1 };

/** Screen content coding, in which a picture may refer to itself. */
const selfReferring = (buffering: number, pps: Values<Pps> = {}): StreamSpec => ({
  sps: [...extendedProfile(9, 10, 1), SPS_SCC, ordering([buffering]), {
    sps_temporal_mvp_enabled_flag: 1,
    scc: { sps_curr_pic_ref_enabled_flag: 1 },
  }],
  pps: { ...PPS_SCC, ...pps, scc: { pps_curr_pic_ref_enabled_flag: 1 } },
});
const UNFILTERED: Values<Pps> = { deblocking_filter_control_present_flag: 1, pps_deblocking_filter_disabled_flag: 1 };

/** The second picture, in sub-layer 1, brings PPS 1. The third uses it. */
const upperPps = (temporalId: number): StreamSpec => {
  const pps = parameterSetUnits({ pps: { pps_pic_parameter_set_id: 1 } })[2].with(1, 2);
  const last = { temporalId, slices: [{ slice_pic_parameter_set_id: 1 }] };
  return { sps: ordering([4, 4]), pictures: [{}, { temporalId: 1, before: [pps] }, last] };
};

export const suite: SuiteRecipe = {
  description: "Slice segment headers, alone and within their picture.",
  vectors: [
    range(
      "slice_segment_header_extension_length",
      0,
      256,
      (length) =>
        intra({
          slice_segment_header_extension_length: length,
          slice_segment_header_extension_data_byte: new Array(length).fill(0x55),
        }, { pps: { slice_segment_header_extension_present_flag: 1 } }),
    ),
    edge(
      "slice-address-range",
      "slice_segment_address",
      [5, 6],
      (slice_segment_address) => ({ sps: size(96, 64), pictures: [{ slices: [{}, { slice_segment_address }] }] }),
    ),
    edge(
      "temporal-id-within-sets",
      "nuh_temporal_id_plus1",
      [2, 3],
      (plus1) => ({ sps: ordering([4, 4]), pictures: [{}, { temporalId: plus1 - 1 }] }),
    ),
    edge(
      "entry-point-count",
      "num_entry_point_offsets",
      [1, 2],
      (count) => intra({ num_entry_point_offsets: count }, WAVEFRONTS),
      { also: ["hevc/entry-points-match-blocks"] },
    ),
    range(
      "offset_len_minus1",
      0,
      31,
      (offset_len_minus1) => intra({ offset_len_minus1 }, WAVEFRONTS),
    ),
    pair("slice-data-size", ["an entry point inside the slice data", entryAt()], [
      "an entry point just after its last byte",
      entryAt(DATA_SIZE),
    ]),
    pair("slice-data-size", ["two bytes of slice data, the least that CABAC writes", skipped(2)], [
      "no slice data",
      skipped(0),
    ], { variant: "empty" }),
    edge(
      "slice-header-alignment",
      "alignment_bit_equal_to_one",
      [1, 0],
      (alignment_bit_equal_to_one) => intra({ alignment_bit_equal_to_one }),
    ),
    pair("slice-addresses-increase", ["blocks 0, 2 and 1, which two tile columns put in order", tiled([2, 1])], [
      "blocks 0, 1 and 2 in two tile columns",
      tiled([1, 2]),
    ], { field: "slice_segment_address" }),
    edge(
      "slices-agree",
      "slice_pic_order_cnt_lsb",
      [3, 4],
      (slice_pic_order_cnt_lsb) => inter([{}, { slice_pic_order_cnt_lsb }]),
    ),
    edge("picture-has-one-pps", "slice_pic_parameter_set_id", [0, 1], secondPps),
    edge(
      "collocated-picture-same",
      "collocated_ref_idx",
      [1, 2],
      (index) => inter([collocated(1), collocated(index)], TEMPORAL_MVP),
    ),

    range("slice_type", 0, 2, (slice_type) => intra({ slice_type })),
    range(
      "colour_plane_id",
      0,
      2,
      (last) => ({
        sps: [...UNCONSTRAINED, { chroma_format_idc: 3, separate_colour_plane_flag: 1 }],
        pictures: [{ slices: [0, 1, last].map((colour_plane_id) => ({ colour_plane_id, slice_segment_address: 0 })) }],
      }),
    ),
    edge("slice-qp-range", "slice_qp_delta", [25, 26], (slice_qp_delta) => intra({ slice_qp_delta })),
    edge("slice-qp-range", "slice_qp_delta", [-38, -39], (slice_qp_delta) => intra({ slice_qp_delta }), {
      variant: "low",
    }),
    edge(
      "slice-qp-offset-range",
      "slice_cb_qp_offset",
      [2, 3],
      (slice_cb_qp_offset) =>
        intra({ slice_cb_qp_offset }, { pps: { pps_cb_qp_offset: 10, pps_slice_chroma_qp_offsets_present_flag: 1 } }),
    ),
    edge(
      "slice-deblocking-range",
      "slice_tc_offset_div2",
      [6, 7],
      (slice_tc_offset_div2) =>
        intra({ deblocking_filter_override_flag: 1, slice_tc_offset_div2 }, {
          pps: { deblocking_filter_control_present_flag: 1, deblocking_filter_override_enabled_flag: 1 },
        }),
    ),
    edge("irap-is-intra", "slice_type", [SliceType.I, SliceType.P], (slice_type) => intra({ slice_type })),
    pair("irap-is-intra", ["a CRA picture that keeps a picture", { pictures: [{}, { type: Nal.CRA, keeps: [0] }] }], [
      "a CRA picture that uses one",
      { pictures: [{}, { type: Nal.CRA, refs: [0] }] },
    ], { variant: "set", picture: 1 }),
    edge(
      "long-term-count",
      "num_long_term_pics",
      [1, 2],
      (count) => longTerm([{ poc_lsb_lt: 100 }, { poc_lsb_lt: 101 }].slice(0, count)),
    ),
    edge(
      "long-term-cycle-range",
      "delta_poc_msb_cycle_lt[0]",
      [2 ** 24, 2 ** 24 + 1],
      (delta_poc_msb_cycle_lt) => longTerm([{ delta_poc_msb_present_flag: 1, delta_poc_msb_cycle_lt }]),
    ),
    range(
      "five_minus_max_num_merge_cand",
      0,
      4,
      (five_minus_max_num_merge_cand) => inter([{ five_minus_max_num_merge_cand }]),
    ),
    edge(
      "active-references-range",
      "num_ref_idx_l0_active_minus1",
      [14, 15],
      (minus1) => inter([listSize(minus1 + 1)]),
    ),
    pair("inter-slice-has-reference", ["a P slice with one reference", { pictures: [{}, { refs: [0] }] }], [
      "a P slice with none",
      { pictures: [{}, { keeps: [0], slices: [{ slice_type: SliceType.P }] }] },
    ], { picture: 1 }),
    edge(
      "list-entry-range",
      "list_entry_l0[0]",
      [2, 3],
      (entry) =>
        inter([{ ref_pic_list_modification_flag_l0: 1, list_entry_l0: [entry] }], {
          pps: { lists_modification_present_flag: 1 },
        }),
    ),
    edge("collocated-ref-idx-range", "collocated_ref_idx", [2, 3], (index) => inter([collocated(index)], TEMPORAL_MVP)),

    edge(
      "weight-denominator-range",
      "luma_log2_weight_denom",
      [7, 8],
      (luma_log2_weight_denom) => weighted({ luma_log2_weight_denom }),
    ),
    edge(
      "weight-denominator-range",
      "delta_chroma_log2_weight_denom",
      [-2, -3],
      (delta_chroma_log2_weight_denom) => weighted({ luma_log2_weight_denom: 2, delta_chroma_log2_weight_denom }),
      { variant: "chroma" },
    ),
    edge(
      "weight-range",
      "luma_offset_l0[0]",
      [127, 128],
      (luma_offset) => weighted({}, [{ luma_weight_flag: 1, luma_offset }]),
    ),
    edge(
      "weight-range",
      "delta_chroma_offset_l0[0][1]",
      [-512, -513],
      (offset) => weighted({}, [{ chroma_weight_flag: 1, delta_chroma_offset: [0, offset] }]),
      { variant: "chroma" },
    ),
    pair("weight-flag-count", ["8 references with all weights", weighted({}, [...ALL_WEIGHTS, {}])], [
      "and one more luma weight",
      weighted({}, [...ALL_WEIGHTS, { luma_weight_flag: 1 }]),
    ]),

    pair("entry-points-match-blocks", ["three rows and two entry points", segments(ROWS, [0, 2])], [
      "three rows and one",
      segments(ROWS, [0, 1]),
    ], { field: "num_entry_point_offsets" }),
    pair("entry-points-match-blocks", ["slices of two rows and of one", segments(ROWS, [0, 1], [6, 0])], [
      "the first of them alone",
      annexB(accessUnits(segments(ROWS, [0, 1], [6, 0]))[0].toSpliced(-2, 1)),
    ], { variant: "lost-slice" }),
    pair(
      "entry-points-match-blocks",
      ["a slice of one row and a block, with an entry point", segments(ROWS, [0, 1], [4, 0], [6, 0])],
      ["a slice of one row, with an entry point", segments(ROWS, [0, 1], [3, 1])],
      { variant: "too-many" },
    ),
    pair("entry-points-match-blocks", ["two tiles and an entry point", segments(TWO_TILES, [0, 1])], [
      "two tiles and none",
      segments(TWO_TILES, [0, 0]),
    ], { variant: "tiles" }),
    pair(
      "entry-points-match-blocks",
      ["two tiles of three rows, and five entry points", segments({ ...TWO_TILES, ...ROWS }, [0, 5])],
      ["the same with four", segments({ ...TWO_TILES, ...ROWS }, [0, 4])],
      { variant: "tiles-and-rows" },
    ),
    pair("wavefront-slice-ends-in-row", ["a slice of blocks 1 and 2", segments(ROWS, [0, 0], [1, 0], [3, 1])], [
      "a slice of blocks 1 to 5",
      segments(ROWS, [0, 0], [1, 1], [6, 0]),
    ]),
    pair(
      "wavefront-slice-ends-in-row",
      ["a slice from block 0, with segments from 1 and 3", segments(ROWS, [0, 0], [1, 0, 1], [3, 1, 1])],
      ["a slice from block 1, with a segment from 3", segments(ROWS, [0, 0], [1, 0], [3, 1, 1])],
      { variant: "dependent" },
    ),
    pair("slice-splits-tile", [
      "slices from blocks 0, 3 and the second tile",
      segments(TWO_TILES, [0, 0], [3, 0], [1, 0]),
    ], ["a slice from block 3 through the second tile", segments(TWO_TILES, [0, 0], [3, 1])]),
    pair(
      "slice-splits-tile",
      ["a slice of both tiles, in three segments", segments(TWO_TILES, [0, 0], [1, 0, 1], [4, 0, 1])],
      ["a slice that ends inside the second tile", segments(TWO_TILES, [0, 0], [1, 0, 1], [4, 0])],
      { variant: "dependent" },
    ),
    pair("pps-sub-layer", ["a PPS of sub-layer 1, used there", upperPps(1)], [
      "the same, used in sub-layer 0",
      upperPps(0),
    ], { picture: 2 }),
    pair(
      "one-buffer-is-intra",
      ["a P slice with two buffers", { sps: ordering([1, 1]), pictures: [{}, { refs: [0] }] }],
      ["a P slice in a sub-layer with one", { sps: ordering([0, 1]), pictures: [{}, { refs: [0] }] }],
      { picture: 1, also: ["hevc/dpb-fullness"] },
    ),
    pair(
      "one-buffer-is-intra",
      ["one buffer for an unfiltered picture that refers to itself", selfReferring(0, UNFILTERED)],
      ["one buffer for a filtered one", selfReferring(0)],
      { variant: "two-versions" },
    ),
    edge(
      "collocated-is-current",
      "collocated_ref_idx",
      [2, 3],
      (index) => inter([{ ...collocated(index), ...listSize(4) }], selfReferring(4)),
    ),
    pair(
      "slices-agree",
      ["two slices with the same long-term entry", longTerm([{ poc_lsb_lt: 100 }], [{ poc_lsb_lt: 100 }])],
      ["two slices with different ones", longTerm([{ poc_lsb_lt: 100 }], [{ poc_lsb_lt: 101 }])],
      { variant: "long-term", field: "poc_lsb_lt[0]" },
    ),
  ],
};
