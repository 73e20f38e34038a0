import type { Findings } from "../rule/findings.ts";
import { boolean, integer, list, object, optional, type Shape } from "../text/shape.ts";
import type { StructTypes } from "../text/struct_type.ts";
import { bufferDelayRange, OPERATING_POINT_RULES, OPERATING_POINT_STRUCT_RULES } from "./rules/operating_point.ts";
import { BUFFER_POOL_MAX_SIZE, type OperatingPointInfo } from "./syntax/sequence_header.ts";

/** One operating point of an AV1 sequence header. The struct "OperatingPoint" is a list of these. */
export interface OperatingPoint {
  /** The level that the operating point conforms to. */
  seq_level_idx: number;
  /** Its tier: 0 for Main, 1 for High. */
  seq_tier: number;
  /** operating_point_idc: temporal layers in bits 0 to 7 and spatial layers in bits 8 to 11, or 0 for all. */
  idc: number;
  /** It has a decoder model, and so the next three fields. */
  decoder_model_present_for_this_op: boolean;
  /** From the first bit's arrival to the first frame's removal, in units of 1/90000 s. */
  decoder_buffer_delay: number;
  /** With `decoder_buffer_delay`, how long before its removal a frame may start to arrive, in the same units. */
  encoder_buffer_delay: number;
  /** The smoothing buffer may underflow, and frames may be decoded late. */
  low_delay_mode_flag: boolean;
  /** The next field is signalled. */
  initial_display_delay_present_for_this_op: boolean;
  /** One less than the frames that are decoded before display starts; 9 where it is not signalled. */
  initial_display_delay_minus_1: number;
}

/** Far more than the 32 that a sequence header can hold, which a rule reports. */
const MAX_LISTED_POINTS = 4096;

const pointShape: Shape<OperatingPoint> = object({
  seq_level_idx: integer(),
  seq_tier: optional(integer(), 0),
  idc: integer(),
  decoder_model_present_for_this_op: optional(boolean, false),
  decoder_buffer_delay: optional(integer(), 0),
  encoder_buffer_delay: optional(integer(), 0),
  low_delay_mode_flag: optional(boolean, false),
  initial_display_delay_present_for_this_op: optional(boolean, false),
  initial_display_delay_minus_1: optional(integer(), BUFFER_POOL_MAX_SIZE - 1),
});
const contextShape = object({ buffer_delay_length_minus_1: optional(integer(0, 31)) });

function toSyntax({ idc, ...point }: OperatingPoint): OperatingPointInfo {
  return {
    ...point,
    operating_point_idc: idc,
    decoder_model_present_for_this_op: Number(point.decoder_model_present_for_this_op),
    low_delay_mode_flag: Number(point.low_delay_mode_flag),
    initial_display_delay_present_for_this_op: Number(point.initial_display_delay_present_for_this_op),
  };
}

function checkOperatingPoints(value: unknown, context: unknown, findings: Findings): void {
  const points = list(pointShape, 0, MAX_LISTED_POINTS)(value, "value").map(toSyntax);
  const { buffer_delay_length_minus_1 } = contextShape(context, "context");
  findings.checkAll(OPERATING_POINT_STRUCT_RULES, { points, buffer_delay_length_minus_1 });
  findings.checkAll(OPERATING_POINT_RULES, points);
  findings.check(bufferDelayRange, points);
  if (buffer_delay_length_minus_1 === undefined && points.some((point) => point.decoder_model_present_for_this_op)) {
    findings.skip(
      "context-missing",
      "that the buffer delays fit their coded length",
      "Give context.buffer_delay_length_minus_1.",
    );
  }
}

export const AV1_STRUCTS: StructTypes = { OperatingPoint: checkOperatingPoints };
