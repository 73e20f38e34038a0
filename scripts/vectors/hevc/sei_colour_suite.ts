import { Sei } from "../../../lib/hevc/syntax/sei.ts";
import type { SuiteRecipe } from "../recipe.ts";
import { colour, type StreamSpec } from "./build.ts";
import { extendedProfile, pair } from "./parts.ts";
import { carrying, id, type Limit, limits, message, raw, within } from "./sei_parts.ts";

const MONOCHROME = extendedProfile(4, 8, 0);
const [YUV422, YUV444] = [extendedProfile(4, 10, 2), extendedProfile(4, 10, 3)];
const BT709 = [colour(1, 1, 1)];

const LEVELS = {
  tone_map_model_id: 4,
  nominal_black_level_code_value: 64,
  nominal_white_level_code_value: 940,
  extended_white_level_code_value: 940,
};
const toneMapping: Limit[] = [
  id("tone_map_id"),
  ...within("coded_data_bit_depth", 8, 14),
  ...within("target_bit_depth", 1, 16),
  ["tone_map_model_id", 4, 5, { values: LEVELS }],
  ["max_value", 64, 63, { values: { min_value: 64 } }],
  ["camera_iso_speed_idc", 30, 31, { values: LEVELS }],
  ["camera_iso_speed_value", 1, 0, { values: { ...LEVELS, camera_iso_speed_idc: 255 } }],
  ["exposure_idx_idc", 30, 31, { values: LEVELS }],
  ["exposure_idx_value", 1, 0, { values: { ...LEVELS, exposure_idx_idc: 255 } }],
  ["nominal_white_level_code_value", 65, 64, { values: LEVELS }],
  ["extended_white_level_code_value", 940, 939, { values: LEVELS }],
];

const TWO_KNEES = { values: { num_knee_points_minus1: 1, input_knee_point: [100, 200], output_knee_point: [50, 60] } };
const kneeFunction: Limit[] = [
  id("knee_function_id"),
  ["num_knee_points_minus1", 998, 999, { values: { input_knee_point: Array.from({ length: 1000 }, (_, i) => i + 1) } }],
  ...within("input_knee_point[0]", 1, 999),
  ["input_knee_point[1]", 101, 100, TWO_KNEES],
  ["output_knee_point[0]", 1000, 1001],
  ["output_knee_point[1]", 50, 49, TWO_KNEES],
];

const REMAPPING = { colour_remap_input_bit_depth: 10, colour_remap_output_bit_depth: 10 };
const remapping = message(Sei.COLOUR_REMAPPING, REMAPPING);
const colourRemapping: Limit[] = [
  id("colour_remap_id"),
  ["colour_remap_id", 1, 0, { values: { colour_remap_output_bit_depth: 8 }, after: [remapping] }],
  ...within("colour_remap_input_bit_depth", 8, 16),
  ...within("colour_remap_output_bit_depth", 8, 16),
  ["pre_lut_num_val_minus1[0]", 32, 33],
  ["post_lut_num_val_minus1[2]", 32, 33],
  ...within("colour_remap_coeffs[1][2]", -32768, 32767, { values: { colour_remap_matrix_present_flag: 1 } }),
];

const present = (...names: string[]): Record<string, number> =>
  Object.fromEntries(names.map((name) => [`ccv_${name}_luminance_value_present_flag`, 1]));
const colourVolume: Limit[] = [
  ["ccv_primaries_present_flag", 1, 0],
  ["ccv_reserved_zero_2bits", 0, 1],
  ...within("ccv_primaries_x[0]", -5_000_000, 5_000_000),
  ...within("ccv_primaries_y[2]", -5_000_000, 5_000_000),
  ["ccv_min_luminance_value", 900, 901, { values: { ...present("min", "max"), ccv_max_luminance_value: 900 } }],
  ...within("ccv_avg_luminance_value", 5, 900, {
    values: { ...present("min", "max", "avg"), ccv_min_luminance_value: 5, ccv_max_luminance_value: 900 },
  }),
];
const volume = message(Sei.CONTENT_COLOUR_VOLUME, { ccv_primaries_present_flag: 1 });
const volumeWith = (transfer: number): StreamSpec => ({ sps: colour(1, transfer, 1), ...carrying(volume) });

const FREQUENCIES = { values: { num_model_values_minus1: [4], comp_model_value: [[[0, 9, 7, 0, 0]]] } };
const filmGrain: Limit[] = [
  ["film_grain_model_id", 1, 2],
  ["blending_mode_id", 1, 2],
  ["separate_colour_description_present_flag", 1, 0, { sps: [] }],
  ["comp_model_present_flag[1]", 0, 1, { sps: [...MONOCHROME, ...BT709] }],
  ["num_model_values_minus1[0]", 5, 6],
];
/** A trace has two subscripts, so these are pairs of whole messages. The pictures have 10 bits. */
const grainValues: [model: number, index: number, pass: number, fail: number][] = [
  [0, 0, 1023, 1024],
  [0, 0, 0, -1],
  [0, 1, 15, 16],
  [0, 2, 15, 16],
  [0, 3, 9, 10],
  [0, 4, 7, 8],
  [1, 0, 511, 512],
  [1, 0, -512, -513],
];
function grainWith(film_grain_model_id: number, index: number, value: number): [string, StreamSpec] {
  const comp_model_value = [[FREQUENCIES.values.comp_model_value[0][0].with(index, value)]];
  const values = { ...FREQUENCIES.values, film_grain_model_id, comp_model_present_flag: [1], comp_model_value };
  const about = `value ${index} of model ${film_grain_model_id} is ${value}`;
  return [about, { sps: BT709, ...carrying(message(Sei.FILM_GRAIN, values)) }];
}

const postFilter: Limit[] = [
  ...within("filter_hint_size_y", 1, 15),
  ...within("filter_hint_size_x", 1, 15),
  ["filter_hint_type", 2, 3],
  ["filter_hint_size_y", 2, 3, { values: { filter_hint_type: 1 } }],
];
function hintOf(value: number): [string, StreamSpec] {
  const values = { filter_hint_size_y: 1, filter_hint_size_x: 1, filter_hint_value: [[[value]]] };
  return [`a coefficient of ${value}`, carrying(message(Sei.POST_FILTER_HINT, values))];
}

const located = (top: number, bottom: number = top) => [{
  vui: {
    chroma_loc_info_present_flag: 1,
    chroma_sample_loc_type_top_field: top,
    chroma_sample_loc_type_bottom_field: bottom,
  },
}];
const VERTICAL = { ver_chroma_filter_idc: 1, target_format_idc: 2, num_vertical_filters: 2 };
const HORIZONTAL = { hor_chroma_filter_idc: 1, target_format_idc: 3, num_horizontal_filters: 3 };
const chromaResampling: Limit[] = [
  ["ver_chroma_filter_idc", 2, 3],
  ["ver_chroma_filter_idc", 2, 0, { values: { hor_chroma_filter_idc: 2 } }],
  ["ver_chroma_filter_idc", 1, 2, { values: { ...VERTICAL, num_vertical_filters: 3 }, sps: located(2) }],
  ["ver_chroma_filter_idc", 0, 1, { values: { ...VERTICAL, ...HORIZONTAL }, sps: YUV422 }],
  ["hor_chroma_filter_idc", 2, 3],
  ["hor_chroma_filter_idc", 2, 0, { sps: YUV444 }],
  ["hor_chroma_filter_idc", 0, 2, { sps: YUV422 }],
  ["hor_chroma_filter_idc", 2, 0, { values: { ver_chroma_filter_idc: 0 }, sps: YUV422 }],
  ["hor_chroma_filter_idc", 0, 2, { sps: located(1) }],
  ["hor_chroma_filter_idc", 0, 2, { values: VERTICAL }],
  ["target_format_idc", 3, 4, { values: VERTICAL }],
  ["target_format_idc", 2, 1, { values: VERTICAL }],
  ["num_vertical_filters", 2, 3, { values: VERTICAL }],
  ["num_horizontal_filters", 3, 2, { values: HORIZONTAL }],
  ["ver_tap_length_minus1[0]", 31, 32, { values: VERTICAL }],
  ["hor_tap_length_minus1[0]", 31, 32, { values: HORIZONTAL }],
  ["ver_filter_coeff[0][0]", 2 ** 31 - 1, 2 ** 31, { values: VERTICAL }],
  ["hor_filter_coeff[0][0]", 1 - 2 ** 31, -(2 ** 31), { values: HORIZONTAL }],
];
const resampling = carrying(message(Sei.CHROMA_RESAMPLING, { ver_chroma_filter_idc: 2 }));

/** A mastering display of which only the peak of 5 cd/m² and the minimum are known. */
const dimDisplay = (minimum: number): StreamSpec =>
  carrying(raw(Sei.MASTERING_DISPLAY, ...new Array(18).fill(0), 0xc3, 0x50, 0, 0, minimum >> 8, minimum & 255));

export const suite: SuiteRecipe = {
  description: "The SEI messages about light, colour and filters.",
  vectors: [
    limits(
      "sei-tone-mapping",
      Sei.TONE_MAPPING,
      { values: { coded_data_bit_depth: 10, target_bit_depth: 8 } },
      toneMapping,
    ),
    limits("sei-knee-function", Sei.KNEE_FUNCTION, { values: { input_knee_point: [500] } }, kneeFunction),
    limits("sei-colour-remapping", Sei.COLOUR_REMAPPING, { values: REMAPPING }, colourRemapping),
    pair("sei-colour-remapping", ["for 4:2:0 pictures", carrying(remapping)], ["for monochrome pictures", {
      sps: MONOCHROME,
      ...carrying(remapping),
    }]),
    limits("sei-ambient-viewing", Sei.AMBIENT_VIEWING, { values: { ambient_illuminance: 3_140_000 } }, [
      ["ambient_illuminance", 1, 0],
      ["ambient_light_x", 50_000, 50_001],
      ["ambient_light_y", 50_000, 50_001],
    ]),
    limits("sei-content-colour-volume", Sei.CONTENT_COLOUR_VOLUME, {
      values: { ccv_primaries_present_flag: 1 },
      sps: BT709,
    }, colourVolume),
    pair("sei-content-colour-volume", ["with transfer 1", volumeWith(1)], ["with an unspecified one", volumeWith(2)]),
    pair("sei-content-colour-volume", ["with transfer 6", volumeWith(6)], ["with transfer 5", volumeWith(5)], {
      variant: "gamma",
    }),
    pair("sei-mastering-luminance", ["4.9999 to 5 cd/m²", dimDisplay(49_999)], ["5 to 5 cd/m²", dimDisplay(50_000)]),
    limits("sei-film-grain", Sei.FILM_GRAIN, { values: { comp_model_present_flag: [1] }, sps: BT709 }, filmGrain),
    ...grainValues.map(([model, index, pass, fail], row) =>
      pair("sei-film-grain", grainWith(model, index, pass), grainWith(model, index, fail), {
        variant: `comp-model-value-${row + 1}`,
        field: `comp_model_value[0][0][${index}]`,
      })
    ),
    limits("sei-post-filter-hint", Sei.POST_FILTER_HINT, {
      values: { filter_hint_size_y: 1, filter_hint_size_x: 1 },
    }, postFilter),
    pair("sei-post-filter-hint", hintOf(2 ** 31 - 1), hintOf(2 ** 31), { field: "filter_hint_value[0][0][0]" }),
    limits("sei-chroma-resampling", Sei.CHROMA_RESAMPLING, { values: { ver_chroma_filter_idc: 2 } }, chromaResampling),
    pair("sei-chroma-resampling", ["for 4:2:0 pictures", resampling], ["for monochrome pictures", {
      sps: MONOCHROME,
      ...resampling,
    }]),
    pair(
      "sei-chroma-resampling",
      ["with one chroma location for both fields", { sps: located(0), ...resampling }],
      ["with two", { sps: located(0, 1), ...resampling }],
      { variant: "locations" },
    ),
  ],
};
