import { vintLength, vintValue } from "./ebml.ts";

/** The longest block header: a track number of 8 bytes, the timestamp, the flags and the count of a lace. */
export const MAX_BLOCK_HEADER = 12;

/** The header of a Block or SimpleBlock. One object serves many blocks. */
export class BlockHeader {
  track = 0;
  /** Relative to the cluster's. */
  timestamp = 0;
  flags = 0;
  /** 0 for none, 1 for Xiph, 2 for fixed-size and 3 for EBML lacing. */
  lacing = 0;
  frames = 1;
  size = 0;

  /** Reads the header at `at`, and gives whether the `available` bytes hold it. */
  read(bytes: Uint8Array, at: number, available: number): boolean {
    const length = vintLength(bytes[at]);
    if (length > 8 || available < length + 3) return false;
    this.track = vintValue(bytes, at, length);
    this.timestamp = (bytes[at + length] << 24 | bytes[at + length + 1] << 16) >> 16;
    this.flags = bytes[at + length + 2];
    this.lacing = this.flags >> 1 & 3;
    this.size = length + (this.lacing ? 4 : 3);
    this.frames = this.lacing ? bytes[at + length + 3] + 1 : 1;
    return available >= this.size;
  }
}

/** Where each frame starts in `data`, the block after its header, and where the last ends. Undefined if they don't fit. */
export function frameBounds({ lacing, frames }: BlockHeader, data: Uint8Array): number[] | undefined {
  // A header alone can declare 256 frames, which must not cost the time of 256.
  if (data.length < frames - 1) return lacing === 2 && data.length === 0 ? [0, 0] : undefined;
  const sizes: number[] = [];
  let at = 0;
  for (let i = 0; i < frames - 1; i++) {
    if (lacing === 1) {
      let size = 0;
      do size += data[at]; while (data[at++] === 255);
      sizes.push(size);
    } else if (lacing === 3) {
      const length = vintLength(data[at]);
      if (length > 8) return;
      const value = vintValue(data, at, length);
      // After the first, each size is a signed difference from the one before.
      sizes.push(i === 0 ? value : sizes[i - 1] + value - (2 ** (7 * length - 1) - 1));
      at += length;
    } else sizes.push(data.length / frames);
  }
  const bounds = [at];
  for (const size of sizes) bounds.push(at += size);
  return sizes.every((size) => Number.isInteger(size) && size >= 0) && at <= data.length
    ? [...bounds, data.length]
    : undefined;
}
