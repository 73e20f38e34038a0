import type { Coder } from "../../bits/coder.ts";
import { type Hdr10PlusMetadata, type Hdr10PlusWindow, newHdr10PlusWindow } from "./metadata.ts";

/** CTA-861 Annex S. A reader leaves nothing of an earlier message in `m`, so one struct can be reused. */
export function st2094_40(io: Coder, m: Hdr10PlusMetadata): void {
  m.itu_t_t35_country_code = io.u("itu_t_t35_country_code", 8, m.itu_t_t35_country_code);
  m.itu_t_t35_terminal_provider_code = io.u("itu_t_t35_terminal_provider_code", 16, m.itu_t_t35_terminal_provider_code);
  m.itu_t_t35_terminal_provider_oriented_code = io.u(
    "itu_t_t35_terminal_provider_oriented_code",
    16,
    m.itu_t_t35_terminal_provider_oriented_code,
  );
  m.application_identifier = io.u("application_identifier", 8, m.application_identifier);
  m.application_version = io.u("application_version", 8, m.application_version);
  const count = m.num_windows = io.u("num_windows", 2, m.num_windows);
  const { windows } = m;
  while (io.reading && windows.length < count) windows.push(newHdr10PlusWindow());
  setLength(io, "windows", windows, count);
  for (let w = 1; w < count; w++) geometry(io, windows[w], w);
  m.targeted_system_display_maximum_luminance = io.u(
    "targeted_system_display_maximum_luminance",
    27,
    m.targeted_system_display_maximum_luminance,
  );
  targetedPeakLuminance(io, m);
  for (let w = 0; w < count; w++) statistics(io, windows[w], w);
  masteringPeakLuminance(io, m);
  for (let w = 0; w < count; w++) {
    toneMapping(io, windows[w], w);
    saturation(io, windows[w], w);
  }
}

function geometry(io: Coder, p: Hdr10PlusWindow, w: number): void {
  p.window_upper_left_corner_x = io.u("window_upper_left_corner_x", 16, p.window_upper_left_corner_x, w);
  p.window_upper_left_corner_y = io.u("window_upper_left_corner_y", 16, p.window_upper_left_corner_y, w);
  p.window_lower_right_corner_x = io.u("window_lower_right_corner_x", 16, p.window_lower_right_corner_x, w);
  p.window_lower_right_corner_y = io.u("window_lower_right_corner_y", 16, p.window_lower_right_corner_y, w);
  p.center_of_ellipse_x = io.u("center_of_ellipse_x", 16, p.center_of_ellipse_x, w);
  p.center_of_ellipse_y = io.u("center_of_ellipse_y", 16, p.center_of_ellipse_y, w);
  p.rotation_angle = io.u("rotation_angle", 8, p.rotation_angle, w);
  p.semimajor_axis_internal_ellipse = io.u("semimajor_axis_internal_ellipse", 16, p.semimajor_axis_internal_ellipse, w);
  p.semimajor_axis_external_ellipse = io.u("semimajor_axis_external_ellipse", 16, p.semimajor_axis_external_ellipse, w);
  p.semiminor_axis_external_ellipse = io.u("semiminor_axis_external_ellipse", 16, p.semiminor_axis_external_ellipse, w);
  p.overlap_process_option = io.flag("overlap_process_option", p.overlap_process_option, w);
}

function targetedPeakLuminance(io: Coder, m: Hdr10PlusMetadata): void {
  const present = m.targeted_system_display_actual_peak_luminance_flag = io.flag(
    "targeted_system_display_actual_peak_luminance_flag",
    m.targeted_system_display_actual_peak_luminance_flag,
  );
  if (!present && !io.reading) return;
  const rows = m.num_rows_targeted_system_display_actual_peak_luminance = present &&
    io.u(
      "num_rows_targeted_system_display_actual_peak_luminance",
      5,
      m.num_rows_targeted_system_display_actual_peak_luminance,
    );
  const columns = m.num_cols_targeted_system_display_actual_peak_luminance = present &&
    io.u(
      "num_cols_targeted_system_display_actual_peak_luminance",
      5,
      m.num_cols_targeted_system_display_actual_peak_luminance,
    );
  matrix(
    io,
    "targeted_system_display_actual_peak_luminance",
    m.targeted_system_display_actual_peak_luminance,
    rows,
    columns,
  );
}

function masteringPeakLuminance(io: Coder, m: Hdr10PlusMetadata): void {
  const present = m.mastering_display_actual_peak_luminance_flag = io.flag(
    "mastering_display_actual_peak_luminance_flag",
    m.mastering_display_actual_peak_luminance_flag,
  );
  if (!present && !io.reading) return;
  const rows = m.num_rows_mastering_display_actual_peak_luminance = present &&
    io.u("num_rows_mastering_display_actual_peak_luminance", 5, m.num_rows_mastering_display_actual_peak_luminance);
  const columns = m.num_cols_mastering_display_actual_peak_luminance = present &&
    io.u("num_cols_mastering_display_actual_peak_luminance", 5, m.num_cols_mastering_display_actual_peak_luminance);
  matrix(io, "mastering_display_actual_peak_luminance", m.mastering_display_actual_peak_luminance, rows, columns);
}

function matrix(io: Coder, name: string, values: number[][], rows: number, columns: number): void {
  setLength(io, name, values, rows);
  for (let i = 0; i < rows; i++) {
    const row = values[i] ??= [];
    for (let j = 0; j < columns; j++) row[j] = io.u(name, 4, row[j], i, j);
    setLength(io, name, row, columns);
  }
}

function statistics(io: Coder, p: Hdr10PlusWindow, w: number): void {
  for (let i = 0; i < 3; i++) p.maxscl[i] = io.u("maxscl", 17, p.maxscl[i], w, i);
  p.average_maxrgb = io.u("average_maxrgb", 17, p.average_maxrgb, w);
  const count = p.num_distribution_maxrgb_percentiles = io.u(
    "num_distribution_maxrgb_percentiles",
    4,
    p.num_distribution_maxrgb_percentiles,
    w,
  );
  const { distribution_maxrgb_percentages: percentages, distribution_maxrgb_percentiles: percentiles } = p;
  for (let i = 0; i < count; i++) {
    percentages[i] = io.u("distribution_maxrgb_percentages", 7, percentages[i], w, i);
    percentiles[i] = io.u("distribution_maxrgb_percentiles", 17, percentiles[i], w, i);
  }
  setLength(io, "distribution_maxrgb_percentages", percentages, count);
  setLength(io, "distribution_maxrgb_percentiles", percentiles, count);
  p.fraction_bright_pixels = io.u("fraction_bright_pixels", 10, p.fraction_bright_pixels, w);
}

function toneMapping(io: Coder, p: Hdr10PlusWindow, w: number): void {
  const present = p.tone_mapping_flag = io.flag("tone_mapping_flag", p.tone_mapping_flag, w);
  if (!present && !io.reading) return;
  p.knee_point_x = present && io.u("knee_point_x", 12, p.knee_point_x, w);
  p.knee_point_y = present && io.u("knee_point_y", 12, p.knee_point_y, w);
  const count = p.num_bezier_curve_anchors = present &&
    io.u("num_bezier_curve_anchors", 4, p.num_bezier_curve_anchors, w);
  const anchors = p.bezier_curve_anchors;
  for (let i = 0; i < count; i++) anchors[i] = io.u("bezier_curve_anchors", 10, anchors[i], w, i);
  setLength(io, "bezier_curve_anchors", anchors, count);
}

function saturation(io: Coder, p: Hdr10PlusWindow, w: number): void {
  p.color_saturation_mapping_flag = io.flag("color_saturation_mapping_flag", p.color_saturation_mapping_flag, w);
  if (p.color_saturation_mapping_flag) {
    p.color_saturation_weight = io.u("color_saturation_weight", 6, p.color_saturation_weight, w);
  } else if (io.reading) {
    p.color_saturation_weight = 8;
  }
}

/** A reader drops what a longer list left behind. A writer needs as many entries as it has declared. */
function setLength(io: Coder, name: string, list: unknown[], length: number): void {
  if (io.reading && list.length > length) list.length = length;
  if (!io.reading && list.length < length) {
    throw new RangeError(`${name} has ${list.length} entries; ${length} are declared.`);
  }
}
