// FFmpeg's form of an ST 2094-40 message, in which most values are exact fractions.
import type { Ratio } from "../../media/video_format.ts";
import type { Hdr10PlusEllipse } from "../syntax/metadata.ts";

/** The values of `overlap_process_option`. */
export const AV_HDR_PLUS_OVERLAP_PROCESS: Readonly<{ WEIGHTED_AVERAGING: 0; LAYERING: 1 }> = {
  WEIGHTED_AVERAGING: 0,
  LAYERING: 1,
};

/** The value of maxRGB that a share of the pixels stays under. */
export interface AVHDRPlusPercentile {
  /** The share, from 0 to 100. */
  percentage: number;
  /** From 0 to 1, in multiples of 0.00001. */
  percentile: Ratio;
}

/** One processing window. Luminances are linear light, where 1 is 10000 cd/m². */
export interface AVHDRPlusColorTransformParams extends Hdr10PlusEllipse {
  /** From 0 to 1, in multiples of 1/(width - 1); 0 in the first window. */
  window_upper_left_corner_x: Ratio;
  /** From 0 to 1, in multiples of 1/(height - 1); 0 in the first window. */
  window_upper_left_corner_y: Ratio;
  /** From 0 to 1, in multiples of 1/(width - 1); 1 in the first window. */
  window_lower_right_corner_x: Ratio;
  /** From 0 to 1, in multiples of 1/(height - 1); 1 in the first window. */
  window_lower_right_corner_y: Ratio;
  /** The maxima of red, green and blue, from 0 to 1 in multiples of 0.00001. */
  maxscl: Ratio[];
  /** From 0 to 1, in multiples of 0.00001. */
  average_maxrgb: Ratio;
  /** How many entries of the distribution count: at most 15. */
  num_distribution_maxrgb_percentiles: number;
  /** The distribution of maxRGB. */
  distribution_maxrgb: AVHDRPlusPercentile[];
  /** From 0 to 1, in multiples of 0.001. */
  fraction_bright_pixels: Ratio;
  /** 1 if the knee point and the anchors count. */
  tone_mapping_flag: number;
  /** Above 0 and at most 1, in multiples of 1/4095. */
  knee_point_x: Ratio;
  /** Above 0 and at most 1, in multiples of 1/4095. */
  knee_point_y: Ratio;
  /** How many anchors count: at most 15. */
  num_bezier_curve_anchors: number;
  /** From 0 to 1, in multiples of 1/1023. */
  bezier_curve_anchors: Ratio[];
  /** 0; other values are reserved. */
  color_saturation_mapping_flag: number;
  /** From 0 to 63/8, in multiples of 1/8; 1 by default. */
  color_saturation_weight: Ratio;
}

/** A whole message. Lists may be longer than their counts, as C arrays are; the rest is ignored. */
export interface AVDynamicHDRPlus {
  /** 0xB5, or 0 where the parser did not set it. */
  itu_t_t35_country_code: number;
  /** 0 or 1. */
  application_version: number;
  /** How many entries of `params` count: 1 to 3. */
  num_windows: number;
  /** The windows. The first is the whole picture. */
  params: AVHDRPlusColorTransformParams[];
  /** From 0 to 10000 cd/m². */
  targeted_system_display_maximum_luminance: Ratio;
  /** 1 if the targeted display's matrix counts. */
  targeted_system_display_actual_peak_luminance_flag: number;
  /** The rows of that matrix, 2 to 25. */
  num_rows_targeted_system_display_actual_peak_luminance: number;
  /** The columns of that matrix, 2 to 25. */
  num_cols_targeted_system_display_actual_peak_luminance: number;
  /** By row and column, from 0 to 1 in multiples of 1/15. */
  targeted_system_display_actual_peak_luminance: Ratio[][];
  /** 1 if the mastering display's matrix counts. */
  mastering_display_actual_peak_luminance_flag: number;
  /** The rows of that matrix, 2 to 25. */
  num_rows_mastering_display_actual_peak_luminance: number;
  /** The columns of that matrix, 2 to 25. */
  num_cols_mastering_display_actual_peak_luminance: number;
  /** By row and column, from 0 to 1 in multiples of 1/15. */
  mastering_display_actual_peak_luminance: Ratio[][];
}

/** HDR10+ metadata of one scene or frame. Luminances are linear light, where 1 is 10000 cd/m². */
export interface Hdr10PlusDynamicMeta {
  /** 0 or 1. */
  application_version: number;
  /** In cd/m². */
  targeted_system_display_max_luminance: number;
  /** From 0 to 1. */
  average_maxrgb: number;
  /** Up to 9 pairs of a percentage and a value from 0 to 1. */
  maxrgb_percentiles: [number, number][];
  /** From 0 to 1. */
  fraction_bright_pixels: number;
  /** x and y, from 0 to 1. A knee point of 0, 0 without anchors stands for no curve. */
  knee_point: [number, number];
  /** Up to 9, from 0 to 1. */
  bezier_curve_anchors: number[];
}
