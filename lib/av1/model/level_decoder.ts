import type { SeriesRecorder } from "../../media/series.ts";
import type { Rule } from "../../rule/rule.ts";
import type { Level } from "../levels.ts";
import * as rules from "../rules/decoder_model.ts";
import { MIN_COMPRESSION_RATIO } from "../rules/level.ts";
import { DELAY_CLOCK } from "../rules/operating_point.ts";
import { SmoothingBuffer } from "./smoothing_buffer.ts";
import { TIME_TOLERANCE } from "./timeline.ts";

/** Where a finding belongs. */
export interface Place {
  offset: number;
  picture: number;
}

/** The coded frames of one temporal unit. */
export class CodedUnit implements Place {
  samples = 0;
  /** The least CompressedRatio of its frames. `offset` is that frame's. */
  compressedRatio = Infinity;
  /** That frame's samples over the presentation interval; NaN where that is not known. */
  displayRate = NaN;

  constructor(public offset: number, readonly picture: number) {}
}

/** A frame header as the decoders see it. Times are in seconds. */
export class Step implements Place {
  offset = 0;
  picture = 0;
  /** It ends a decodable frame group, and does not just show an existing frame. */
  decodes = false;
  /** CodedBits */
  bits = 0;
  /** lumaSamples of time_to_decode_frame(). */
  samples = 0;
  /** After the first presentation; NaN for a hidden frame. */
  presentation = NaN;
  /** After the first removal; NaN in resource availability mode. */
  removal = NaN;
  /** As `FramePool.freeAt`. */
  bufferFreeAt = -Infinity;
  /** It is the key frame of a random access point, and not the first frame. */
  randomAccess = false;
  /** Display starts when it has been decoded. */
  startsDisplay = false;
  /** For the first coded frame of a temporal unit: the unit before. */
  previousUnit: CodedUnit | undefined = undefined;
}

/** The parameters of an operating point that the model runs with. */
export interface ModelParameters {
  decoder_buffer_delay: number;
  encoder_buffer_delay: number;
  low_delay_mode_flag: number;
  /** DecCT in decoding schedule mode; otherwise 0. */
  decodingTick: number;
}

export type BreachListener = (rule: Rule<rules.Breach>, actual: number, limit: number, place: Place) => void;

/**
 * The smoothing buffer and the decoder of Annex E at one level. A time that follows from a run of frames is the start
 * of the run plus a whole number of bits or samples over a rate, so it does not drift.
 */
export class LevelDecoder {
  /** A requirement was broken. */
  failed = false;
  private readonly buffer: SmoothingBuffer | undefined;
  private readonly firstRemoval: number;
  /** InitialPresentationDelay; NaN until it is known. */
  private displayStart = NaN;
  private arrivalStart = 0;
  private arrivedBits = 0;
  private lastBitArrival = 0;
  private busyStart: number;
  private busySamples = 0;
  private decodedAt: number;
  private lastRemoval = -Infinity;
  private lastDecodeTime = 0;
  /** In low-delay mode, the latest frame was removed after its scheduled time, which permits it to be late. */
  private deferred = false;
  private unitRemoval: number;
  private unitInterval = NaN;

  constructor(
    readonly level: Level,
    private readonly parameters: ModelParameters,
    private readonly listener?: BreachListener,
    fullness?: SeriesRecorder,
  ) {
    this.firstRemoval =
      this.busyStart =
      this.decodedAt =
      this.unitRemoval =
        parameters.decoder_buffer_delay / DELAY_CLOCK;
    // In resource availability mode no bit arrives more than a second early, so the buffer can't overflow.
    if (fullness || parameters.decodingTick > 0) this.buffer = new SmoothingBuffer(level.BitRate, fullness);
  }

  step(step: Step): void {
    if (step.decodes) this.decode(step);
    const presentation = this.displayStart + step.presentation;
    if (this.decodedAt > presentation + TIME_TOLERANCE && !this.deferred) {
      this.breach(rules.displayLate, this.decodedAt, presentation, step);
    }
  }

  /** The stream ends with `unit`, which is taken to last as long as the one before. */
  end(unit: CodedUnit | undefined): void {
    if (unit) this.judge(unit);
    this.buffer?.drain();
  }

  private decode(step: Step): void {
    const bufferFree = this.displayStart + step.bufferFreeAt;
    const scheduled = this.parameters.decodingTick > 0;
    const due = scheduled
      ? this.firstRemoval + step.removal
      : bufferFree > this.decodedAt
      ? bufferFree
      : this.decodedAt;
    if (scheduled) this.checkSchedule(step, due);
    const removal = this.receive(step, due);
    if (bufferFree > removal + TIME_TOLERANCE) this.breach(rules.frameBufferUnavailable, bufferFree, removal, step);
    if (step.previousUnit) {
      this.unitInterval = removal - this.unitRemoval;
      this.unitRemoval = removal;
      this.judge(step.previousUnit);
    }
    if (removal !== this.decodedAt) [this.busyStart, this.busySamples] = [removal, 0];
    this.busySamples += step.samples;
    this.decodedAt = this.busyStart + this.busySamples / this.level.MaxDecodeRate;
    if (step.startsDisplay) this.displayStart = this.decodedAt;
  }

  /** E.6.2 and E.6.5 */
  private checkSchedule(step: Step, due: number): void {
    const interval = due - this.lastRemoval;
    if (interval + TIME_TOLERANCE < this.lastDecodeTime && !this.deferred) {
      this.breach(rules.decodeInterval, interval, this.lastDecodeTime, step);
    }
    this.lastRemoval = due;
    this.lastDecodeTime = Math.max(step.samples / this.level.MaxDecodeRate, 1 / this.level.MaxHeaderRate);
    if (!step.randomAccess) return;
    const waited = Math.ceil((due - this.lastBitArrival - TIME_TOLERANCE) * DELAY_CLOCK);
    const delay = this.parameters.decoder_buffer_delay;
    // Errata 1 only recommends this, so it fails no level.
    if (delay > waited) this.listener?.(rules.delayAtRandomAccess, delay, waited, step);
  }

  /** E.4.1 to E.4.4: takes the bits of a group that is due at `due`, and gives its removal time. */
  private receive(step: Step, due: number): number {
    const { parameters, level: { BitRate } } = this;
    const earliest = due - (parameters.decoder_buffer_delay + parameters.encoder_buffer_delay) / DELAY_CLOCK;
    if (earliest > this.lastBitArrival) [this.arrivalStart, this.arrivedBits] = [earliest, 0];
    const firstBit = Math.max(earliest, this.lastBitArrival);
    this.arrivedBits += step.bits;
    const lastBit = this.lastBitArrival = this.arrivalStart + this.arrivedBits / BitRate;
    const late = lastBit > due + TIME_TOLERANCE;
    this.deferred = late && parameters.low_delay_mode_flag === 1;
    if (late && !this.deferred) this.breach(rules.bufferUnderflow, lastBit, due, step);
    const tick = parameters.decodingTick;
    const removal = this.deferred ? Math.ceil((lastBit - TIME_TOLERANCE) / tick) * tick : due;
    const peak = this.buffer?.arrive(firstBit, step.bits, removal, step.picture) ?? 0;
    if (peak > BitRate * (1 + TIME_TOLERANCE)) this.breach(rules.bufferOverflow, peak, BitRate, step);
    return removal;
  }

  /** The limits of Annex A.3 that depend on TotalDecodedLumaSampleRate. */
  private judge(unit: CodedUnit): void {
    const { level } = this;
    const scheduled = this.parameters.decodingTick > 0;
    let rate = unit.samples / (this.unitInterval + TIME_TOLERANCE);
    if (!scheduled) {
      // This mode's decoder runs at full speed until its buffers are full, which is no demand of the stream.
      rate = Math.min(rate, unit.displayRate);
    } else if (rate > level.MaxDecodeRate && this.unitInterval > 0 && !this.parameters.low_delay_mode_flag) {
      this.breach(rules.levelDecodeRate, unit.samples / this.unitInterval, level.MaxDecodeRate, unit);
    }
    const least = level.MinCompBasis * Math.min(rate, level.MaxDecodeRate) / level.MaxDisplayRate;
    if (unit.compressedRatio < least * (1 - TIME_TOLERANCE) && least > MIN_COMPRESSION_RATIO) {
      this.breach(rules.levelCompression, unit.compressedRatio, least, unit);
    }
  }

  private breach(rule: Rule<rules.Breach>, actual: number, limit: number, place: Place): void {
    this.failed = true;
    this.listener?.(rule, actual, limit, place);
  }
}
