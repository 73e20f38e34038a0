import type { SampleTimes } from "../media/sample.ts";
import {
  type FrameHeader,
  INTRA_ONLY_FRAME,
  isShown,
  isShownKeyFrame,
  KEY_FRAME,
  SWITCH_FRAME,
} from "./syntax/frame.ts";

/** A frame header by what it does. A hidden key frame after a sequence header is a delayed random access point. */
export type FrameKind = "shown-key" | "hidden-key" | "intra-only" | "switch" | "inter" | "show-existing";

export const MAX_SPATIAL_LAYERS = 4;

/** What is known of a temporal unit so far. */
export class TemporalUnit {
  readonly index: number;
  readonly offset: number;
  readonly times: SampleTimes | undefined;
  hasSequenceHeader = false;
  /** A sequence header comes before the first frame header. */
  sequenceHeaderFirst = false;
  /** Undefined if it has no frame header, or the first could not be read. */
  firstFrame: FrameKind | undefined = undefined;
  /** Its first frame has no removal times. */
  lacksRemovalTimes = false;
  /** It starts a coded video sequence. */
  startsSequence = false;
  /** How many frame headers it has, without the redundant ones. */
  frames = 0;
  shownFrames = 0;
  /** One of them could not be read, so it is not known how many frames are shown. */
  unreadable = false;
  /** By spatial layer: how many frames are shown, and whether the latest frame is hidden. */
  readonly shownInLayer: number[] = [0, 0, 0, 0];
  readonly endsHidden: boolean[] = [false, false, false, false];
  /** By spatial layer: the temporal_id of its OBU extension headers; -1 before the first. */
  readonly temporalIds: number[] = [-1, -1, -1, -1];
  /** The highest spatial_id of an OBU extension header. */
  spatialId = 0;

  constructor(index: number, offset: number, times?: SampleTimes) {
    this.index = index;
    this.offset = offset;
    this.times = times;
  }

  /** Its first frame is a key frame random access point, as 7.6.2 defines it. */
  get isKeyFrameRandomAccessPoint(): boolean {
    return this.firstFrame === "shown-key" && this.hasSequenceHeader;
  }

  /** Its first frame is a delayed random access point, as 7.6.2 defines it. */
  get isDelayedRandomAccessPoint(): boolean {
    return this.firstFrame === "hidden-key" && this.hasSequenceHeader;
  }

  addSequenceHeader(): void {
    this.hasSequenceHeader = true;
    this.sequenceHeaderFirst ||= this.frames === 0;
  }

  /** Takes a frame header, or nothing for one that could not be read. */
  addFrame(header: FrameHeader | undefined): void {
    this.frames++;
    if (!header) return void (this.unreadable = true);
    if (this.frames === 1) {
      this.firstFrame = frameKind(header);
      this.lacksRemovalTimes = !header.buffer_removal_time_present_flag;
      this.startsSequence = this.sequenceHeaderFirst && isShownKeyFrame(header) && header.temporal_id === 0;
    }
    this.endsHidden[header.spatial_id] = !isShown(header);
    if (!isShown(header)) return;
    this.shownFrames++;
    this.shownInLayer[header.spatial_id]++;
  }
}

export function frameKind(header: FrameHeader): FrameKind {
  if (header.show_existing_frame) return "show-existing";
  if (header.frame_type === KEY_FRAME) return header.show_frame ? "shown-key" : "hidden-key";
  return header.frame_type === INTRA_ONLY_FRAME
    ? "intra-only"
    : header.frame_type === SWITCH_FRAME
    ? "switch"
    : "inter";
}
