import { hasProfilePercentages, MAX_PROFILE_ANCHORS, NINE_PERCENTAGES } from "./profile.ts";
import type { Hdr10PlusMetadata } from "./syntax/metadata.ts";

const MAX_LUMINANCE = 100_000;

/**
 * Why hdr10plus_tool 1.7.2 refuses a message unless it is given `--skip-validation`; undefined if it accepts it. That
 * tool takes every frame of a JSON file for version 1, so the version counts only in a message from a `stream`.
 */
export function whyHdr10PlusToolRefuses(
  metadata: Hdr10PlusMetadata,
  origin: "stream" | "json" = "stream",
): string | undefined {
  const { application_version: version, num_windows, targeted_system_display_maximum_luminance: target } = metadata;
  if (origin === "stream" && version !== 1) return refusal("application_version", version, "1");
  if (num_windows !== 1) return refusal("num_windows", num_windows, "1");
  if (metadata.targeted_system_display_actual_peak_luminance_flag) {
    return refusal("targeted_system_display_actual_peak_luminance_flag", 1, "0");
  }
  if (metadata.mastering_display_actual_peak_luminance_flag) {
    return refusal("mastering_display_actual_peak_luminance_flag", 1, "0");
  }
  const window = metadata.windows[0];
  if (window.color_saturation_mapping_flag) return refusal("color_saturation_mapping_flag", 1, "0");
  if (window.tone_mapping_flag ? target === 0 || target > 10_000 : target !== 0) {
    const expected = window.tone_mapping_flag ? "1 to 10000 with a curve (profile B)" : "0 without a curve (profile A)";
    return refusal("targeted_system_display_maximum_luminance", target, expected);
  }
  const { maxscl, average_maxrgb, distribution_maxrgb_percentages, distribution_maxrgb_percentiles } = window;
  if (maxscl.some(isTooBright)) return refusal("maxscl", maxscl, `at most ${MAX_LUMINANCE}`);
  if (isTooBright(average_maxrgb)) return refusal("average_maxrgb", average_maxrgb, `at most ${MAX_LUMINANCE}`);
  if (!hasProfilePercentages(distribution_maxrgb_percentages)) {
    const expected = `[${NINE_PERCENTAGES.join(", ")}], with or without 98 before 99`;
    return refusal("distribution_maxrgb_percentages", distribution_maxrgb_percentages, expected);
  }
  if (distribution_maxrgb_percentiles.some(isTooBright)) {
    return refusal("distribution_maxrgb_percentiles", distribution_maxrgb_percentiles, `at most ${MAX_LUMINANCE}`);
  }
  if (!window.tone_mapping_flag) return undefined;
  if (window.knee_point_x > 4095) return refusal("knee_point_x", window.knee_point_x, "at most 4095");
  if (window.knee_point_y > 4095) return refusal("knee_point_y", window.knee_point_y, "at most 4095");
  if (window.num_bezier_curve_anchors > MAX_PROFILE_ANCHORS) {
    return refusal("num_bezier_curve_anchors", window.num_bezier_curve_anchors, `at most ${MAX_PROFILE_ANCHORS}`);
  }
  const anchors = window.bezier_curve_anchors;
  if (anchors.some((anchor) => anchor > 1023)) return refusal("bezier_curve_anchors", anchors, "at most 1023");
}

function isTooBright(value: number): boolean {
  return value > MAX_LUMINANCE;
}

function refusal(field: string, actual: number | number[], expected: string): string {
  return `${field} is ${Array.isArray(actual) ? `[${actual.join(", ")}]` : actual}; it must be ${expected}.`;
}
