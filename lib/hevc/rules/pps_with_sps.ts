// What must hold between a PPS and its SPS.
import { expectAtMost, expectEqual, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { ActiveSets } from "../active_sets.ts";
import { encoderHint, RESERVED_HINT, shall, tolerated } from "./define.ts";

const PPS = shall("7.4.3.3.1");
const RANGE = shall("7.4.3.3.2");

export const PPS_WITH_SPS_RULES: readonly Rule<ActiveSets>[] = [
  rule({
    id: "hevc/extra-slice-header-bits",
    ...tolerated("7.4.3.3.1"),
    summary: "In a stream of one layer, num_extra_slice_header_bits is in the range 0 to 2.",
    hint: RESERVED_HINT,
    check({ vps, pps }, report): void {
      if (vps?.vps_max_layers_minus1 === 0) {
        expectRange(report, "num_extra_slice_header_bits", pps.num_extra_slice_header_bits, 0, 2);
      }
    },
  }),
  rule({
    id: "hevc/init-qp-range",
    ...PPS,
    summary: "The initial QP is in the range of the luma bit depth.",
    hint: encoderHint("chose a QP that this bit depth does not have"),
    check: ({ sps, pps }, report) =>
      expectRange(report, "init_qp_minus26", pps.init_qp_minus26, -26 - 6 * sps.bit_depth_luma_minus8, 25),
  }),
  rule({
    id: "hevc/qp-group-depth",
    ...PPS,
    summary: "Quantization groups are no smaller than the smallest coding block.",
    hint: encoderHint(
      "chose quantization groups that are too small",
      "Encode again with larger groups (x265: --qg-size).",
    ),
    check({ sps, pps }, report): void {
      const deepest = sps.log2_diff_max_min_luma_coding_block_size;
      expectRange(report, "diff_cu_qp_delta_depth", pps.diff_cu_qp_delta_depth, 0, deepest);
      expectRange(report, "diff_cu_chroma_qp_offset_depth", pps.range.diff_cu_chroma_qp_offset_depth, 0, deepest);
    },
  }),
  rule({
    id: "hevc/tiles-fit-picture",
    ...PPS,
    summary: "Each tile column and row has at least one coding tree block.",
    hint:
      "The PPS was written for a larger picture than its SPS has. Use the parameter sets that were written with the pictures, or encode with fewer tiles.",
    check({ sps, tiles }, report): void {
      const check = (field: string, sizes: number[], total: number): void => {
        if (sizes.length === 1 || sizes.every((size) => size > 0)) return;
        report({
          field,
          actual: sizes.length - 1,
          message: `${field} is ${
            sizes.length - 1
          }, but these tiles don't fit the picture's ${total} coding tree blocks.`,
        });
      };
      check("num_tile_columns_minus1", tiles.columns, sps.PicWidthInCtbsY);
      check("num_tile_rows_minus1", tiles.rows, sps.PicHeightInCtbsY);
    },
  }),
  rule({
    id: "hevc/parallel-merge-level",
    ...PPS,
    summary: "The parallel merge region is no larger than a coding tree block.",
    hint: encoderHint("chose a merge region that is too large"),
    check: ({ sps, pps }, report) =>
      expectRange(
        report,
        "log2_parallel_merge_level_minus2",
        pps.log2_parallel_merge_level_minus2,
        0,
        sps.CtbLog2SizeY - 2,
      ),
  }),
  rule({
    id: "hevc/pps-scaling-lists-enabled",
    ...PPS,
    summary: "A PPS has scaling lists only if its SPS enables them.",
    hint:
      "The PPS and the SPS may come from different encodes, and decoders may differ in the lists that they use. Encode again, with scaling lists in both or in neither.",
    check({ sps, pps }, report): void {
      if (sps.scaling_list_enabled_flag) return;
      expectEqual(
        report,
        "pps_scaling_list_data_present_flag",
        pps.pps_scaling_list_data_present_flag,
        0,
        "when scaling_list_enabled_flag is 0",
      );
    },
  }),
  rule({
    id: "hevc/transform-skip-size",
    ...RANGE,
    summary: "Transform skip blocks are no larger than the largest transform block.",
    hint: encoderHint("chose a transform skip size that is too large", "Encode again without transform skip."),
    check({ sps, pps: { range } }, report): void {
      const largest = sps.log2_min_luma_transform_block_size_minus2 + sps.log2_diff_max_min_luma_transform_block_size;
      expectRange(
        report,
        "log2_max_transform_skip_block_size_minus2",
        range.log2_max_transform_skip_block_size_minus2,
        0,
        largest,
      );
    },
  }),
  rule({
    id: "hevc/sao-offset-scale",
    ...RANGE,
    summary: "log2_sao_offset_scale_luma and log2_sao_offset_scale_chroma are at most the bit " +
      "depth minus 10, and 0 below 10 bits.",
    hint: encoderHint("scales SAO offsets too far for this bit depth"),
    check({ sps, pps: { range } }, report): void {
      expectRange(
        report,
        "log2_sao_offset_scale_luma",
        range.log2_sao_offset_scale_luma,
        0,
        Math.max(0, sps.BitDepthY - 10),
      );
      expectRange(
        report,
        "log2_sao_offset_scale_chroma",
        range.log2_sao_offset_scale_chroma,
        0,
        Math.max(0, sps.BitDepthC - 10),
      );
    },
  }),
  rule({
    id: "hevc/tools-need-chroma",
    ...shall("7.4.3.3.2, 7.4.3.3.3"),
    summary: "Cross-component prediction and the adaptive colour transform are used only with 4:4:4.",
    hint: encoderHint("turned on a tool for 4:4:4 in another chroma format", "Encode again without that tool."),
    check({ sps, pps: { range, scc } }, report): void {
      if (sps.ChromaArrayType === 3) return;
      const because = "unless ChromaArrayType is 3";
      expectEqual(
        report,
        "cross_component_prediction_enabled_flag",
        range.cross_component_prediction_enabled_flag,
        0,
        because,
      );
      expectEqual(
        report,
        "residual_adaptive_colour_transform_enabled_flag",
        scc.residual_adaptive_colour_transform_enabled_flag,
        0,
        because,
      );
    },
  }),
  rule({
    id: "hevc/chroma-offsets-need-chroma",
    ...tolerated("7.4.3.3.1, 7.4.3.3.2"),
    summary: "Slices and blocks have chroma QP offsets only where the pictures have chroma.",
    hint: "The encoder kept a setting for colour in a monochrome stream. Decoders read the offsets and don't use them.",
    check({ sps, pps }, report): void {
      if (sps.ChromaArrayType !== 0) return;
      const because = "when ChromaArrayType is 0";
      expectEqual(
        report,
        "pps_slice_chroma_qp_offsets_present_flag",
        pps.pps_slice_chroma_qp_offsets_present_flag,
        0,
        because,
      );
      expectEqual(
        report,
        "chroma_qp_offset_list_enabled_flag",
        pps.range.chroma_qp_offset_list_enabled_flag,
        0,
        because,
      );
    },
  }),
  rule({
    id: "hevc/pps-screen-content-matches-sps",
    ...shall("7.4.3.3.3"),
    summary: "A PPS uses the current picture as a reference, and a palette, only as its SPS allows.",
    hint:
      "The PPS and the SPS may come from different encodes. Use the parameter sets that were written with the pictures, or encode again.",
    check({ sps, pps: { scc } }, report): void {
      expectAtMost(
        report,
        "pps_curr_pic_ref_enabled_flag",
        scc.pps_curr_pic_ref_enabled_flag,
        sps.scc.sps_curr_pic_ref_enabled_flag,
        "sps_curr_pic_ref_enabled_flag",
      );
      if (sps.scc.palette_max_size === 0) {
        const present = scc.pps_palette_predictor_initializers_present_flag;
        return expectEqual(
          report,
          "pps_palette_predictor_initializers_present_flag",
          present,
          0,
          "when the SPS has no palette",
        );
      }
      const count = scc.pps_num_palette_predictor_initializers;
      if (count === 0) return;
      const room = sps.scc.palette_max_size + sps.scc.delta_palette_max_predictor_size;
      expectAtMost(report, "pps_num_palette_predictor_initializers", count, room, "PaletteMaxPredictorSize");
      expectEqual(
        report,
        "monochrome_palette_flag",
        scc.monochrome_palette_flag,
        Number(sps.chroma_format_idc === 0),
        "for this chroma format",
      );
      expectEqual(
        report,
        "luma_bit_depth_entry_minus8",
        scc.luma_bit_depth_entry_minus8,
        sps.bit_depth_luma_minus8,
        "as in the SPS",
      );
      if (scc.monochrome_palette_flag) return;
      expectEqual(
        report,
        "chroma_bit_depth_entry_minus8",
        scc.chroma_bit_depth_entry_minus8,
        sps.bit_depth_chroma_minus8,
        "as in the SPS",
      );
    },
  }),
];
