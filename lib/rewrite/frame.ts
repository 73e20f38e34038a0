import type { SampleTimes } from "../media/sample.ts";
import { Unit } from "../media/unit.ts";
import type { FrameStore } from "./frame_store.ts";

/** A unit that lay beside its sample, so that a container writer can't copy it from the sample. */
export class AddedUnit extends Unit {}

/** A NAL unit or OBU of a frame, without its framing. Its bytes last until the frame is written. */
export class FrameUnit {
  /** Its offset in the input, or -1 if an edit made it. */
  offset = -1;
  /** As in `Unit`. A unit that takes the place of another has that one's framing. */
  prefixSize = 0;
  trailingZeros = 0;
  /** Set on the unit that starts a picture: the first slice segment of the base layer, or an AV1 frame header. */
  starts: "shown" | "hidden" | undefined = undefined;

  /**
   * `type` is the nal_unit_type or obu_type. `bytes[start..end)` is the unit; where a container is written, only the
   * first bytes of picture data, and `size` is then larger. A new OBU has an obu_size, whatever is written.
   */
  constructor(
    readonly type: number,
    readonly bytes: Uint8Array,
    readonly start: number = 0,
    readonly end: number = bytes.length,
    readonly size: number = end - start,
  ) {}

  /** A unit of the same type with other bytes, to put in this one's place. */
  replacedBy(bytes: Uint8Array): FrameUnit {
    const { prefixSize, trailingZeros, starts } = this;
    return Object.assign(new FrameUnit(this.type, bytes), { prefixSize, trailingZeros, starts });
  }
}

/** The MP4 sample or Matroska frame that a frame lies in. */
export interface TimedSample {
  readonly offset: number;
  readonly sync: boolean | undefined;
  readonly times: SampleTimes | undefined;
  /** Copies of the ITU-T T.35 messages in its Matroska block additions. */
  readonly t35: readonly Uint8Array[] | undefined;
  /** How many units it had in the input. */
  unitCount: number;
}

/**
 * An HEVC access unit or an AV1 temporal unit that waits to be written. A frame never spans two samples of a container
 * that is written, or two frames of an IVF file.
 */
export class Frame {
  /** An edit may replace, drop, insert and reorder them. */
  units: FrameUnit[] = [];
  /** Its index in decoding order. -1 for what is left over at the end of a stream or sample, or goes on a temporal unit. */
  index = -1;
  /** Only where a container is written. */
  sample: TimedSample | undefined = undefined;
  /** An edit sets these to change the sample's sync flag and its `SampleTimes.presentation`. */
  sync: boolean | undefined = undefined;
  presentation: number | undefined = undefined;
  /** HEVC: the TemporalId of its picture, and the lowest slice_type. */
  temporalId = 0;
  sliceType = 0;
  /** The timestamp of its IVF frame. */
  timestamp: bigint | undefined = undefined;
  /** It can't be written until its place in display order is known. */
  waiting = false;

  constructor(private readonly store: FrameStore) {}

  /** A unit for an edit to fill in and add to `units`. A large one costs less than an array of its own. */
  newUnit(type: number, size: number): FrameUnit {
    const start = this.store.claim(size);
    return new FrameUnit(type, this.store.bytes, start, start + size);
  }
}
