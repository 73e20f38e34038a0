import { encodeLeb128 } from "../../av1/syntax/descriptors.ts";
import { SequenceHeader, sequenceHeader } from "../../av1/syntax/sequence_header.ts";
import { BitstreamError } from "../../bits/coder.ts";
import { BitReader } from "../../bits/reader.ts";
import { IVF_FRAME_HEADER_SIZE, IVF_HEADER_SIZE } from "../../container/av1/ivf.ts";
import type { ByteQueue } from "../byte_queue.ts";
import type { Av1Framing } from "../options.ts";
import type { Video } from "../read.ts";
import { withSizeField } from "./obu.ts";

/** For IVF output from a stream that states no rate. */
const DEFAULT_RATE = { num: 25, den: 1 };

/** Writes temporal units in one of the three framings of a raw AV1 stream. */
export class Av1Framer {
  readonly framing: Av1Framing;
  private readonly sequence = new SequenceHeader();
  private written = 0;

  constructor(private readonly video: Video, framing: Av1Framing | undefined) {
    this.framing = framing ?? (video.container === "ivf" || video.container === "av1-annexb" ? video.container : "obu");
  }

  /** Takes the payload of a sequence header, for the picture size in a new IVF header. */
  describe(bytes: Uint8Array, start: number, end: number): void {
    try {
      if (this.written === 0) sequenceHeader(new BitReader(bytes, start, end), this.sequence);
    } catch (error) {
      if (!(error instanceof BitstreamError)) throw error;
    }
  }

  /** `frameUnits` holds the OBUs of each frame. `timestamp` is the one from an IVF input. */
  write(frameUnits: Uint8Array[][], timestamp: bigint | undefined, out: ByteQueue): void {
    if (this.framing === "av1-annexb") {
      const withLength = (
        parts: Uint8Array[],
      ): Uint8Array[] => [Uint8Array.from(encodeLeb128(sizeOf(parts))), ...parts];
      const frames = frameUnits.flatMap((obus) => withLength(obus.flatMap((obu) => withLength([obu]))));
      for (const part of withLength(frames)) out.lend(part, 0, part.length);
    } else {
      const obus = frameUnits.flat().map(withSizeField);
      if (this.framing === "ivf") this.ivfFrameHeader(sizeOf(obus), timestamp, out);
      for (const obu of obus) out.lend(obu, 0, obu.length);
    }
    this.written++;
  }

  private ivfFrameHeader(size: number, timestamp: bigint | undefined, out: ByteQueue): void {
    if (this.written === 0) out.add(this.ivfHeader());
    const at = out.claim(IVF_FRAME_HEADER_SIZE);
    const view = new DataView(out.bytes.buffer, at);
    view.setUint32(0, size, true);
    view.setBigInt64(4, timestamp ?? BigInt(this.written), true);
  }

  /** That of the input, or a new one. Its frame count stays 0, since the output can't be gone back to. */
  private ivfHeader(): Uint8Array {
    const { container, head, frameRate = DEFAULT_RATE } = this.video;
    const header = new Uint8Array(IVF_HEADER_SIZE);
    const view = new DataView(header.buffer);
    if (container === "ivf") header.set(head.subarray(0, IVF_HEADER_SIZE));
    else {
      header.set(new TextEncoder().encode("DKIF\0\0\0\0AV01"));
      view.setUint16(12, this.sequence.max_frame_width_minus_1 + 1, true);
      view.setUint16(14, this.sequence.max_frame_height_minus_1 + 1, true);
      view.setUint32(16, frameRate.num, true);
      view.setUint32(20, frameRate.den, true);
    }
    view.setUint16(6, IVF_HEADER_SIZE, true);
    return header;
  }
}

function sizeOf(parts: readonly Uint8Array[]): number {
  return parts.reduce((size, part) => size + part.length, 0);
}
