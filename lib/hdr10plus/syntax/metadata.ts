/** The elliptical pixel selector of a processing window: two ellipses with one centre. */
export interface Hdr10PlusEllipse {
  /** A column of the picture. */
  center_of_ellipse_x: number;
  /** A row of the picture. */
  center_of_ellipse_y: number;
  /** Clockwise, from 0 to 180 degrees. */
  rotation_angle: number;
  /** From 1 to 65535 pixels. */
  semimajor_axis_internal_ellipse: number;
  /** From the internal axis to 65535 pixels. */
  semimajor_axis_external_ellipse: number;
  /** From 1 to 65535 pixels. */
  semiminor_axis_external_ellipse: number;
  /** 0 for weighted averaging, 1 for layering. */
  overlap_process_option: number;
}

/** One processing window, in coded units. The first window is the whole picture, and its geometry is not coded. */
export interface Hdr10PlusWindow extends Hdr10PlusEllipse {
  /** In pixels. */
  window_upper_left_corner_x: number;
  /** In pixels. */
  window_upper_left_corner_y: number;
  /** In pixels. */
  window_lower_right_corner_x: number;
  /** In pixels. */
  window_lower_right_corner_y: number;
  /** The maxima of red, green and blue, in 0.1 cd/m². */
  maxscl: number[];
  /** In 0.1 cd/m². */
  average_maxrgb: number;
  /** The length of the next two lists. */
  num_distribution_maxrgb_percentiles: number;
  /** In percent. */
  distribution_maxrgb_percentages: number[];
  /** In 0.1 cd/m². */
  distribution_maxrgb_percentiles: number[];
  /** In 0.001. */
  fraction_bright_pixels: number;
  /** 1 if the knee point and the anchors are coded. */
  tone_mapping_flag: number;
  /** In 1/4095. */
  knee_point_x: number;
  /** In 1/4095. */
  knee_point_y: number;
  /** The length of the next list. */
  num_bezier_curve_anchors: number;
  /** In 1/1023. */
  bezier_curve_anchors: number[];
  /** 1 if the weight is coded. */
  color_saturation_mapping_flag: number;
  /** In 1/8. */
  color_saturation_weight: number;
}

/** An ST 2094-40 message as CTA-861 Annex S codes it, from the T.35 country code on. */
export interface Hdr10PlusMetadata {
  /** 0xB5. */
  itu_t_t35_country_code: number;
  /** 0x003C. */
  itu_t_t35_terminal_provider_code: number;
  /** 1. */
  itu_t_t35_terminal_provider_oriented_code: number;
  /** 4. */
  application_identifier: number;
  /** 0 or 1. */
  application_version: number;
  /** The length of `windows`. */
  num_windows: number;
  /** What is coded for each window. */
  windows: Hdr10PlusWindow[];
  /** In cd/m². */
  targeted_system_display_maximum_luminance: number;
  /** 1 if the targeted display's matrix is coded. */
  targeted_system_display_actual_peak_luminance_flag: number;
  /** The height of that matrix. */
  num_rows_targeted_system_display_actual_peak_luminance: number;
  /** The width of that matrix. */
  num_cols_targeted_system_display_actual_peak_luminance: number;
  /** By row and column, in 1/15. */
  targeted_system_display_actual_peak_luminance: number[][];
  /** 1 if the mastering display's matrix is coded. */
  mastering_display_actual_peak_luminance_flag: number;
  /** The height of that matrix. */
  num_rows_mastering_display_actual_peak_luminance: number;
  /** The width of that matrix. */
  num_cols_mastering_display_actual_peak_luminance: number;
  /** By row and column, in 1/15. */
  mastering_display_actual_peak_luminance: number[][];
}

/** Coded luminance units in 1 cd/m². */
export const UNITS_PER_NIT = 10;

/** A window with no statistics and no curve. */
export function newHdr10PlusWindow(): Hdr10PlusWindow {
  return {
    window_upper_left_corner_x: 0,
    window_upper_left_corner_y: 0,
    window_lower_right_corner_x: 0,
    window_lower_right_corner_y: 0,
    center_of_ellipse_x: 0,
    center_of_ellipse_y: 0,
    rotation_angle: 0,
    semimajor_axis_internal_ellipse: 0,
    semimajor_axis_external_ellipse: 0,
    semiminor_axis_external_ellipse: 0,
    overlap_process_option: 0,
    maxscl: [0, 0, 0],
    average_maxrgb: 0,
    num_distribution_maxrgb_percentiles: 0,
    distribution_maxrgb_percentages: [],
    distribution_maxrgb_percentiles: [],
    fraction_bright_pixels: 0,
    tone_mapping_flag: 0,
    knee_point_x: 0,
    knee_point_y: 0,
    num_bezier_curve_anchors: 0,
    bezier_curve_anchors: [],
    color_saturation_mapping_flag: 0,
    color_saturation_weight: 8,
  };
}

/** A version 1 message with one empty window. */
export function newHdr10PlusMetadata(): Hdr10PlusMetadata {
  return {
    itu_t_t35_country_code: 0xb5,
    itu_t_t35_terminal_provider_code: 0x3c,
    itu_t_t35_terminal_provider_oriented_code: 1,
    application_identifier: 4,
    application_version: 1,
    num_windows: 1,
    windows: [newHdr10PlusWindow()],
    targeted_system_display_maximum_luminance: 0,
    targeted_system_display_actual_peak_luminance_flag: 0,
    num_rows_targeted_system_display_actual_peak_luminance: 0,
    num_cols_targeted_system_display_actual_peak_luminance: 0,
    targeted_system_display_actual_peak_luminance: [],
    mastering_display_actual_peak_luminance_flag: 0,
    num_rows_mastering_display_actual_peak_luminance: 0,
    num_cols_mastering_display_actual_peak_luminance: 0,
    mastering_display_actual_peak_luminance: [],
  };
}
