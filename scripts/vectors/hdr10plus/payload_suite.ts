import { concatBytes, fromHex } from "../../../lib/bits/bytes.ts";
import { NINE_PERCENTAGES, TEN_PERCENTAGES } from "../../../lib/hdr10plus/profile.ts";
import type { Hdr10PlusMetadata, Hdr10PlusWindow } from "../../../lib/hdr10plus/syntax/metadata.ts";
import { encodeHdr10Plus } from "../../../lib/hdr10plus/syntax/t35.ts";
import { boundary, example, fieldBoundary, type SuiteRecipe } from "../recipe.ts";
import { distribution, hdr10PlusStream, largestMessage, matrices, messageOf, ramp } from "./build.ts";

const STRICT = { options: { require: ["st2094-40"] } };
const TARGET = "targeted_system_display_maximum_luminance";
const SATURATION = "hdr10plus/saturation-mapping-flag";

const whole = (values: Partial<Hdr10PlusMetadata>): Uint8Array => hdr10PlusStream(messageOf([{}], values));
const first = (window: Partial<Hdr10PlusWindow>, application_version: number = 1): Uint8Array =>
  hdr10PlusStream(messageOf([window], { application_version }));
const further = (...windows: Partial<Hdr10PlusWindow>[]): Uint8Array => hdr10PlusStream(messageOf([{}, ...windows]));
const percentiles = (i: number, value: number): Uint8Array =>
  first({ distribution_maxrgb_percentiles: [10, 0, 255, 100, 200, 400, 800, 1600, 6400].with(i, value) });
const percentages = (list: readonly number[]): Uint8Array =>
  first({
    distribution_maxrgb_percentages: [...list],
    distribution_maxrgb_percentiles: [10, 0, 255, ...ramp(list.length - 3, 300)],
  });
const padded = (message: Hdr10PlusMetadata, bytes: number): Uint8Array =>
  hdr10PlusStream(concatBytes([encodeHdr10Plus(message), Array(bytes).fill(1)]));
const geometry = (
  id: string,
  name: keyof Hdr10PlusWindow,
  values: [number, number],
  more: Partial<Hdr10PlusWindow> = {},
) =>
  fieldBoundary(`hdr10plus/${id}`, `${name}[1]`, values, (value) => further({ ...more, [name]: value }), {
    variant: name.replaceAll("_", "-"),
  });
const profile = (name: string, conforms: boolean = true) => [{ standard: "hdr10plus", profile: name, conforms }];
const common = { standard: "hdr10plus", clause: "CTA-861 Annex S" };

export const suite: SuiteRecipe = {
  description: "The fields of an ST 2094-40 message, carried in HEVC.",
  vectors: [
    example({
      ...common,
      id: "hdr10plus/payload/by-the-table",
      description: "a payload put together bit by bit from the syntax table, without a writer",
      // After the header and version: windows 01, target 27 bits, flag 0, three maxscl and the average of 17 bits, a
      // count of 0001, percentage 7 bits, percentile 17 bits, fraction 10 bits, and three flags of 0.
      input: hdr10PlusStream(fromHex("b5003c000104 00 40 00 00 00 00 18 00 08 00 02 00 01 05 90 00 28 0a 00")),
      expect: {
        verdict: "pass",
        fields: {
          application_version: 0,
          num_windows: 1,
          [TARGET]: 0,
          "maxscl[0][0]": 12,
          "maxscl[0][1]": 8,
          "maxscl[0][2]": 4,
          "average_maxrgb[0]": 4,
          "num_distribution_maxrgb_percentiles[0]": 1,
          "distribution_maxrgb_percentages[0][0]": 50,
          "distribution_maxrgb_percentiles[0][0]": 10,
          "fraction_bright_pixels[0]": 10,
          "tone_mapping_flag[0]": 0,
        },
      },
    }),
    example({
      ...common,
      id: "hdr10plus/payload/profile-a",
      description: "statistics without a curve",
      profile: "A",
      input: hdr10PlusStream(messageOf([{ tone_mapping_flag: 0 }], { [TARGET]: 0 })),
      expect: { verdict: "pass", fields: { "tone_mapping_flag[0]": 0 }, profiles: profile("A") },
    }),
    example({
      ...common,
      id: "hdr10plus/payload/largest",
      description: "version 0 with three windows, 15 percentiles, 15 anchors and two matrices of 25 by 25",
      input: hdr10PlusStream(largestMessage()),
      expect: {
        verdict: "pass",
        fields: {
          application_version: 0,
          "semiminor_axis_external_ellipse[2]": 6,
          "targeted_system_display_actual_peak_luminance[24][23]": 6,
          "mastering_display_actual_peak_luminance[1][2]": 5,
          "distribution_maxrgb_percentiles[2][14]": 1500,
          "bezier_curve_anchors[2][14]": 900,
          "color_saturation_mapping_flag[2]": 0,
        },
        absent: ["hdr10plus/percentile-count", "hdr10plus/anchor-count", "hdr10plus/trailing-bytes"],
        profiles: profile("N/A"),
      },
    }),

    boundary("hdr10plus/payload-truncated", {
      pass: { about: "every byte", input: hdr10PlusStream() },
      fail: {
        about: "one byte short",
        input: hdr10PlusStream(encodeHdr10Plus(messageOf()).slice(0, -1)),
        profiles: profile("N/A", false),
      },
    }),
    boundary("hdr10plus/payload-size", {
      pass: {
        about: "907 bytes of fields",
        input: padded(largestMessage({ color_saturation_mapping_flag: 1 }), 0),
        also: [SATURATION],
      },
      fail: {
        about: "908 bytes",
        input: padded(largestMessage({ color_saturation_mapping_flag: 1 }), 1),
        also: [SATURATION],
      },
    }),
    boundary("hdr10plus/trailing-bytes", {
      pass: { about: "no byte after the fields", input: padded(messageOf(), 0) },
      fail: { about: "one byte after the fields", input: padded(messageOf(), 1) },
    }),
    fieldBoundary(
      "hdr10plus/application-version",
      "application_version",
      [1, 2],
      (application_version) => whole({ application_version }),
    ),
    fieldBoundary(
      "hdr10plus/num-windows",
      "num_windows",
      [1, 0],
      (count) => hdr10PlusStream(messageOf(Array(count).fill({}))),
    ),
    fieldBoundary("hdr10plus/target-luminance-range", TARGET, [10000, 10001], (target) => whole({ [TARGET]: target })),
    fieldBoundary(
      "hdr10plus/peak-matrix-size",
      "num_rows_mastering_display_actual_peak_luminance",
      [2, 1],
      (rows) => whole({ application_version: 0, ...matrices(rows, 2) }),
      { variant: "rows" },
    ),
    fieldBoundary(
      "hdr10plus/peak-matrix-size",
      "num_cols_targeted_system_display_actual_peak_luminance",
      [25, 26],
      (columns) => whole({ application_version: 0, ...matrices(2, columns) }),
    ),
    fieldBoundary(
      "hdr10plus/version-1-windows",
      "num_windows",
      [1, 2],
      (count) => hdr10PlusStream(messageOf(Array(count).fill({}), { application_version: 1 })),
    ),
    fieldBoundary(
      "hdr10plus/version-1-matrices",
      "mastering_display_actual_peak_luminance_flag",
      [0, 1],
      (flag) => whole(flag ? matrices(2, 2) : {}),
    ),
    boundary("hdr10plus/no-profile", {
      profile: "B",
      pass: { about: "a curve and a target of 1", input: whole({ [TARGET]: 1 }), profiles: profile("B") },
      fail: { about: "a curve and a target of 0", input: whole({ [TARGET]: 0 }), profiles: profile("N/A") },
    }),

    fieldBoundary(
      "hdr10plus/maxscl-range",
      "maxscl[0][2]",
      [100000, 100001],
      (blue) => first({ maxscl: [0, 0, blue] }),
    ),
    fieldBoundary(
      "hdr10plus/average-maxrgb-range",
      "average_maxrgb[0]",
      [100000, 100001],
      (average_maxrgb) => first({ average_maxrgb, maxscl: [0, 0, 0] }),
    ),
    fieldBoundary(
      "hdr10plus/average-above-maxscl",
      "average_maxrgb[0]",
      [9000, 9001],
      (average_maxrgb) => first({ average_maxrgb }),
    ),
    fieldBoundary(
      "hdr10plus/percentage-range",
      "distribution_maxrgb_percentages[0][1]",
      [100, 101],
      (last) => first({ ...distribution(2), distribution_maxrgb_percentages: [50, last] }, 0),
    ),
    fieldBoundary(
      "hdr10plus/percentile-range",
      "distribution_maxrgb_percentiles[0][8]",
      [100000, 100001],
      (value) => percentiles(8, value),
    ),
    fieldBoundary(
      "hdr10plus/distribution-order",
      "distribution_maxrgb_percentiles[0][3]",
      [10, 9],
      (value) => percentiles(3, value),
    ),
    fieldBoundary(
      "hdr10plus/distribution-order",
      "distribution_maxrgb_percentages[0][1]",
      [51, 50],
      (last) => first({ ...distribution(2), distribution_maxrgb_percentages: [50, last] }, 0),
      { variant: "percentages" },
    ),
    boundary("hdr10plus/distribution-order", {
      variant: "slots",
      pass: { about: "version 1, whose 5% slot is below its 1% value", input: first({}, 1) },
      fail: {
        about: "the same values in version 0",
        input: first({}, 0),
        field: "distribution_maxrgb_percentiles[0][1]",
      },
    }),
    fieldBoundary(
      "hdr10plus/fraction-bright-pixels-range",
      "fraction_bright_pixels[0]",
      [1000, 1001],
      (fraction_bright_pixels) => first({ fraction_bright_pixels }),
    ),
    fieldBoundary("hdr10plus/knee-point-zero", "knee_point_x[0]", [1, 0], (knee_point_x) => first({ knee_point_x })),
    fieldBoundary("hdr10plus/knee-point-zero", "knee_point_y[0]", [1, 0], (knee_point_y) => first({ knee_point_y }), {
      variant: "required",
      ...STRICT,
    }),
    fieldBoundary(
      SATURATION,
      "color_saturation_mapping_flag[0]",
      [0, 1],
      (color_saturation_mapping_flag) => first({ color_saturation_mapping_flag }),
    ),
    fieldBoundary(
      "hdr10plus/version-1-anchors",
      "num_bezier_curve_anchors[0]",
      [9, 10],
      (count) => first({ bezier_curve_anchors: ramp(count, 100) }),
    ),
    boundary("hdr10plus/version-1-percentages", {
      pass: { about: "the nine percentages and 98", input: percentages(TEN_PERCENTAGES), profiles: profile("B") },
      fail: { about: "98 in place of 99", input: percentages(NINE_PERCENTAGES.with(8, 98)), profiles: profile("N/A") },
    }),
    fieldBoundary(
      "hdr10plus/version-1-percentile-count",
      "num_distribution_maxrgb_percentiles[0]",
      [9, 10],
      (count) => percentages(count === 9 ? NINE_PERCENTAGES : TEN_PERCENTAGES),
      STRICT,
    ),
    fieldBoundary(
      "hdr10plus/version-1-slot-values",
      "distribution_maxrgb_percentiles[0][1]",
      [0, 1],
      (value) => percentiles(1, value),
      STRICT,
    ),
    fieldBoundary(
      "hdr10plus/version-1-slot-values",
      "distribution_maxrgb_percentiles[0][2]",
      [255, 254],
      (value) => percentiles(2, value),
      { variant: "ten-percent", ...STRICT },
    ),

    geometry("window-corner-range", "window_lower_right_corner_x", [63, 64]),
    geometry("window-corner-range", "window_lower_right_corner_y", [63, 64]),
    geometry("window-corner-order", "window_lower_right_corner_y", [10, 9], { window_upper_left_corner_y: 10 }),
    geometry("ellipse-center-range", "center_of_ellipse_x", [63, 64]),
    geometry("ellipse-center-range", "center_of_ellipse_y", [63, 64]),
    geometry("rotation-angle-range", "rotation_angle", [180, 181]),
    geometry("ellipse-axis-range", "semimajor_axis_internal_ellipse", [1, 0]),
    geometry("ellipse-axis-range", "semiminor_axis_external_ellipse", [1, 0]),
    geometry("ellipse-axis-order", "semimajor_axis_external_ellipse", [4, 3]),
    boundary("hdr10plus/overlap-process-option", {
      // Both reach 8 pixels to the side, and the first is centred on column 16.
      pass: {
        about: "ellipses that only touch, with different options",
        input: further({}, { center_of_ellipse_x: 32, overlap_process_option: 1 }),
      },
      fail: {
        about: "ellipses that share a pixel, with different options",
        input: further({}, { center_of_ellipse_x: 30, overlap_process_option: 1 }),
        field: "overlap_process_option[2]",
      },
    }),
  ],
};
