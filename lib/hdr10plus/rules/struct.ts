// What only a struct can get wrong, since the bits of a payload leave no room for it.
import type { Ratio } from "../../media/video_format.ts";
import { citations } from "../../rule/citation.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { Hdr10PlusDynamicMeta } from "../struct/av_types.ts";
import { expectWithin, reportField, type WindowSubject } from "./subject.ts";

const SOURCE = citations("SMPTE ST 2094-40; FFmpeg AVDynamicHDRPlus");
const STEP_HINT = "The value would be rounded in the bitstream. Use the same denominator as the step.";

export interface Field {
  field: string;
  actual: number;
}

export interface Fraction {
  field: string;
  value: Ratio;
  /** The value must be a multiple of 1/scale. */
  scale: number;
}

export const denominator: Rule<Fraction> = rule({
  id: "hdr10plus/rational-denominator",
  ...SOURCE.shall(),
  summary: "No fraction that is coded has a denominator of 0.",
  hint: "0/0 is what a zeroed C struct holds: the field was never set.",
  check({ field, value: { num, den } }, report): void {
    if (den === 0) report({ field, actual: `${num}/0`, expected: "a fraction whose denominator is not 0" });
  },
});

const checkStep: Rule<Fraction>["check"] = ({ field, value: { num, den }, scale }, report) => {
  // The terms have 32 bits and a scale has at most 17, so the product is exact.
  if (den === 0 || num * scale % den === 0) return;
  report({ field, actual: `${num}/${den}`, expected: scale === 1 ? "a whole number" : `a multiple of 1/${scale}` });
};

export const requiredStep: Rule<Fraction> = rule({
  id: "hdr10plus/multiple-of-step",
  ...SOURCE.shall(),
  summary: "Corners, percentiles, fraction_bright_pixels, the knee point and the saturation weight are multiples of " +
    "their steps.",
  hint: STEP_HINT,
  check: checkStep,
});

export const advisedStep: Rule<Fraction> = rule({
  id: "hdr10plus/multiple-of-advised-step",
  ...SOURCE.should(),
  summary: "maxscl, average_maxrgb, the anchors, the matrices and the target luminance are multiples of their steps.",
  hint: STEP_HINT,
  check: checkStep,
});

export const matrixValue: Rule<Field> = rule({
  id: "hdr10plus/peak-matrix-range",
  ...SOURCE.shall(),
  summary: "Each entry of a peak luminance matrix is from 0 to 1.",
  hint: "Each entry is a fraction of the display's peak, from 0/15 to 15/15, and not a luminance in cd/m².",
  check({ field, actual }, report): void {
    if (actual < 0 || actual > 1) report({ field, actual, expected: "in the range 0 to 1" });
  },
});

export const oneBit: Rule<Field> = rule({
  id: "hdr10plus/flag-value",
  ...SOURCE.shall(),
  summary: "Each flag, and overlap_process_option, is 0 or 1.",
  hint: "It is coded in one bit. Give 1 for true and 0 for false.",
  check({ field, actual }, report): void {
    if (actual !== 0 && actual !== 1) report({ field, actual, expected: "0 or 1" });
  },
});

export const listLength: Rule<Field & { countName: string; count: number; capacity: number }> = rule({
  id: "hdr10plus/list-length",
  ...SOURCE.shall(),
  summary: "Each list has as many entries as its count declares.",
  hint: "Set the count to the number of entries, or add the entries that are missing.",
  check({ field, actual, countName, count, capacity }, report): void {
    // A count past the capacity has a rule of its own.
    if (actual >= Math.min(count, capacity)) return;
    report({ field, actual, message: `${field} has ${actual} entries, but ${countName} is ${count}.` });
  },
});

export const countryCode: Rule<number> = rule({
  id: "hdr10plus/country-code",
  ...citations("CTA-861 Annex S").shall(),
  summary: "itu_t_t35_country_code is 0xB5, where it is set.",
  hint: "Readers find HDR10+ by its T.35 header, which starts with 0xB5. Set that value.",
  check(actual, report): void {
    if (actual !== 0 && actual !== 0xb5) report({ field: "itu_t_t35_country_code", actual, expected: "181 (0xB5)" });
  },
});

export const firstWindowIsPicture: Rule<WindowSubject> = rule({
  id: "hdr10plus/first-window-corners",
  ...SOURCE.shall(),
  summary: "The first window is the whole picture: its corners are 0, 0 and 1, 1.",
  hint: "Set its corners to the whole picture, and describe a part in a further window.",
  check(subject, report): void {
    const { window, right, bottom } = subject;
    expectWithin(report, subject, "window_upper_left_corner_x", window.window_upper_left_corner_x, 0, 0);
    expectWithin(report, subject, "window_upper_left_corner_y", window.window_upper_left_corner_y, 0, 0);
    expectWithin(report, subject, "window_lower_right_corner_x", window.window_lower_right_corner_x, right, right);
    expectWithin(report, subject, "window_lower_right_corner_y", window.window_lower_right_corner_y, bottom, bottom);
  },
});

export const saturationWeightRange: Rule<WindowSubject> = rule({
  id: "hdr10plus/saturation-weight-range",
  ...SOURCE.shall(),
  summary: "color_saturation_weight is from 0 to 63/8.",
  hint: "It is coded in six bits, in eighths. A gain of 1 is 8/8.",
  check(subject, report): void {
    expectWithin(report, subject, "color_saturation_weight", subject.window.color_saturation_weight, 0, 63);
  },
});

export const saturationWeightDefault: Rule<WindowSubject> = rule({
  id: "hdr10plus/saturation-weight-default",
  ...SOURCE.practice(),
  summary: "Without saturation mapping, color_saturation_weight has its default of 1, or is left at 0.",
  hint: "The weight is not coded without its flag, so a decoder uses 1.",
  check(subject, report): void {
    const { color_saturation_mapping_flag: flag, color_saturation_weight: weight } = subject.window;
    if (flag !== 0 || !(weight > 0) || weight === 8) return;
    reportField(report, subject, "color_saturation_weight", weight, "1 when color_saturation_mapping_flag is 0");
  },
});

export const simplifiedLists: Rule<Hdr10PlusDynamicMeta> = rule({
  id: "hdr10plus/simplified-list-length",
  ...citations("Hdr10PlusDynamicMeta").shall(),
  summary: "The simplified form has at most 9 percentiles and at most 9 anchors.",
  hint: "Use AVDynamicHDRPlus for up to 15.",
  check(meta, report): void {
    for (const field of ["maxrgb_percentiles", "bezier_curve_anchors"] as const) {
      const actual = meta[field].length;
      if (actual > 9) report({ field, actual, message: `${field} has ${actual} entries; it must have at most 9.` });
    }
  },
});
