import type { Ratio } from "../../../lib/media/video_format.ts";
import { boundary, example, fieldBoundary, type RecipeInput, type SuiteRecipe } from "../recipe.ts";
import { ramp } from "./build.ts";

const MATRIX = "mastering_display_actual_peak_luminance";
const FULL_HD = { width: 1920, height: 1080 };

const q = (num: number, den: number = 1): Ratio => ({ num, den });
const fraction = (text: string): Ratio => q(Number(text.split("/")[0]), Number(text.split("/")[1]));
const percentiles = (count: number): object[] =>
  ramp(count, 6).map((percentage) => ({ percentage, percentile: q(percentage, 1000) }));
const anchors = (count: number): Ratio[] => ramp(count, 60).map((num) => q(num, 1023));

const PARAMS = {
  window_upper_left_corner_x: q(0),
  window_upper_left_corner_y: q(0),
  window_lower_right_corner_x: q(1),
  window_lower_right_corner_y: q(1),
  center_of_ellipse_x: 960,
  center_of_ellipse_y: 540,
  rotation_angle: 0,
  semimajor_axis_internal_ellipse: 10,
  semimajor_axis_external_ellipse: 20,
  semiminor_axis_external_ellipse: 15,
  overlap_process_option: 0,
  maxscl: [q(9, 100), q(8, 100), q(7, 100)],
  average_maxrgb: q(3, 1000),
  num_distribution_maxrgb_percentiles: 2,
  distribution_maxrgb: percentiles(2),
  fraction_bright_pixels: q(0),
  tone_mapping_flag: 1,
  knee_point_x: q(100, 4095),
  knee_point_y: q(200, 4095),
  num_bezier_curve_anchors: 1,
  bezier_curve_anchors: anchors(1),
  color_saturation_mapping_flag: 0,
  color_saturation_weight: q(1),
};

function params(values: object, context?: object): RecipeInput {
  return { json: { type: "AVHDRPlusColorTransformParams", value: { ...PARAMS, ...values }, context } };
}

function message(values: object, context?: object): RecipeInput {
  const value = {
    itu_t_t35_country_code: 0xb5,
    application_version: 0,
    num_windows: 1,
    params: [PARAMS],
    targeted_system_display_maximum_luminance: q(400),
    ...values,
  };
  return { json: { type: "AVDynamicHDRPlus", value, context } };
}

function meta(values: object): RecipeInput {
  const value = {
    application_version: 1,
    targeted_system_display_max_luminance: 1000,
    average_maxrgb: 0.02,
    maxrgb_percentiles: [[50, 0.01], [99, 0.07]],
    fraction_bright_pixels: 0,
    knee_point: [0.3, 0.4],
    bezier_curve_anchors: [0.5],
    ...values,
  };
  return { json: { type: "Hdr10PlusDynamicMeta", value } };
}

function withMatrix(last: Ratio, rows: number = 2): RecipeInput {
  const values = [[q(0), q(1, 3)], [q(1, 5), last]];
  return message({ [`${MATRIX}_flag`]: 1, [`num_rows_${MATRIX}`]: rows, [`num_cols_${MATRIX}`]: 2, [MATRIX]: values });
}

/** A boundary on one field of a window. Text stands for a fraction. */
function windowField<T extends number | string>(
  id: string,
  field: string,
  values: [T, T],
  context?: object,
  more: object = {},
) {
  const build = (value: T): RecipeInput =>
    params({ [field]: typeof value === "string" ? fraction(value) : value }, context);
  return fieldBoundary(`hdr10plus/${id}`, field, values, build, {
    variant: `struct-${field.replaceAll("_", "-")}`,
    ...more,
  });
}

function metaField(
  id: string,
  field: string,
  values: [number, number],
  build = (value: number): object => ({ [field]: value }),
) {
  return fieldBoundary(`hdr10plus/${id}`, field, values, (value) => meta(build(value)), { variant: "simplified" });
}

const STEP = { also: ["hdr10plus/multiple-of-step"] };

export const suite: SuiteRecipe = {
  description: "AVDynamicHDRPlus, AVHDRPlusColorTransformParams and Hdr10PlusDynamicMeta as parsed structs.",
  vectors: [
    example({
      id: "hdr10plus/struct/as-ffmpeg-parses",
      description: "unset fields as 0/0 and 0, and the corners of a further window in pixels",
      standard: "hdr10plus",
      clause: "FFmpeg AVDynamicHDRPlus",
      input: message({
        itu_t_t35_country_code: 0,
        num_windows: 2,
        params: [
          {
            ...Object.fromEntries(
              Object.entries(PARAMS).map((
                [key, value],
              ) => [key, typeof value === "number" ? 0 : Array.isArray(value) ? [] : q(0, 0)]),
            ),
            maxscl: PARAMS.maxscl,
            average_maxrgb: q(0),
            fraction_bright_pixels: q(0),
          },
          { ...PARAMS, window_lower_right_corner_x: q(1919), window_lower_right_corner_y: q(1079) },
        ],
      }, { ...FULL_HD, corners_in_pixels: true }),
      expect: { verdict: "pass" },
    }),

    fieldBoundary(
      "hdr10plus/percentile-count",
      "num_distribution_maxrgb_percentiles",
      [15, 16],
      (count) => params({ num_distribution_maxrgb_percentiles: count, distribution_maxrgb: percentiles(15) }),
    ),
    fieldBoundary(
      "hdr10plus/anchor-count",
      "num_bezier_curve_anchors",
      [15, 16],
      (count) => params({ num_bezier_curve_anchors: count, bezier_curve_anchors: anchors(15) }),
    ),
    fieldBoundary(
      "hdr10plus/anchor-range",
      "bezier_curve_anchors[0]",
      ["1/1", "1024/1023"],
      (value) => params({ bezier_curve_anchors: [fraction(value)] }),
    ),
    windowField("knee-point-range", "knee_point_x", ["1/1", "4096/4095"]),
    windowField("knee-point-range", "knee_point_y", ["-1/-4095", "-1/4095"]),
    windowField("knee-point-zero", "knee_point_x", ["1/4095", "0/4095"]),
    windowField("average-maxrgb-range", "average_maxrgb", ["2147483647/2147483647", "2147483647/2147483646"]),
    windowField("rational-denominator", "average_maxrgb", ["0/1", "0/0"]),
    // 4095 is 3 × 3 × 5 × 7 × 13.
    windowField("multiple-of-step", "knee_point_x", ["1/13", "1/2"]),
    windowField("multiple-of-step", "fraction_bright_pixels", ["1/8", "1/16"]),
    windowField("multiple-of-step", "color_saturation_weight", ["2/16", "1/16"]),
    windowField("multiple-of-step", "window_upper_left_corner_x", ["1/19", "1/1920"], FULL_HD),
    windowField("multiple-of-step", "window_upper_left_corner_y", ["1/1079", "1/1080"], FULL_HD),
    fieldBoundary(
      "hdr10plus/multiple-of-step",
      "distribution_maxrgb[0].percentile",
      ["1/100000", "1/100001"],
      (value) =>
        params({
          num_distribution_maxrgb_percentiles: 1,
          distribution_maxrgb: [{ percentage: 50, percentile: fraction(value) }],
        }),
    ),
    windowField("multiple-of-advised-step", "average_maxrgb", ["1/32", "1/64"]),
    fieldBoundary(
      "hdr10plus/multiple-of-advised-step",
      `${MATRIX}[1][1]`,
      ["2/15", "1/2"],
      (value) => withMatrix(fraction(value)),
    ),
    windowField("window-corner-range", "window_lower_right_corner_x", ["1919/1919", "1920/1919"]),
    windowField("first-window-corners", "window_upper_left_corner_x", ["0/1919", "1/1919"], { window_index: 0 }),
    windowField(
      "first-window-corners",
      "window_lower_right_corner_y",
      ["1/1", "1/2"],
      { ...FULL_HD, window_index: 0 },
      STEP,
    ),
    windowField("ellipse-center-range", "center_of_ellipse_x", [1919, 1920], FULL_HD),
    windowField("ellipse-axis-range", "semimajor_axis_external_ellipse", [65535, 65536]),
    windowField("ellipse-axis-order", "semimajor_axis_external_ellipse", [10, 9]),
    windowField("rotation-angle-range", "rotation_angle", [180, 181]),
    windowField("flag-value", "overlap_process_option", [1, 2]),
    windowField("flag-value", "tone_mapping_flag", [1, 2]),
    windowField("saturation-mapping-flag", "color_saturation_mapping_flag", [0, 1]),
    windowField("saturation-weight-range", "color_saturation_weight", ["63/8", "64/8"]),
    windowField("saturation-weight-default", "color_saturation_weight", ["8/8", "9/8"]),
    boundary("hdr10plus/list-length", {
      pass: { about: "a count of 2 for two percentiles", input: params({}) },
      fail: {
        about: "a count of 3 for two percentiles",
        input: params({ num_distribution_maxrgb_percentiles: 3 }),
        field: "distribution_maxrgb",
      },
    }),
    boundary("hdr10plus/list-length", {
      variant: "matrix",
      pass: { about: "a count of 2 for two rows", input: withMatrix(q(1)) },
      fail: { about: "a count of 3 for two rows", input: withMatrix(q(1), 3), field: MATRIX },
    }),

    fieldBoundary(
      "hdr10plus/country-code",
      "itu_t_t35_country_code",
      [0xb5, 0xb4],
      (itu_t_t35_country_code) => message({ itu_t_t35_country_code }),
    ),
    fieldBoundary(
      "hdr10plus/num-windows",
      "num_windows",
      [3, 4],
      (num_windows) => message({ num_windows, params: [PARAMS, PARAMS, PARAMS] }),
      { variant: "struct" },
    ),
    fieldBoundary(
      "hdr10plus/peak-matrix-range",
      `${MATRIX}[1][1]`,
      ["15/15", "16/15"],
      (value) => withMatrix(fraction(value)),
    ),
    fieldBoundary(
      "hdr10plus/overlap-process-option",
      "params[2].overlap_process_option",
      [0, 1],
      (overlap_process_option) =>
        message({ num_windows: 3, params: [PARAMS, PARAMS, { ...PARAMS, overlap_process_option }] }, FULL_HD),
      { variant: "struct" },
    ),

    metaField("application-version", "application_version", [1, 2]),
    metaField("target-luminance-range", "targeted_system_display_max_luminance", [10000, 10001]),
    metaField("average-maxrgb-range", "average_maxrgb", [1, 1.000001]),
    metaField("fraction-bright-pixels-range", "fraction_bright_pixels", [0, -0.000001]),
    metaField("knee-point-range", "knee_point_y", [1, 1.000001], (y) => ({ knee_point: [0.3, y] })),
    metaField(
      "anchor-range",
      "bezier_curve_anchors[0]",
      [1, 1.000001],
      (anchor) => ({ bezier_curve_anchors: [anchor] }),
    ),
    metaField(
      "percentile-range",
      "maxrgb_percentiles[0][1]",
      [1, 1.000001],
      (value) => ({ maxrgb_percentiles: [[99, value]] }),
    ),
    metaField(
      "percentage-range",
      "maxrgb_percentiles[0][0]",
      [100, 101],
      (percentage) => ({ maxrgb_percentiles: [[percentage, 1]] }),
    ),
    ...(["bezier_curve_anchors", "maxrgb_percentiles"] as const).map((field) => {
      const entries = (count: number): RecipeInput =>
        meta({ [field]: ramp(count, 1).map((k) => field === "maxrgb_percentiles" ? [k, k / 16] : k / 16) });
      return boundary("hdr10plus/simplified-list-length", {
        variant: field.replaceAll("_", "-"),
        pass: { about: `9 ${field}`, input: entries(9) },
        fail: { about: `10 ${field}`, input: entries(10), field },
      });
    }),
  ],
};
