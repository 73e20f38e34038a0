import { expectEqual, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import { rpuProfile } from "../profile.ts";
import { hasNlq, type RpuHeader, VDR_RPU_TYPE } from "../syntax/header.ts";
import { BOTH, DOVI_TOOL, FFMPEG, REMAKE } from "./sources.ts";

const MAX_BIT_DEPTH_MINUS8 = 8;
const MAX_LOG2_DENOM = 32;
/** The highest id of a mapping or of display management data. */
export const MAX_ID = 15;

export const rpuType: Rule<RpuHeader> = rule({
  id: "dovi/rpu-type",
  ...DOVI_TOOL.practice(),
  summary: "An RPU has type 2, the only one whose contents are known.",
  hint: "FFmpeg ignores an RPU of another type, and dovi_tool refuses it.",
  check: (h, report) => expectEqual(report, "rpu_type", h.rpu_type, VDR_RPU_TYPE),
});

export const HEADER_RULES: readonly Rule<RpuHeader>[] = [
  rule({
    id: "dovi/rpu-format",
    ...FFMPEG.practice(),
    summary: "Bits 8 to 10 of rpu_format are 0, so that the header gives the bit depths.",
    hint: REMAKE,
    check: (h, report) => expectRange(report, "rpu_format", h.rpu_format, 0, 0xff),
  }),
  rule({
    id: "dovi/rpu-profile",
    ...BOTH.practice(),
    summary: "An RPU header fits profile 4, 5, 7 or 8.",
    hint: REMAKE,
    check(h, report): void {
      expectRange(report, "vdr_rpu_profile", h.vdr_rpu_profile, 0, 1);
      if (h.vdr_rpu_profile !== 0) return;
      expectEqual(report, "bl_video_full_range_flag", h.bl_video_full_range_flag, 1, "when vdr_rpu_profile is 0");
    },
  }),
  rule({
    id: "dovi/rpu-level",
    ...DOVI_TOOL.practice(),
    summary: "vdr_rpu_level is 0.",
    hint: REMAKE,
    check: (h, report) => expectEqual(report, "vdr_rpu_level", h.vdr_rpu_level, 0),
  }),
  rule({
    id: "dovi/coefficient-format",
    ...BOTH.shall(),
    summary: "Coefficients are floats, or fixed-point numbers with at most 32 bits of fraction.",
    hint: REMAKE,
    check(h, report): void {
      expectRange(report, "coefficient_data_type", h.coefficient_data_type, 0, 1);
      expectRange(report, "coefficient_log2_denom", h.coefficient_log2_denom, 0, MAX_LOG2_DENOM);
    },
  }),
  rule({
    id: "dovi/coefficient-precision",
    ...BOTH.practice(),
    summary: "Fixed-point coefficients have 13 to 23 bits of fraction.",
    hint: "FFmpeg refuses fewer, and dovi_tool refuses more.",
    check(h, report): void {
      if (h.coefficient_data_type !== 0 || h.coefficient_log2_denom > MAX_LOG2_DENOM) return;
      expectRange(report, "coefficient_log2_denom", h.coefficient_log2_denom, 13, 23);
    },
  }),
  rule({
    id: "dovi/bit-depth-range",
    ...BOTH.shall(),
    summary: "The layers and the reconstructed signal have 8 to 16 bits.",
    hint: REMAKE,
    check(h, report): void {
      expectRange(report, "bl_bit_depth_minus8", h.bl_bit_depth_minus8, 0, MAX_BIT_DEPTH_MINUS8);
      expectRange(report, "el_bit_depth_minus8", h.el_bit_depth_minus8, 0, MAX_BIT_DEPTH_MINUS8);
      expectRange(report, "vdr_bit_depth_minus8", h.vdr_bit_depth_minus8, 0, MAX_BIT_DEPTH_MINUS8);
    },
  }),
  rule({
    id: "dovi/bit-depth-usual",
    ...DOVI_TOOL.practice(),
    summary: "The layers have 10 bits, and the reconstructed signal at most 14.",
    hint: "Every HEVC and AV1 profile has 10-bit layers, and dovi_tool refuses other RPUs.",
    check({ bl_bit_depth_minus8: bl, el_bit_depth_minus8: el, vdr_bit_depth_minus8: vdr }, report): void {
      if (bl <= MAX_BIT_DEPTH_MINUS8) expectEqual(report, "bl_bit_depth_minus8", bl, 2);
      if (el <= MAX_BIT_DEPTH_MINUS8) expectEqual(report, "el_bit_depth_minus8", el, 2);
      if (vdr <= MAX_BIT_DEPTH_MINUS8) expectRange(report, "vdr_bit_depth_minus8", vdr, 0, 6);
    },
  }),
  rule({
    id: "dovi/ext-mapping-idc",
    ...FFMPEG.practice(),
    summary: "ext_mapping_idc, which is coded above the low 8 bits of el_bit_depth_minus8, has 8 bits.",
    hint: REMAKE,
    check: (h, report) => expectRange(report, "ext_mapping_idc_5_7", h.ext_mapping_idc_5_7, 0, 7),
  }),
  rule({
    id: "dovi/dm-compression",
    ...FFMPEG.practice(),
    summary: "Display management data uses no compression, or method 1; an RPU without that data uses none.",
    hint: REMAKE,
    check({ reserved_zero_3bits: method, vdr_dm_metadata_present_flag: present }, report): void {
      if (present) expectRange(report, "reserved_zero_3bits", method, 0, 1);
      else expectEqual(report, "reserved_zero_3bits", method, 0, "without display management data");
    },
  }),
  rule({
    id: "dovi/profile5-residual",
    ...BOTH.shall(),
    summary: "A profile 5 RPU has no residual.",
    hint: REMAKE,
    check(h, report): void {
      if (rpuProfile(h) === 5 && hasNlq(h)) expectEqual(report, "disable_residual_flag", 0, 1, "in profile 5");
    },
  }),
  rule({
    id: "dovi/profile8-residual",
    ...DOVI_TOOL.practice(),
    summary: "An RPU with a residual upsamples its enhancement layer, as profiles 4 and 7 do.",
    hint: "FFmpeg treats such an RPU as profile 8, and dovi_tool refuses it.",
    check(h, report): void {
      if (rpuProfile(h) !== 8 || !hasNlq(h)) return;
      expectEqual(report, "disable_residual_flag", 0, 1, "when el_spatial_resampling_filter_flag is 0");
    },
  }),
  rule({
    id: "dovi/previous-mapping-id",
    ...FFMPEG.practice(),
    summary: "prev_vdr_rpu_id is at most 15.",
    hint: REMAKE,
    check: (h, report) => expectRange(report, "prev_vdr_rpu_id", h.prev_vdr_rpu_id, 0, MAX_ID),
  }),
];
