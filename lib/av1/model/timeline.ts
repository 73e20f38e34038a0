// When the frames of an operating point are shown and, in decoding schedule mode, decoded. Times are kept in whole
// ticks and turned into seconds one by one, so that no rounding error adds up.
import type { Ratio } from "../../media/video_format.ts";
import { hasClock, signalledFrameRate } from "../format.ts";
import type { FrameHeader } from "../syntax/frame.ts";
import type { SequenceHeader } from "../syntax/sequence_header.ts";

/** Times that differ by less than this many seconds are equal: far above rounding, and below a byte at any bit rate. */
export const TIME_TOLERANCE = 1e-9;

/**
 * Follows a time that is coded modulo a power of two. The current text counts it from the latest random access point;
 * the formulas of errata 1, and libaom, let it run on. After such a point, the reading that keeps the pace is taken.
 */
class WrappingCounter {
  private ticks = 0;
  private value = -1;
  private step = 0;
  private mayRestart = true;

  constructor(private readonly modulus: number) {}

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
export class PresentationClock {
  private constructor(
    /** The length of a tick in seconds. */
    readonly tick: number,
    /** The rate comes from outside the bitstream. */
    readonly assumed: boolean,
    /** Undefined at a constant rate, where each temporal unit is one tick. */
    private readonly counter?: WrappingCounter,
  ) {}

  /** The clock that a sequence signals, or else that of `assumedRate`; or none. */
  static of(sequence: SequenceHeader, assumedRate: Ratio | undefined): PresentationClock | undefined {
    const constant = signalledFrameRate(sequence);
    if (constant) return new PresentationClock(constant.den / constant.num, false);
    if (hasClock(sequence) && sequence.decoder_model_info_present_flag) {
      const { num_units_in_display_tick, time_scale } = sequence.timing_info;
      const counter = new WrappingCounter(
        2 ** (sequence.decoder_model_info.frame_presentation_time_length_minus_1 + 1),
      );
      return new PresentationClock(num_units_in_display_tick / time_scale, false, counter);
    }
    return assumedRate && new PresentationClock(assumedRate.den / assumedRate.num, true);
  }

  get isConstant(): boolean {
    return this.counter === undefined;
  }

  /** When the first shown frame of a temporal unit is shown. `rebase` marks a random access or recovery point. */
  ticks(header: FrameHeader, temporalUnit: number, rebase: boolean): number {
    return this.counter ? this.counter.advance(header.frame_presentation_time, rebase) : temporalUnit;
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
