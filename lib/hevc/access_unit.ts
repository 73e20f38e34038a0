import { Picture } from "../media/picture.ts";
import { appended, EMPTY } from "../media/short_list.ts";
import type { ActiveSets } from "./active_sets.ts";
import type { PicturePlace } from "./picture_order.ts";
import type { SegmentStart } from "./rules/slice_span.ts";
import type { SeiMessage } from "./syntax/sei.ts";
import type { BufferingPeriod, DecodingUnitInfo, PicTiming } from "./syntax/sei_timing.ts";
import type { SliceHeader } from "./syntax/slice_header.ts";

/** An SEI message that can't be read or judged before the parameter sets of its picture are known. */
export interface HeldMessage extends SeiMessage {
  offset: number;
  /** For a nested message, the highest sub-layer of the operation point; -1 otherwise. */
  subLayer: number;
  /** The index of its NAL unit in the access unit. */
  unit: number;
}

/** The timing messages of an access unit for one operation point. */
export interface Timing {
  period?: BufferingPeriod;
  picture?: PicTiming;
  /** From decoding unit information messages: each unit's first NAL unit, and its sub-ticks before the last one. */
  decodingUnits?: { unit: number; early: number; info?: DecodingUnitInfo }[];
}

/** Bytes as the two kinds of HRD count them: slices and filler data alone, and all units with their start codes. */
export interface HrdSize {
  vcl: number;
  nal: number;
}

/** Past these, the metadata payloads of one access unit are dropped. They keep memory bounded where no slice comes. */
export const MAX_KEPT_PAYLOADS = 256;
export const MAX_KEPT_BYTES: number = 16 << 20;
/** Unit sizes are kept for decoding units, of which no level allows this many. */
export const MAX_SIZED_UNITS = 16_384;

/** What is gathered of one access unit of the base layer. */
export class AccessUnit implements HrdSize {
  readonly picture: Picture = new Picture();
  units = 0;
  /** pic_type of its delimiter; -1 if it has none. */
  picType = -1;
  /** A bit for each of VPS, SPS and PPS that it has, from the lowest. */
  parameterSets = 0;
  /** The lowest TemporalId of its other non-VCL units, and the type of that unit. */
  lowestTemporalId = 7;
  lowestTemporalIdType = -1;
  /** The highest TemporalId of its delimiter and filler units. */
  highestTemporalId = 0;
  /** The type of its first unit, if that has a start code of three bytes; -1 otherwise. */
  shortStartType = -1;
  /** The type of its latest unit, if that is an end of sequence or bitstream; -1 otherwise. */
  endType = -1;
  /** The type of a unit that came before the first slice, though it may only follow one; -1 for none. */
  earlySuffixType = -1;
  /** The highest rank in the required order of the prefix SEI messages so far, and that message's type. */
  seiRank = 0;
  seiRankType = -1;
  held: readonly HeldMessage[] = EMPTY;
  keptPayloads = 0;
  keptBytes = 0;
  /** By the highest sub-layer of the operation point. */
  timing: readonly Timing[] = EMPTY;

  /** Of its slices. The type is -1 until the first. */
  nalType = -1;
  temporalId = 0;
  sliceSegments = 0;
  /** A bit for each slice_type that it has. */
  sliceTypes = 0;
  /** The first slice header that could be read, with its parameter sets and the picture's place. */
  header: SliceHeader | undefined = undefined;
  sets: ActiveSets | undefined = undefined;
  place: PicturePlace | undefined = undefined;
  /** The tile scan address of the last slice segment. */
  lastAddress = -1;
  /** The same for the further colour planes, by colour_plane_id, where they are coded separately. */
  lastPlaneAddress: number[] | undefined = undefined;
  /** Its latest slice segment, if that could be read and it matters where it ends. */
  openSegment: SegmentStart | undefined = undefined;
  /** Which picture is the collocated one, as an index into the first list's candidates; -1 until a slice says. */
  collocated = -1;
  /** It comes before the first SPS of a capture, so no decoder looks at it. */
  beforeTuneIn = false;
  /** It has an end of sequence or end of bitstream unit. */
  ended = false;
  endsBitstream = false;

  /** Its units came with their start codes, so their sizes are those that the encoder counted. */
  inByteStream = false;
  vcl = 0;
  nal = 0;
  /** The sum of NumBytesInNalUnit. */
  unitBytes = 0;
  /** The size and nal_unit_type of each unit, where the HRD has decoding units. */
  unitSizes: readonly (HrdSize & { type: number })[] = EMPTY;

  /** Takes over units that seemed to start the next access unit, but were followed by more slices of this one. */
  absorb(other: AccessUnit): void {
    for (const message of other.held) {
      if (this.keep(message.payload)) this.held = appended(this.held, { ...message, unit: message.unit + this.units });
    }
    for (const list of ["masteringPayloads", "contentLightPayloads", "t35", "rpus"] as const) {
      for (const payload of other.picture[list]) {
        if (this.keep(payload.bytes)) this.picture[list] = appended(this.picture[list], payload);
      }
    }
    if (this.units < MAX_SIZED_UNITS) this.unitSizes = other.unitSizes.reduce(appended, this.unitSizes);
    this.picture.size += other.picture.size;
    this.picture.metadataHidden ||= other.picture.metadataHidden;
    if (other.lowestTemporalId < this.lowestTemporalId) {
      [this.lowestTemporalId, this.lowestTemporalIdType] = [other.lowestTemporalId, other.lowestTemporalIdType];
    }
    this.parameterSets |= other.parameterSets;
    this.units += other.units;
    this.vcl += other.vcl;
    this.nal += other.nal;
    this.unitBytes += other.unitBytes;
  }

  /** The tile scan address of the last slice segment of a colour plane; -1 before the first. */
  lastAddressIn(plane: number): number {
    return plane === 0 ? this.lastAddress : this.lastPlaneAddress?.[plane] ?? -1;
  }

  /** Whether there is still room for this payload. */
  keep(payload: Uint8Array): boolean {
    this.keptBytes += payload.length;
    return ++this.keptPayloads <= MAX_KEPT_PAYLOADS && this.keptBytes <= MAX_KEPT_BYTES;
  }
}
