// Each case is worked from the formulas of Annex E at level 2.0: BitRate is 1500000 bit/s, MaxDecodeRate is 5529600
// samples a second, and MaxHeaderRate is 150. A frame of 384×384 takes 4/150 s to decode.
import { INTRA_ONLY_FRAME } from "../../../lib/av1/syntax/frame.ts";
import { boundary, example, fieldBoundary, type SuiteRecipe } from "../recipe.ts";
import type { FrameOptions, StreamWriter } from "./build.ts";
import {
  type Edit,
  fields,
  grownTo,
  HIDDEN,
  KEY,
  opening,
  pair,
  point,
  rate,
  removedAt,
  schedule,
  size,
  TD,
} from "./parts.ts";

const LARGE = size(384, 384);
const displayAfter = (frames: number): Edit =>
  point({ initial_display_delay_present_for_this_op: 1, initial_display_delay_minus_1: frames - 1 });
const keyAt = (w: StreamWriter, tick: number): Uint8Array => w.frame({ ...KEY, ...removedAt(tick) });

/** A key frame that makes its group, with the delimiter and the sequence header, `bytes` long. */
const keyGroup = (w: StreamWriter, tick: number, bytes: number): Uint8Array =>
  grownTo(bytes - TD.length - w.sequenceHeader().length, keyAt(w, tick));

/** One shown frame to a temporal unit, removed at these ticks. */
function removals(ticks: number[], options: FrameOptions, ...edits: Edit[]): Uint8Array {
  return opening(
    (w) => [keyAt(w, 0), ...ticks.flatMap((tick) => [TD, w.frame({ ...options, ...removedAt(tick) })])],
    ...edits,
  );
}

export const suite: SuiteRecipe = {
  description: "AV1: the decoder model of Annex E, in both modes.",
  vectors: [
    // In 480/90000 s, 1000 bytes arrive.
    pair(
      "av1/smoothing-buffer-underflow",
      [1000, 1001],
      (bytes) => `a first group of ${bytes} bytes, with decoder_buffer_delay 480`,
      (bytes) => opening((w) => [keyGroup(w, 0, bytes)], schedule(30, 30, { decoder_buffer_delay: 480 })),
      { picture: 0, lowestLevel: "2.1" },
    ),
    pair(
      "av1/smoothing-buffer-underflow",
      [1, 0],
      (flag) => `a first group that is a byte late, with low_delay_mode_flag ${flag}`,
      (low_delay_mode_flag) =>
        opening((w) => [keyGroup(w, 0, 1001)], schedule(30, 30, { decoder_buffer_delay: 480, low_delay_mode_flag })),
      { variant: "low-delay" },
    ),
    boundary("av1/smoothing-buffer-overflow", {
      pass: {
        about: "a group of 187500 bytes waits for its removal",
        input: { file: "buffer-full.obu", format: "obu" },
      },
      fail: {
        about: "a group of 187501 bytes waits for its removal",
        input: { file: "buffer-overflow.obu", format: "obu" },
        picture: 1,
      },
    }),
    // Display starts when the key frame is decoded. The next picture is due 1/f s later, and its two frames take 8/150 s.
    pair(
      "av1/display-frame-late",
      [18_750, 18_751],
      (num) => `a hidden and a shown 384×384 frame for the second picture at ${num / 1000} Hz`,
      (num) =>
        opening(
          (w) => [w.frame(KEY), TD, w.frame(HIDDEN), w.frame()],
          LARGE,
          rate(num, 1000),
          fields({ initial_display_delay_present_flag: 1 }),
          displayAfter(1),
        ),
      { variant: "resource", picture: 1, lowestLevel: "2.1" },
    ),
    // Both frames take equally long, so the second must be removed within one picture interval, 100 ticks.
    pair(
      "av1/display-frame-late",
      [100, 101],
      (tick) => `the second picture at 30 Hz is removed after ${tick}/3000 s`,
      (tick) => removals([tick], {}, schedule(3000, 30), displayAfter(1)),
      { variant: "schedule", picture: 1 },
    ),
    // Ten frames fill the pool, and the first is shown and freed when the tenth is decoded, at 9 × 4 + 4 ticks. Before
    // that, the eleventh also comes too soon after the tenth.
    pair(
      "av1/frame-buffer-unavailable",
      [40, 39],
      (tick) => `the eleventh frame is removed at ${tick}/150 s`,
      (tick) =>
        removals([4, 8, 12, 16, 20, 24, 28, 32, 36, tick], { refresh_frame_flags: 0xff }, LARGE, schedule(150, 30)),
      { picture: 10, also: ["av1/level-decode-rate"] },
    ),
    pair(
      "av1/minimum-decode-time",
      [100, 99],
      (tick) => `small frames ${tick}/15000 s apart`,
      (tick) => removals([tick], {}, schedule(15_000, 30)),
      { picture: 1, lowestLevel: "4.0" },
    ),
    pair(
      "av1/level-decode-rate",
      [400, 399],
      (tick) => `384×384 frames ${tick}/15000 s apart`,
      (tick) => removals([tick], {}, LARGE, schedule(15_000, 30)),
      { picture: 0, lowestLevel: "2.1" },
    ),
    // The first temporal unit decodes 147456 + 256 samples in 5/150 s, so MinPicCompressRatio is 2 × 4431360 / 4423680.
    // The small frame's UnCompressedSize is 480, and 480 / 2.0035 + 128 = 367.6.
    pair(
      "av1/level-compression-ratio",
      [367, 368],
      (bytes) => `a 16×16 frame of ${bytes} bytes beside one of 384×384`,
      (bytes) =>
        opening(
          (w) => {
            const small = {
              frame_type: INTRA_ONLY_FRAME,
              refresh_frame_flags: 2,
              frame_size_override_flag: 1,
              frame_width_minus_1: 15,
              frame_height_minus_1: 15,
            };
            return [
              keyAt(w, 0),
              grownTo(bytes, w.frame({ ...small, ...HIDDEN, ...removedAt(4) })),
              TD,
              w.frame(removedAt(5)),
            ];
          },
          LARGE,
          schedule(150, 30),
        ),
      { picture: 0, lowestLevel: "2.1" },
    ),
    // The first group's 1875 bytes are in after 900 ticks of 1/90000 s, so a key frame 900 ticks later waits its delay.
    pair(
      "av1/buffer-delay-at-random-access",
      [900, 899],
      (tick) => `a second key frame ${tick}/90000 s after a first of 1875 bytes`,
      (tick) => opening((w) => [keyGroup(w, 0, 1875), TD, w.sequenceHeader(), keyAt(w, tick)], schedule(90_000, 30)),
      { picture: 1 },
    ),
    // The second key frame has a second to arrive in the whole stream, but only 480/90000 s if playing starts there.
    pair(
      "av1/decoder-model-from-random-access",
      [1000, 1001],
      (bytes) => `a second key frame of ${bytes} bytes, with decoder_buffer_delay 480`,
      (bytes) =>
        opening(
          (w) => [keyAt(w, 0), TD, w.sequenceHeader(), keyGroup(w, 1, bytes)],
          schedule(30, 30, { decoder_buffer_delay: 480 }),
        ),
      { picture: 1 },
    ),
    // The last picture's two frames take 8/150 s. The whole stream has time in hand by then; a start at the hidden key
    // frame has only the 1/f s after that frame is shown.
    pair(
      "av1/decoder-model-from-random-access",
      [18_750, 18_751],
      (num) => `two 384×384 frames for the picture after a recovery point, at ${num / 1000} Hz`,
      (num) =>
        opening(
          (w) => [
            ...[w.frame(KEY), TD, w.frame(), TD],
            ...[w.sequenceHeader(), w.frame({ ...KEY, ...HIDDEN, refresh_frame_flags: 0x80 }), w.frame(), TD],
            ...[w.showExisting(7), TD, w.frame(HIDDEN), w.frame()],
          ],
          LARGE,
          rate(num, 1000),
          fields({ initial_display_delay_present_flag: 1 }),
          displayAfter(1),
        ),
      { variant: "delayed", picture: 4 },
    ),
    fieldBoundary(
      "av1/presentation-time-order",
      "frame_presentation_time",
      [1, 0],
      (frame_presentation_time) =>
        removals([1], { frame_presentation_time }, schedule(30, 30), (s) => s.timing_info.equal_picture_interval = 0),
    ),
    fieldBoundary(
      "av1/decoder-buffer-delay",
      "decoder_buffer_delay[0]",
      [90_000, 90_001],
      (decoder_buffer_delay) => opening((w) => [keyAt(w, 0)], schedule(25, 25, { decoder_buffer_delay })),
    ),
    example({
      id: "av1/decoder-buffer-delay/unused/fail",
      description: "a delay of 0 in a stream without removal times",
      standard: "av1",
      clause: "AV1 E.6.8",
      rule: "av1/decoder-buffer-delay",
      input: opening((w) => [w.frame(KEY)], schedule(25, 25, { decoder_buffer_delay: 0 })),
      expect: { verdict: "pass", findings: [{ rule: "av1/decoder-buffer-delay", severity: "warning" }] },
    }),
    fieldBoundary(
      "av1/buffer-removal-time-missing",
      "buffer_removal_time_present_flag",
      [1, 0],
      (flag) => opening((w) => [keyAt(w, 0), TD, w.frame(flag ? removedAt(1) : {})], schedule(30, 30)),
    ),
  ],
};
