import type { Payload } from "./payload.ts";
import type { SampleTimes } from "./sample.ts";
import { EMPTY } from "./short_list.ts";
import type { ContentLight, MasteringDisplay } from "./static_hdr.ts";
import type { VideoFormat } from "./video_format.ts";

/** A coded picture with the metadata that came with it: an HEVC access unit, or an AV1 shown frame. */
export class Picture {
  format: VideoFormat | undefined;
  /** Index in decoding order, as `pictures` counts: AV1 gives the index of the temporal unit. */
  index = 0;
  /** Offset in the file of its first unit. */
  offset = 0;
  /** The size of all its units, with their framing. */
  size = 0;
  /** The container's times. Of several pictures that start in one sample or PES packet, only the first has them. */
  times: SampleTimes | undefined = undefined;
  /** A slice header or frame header of it was read, so the rules for pictures have seen it. */
  checked = false;
  /** Decoding can start here: an IRAP picture, or a shown key frame with a sequence header. */
  randomAccess = false;
  /** It starts a coded video sequence. */
  startsSequence = false;
  /** False for a picture that is never shown, such as a RASL picture at the start. */
  output = true;
  /** Encryption hides units that may have held metadata. */
  metadataHidden = false;
  /** Mastering display payloads, in the codec's own layout. */
  masteringPayloads: readonly Payload[] = EMPTY;
  /** Content light level payloads. */
  contentLightPayloads: readonly Payload[] = EMPTY;
  /** ITU-T T.35 payloads, from the country code on. They carry HDR10+, and Dolby Vision in AV1. */
  t35: readonly Payload[] = EMPTY;
  /** HEVC: the payloads of NAL units of type 62, after the two header bytes. */
  rpus: readonly Payload[] = EMPTY;
  /** HEVC: the type of the first NAL unit after an RPU, other than an end of sequence or bitstream; -1 for none. */
  unitTypeAfterRpu = -1;
  /** HEVC: how many NAL units of type 63 start a picture of the enhancement layer. */
  enhancementPictures = 0;
  /** HEVC: how many NAL units of type 63 it has. */
  enhancementUnits = 0;

  // The metadata checkers set the rest, in the order HDR10, HDR10+, Dolby Vision, each for those that follow.
  /** The bitstream's mastering display in force at this picture. The object changes only when the values do. */
  masteringDisplay: MasteringDisplay | undefined = undefined;
  /** The bitstream's content light levels in force at this picture. The object changes only when the values do. */
  contentLight: ContentLight | undefined = undefined;
  hasHdr10Plus = false;
  /** HEVC: where its first HDR10+ message is, and a hash of it by which scenes are told apart. */
  hdr10Plus: { offset: number; hash: number } | undefined = undefined;
  hasDovi = false;

  /** The format of its sequence; undefined where no parameter set could be read. */
  constructor(format: VideoFormat | undefined = undefined) {
    this.format = format;
  }
}

/** Follows the pictures of a stream. This is how checks that hold for both codecs see it. */
export interface PictureListener {
  /** Called for each picture in decoding order, once all its units have been read. */
  picture(picture: Picture): void;
  /** Called for each picture that is output, in output order, after `picture` was called for it. */
  output?(picture: Picture): void;
  /** Called for a track without pictures, with a stand-in that has the static metadata of its decoder configuration. */
  standIn?(picture: Picture): void;
}
