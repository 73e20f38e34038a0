import { expectAtMost, expectEqual, expectRange } from "../../rule/expect.ts";
import { type Report, type Rule, rule } from "../../rule/rule.ts";
import type { Sps } from "../syntax/sps.ts";
import { encoderHint, inRange, shall, tolerated } from "./define.ts";

const SPS = shall("7.4.3.2.1");
const SCC = shall("7.4.3.2.3");
const MAX_PALETTE_PREDICTOR_SIZE = 128;

/** Reports a window whose offsets, in chroma samples, leave nothing of the picture. */
export function expectWindowFits(
  report: Report,
  sps: Sps,
  prefix: string,
  offsets: [number, number, number, number],
): void {
  const [left, right, top, bottom] = offsets;
  const check = (edge: string, actual: number, other: number, size: number, unit: number, name: string): void => {
    const crop = unit * (actual + other);
    if (crop === 0 || crop < size) return;
    const field = `${prefix}_${edge}_offset`;
    report({
      field,
      actual,
      message: `The ${prefix} offsets crop ${crop} samples from a ${name} of ${size}; some must be left.`,
    });
  };
  check("right", right, left, sps.pic_width_in_luma_samples, sps.SubWidthC, "width");
  check("bottom", bottom, top, sps.pic_height_in_luma_samples, sps.SubHeightC, "height");
}

export const SPS_RULES: readonly Rule<Sps>[] = [
  inRange(SPS, "sps_seq_parameter_set_id", (sps) => sps.sps_seq_parameter_set_id, 0, 15),
  inRange(SPS, "chroma_format_idc", (sps) => sps.chroma_format_idc, 0, 3),
  inRange(SPS, "bit_depth_luma_minus8", (sps) => sps.bit_depth_luma_minus8, 0, 8),
  inRange(SPS, "bit_depth_chroma_minus8", (sps) => sps.bit_depth_chroma_minus8, 0, 8),
  inRange(SPS, "log2_max_pic_order_cnt_lsb_minus4", (sps) => sps.log2_max_pic_order_cnt_lsb_minus4, 0, 12),
  inRange(SPS, "num_short_term_ref_pic_sets", (sps) => sps.num_short_term_ref_pic_sets, 0, 64),
  inRange(SPS, "num_long_term_ref_pics_sps", (sps) => sps.num_long_term_ref_pics_sps, 0, 32),
  rule({
    id: "hevc/sps-temporal-nesting",
    ...SPS,
    summary: "An SPS with one sub-layer has sps_temporal_id_nesting_flag 1.",
    hint:
      "The encoder wrote the flag wrongly, or a tool dropped sub-layers and did not update the SPS. Set it to 1, or encode again.",
    check(sps, report): void {
      if (sps.sps_max_sub_layers_minus1 > 0) return;
      expectEqual(
        report,
        "sps_temporal_id_nesting_flag",
        sps.sps_temporal_id_nesting_flag,
        1,
        "when there is one sub-layer",
      );
    },
  }),
  rule({
    id: "hevc/picture-size-multiple",
    ...SPS,
    summary: "The picture's width and height are multiples of the smallest coding block, and not 0.",
    hint: "Code the next multiple, and crop to the wanted size with the conformance window.",
    check(sps, report): void {
      const block = 2 ** Math.min(sps.MinCbLog2SizeY, 52);
      for (const field of ["pic_width_in_luma_samples", "pic_height_in_luma_samples"] as const) {
        const actual = sps[field];
        if (actual === 0 || actual % block !== 0) {
          report({ field, actual, expected: `a multiple of MinCbSizeY, ${block}, above 0` });
        }
      }
    },
  }),
  rule({
    id: "hevc/conformance-window",
    ...SPS,
    summary: "The conformance window is not empty.",
    hint:
      "The crop is as large as the picture. The offsets count chroma samples, so in 4:2:0 an offset of 4 crops 8 pixels. Correct the crop.",
    check: (sps, report) =>
      expectWindowFits(report, sps, "conf_win", [
        sps.conf_win_left_offset,
        sps.conf_win_right_offset,
        sps.conf_win_top_offset,
        sps.conf_win_bottom_offset,
      ]),
  }),
  rule({
    id: "hevc/ctb-size",
    ...shall("A.3"),
    summary: "Coding tree blocks are 16, 32 or 64 samples wide, as every profile demands.",
    hint: encoderHint(
      "chose a block size that no profile has",
      "Encode again with blocks of 16, 32 or 64 (x265: --ctu).",
    ),
    check({ CtbLog2SizeY, log2_diff_max_min_luma_coding_block_size: actual }, report): void {
      if (CtbLog2SizeY >= 4 && CtbLog2SizeY <= 6) return;
      const message = `CtbLog2SizeY is ${CtbLog2SizeY}; it must be in the range 4 to 6.`;
      report({ field: "log2_diff_max_min_luma_coding_block_size", actual, message });
    },
  }),
  rule({
    id: "hevc/transform-block-sizes",
    ...SPS,
    summary: "The smallest transform block is smaller than the smallest coding block. " +
      "The largest is at most 32 samples wide, and no larger than a coding tree block.",
    hint: encoderHint("chose transform sizes that don't fit its coding blocks"),
    check(sps, report): void {
      const smallest = sps.log2_min_luma_transform_block_size_minus2;
      expectRange(report, "log2_min_luma_transform_block_size_minus2", smallest, 0, sps.MinCbLog2SizeY - 3);
      const room = Math.max(0, Math.min(sps.CtbLog2SizeY, 5) - sps.MinTbLog2SizeY);
      expectRange(
        report,
        "log2_diff_max_min_luma_transform_block_size",
        sps.log2_diff_max_min_luma_transform_block_size,
        0,
        room,
      );
    },
  }),
  rule({
    id: "hevc/transform-hierarchy-depth",
    ...SPS,
    summary: "max_transform_hierarchy_depth_inter and max_transform_hierarchy_depth_intra are at most the number " +
      "of splits from a coding tree block to the smallest transform block.",
    hint: encoderHint(
      "allows more transform splits than the block sizes have room for",
      "Encode again with a lower depth.",
    ),
    check(sps, report): void {
      const deepest = Math.max(0, sps.CtbLog2SizeY - sps.MinTbLog2SizeY);
      expectRange(report, "max_transform_hierarchy_depth_inter", sps.max_transform_hierarchy_depth_inter, 0, deepest);
      expectRange(report, "max_transform_hierarchy_depth_intra", sps.max_transform_hierarchy_depth_intra, 0, deepest);
    },
  }),
  rule({
    id: "hevc/pcm-bit-depth",
    ...SPS,
    summary: "PCM samples have no more bits than the picture's.",
    hint: encoderHint("gave PCM samples too many bits", "Encode again without PCM."),
    check(sps, report): void {
      expectRange(
        report,
        "pcm_sample_bit_depth_luma_minus1",
        sps.pcm_sample_bit_depth_luma_minus1,
        0,
        sps.BitDepthY - 1,
      );
      expectRange(
        report,
        "pcm_sample_bit_depth_chroma_minus1",
        sps.pcm_sample_bit_depth_chroma_minus1,
        0,
        sps.BitDepthC - 1,
      );
    },
  }),
  rule({
    id: "hevc/pcm-block-sizes",
    ...SPS,
    summary: "PCM blocks are within the sizes of coding blocks, and at most 32 samples wide.",
    hint: encoderHint("chose PCM block sizes that it can't use", "Encode again without PCM."),
    check(sps, report): void {
      if (!sps.pcm_enabled_flag) return;
      const [least, most] = [Math.min(sps.MinCbLog2SizeY, 5) - 3, Math.min(sps.CtbLog2SizeY, 5) - 3];
      const smallest = sps.log2_min_pcm_luma_coding_block_size_minus3;
      expectRange(report, "log2_min_pcm_luma_coding_block_size_minus3", smallest, least, most);
      expectRange(
        report,
        "log2_diff_max_min_pcm_luma_coding_block_size",
        sps.log2_diff_max_min_pcm_luma_coding_block_size,
        0,
        Math.max(0, most - smallest),
      );
    },
  }),
  rule({
    id: "hevc/sps-reserved-extension",
    ...tolerated("7.4.3.2.1"),
    summary: "sps_extension_4bits is 0.",
    hint: "These extensions are reserved. Decoders ignore their data.",
    check: (sps, report) => expectEqual(report, "sps_extension_4bits", sps.sps_extension_4bits, 0),
  }),
  inRange(SCC, "motion_vector_resolution_control_idc", (sps) => sps.scc.motion_vector_resolution_control_idc, 0, 2),
  rule({
    id: "hevc/sps-palette-size",
    ...shall("7.4.3.2.3, A.3.7"),
    summary: "The palette has at most 64 entries and its predictor 128, and the initializers fit the predictor.",
    hint: encoderHint(
      "chose palette sizes that don't fit together",
      "Encode again with a smaller palette, or with none.",
    ),
    check({ scc }, report): void {
      expectRange(report, "palette_max_size", scc.palette_max_size, 0, 64);
      const room = scc.palette_max_size === 0 ? 0 : Math.max(0, MAX_PALETTE_PREDICTOR_SIZE - scc.palette_max_size);
      expectRange(report, "delta_palette_max_predictor_size", scc.delta_palette_max_predictor_size, 0, room);
      if (!scc.sps_palette_predictor_initializers_present_flag) return;
      const last = scc.palette_max_size + scc.delta_palette_max_predictor_size - 1;
      expectAtMost(
        report,
        "sps_num_palette_predictor_initializers_minus1",
        scc.sps_num_palette_predictor_initializers_minus1,
        last,
        "PaletteMaxPredictorSize - 1",
      );
    },
  }),
];
