// What an edit asks of a container writer. The demuxer runs ahead and feeds the edit. The writer follows it through the
// same source, copies the file, and patches only what the edit has changed.
import type { ByteSource, SeekableSink } from "../../media/source.ts";
import type { ContentLight, MasteringDisplay } from "../../media/static_hdr.ts";
import type { Codec } from "../../media/unit.ts";
import type { Colour } from "../../media/video_format.ts";

/** A unit that stays as it is. The edit may never have read its picture data. */
export interface KeptUnit {
  /** `Unit.offset - Sample.offset`. In Matroska this counts in the frame after its compression is undone. */
  start: number;
  /** Its size without its length field, and with any zeros that follow it inside that length. */
  size: number;
}

/** What one sample becomes. The writer may keep it, and all that it refers to. */
export interface SamplePatch {
  /** `Sample.offset`, as the demuxer gave it. */
  offset: number;
  /** Its NAL units or OBUs, which the writer frames. Undefined keeps the sample's bytes. */
  units?: readonly (KeptUnit | Uint8Array)[];
  /** A new sync flag. Only with `ContainerPlan.changesSync`. */
  sync?: boolean;
  /** A new `SampleTimes.presentation`. Only with `ContainerPlan.changesTimes`. */
  presentation?: number;
  /** Matroska: says which block additions to leave out. `type` is the BlockAddIDType of its mapping, if it has one. */
  dropsAddition?(bytes: Uint8Array, type: number | undefined): boolean;
}

/** What changes in one sample entry or Matroska track entry. An absent key keeps what is there; null removes it. */
export interface EntryPatch {
  /** MP4: the sample entry type. */
  type?: string;
  /** The body of hvcC or av1C, or the CodecPrivate. The size of NAL unit lengths never changes. */
  configuration?: Uint8Array;
  /** The Dolby Vision record. `type` is "dvcC", "dvvC" or "dvwC". */
  dovi?: { type: string; bytes: Uint8Array } | null;
  /** The body of hvcE: the configuration of a Dolby Vision enhancement layer. */
  enhancementConfiguration?: Uint8Array | null;
  /** Only the values that are given change. An entry without a colour description gets one. */
  colour?: Partial<Colour>;
  masteringDisplay?: MasteringDisplay | null;
  contentLight?: ContentLight | null;
  /** Matroska: remove the mapping that announces ITU-T T.35 messages in block additions. */
  dropsT35Mapping?: boolean;
}

/** All that is known before the first byte is written. */
export interface ContainerPlan {
  /** The MP4 track ID or Matroska track number that is edited. */
  track: number;
  codec: Codec;
  /** By `SampleEntry.offset`. Other entries stay as they are. */
  entries: ReadonlyMap<number, EntryPatch>;
  /** A track to leave out, with its samples and all that refers to it: the second of a two-track Dolby Vision file. */
  dropTrack?: number;
  changesSync?: boolean;
  changesTimes?: boolean;
  /** Matroska: continues a CRC-32, faster than `Crc32` does. */
  crc32?: (bytes: Uint8Array, previous: number) => number;
  /** Is told of what could not be carried over exactly. */
  onWarning?(message: string): void;
}

/**
 * Writes a copy of an MP4 or Matroska file with one track patched. With no change asked, the copy has the input's
 * bytes. Whatever can't be kept is an `InputError` with a `code`, and the caller then throws the output away.
 */
export interface ContainerWriter {
  /** Queues the next sample. Every sample that the demuxer delivers for the track comes here once, in decoding order. */
  add(patch: SamplePatch): void;
  /** Writes as far as the queued samples allow. */
  drain(): Promise<void>;
  /** Writes the rest of the file, and completes its sizes and indexes. */
  end(): Promise<void>;
}

/** `source` is seekable and has a size. */
export type OpenContainerWriter = (
  source: ByteSource,
  sink: SeekableSink,
  plan: ContainerPlan,
) => Promise<ContainerWriter>;
