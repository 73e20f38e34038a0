import type { Hdr10PlusMetadata } from "./syntax/metadata.ts";

/** An HDR10+ profile. A has statistics only, B adds a tone curve, and "N/A" is neither. */
export type Hdr10PlusProfile = "A" | "B" | "N/A";

export const NINE_PERCENTAGES: readonly number[] = [1, 5, 10, 25, 50, 75, 90, 95, 99];
export const TEN_PERCENTAGES: readonly number[] = [1, 5, 10, 25, 50, 75, 90, 95, 98, 99];
export const MAX_PROFILE_ANCHORS = 9;

export function sameNumbers(a: readonly number[], b: readonly number[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Whether these are the nine percentages of the profiles, or the ten that real files also have. */
export function hasProfilePercentages(percentages: readonly number[]): boolean {
  return sameNumbers(percentages, percentages.length === 9 ? NINE_PERCENTAGES : TEN_PERCENTAGES);
}

/** The profile by the curve and the target luminance alone, which is what `HDR10plusProfile` in JSON states. */
export function curveProfile(m: Hdr10PlusMetadata): Hdr10PlusProfile {
  const window = m.windows[0];
  const target = m.targeted_system_display_maximum_luminance;
  if (!window?.tone_mapping_flag) return target === 0 ? "A" : "N/A";
  return target > 0 && window.num_bezier_curve_anchors > 0 ? "B" : "N/A";
}

/** What keeps a message out of both profiles, as words that never vary; nothing if it is in one. */
export function whyNoProfile(m: Hdr10PlusMetadata): string | undefined {
  if (m.num_windows !== 1) return m.num_windows > 1 ? "more than one window" : "no window";
  if (m.targeted_system_display_actual_peak_luminance_flag || m.mastering_display_actual_peak_luminance_flag) {
    return "a peak luminance matrix";
  }
  const window = m.windows[0];
  if (!window) return "no window";
  if (window.color_saturation_mapping_flag) return "saturation mapping";
  if (!hasProfilePercentages(window.distribution_maxrgb_percentages)) {
    return "percentages other than 1, 5, 10, 25, 50, 75, 90, 95, (98,) 99";
  }
  const targeted = m.targeted_system_display_maximum_luminance > 0;
  if (!window.tone_mapping_flag) return targeted ? "a target luminance without a curve" : undefined;
  if (!targeted) return "a curve without a target luminance";
  if (window.num_bezier_curve_anchors === 0) return "a curve without anchors";
  if (window.num_bezier_curve_anchors > MAX_PROFILE_ANCHORS) return "more than 9 anchors";
}

/** The profile whose windows, percentages, curve and target luminance a message has. Ranges are not judged. */
export function hdr10PlusProfile(metadata: Hdr10PlusMetadata): Hdr10PlusProfile {
  return whyNoProfile(metadata) === undefined ? curveProfile(metadata) : "N/A";
}

/**
 * All that a coded message of profile A or B can vary, apart from its statistics and the points of its curve, as one
 * number. It is NaN for a message of neither profile.
 */
export function layoutOf(m: Hdr10PlusMetadata): number {
  if (whyNoProfile(m) !== undefined) return NaN;
  const { num_distribution_maxrgb_percentiles: percentiles, num_bezier_curve_anchors: anchors } = m.windows[0];
  return m.targeted_system_display_maximum_luminance * 0x10000 +
    (m.application_version << 8 | percentiles << 4 | anchors);
}
