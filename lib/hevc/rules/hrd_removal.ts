// The delays that set the removal times (D.3.2, D.3.3).
import { expectEqual, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import { bitRateOf, cpbSizeOf, type HrdParameters } from "../syntax/hrd.ts";
import type { BufferingPeriod } from "../syntax/sei_timing.ts";
import { grouped, practice, shall, tolerated } from "./define.ts";

const KINDS = ["nal", "vcl"] as const;
const DEFAULT = ["initial_cpb_removal_delay", "initial_cpb_removal_offset"] as const;
const ALTERNATIVE = ["initial_alt_cpb_removal_delay", "initial_alt_cpb_removal_offset"] as const;

/** The names of the delays and offsets that all these messages code. */
function codedDelays(hrd: HrdParameters, ...periods: BufferingPeriod[]): (typeof DEFAULT | typeof ALTERNATIVE)[] {
  const both = hrd.sub_pic_hrd_params_present_flag || periods.every((period) => period.irap_cpb_params_present_flag);
  return both ? [DEFAULT, ALTERNATIVE] : [DEFAULT];
}

export const initialDelayRange: Rule<{ period: BufferingPeriod; hrd: HrdParameters; subLayer: number }> = rule({
  id: "hevc/initial-delay-range",
  ...shall("D.3.2"),
  summary: "Each initial removal delay is above 0, and no longer than it takes to fill the buffer.",
  hint: "A tool has probably changed the rate or the buffer size in the SPS. Encode again with these VBV limits.",
  check({ period, hrd, subLayer }, report): void {
    for (const kind of KINDS) {
      hrd.sub_layers[subLayer][kind].slice(0, period[kind].length).forEach((cpb, i) => {
        for (const [delay] of codedDelays(hrd, period)) {
          const byUnit = hrd.sub_pic_hrd_params_present_flag === 1 && delay !== DEFAULT[0];
          const longest = Math.ceil(90_000 * cpbSizeOf(hrd, cpb, byUnit) / bitRateOf(hrd, cpb, byUnit));
          expectRange(report, `${kind}_${delay}`, period[kind][i][delay], 1, longest, i);
        }
      });
    }
  },
});

export const initialDelaySumConstant: Rule<{ before: BufferingPeriod; now: BufferingPeriod; hrd: HrdParameters }> =
  rule({
    id: "hevc/initial-delay-sum",
    ...tolerated("D.3.2"),
    summary: "The sum of the initial removal delay and its offset is constant in a coded video sequence.",
    hint: "It only matters to a multiplexer that schedules by these values. Streams may have been joined here.",
    check({ before, now, hrd }, report): void {
      for (const kind of KINDS) {
        for (const [delay, offset] of codedDelays(hrd, before, now)) {
          now[kind].forEach((values, i) => {
            const wanted = before[kind][i][delay] + before[kind][i][offset] - values[delay];
            expectEqual(report, `${kind}_${offset}`, values[offset], wanted, "to keep its sum with the delay", i);
          });
        }
      }
    },
  });

export const removalDelayDelta: Rule<{ period: BufferingPeriod; delta: number }> = rule({
  id: "hevc/removal-delay-delta",
  ...tolerated("D.3.2"),
  // Nearly every x265 stream with HRD parameters has this, and only a splicer reads the value.
  severity: "info",
  summary: "In a buffering period message, au_cpb_removal_delay_delta_minus1 agrees with " +
    "the removal delay of the picture.",
  hint: "x265 always writes 0. It only matters to a splicer that sets concatenation_flag and keeps this value.",
  check: ({ period, delta }, report) =>
    expectEqual(
      report,
      "au_cpb_removal_delay_delta_minus1",
      period.au_cpb_removal_delay_delta_minus1,
      delta,
      "by the removal delays of this picture and of the last that can't be discarded",
    ),
});

export const removalDelayLeaps: Rule<number> = rule({
  id: "hevc/removal-delay-leap",
  ...practice("D.3.3"),
  summary: "Within a buffering period, au_cpb_removal_delay_minus1 increases from picture to picture. " +
    "If it wraps around instead, the time between the two pictures is not unusually long.",
  hint: "A delay that repeats or decreases means that the field has wrapped around. " +
    "The encoder probably meant the next tick.",
  check(seconds, report): void {
    const message = `The removal delay doesn't rise, so the picture is due ${
      seconds < 1000 ? seconds.toFixed(3) : grouped(seconds)
    } s after the one before it.`;
    report({ field: "au_cpb_removal_delay_minus1", message });
  },
});

export const removalDelayRange: Rule<number> = rule({
  id: "hevc/removal-delay-range",
  ...tolerated("D.3.3"),
  summary: "The full removal delay (AuCpbRemovalDelayVal), which includes each wrap-around " +
    "of its field, is at most 2^32.",
  hint: "A decoder's count of ticks may overflow. Start buffering periods more often, or use a slower clock.",
  check: (delay, report) => expectRange(report, "AuCpbRemovalDelayVal", delay, 1, 2 ** 32),
});

function relativeToPrevious(step: number): string {
  return `${
    step === 0 ? "at the same time as" : `${-step} ${step === -1 ? "tick" : "ticks"} before`
  } the picture before it`;
}

export const spliceInOrder: Rule<number> = rule({
  id: "hevc/cpb-splice-order",
  // x265 writes a delta of 0 with --hrd-concat, whatever the first stream ends with.
  ...tolerated("C.2.3, A.4.2"),
  summary: "The first picture after a splice is removed after the last picture before it.",
  hint: "Each part was tested on its own. Players accept this. " +
    "To conform, au_cpb_removal_delay_delta_minus1 must also count the discardable pictures before the splice.",
  check(step, report): void {
    if (step > 0) return;
    const message = `The first picture after the splice is removed ${relativeToPrevious(step)}.`;
    report({ field: "au_cpb_removal_delay_delta_minus1", message });
  },
});

export const removalTimesIncrease: Rule<{ step: number; startsPeriod: boolean }> = rule({
  id: "hevc/cpb-removal-order",
  ...shall("A.4.2, C.4"),
  summary: "Each access unit is removed from the coded picture buffer after the one before it.",
  hint: "Where streams were joined, the first buffering period of the second needs concatenation_flag 1.",
  check({ step, startsPeriod }, report): void {
    if (step > 0) return;
    const picture = startsPeriod ? "The picture, which starts a buffering period," : "The picture";
    report({ field: "au_cpb_removal_delay_minus1", message: `${picture} is removed ${relativeToPrevious(step)}.` });
  },
});

export const joinIsMarked: Rule<number> = rule({
  id: "hevc/cpb-join-unmarked",
  // Each part is a conforming bitstream, and no muxer that joins files rewrites the messages.
  ...tolerated("C.2.3, D.3.2"),
  summary: "Where a coded video sequence restarts its removal times, concatenation_flag is 1.",
  hint: "Streams were joined here, and each was tested on its own. " +
    "Players accept this, but strict verifiers don't. " +
    "x265 sets the flag with --hrd-concat, but its delay may then break hevc/cpb-splice-order.",
  check(step, report): void {
    if (step > 0) return;
    report({
      field: "concatenation_flag",
      actual: 0,
      expected: `1, since the coded delay puts this sequence's first picture ${relativeToPrevious(step)}`,
    });
  },
});
