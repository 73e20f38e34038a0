// Messages about light and colour.
import { Sei } from "../syntax/sei.ts";
import type { FieldCoder } from "./fields.ts";
import { type MessageKind, messageKind } from "./kind.ts";

const EXTENDED_ISO = 255;
const UNSPECIFIED = 2;

const wholeBytes = (bits: number): number => (bits + 7) >> 3 << 3;

/** D.2.15 */
function toneMappingInfo(io: FieldCoder): void {
  io.ue("tone_map_id");
  if (io.flag("tone_map_cancel_flag")) return;
  io.flag("tone_map_persistence_flag");
  const coded = io.u("coded_data_bit_depth", 8);
  const target = io.u("target_bit_depth", 8);
  const model = io.ue("tone_map_model_id");
  if (coded < 8 || coded > 14 || target < 1 || target > 16 || model > 4) return io.stop();
  if (model === 0) {
    io.u("min_value", 32);
    io.u("max_value", 32);
  } else if (model === 1) {
    io.u("sigmoid_midpoint", 32);
    io.u("sigmoid_width", 32);
  } else if (model === 2) {
    for (let i = 0; i < 1 << target; i++) io.u("start_of_coded_interval", wholeBytes(coded), i);
  } else if (model === 3) {
    for (let i = 0, count = io.u("num_pivots", 16); i < count; i++) {
      io.u("coded_pivot_value", wholeBytes(coded), i);
      io.u("target_pivot_value", wholeBytes(target), i);
    }
  } else {
    if (io.u("camera_iso_speed_idc", 8) === EXTENDED_ISO) io.u("camera_iso_speed_value", 32);
    if (io.u("exposure_idx_idc", 8) === EXTENDED_ISO) io.u("exposure_idx_value", 32);
    io.flag("exposure_compensation_value_sign_flag");
    io.u("exposure_compensation_value_numerator", 16);
    io.u("exposure_compensation_value_denom_idc", 16);
    io.u("ref_screen_luminance_white", 32);
    io.u("extended_range_white_level", 32);
    io.u("nominal_black_level_code_value", 16);
    io.u("nominal_white_level_code_value", 16);
    io.u("extended_white_level_code_value", 16);
  }
}

/** D.2.32 */
function kneeFunctionInfo(io: FieldCoder): void {
  io.ue("knee_function_id");
  if (io.flag("knee_function_cancel_flag")) return;
  io.flag("knee_function_persistence_flag");
  io.u("input_d_range", 32);
  io.u("input_disp_luminance", 32);
  io.u("output_d_range", 32);
  io.u("output_disp_luminance", 32);
  for (let i = 0, last = io.ue("num_knee_points_minus1"); i <= last; i++) {
    io.u("input_knee_point", 10, i);
    io.u("output_knee_point", 10, i);
  }
}

/** D.2.33 */
function colourRemappingInfo(io: FieldCoder): void {
  io.ue("colour_remap_id");
  if (io.flag("colour_remap_cancel_flag")) return;
  io.flag("colour_remap_persistence_flag");
  if (io.flag("colour_remap_video_signal_info_present_flag")) {
    io.flag("colour_remap_full_range_flag");
    io.u("colour_remap_primaries", 8);
    io.u("colour_remap_transfer_function", 8);
    io.u("colour_remap_matrix_coefficients", 8);
  }
  const input = io.u("colour_remap_input_bit_depth", 8);
  const output = io.u("colour_remap_output_bit_depth", 8);
  if (Math.min(input, output) < 8 || Math.max(input, output) > 16) return io.stop();
  const tables = (count: string, coded: string, target: string, codedBits: number): void => {
    for (let c = 0; c < 3; c++) {
      for (let i = 0, last = io.u(count, 8, c); last > 0 && i <= last; i++) {
        io.u(coded, wholeBytes(codedBits), c, i);
        io.u(target, wholeBytes(output), c, i);
      }
    }
  };
  tables("pre_lut_num_val_minus1", "pre_lut_coded_value", "pre_lut_target_value", input);
  if (io.flag("colour_remap_matrix_present_flag")) {
    io.u("log2_matrix_denom", 4);
    for (let c = 0; c < 3; c++) for (let i = 0; i < 3; i++) io.se("colour_remap_coeffs", c, i);
  }
  tables("post_lut_num_val_minus1", "post_lut_coded_value", "post_lut_target_value", output);
}

/** D.2.39 */
function ambientViewingEnvironment(io: FieldCoder): void {
  io.u("ambient_illuminance", 32);
  io.u("ambient_light_x", 16);
  io.u("ambient_light_y", 16);
}

/** D.2.40 */
function contentColourVolume(io: FieldCoder): void {
  if (io.flag("ccv_cancel_flag")) return;
  io.flag("ccv_persistence_flag");
  const primaries = io.flag("ccv_primaries_present_flag");
  const min = io.flag("ccv_min_luminance_value_present_flag");
  const max = io.flag("ccv_max_luminance_value_present_flag");
  const average = io.flag("ccv_avg_luminance_value_present_flag");
  io.u("ccv_reserved_zero_2bits", 2);
  for (let c = 0; primaries && c < 3; c++) {
    io.signed("ccv_primaries_x", 32, c);
    io.signed("ccv_primaries_y", 32, c);
  }
  if (min) io.u("ccv_min_luminance_value", 32);
  if (max) io.u("ccv_max_luminance_value", 32);
  if (average) io.u("ccv_avg_luminance_value", 32);
}

export const COLOUR_KINDS: readonly MessageKind[] = [
  messageKind(Sei.ALTERNATIVE_TRANSFER, undefined),
  messageKind(Sei.TONE_MAPPING, toneMappingInfo, {
    id: "hevc/sei-tone-mapping",
    clause: "D.3.15",
    summary: "In a tone mapping message, the bit depths and tone_map_model_id are in range. " +
      "max_value is at least min_value, and the white levels are above the black level.",
    standsAlone: true,
    check(must, fields): void {
      must.identify("tone_map_id");
      must.range("coded_data_bit_depth", 8, 14);
      must.range("target_bit_depth", 1, 16);
      must.range("tone_map_model_id", 0, 4);
      must.range("max_value", fields.get("min_value"), Infinity, "(min_value)");
      for (const name of ["camera_iso_speed", "exposure_idx"]) {
        must.hold(`${name}_idc`, (idc) => idc <= 30 || idc === EXTENDED_ISO, "at most 30, or 255");
        must.range(`${name}_value`, 1, Infinity);
      }
      const [black, white] = ["nominal_black_level_code_value", "nominal_white_level_code_value"];
      must.range(white, fields.get(black) + 1, Infinity, "(above the nominal black level)");
      must.range("extended_white_level_code_value", fields.get(white), Infinity, "(the nominal white level)");
    },
  }),
  messageKind(Sei.KNEE_FUNCTION, kneeFunctionInfo, {
    id: "hevc/sei-knee-function",
    clause: "D.3.32",
    summary: "The points of a knee function are in range. " +
      "input_knee_point increases from point to point, and output_knee_point never decreases.",
    standsAlone: true,
    check(must, fields): void {
      must.identify("knee_function_id");
      must.range("num_knee_points_minus1", 0, 998);
      must.range("input_knee_point", (_, i) => (fields.get("input_knee_point", i - 1) || 0) + 1, 999);
      must.range("output_knee_point", (_, i) => fields.get("output_knee_point", i - 1) || 0, 1000);
    },
  }),
  messageKind(Sei.COLOUR_REMAPPING, colourRemappingInfo, {
    id: "hevc/sei-colour-remapping",
    clause: "D.3.33",
    summary: "A colour remapping message is not used with monochrome pictures. " +
      "Its bit depths, table sizes and matrix coefficients are in range. " +
      "Different messages of one picture have different ids.",
    check(must, fields, { sets: { sps }, history }): void {
      if (sps.chroma_format_idc === 0) must.beAbsent("with monochrome pictures");
      must.identify("colour_remap_id");
      // A message for a later picture may replace this one, so only those of one picture have to agree.
      const other = history.inPicture(Sei.COLOUR_REMAPPING);
      if (other && JSON.stringify(other.values) !== JSON.stringify(fields.values)) {
        must.differ("colour_remap_id", other.get("colour_remap_id"), "than that of a different message of the picture");
      }
      must.range("colour_remap_input_bit_depth", 8, 16);
      must.range("colour_remap_output_bit_depth", 8, 16);
      must.range("pre_lut_num_val_minus1", 0, 32);
      must.range("colour_remap_coeffs", -32768, 32767);
      must.range("post_lut_num_val_minus1", 0, 32);
    },
  }),
  messageKind(Sei.AMBIENT_VIEWING, ambientViewingEnvironment, {
    id: "hevc/sei-ambient-viewing",
    clause: "D.3.39",
    summary:
      "ambient_illuminance is above 0. ambient_light_x and ambient_light_y are at most 50000, which stands for 1.",
    standsAlone: true,
    check(must): void {
      must.range("ambient_illuminance", 1, Infinity);
      must.range("ambient_light_x", 0, 50_000);
      must.range("ambient_light_y", 0, 50_000);
    },
  }),
  messageKind(Sei.CONTENT_COLOUR_VOLUME, contentColourVolume, {
    id: "hevc/sei-content-colour-volume",
    clause: "D.3.40",
    summary: "A content colour volume message is used only if the VUI specifies the colour description. " +
      "It gives primaries or a luminance, and minimum ≤ average ≤ maximum.",
    check(must, fields, { sets: { sps: { vui } }, history }): void {
      const { colour_primaries, transfer_characteristics: transfer, matrix_coeffs } = vui;
      const preferred = history.inSequence(Sei.ALTERNATIVE_TRANSFER)?.get("preferred_transfer_characteristics");
      if ([colour_primaries, transfer, matrix_coeffs, preferred].includes(UNSPECIFIED)) {
        must.beAbsent("when the primaries, the transfer or the matrix is unspecified");
      } else if (transfer === 4 || transfer === 5) must.beAbsent(`when transfer_characteristics is ${transfer}`);
      const [min, average, max] = ["min", "avg", "max"].map((name) => `ccv_${name}_luminance_value`);
      if (![min, average, max].some((name) => fields.has(name))) {
        must.equal("ccv_primaries_present_flag", 1, "when the message has no luminance");
      }
      must.equal("ccv_reserved_zero_2bits", 0);
      must.range("ccv_primaries_x", -5_000_000, 5_000_000);
      must.range("ccv_primaries_y", -5_000_000, 5_000_000);
      must.range(min, 0, fields.get(max), "(the maximum)");
      must.range(average, fields.get(min), fields.get(max), "(between the minimum and the maximum)");
    },
  }),
];
