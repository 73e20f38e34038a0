// The rectangle and the elliptical pixel selector of a processing window.
import { type Rule, rule } from "../../rule/rule.ts";
import type { Hdr10PlusWindow } from "../syntax/metadata.ts";
import { expectWithin, otherField, reportField, SOURCE, type WindowSubject } from "./subject.ts";

const CROP_HINT = "After a crop or a resize, move the window with the picture.";
/** Points tried along each axis in the search for a pixel that two selectors share. */
const OVERLAP_STEPS = 32;

export const cornersInPicture: Rule<WindowSubject> = rule({
  id: "hdr10plus/window-corner-range",
  ...SOURCE.shall(),
  summary: "The corners of a window lie within the picture.",
  hint: `${CROP_HINT} A struct has corners from 0 to 1, unless context.corners_in_pixels is true.`,
  check(subject, report): void {
    const { window, right, bottom } = subject;
    expectWithin(report, subject, "window_upper_left_corner_x", window.window_upper_left_corner_x, 0, right);
    expectWithin(report, subject, "window_upper_left_corner_y", window.window_upper_left_corner_y, 0, bottom);
    expectWithin(report, subject, "window_lower_right_corner_x", window.window_lower_right_corner_x, 0, right);
    expectWithin(report, subject, "window_lower_right_corner_y", window.window_lower_right_corner_y, 0, bottom);
  },
});

export const cornerOrder: Rule<WindowSubject> = rule({
  id: "hdr10plus/window-corner-order",
  ...SOURCE.practice(),
  summary: "The lower right corner of a window is neither left of nor above its upper left corner.",
  hint: "Such a window holds no pixel. The second corner is a position, not a size.",
  check(subject, report): void {
    for (const axis of ["x", "y"] as const) {
      const [first, second] = [`window_upper_left_corner_${axis}`, `window_lower_right_corner_${axis}`] as const;
      const [from, to] = [subject.window[first], subject.window[second]];
      if (to < from) reportField(report, subject, second, to, `at least ${otherField(subject, first, from)}`);
    }
  },
});

export const centreInPicture: Rule<WindowSubject> = rule({
  id: "hdr10plus/ellipse-center-range",
  ...SOURCE.shall(),
  summary: "The centre of the ellipses lies within the picture.",
  hint: CROP_HINT,
  check(subject, report): void {
    const { window, width, height } = subject;
    expectWithin(report, subject, "center_of_ellipse_x", window.center_of_ellipse_x, 0, Math.min(width - 1, 0xffff));
    expectWithin(report, subject, "center_of_ellipse_y", window.center_of_ellipse_y, 0, Math.min(height - 1, 0xffff));
  },
});

export const rotationRange: Rule<WindowSubject> = rule({
  id: "hdr10plus/rotation-angle-range",
  ...SOURCE.shall(),
  summary: "rotation_angle is from 0 to 180 degrees.",
  hint: "An ellipse is the same after half a turn, so subtract 180.",
  check(subject, report): void {
    expectWithin(report, subject, "rotation_angle", subject.window.rotation_angle, 0, 180);
  },
});

export const axisRange: Rule<WindowSubject> = rule({
  id: "hdr10plus/ellipse-axis-range",
  ...SOURCE.shall(),
  summary: "Each semi-axis of the ellipses is from 1 to 65535 pixels.",
  hint: "The axes are in whole pixels. Give each window after the first an ellipse, with no axis of 0.",
  check(subject, report): void {
    const { window } = subject;
    expectWithin(report, subject, "semimajor_axis_internal_ellipse", window.semimajor_axis_internal_ellipse, 1, 0xffff);
    expectWithin(report, subject, "semimajor_axis_external_ellipse", window.semimajor_axis_external_ellipse, 1, 0xffff);
    expectWithin(report, subject, "semiminor_axis_external_ellipse", window.semiminor_axis_external_ellipse, 1, 0xffff);
  },
});

export const axisOrder: Rule<WindowSubject> = rule({
  id: "hdr10plus/ellipse-axis-order",
  ...SOURCE.shall(),
  summary: "The semi-major axis of the external ellipse is at least that of the internal one.",
  hint: "The internal axis is coded first.",
  check(subject, report): void {
    const { semimajor_axis_internal_ellipse: internal, semimajor_axis_external_ellipse: external } = subject.window;
    if (external >= internal) return;
    const expected = `at least ${otherField(subject, "semimajor_axis_internal_ellipse", internal)}`;
    reportField(report, subject, "semimajor_axis_external_ellipse", external, expected);
  },
});

/** Two windows with their corners in pixels; `subject` is the later one. */
export interface WindowPair {
  earlier: Hdr10PlusWindow;
  subject: WindowSubject;
}

export const overlapOption: Rule<WindowPair> = rule({
  id: "hdr10plus/overlap-process-option",
  ...SOURCE.shall(),
  summary: "Windows whose elliptical pixel selectors overlap have the same overlap_process_option.",
  hint: "Choose weighted averaging (0) or layering (1) for both.",
  check({ earlier, subject }, report): void {
    const option = subject.window.overlap_process_option;
    if (option === earlier.overlap_process_option || !selectorsOverlap(earlier, subject.window)) return;
    const expected = `${earlier.overlap_process_option}, as in the window before it, which its ellipse overlaps`;
    reportField(report, subject, "overlap_process_option", option, expected);
  },
});

export const CORNER_RULES: readonly Rule<WindowSubject>[] = [cornersInPicture, cornerOrder];
export const ELLIPSE_RULES: readonly Rule<WindowSubject>[] = [centreInPicture, rotationRange, axisRange, axisOrder];

/** Whether any field of the selector is set. The first window codes none, and parsers leave them at 0. */
export function hasEllipse(p: Hdr10PlusWindow): boolean {
  return Boolean(
    p.center_of_ellipse_x || p.center_of_ellipse_y || p.rotation_angle || p.semimajor_axis_internal_ellipse ||
      p.semimajor_axis_external_ellipse || p.semiminor_axis_external_ellipse,
  );
}

/** True only where a shared point is found, so a mere graze may be missed but is never reported falsely. */
function selectorsOverlap(a: Hdr10PlusWindow, b: Hdr10PlusWindow): boolean {
  const [p, q] = [selector(a), selector(b)];
  const [left, right] = [Math.max(p.left, q.left), Math.min(p.right, q.right)];
  const [top, bottom] = [Math.max(p.top, q.top), Math.min(p.bottom, q.bottom)];
  if (left > right || top > bottom) return false;
  for (let i = 0; i <= OVERLAP_STEPS; i++) {
    for (let j = 0; j <= OVERLAP_STEPS; j++) {
      const x = Math.round(left + (right - left) * i / OVERLAP_STEPS);
      const y = Math.round(top + (bottom - top) * j / OVERLAP_STEPS);
      if (p.holds(x, y) && q.holds(x, y)) return true;
    }
  }
  return false;
}

interface Selector {
  /** The bounds of the external ellipse, cut to the window. */
  left: number;
  right: number;
  top: number;
  bottom: number;
  holds(x: number, y: number): boolean;
}

function selector(p: Hdr10PlusWindow): Selector {
  const { center_of_ellipse_x: x0, center_of_ellipse_y: y0 } = p;
  const { semimajor_axis_external_ellipse: major, semiminor_axis_external_ellipse: minor } = p;
  const [cos, sin] = [Math.cos(p.rotation_angle * Math.PI / 180), Math.sin(p.rotation_angle * Math.PI / 180)];
  const [across, down] = [Math.hypot(major * cos, minor * sin), Math.hypot(major * sin, minor * cos)];
  return {
    left: Math.ceil(Math.max(p.window_upper_left_corner_x, x0 - across)),
    right: Math.floor(Math.min(p.window_lower_right_corner_x, x0 + across)),
    top: Math.ceil(Math.max(p.window_upper_left_corner_y, y0 - down)),
    bottom: Math.floor(Math.min(p.window_lower_right_corner_y, y0 + down)),
    holds: (x, y) =>
      (((x - x0) * cos + (y - y0) * sin) / major) ** 2 + (((y - y0) * cos - (x - x0) * sin) / minor) ** 2 < 1,
  };
}
