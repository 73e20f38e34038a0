// The shapes take any 32-bit integer, so that a value past its C type is a finding and not a type error.
import type { Ratio } from "../../media/video_format.ts";
import { integer, list, object, optional, type Shape } from "../../text/shape.ts";
import type { AVDynamicHDRPlus, AVHDRPlusColorTransformParams } from "./av_types.ts";

/** What a count of eight bits can declare. */
const MAX_ENTRIES = 255;
const UNSET: Ratio = { num: 0, den: 0 };

const term = integer(-(2 ** 31), 2 ** 31 - 1);
const whole = integer(-(2 ** 31), 2 ** 32 - 1);
const rational: Shape<Ratio> = object({ num: term, den: term });
/** What a message need not code may be left out. */
const maybeRational = optional(rational, UNSET);
const maybeWhole = optional(whole, 0);
const flag: Shape<number> = (value, path) => typeof value === "boolean" ? Number(value) : whole(value, path);
const maybeFlag = optional(flag, 0);
const maybeList = <T>(item: Shape<T>): Shape<T[]> => optional(list(item, 0, MAX_ENTRIES), []);

export const paramsShape: Shape<AVHDRPlusColorTransformParams> = object({
  window_upper_left_corner_x: maybeRational,
  window_upper_left_corner_y: maybeRational,
  window_lower_right_corner_x: maybeRational,
  window_lower_right_corner_y: maybeRational,
  center_of_ellipse_x: maybeWhole,
  center_of_ellipse_y: maybeWhole,
  rotation_angle: maybeWhole,
  semimajor_axis_internal_ellipse: maybeWhole,
  semimajor_axis_external_ellipse: maybeWhole,
  semiminor_axis_external_ellipse: maybeWhole,
  overlap_process_option: maybeWhole,
  maxscl: list(rational, 3, 3),
  average_maxrgb: rational,
  num_distribution_maxrgb_percentiles: whole,
  distribution_maxrgb: maybeList(object({ percentage: whole, percentile: rational })),
  fraction_bright_pixels: rational,
  tone_mapping_flag: flag,
  knee_point_x: maybeRational,
  knee_point_y: maybeRational,
  num_bezier_curve_anchors: maybeWhole,
  bezier_curve_anchors: maybeList(rational),
  color_saturation_mapping_flag: maybeFlag,
  color_saturation_weight: maybeRational,
});

export const messageShape: Shape<AVDynamicHDRPlus> = object({
  itu_t_t35_country_code: maybeWhole,
  application_version: whole,
  num_windows: whole,
  params: list(paramsShape, 0, MAX_ENTRIES),
  targeted_system_display_maximum_luminance: rational,
  targeted_system_display_actual_peak_luminance_flag: maybeFlag,
  num_rows_targeted_system_display_actual_peak_luminance: maybeWhole,
  num_cols_targeted_system_display_actual_peak_luminance: maybeWhole,
  targeted_system_display_actual_peak_luminance: maybeList(maybeList(rational)),
  mastering_display_actual_peak_luminance_flag: maybeFlag,
  num_rows_mastering_display_actual_peak_luminance: maybeWhole,
  num_cols_mastering_display_actual_peak_luminance: maybeWhole,
  mastering_display_actual_peak_luminance: maybeList(maybeList(rational)),
});
