// What the models of the coded and the decoded picture buffer must find (Annex C).
import { fieldName } from "../../bits/coder.ts";
import { expectEqual } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import { EPSILON } from "../hrd/cpb.ts";
import type { Conformance } from "../hrd/simulation.ts";
import type { DpbDemand } from "../output_model.ts";
import type { BufferingPeriod } from "../syntax/sei_timing.ts";
import { grouped, shall, should } from "./define.ts";

const CONFORMANCE = shall("C.4");
const DPB = shall("C.5.2");

function describe({ name, size, bitRate, cbr }: Conformance): string {
  return `${name} (${grouped(size)} bits, ${cbr ? "constant " : ""}${grouped(bitRate)} bit/s)`;
}

function milliseconds(seconds: number): string {
  return `${Number((seconds * 1000).toPrecision(4))} ms`;
}

export const cpbUnderflow: Rule<{ test: Conformance; late: number; removal: number }> = rule({
  id: "hevc/cpb-underflow",
  ...CONFORMANCE,
  summary: "Each access unit has arrived whole by its removal time.",
  hint:
    "The stream needs more than its HRD parameters declare. Encode with these VBV limits, or declare a higher rate. Metadata added after encoding also counts.",
  check({ test, late, removal }, report): void {
    if (late <= EPSILON) return;
    const message =
      `Underflow of ${describe(test)}: the picture is complete ${milliseconds(late)} after its removal time, ` +
      `${removal.toFixed(3)} s; ${grouped(Math.ceil(late * test.bitRate - 1e-3))} bits are missing.`;
    report({
      field: fieldName(test.decodingUnits ? "bit_rate_du_value_minus1" : "bit_rate_value_minus1", test.index),
      message,
    });
  },
});

export const cpbOverflow: Rule<{ test: Conformance; peak: number }> = rule({
  id: "hevc/cpb-overflow",
  ...CONFORMANCE,
  summary: "The coded picture buffer never holds more than its size.",
  hint:
    "At a constant rate the stream is too small for it, as when filler data was removed. Otherwise the initial delays are too long for the buffer.",
  check({ test, peak }, report): void {
    // One 90 kHz period of data is the precision of the delays that set the arrival times.
    if (peak <= test.size + test.bitRate / 90_000) return;
    const message = `Overflow of ${describe(test)}: while the picture arrives, it holds ${
      grouped(peak - test.size)
    } bits too many.`;
    report({
      field: fieldName(test.decodingUnits ? "cpb_size_du_value_minus1" : "cpb_size_value_minus1", test.index),
      message,
    });
  },
});

export const cpbInitialDelay: Rule<{ test: Conformance; delay: number; available: number; slack: number }> = rule({
  id: "hevc/cpb-initial-delay",
  ...CONFORMANCE,
  // x265 leaves SEI and start codes out of its count, so nearly all its streams with HRD parameters are a little off.
  demand: "practice",
  severity: "info",
  summary: "Each buffering period states the delay that the buffer really has at that point.",
  hint: "Playback that starts here begins with another buffer level than playback that runs through.",
  check({ test, delay, available, slack }, report): void {
    const [least, most] = [test.cbr ? Math.floor(available - slack + 1e-5) : 0, Math.ceil(available - 1e-5)];
    if (delay >= least && delay <= most) return;
    const field = fieldName(`${test.nal ? "nal" : "vcl"}_initial_cpb_removal_delay`, test.index);
    report({
      field,
      actual: delay,
      expected: `${test.cbr ? "" : "at most "}${most}, the time from the last picture's arrival to this one's removal`,
    });
  },
});

export const initialDelaySumConstant: Rule<{ before: BufferingPeriod; now: BufferingPeriod }> = rule({
  id: "hevc/initial-delay-sum",
  ...should("D.3.2"),
  summary: "The initial removal delay and its offset have one sum throughout a coded video sequence.",
  check({ before, now }, report): void {
    for (const kind of ["nal", "vcl"] as const) {
      now[kind].forEach(({ initial_cpb_removal_delay: delay, initial_cpb_removal_offset: offset }, i) => {
        const sum = before[kind][i].initial_cpb_removal_delay + before[kind][i].initial_cpb_removal_offset;
        expectEqual(
          report,
          `${kind}_initial_cpb_removal_offset`,
          offset,
          sum - delay,
          "to keep its sum with the delay",
          i,
        );
      });
    }
  },
});

export const removalTimesIncrease: Rule<{ step: number; startsPeriod: boolean }> = rule({
  id: "hevc/cpb-removal-order",
  ...CONFORMANCE,
  summary: "Each access unit is removed from the coded picture buffer after the one before it.",
  hint: "Where streams were joined, the first buffering period of the second needs concatenation_flag 1.",
  check({ step, startsPeriod }, report): void {
    if (step > 0) return;
    const when = step === 0 ? "at the same time as" : `${-step} ticks before`;
    report({
      field: "au_cpb_removal_delay_minus1",
      message: `The picture${
        startsPeriod ? ", which starts a buffering period," : ""
      } is removed ${when} the picture before it.`,
    });
  },
});

export const joinIsMarked: Rule<number> = rule({
  id: "hevc/cpb-join-unmarked",
  // Each part is a conforming bitstream, and no muxer that joins files rewrites the messages.
  ...should("C.4"),
  summary: "Where a coded video sequence starts its removal times anew, concatenation_flag is 1.",
  hint:
    "Streams were joined here, and each was tested on its own. Players cope; strict verifiers object. x265 sets the flag with --hrd-concat.",
  check(step, report): void {
    if (step > 0) return;
    const when = step === 0 ? "at the same time as" : `${-step} ticks before`;
    report({
      field: "concatenation_flag",
      actual: 0,
      expected: `1, since this sequence's first picture is otherwise removed ${when} the picture before it`,
    });
  },
});

interface Output {
  poc: number;
  ticks: number;
}

export const outputTimesInOrder: Rule<{ output: Output; earlier: readonly Output[] }> = rule({
  id: "hevc/output-time-order",
  ...CONFORMANCE,
  summary: "The output times of a sequence's pictures rise with their order counts.",
  check({ output, earlier }, report): void {
    for (const other of earlier) {
      if (other.poc === output.poc || (output.ticks - other.ticks) * (output.poc - other.poc) > 0) continue;
      const message =
        `The picture with order count ${output.poc} is output at tick ${output.ticks}, and that with ${other.poc} at tick ${other.ticks}.`;
      return report({ field: "pic_dpb_output_delay", message });
    }
  },
});

export const decodingUnitsCover: Rule<{ listed: number; units: number }> = rule({
  id: "hevc/decoding-units-cover",
  ...should("D.3.3"),
  summary: "The decoding units of a picture timing message add up to the NAL units of the access unit.",
  hint: "A tool has probably added or removed units since encoding.",
  check({ listed, units }, report): void {
    if (listed !== units) {
      report({
        field: "num_nalus_in_du_minus1",
        message: `The decoding units have ${listed} NAL units, but the access unit has ${units}.`,
      });
    }
  },
});

export const DPB_RULES: readonly Rule<DpbDemand>[] = [
  rule({
    id: "hevc/dpb-reorder",
    ...DPB,
    summary: "No picture is preceded by more pictures that follow it in output order than the SPS declares.",
    hint: "Decoders that trust the SPS will show pictures out of order. The SPS needs the higher value.",
    check({ subLayer, poc, reordered, maxReorder }, report): void {
      if (reordered <= maxReorder) return;
      const field = fieldName("sps_max_num_reorder_pics", subLayer);
      report({
        field,
        actual: maxReorder,
        expected: `at least ${reordered}, the pictures decoded before order count ${poc} and output after it`,
      });
    },
  }),
  rule({
    id: "hevc/dpb-latency",
    ...DPB,
    summary: "No picture waits for more pictures than SpsMaxLatencyPictures.",
    hint:
      "Decoders that trust the SPS will show pictures out of order. Raise sps_max_latency_increase_plus1, or set it to 0.",
    check({ subLayer, latency, latePoc, maxLatency }, report): void {
      if (latency <= maxLatency) return;
      const message =
        `${latency} pictures are decoded after order count ${latePoc} and output before it; SpsMaxLatencyPictures is ${maxLatency}.`;
      report({ field: fieldName("sps_max_latency_increase_plus1", subLayer), message });
    },
  }),
  rule({
    id: "hevc/dpb-fullness",
    ...DPB,
    summary: "The reference pictures and those that wait for output fit the declared DPB.",
    hint: "Decoders that allocate by the SPS will drop or reorder pictures. The SPS needs the higher value.",
    check({ subLayer, poc, buffers, maxBuffers }, report): void {
      if (buffers <= maxBuffers) return;
      const field = fieldName("sps_max_dec_pic_buffering_minus1", subLayer);
      report({
        field,
        actual: maxBuffers - 1,
        expected: `at least ${buffers - 1}, since ${buffers} pictures must be held by order count ${poc}`,
      });
    },
  }),
];
