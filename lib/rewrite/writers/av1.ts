import { encodeLeb128 } from "../../av1/syntax/descriptors.ts";
import { OBU_METADATA, OBU_SEQUENCE_HEADER } from "../../av1/syntax/obu.ts";
import { IVF_FRAME_HEADER_SIZE, IVF_HEADER_SIZE } from "../../container/av1/ivf.ts";
import type { ByteSink } from "../../media/source.ts";
import { readSequenceHeader } from "../av1/sequence.ts";
import { withoutSizeField, withSizeField } from "../av1/obu.ts";
import type { Frame, FrameUnit } from "../frame.ts";
import type { Av1Framing } from "../options.ts";
import type { Video } from "../read.ts";
import { Output } from "./output.ts";
import type { Writer } from "./writer.ts";

/** For IVF output from a stream that states no rate. */
const DEFAULT_RATE = { num: 25, den: 1 };

/** Writes temporal units in one of the three framings of a raw AV1 stream. */
export class Av1Writer implements Writer {
  readonly keepsIvfFrames: boolean;
  private readonly framing: Av1Framing;
  private readonly out: Output;
  private written = 0;

  /** With `keepFraming`, an OBU of an IVF file gets no obu_size that it did not have. */
  constructor(
    private readonly video: Video,
    sink: ByteSink,
    framing: Av1Framing | undefined,
    private readonly keepFraming: boolean,
  ) {
    this.framing = framing ?? (video.container === "ivf" || video.container === "av1-annexb" ? video.container : "obu");
    this.keepsIvfFrames = this.framing === "ivf";
    this.out = new Output(sink);
  }

  get empty(): boolean {
    return this.written === 0;
  }

  write(frame: Frame): void {
    if (frame.units.length === 0) return;
    const parts = this.framing === "av1-annexb" ? annexBParts(frame.units) : this.lowOverheadParts(frame.units);
    if (this.framing === "ivf") this.ivfFrameHeader(sizeOf(parts), frame);
    for (const part of parts) this.out.lend(part, 0, part.length);
    this.written++;
  }

  drain(ended: boolean): Promise<void> {
    return this.out.drain(ended);
  }

  private lowOverheadParts(units: readonly FrameUnit[]): Uint8Array[] {
    const keepsLast = this.keepFraming && this.video.container === this.framing;
    return units.map((unit, i) => keepsLast && i === units.length - 1 ? bytesOf(unit) : withSizeField(bytesOf(unit)));
  }

  private ivfFrameHeader(size: number, frame: Frame): void {
    const { out } = this;
    if (this.written === 0) out.add(this.ivfHeader(frame));
    const at = out.claim(IVF_FRAME_HEADER_SIZE);
    const view = new DataView(out.bytes.buffer, at);
    view.setUint32(0, size, true);
    view.setBigInt64(4, frame.timestamp ?? BigInt(this.written), true);
  }

  /** That of the input, or a new one. Its frame count stays 0, since the output can't be gone back to. */
  private ivfHeader({ units }: Frame): Uint8Array {
    const { container, head, frameRate = DEFAULT_RATE } = this.video;
    const header = new Uint8Array(IVF_HEADER_SIZE);
    const view = new DataView(header.buffer);
    if (container === "ivf") header.set(head.subarray(0, IVF_HEADER_SIZE));
    else {
      const obu = units.find(({ type }) => type === OBU_SEQUENCE_HEADER);
      const sequence = obu && readSequenceHeader(bytesOf(obu));
      header.set(new TextEncoder().encode("DKIF\0\0\0\0AV01"));
      view.setUint16(12, (sequence?.max_frame_width_minus_1 ?? 0) + 1, true);
      view.setUint16(14, (sequence?.max_frame_height_minus_1 ?? 0) + 1, true);
      view.setUint32(16, frameRate.num, true);
      view.setUint32(20, frameRate.den, true);
    }
    view.setUint16(6, IVF_HEADER_SIZE, true);
    return header;
  }
}

/** A temporal unit of Annex B: each frame with the OBUs that lead it is a frame unit, and all three have a length. */
function annexBParts(units: readonly FrameUnit[]): Uint8Array[] {
  const lastFrame = units.findLastIndex((unit) => unit.starts);
  const frameUnits: Uint8Array[][] = [[]];
  let hasFrame = false;
  units.forEach((unit, index) => {
    const leads = unit.starts || unit.type === OBU_METADATA || unit.type === OBU_SEQUENCE_HEADER;
    if (hasFrame && leads && index <= lastFrame) {
      frameUnits.push([]);
      hasFrame = false;
    }
    hasFrame ||= unit.starts !== undefined;
    frameUnits.at(-1)!.push(...withLength([unit.offset < 0 ? withoutSizeField(bytesOf(unit)) : bytesOf(unit)]));
  });
  return withLength(frameUnits.flatMap(withLength));
}

function withLength(parts: Uint8Array[]): Uint8Array[] {
  return [Uint8Array.from(encodeLeb128(sizeOf(parts))), ...parts];
}

function bytesOf({ bytes, start, end }: FrameUnit): Uint8Array {
  return bytes.subarray(start, end);
}

function sizeOf(parts: readonly Uint8Array[]): number {
  return parts.reduce((size, part) => size + part.length, 0);
}
