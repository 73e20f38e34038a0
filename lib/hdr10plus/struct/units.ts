// Between the fractions of the struct forms and the coded units of `Hdr10PlusMetadata`.
import type { Ratio } from "../../media/video_format.ts";
import { type Hdr10PlusMetadata, type Hdr10PlusWindow, newHdr10PlusMetadata } from "../syntax/metadata.ts";
import type { AVDynamicHDRPlus, AVHDRPlusColorTransformParams } from "./av_types.ts";

export const MATRICES = [
  "targeted_system_display_actual_peak_luminance",
  "mastering_display_actual_peak_luminance",
] as const;
export const CORNERS = [
  "window_upper_left_corner_x",
  "window_upper_left_corner_y",
  "window_lower_right_corner_x",
  "window_lower_right_corner_y",
] as const;

/** How many coded units make 1, by the name of the syntax element. */
export type Scales = Readonly<Record<string, number>>;

/** `right` and `bottom` are the coordinates that a corner of 1 stands for. */
export function scalesFor(right: number = 1, bottom: number = 1): Scales {
  return {
    window_upper_left_corner_x: right,
    window_upper_left_corner_y: bottom,
    window_lower_right_corner_x: right,
    window_lower_right_corner_y: bottom,
    maxscl: 100_000,
    average_maxrgb: 100_000,
    distribution_maxrgb_percentiles: 100_000,
    fraction_bright_pixels: 1000,
    knee_point_x: 4095,
    knee_point_y: 4095,
    bezier_curve_anchors: 1023,
    color_saturation_weight: 8,
    targeted_system_display_maximum_luminance: 1,
    targeted_system_display_actual_peak_luminance: 15,
    mastering_display_actual_peak_luminance: 15,
  };
}

/**
 * Turns one fraction into coded units. `w` is -1 outside the windows. `used` is false for a value that is not coded, and
 * so may be left unset as 0/0.
 */
export type ToCoded = (value: Ratio, name: string, used: boolean, w: number, i?: number, j?: number) => number;

/** The coded form of a window. Its lists hold only the entries that count, and may fall short of their counts. */
export function codedWindow(p: AVHDRPlusColorTransformParams, w: number, code: ToCoded): Hdr10PlusWindow {
  const curve = p.tone_mapping_flag !== 0;
  const distribution = counted(p.distribution_maxrgb, p.num_distribution_maxrgb_percentiles);
  const corner = (name: typeof CORNERS[number]): number => code(p[name], name, w > 0, w);
  return {
    window_upper_left_corner_x: corner("window_upper_left_corner_x"),
    window_upper_left_corner_y: corner("window_upper_left_corner_y"),
    window_lower_right_corner_x: corner("window_lower_right_corner_x"),
    window_lower_right_corner_y: corner("window_lower_right_corner_y"),
    ...wholeNumbers(p),
    maxscl: p.maxscl.map((value, i) => code(value, "maxscl", true, w, i)),
    average_maxrgb: code(p.average_maxrgb, "average_maxrgb", true, w),
    distribution_maxrgb_percentages: distribution.map(({ percentage }) => percentage),
    distribution_maxrgb_percentiles: distribution.map(({ percentile }, i) =>
      code(percentile, "distribution_maxrgb_percentiles", true, w, i)
    ),
    fraction_bright_pixels: code(p.fraction_bright_pixels, "fraction_bright_pixels", true, w),
    knee_point_x: curve ? code(p.knee_point_x, "knee_point_x", true, w) : 0,
    knee_point_y: curve ? code(p.knee_point_y, "knee_point_y", true, w) : 0,
    bezier_curve_anchors: counted(p.bezier_curve_anchors, curve ? p.num_bezier_curve_anchors : 0).map((value, i) =>
      code(value, "bezier_curve_anchors", true, w, i)
    ),
    color_saturation_weight: code(
      p.color_saturation_weight,
      "color_saturation_weight",
      p.color_saturation_mapping_flag !== 0,
      w,
    ),
  };
}

export function codedMessage(s: AVDynamicHDRPlus, code: ToCoded): Hdr10PlusMetadata {
  const target = "targeted_system_display_maximum_luminance";
  const m = newHdr10PlusMetadata();
  m.application_version = s.application_version;
  m.num_windows = s.num_windows;
  m.windows = counted(s.params, s.num_windows).map((params, w) => codedWindow(params, w, code));
  m[target] = code(s[target], target, true, -1);
  for (const name of MATRICES) {
    if ((m[`${name}_flag`] = s[`${name}_flag`]) === 0) continue;
    const columns = m[`num_cols_${name}`] = s[`num_cols_${name}`];
    m[name] = counted(s[name], m[`num_rows_${name}`] = s[`num_rows_${name}`])
      .map((row, i) => counted(row, columns).map((value, j) => code(value, name, true, -1, i, j)));
  }
  return m;
}

export function fractionalMessage(m: Hdr10PlusMetadata, scales: Scales): AVDynamicHDRPlus {
  const [targeted, mastering] = MATRICES.map((name) =>
    m[name].map((row) => row.map((num) => ({ num, den: scales[name] })))
  );
  return {
    itu_t_t35_country_code: m.itu_t_t35_country_code,
    application_version: m.application_version,
    num_windows: m.num_windows,
    params: m.windows.map((window, w) => fractionalWindow(window, w, scales)),
    targeted_system_display_maximum_luminance: { num: m.targeted_system_display_maximum_luminance, den: 1 },
    targeted_system_display_actual_peak_luminance_flag: m.targeted_system_display_actual_peak_luminance_flag,
    num_rows_targeted_system_display_actual_peak_luminance: m.num_rows_targeted_system_display_actual_peak_luminance,
    num_cols_targeted_system_display_actual_peak_luminance: m.num_cols_targeted_system_display_actual_peak_luminance,
    targeted_system_display_actual_peak_luminance: targeted,
    mastering_display_actual_peak_luminance_flag: m.mastering_display_actual_peak_luminance_flag,
    num_rows_mastering_display_actual_peak_luminance: m.num_rows_mastering_display_actual_peak_luminance,
    num_cols_mastering_display_actual_peak_luminance: m.num_cols_mastering_display_actual_peak_luminance,
    mastering_display_actual_peak_luminance: mastering,
  };
}

function fractionalWindow(p: Hdr10PlusWindow, w: number, scales: Scales): AVHDRPlusColorTransformParams {
  const over = (name: string) => (num: number): Ratio => ({ num, den: scales[name] });
  const corner = (name: typeof CORNERS[number], first: number): Ratio =>
    w === 0 ? { num: first, den: 1 } : over(name)(p[name]);
  return {
    window_upper_left_corner_x: corner("window_upper_left_corner_x", 0),
    window_upper_left_corner_y: corner("window_upper_left_corner_y", 0),
    window_lower_right_corner_x: corner("window_lower_right_corner_x", 1),
    window_lower_right_corner_y: corner("window_lower_right_corner_y", 1),
    ...wholeNumbers(p),
    maxscl: p.maxscl.map(over("maxscl")),
    average_maxrgb: over("average_maxrgb")(p.average_maxrgb),
    distribution_maxrgb: p.distribution_maxrgb_percentiles.map(over("distribution_maxrgb_percentiles"))
      .map((percentile, i) => ({ percentage: p.distribution_maxrgb_percentages[i], percentile })),
    fraction_bright_pixels: over("fraction_bright_pixels")(p.fraction_bright_pixels),
    knee_point_x: over("knee_point_x")(p.knee_point_x),
    knee_point_y: over("knee_point_y")(p.knee_point_y),
    bezier_curve_anchors: p.bezier_curve_anchors.map(over("bezier_curve_anchors")),
    color_saturation_weight: over("color_saturation_weight")(p.color_saturation_weight),
  };
}

const WHOLE_NUMBERS = [
  "center_of_ellipse_x",
  "center_of_ellipse_y",
  "rotation_angle",
  "semimajor_axis_internal_ellipse",
  "semimajor_axis_external_ellipse",
  "semiminor_axis_external_ellipse",
  "overlap_process_option",
  "num_distribution_maxrgb_percentiles",
  "tone_mapping_flag",
  "num_bezier_curve_anchors",
  "color_saturation_mapping_flag",
] as const;
type WholeNumbers = Record<typeof WHOLE_NUMBERS[number], number>;

/** The fields that both forms hold alike. */
function wholeNumbers(window: WholeNumbers): WholeNumbers {
  return Object.fromEntries(WHOLE_NUMBERS.map((name) => [name, window[name]])) as WholeNumbers;
}

function counted<T>(list: readonly T[], count: number): T[] {
  return list.slice(0, Math.max(count, 0));
}
