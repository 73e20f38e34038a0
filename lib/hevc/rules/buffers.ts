// What the model of the coded picture buffer must find (C.4).
import { fieldName } from "../../bits/coder.ts";
import { type Report, type Rule, rule } from "../../rule/rule.ts";
import { EPSILON, type Schedule } from "../hrd/cpb.ts";
import { grouped, shall, tolerated } from "./define.ts";

/** `start` is set for a run from a later buffering period than the first. */
interface Run {
  test: Conformance;
  start: LaterStart | undefined;
}
type Arrival = Run & { late: number; removal: number };
type Fullness = Run & { peak: number };

function describe({ test: { name, size, bitRate, cbr }, start }: Run): string {
  const from = start ? `, when decoding starts at picture ${start.index}` : "";
  const without = start?.dropsRasl ? " without its RASL pictures" : "";
  return `${name} (${grouped(size)} bits, ${cbr ? "constant " : ""}${grouped(bitRate)} bit/s)${from}${without}`;
}

function milliseconds(seconds: number): string {
  return `${Number((seconds * 1000).toPrecision(4))} ms`;
}

function checkUnderflow(arrival: Arrival, report: Report): void {
  const { test, late, removal } = arrival;
  if (late <= EPSILON) return;
  const message =
    `Underflow of ${describe(arrival)}: the picture is complete ${milliseconds(late)} after its removal time, ` +
    `${removal.toFixed(3)} s; ${grouped(Math.ceil(late * test.bitRate - 1e-3))} bits are missing.`;
  const field = fieldName(test.decodingUnits ? "bit_rate_du_value_minus1" : "bit_rate_value_minus1", test.index);
  report({ field, message });
}

function checkOverflow(fullness: Fullness, report: Report): void {
  const { test, peak } = fullness;
  // One 90 kHz period of data is the precision of the delays that set the arrival times.
  if (peak <= test.size + test.bitRate / 90_000) return;
  const excess = grouped(peak - test.size);
  const message = `Overflow of ${describe(fullness)}: while the picture arrives, it holds ${excess} bits too many.`;
  const field = fieldName(test.decodingUnits ? "cpb_size_du_value_minus1" : "cpb_size_value_minus1", test.index);
  report({ field, message });
}

export const cpbUnderflow: Rule<Arrival> = rule({
  id: "hevc/cpb-underflow",
  ...shall("C.4"),
  summary: "Each access unit has arrived completely by its removal time.",
  hint: "The stream needs a higher bit rate or a larger buffer than its HRD parameters declare. " +
    "Encode with these VBV limits, or declare a higher rate. Metadata added after encoding also counts.",
  check: checkUnderflow,
});

export const cpbOverflow: Rule<Fullness> = rule({
  id: "hevc/cpb-overflow",
  ...shall("C.4"),
  summary: "The coded picture buffer never holds more than its size.",
  hint: "At a constant bit rate, the stream has too few bits: filler data was removed, or never written " +
    "(x265 writes it with --strict-cbr). At a variable rate, the initial delays are too long for the buffer.",
  check: checkOverflow,
});

export const underflowFromPeriod: Rule<Arrival> = rule({
  id: "hevc/cpb-underflow-from-period",
  ...tolerated("C.1, C.4"),
  summary: "Each access unit also arrives in time when decoding starts at a later buffering period.",
  hint:
    "After a seek or a channel change, a decoder that waits only for the stated initial delay may stall once. The encoder must state a longer delay.",
  check: checkUnderflow,
});

export const overflowFromPeriod: Rule<Fullness> = rule({
  id: "hevc/cpb-overflow-from-period",
  ...tolerated("C.1, C.4"),
  summary: "The coded picture buffer is also large enough when decoding starts at a later buffering period.",
  hint:
    "After a seek or a channel change, a decoder needs a larger buffer than declared. The encoder must state a shorter initial delay.",
  check: checkOverflow,
});

export const cpbInitialDelay: Rule<{ test: Conformance; delay: number; available: number; slack: number }> = rule({
  id: "hevc/cpb-initial-delay",
  ...tolerated("C.4"),
  // x265 leaves SEI and start codes out of its count, so nearly all its streams with HRD parameters are a little off.
  summary: "The initial removal delay in each buffering period message agrees with the real " +
    "fullness of the coded picture buffer.",
  hint: "The buffer level after a seek to this point differs from that in continuous playback. " +
    "x265 is often slightly wrong here, and players accept it.",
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

/** One bitstream conformance test of C.1: a kind of HRD, a CPB specification, and access or decoding units. */
export interface Conformance extends Schedule {
  /** In words, for findings. */
  name: string;
  nal: boolean;
  /** SchedSelIdx. */
  index: number;
  decodingUnits: boolean;
  lowDelay: boolean;
  /** ClockTick and ClockSubTick, in seconds. */
  tick: number;
  subTick: number;
}

/** The picture at which a further run of a test starts, and whether that run leaves out its RASL pictures. */
export interface LaterStart {
  index: number;
  dropsRasl: boolean;
}
