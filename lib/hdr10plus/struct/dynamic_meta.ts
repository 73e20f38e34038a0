// A simplified form of HDR10+ metadata, with one window and decimal fractions, and its own binary layout.
import { BitstreamError, type Coder } from "../../bits/coder.ts";
import { BitReader } from "../../bits/reader.ts";
import { BitWriter } from "../../bits/writer.ts";
import type { Ratio } from "../../media/video_format.ts";
import { type Finding, Findings } from "../../rule/findings.ts";
import { InputError } from "../../rule/input_error.ts";
import { integer, list, mismatch, object, pair, type Shape } from "../../text/shape.ts";
import { applicationVersion, targetLuminance } from "../rules/message.ts";
import { MessageChecker } from "../message_checker.ts";
import { simplifiedLists } from "../rules/struct.ts";
import { UNKNOWN } from "../rules/subject.ts";
import { version1Slots, WINDOW_LAYOUT_RULES, WINDOW_RANGE_RULES, WINDOW_VALUE_RULES } from "../rules/window.ts";
import { type Hdr10PlusMetadata, newHdr10PlusMetadata } from "../syntax/metadata.ts";
import { messageShape } from "./av_shapes.ts";
import type { AVDynamicHDRPlus, Hdr10PlusDynamicMeta } from "./av_types.ts";
import { fractionNotation, META_FIELDS } from "./notation.ts";
import { fractionalMessage, scalesFor } from "./units.ts";

const LAYOUT_SCALE = 10000;
const MAX_ENTRIES = 255;

const whole = integer(-(2 ** 31), 2 ** 32 - 1);
const finite: Shape<number> = (value, path) =>
  typeof value === "number" && Math.abs(value) < 2 ** 32 ? value : mismatch(value, path, "a number from 0 to 1");
const metaShape: Shape<Hdr10PlusDynamicMeta> = object({
  application_version: whole,
  targeted_system_display_max_luminance: whole,
  average_maxrgb: finite,
  maxrgb_percentiles: list(pair(whole, finite), 0, MAX_ENTRIES),
  fraction_bright_pixels: finite,
  knee_point: pair(finite, finite),
  bezier_curve_anchors: list(finite, 0, MAX_ENTRIES),
});

/**
 * Version 1 metadata for a display of this many cd/m², with mid-scale statistics and a straight curve.
 *
 * @example
 * ```ts
 * import * as codeclint from "../../../mod.ts";
 *
 * const meta = { ...codeclint.newHdr10PlusDynamicMeta(1000), average_maxrgb: 0.02 };
 * console.log(codeclint.validateHdr10PlusDynamicMeta(meta)); // []
 * console.log(codeclint.decodeHdr10PlusDynamicMeta(codeclint.encodeHdr10PlusDynamicMeta(meta)).average_maxrgb);
 * ```
 */
export function newHdr10PlusDynamicMeta(targetedMaxLuminance: number): Hdr10PlusDynamicMeta {
  return {
    application_version: 1,
    targeted_system_display_max_luminance: targetedMaxLuminance,
    average_maxrgb: 0.5,
    maxrgb_percentiles: [[1, 0.01], [50, 0.5], [99, 0.95]],
    fraction_bright_pixels: 0.01,
    knee_point: [0.5, 0.5],
    bezier_curve_anchors: [0.25, 0.5, 0.75],
  };
}

/** The errors of the metadata: none if every field is in its legal range. `validateStruct` also gives the warnings. */
export function validateHdr10PlusDynamicMeta(meta: Hdr10PlusDynamicMeta): Finding[] {
  const findings = new Findings();
  checkDynamicMeta(meta, undefined, findings);
  return findings.list.filter(({ severity }) => severity === "error");
}

export function checkDynamicMeta(value: unknown, _context: unknown, findings: Findings): void {
  const meta = metaShape(value, "value");
  const metadata = codedMeta(meta, (exact) => exact);
  const notation = fractionNotation(META_FIELDS, scalesFor());
  findings.check(simplifiedLists, meta);
  findings.checkAll([applicationVersion, targetLuminance], { notation, index: UNKNOWN, metadata });
  const subject = new MessageChecker(findings, notation).select(metadata.windows[0], UNKNOWN);
  subject.version = meta.application_version;
  findings.checkAll([...WINDOW_LAYOUT_RULES, ...WINDOW_RANGE_RULES, ...WINDOW_VALUE_RULES, version1Slots], subject);
}

/**
 * Writes the simplified layout, which is not a T.35 payload and has no place for the percentiles. Fractions are rounded
 * to 0.0001. A value that does not fit its bytes throws an `InputError`.
 */
export function encodeHdr10PlusDynamicMeta(meta: Hdr10PlusDynamicMeta): Uint8Array {
  const writer = new BitWriter();
  try {
    simplifiedLayout(writer, metaShape(meta, ""));
  } catch (error) {
    throw error instanceof RangeError ? new InputError(error.message) : error;
  }
  return writer.toBytes();
}

/** Reads the simplified layout. Values are not judged. A buffer that is too short throws an `InputError`. */
export function decodeHdr10PlusDynamicMeta(bytes: Uint8Array): Hdr10PlusDynamicMeta {
  const meta = { ...newHdr10PlusDynamicMeta(0), maxrgb_percentiles: [], bezier_curve_anchors: [] };
  try {
    simplifiedLayout(new BitReader(bytes), meta);
  } catch (error) {
    if (!(error instanceof BitstreamError)) throw error;
    throw new InputError(`The buffer is too short: ${error.field} is missing after ${bytes.length} bytes.`);
  }
  return meta;
}

/** The full form, with each value rounded to its step. `maxscl` is 0, since the simplified form lacks it. */
export function hdr10PlusDynamicMetaToFull(meta: Hdr10PlusDynamicMeta): AVDynamicHDRPlus {
  return fractionalMessage(codedMeta(metaShape(meta, ""), Math.round), scalesFor());
}

/** The simplified form of the first window. `maxscl`, further windows, matrices and saturation are left out. */
export function hdr10PlusDynamicMetaFromFull(full: AVDynamicHDRPlus): Hdr10PlusDynamicMeta {
  const message = messageShape(full, "");
  if (message.num_windows < 1 || message.params.length === 0) throw new InputError("The message has no window.");
  const [p] = message.params;
  const decimal = ({ num, den }: Ratio): number => num === 0 ? 0 : num / den;
  const curve = p.tone_mapping_flag !== 0;
  return {
    application_version: message.application_version,
    targeted_system_display_max_luminance: Math.round(decimal(message.targeted_system_display_maximum_luminance)),
    average_maxrgb: decimal(p.average_maxrgb),
    maxrgb_percentiles: p.distribution_maxrgb.slice(0, p.num_distribution_maxrgb_percentiles)
      .map(({ percentage, percentile }) => [percentage, decimal(percentile)]),
    fraction_bright_pixels: decimal(p.fraction_bright_pixels),
    knee_point: curve ? [decimal(p.knee_point_x), decimal(p.knee_point_y)] : [0, 0],
    bezier_curve_anchors: curve ? p.bezier_curve_anchors.slice(0, p.num_bezier_curve_anchors).map(decimal) : [],
  };
}

function simplifiedLayout(io: Coder, meta: Hdr10PlusDynamicMeta): void {
  const fraction = (name: string, value: number, i?: number): number =>
    io.u(name, 16, Math.round(value * LAYOUT_SCALE), i) / LAYOUT_SCALE;
  meta.application_version = io.u("application_version", 8, meta.application_version);
  meta.targeted_system_display_max_luminance = io.u(
    "targeted_system_display_max_luminance",
    16,
    meta.targeted_system_display_max_luminance,
  );
  meta.average_maxrgb = fraction("average_maxrgb", meta.average_maxrgb);
  meta.fraction_bright_pixels = fraction("fraction_bright_pixels", meta.fraction_bright_pixels);
  meta.knee_point = [fraction("knee_point_x", meta.knee_point[0]), fraction("knee_point_y", meta.knee_point[1])];
  const anchors = meta.bezier_curve_anchors;
  const count = io.u("num_bezier_curve_anchors", 8, anchors.length);
  for (let i = 0; i < count; i++) anchors[i] = fraction("bezier_curve_anchors", anchors[i], i);
}

function codedMeta(meta: Hdr10PlusDynamicMeta, round: (exact: number) => number): Hdr10PlusMetadata {
  const scales = scalesFor();
  const code = (name: string, value: number): number => round(value * scales[name]);
  const metadata = newHdr10PlusMetadata();
  metadata.application_version = meta.application_version;
  metadata.targeted_system_display_maximum_luminance = meta.targeted_system_display_max_luminance;
  const [window] = metadata.windows;
  window.average_maxrgb = code("average_maxrgb", meta.average_maxrgb);
  window.num_distribution_maxrgb_percentiles = meta.maxrgb_percentiles.length;
  window.distribution_maxrgb_percentages = meta.maxrgb_percentiles.map(([percentage]) => percentage);
  window.distribution_maxrgb_percentiles = meta.maxrgb_percentiles.map(([, value]) =>
    code("distribution_maxrgb_percentiles", value)
  );
  window.fraction_bright_pixels = code("fraction_bright_pixels", meta.fraction_bright_pixels);
  window.tone_mapping_flag = Number(
    meta.bezier_curve_anchors.length > 0 || meta.knee_point.some((value) => value !== 0),
  );
  window.knee_point_x = code("knee_point_x", meta.knee_point[0]);
  window.knee_point_y = code("knee_point_y", meta.knee_point[1]);
  window.num_bezier_curve_anchors = meta.bezier_curve_anchors.length;
  window.bezier_curve_anchors = meta.bezier_curve_anchors.map((value) => code("bezier_curve_anchors", value));
  return metadata;
}
