import { asFloat } from "../../media/numbers.ts";
import type { SeriesRecorder } from "../../media/series.ts";
import type { Rule } from "../../rule/rule.ts";
import type { Level } from "../levels.ts";
import * as rules from "../rules/decoder_model.ts";
import { MIN_COMPRESSION_RATIO } from "../rules/level.ts";
import { DELAY_CLOCK } from "../rules/operating_point.ts";
import { SmoothingBuffer } from "./smoothing_buffer.ts";
import type { CodedUnit, Place, Step } from "./step.ts";
import { TIME_TOLERANCE } from "./timeline.ts";

/** Above the MinPicCompressRatio of every level at its full decode rate. */
const AMPLE_COMPRESSION = 9;

/** The parameters of an operating point that the model runs with. */
export interface ModelParameters {
  decoder_buffer_delay: number;
  encoder_buffer_delay: number;
  low_delay_mode_flag: number;
  /** DecCT in decoding schedule mode; otherwise 0. */
  decodingTick: number;
  /** How late a frame may be, in seconds, because the times of a container are not exact. */
  slack: number;
}

export type BreachListener = (rule: Rule<rules.Breach>, actual: number, limit: number, place: Place) => void;

/**
 * The smoothing buffer and the decoder of Annex E at one level. A time that follows from a run of frames is the start
 * of the run plus a whole number of bits or samples over a rate, so it does not drift.
 */
export class LevelDecoder {
  readonly level: Level;
  private readonly parameters: ModelParameters;
  private readonly listener: BreachListener | undefined;
  /** A requirement was broken. */
  failed = false;
  private readonly buffer: SmoothingBuffer | undefined;
  private readonly firstRemoval: number = NaN;
  // A time starts as a number even where the constructor sets it. V8 then updates it in place.
  /** InitialPresentationDelay; NaN until it is known. */
  private displayStart = NaN;
  private arrivalStart = asFloat(0);
  private arrivedBits = asFloat(0);
  private lastBitArrival = asFloat(0);
  private busyStart = NaN;
  private busySamples = asFloat(0);
  private decodedAt = NaN;
  /** ScheduledRemoval and Removal of the latest group. */
  private due = -Infinity;
  private removal = -Infinity;
  private lastDecodeTime = 0;
  /** In low-delay mode, the latest frame was removed after its scheduled time, which permits it to be late. */
  private deferred = false;
  private unitRemoval = NaN;
  private unitInterval = NaN;

  constructor(level: Level, parameters: ModelParameters, listener?: BreachListener, fullness?: SeriesRecorder) {
    this.level = level;
    this.parameters = parameters;
    this.listener = listener;
    this.firstRemoval =
      this.busyStart =
      this.decodedAt =
      this.unitRemoval =
        parameters.decoder_buffer_delay / DELAY_CLOCK;
    // In resource availability mode no bit arrives more than a second early, so the buffer can't overflow.
    if (fullness || parameters.decodingTick > 0) this.buffer = new SmoothingBuffer(level.BitRate, fullness);
  }

  step(step: Step): void {
    // Without a listener, all that is asked of it is whether it fails.
    if (this.failed && !this.listener) return;
    if (step.decodes) {
      this.schedule(step);
      this.receive(step);
      this.decode(step);
    }
    const presentation = this.displayStart + step.presentation;
    if (this.decodedAt > presentation + TIME_TOLERANCE + this.parameters.slack && !this.deferred) {
      this.breach(rules.displayLate, this.decodedAt, presentation, step);
    }
  }

  /** Display starts as the latest frame's decoding ends. */
  startDisplay(): void {
    this.displayStart = this.decodedAt;
  }

  /** The stream ends with `unit`, which is taken to last as long as the one before. */
  end(unit: CodedUnit | undefined): void {
    if (unit) this.judge(unit);
    this.buffer?.drain();
  }

  /** E.4.3 to E.4.5: sets when the group is due. */
  private schedule(step: Step): void {
    if (this.parameters.decodingTick > 0) return this.followSchedule(step);
    const bufferFree = this.displayStart + step.bufferFreeAt;
    this.due = bufferFree > this.decodedAt ? bufferFree : this.decodedAt;
  }

  /** Also checks E.6.2 and E.6.5. */
  private followSchedule(step: Step): void {
    const due = this.firstRemoval + step.removal;
    const interval = due - this.due;
    this.due = due;
    if (interval + TIME_TOLERANCE < this.lastDecodeTime && !this.deferred) {
      this.breach(rules.decodeInterval, interval, this.lastDecodeTime, step);
    }
    this.lastDecodeTime = Math.max(step.samples / this.level.MaxDecodeRate, 1 / this.level.MaxHeaderRate);
    if (!step.randomAccess) return;
    const waited = Math.ceil((due - this.lastBitArrival - TIME_TOLERANCE) * DELAY_CLOCK);
    const delay = this.parameters.decoder_buffer_delay;
    // This is about the schedule alone, so it fails no level.
    if (delay > waited) this.listener?.(rules.delayAtRandomAccess, delay, waited, step);
  }

  /** E.4.1, E.4.2 and E.4.4: takes the bits of the group, and sets its removal time. */
  private receive(step: Step): void {
    const { due, parameters, level: { BitRate } } = this;
    let firstBit = due - (parameters.decoder_buffer_delay + parameters.encoder_buffer_delay) / DELAY_CLOCK;
    if (firstBit > this.lastBitArrival) {
      this.arrivalStart = firstBit;
      this.arrivedBits = 0;
    } else {
      firstBit = this.lastBitArrival;
    }
    this.arrivedBits += step.bits;
    const lastBit = this.lastBitArrival = this.arrivalStart + this.arrivedBits / BitRate;
    const late = lastBit > due + TIME_TOLERANCE + parameters.slack;
    this.deferred = late && parameters.low_delay_mode_flag === 1;
    if (late && !this.deferred) this.breach(rules.bufferUnderflow, lastBit, due, step);
    const tick = parameters.decodingTick;
    this.removal = this.deferred ? Math.ceil((lastBit - TIME_TOLERANCE) / tick) * tick : due;
    if (!this.buffer) return;
    const peak = this.buffer.arrive(firstBit, step.bits, this.removal, step.picture);
    if (peak > BitRate * (1 + TIME_TOLERANCE)) this.breach(rules.bufferOverflow, peak, BitRate, step);
  }

  private decode(step: Step): void {
    const { removal } = this;
    const bufferFree = this.displayStart + step.bufferFreeAt;
    if (bufferFree > removal + TIME_TOLERANCE) this.breach(rules.frameBufferUnavailable, bufferFree, removal, step);
    const unit = step.previousUnit;
    if (unit) {
      this.unitInterval = removal - this.unitRemoval;
      this.unitRemoval = removal;
      if (this.parameters.decodingTick > 0 || unit.compressedRatio < AMPLE_COMPRESSION) this.judge(unit);
    }
    if (removal !== this.decodedAt) {
      this.busyStart = removal;
      this.busySamples = 0;
    }
    this.busySamples += step.samples;
    this.decodedAt = this.busyStart + this.busySamples / this.level.MaxDecodeRate;
    if (step.startsDisplay) this.startDisplay();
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
