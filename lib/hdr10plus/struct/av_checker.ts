// Checks FFmpeg's structs: the rules of a bitstream on their coded values, and the struct rules on what coding hides.
import { fieldName } from "../../bits/coder.ts";
import type { Findings } from "../../rule/findings.ts";
import { boolean, integer, object, optional, type ShapeOf } from "../../text/shape.ts";
import { MessageChecker } from "../message_checker.ts";
import { CORNER_RULES, ELLIPSE_RULES, hasEllipse } from "../rules/geometry.ts";
import * as rules from "../rules/struct.ts";
import { type Notation, UNKNOWN } from "../rules/subject.ts";
import { MAX_LIST_ENTRIES } from "../rules/window.ts";
import type { Hdr10PlusWindow } from "../syntax/metadata.ts";
import { messageShape, paramsShape } from "./av_shapes.ts";
import type { AVHDRPlusColorTransformParams } from "./av_types.ts";
import { AV_FIELDS, fractionNotation, WINDOW_FIELDS } from "./notation.ts";
import { codedMessage, codedWindow, MATRICES, type Scales, scalesFor, type ToCoded } from "./units.ts";

const contextShape = object({
  width: optional(integer(1, 65536)),
  height: optional(integer(1, 65536)),
  corners_in_pixels: optional(boolean),
  window_index: optional(integer(0, 2)),
  application_version: optional(integer(0, 1)),
});

/** The fields whose step is a "should". */
const ADVISED = /^(maxscl|average_maxrgb|bezier_curve_anchors|targeted_.*|mastering_.*)$/;

export function checkColorTransformParams(value: unknown, context: unknown, findings: Findings): void {
  const params = paramsShape(value, "value");
  const given = contextShape(context, "context");
  const { window_index = UNKNOWN, application_version = UNKNOWN } = given;
  const check = new StructChecker(findings, WINDOW_FIELDS, given);
  const window = codedWindow(params, window_index, check.code);
  check.messages.window(window, window_index, application_version);
  check.window(params, window, window_index);
  if (window_index === UNKNOWN) {
    findings.skip(
      "context-missing",
      "the corners of the first window, and whether an ellipse is needed",
      "Give context.window_index.",
    );
  }
  if (application_version === UNKNOWN) {
    findings.skip("context-missing", "the limits of version 1", "Give context.application_version.");
  }
  if (window_index !== 0 && hasEllipse(window)) {
    findings.skip(
      "context-missing",
      "overlap_process_option against other windows",
      "Check the whole AVDynamicHDRPlus.",
    );
  }
}

export function checkDynamicHdrPlus(value: unknown, context: unknown, findings: Findings): void {
  const message = messageShape(value, "value");
  const check = new StructChecker(findings, AV_FIELDS, contextShape(context, "context"));
  const metadata = codedMessage(message, check.code);
  findings.check(rules.countryCode, message.itu_t_t35_country_code);
  check.listLength("params", message.params, "num_windows", message.num_windows, 3);
  check.messages.values(metadata);
  metadata.windows.forEach((window, w) => check.window(message.params[w], window, w));
  const [, second, third] = metadata.windows;
  if (check.cornersArePixels) check.messages.overlap(metadata.windows);
  else if (third && third.overlap_process_option !== second.overlap_process_option) {
    findings.skip(
      "context-missing",
      "whether ellipses with different overlap options overlap",
      "Give context.width and context.height.",
    );
  }
  for (const name of MATRICES) {
    findings.check(rules.oneBit, { field: `${name}_flag`, actual: message[`${name}_flag`] });
    check.listLength(name, metadata[name], `num_rows_${name}`, metadata[`num_rows_${name}`], 25);
    metadata[name].forEach((row, i) => {
      check.listLength(fieldName(name, i), row, `num_cols_${name}`, metadata[`num_cols_${name}`], 25);
      row.forEach((coded, j) =>
        findings.check(rules.matrixValue, { field: fieldName(name, i, j), actual: coded / 15 })
      );
    });
  }
}

class StructChecker {
  readonly messages: MessageChecker;
  /** The coded corners are positions in the picture, and not just fractions of it. */
  readonly cornersArePixels: boolean;
  private readonly scales: Scales;
  private readonly sizeKnown: boolean;

  constructor(
    private readonly findings: Findings,
    private readonly field: Notation["field"],
    private readonly context: ShapeOf<typeof contextShape>,
  ) {
    const { width, height, corners_in_pixels = false } = context;
    const [right, bottom] = [width, height].map((size) => corners_in_pixels ? 1 : Math.max((size ?? 0) - 1, 1));
    this.sizeKnown = width !== undefined && height !== undefined;
    this.cornersArePixels = corners_in_pixels || this.sizeKnown;
    this.scales = scalesFor(right, bottom);
    this.messages = new MessageChecker(findings, fractionNotation(field, this.scales));
    this.messages.setPicture(width, height);
    if (!corners_in_pixels) Object.assign(this.messages.subject, { right, bottom });
  }

  /** Gives the exact coded value, which need not be whole. An unset one becomes NaN, which no range rule reports. */
  readonly code: ToCoded = (value, name, used, w, i, j) => {
    if (!used && value.num === 0 && value.den === 0) return NaN;
    const scale = this.scales[name];
    const fraction = { field: j === undefined ? this.field(name, w, i) : fieldName(name, i, j), value, scale };
    this.findings.check(rules.denominator, fraction);
    const { width, height, corners_in_pixels } = this.context;
    const stepKnown = !name.includes("corner") || corners_in_pixels ||
      (name.endsWith("x") ? width : height) !== undefined;
    if (stepKnown) this.findings.check(ADVISED.test(name) ? rules.advisedStep : rules.requiredStep, fraction);
    return value.den === 0 ? NaN : value.num * scale / value.den;
  };

  window(params: AVHDRPlusColorTransformParams, window: Hdr10PlusWindow, w: number): void {
    const { findings } = this;
    const subject = this.messages.select(window, w);
    for (const name of ["tone_mapping_flag", "overlap_process_option"] as const) {
      findings.check(rules.oneBit, { field: this.field(name, w), actual: params[name] });
    }
    const distribution = `${this.field("", w)}distribution_maxrgb`;
    const { num_distribution_maxrgb_percentiles: percentiles, num_bezier_curve_anchors: anchors } = params;
    this.listLength(distribution, params.distribution_maxrgb, "num_distribution_maxrgb_percentiles", percentiles);
    if (params.tone_mapping_flag) {
      const field = this.field("bezier_curve_anchors", w);
      this.listLength(field, params.bezier_curve_anchors, "num_bezier_curve_anchors", anchors);
    }
    findings.checkAll([rules.saturationWeightRange, rules.saturationWeightDefault], subject);

    // The first window's corners are not coded, so they are fractions even where the others are in pixels.
    const relative = this.context.corners_in_pixels ? { ...subject, right: 1, bottom: 1 } : subject;
    if (w === 0) findings.check(rules.firstWindowIsPicture, relative);
    else findings.checkAll(CORNER_RULES, subject);
    if (w > 0 || hasEllipse(window)) findings.checkAll(ELLIPSE_RULES, subject);
    if (!this.sizeKnown && (w !== 0 || hasEllipse(window))) {
      findings.skip(
        "context-missing",
        "corners and ellipse centres against the picture",
        "Give context.width and context.height.",
      );
    }
  }

  listLength(
    field: string,
    list: unknown[],
    countName: string,
    count: number,
    capacity: number = MAX_LIST_ENTRIES,
  ): void {
    this.findings.check(rules.listLength, { field, actual: list.length, countName, count, capacity });
  }
}
