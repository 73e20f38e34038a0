// When the frames of an operating point are shown and, in decoding schedule mode, decoded. Times are kept in whole
// ticks and turned into seconds one by one, so that no rounding error adds up.
import type { CheckContext } from "../../media/checker.ts";
import { secondsOf } from "../../media/peak_rate.ts";
import type { SampleTimes } from "../../media/sample.ts";
import { perSecond, type Ratio } from "../../media/video_format.ts";
import { hasClock, signalledFrameRate } from "../format.ts";
import type { FrameHeader } from "../syntax/frame.ts";
import type { SequenceHeader } from "../syntax/sequence_header.ts";
import type { TemporalUnit } from "../temporal_unit.ts";

/** Times that differ by less than this many seconds are equal: far above rounding, and below a byte at any bit rate. */
export const TIME_TOLERANCE = 1e-9;

/**
 * Follows a time that is coded modulo a power of two. The current text counts it from the latest random access point;
 * the formulas of errata 1, and libaom, let it run on. After such a point, the reading that keeps the pace is taken.
 */
class WrappingCounter {
  private readonly modulus: number;
  private ticks = 0;
  private value = -1;
  private step = 0;
  private mayRestart = true;

  constructor(modulus: number) {
    this.modulus = modulus;
  }

  /** The ticks since the first frame. `randomAccess` says that later values may count from this frame. */
  advance(value: number, randomAccess: boolean): number {
    if (this.value >= 0) {
      const runningOn = (value - this.value + this.modulus) % this.modulus;
      const keepsPace = runningOn > 0 && Math.abs(runningOn - this.step) < Math.abs(value - this.step);
      this.step = this.mayRestart && !keepsPace ? value : runningOn;
      this.mayRestart = randomAccess;
    }
    this.value = value;
    return this.ticks += this.step;
  }
}

/** PresentationTime of E.4.7, less the initial delay. */
export interface PresentationClock {
  /** The length of a tick in seconds. */
  readonly tick: number;
  /** The time between pictures in seconds, as far as it is known before the second one; else NaN. */
  readonly interval: number;
  /** Where the times come from, if not from the bitstream: "25 pictures a second". */
  readonly assumed?: string;
  /** The times are rounded and may jitter, so single intervals say little about the rate. */
  readonly inexact?: boolean;
  /** When the first shown frame of a temporal unit is shown. `rebase` marks a random access or recovery point. */
  ticks(header: FrameHeader, unit: TemporalUnit, rebase: boolean): number;
}

/** The clock that a sequence signals; or else that of the user's frame rate, or of the container; or none. */
export function presentationClock(
  sequence: SequenceHeader,
  first: TemporalUnit,
  { frameRate, frameRateGiven }: CheckContext,
): PresentationClock | undefined {
  const constant = signalledFrameRate(sequence);
  if (constant) return constantClock(constant);
  if (hasClock(sequence) && sequence.decoder_model_info_present_flag) {
    const { num_units_in_display_tick, time_scale } = sequence.timing_info;
    const counter = new WrappingCounter(2 ** (sequence.decoder_model_info.frame_presentation_time_length_minus_1 + 1));
    return {
      tick: num_units_in_display_tick / time_scale,
      interval: NaN,
      ticks: (header, _, rebase) => counter.advance(header.frame_presentation_time, rebase),
    };
  }
  if (!frameRateGiven && first.times?.presentation !== undefined) {
    return new ContainerClock(frameRate ? 1 / perSecond(frameRate) : NaN);
  }
  return frameRate && constantClock(frameRate, `${Number(perSecond(frameRate).toFixed(3))} pictures a second`);
}

/** Each temporal unit is one tick. */
function constantClock({ num, den }: Ratio, assumed?: string): PresentationClock {
  return { tick: den / num, interval: den / num, assumed, ticks: (_, unit) => unit.index };
}

/** Follows the times of the samples. Where one is missing or doesn't rise, the pace of those before is kept. */
class ContainerClock implements PresentationClock {
  readonly interval: number;
  readonly tick = 1;
  readonly assumed = "the times of its container";
  readonly inexact = true;
  private seconds = 0;
  /** Until a step is known, one so long that it breaks no limit. */
  private step = 1;
  private previous: SampleTimes | undefined;

  constructor(interval: number) {
    this.interval = interval;
  }

  ticks(_: FrameHeader, { times }: TemporalUnit): number {
    const { previous } = this;
    const step = times?.timeline === previous?.timeline ? secondsOf(times) - secondsOf(previous) : NaN;
    if (step > 0) this.step = step;
    this.previous = times;
    return this.seconds += this.step;
  }
}

/** ScheduledRemovalTiming of E.4.4, less decoder_buffer_delay. */
export class RemovalClock {
  /** DecCT */
  readonly tick: number;
  private readonly counter: WrappingCounter;

  constructor({ decoder_model_info: model, timing_info }: SequenceHeader) {
    this.tick = model.num_units_in_decoding_tick / timing_info.time_scale;
    this.counter = new WrappingCounter(2 ** (model.buffer_removal_time_length_minus_1 + 1));
  }

  seconds(bufferRemovalTime: number, randomAccess: boolean): number {
    return this.counter.advance(bufferRemovalTime, randomAccess) * this.tick;
  }
}
