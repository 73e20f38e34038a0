import { IVF_FRAME_HEADER_SIZE, IVF_HEADER_SIZE } from "../../container/av1/ivf.ts";
import type { ByteSource } from "../../media/source.ts";

/**
 * Notes the frame headers of an IVF file while the demuxer reads it. The demuxer gives temporal units, but the output
 * must keep the file's own frames and their timestamps.
 */
export class IvfFrames implements ByteSource {
  readonly size: number | undefined;
  readonly seekable: boolean;
  private readonly frames: { offset: number; timestamp: bigint }[] = [];
  private taken = 0;
  private readonly header = new DataView(new ArrayBuffer(IVF_FRAME_HEADER_SIZE));
  private filled = 0;
  /** The offset of the next byte of a frame header. */
  private wanted: number;

  constructor(private readonly source: ByteSource, head: Uint8Array) {
    this.size = source.size;
    this.seekable = source.seekable;
    this.wanted = Math.max(head[6] | head[7] << 8, IVF_HEADER_SIZE);
  }

  async read(into: Uint8Array, position: number): Promise<number> {
    const count = await this.source.read(into, position);
    const { header } = this;
    while (this.wanted >= position && this.wanted < position + count) {
      header.setUint8(this.filled++, into[this.wanted++ - position]);
      if (this.filled < IVF_FRAME_HEADER_SIZE) continue;
      const size = header.getUint32(0, true);
      if (size > 0) this.frames.push({ offset: this.wanted, timestamp: header.getBigInt64(4, true) });
      this.wanted += size;
      this.filled = 0;
    }
    return count;
  }

  /** The timestamp of the frame that starts with the OBU at `offset`, if one does. Offsets must rise. */
  startingAt(offset: number): bigint | undefined {
    const { frames } = this;
    let timestamp: bigint | undefined;
    while (this.taken < frames.length && frames[this.taken].offset <= offset) {
      timestamp = frames[this.taken++].timestamp;
    }
    if (2 * this.taken > frames.length) {
      frames.splice(0, this.taken);
      this.taken = 0;
    }
    return timestamp;
  }
}
