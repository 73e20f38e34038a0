// HDR10+ messages, streams and JSON for vectors and tests.
import { NINE_PERCENTAGES } from "../../../lib/hdr10plus/profile.ts";
import {
  type Hdr10PlusMetadata,
  type Hdr10PlusWindow,
  newHdr10PlusMetadata,
  newHdr10PlusWindow,
} from "../../../lib/hdr10plus/syntax/metadata.ts";
import { encodeHdr10Plus } from "../../../lib/hdr10plus/syntax/t35.ts";
import { Sei, type SeiMessage } from "../../../lib/hevc/syntax/sei.ts";
import { displaySei, pqStream } from "../hdr10/build.ts";

/** A profile B window whose selector fits a 64x64 picture. Counts follow the lists. */
export function windowOf(values: Partial<Hdr10PlusWindow> = {}): Hdr10PlusWindow {
  const window = {
    ...newHdr10PlusWindow(),
    window_lower_right_corner_x: 63,
    window_lower_right_corner_y: 63,
    center_of_ellipse_x: 16,
    center_of_ellipse_y: 32,
    semimajor_axis_internal_ellipse: 4,
    semimajor_axis_external_ellipse: 8,
    semiminor_axis_external_ellipse: 6,
    maxscl: [9000, 8000, 7000],
    average_maxrgb: 300,
    distribution_maxrgb_percentages: [...NINE_PERCENTAGES],
    distribution_maxrgb_percentiles: [10, 0, 255, 100, 200, 400, 800, 1600, 6400],
    tone_mapping_flag: 1,
    knee_point_x: 100,
    knee_point_y: 200,
    bezier_curve_anchors: [256, 512, 768],
    ...values,
  };
  window.num_distribution_maxrgb_percentiles = window.distribution_maxrgb_percentiles.length;
  window.num_bezier_curve_anchors = window.bezier_curve_anchors.length;
  return window;
}

/** A profile B message for 400 cd/m². One with further windows is version 0. */
export function messageOf(
  windows: Partial<Hdr10PlusWindow>[] = [{}],
  values: Partial<Hdr10PlusMetadata> = {},
): Hdr10PlusMetadata {
  return {
    ...newHdr10PlusMetadata(),
    application_version: Number(windows.length === 1),
    num_windows: windows.length,
    windows: windows.map(windowOf),
    targeted_system_display_maximum_luminance: 400,
    ...values,
  };
}

/** The fields of both peak luminance matrices, each of this size. */
export function matrices(rows: number, columns: number): Partial<Hdr10PlusMetadata> {
  const values = Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => (i + 2 * j) % 16));
  return Object.fromEntries(["targeted_system", "mastering"].flatMap((display) => {
    const name = `${display}_display_actual_peak_luminance`;
    return [[`${name}_flag`, 1], [`num_rows_${name}`, rows], [`num_cols_${name}`, columns], [name, values]];
  }));
}

/** A distribution of `count` rising entries. */
export function distribution(count: number): Partial<Hdr10PlusWindow> {
  return {
    distribution_maxrgb_percentages: ramp(count, 6),
    distribution_maxrgb_percentiles: ramp(count, 100),
  };
}

export function ramp(count: number, step: number): number[] {
  return Array.from({ length: count }, (_, i) => (i + 1) * step);
}

/** The message with every count at its limit. It takes 907 bytes once each window also has a saturation weight. */
export function largestMessage(window: Partial<Hdr10PlusWindow> = {}): Hdr10PlusMetadata {
  const full = { ...distribution(15), bezier_curve_anchors: ramp(15, 60), ...window };
  return messageOf([full, full, full], matrices(25, 25));
}

export function hdr10PlusSei(message: Hdr10PlusMetadata | Uint8Array = messageOf()): SeiMessage {
  return { payloadType: Sei.T35, payload: message instanceof Uint8Array ? message : encodeHdr10Plus(message) };
}

/** The message of the scene with this number. */
export function sceneSei(scene: number): SeiMessage {
  return hdr10PlusSei(messageOf([{ average_maxrgb: 300 + scene }]));
}

/** One HDR10 picture with this message. */
export function hdr10PlusStream(message?: Hdr10PlusMetadata | Uint8Array): Uint8Array {
  return pqStream([{ sei: [displaySei(), hdr10PlusSei(message)] }]);
}

/**
 * An HDR10 stream with a character for each picture in decoding order: the digit of its scene, or "-" for no message.
 * `order` gives each picture's place in output order.
 */
export function sceneStream(scenes: string, order?: number[]): Uint8Array {
  return pqStream([...scenes].map((scene, i) => ({
    poc: order?.[i],
    sei: [...i === 0 ? [displaySei()] : [], ...scene === "-" ? [] : [sceneSei(Number(scene))]],
  })));
}

/** A profile B frame of hdr10plus_tool's JSON. */
export function jsonFrame(values: object = {}, luminance: object = {}): Record<string, unknown> {
  return {
    BezierCurveData: { Anchors: [256, 512, 768], KneePointX: 100, KneePointY: 200 },
    LuminanceParameters: {
      AverageRGB: 300,
      LuminanceDistributions: {
        DistributionIndex: NINE_PERCENTAGES,
        DistributionValues: windowOf().distribution_maxrgb_percentiles,
      },
      MaxScl: [9000, 8000, 7000],
      ...luminance,
    },
    NumberOfWindows: 1,
    TargetedSystemDisplayMaximumLuminance: 400,
    ...values,
  };
}

/** A frame of x265's legacy JSON, with two percentiles and this many anchors. */
export function legacyFrame(anchors: number = 14, values: object = {}): Record<string, unknown> {
  return {
    BezierCurveData: {
      ...Object.fromEntries(ramp(anchors, 60).map((anchor, i) => [`Anchor${i}`, anchor])),
      KneePointX: 100,
      KneePointY: 200,
      NumberOfAnchors: anchors,
    },
    LocalParameters: [],
    LuminanceParameters: {
      AverageRGB: 300,
      MaxScl0: 9000,
      MaxScl1: 8000,
      MaxScl2: 7000,
      PercentileLuminance: {
        NumberOfPercentiles: 2,
        PercentileLuminance0: 200,
        PercentileLuminance1: 6400,
        PercentilePercentage0: 50,
        PercentilePercentage1: 99,
      },
    },
    NumberOfWindows: 1,
    TargetedSystemDisplayMaximumLuminance: 400,
    ...values,
  };
}
