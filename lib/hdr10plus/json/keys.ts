import type { Hdr10PlusWindow } from "../syntax/metadata.ts";

type NumberField = {
  [K in keyof Hdr10PlusWindow]: Hdr10PlusWindow[K] extends number ? K : never;
}[keyof Hdr10PlusWindow];

/** The keys of an entry of x265's `LocalParameters`, by the object that holds them. */
export const GEOMETRY_KEYS: Readonly<Record<"WindowData" | "EllipseData", ReadonlyMap<string, NumberField>>> = {
  WindowData: new Map([
    ["WindowUpperLeftCornerX", "window_upper_left_corner_x"],
    ["WindowUpperLeftCornerY", "window_upper_left_corner_y"],
    ["WindowLowerRightCornerX", "window_lower_right_corner_x"],
    ["WindowLowerRightCornerY", "window_lower_right_corner_y"],
  ]),
  EllipseData: new Map([
    ["CenterOfEllipseX", "center_of_ellipse_x"],
    ["CenterOfEllipseY", "center_of_ellipse_y"],
    ["RotationAngle", "rotation_angle"],
    ["SemimajorAxisInternalEllipse", "semimajor_axis_internal_ellipse"],
    ["SemimajorAxisExternalEllipse", "semimajor_axis_external_ellipse"],
    ["SemiminorAxisExternalEllipse", "semiminor_axis_external_ellipse"],
    ["OverlapProcessOption", "overlap_process_option"],
  ]),
};

/** The keys of a frame, apart from the numbered ones of the legacy layout. */
export const FRAME_KEYS: readonly string[] = [
  "BezierCurveData",
  "Anchors",
  "KneePointX",
  "KneePointY",
  "LuminanceParameters",
  "AverageRGB",
  "LuminanceDistributions",
  "DistributionIndex",
  "DistributionValues",
  "MaxScl",
  "NumberOfWindows",
  "TargetedSystemDisplayMaximumLuminance",
  "SceneFrameIndex",
  "SceneId",
  "SequenceFrameIndex",
  "LocalParameters",
  "NumberOfAnchors",
  "PercentileLuminance",
  "NumberOfPercentiles",
];

/** The most entries that a list of a frame may have. Up to here, a list that is too long is left to the rules. */
export const MAX_LIST_LENGTH = 64;

/** The legacy layout's keys, such as `Anchor3`, with what they number. */
export function numberedKeys(): Map<string, { stem: string; index: number }> {
  const keys = new Map<string, { stem: string; index: number }>();
  for (const stem of ["Anchor", "MaxScl", "PercentileLuminance", "PercentilePercentage"]) {
    const count = stem === "MaxScl" ? 3 : MAX_LIST_LENGTH;
    for (let index = 0; index < count; index++) keys.set(stem + index, { stem, index });
  }
  return keys;
}
