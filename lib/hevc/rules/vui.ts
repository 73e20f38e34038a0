import { MATRIX_NAMES, PRIMARIES_NAMES, TRANSFER_NAMES } from "../../media/colour_names.ts";
import type { Ratio } from "../../media/video_format.ts";
import { expectEqual, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { Sps } from "../syntax/sps.ts";
import { EXTENDED_SAR } from "../syntax/vui.ts";
import { inRange, MAX_UE, shall, should } from "./define.ts";
import { expectWindowFits } from "./sps.ts";

const VUI = shall("E.3.1");
const RESERVED = "a value that is not reserved";

export const hasTiming: Rule<{ sps: Sps; rate: Ratio | undefined }> = rule({
  id: "hevc/no-timing",
  ...VUI,
  demand: "practice",
  severity: "info",
  summary: "The stream states its frame rate.",
  hint:
    "Muxers guess 25 for such a raw stream. Name the rate when muxing, or write it in with FFmpeg's hevc_metadata filter.",
  check({ sps: { vui }, rate }, report): void {
    if (rate) return;
    const message = vui.vui_timing_info_present_flag
      ? `A clock of ${vui.vui_time_scale}/${vui.vui_num_units_in_tick} ticks a second is no frame rate.`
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
  inRange(VUI, "log2_max_mv_length_horizontal", ({ vui }) => vui.log2_max_mv_length_horizontal, 0, 16),
  inRange(VUI, "log2_max_mv_length_vertical", ({ vui }) => vui.log2_max_mv_length_vertical, 0, 16),
  rule({
    id: "hevc/vui-timing-range",
    ...VUI,
    summary: "The VUI's tick and time scale are above 0, and its ticks per POC step fit 32 bits.",
    check({ vui }, report): void {
      if (!vui.vui_timing_info_present_flag) return;
      expectRange(report, "vui_num_units_in_tick", vui.vui_num_units_in_tick, 1, Infinity);
      expectRange(report, "vui_time_scale", vui.vui_time_scale, 1, Infinity);
      expectRange(report, "vui_num_ticks_poc_diff_one_minus1", vui.vui_num_ticks_poc_diff_one_minus1, 0, MAX_UE);
    },
  }),
  rule({
    id: "hevc/vui-reserved-value",
    ...should("E.3.1"),
    summary: "The aspect ratio, video format and colour description use no reserved value.",
    hint: "Decoders take a reserved value as unspecified. FFmpeg's hevc_metadata filter can rewrite these fields.",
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
    ...should("E.3.1"),
    summary: "sar_width and sar_height have no common factor.",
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
    ...should("E.3.1"),
    summary: "The identity matrix is used only with 4:4:4 of one bit depth, and YCgCo only with matching depths.",
    hint: "The colour description is probably left at zero. Name the real matrix, or 2 for unspecified.",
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
    id: "hevc/frame-field-info",
    ...should("E.3.1"),
    summary: "A sequence of fields, or of mixed scan types, has frame and field information.",
    check({ vui, profile_tier_level: { general } }, report): void {
      const mixed = general.progressive_source_flag && general.interlaced_source_flag;
      if (!vui.field_seq_flag && !mixed) return;
      const because = vui.field_seq_flag ? "when field_seq_flag is 1" : "when both source scan flags are 1";
      expectEqual(report, "frame_field_info_present_flag", vui.frame_field_info_present_flag, 1, because);
    },
  }),
  rule({
    id: "hevc/fields-in-frame-only-stream",
    ...should("7.4.4"),
    summary: "A stream that promises frames only is no sequence of fields.",
    check({ vui, profile_tier_level: { general } }, report): void {
      if (general.frame_only_constraint_flag) {
        expectEqual(report, "field_seq_flag", vui.field_seq_flag, 0, "when general_frame_only_constraint_flag is 1");
      }
    },
  }),
  rule({
    id: "hevc/default-display-window",
    ...should("E.3.1"),
    summary: "The default display window is not empty.",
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
