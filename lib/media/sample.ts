import type { Payload } from "./payload.ts";
import type { ContentLight, MasteringDisplay } from "./static_hdr.ts";
import type { Colour, Ratio } from "./video_format.ts";

/** When the container says that a sample is decoded and shown. It never changes, so it may be kept. */
export interface SampleTimes {
  /** Ticks in a second. The other values count ticks on the track's own timeline, before any edit list. */
  readonly timescale: number;
  /** Undefined where the container has none, as in Matroska and IVF. */
  readonly decode: number | undefined;
  /** Undefined where the container has none, as for a frame inside a Matroska lace without a default duration. */
  readonly presentation: number | undefined;
  /** Undefined where the container states none. */
  readonly duration: number | undefined;
  /** False if an edit list hides the sample. */
  readonly shown: boolean;
  /** Set if an edit starts inside the sample, and so shows only its end. FFmpeg drops such a sample. */
  readonly startsHidden?: true;
  /**
   * Changes where the container says that its times start anew, as at a discontinuity of MPEG-TS or in a further
   * Segment of Matroska. Times can be compared only on one timeline.
   */
  readonly timeline?: number;
}

/** A sample of MP4, a block of Matroska, or a temporal unit of an AV1 file. */
export interface Sample {
  /** Offset in the file. */
  offset: number;
  size: number;
  times?: SampleTimes;
  /** Whether the container marks it as a random access point. Undefined where it has no such mark. */
  sync?: boolean;
  /** The encrypted parts, as file offsets: start, end, start, end. Undefined for a sample in the clear. */
  encrypted?: readonly number[];
  /** Known when the sample ends: damage or encryption kept some of its units from being delivered. */
  incomplete?: boolean;
  /** MP4: it is the first sample of a track fragment. */
  startsFragment?: boolean;
  /** MP4: by how many ticks the tfdt box of its fragment starts it later than the sample before it ends. */
  decodeTimeJump?: number;
  /** MP4: sample_depends_on; 0 where it is not given. */
  dependsOn?: number;
  /** MP4: is_leading; 0 where it is not given. */
  isLeading?: number;
  /** MP4: the box that gives it a composition offset, if one does. */
  compositionOffsetIn?: "ctts" | "trun";
  /** MP4: the groupings in force, also those that leave this sample out. */
  groups?: readonly SampleGrouping[];
  /** Matroska: whether its BlockGroup has a ReferenceBlock of 0. Undefined for a SimpleBlock. */
  referencesItself?: boolean;
  /** Matroska: the ITU-T T.35 messages among its block additions. */
  t35?: readonly Payload[];
  /** Matroska: the block addition with Dolby Vision data. It holds NAL units, each after its length. */
  doviAddition?: Payload;
}

/** One way in which an MP4 track groups its samples. */
export interface SampleGrouping {
  readonly grouping_type: string;
  readonly grouping_type_parameter: number | undefined;
  /** The description of the current sample's group. Undefined if the sample is in none. */
  readonly description: Uint8Array | undefined;
}

/** What a container says about the samples of a track. */
export interface SampleEntry {
  /** Offset in the file. */
  offset: number;
  /** The sample entry type of MP4, with any encryption wrapper removed ("hvc1"), or the codec ID of Matroska. */
  type: string;
  masteringDisplay?: MasteringDisplay;
  contentLight?: ContentLight;
  /** The body of the Dolby Vision record. `type` is "dvcC", "dvvC", "dvwC", or "descriptor" in MPEG-TS. */
  dovi?: Payload & { type: string };
  /** The body of hvcC or av1C, or the CodecPrivate. In MPEG-TS, the body of the HEVC video descriptor. */
  configuration?: Payload;
  /** The body of hvcE: the decoder configuration of the Dolby Vision enhancement layer, in the layout of hvcC. */
  enhancementConfiguration?: Payload;
  /** The picture size that the container states. */
  width?: number;
  height?: number;
  /** The colour signalling that the container states. `box` is "nclx" or "nclc" in MP4. */
  colour?: Partial<Colour> & { offset: number; box?: string };
  /** What only MP4 says. */
  mp4?: Mp4Details;
  /** What only Matroska says. */
  matroska?: MatroskaDetails;
}

/** What an MP4 file says about a sample entry and its track. */
export interface Mp4Details {
  /** Undefined for a file without a ftyp box. */
  brands?: { major: string; compatible: readonly string[] };
  /** The movie box announces fragments. */
  fragmented: boolean;
  /** How many video tracks the file has, without the auxiliary ones. */
  videoTracks: number;
  /** A track of the file has an AV1 sample entry. */
  fileHasAv1: boolean;
  /** The width and height in the track header. */
  trackWidth: number;
  trackHeight: number;
  /** Another track of the same codec is in the file, and they are not marked as alternatives to select from. */
  unmarkedAlternative?: "alternate_group" | "tsel";
  compressorname: string;
  /** The types of the boxes in the sample entry, in order. */
  boxes: readonly string[];
  pixelAspect?: Ratio;
  protection?: { scheme_type: string; crypt_byte_block: number; skip_byte_block: number };
}

/** One entry of an MP4 edit list. */
export interface Edit {
  /** In ticks of the movie. */
  segment_duration: number;
  /** In ticks of the track; -1 for an empty edit, which shows nothing for a while. */
  media_time: number;
  /** 1 plays the samples, and 0 holds one. */
  media_rate: number;
}

/** The elst box of an MP4 track. */
export interface EditList {
  /** Offset in the file. */
  offset: number;
  /** Ticks of the movie in a second. */
  movieTimescale: number;
  edits: readonly Edit[];
}

/** What a Matroska track entry says beyond the common fields. */
export interface MatroskaDetails {
  /** How many video tracks the file has. */
  videoTracks: number;
  BitsPerChannel?: number;
  ChromaSubsamplingHorz?: number;
  ChromaSubsamplingVert?: number;
  ChromaSitingHorz?: number;
  ChromaSitingVert?: number;
  /** The mastering values that are present, by element name. `masteringDisplay` is set only if all are. */
  mastering: Readonly<Record<string, number>>;
  /** A block addition mapping announces ITU-T T.35 messages. */
  announcesT35: boolean;
  /** A block addition mapping gives Dolby Vision data a BlockAddID, so samples may have a `doviAddition`. */
  announcesDoviAdditions?: boolean;
}
