import type { Coder } from "../../bits/coder.ts";

export const MC_IDENTITY = 0;
const UNSPECIFIED = 2;

/** color_config(), with inferred values where an element is not coded. */
export class ColorConfig {
  high_bitdepth = 0;
  twelve_bit = 0;
  mono_chrome = 0;
  color_description_present_flag = 0;
  color_primaries: number = UNSPECIFIED;
  transfer_characteristics: number = UNSPECIFIED;
  matrix_coefficients: number = UNSPECIFIED;
  color_range = 0;
  subsampling_x = 1;
  subsampling_y = 1;
  chroma_sample_position = 0;
  separate_uv_delta_q = 0;
  BitDepth = 8;
}

/** 5.5.2 */
export function colorConfig(io: Coder, c: ColorConfig, profile: number): void {
  c.high_bitdepth = io.flag("high_bitdepth", c.high_bitdepth);
  c.twelve_bit = profile === 2 && c.high_bitdepth ? io.flag("twelve_bit", c.twelve_bit) : 0;
  c.BitDepth = 8 + 2 * c.high_bitdepth + 2 * c.twelve_bit;
  c.mono_chrome = profile === 1 ? 0 : io.flag("mono_chrome", c.mono_chrome);
  c.color_description_present_flag = io.flag("color_description_present_flag", c.color_description_present_flag);
  if (c.color_description_present_flag) {
    c.color_primaries = io.u("color_primaries", 8, c.color_primaries);
    c.transfer_characteristics = io.u("transfer_characteristics", 8, c.transfer_characteristics);
    c.matrix_coefficients = io.u("matrix_coefficients", 8, c.matrix_coefficients);
  } else {
    c.color_primaries = c.transfer_characteristics = c.matrix_coefficients = UNSPECIFIED;
  }
  if (c.mono_chrome) {
    c.color_range = io.flag("color_range", c.color_range);
    c.subsampling_x = c.subsampling_y = 1;
    c.chroma_sample_position = c.separate_uv_delta_q = 0;
    return;
  }
  const srgb = c.color_primaries === 1 && c.transfer_characteristics === 13 && c.matrix_coefficients === MC_IDENTITY;
  c.color_range = srgb ? 1 : io.flag("color_range", c.color_range);
  if (srgb || profile === 1) {
    c.subsampling_x = c.subsampling_y = 0;
  } else if (c.BitDepth === 12) {
    c.subsampling_x = io.flag("subsampling_x", c.subsampling_x);
    c.subsampling_y = c.subsampling_x ? io.flag("subsampling_y", c.subsampling_y) : 0;
  } else {
    c.subsampling_x = 1;
    c.subsampling_y = profile === 0 ? 1 : 0;
  }
  c.chroma_sample_position = c.subsampling_y ? io.u("chroma_sample_position", 2, c.chroma_sample_position) : 0;
  c.separate_uv_delta_q = io.flag("separate_uv_delta_q", c.separate_uv_delta_q);
}
