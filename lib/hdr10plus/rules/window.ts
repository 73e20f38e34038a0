// The statistics and the tone curve of a processing window.
import { type Rule, rule } from "../../rule/rule.ts";
import { hasProfilePercentages, MAX_PROFILE_ANCHORS, NINE_PERCENTAGES } from "../profile.ts";
import type { Hdr10PlusWindow } from "../syntax/metadata.ts";
import {
  expectWithin,
  hasSpecialSlots,
  otherField,
  reportField,
  SOURCE,
  STRICT,
  type WindowSubject,
} from "./subject.ts";

/** 10000 cd/m². */
const FULL_SCALE = 100_000;
export const MAX_LIST_ENTRIES = 15;
const PERCENTAGES = "distribution_maxrgb_percentages";
const PERCENTILES = "distribution_maxrgb_percentiles";
const UNIT_HINT = "It is linear light as a fraction of 10000 cd/m², coded in steps of 0.1 cd/m².";

export const maxsclRange: Rule<WindowSubject> = rule({
  id: "hdr10plus/maxscl-range",
  ...SOURCE.shall(),
  summary: "Each maxscl is from 0 to 1, coded as 0 to 100000.",
  hint: UNIT_HINT,
  check(subject, report): void {
    for (let i = 0; i < 3; i++) expectWithin(report, subject, "maxscl", subject.window.maxscl[i], 0, FULL_SCALE, i);
  },
});

export const averageRange: Rule<WindowSubject> = rule({
  id: "hdr10plus/average-maxrgb-range",
  ...SOURCE.shall(),
  summary: "average_maxrgb is from 0 to 1, coded as 0 to 100000.",
  hint: UNIT_HINT,
  check(subject, report): void {
    expectWithin(report, subject, "average_maxrgb", subject.window.average_maxrgb, 0, FULL_SCALE);
  },
});

export const averageBelowMaximum: Rule<WindowSubject> = rule({
  id: "hdr10plus/average-above-maxscl",
  ...SOURCE.practice(),
  summary: "average_maxrgb is at most the greatest maxscl, where maxscl is given.",
  hint: "An average can't exceed the maximum. Analyse the scene again.",
  check(subject, report): void {
    const { maxscl, average_maxrgb } = subject.window;
    const greatest = Math.max(maxscl[0], maxscl[1], maxscl[2]);
    if (!(greatest > 0 && average_maxrgb > greatest)) return;
    const expected = `at most the greatest maxscl, ${subject.notation.value("maxscl", greatest)}`;
    reportField(report, subject, "average_maxrgb", average_maxrgb, expected);
  },
});

export const percentileCount: Rule<WindowSubject> = rule({
  id: "hdr10plus/percentile-count",
  ...SOURCE.shall(),
  summary: "A window has at most 15 percentiles.",
  hint: "The count has four bits. Keep the nine percentiles of profiles A and B.",
  check(subject, report): void {
    const count = subject.window.num_distribution_maxrgb_percentiles;
    expectWithin(report, subject, "num_distribution_maxrgb_percentiles", count, 0, MAX_LIST_ENTRIES);
  },
});

export const percentageRange: Rule<WindowSubject> = rule({
  id: "hdr10plus/percentage-range",
  ...SOURCE.shall(),
  summary: "Each percentage of the distribution is from 0 to 100.",
  hint: "Percentages and percentiles may be swapped. Profiles A and B use 1, 5, 10, 25, 50, 75, 90, 95 and 99.",
  check(subject, report): void {
    const values = subject.window.distribution_maxrgb_percentages;
    for (let i = 0; i < values.length; i++) expectWithin(report, subject, PERCENTAGES, values[i], 0, 100, i);
  },
});

export const percentileRange: Rule<WindowSubject> = rule({
  id: "hdr10plus/percentile-range",
  ...SOURCE.shall(),
  summary: "Each percentile of the distribution is from 0 to 1, coded as 0 to 100000.",
  hint: UNIT_HINT,
  check(subject, report): void {
    const values = subject.window.distribution_maxrgb_percentiles;
    for (let i = 0; i < values.length; i++) expectWithin(report, subject, PERCENTILES, values[i], 0, FULL_SCALE, i);
  },
});

export const distributionOrder: Rule<WindowSubject> = rule({
  id: "hdr10plus/distribution-order",
  ...SOURCE.practice(),
  summary: "Percentages increase and percentiles never decrease, apart from the 5% and 10% slots of version 1.",
  hint: "A higher percentage of the pixels can't have a lower maximum. Analyse the scene again.",
  check(subject, report): void {
    const { distribution_maxrgb_percentages: percentages, distribution_maxrgb_percentiles: values } = subject.window;
    const first = hasSpecialSlots(subject.window, subject.version) ? 3 : 1;
    for (let i = 1; i < values.length; i++) {
      const before = i === first ? 0 : i - 1;
      if (percentages[i] <= percentages[i - 1]) {
        const expected = `greater than ${otherField(subject, PERCENTAGES, percentages[i - 1], i - 1)}`;
        return reportField(report, subject, PERCENTAGES, percentages[i], expected, i);
      }
      if (i >= first && values[i] < values[before]) {
        const expected = `at least ${otherField(subject, PERCENTILES, values[before], before)}`;
        return reportField(report, subject, PERCENTILES, values[i], expected, i);
      }
    }
  },
});

export const brightPixelsRange: Rule<WindowSubject> = rule({
  id: "hdr10plus/fraction-bright-pixels-range",
  ...SOURCE.shall(),
  summary: "fraction_bright_pixels is from 0 to 1, coded as 0 to 1000.",
  hint: "A payload gives the share times 1000, and a struct gives the fraction itself.",
  check(subject, report): void {
    expectWithin(report, subject, "fraction_bright_pixels", subject.window.fraction_bright_pixels, 0, 1000);
  },
});

export const kneeRange: Rule<WindowSubject> = rule({
  id: "hdr10plus/knee-point-range",
  ...SOURCE.shall(),
  summary: "Each coordinate of the knee point is at most 1, coded as 4095, and not negative.",
  hint: "JSON and payloads give each coordinate times 4095, and a struct gives the fraction itself.",
  check(subject, report): void {
    if (!subject.window.tone_mapping_flag) return;
    expectWithin(report, subject, "knee_point_x", subject.window.knee_point_x, 0, 4095);
    expectWithin(report, subject, "knee_point_y", subject.window.knee_point_y, 0, 4095);
  },
});

export const kneeNotZero: Rule<WindowSubject> = rule({
  id: "hdr10plus/knee-point-zero",
  ...SOURCE.tolerated(),
  errorUnder: STRICT,
  summary: "Neither coordinate of the knee point is 0.",
  hint: "Many real files use 0 for a curve with no linear part. For a strict delivery use the smallest step, 1/4095.",
  check(subject, report): void {
    const { tone_mapping_flag, knee_point_x, knee_point_y } = subject.window;
    if (tone_mapping_flag && knee_point_x === 0) reportField(report, subject, "knee_point_x", 0, "above 0");
    if (tone_mapping_flag && knee_point_y === 0) reportField(report, subject, "knee_point_y", 0, "above 0");
  },
});

export const anchorCount: Rule<WindowSubject> = rule({
  id: "hdr10plus/anchor-count",
  ...SOURCE.shall(),
  summary: "A curve has at most 15 anchors.",
  hint: "The count has four bits. Fit the curve again with fewer anchors: profile B has at most 9.",
  check(subject, report): void {
    const count = subject.window.num_bezier_curve_anchors;
    expectWithin(report, subject, "num_bezier_curve_anchors", count, 0, MAX_LIST_ENTRIES);
  },
});

export const anchorRange: Rule<WindowSubject> = rule({
  id: "hdr10plus/anchor-range",
  ...SOURCE.shall(),
  summary: "Each anchor is from 0 to 1, coded as 0 to 1023.",
  hint: "JSON and payloads give an anchor times 1023, and a struct gives the fraction itself.",
  check(subject, report): void {
    const values = subject.window.bezier_curve_anchors;
    for (let i = 0; i < values.length; i++) {
      expectWithin(report, subject, "bezier_curve_anchors", values[i], 0, 1023, i);
    }
  },
});

export const noSaturationMapping: Rule<WindowSubject> = rule({
  id: "hdr10plus/saturation-mapping-flag",
  ...SOURCE.shall(),
  summary: "color_saturation_mapping_flag is 0; other values are reserved.",
  hint: "Clear the flag and leave the weight out. Several windows from x265 also read like this, since it writes one " +
    "flag for all of them.",
  check(subject, report): void {
    expectWithin(report, subject, "color_saturation_mapping_flag", subject.window.color_saturation_mapping_flag, 0, 0);
  },
});

export const version1Anchors: Rule<WindowSubject> = rule({
  id: "hdr10plus/version-1-anchors",
  ...SOURCE.shall(),
  summary: "A version 1 curve has at most 9 anchors.",
  hint: "Metadata with up to 15 anchors, as in x265's legacy JSON, is version 0.",
  check(subject, report): void {
    const count = subject.window.num_bezier_curve_anchors;
    if (subject.version !== 1 || !subject.window.tone_mapping_flag || count <= MAX_PROFILE_ANCHORS) return;
    reportField(report, subject, "num_bezier_curve_anchors", count, "at most 9 when application_version is 1");
  },
});

export const version1Percentages: Rule<WindowSubject> = rule({
  id: "hdr10plus/version-1-percentages",
  ...SOURCE.tolerated(),
  errorUnder: STRICT,
  summary: "The percentages of version 1 are 1, 5, 10, 25, 50, 75, 90, 95 and 99; real files may add 98.",
  hint: "Devices read the values by their position in the list. Measure the distribution at these percentages.",
  check({ window, version, notation, index }, report): void {
    const percentages = window.distribution_maxrgb_percentages;
    if (version !== 1 || hasProfilePercentages(percentages)) return;
    const expected = `[${NINE_PERCENTAGES.join(", ")}] when application_version is 1`;
    report({ field: notation.field(PERCENTAGES, index), actual: `[${percentages.join(", ")}]`, expected });
  },
});

export const version1PercentileCount: Rule<WindowSubject> = rule({
  id: "hdr10plus/version-1-percentile-count",
  ...SOURCE.shall(),
  errorUnder: STRICT,
  optIn: true,
  summary: "Version 1 has exactly nine percentiles.",
  hint: "Drop the entry for 98%.",
  check(subject, report): void {
    const count = subject.window.num_distribution_maxrgb_percentiles;
    if (subject.version !== 1 || count === NINE_PERCENTAGES.length) return;
    reportField(report, subject, "num_distribution_maxrgb_percentiles", count, "9 when application_version is 1");
  },
});

export const version1Slots: Rule<WindowSubject> = rule({
  id: "hdr10plus/version-1-slot-values",
  ...SOURCE.shall(),
  errorUnder: STRICT,
  optIn: true,
  summary: "In version 1 the 5% and 10% slots of the distribution are coded as 0 and 255.",
  hint: "HDR10+ tools put a luminance and a percentage of pixels there, and devices use them. " +
    "Change them only for a strict delivery.",
  check(subject, report): void {
    const { window, version } = subject;
    if (version !== 1 || !hasSpecialSlots(window, version)) return;
    // A value that came as a decimal fraction is a hair off its code.
    expectWithin(report, subject, PERCENTILES, Math.round(window.distribution_maxrgb_percentiles[1]), 0, 0, 1);
    expectWithin(report, subject, PERCENTILES, Math.round(window.distribution_maxrgb_percentiles[2]), 255, 255, 2);
  },
});

/** Whether a window breaks none of `WINDOW_RANGE_RULES`. One pass costs less than running them. */
export function isInRange(window: Hdr10PlusWindow): boolean {
  const { maxscl, average_maxrgb, distribution_maxrgb_percentiles: values, fraction_bright_pixels } = window;
  let least = Math.min(maxscl[0], maxscl[1], maxscl[2], average_maxrgb, fraction_bright_pixels);
  let most = Math.max(maxscl[0], maxscl[1], maxscl[2], average_maxrgb);
  for (let i = 0; i < values.length; i++) {
    least = Math.min(least, values[i]);
    most = Math.max(most, values[i]);
  }
  return least >= 0 && most <= FULL_SCALE && fraction_bright_pixels <= 1000;
}

/** This list and the next are for the values that change from scene to scene. */
export const WINDOW_RANGE_RULES: readonly Rule<WindowSubject>[] = [
  maxsclRange,
  averageRange,
  percentileRange,
  brightPixelsRange,
];
export const WINDOW_VALUE_RULES: readonly Rule<WindowSubject>[] = [averageBelowMaximum, distributionOrder, kneeNotZero];
/**
 * Coded messages with the same `layoutOf` all pass these, or all fail. That holds for the knee point and the anchors,
 * since their bits have no room for a value that is out of range.
 */
export const WINDOW_LAYOUT_RULES: readonly Rule<WindowSubject>[] = [
  percentileCount,
  percentageRange,
  kneeRange,
  anchorCount,
  anchorRange,
  noSaturationMapping,
];
export const VERSION_1_RULES: readonly Rule<WindowSubject>[] = [version1Anchors, version1Percentages];
/** Nearly every real message breaks these, so they are not even run unless they count. */
export const STRICT_RULES: readonly Rule<WindowSubject>[] = [version1PercentileCount, version1Slots];
