import { fromHex } from "../../../lib/bits/bytes.ts";
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import type { Pps } from "../../../lib/hevc/syntax/pps.ts";
import { Sei, writeSeiUnit } from "../../../lib/hevc/syntax/sei.ts";
import type { SuiteRecipe } from "../recipe.ts";
import { accessUnits, annexB, parameterSetUnits, type PictureSpec, type StreamSpec, type Values } from "./build.ts";
import {
  edge,
  extendedProfile,
  level,
  pair,
  PPS_RANGE,
  PPS_SCC,
  range,
  size,
  SPS_SCC,
  UNCONSTRAINED,
} from "./parts.ts";

const plain = (field: keyof Pps, min: number, max: number, more: Values<Pps> = {}): ReturnType<typeof range> =>
  range(field, min, max, (value) => ({ pps: { ...more, [field]: value } }));
const extended = (values: Values<Pps["range"]>, more: Values<Pps> = {}): StreamSpec => (
  { sps: extendedProfile(4, 12, 3), pps: { ...PPS_RANGE, ...more, range: values } }
);
const offsetList = (offsets: number[]): StreamSpec =>
  extended({
    chroma_qp_offset_list_enabled_flag: 1,
    chroma_qp_offset_list_len_minus1: offsets.length - 1,
    cb_qp_offset_list: offsets,
    cr_qp_offset_list: offsets.map(() => 0),
  });
const colourTransform = (field: keyof Pps["scc"], min: number, max: number): ReturnType<typeof range> =>
  range(
    field,
    min,
    max,
    (value) => ({
      sps: extendedProfile(9, 10, 3),
      pps: { ...PPS_SCC, scc: { residual_adaptive_colour_transform_enabled_flag: 1, [field]: value } },
    }),
  );

const wider = parameterSetUnits({ sps: size(72, 64) });
/** A picture of the usual size, and then a wider one after these units. */
function widened(type: number, ...before: Uint8Array[]): Uint8Array {
  const [, second] = accessUnits({ sps: size(72, 64), pictures: [{}, { type, before }] });
  return annexB([...accessUnits()[0], ...second]);
}
const secondPicture = (type: number): Uint8Array => widened(type, ...wider);

/** The second picture comes with a PPS that has `tool`, which the first lacks. */
function toolChanges(tool: Values<Pps>, type: number): Uint8Array {
  const pictures = [{}, { type, parameterSets: true }];
  const [plain, changed] = [{}, tool].map((pps) => accessUnits({ sps: [level(90), size(512, 64)], pps, pictures }));
  return annexB([...plain[0], ...changed[1]]);
}
const chromaOffsets = (chroma: number): StreamSpec => ({
  sps: extendedProfile(4, 12, chroma),
  pps: { pps_slice_chroma_qp_offsets_present_flag: 1 },
});

/** Two encodes of four pictures each. The second has these parameter sets, and they are in the stream or not. */
function joined(first: StreamSpec, second: StreamSpec, parameterSets: boolean): Uint8Array {
  const later = [{ refs: [0] }, { refs: [1] }, { refs: [2] }];
  const part = (spec: StreamSpec, key: PictureSpec): Uint8Array[] =>
    accessUnits({ ...spec, pictures: [key, ...later] }).flat();
  return annexB([...part(first, {}), ...part(second, { parameterSets })]);
}
const WAVEFRONTS: StreamSpec = { pps: { entropy_coding_sync_enabled_flag: 1 } };
const UNLIKE: Record<string, [StreamSpec, StreamSpec]> = {
  tools: [{}, { sps: { log2_max_pic_order_cnt_lsb_minus4: 7, sample_adaptive_offset_enabled_flag: 1 } }],
  size: [{ ...WAVEFRONTS, sps: size(64, 96) }, WAVEFRONTS],
};

/** A second sequence, with these units before its picture. */
const restarted = (...before: Uint8Array[]): StreamSpec => ({ pictures: [{}, { type: Nal.IDR_N_LP, before }] });
const higher = parameterSetUnits({ sps: level(63) });
/** Names VPS 0 and SPS 0. */
const activeSets = writeSeiUnit([{ payloadType: Sei.ACTIVE_PARAMETER_SETS, payload: fromHex("03 80") }]);

export const suite: SuiteRecipe = {
  description: "The PPS with its extensions, and the activation of parameter sets.",
  vectors: [
    plain("pps_pic_parameter_set_id", 0, 63),
    range(
      "pps_seq_parameter_set_id",
      0,
      15,
      (id) => ({
        pictures: [{
          before: parameterSetUnits({
            sps: { sps_seq_parameter_set_id: 15 },
            pps: { pps_pic_parameter_set_id: 1, pps_seq_parameter_set_id: id },
          }).slice(1),
        }],
      }),
    ),
    plain("num_ref_idx_l0_default_active_minus1", 0, 14),
    plain("num_ref_idx_l1_default_active_minus1", 0, 14),
    plain("pps_cb_qp_offset", -12, 12),
    plain("pps_cr_qp_offset", -12, 12),
    plain("pps_beta_offset_div2", -6, 6, { deblocking_filter_control_present_flag: 1 }),
    plain("pps_tc_offset_div2", -6, 6, { deblocking_filter_control_present_flag: 1 }),
    pair("tiles-more-than-one", ["two tile rows", {
      sps: [level(90), size(256, 128)],
      pps: { tiles_enabled_flag: 1, num_tile_rows_minus1: 1 },
    }], ["one tile", { sps: [level(90), size(256, 128)], pps: { tiles_enabled_flag: 1 } }]),
    edge(
      "pps-reserved-extension",
      "pps_extension_4bits",
      [0, 1],
      (pps_extension_4bits) => ({ pps: { pps_extension_present_flag: 1, pps_extension_4bits } }),
    ),
    range("chroma_qp_offset_list_len_minus1", 0, 5, (last) => offsetList(new Array(last + 1).fill(1))),
    edge("chroma-qp-offset-list-range", "cb_qp_offset_list[0]", [-12, -13], (offset) => offsetList([offset])),
    colourTransform("pps_act_y_qp_offset_plus5", -7, 17),
    colourTransform("pps_act_cb_qp_offset_plus5", -7, 17),
    colourTransform("pps_act_cr_qp_offset_plus3", -9, 15),

    ...(["VPS", "SPS", "PPS"] as const).map((kind, i) =>
      pair("parameter-set-missing", ["all three parameter sets", {}], [
        `no ${kind}`,
        annexB(accessUnits()[0].toSpliced(i, 1)),
      ], {
        variant: kind.toLowerCase(),
        field: ["sps_video_parameter_set_id", "pps_seq_parameter_set_id", "slice_pic_parameter_set_id"][i],
      })
    ),
    pair("parameter-set-changes-in-sequence", ["a new picture size at a BLA picture", secondPicture(Nal.BLA_N_LP)], [
      "a new picture size at a CRA picture",
      secondPicture(Nal.CRA),
    ], { picture: 1 }),
    edge(
      "extra-slice-header-bits",
      "num_extra_slice_header_bits",
      [2, 3],
      (num_extra_slice_header_bits) => ({ pps: { num_extra_slice_header_bits } }),
    ),
    edge(
      "init-qp-range",
      "init_qp_minus26",
      [-38, -39],
      (init_qp_minus26) => ({ pps: { init_qp_minus26 }, pictures: [{ slices: [{ slice_qp_delta: 1 }] }] }),
    ),
    edge(
      "qp-group-depth",
      "diff_cu_qp_delta_depth",
      [2, 3],
      (diff_cu_qp_delta_depth) => ({ pps: { cu_qp_delta_enabled_flag: 1, diff_cu_qp_delta_depth } }),
    ),
    edge(
      "tiles-fit-picture",
      "num_tile_columns_minus1",
      [1, 2],
      (num_tile_columns_minus1) => ({ sps: UNCONSTRAINED, pps: { tiles_enabled_flag: 1, num_tile_columns_minus1 } }),
    ),
    edge(
      "parallel-merge-level",
      "log2_parallel_merge_level_minus2",
      [3, 4],
      (log2_parallel_merge_level_minus2) => ({ pps: { log2_parallel_merge_level_minus2 } }),
    ),
    pair("pps-scaling-lists-enabled", ["lists in the PPS, enabled in the SPS", {
      sps: { scaling_list_enabled_flag: 1 },
      pps: { pps_scaling_list_data_present_flag: 1 },
    }], ["lists in the PPS, not enabled", { pps: { pps_scaling_list_data_present_flag: 1 } }]),
    edge(
      "transform-skip-size",
      "log2_max_transform_skip_block_size_minus2",
      [2, 3],
      (log2_max_transform_skip_block_size_minus2) =>
        extended({ log2_max_transform_skip_block_size_minus2 }, { transform_skip_enabled_flag: 1 }),
    ),
    edge(
      "sao-offset-scale",
      "log2_sao_offset_scale_luma",
      [2, 3],
      (log2_sao_offset_scale_luma) => extended({ log2_sao_offset_scale_luma }),
    ),
    pair("tools-need-chroma", [
      "cross-component prediction with 4:4:4",
      extended({ cross_component_prediction_enabled_flag: 1 }),
    ], ["cross-component prediction with 4:2:2", {
      ...extended({ cross_component_prediction_enabled_flag: 1 }),
      sps: extendedProfile(4, 12, 2),
    }]),
    edge(
      "pps-screen-content-matches-sps",
      "pps_num_palette_predictor_initializers",
      [3, 4],
      (pps_num_palette_predictor_initializers) => ({
        sps: [...extendedProfile(9, 10, 1), SPS_SCC, {
          scc: { palette_mode_enabled_flag: 1, palette_max_size: 2, delta_palette_max_predictor_size: 1 },
        }],
        pps: {
          ...PPS_SCC,
          scc: {
            pps_palette_predictor_initializers_present_flag: 1,
            pps_num_palette_predictor_initializers,
            luma_bit_depth_entry_minus8: 2,
            chroma_bit_depth_entry_minus8: 2,
          },
        },
      }),
    ),
    ...Object.entries<Values<Pps>>({
      tiles: { tiles_enabled_flag: 1, num_tile_columns_minus1: 1 },
      wavefronts: { entropy_coding_sync_enabled_flag: 1 },
    }).map(([variant, tool]) =>
      pair("tiles-or-wavefronts-change", [`${variant} from an IDR picture on`, toolChanges(tool, Nal.IDR_N_LP)], [
        `${variant} from a CRA picture on`,
        toolChanges(tool, Nal.CRA),
      ], { variant, field: Object.keys(tool)[0], picture: 1 })
    ),
    pair("chroma-offsets-need-chroma", ["chroma offsets in 4:2:0", chromaOffsets(1)], [
      "chroma offsets in monochrome",
      chromaOffsets(0),
    ], { field: "pps_slice_chroma_qp_offsets_present_flag" }),
    ...Object.entries(UNLIKE).map(([variant, [first, second]]) =>
      pair(
        "join-without-parameter-sets",
        [`an encode that differs in its ${variant}, with its parameter sets`, joined(first, second, true)],
        ["the same without them", joined(first, second, false)],
        { variant, picture: 4 },
      )
    ),
    pair("parameter-set-replaced-late", ["a new VPS, then a new SPS", restarted(...higher)], [
      "a new SPS, then a new VPS",
      restarted(higher[1], higher[0], higher[2]),
    ], { picture: 1 }),
    pair(
      "parameter-set-replaced-late",
      ["a new SPS, then the message that activates it", widened(Nal.IDR_N_LP, wider[1], wider[2], activeSets)],
      ["the message, then the SPS", widened(Nal.IDR_N_LP, activeSets, wider[1], wider[2])],
      { variant: "message", picture: 1 },
    ),
  ],
};
