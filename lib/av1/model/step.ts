// What the decoder model hands to the decoder of each level.

/** Where a finding belongs. */
export interface Place {
  offset: number;
  picture: number;
}

/** The coded frames of one temporal unit. */
export class CodedUnit implements Place {
  offset: number;
  readonly picture: number;
  samples = 0;
  /** The least CompressedRatio of its frames. `offset` is that frame's. */
  compressedRatio = Infinity;
  /** That frame's samples over the presentation interval; NaN where that is not known. */
  displayRate = NaN;

  constructor(offset: number, picture: number) {
    this.offset = offset;
    this.picture = picture;
  }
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
