// The conformance requirements of Annex E. The model finds each breach, and the rule words it.
import { fitLevel } from "../../media/level_fixes.ts";
import { citations } from "../../rule/citation.ts";
import { DeferredViolation, detectedRule, type Rule, rule, type RuleInfo, type Violation } from "../../rule/rule.ts";
import { av1LevelName, type Level } from "../levels.ts";
import { shall, tolerated } from "./clause.ts";
import { LEVEL_HINT, reportLimit } from "./level.ts";

/** A quantity of the model that is past its limit. Times are in seconds from the arrival of the first bit. */
export interface Breach {
  field: string;
  level: Level;
  actual: number;
  limit: number;
}

function milliseconds(seconds: number): string {
  const value = seconds * 1000;
  return `${Number(value < 1 ? value.toPrecision(3) : value.toFixed(3))} ms`;
}

function modelRule(info: RuleInfo, describe: (breach: Breach, margin: string) => string): Rule<Breach> {
  const words = (breach: Breach): Violation => {
    const sentence = describe(breach, milliseconds(Math.abs(breach.actual - breach.limit)));
    return { message: `At level ${av1LevelName(breach.level.seq_level_idx)}, ${sentence}.` };
  };
  return rule({ ...info, check: (breach, report) => report(new DeferredViolation(breach.field, () => words(breach))) });
}

const BIT_RATE_HINT = "Cap the encoder's bit rate and buffer at those of the level, or declare a higher level or tier.";

export const bufferUnderflow: Rule<Breach> = modelRule({
  id: "av1/smoothing-buffer-underflow",
  ...shall("E.6.4"),
  summary: "All bits of a frame have arrived by the time that its decoding must start. " +
    "This does not apply in low-delay mode.",
  hint: BIT_RATE_HINT,
}, ({ level, actual, limit }, margin) => {
  const bits = Math.ceil((actual - limit) * level.BitRate - 1e-3);
  return `the smoothing buffer underflows: at ${
    level.BitRate / 1e6
  } Mbit/s the frame's last bit arrives ${margin} after its removal time, ${bits} bit${bits === 1 ? "" : "s"} behind`;
});

export const bufferOverflow: Rule<Breach> = modelRule(
  {
    id: "av1/smoothing-buffer-overflow",
    ...shall("E.6.3"),
    summary: "The smoothing buffer never holds more than the level's BufferSize.",
    hint: "Keep the sum of decoder_buffer_delay and encoder_buffer_delay within 90000.",
  },
  ({ actual, limit }) =>
    `the smoothing buffer of ${limit} bits overflows by ${Math.round(actual - limit)} bits as this frame arrives`,
);

export const displayLate: Rule<Breach> = modelRule({
  id: "av1/display-frame-late",
  ...tolerated("E.5.2, E.6.7"),
  summary: "Each frame is decoded by its presentation time.",
  hint: "Use fewer hidden frames in a row, a longer initial display delay, or a higher level.",
}, (_, margin) => `decoding ends ${margin} after the frame's presentation time`);

export const frameBufferUnavailable: Rule<Breach> = modelRule(
  {
    id: "av1/frame-buffer-unavailable",
    ...tolerated("E.5.2"),
    summary: "In decoding schedule mode, one of the ten frame buffers is free at each removal time.",
    hint: "Frames are decoded too long before they are shown. Use later buffer_removal_time values.",
  },
  (_, margin) => `all ten frame buffers are in use at the frame's removal time, and the first is free ${margin} later`,
);

export const decodeInterval: Rule<Breach> = modelRule(
  {
    id: "av1/minimum-decode-time",
    ...tolerated("E.6.5"),
    summary: "In decoding schedule mode, removal times are far enough apart for a decoder of " +
      "the level to decode each frame.",
    hint: "Space the buffer_removal_time values further apart, or declare a higher level.",
  },
  ({ actual, limit }, margin) =>
    `the frame is due ${milliseconds(actual)} after the one before, which takes ${
      milliseconds(limit)
    }: ${margin} too early`,
);

export const delayAtRandomAccess: Rule<Breach> = modelRule(
  {
    id: "av1/buffer-delay-at-random-access",
    ...tolerated("E.6.2"),
    summary: "At a random access point, decoder_buffer_delay is no longer than the time that the frame really " +
      "waits in the buffer before it is decoded.",
    hint: "A player that reaches this point in normal playback has less data in its buffer than one that starts here.",
  },
  ({ actual, limit }) =>
    `decoder_buffer_delay is ${actual}, which is ${
      actual - limit
    } more than the ${limit} that the schedule leaves this key frame`,
);

export const levelDecodeRate: Rule<Breach> = rule({
  id: "av1/level-decode-rate",
  ...shall("A.3"),
  summary: "In decoding schedule mode, luma samples are decoded no faster than the level's MaxDecodeRate.",
  hint: LEVEL_HINT,
  fix: fitLevel,
  check: (breach, report) =>
    reportLimit(report, breach, "The number of luma samples decoded a second", breach.actual, breach.limit),
});

export const levelCompression: Rule<Breach> = rule({
  id: "av1/level-compression-ratio",
  ...shall("A.3"),
  summary: "Each frame is compressed enough: its CompressedRatio is at least MinPicCompressRatio, which depends " +
    "on the level and the sample rate.",
  hint: "Limit the size of single frames in the encoder, or declare a higher level or tier.",
  fix: fitLevel,
  check: (breach, report) => reportLimit(report, breach, "CompressedRatio", breach.actual, breach.limit),
});

export const presentationOrder: Rule<Violation> = detectedRule({
  id: "av1/presentation-time-order",
  ...tolerated("E.6.1"),
  summary: "Presentation times increase from one shown frame to the next.",
  hint:
    "libaom writes this with --timing-info=model, and players use the times of the container. Encode without that option.",
});

export const removalTimeMissing: Rule<Violation> = detectedRule({
  id: "av1/buffer-removal-time-missing",
  ...tolerated("E.3.2"),
  summary: "Where an operating point signals a decoder model, every coded frame has a removal time.",
  hint:
    "Decoders don't need the times, but the bit rate can't be checked without them. Write one for each frame, or signal no decoder model.",
});

export const randomAccessModel: Rule<Violation> = detectedRule({
  id: "av1/decoder-model-from-random-access",
  ...tolerated("E.6.1"),
  summary: "The stream also meets the decoder model when decoding starts at a later random access point.",
  hint: "Playback may stall after a seek. " + BIT_RATE_HINT,
});

export const presentationDelayModel: Rule<Violation> = detectedRule({
  id: "av1/presentation-delay",
  ...citations("AV1-ISOBMFF 2.3.4").tolerated(),
  summary: "The stream also meets the decoder model with the initial presentation delay " +
    "that the container's av1C record gives.",
  hint: "A player that trusts av1C may stall. State a longer delay there, or none.",
});
