import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import type { Pps } from "../../../lib/hevc/syntax/pps.ts";
import {
  LongTermRefPic,
  PredictionWeights,
  PredWeightTable,
  type SliceHeader,
  SliceType,
} from "../../../lib/hevc/syntax/slice_header.ts";
import type { Sps } from "../../../lib/hevc/syntax/sps.ts";
import { example, type SuiteRecipe } from "../recipe.ts";
import { hevcStream, type Patch, patched, type PictureSpec, type StreamSpec, type Values } from "./build.ts";
import { extendedProfile, level, PPS_RANGE, size, SPS_RANGE } from "./parts.ts";

const stream = (name: string, clause: string, description: string, spec: StreamSpec): ReturnType<typeof example> =>
  example({
    id: `hevc/coding/${name}`,
    description,
    standard: "hevc",
    clause: `ISO/IEC 23008-2 ${clause}`,
    input: hevcStream(spec),
    expect: { verdict: "pass" },
  });

/** An I, a P and an I picture with these slice segments. */
const three = (sps: Patch<Sps>[], pps: Values<Pps> = {}, slices: Values<SliceHeader>[] = [{}]): StreamSpec => (
  { sps, pps, pictures: [{ slices }, { refs: [0], slices }, { slices }] }
);
/** Two intra pictures of different colours, and between them one with this header, which refers to both. */
const between = (header: Patch<SliceHeader>, more: StreamSpec = {}): StreamSpec => (
  { ...more, pictures: [{}, { poc: 2, keeps: [0] }, { poc: 1, refs: [0, 2], slices: [header] }] }
);
const from = (...addresses: number[]): Values<SliceHeader>[] =>
  addresses.map((slice_segment_address) => ({ slice_segment_address }));
const dependent = (...addresses: number[]): Values<SliceHeader>[] =>
  from(...addresses).map((header) => ({ ...header, dependent_slice_segment_flag: 1 }));
const blocks = (log2Min: number, log2Max: number, log2Transform: number): Values<Sps> => ({
  log2_min_luma_coding_block_size_minus3: log2Min - 3,
  log2_diff_max_min_luma_coding_block_size: log2Max - log2Min,
  log2_diff_max_min_luma_transform_block_size: log2Transform - 2,
});

const weights = (luma: number, offset: number, chroma: number[]): PredictionWeights[] => [
  patched(new PredictionWeights(), {
    luma_weight_flag: 1,
    delta_luma_weight: luma,
    luma_offset: offset,
    chroma_weight_flag: 1,
    delta_chroma_weight: chroma,
    delta_chroma_offset: [offset, -offset],
  }),
];
const weighted = (slice_type: number): Patch<SliceHeader> => (header) => {
  const table = { luma_log2_weight_denom: 5, delta_chroma_log2_weight_denom: -1 };
  header.slice_type = slice_type;
  header.pred_weight_table = patched(new PredWeightTable(), table, {
    l0: weights(-5, 9, [3, -2]),
    l1: weights(7, -4, [-1, 5]),
  });
};
const longTerm: PictureSpec = {
  keeps: [1],
  slices: [{
    slice_type: SliceType.P,
    num_long_term_pics: 1,
    long_term: [patched(new LongTermRefPic(), { used_by_curr_pic_lt_flag: 1 })],
  }],
};

const SEGMENTS: Values<Pps> = { dependent_slice_segments_enabled_flag: 1 };
const WAVEFRONTS: Values<Pps> = { ...SEGMENTS, entropy_coding_sync_enabled_flag: 1 };
/** 16 by 4 blocks, in four tiles. */
const WIDE = [level(90), size(512, 128)];
const TILES: Values<Pps> = { ...SEGMENTS, tiles_enabled_flag: 1, num_tile_columns_minus1: 1, num_tile_rows_minus1: 1 };
const FORMATS = { "400": 0, "420": 1, "422": 2, "444": 3 };

export const suite: SuiteRecipe = {
  description:
    "Streams for decoders: flat and skipped pictures in each format, and with each tool that changes their syntax.",
  vectors: [
    ...Object.entries(FORMATS).map(([name, chroma]) =>
      [8, 12].map((depth) =>
        stream(
          `${name}-${depth}`,
          "8.6",
          `Chroma format ${name} at ${depth} bits.`,
          three([
            ...extendedProfile(4, 12, chroma),
            { bit_depth_luma_minus8: depth - 8, bit_depth_chroma_minus8: depth - 8 },
          ]),
        )
      )
    ),
    stream(
      "edges",
      "7.3.8.4",
      "Blocks of 64 that the picture's edges split down to 8.",
      three([blocks(3, 6, 5), size(120, 88)]),
    ),
    stream("smallest-blocks", "7.3.8.8", "Coding blocks of 16 with transform blocks of 4.", three([blocks(4, 4, 2)])),
    stream(
      "transform-depth",
      "7.3.8.8",
      "Transform blocks of 8 in 4:2:2, with a coded split_transform_flag.",
      three([
        ...extendedProfile(4, 10, 2),
        blocks(3, 5, 3),
        { max_transform_hierarchy_depth_intra: 3 },
      ]),
    ),
    stream(
      "cropped",
      "7.4.3.2.1",
      "A conformance window on all sides.",
      three([
        {
          conformance_window_flag: 1,
          conf_win_left_offset: 1,
          conf_win_right_offset: 2,
          conf_win_top_offset: 3,
          conf_win_bottom_offset: 4,
        },
      ]),
    ),
    stream(
      "slices",
      "6.4.1",
      "Slices that start inside a row, so a block has only a neighbour above and to the right.",
      three([blocks(3, 5, 5), size(96, 96)], {}, from(0, 1, 8)),
    ),
    stream(
      "dependent-segments",
      "9.3.2.5",
      "Segments that take over the contexts.",
      three([size(96, 96)], SEGMENTS, [{}, ...dependent(2, 3), ...from(5), ...dependent(7)]),
    ),
    stream(
      "wavefronts",
      "9.3.2.1",
      "Wavefronts, with segments that start in a row and at its start.",
      three([size(128, 160)], WAVEFRONTS, [{}, ...dependent(9, 12), ...from(14, 16)]),
    ),
    stream("wavefronts-narrow", "9.3.2.1", "Wavefronts in a picture of one column.", three([size(32, 96)], WAVEFRONTS)),
    stream("tiles", "6.5.1", "Four tiles in one slice.", three(WIDE, TILES)),
    stream(
      "tiles-and-slices",
      "6.5.1",
      "Slices and segments inside tiles, and a slice of two tiles.",
      three(WIDE, TILES, [{}, ...from(3), ...dependent(17), ...from(8, 32)]),
    ),
    stream(
      "sample-adaptive-offset",
      "7.3.8.3",
      "SAO is on, and its type is 0.",
      three([{ sample_adaptive_offset_enabled_flag: 1 }], {}, [{ slice_sao_luma_flag: 1, slice_sao_chroma_flag: 1 }]),
    ),
    stream(
      "unused-tools",
      "7.3.8.5",
      "Blocks that decline PCM, lossless coding, transform skipping and a QP change.",
      three([
        blocks(3, 4, 3),
        { pcm_enabled_flag: 1, log2_diff_max_min_pcm_luma_coding_block_size: 1, scaling_list_enabled_flag: 1 },
      ], {
        transquant_bypass_enabled_flag: 1,
        transform_skip_enabled_flag: 1,
        cu_qp_delta_enabled_flag: 1,
        sign_data_hiding_enabled_flag: 1,
      }),
    ),
    stream(
      "chroma-qp",
      "8.6.1",
      "A high QP, with chroma offsets.",
      three([], { init_qp_minus26: 9, pps_cb_qp_offset: -3, pps_cr_qp_offset: 7 }, [{ slice_qp_delta: 2 }]),
    ),
    stream(
      "range-extension",
      "7.3.8.10",
      "Cross-component prediction, chroma QP offset lists and Rice adaptation.",
      three(
        [...extendedProfile(4, 10, 3), SPS_RANGE, { range: { persistent_rice_adaptation_enabled_flag: 1 } }],
        {
          ...PPS_RANGE,
          range: {
            cross_component_prediction_enabled_flag: 1,
            chroma_qp_offset_list_enabled_flag: 1,
            cb_qp_offset_list: [2],
            cr_qp_offset_list: [2],
          },
        },
        [{ cu_chroma_qp_offset_enabled_flag: 1 }],
      ),
    ),
    stream(
      "bi-prediction",
      "8.5.3.3.4.2",
      "A B picture is the mean of two others.",
      between({ slice_type: SliceType.B, slice_temporal_mvp_enabled_flag: 1 }, {
        sps: { sps_temporal_mvp_enabled_flag: 1 },
      }),
    ),
    stream(
      "cabac-init",
      "9.3.2.2",
      "A P picture with the contexts of a B picture, and one merging candidate.",
      between({ cabac_init_flag: 1, five_minus_max_num_merge_cand: 4 }, { pps: { cabac_init_present_flag: 1 } }),
    ),
    stream(
      "weighted",
      "8.5.3.3.4.3",
      "A P picture with weights and offsets.",
      between(weighted(SliceType.P), { pps: { weighted_pred_flag: 1 } }),
    ),
    stream(
      "weighted-bi-prediction",
      "8.5.3.3.4.3",
      "A B picture with weights and offsets.",
      between(weighted(SliceType.B), { pps: { weighted_bipred_flag: 1 } }),
    ),
    stream(
      "list-modification",
      "8.3.4",
      "A P picture copies the later of its references.",
      between({ ref_pic_list_modification_flag_l0: 1, list_entry_l0: [1] }, {
        pps: { lists_modification_present_flag: 1 },
      }),
    ),
    stream("long-term", "8.3.2", "A P picture copies a long-term reference.", {
      sps: { long_term_ref_pics_present_flag: 1 },
      pictures: [{}, { keeps: [0] }, longTerm],
    }),
    stream("not-output", "8.1.3", "A reference picture that is not output.", {
      pps: { output_flag_present_flag: 1 },
      pictures: [{}, { slices: [{ pic_output_flag: 0 }] }, { type: Nal.TRAIL_N, refs: [1] }],
    }),
  ],
};
