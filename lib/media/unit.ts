import type { SampleTimes } from "./sample.ts";

/** The codecs that are checked. */
export type Codec = "hevc" | "av1";

/**
 * One NAL unit or OBU, from its header on, without the start code or length that frames it. The object and its bytes
 * are reused: copy what must outlive the call.
 */
export class Unit {
  /** `bytes[start..end)` holds the unit, or its first part. */
  bytes: Uint8Array = new Uint8Array(0);
  start = 0;
  end = 0;
  /** The size of the whole unit. It exceeds `end - start` where picture data was skipped or is encrypted. */
  size = 0;
  /** Offset in the file of the unit's first byte. */
  offset = 0;
  /** The size of the start code (3 or 4) or length field before the unit; 0 if it has none. */
  prefixSize = 0;
  /** In a byte stream, the zero bytes after the unit that are no part of the next start code. */
  trailingZeros = 0;
  /** It comes from a byte stream, so it was searched for forbidden patterns and its framing counts for the HRD. */
  inByteStream = false;
  /** In a byte stream, the offset in the unit of its first forbidden pattern; -1 if it has none. */
  forbiddenAt = -1;
  /** The bytes from `end` on are encrypted. */
  encrypted = false;
  /** `bytes` holds those too, as they are stored. Only where whole units are asked for. */
  holdsEncrypted = false;
  /** It comes from the container's decoder configuration, not from a sample. */
  outOfBand = false;
  /** The times of the sample or PES packet in which it starts. The units of one share the same object. */
  times: SampleTimes | undefined = undefined;
}

/** Where picture data is skipped, at least this much of each unit is still read: enough for any real header. */
export const UNIT_HEAD_SIZE = 4096;
/** Of a unit without picture data, no more than this is read for checking. */
export const MAX_METADATA_UNIT_SIZE: number = 16 << 20;
/** The largest unit that is held whole, for rewriting or `--deep`. */
export const MAX_UNIT_SIZE: number = 256 << 20;
