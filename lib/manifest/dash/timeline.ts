// When the segments of a SegmentTemplate or a SegmentList start, and how long they last.
import type { Budget } from "../limits.ts";
import { seconds } from "../words.ts";
import type { Period } from "./periods.ts";
import * as rules from "./rules.ts";
import type { MpdNode } from "./tree.ts";
import { INTEGER, POSITIVE, TICKS, UNSIGNED } from "./values.ts";

/** Segments of one duration that follow each other. Times are in ticks. */
export interface Stride {
  /** The number of the first. */
  number: number;
  time: bigint;
  duration: number;
  count: number;
  line: number;
  /** It doesn't start where the one before it ends. */
  jumps?: boolean;
}

export interface Clock {
  timescale: number;
  /** The media time at which the Period starts. */
  offset: bigint;
  startNumber: number;
  period: Period;
}

/** A live template without a timeline may stand for years of segments. Only so many of the newest are read. */
export const LIVE_SEGMENTS = 30;
/** Audio frames and rounding leave steps of this size, in seconds, which players close. */
const SMALL_STEP = 0.02;

/** Undefined after a finding. The segments are counted against `budget` before any is made. */
export function readTimeline(timeline: MpdNode, clock: Clock, budget: Budget): Stride[] | undefined {
  const { timescale, offset, period } = clock;
  const elements = timeline.children("S");
  const strides: Stride[] = [];
  let [expected, number] = [0n, clock.startNumber];
  for (const [i, s] of elements.entries()) {
    s.require("d");
    const [duration, stated, repeats] = [s.get("d", POSITIVE), s.get("t", TICKS), s.get("r", INTEGER)];
    if (!duration || (s.has("t") && stated === undefined) || (s.has("r") && repeats === undefined)) return;
    const time = stated ?? expected;
    const step = i === 0 ? 0 : Number(time - expected) / timescale;
    const jumps = Math.abs(step) > SMALL_STEP;
    if (jumps && (step < 0 || !period.window)) {
      const effect = step > 0 ? `leaves a gap of ${seconds(step)} after` : `is ${seconds(-step)} before the end of`;
      s.report(rules.timeline, "t", `S@t is ${time}, which ${effect} the segment before it. That ends at ${expected}.`);
    }
    let count = (repeats ?? 0) + 1;
    if (count <= 0) {
      const next = elements[i + 1]?.get("t", TICKS);
      const end = period.window?.end ?? period.duration;
      if (next === undefined && i + 1 < elements.length) {
        return void elements[i + 1].require("t");
      }
      if (next === undefined && end === undefined) return;
      const ticks = next === undefined ? end! * timescale - Number(time - offset) : Number(next - time);
      const isOpen = next === undefined && period.window !== undefined;
      count = Math.max(0, isOpen ? Math.floor(ticks / duration) : wholeSegments(ticks / duration)) || 0;
      if (isOpen) {
        const last = newest({ number, time, duration, count, line: s.line, jumps }, clock);
        budget.segments(last.count);
        return [...last.time === time ? strides : [], last];
      }
    }
    // An element that stands for no segment costs time all the same.
    budget.segments(Math.max(1, count));
    number = s.get("n", UNSIGNED) ?? number;
    strides.push({ number, time, duration, count, line: s.line, jumps });
    number += count;
    expected = time + BigInt(duration) * BigInt(count);
  }
  return strides;
}

/** The segments of a template with @duration. Undefined where the Period has no known end. */
export function regularStride(duration: number, line: number, clock: Clock, endNumber = Infinity): Stride | undefined {
  const { timescale, offset: time, startNumber: number, period: { window, duration: length } } = clock;
  const isOpen = window !== undefined && window.end !== length;
  const fit = (window?.end ?? length ?? Infinity) * timescale / duration;
  const count = Math.max(0, Math.min(isOpen ? Math.floor(fit) : wholeSegments(fit), endNumber + 1 - number)) || 0;
  if (count === Infinity) return;
  const stride = { number, time, duration, count, line };
  return window ? newest(stride, clock) : stride;
}

/** The last of them, as far as a player can still reach them. */
function newest(stride: Stride, { timescale, offset, period: { window } }: Clock): Stride {
  const { number, time, duration, count } = stride;
  const expired = Math.ceil((window!.start * timescale - Number(time - offset)) / duration);
  const skipped = Math.min(count, Math.max(0, expired, count - LIVE_SEGMENTS)) || 0;
  return {
    ...stride,
    number: number + skipped,
    time: time + BigInt(duration) * BigInt(skipped),
    count: count - skipped,
  };
}

/** A thousandth of a segment comes from rounding. */
function wholeSegments(fit: number): number {
  return Math.ceil(fit - 1e-3);
}
