import { MATRIX_NAMES, PRIMARIES_NAMES, TRANSFER_NAMES } from "../../media/colour_names.ts";
import type { Ratio } from "../../media/video_format.ts";
import { expectEqual, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { Sps } from "../syntax/sps.ts";
import { EXTENDED_SAR } from "../syntax/vui.ts";
import { inRange, MAX_UE, shall, tolerated } from "./define.ts";
import { expectWindowFits } from "./sps.ts";

const VUI = shall("E.3.1");
const TOLERATED = tolerated("E.3.1");
const MOTION_VECTOR_LENGTHS = ["log2_max_mv_length_horizontal", "log2_max_mv_length_vertical"] as const;
const RESERVED = "a value that is not reserved";

/** A length of 16 is left to "hevc/mv-length-16". */
function motionVectorLengthRange(field: typeof MOTION_VECTOR_LENGTHS[number]): Rule<Sps> {
  return inRange(VUI, field, ({ vui }) => vui[field] === 16 ? 15 : vui[field], 0, 15);
}

export const hasTiming: Rule<{ sps: Sps; rate: Ratio | undefined }> = rule({
  id: "hevc/no-timing",
  ...VUI,
  demand: "practice",
  severity: "info",
  summary: "The stream states its frame rate.",
  hint: "A container has its own times, so this matters only for a raw stream. There, muxers guess 25 fps. " +
    "Give the rate when muxing, for example: mkvmerge -o out.mkv --default-duration 0:24000/1001fps in.hevc",
  check({ sps: { vui }, rate }, report): void {
    if (rate) return;
    const message = vui.vui_timing_info_present_flag
      ? `A clock of ${vui.vui_time_scale}/${vui.vui_num_units_in_tick} ticks a second is not a frame rate.`
      : "Neither the VUI nor the VPS has timing information.";
    report({ field: "vui_timing_info_present_flag", message });
  },
});

export const VUI_RULES: readonly Rule<Sps>[] = [
  inRange(VUI, "chroma_sample_loc_type_top_field", ({ vui }) => vui.chroma_sample_loc_type_top_field, 0, 5),
  inRange(VUI, "chroma_sample_loc_type_bottom_field", ({ vui }) => vui.chroma_sample_loc_type_bottom_field, 0, 5),
  inRange(VUI, "min_spatial_segmentation_idc", ({ vui }) => vui.min_spatial_segmentation_idc, 0, 4095),
  inRange(VUI, "max_bytes_per_pic_denom", ({ vui }) => vui.max_bytes_per_pic_denom, 0, 16),
  inRange(VUI, "max_bits_per_min_cu_denom", ({ vui }) => vui.max_bits_per_min_cu_denom, 0, 16),
  ...MOTION_VECTOR_LENGTHS.map(motionVectorLengthRange),
  rule({
    id: "hevc/mv-length-16",
    ...TOLERATED,
    summary: "log2_max_mv_length_horizontal and log2_max_mv_length_vertical are not 16. " +
      "H.264 allows that value, but HEVC does not.",
    hint: "Decoders accept it, since no motion vector can be that long. The encoder should write 15.",
    check({ vui }, report): void {
      for (const field of MOTION_VECTOR_LENGTHS) if (vui[field] === 16) expectRange(report, field, 16, 0, 15);
    },
  }),
  rule({
    id: "hevc/vui-timing-range",
    ...VUI,
    summary: "vui_num_units_in_tick and vui_time_scale are above 0, and " +
      "vui_num_ticks_poc_diff_one_minus1 is at most 2^32 - 2.",
    hint: "Players divide by these values. Encode again with a frame rate set.",
    check({ vui }, report): void {
      if (!vui.vui_timing_info_present_flag) return;
      expectRange(report, "vui_num_units_in_tick", vui.vui_num_units_in_tick, 1, Infinity);
      expectRange(report, "vui_time_scale", vui.vui_time_scale, 1, Infinity);
      expectRange(report, "vui_num_ticks_poc_diff_one_minus1", vui.vui_num_ticks_poc_diff_one_minus1, 0, MAX_UE);
    },
  }),
  rule({
    id: "hevc/vui-reserved-value",
    ...TOLERATED,
    summary: "The aspect ratio, video format and colour description use no reserved value.",
    hint: "Decoders treat a reserved value as unspecified. To set a colour value, use --colorprim, --transfer " +
      "or --colormatrix, for example: codeclint fix --colorprim bt709 in.mkv -o out.mkv",
    check({ vui }, report): void {
      const expectKnown = (field: string, actual: number, known: boolean): void => {
        if (!known) report({ field, actual, expected: RESERVED });
      };
      expectKnown(
        "aspect_ratio_idc",
        vui.aspect_ratio_idc,
        vui.aspect_ratio_idc <= 16 || vui.aspect_ratio_idc === EXTENDED_SAR,
      );
      expectKnown("video_format", vui.video_format, vui.video_format <= 5);
      expectKnown("colour_primaries", vui.colour_primaries, vui.colour_primaries in PRIMARIES_NAMES);
      expectKnown(
        "transfer_characteristics",
        vui.transfer_characteristics,
        vui.transfer_characteristics in TRANSFER_NAMES,
      );
      expectKnown("matrix_coeffs", vui.matrix_coeffs, vui.matrix_coeffs in MATRIX_NAMES);
    },
  }),
  rule({
    id: "hevc/sample-aspect-reduced",
    ...TOLERATED,
    summary: "sar_width and sar_height have no common factor.",
    // FFmpeg gives a raw stream wrong times when it puts it into a container, so the format must stay.
    hint: "Players show it correctly. FFmpeg can write the reduced ratio. Keep the file format of the input, " +
      "and put your ratio in place of 4/3: " +
      "ffmpeg -i in.mkv -map 0 -c copy -bsf:v:0 hevc_metadata=sample_aspect_ratio=4/3 out.mkv",
    check({ vui: { sar_width, sar_height } }, report): void {
      let [factor, rest] = [sar_width, sar_height];
      while (rest > 0) [factor, rest] = [rest, factor % rest];
      if (sar_width === 0 || sar_height === 0 || factor === 1) return;
      const message = `The sample aspect ratio is ${sar_width}:${sar_height}; it should be written ${
        sar_width / factor
      }:${sar_height / factor}.`;
      report({ field: "sar_width", actual: sar_width, message });
    },
  }),
  rule({
    id: "hevc/matrix-needs-format",
    ...TOLERATED,
    summary: "The identity matrix is used only with 4:4:4 of one bit depth, and YCgCo only with matching depths.",
    hint: "The colour description was probably left at zero. " +
      "Set the real matrix, for example: codeclint fix --colormatrix bt709 in.mkv -o out.mkv",
    check({ vui: { matrix_coeffs: actual }, chroma_format_idc, BitDepthY, BitDepthC }, report): void {
      const [full, equal] = [chroma_format_idc === 3, BitDepthC === BitDepthY];
      const fits = actual === 0 ? full && equal : actual !== 8 || equal || (full && BitDepthC === BitDepthY + 1);
      if (!fits) {
        report({
          field: "matrix_coeffs",
          actual,
          expected: "another matrix for this chroma format and these bit depths",
        });
      }
    },
  }),
  rule({
    id: "hevc/matrix-needs-primaries",
    ...TOLERATED,
    summary: "A matrix that is derived from the primaries comes with known primaries.",
    hint: "Players can't compute the matrix, and guess one. " +
      "Set the real primaries, for example: codeclint fix --colorprim bt2020 in.mkv -o out.mkv",
    check({ vui: { matrix_coeffs, colour_primaries: actual } }, report): void {
      if ((matrix_coeffs !== 12 && matrix_coeffs !== 13) || (actual !== 2 && actual in PRIMARIES_NAMES)) return;
      report({ field: "colour_primaries", actual, expected: `specified when matrix_coeffs is ${matrix_coeffs}` });
    },
  }),
  rule({
    id: "hevc/frame-field-info",
    ...TOLERATED,
    summary: "A sequence of fields, or of mixed scan types, has frame and field information.",
    hint: "Players can't tell how to show each picture. Turn on picture timing SEI in the encoder.",
    check({ vui, vui_parameters_present_flag, profile_tier_level: { general } }, report): void {
      const mixed = general.progressive_source_flag && general.interlaced_source_flag;
      if (!vui_parameters_present_flag || (!vui.field_seq_flag && !mixed)) return;
      const because = vui.field_seq_flag ? "when field_seq_flag is 1" : "when both source scan flags are 1";
      expectEqual(report, "frame_field_info_present_flag", vui.frame_field_info_present_flag, 1, because);
    },
  }),
  rule({
    id: "hevc/fields-in-frame-only-stream",
    ...TOLERATED,
    summary: "A stream that declares only frames is not a sequence of fields.",
    hint: "Players that trust the profile show each field as a frame of half the height. Encode again as interlaced.",
    check({ vui, profile_tier_level: { general } }, report): void {
      if (general.frame_only_constraint_flag) {
        expectEqual(report, "field_seq_flag", vui.field_seq_flag, 0, "when general_frame_only_constraint_flag is 1");
      }
    },
  }),
  rule({
    id: "hevc/default-display-window",
    ...TOLERATED,
    summary: "The default display window is not empty.",
    hint: "Most players ignore this window. Encode again without it, or with smaller offsets.",
    check(sps, report): void {
      const { vui } = sps;
      if (!vui.default_display_window_flag) return;
      expectWindowFits(report, sps, "def_disp_win", [
        sps.conf_win_left_offset + vui.def_disp_win_left_offset,
        sps.conf_win_right_offset + vui.def_disp_win_right_offset,
        sps.conf_win_top_offset + vui.def_disp_win_top_offset,
        sps.conf_win_bottom_offset + vui.def_disp_win_bottom_offset,
      ]);
    },
  }),
];
