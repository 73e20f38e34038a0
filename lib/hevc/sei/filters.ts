// Messages that describe filters for the decoded pictures.
import { Sei } from "../syntax/sei.ts";
import type { Sps } from "../syntax/sps.ts";
import type { FieldCoder } from "./fields.ts";
import { type MessageKind, messageKind, picStructOf } from "./kind.ts";

/** D.2.13 */
function filmGrainCharacteristics(io: FieldCoder): void {
  if (io.flag("film_grain_characteristics_cancel_flag")) return;
  io.u("film_grain_model_id", 2);
  if (io.flag("separate_colour_description_present_flag")) {
    io.u("film_grain_bit_depth_luma_minus8", 3);
    io.u("film_grain_bit_depth_chroma_minus8", 3);
    io.flag("film_grain_full_range_flag");
    io.u("film_grain_colour_primaries", 8);
    io.u("film_grain_transfer_characteristics", 8);
    io.u("film_grain_matrix_coeffs", 8);
  }
  io.u("blending_mode_id", 2);
  io.u("log2_scale_factor", 4);
  for (const c of [0, 1, 2].filter((c) => io.flag("comp_model_present_flag", c))) {
    const lastInterval = io.u("num_intensity_intervals_minus1", 8, c);
    const lastValue = io.u("num_model_values_minus1", 3, c);
    for (let i = 0; i <= lastInterval; i++) {
      io.u("intensity_interval_lower_bound", 8, c, i);
      io.u("intensity_interval_upper_bound", 8, c, i);
      for (let j = 0; j <= lastValue; j++) io.se("comp_model_value", c, i, j);
    }
  }
  io.flag("film_grain_characteristics_persistence_flag");
}

/** D.2.14 */
function postFilterHint(io: FieldCoder, sps: Sps): void {
  const rows = io.ue("filter_hint_size_y");
  const columns = io.ue("filter_hint_size_x");
  io.u("filter_hint_type", 2);
  for (let c = 0; columns > 0 && c < (sps.chroma_format_idc === 0 ? 1 : 3); c++) {
    for (let y = 0; y < rows; y++) for (let x = 0; x < columns; x++) io.se("filter_hint_value", c, y, x);
  }
}

/** D.2.31 */
function chromaResamplingFilterHint(io: FieldCoder): void {
  const vertical = io.u("ver_chroma_filter_idc", 8) === 1;
  const horizontal = io.u("hor_chroma_filter_idc", 8) === 1;
  io.flag("ver_filtering_field_processing_flag");
  const filters = (count: string, length: string, coefficient: string): void => {
    for (let i = 0, filters = io.ue(count); i < filters; i++) {
      for (let j = 0, last = io.ue(length, i); j <= last; j++) io.se(coefficient, i, j);
    }
  };
  if (vertical || horizontal) io.ue("target_format_idc");
  if (vertical) filters("num_vertical_filters", "ver_tap_length_minus1", "ver_filter_coeff");
  if (horizontal) filters("num_horizontal_filters", "hor_tap_length_minus1", "hor_filter_coeff");
}

export const FILTER_KINDS: readonly MessageKind[] = [
  messageKind(Sei.FILM_GRAIN, filmGrainCharacteristics, {
    id: "hevc/sei-film-grain",
    clause: "D.3.13",
    summary: "A film grain message uses no reserved model or blending mode, and its values are in range. " +
      "If the VUI of a byte stream has no colour description, the message has its own.",
    standsAlone: true,
    check(must, fields, { au, sets: { sps } }): void {
      must.range("film_grain_model_id", 0, 1);
      must.range("blending_mode_id", 0, 1);
      must.range("num_model_values_minus1", 0, 5);
      const separate = fields.get("separate_colour_description_present_flag");
      // A container may give the colour description instead.
      if (!sps.vui.colour_description_present_flag && au.inByteStream) {
        must.equal("separate_colour_description_present_flag", 1, "when the VUI has no colour description");
      }
      if (!separate && sps.chroma_format_idc === 0) {
        must.hold("comp_model_present_flag", (flag, c) => c === 0 || flag === 0, "0 for monochrome pictures");
      }
      const model = fields.get("film_grain_model_id");
      if (model > 1) return;
      const depths = separate
        ? [fields.get("film_grain_bit_depth_luma_minus8") + 8, fields.get("film_grain_bit_depth_chroma_minus8") + 8]
        : [sps.BitDepthY, sps.BitDepthC];
      const half = (c: number): number => 2 ** (depths[Math.min(c, 1)] - 1);
      must.range("comp_model_value", (_, c) => model === 0 ? 0 : -half(c), (_, c, i, j) => {
        if (model === 1) return half(c) - 1;
        // In the frequency model, values 1 and 2 are the high cut frequencies, and 3 and 4 the low ones.
        if (j === 1 || j === 2) return 15;
        return j === 3 || j === 4 ? fields.get("comp_model_value", c, i, j - 2) : 2 * half(c) - 1;
      });
    },
  }),
  messageKind(Sei.POST_FILTER_HINT, postFilterHint, {
    id: "hevc/sei-post-filter-hint",
    clause: "D.3.14",
    summary: "A post-filter hint has a defined type, and 1 to 15 rows and columns.",
    standsAlone: true,
    check(must, fields): void {
      if (fields.get("filter_hint_type") === 1) must.equal("filter_hint_size_y", 2, "when filter_hint_type is 1");
      else must.range("filter_hint_size_y", 1, 15);
      must.range("filter_hint_size_x", 1, 15);
      must.range("filter_hint_type", 0, 2);
      must.fit("filter_hint_value");
    },
  }),
  messageKind(Sei.CHROMA_RESAMPLING, chromaResamplingFilterHint, {
    id: "hevc/sei-chroma-resampling",
    clause: "D.3.31",
    summary: "A chroma resampling hint has the filters that the chroma format and location require.",
    check(must, fields, subject): void {
      const { vui, chroma_format_idc: format } = subject.sets.sps;
      if (format === 0) return must.beAbsent("with monochrome pictures");
      if (vui.chroma_sample_loc_type_top_field !== vui.chroma_sample_loc_type_bottom_field) {
        must.beAbsent("when the two fields have different chroma locations");
      }
      const [vertical, horizontal] = ["ver_chroma_filter_idc", "hor_chroma_filter_idc"];
      const location = format === 1 ? vui.chroma_sample_loc_type_top_field : 0;
      const forFormat = `for chroma format ${format} and location ${location}`;
      must.range(vertical, Number(format === 1), location > 1 ? 1 : 2, forFormat);
      must.range(horizontal, Number(format === 3), location % 2 === 1 ? 1 : 2, forFormat);
      if (fields.get(vertical) === 0) must.differ(horizontal, 0, `when ${vertical} is 0`);
      if (fields.get(vertical) === 2 && format === 2) must.equal(horizontal, 0, `in 4:2:2 when ${vertical} is 2`);
      if (vui.field_seq_flag && picStructOf(subject)! < 9) {
        must.equal("ver_filtering_field_processing_flag", 1, "for fields that are not paired");
      }
      const target = fields.get("target_format_idc");
      must.range("target_format_idc", 1, 3);
      must.differ("target_format_idc", format, "than chroma_format_idc");
      if (format > 1 && target > 1) must.equal(vertical, 0, "when the height of chroma stays the same");
      if (format < 3 && target < 3) must.equal(horizontal, 0, "when the width of chroma stays the same");
      // Tables D.16 and D.17.
      const byField = fields.get("ver_filtering_field_processing_flag");
      must.equal("num_vertical_filters", location < 2 ? 2 + byField : 3 + 2 * byField, forFormat);
      must.equal("num_horizontal_filters", 3 - location % 2, forFormat);
      for (const direction of ["ver", "hor"]) {
        must.range(`${direction}_tap_length_minus1`, 0, 31);
        must.fit(`${direction}_filter_coeff`);
      }
    },
  }),
];
