// What the output times of the HRD must meet (C.4, D.3.3, E.3).
import { fieldName } from "../../bits/coder.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { ActiveSets } from "../active_sets.ts";
import { raiseBuffering } from "../fixes/buffering.ts";
import type { DecodedPicture } from "../reference_pictures.ts";
import { shall, tolerated } from "./define.ts";

const TIMES_HINT = "Most players follow the container's times, and are not affected.";

export const outputTimesInOrder: Rule<{ output: Output; other: Output }> = rule({
  id: "hevc/output-time-order",
  ...shall("C.4"),
  summary: "The output times of a sequence's pictures rise with their order counts.",
  hint: "A player that follows the picture timing SEI shows pictures out of order. Encode again, or without HRD SEI.",
  check({ output, other }, report): void {
    if ((output.nominal - other.nominal) * (output.poc - other.poc) > 0) return;
    const message =
      `The picture with order count ${output.poc} is output at tick ${output.nominal}, and that with ${other.poc} at tick ${other.nominal}.`;
    report({ field: "pic_dpb_output_delay", message });
  },
});

export const sequencesOutputInOrder: Rule<{ output: Output; other: Output }> = rule({
  id: "hevc/output-time-across-sequences",
  ...tolerated("D.3.3"),
  summary: "The pictures of a coded video sequence are output after those of the sequence before it.",
  hint: `${TIMES_HINT} At a join, the second stream needs at least the output delay of the first.`,
  check({ output, other }, report): void {
    if (output.nominal > other.nominal) return;
    const message =
      `The picture is output at tick ${output.nominal}, and one of an earlier sequence at ${other.nominal}.`;
    report({ field: "pic_dpb_output_delay", message });
  },
});

export const dpbFullnessByTime: Rule<{ subLayer: number; poc: number; held: number; room: number }> = rule({
  id: "hevc/dpb-fullness-by-time",
  ...tolerated("C.4"),
  summary: "The declared DPB is large enough for the reference pictures and the pictures " +
    "that wait for their HRD output time.",
  hint: `${TIMES_HINT} To conform, the encoder must write shorter output delays, or declare a larger DPB.`,
  fix: raiseBuffering,
  check({ subLayer, poc, held, room }, report): void {
    if (held <= room) return;
    const expected = `at least ${held}, the pictures that are still held when order count ${poc} is decoded`;
    const field = fieldName("sps_max_dec_pic_buffering_minus1", subLayer);
    report({ field, actual: room, expected, needs: [field, held] });
  },
});

/** Two pictures that are output one after the other. Unless they are surely `adjacent`, a cut took some between them. */
interface Step {
  last: Output;
  next: Output;
  subLayer: number;
  adjacent: boolean;
}

function describeStep({ last, next }: Step, wanted: number): string {
  return `The pictures with order counts ${last.poc} and ${next.poc} are output ${
    next.ticks - last.ticks
  } ticks apart; it must be ${wanted}`;
}

export const fixedPictureRate: Rule<Step> = rule({
  id: "hevc/fixed-picture-rate",
  ...tolerated("E.3.2"),
  summary: "Where the HRD parameters declare a fixed picture rate, the output times follow it.",
  hint: `${TIMES_HINT} Pictures were dropped or streams were joined, or the encoder should not declare a fixed rate.`,
  check(step, report): void {
    const { last, next, subLayer } = step;
    const hrd = last.sets.hrd!.sub_layers[subLayer];
    const field = last.sequence === next.sequence ? "fixed_pic_rate_within_cvs_flag" : "fixed_pic_rate_general_flag";
    if (!hrd[field]) return;
    const [ticks, wanted] = [next.ticks - last.ticks, last.periods * (hrd.elemental_duration_in_tc_minus1 + 1)];
    if (ticks === wanted || (ticks > wanted && !step.adjacent)) return;
    report({ field: fieldName(field, subLayer), message: `${describeStep(step, wanted)} at the fixed picture rate.` });
  },
});

export const pocProportionalToTime: Rule<Step> = rule({
  id: "hevc/poc-proportional-to-time",
  ...tolerated("E.3.1"),
  summary:
    "If vui_poc_proportional_to_timing_flag is 1, the output times are proportional to the picture order counts.",
  hint: `${TIMES_HINT} The encoder should write vui_poc_proportional_to_timing_flag 0.`,
  check(step, report): void {
    const { last, next } = step;
    const { vui } = last.sets.sps;
    if (!vui.vui_poc_proportional_to_timing_flag || last.sequence !== next.sequence) return;
    const wanted = (next.poc - last.poc) * (vui.vui_num_ticks_poc_diff_one_minus1 + 1);
    if (next.ticks - last.ticks === wanted) return;
    const message = `${describeStep(step, wanted)} by vui_num_ticks_poc_diff_one_minus1.`;
    report({ field: "vui_poc_proportional_to_timing_flag", message });
  },
});

/** A picture that is output. Times count ticks of the clock. */
export interface Output {
  poc: number;
  /** Counts the coded video sequences. */
  sequence: number;
  /** DpbOutputTime, and what it would be if low-delay mode had not held the picture back. */
  ticks: number;
  nominal: number;
  /** DeltaToDivisor (Table E.7). */
  periods: number;
  sets: ActiveSets;
  decoded: DecodedPicture | undefined;
}
