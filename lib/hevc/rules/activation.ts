// What must hold between the parameter sets that a picture uses.
import { expectAtMost, expectEqual, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { ActiveSets } from "../active_sets.ts";
import type { Sps } from "../syntax/sps.ts";
import type { Vps } from "../syntax/vps.ts";
import { encoderHint, RESERVED_HINT, shall, tolerated } from "./define.ts";

const ACTIVATION = shall("7.4.2.4.2");
const SPS = shall("7.4.3.2.1");
const PPS = shall("7.4.3.3.1");
const RANGE = shall("7.4.3.3.2");

export const parameterSetPresent: Rule<{ kind: string; field: string; id?: number; present: boolean }> = rule({
  id: "hevc/parameter-set-missing",
  ...ACTIVATION,
  summary: "Each parameter set that a picture refers to has come before it.",
  hint: "It was probably lost in a cut. Cut at a picture that has the parameter sets, or encode with repeated headers.",
  check({ kind, field, id, present }, report): void {
    if (present) return;
    if (id === undefined) report({ field, message: `The stream has no ${kind}, so none of its pictures can be read.` });
    else report({ field, actual: id, message: `${field} is ${id}, but no ${kind} with that id has come before.` });
  },
});

export const sequenceKeepsItsSets: Rule<{ before: ActiveSets; now: ActiveSets }> = rule({
  id: "hevc/parameter-set-changes-in-sequence",
  ...ACTIVATION,
  summary: "The active SPS and VPS stay the same for a whole coded video sequence.",
  hint:
    "Two streams were probably joined here. Join them at an IDR picture, or put an end of sequence unit between them.",
  check({ before, now }, report): void {
    const kind = now.sps !== before.sps ? "SPS" : before.vps && now.vps && now.vps !== before.vps ? "VPS" : undefined;
    if (!kind) return;
    const field = kind === "SPS" ? "pps_seq_parameter_set_id" : "sps_video_parameter_set_id";
    report({
      field,
      message: `This picture uses another ${kind} than the one before it, but starts no coded video sequence.`,
    });
  },
});

export const SPS_WITH_VPS_RULES: readonly Rule<{ vps: Vps; sps: Sps }>[] = [
  rule({
    id: "hevc/sub-layers-within-vps",
    ...SPS,
    summary: "An SPS has no more sub-layers than its VPS, and keeps the VPS's temporal nesting.",
    hint:
      "The VPS and the SPS may come from different encodes. Use the parameter sets that were written with the pictures, or encode again.",
    check({ vps, sps }, report): void {
      expectAtMost(
        report,
        "sps_max_sub_layers_minus1",
        sps.sps_max_sub_layers_minus1,
        vps.vps_max_sub_layers_minus1,
        "vps_max_sub_layers_minus1",
      );
      if (!vps.vps_temporal_id_nesting_flag) return;
      expectEqual(
        report,
        "sps_temporal_id_nesting_flag",
        sps.sps_temporal_id_nesting_flag,
        1,
        "when vps_temporal_id_nesting_flag is 1",
      );
    },
  }),
  rule({
    id: "hevc/ordering-within-vps",
    ...SPS,
    summary: "The DPB size and reordering of an SPS don't exceed those of its VPS.",
    hint:
      "The encoder filled in the VPS wrongly, or a tool changed only the SPS. A decoder that takes its buffer sizes from the VPS may fail. Give both the same values.",
    check({ vps, sps }, report): void {
      for (const name of ["max_dec_pic_buffering_minus1", "max_num_reorder_pics"] as const) {
        sps.ordering[name].forEach((value, i) =>
          expectAtMost(report, `sps_${name}`, value, vps.ordering[name][i], `vps_${name}[${i}]`, i)
        );
      }
    },
  }),
  rule({
    id: "hevc/latency-within-vps",
    ...tolerated("7.4.3.2.1"),
    summary: "Where the VPS limits latency, the SPS has a limit that is no higher.",
    hint:
      "The encoder filled in the VPS wrongly, or a tool changed only the SPS. Decoders use the SPS, so playback is not harmed.",
    check: ({ vps, sps }, report) =>
      sps.ordering.max_latency_increase_plus1.forEach((value, i) => {
        const limit = vps.ordering.max_latency_increase_plus1[i];
        if (limit) expectRange(report, "sps_max_latency_increase_plus1", value, 1, limit, i);
      }),
  }),
  rule({
    id: "hevc/timing-matches-vps",
    ...tolerated("E.3.1"),
    summary: "Where the VPS and the VUI both have a clock, it is the same.",
    hint: "Players differ in which one they use. A tool that changed the frame rate has probably changed only one.",
    check({ vps, sps: { vui } }, report): void {
      if (!vps.vps_timing_info_present_flag || !vui.vui_timing_info_present_flag) return;
      expectEqual(
        report,
        "vui_num_units_in_tick",
        vui.vui_num_units_in_tick,
        vps.vps_num_units_in_tick,
        "as in the VPS",
      );
      expectEqual(report, "vui_time_scale", vui.vui_time_scale, vps.vps_time_scale, "as in the VPS");
    },
  }),
];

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
    summary: "SAO offsets are scaled by no more than the bit depth above 10.",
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
