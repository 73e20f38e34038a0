// When the frames of an operating point are shown and, in decoding schedule mode, decoded. Times are kept in whole
// ticks and turned into seconds one by one, so that no rounding error adds up.
import type { Ratio } from "../../media/video_format.ts";
import { hasClock, signalledFrameRate } from "../format.ts";
import type { FrameHeader } from "../syntax/frame.ts";
import type { SequenceHeader } from "../syntax/sequence_header.ts";

/** Times that differ by less than this many seconds are equal: far above rounding, and below a byte at any bit rate. */
export const TIME_TOLERANCE = 1e-9;

/** Follows a time that is coded modulo a power of two, and from the latest random access point. */
class WrappingCounter {
  private base = 0;
  private sinceBase = -1;

  constructor(private readonly modulus: number) {}

  /** The ticks since the first frame. Later values count from this frame if `rebase` is set. */
  advance(value: number, rebase: boolean): number {
    const { modulus } = this;
    // What the first frame codes counts from a point before the stream.
    this.sinceBase += this.sinceBase < 0 ? 1 : (value - this.sinceBase % modulus + modulus) % modulus;
    const ticks = this.base + this.sinceBase;
    if (rebase) [this.base, this.sinceBase] = [ticks, 0];
    return ticks;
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
