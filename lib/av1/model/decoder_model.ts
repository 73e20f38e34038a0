import type { FrameHeader } from "../syntax/frame.ts";
import { BUFFER_POOL_MAX_SIZE } from "../syntax/sequence_header.ts";
import { FramePool } from "./frame_pool.ts";
import type { LevelDecoder } from "./level_decoder.ts";
import { CodedUnit, type Place, Step } from "./step.ts";

/** A frame header with all that the model needs to know of it. Times are in seconds from any fixed point. */
export class TimedFrame implements Place {
  header: FrameHeader;
  offset = 0;
  picture = 0;
  /** CodedBits of the decodable frame group that it ends. */
  bits = 0;
  /** lumaSamples of time_to_decode_frame(). */
  decodeSamples = 0;
  compressedRatio = Infinity;
  /** NaN for a hidden frame. */
  presentation = NaN;
  /** The latest presentation interval; NaN before there is one. */
  interval = NaN;
  /** It is in the highest spatial layer, so it keeps its buffer until it is shown. */
  isOutput = true;
  /** NaN in resource availability mode. */
  removal = NaN;
  randomAccess = false;

  constructor(header: FrameHeader) {
    this.header = header;
  }
}

/** The decode process of E.5.2 from one key frame on, for any number of levels at once. */
export class DecoderModel {
  readonly decoders: readonly LevelDecoder[];
  private readonly pool = new FramePool();
  private readonly step = new Step();
  private framesBeforeDisplay: number;
  private decoded = 0;
  private unit: CodedUnit | undefined;
  private firstPresentation = 0;
  private firstRemoval = 0;

  constructor(decoders: readonly LevelDecoder[], initialDisplayDelayMinus1: number) {
    this.decoders = decoders;
    this.framesBeforeDisplay = Math.min(initialDisplayDelayMinus1 + 1, BUFFER_POOL_MAX_SIZE);
  }

  /** The first frame is a shown key frame. */
  add(frame: TimedFrame): void {
    const { step, pool, decoders } = this;
    if (this.decoded === 0) [this.firstPresentation, this.firstRemoval] = [frame.presentation, frame.removal];
    step.offset = frame.offset;
    step.picture = frame.picture;
    step.presentation = frame.presentation - this.firstPresentation;
    step.decodes = frame.header.show_existing_frame === 0;
    if (step.decodes) {
      step.bits = frame.bits;
      step.samples = frame.decodeSamples;
      step.removal = frame.removal - this.firstRemoval;
      step.bufferFreeAt = pool.freeAt();
      step.randomAccess = frame.randomAccess && this.decoded > 0;
      step.startsDisplay = ++this.decoded === this.framesBeforeDisplay;
      step.previousUnit = this.addToUnit(frame);
    }
    for (let i = 0; i < decoders.length; i++) decoders[i].step(step);
    pool.add(frame.header, frame.isOutput ? step.presentation : NaN);
  }

  /** Display starts with the frames that are decoded by now, unless it has started already. */
  startDisplay(): void {
    if (this.decoded >= this.framesBeforeDisplay) return;
    this.framesBeforeDisplay = this.decoded;
    for (const decoder of this.decoders) decoder.startDisplay();
  }

  end(): void {
    for (const decoder of this.decoders) decoder.end(this.unit);
  }

  /** Gives the unit before, if this frame starts another. */
  private addToUnit(frame: TimedFrame): CodedUnit | undefined {
    const previous = this.unit;
    const unit = this.unit = previous?.picture === frame.picture
      ? previous
      : new CodedUnit(frame.offset, frame.picture);
    const samples = frame.header.UpscaledWidth * frame.header.FrameHeight;
    unit.samples += samples;
    if (frame.compressedRatio < unit.compressedRatio) {
      unit.compressedRatio = frame.compressedRatio;
      unit.displayRate = samples / frame.interval;
      unit.offset = frame.offset;
    }
    return unit === previous ? undefined : previous;
  }
}
