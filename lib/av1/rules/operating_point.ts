// Rules for the list of operating points, from a sequence header or from a struct.
import { fieldName } from "../../bits/coder.ts";
import { fitLevel } from "../../media/level_fixes.ts";
import { expectEqual, expectRange } from "../../rule/expect.ts";
import { type Report, type Rule, rule, type RuleHead } from "../../rule/rule.ts";
import { av1LevelName, FIRST_TIERED_LEVEL, isDefinedLevel, MAXIMUM_PARAMETERS } from "../levels.ts";
import { MAX_UINT32 } from "../syntax/descriptors.ts";
import { BUFFER_POOL_MAX_SIZE, type OperatingPointInfo } from "../syntax/sequence_header.ts";
import { practice, shall, tolerated } from "./clause.ts";

type Points = readonly OperatingPointInfo[];

/** Buffer delays count in units of this many to a second. */
export const DELAY_CLOCK = 90_000;
const MAX_OPERATING_POINTS = 32;
const FIRST_RESERVED_LEVEL = 24;

function eachPoint(
  info: RuleHead,
  check: (point: OperatingPointInfo, i: number, report: Report, points: Points) => void,
): Rule<Points> {
  return rule({ ...info, check: (points, report) => points.forEach((point, i) => check(point, i, report, points)) });
}

export const bufferDelayRange: Rule<Points> = eachPoint({
  id: "av1/decoder-buffer-delay",
  ...shall("E.6.8"),
  summary: "In decoding schedule mode, decoder_buffer_delay is in the range 1 to 90000 (1 s). " +
    "In a stream without removal times, a wrong value is only a warning.",
  hint: "It counts in units of 1/90000 s. " +
    "Set it to the time from the arrival of the first bit to the start of decoding.",
}, (point, i, report) => {
  if (!point.decoder_model_present_for_this_op || point.seq_level_idx === MAXIMUM_PARAMETERS) return;
  expectRange(report, "decoder_buffer_delay", point.decoder_buffer_delay, 1, DELAY_CLOCK, i);
});

/** Without removal times there is no schedule for the delay to start. Published test streams then leave it at 0. */
export function unusedDelayRange(): Rule<Points> {
  return { ...bufferDelayRange, ...tolerated("E.6.8") };
}

export const OPERATING_POINT_RULES: readonly Rule<Points>[] = [
  eachPoint({
    id: "av1/operating-point-idc-unique",
    ...shall("6.4.1"),
    summary: "No two operating points have the same operating_point_idc.",
    hint: "Remove the repeated operating point, or give it the layers that were meant.",
  }, ({ operating_point_idc: actual }, i, report, points) => {
    const first = points.findIndex((other) => other.operating_point_idc === actual);
    if (first === i) return;
    report({
      field: fieldName("operating_point_idc", i),
      actual,
      expected: `other than operating_point_idc[${first}]`,
    });
  }),
  eachPoint({
    id: "av1/operating-point-layers",
    ...practice("6.4.1"),
    summary: "Each operating_point_idc selects at least one temporal and one spatial layer. " +
      "It is 0 (no layers) only if there is no other operating point.",
    hint: "Bits 0 to 7 select temporal layers and bits 8 to 11 spatial ones, so 257 is the base layer alone.",
  }, ({ operating_point_idc: actual }, i, report, points) => {
    if (actual === 0 ? points.every((point) => point.operating_point_idc === 0) : actual & 0xff && actual >> 8) return;
    const expected = actual === 0
      ? "a set of layers, since another operating point declares layers"
      : "a set of at least one temporal and one spatial layer";
    report({ field: fieldName("operating_point_idc", i), actual, expected });
  }),
  eachPoint({
    id: "av1/level-defined",
    ...practice("A.3"),
    summary: "seq_level_idx is a level that Annex A defines, or 31.",
    hint: "The defined values are 0, 1, 4, 5, 8, 9 and 12 to 19. Decoders may refuse any other.",
    fix: fitLevel,
  }, ({ seq_level_idx: actual }, i, report) => {
    if (isDefinedLevel(actual) || actual >= MAXIMUM_PARAMETERS) return;
    const field = fieldName("seq_level_idx", i);
    const what = actual >= FIRST_RESERVED_LEVEL
      ? "is reserved"
      : `stands for level ${av1LevelName(actual)}, which is not defined`;
    report({ field, actual, message: `${field} is ${actual}; that ${what}.` });
  }),
  eachPoint({
    id: "av1/initial-display-delay",
    ...practice("6.4.1, E.2"),
    summary: "The initial display delay is at most 10 frames, which is the size of the decoder's buffer pool.",
    hint: "A decoder that waits for more frames than it can hold never starts to display.",
  }, (point, i, report) => {
    if (!point.initial_display_delay_present_for_this_op) return;
    expectRange(
      report,
      "initial_display_delay_minus_1",
      point.initial_display_delay_minus_1,
      0,
      BUFFER_POOL_MAX_SIZE - 1,
      i,
    );
  }),
];

/** Operating points from a struct, which can hold what no sequence header can. */
export interface PointsStruct {
  points: Points;
  buffer_delay_length_minus_1: number | undefined;
}

export const OPERATING_POINT_STRUCT_RULES: readonly Rule<PointsStruct>[] = [
  rule<PointsStruct>({
    id: "av1/operating-point-range",
    ...shall("5.5.1, 5.5.5"),
    summary: "There are 1 to 32 operating points, and each value fits the number of bits that " +
      "its field has in a sequence header.",
    hint: "A sequence header cannot hold this value. Correct the struct, or the code that fills it.",
    check({ points, buffer_delay_length_minus_1: length }, report): void {
      expectRange(report, "operating_points_cnt_minus_1", points.length - 1, 0, MAX_OPERATING_POINTS - 1);
      const maxDelay = length === undefined ? MAX_UINT32 : 2 ** (length + 1) - 1;
      points.forEach((point, i) => {
        expectRange(report, "operating_point_idc", point.operating_point_idc, 0, 0xfff, i);
        expectRange(report, "seq_level_idx", point.seq_level_idx, 0, MAXIMUM_PARAMETERS, i);
        expectRange(report, "seq_tier", point.seq_tier, 0, 1, i);
        if (point.initial_display_delay_present_for_this_op) {
          expectRange(report, "initial_display_delay_minus_1", point.initial_display_delay_minus_1, 0, 15, i);
        }
        if (!point.decoder_model_present_for_this_op) return;
        expectRange(report, "decoder_buffer_delay", point.decoder_buffer_delay, 0, maxDelay, i);
        expectRange(report, "encoder_buffer_delay", point.encoder_buffer_delay, 0, maxDelay, i);
      });
    },
  }),
  rule<PointsStruct>({
    id: "av1/tier-below-level-4",
    ...shall("5.5.1, A.3"),
    summary: "The High tier is for level 4.0 and above.",
    hint: "Set seq_tier to 0, or declare level 4.0 (seq_level_idx 8) or higher.",
    check: ({ points }, report) =>
      points.forEach((point, i) => {
        if (point.seq_level_idx >= FIRST_TIERED_LEVEL) return;
        expectEqual(report, "seq_tier", point.seq_tier, 0, "when seq_level_idx is below 8", i);
      }),
  }),
  rule<PointsStruct>({
    id: "av1/operating-point-not-signalled",
    ...practice("6.4.1, E.3.1"),
    summary: "In a struct, a field whose presence flag is 0 has its default value: the one that a decoder assumes.",
    hint: "The value would be lost in a bitstream. Set the presence flag, or use the inferred value.",
    check: ({ points }, report) =>
      points.forEach((point, i) => {
        if (!point.initial_display_delay_present_for_this_op) {
          const delay = point.initial_display_delay_minus_1;
          expectEqual(
            report,
            "initial_display_delay_minus_1",
            delay,
            BUFFER_POOL_MAX_SIZE - 1,
            "when it is not signalled",
            i,
          );
        }
        if (point.decoder_model_present_for_this_op) return;
        expectEqual(report, "low_delay_mode_flag", point.low_delay_mode_flag, 0, "without a decoder model", i);
      }),
  }),
];

export const bufferDelaySum: Rule<{ before: Points; after: Points }> = rule({
  id: "av1/buffer-delay-sum",
  // 6.4.5 requires it, and the note in E.6.8 says that it is no requirement.
  ...practice("6.4.5"),
  summary: "The sum of decoder_buffer_delay and encoder_buffer_delay stays the same.",
  check({ before, after }, report): void {
    const sum = (point: OperatingPointInfo): number => point.decoder_buffer_delay + point.encoder_buffer_delay;
    after.forEach((point, i) => {
      if (sum(point) === sum(before[i])) return;
      const message = `The two buffer delays of operating point ${i} add up to ${
        sum(point)
      }; they should keep their earlier sum, ${sum(before[i])}.`;
      report({ field: fieldName("encoder_buffer_delay", i), actual: point.encoder_buffer_delay, message });
    });
  },
});
