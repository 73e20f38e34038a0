import type { Coder } from "../../bits/coder.ts";
import { updateCrc32Mpeg2 } from "../../bits/crc.ts";
import type { RpuBlock } from "./block_types.ts";
import { RewindingWriter, RpuBuffer } from "./buffers.ts";
import { NAL_HEADER_SIZE } from "./decode.ts";
import { dmBlocks, type DmHead, dmHead, extensionBlock } from "./dm.ts";
import { hasCompressedDm } from "./header.ts";
import { rpuMapping } from "./mapping.ts";
import { hasDm, hasMapping, type Rpu, RPU_TRAILER_SIZE, rpuStart, rpuTail } from "./rpu.ts";
import { payloadToT35 } from "./t35.ts";

/** The most bits that a writer takes in one step. */
const CHUNK_BITS = 24;

/** The block that was last written in one place of the lists, and its bits once it has come twice. */
interface KnownBlock {
  block: RpuBlock | undefined;
  bits: number;
  chunks: number[];
}

/**
 * Writes RPUs into reused buffers: a result is valid until the next call. A value that does not fit its field is a
 * RangeError. A part that is the very object of an earlier call may not be coded again. So don't change an RPU, or
 * any part of it, once an encoder has seen it: copy it, or take a new encoder.
 */
export class RpuEncoder {
  private readonly keepCrc: boolean;
  private readonly writer = new RewindingWriter();
  private readonly out = new RpuBuffer();
  private last: Rpu | undefined;
  /** Bit positions after the mapping, and before the blocks. */
  private mappingEnd = 0;
  private dmEnd = 0;
  /** The CRC register after the whole bytes before `dmEnd`, and where they end in `out`, or 0. */
  private dmCrc = -1;
  private dmEscapedEnd = 0;
  private readonly knownBlocks: KnownBlock[] = [];
  private blockCount = 0;

  /** With `keepCrc`, `rpu_data_crc32` is written as it is given, right or not. */
  constructor(keepCrc: boolean = false) {
    this.keepCrc = keepCrc;
    this.out.bytes.set([62 << 1, 1]);
  }

  /** The RPU without emulation prevention, from its prefix byte on. */
  payload(rpu: Rpu): Uint8Array {
    const size = this.write(rpu);
    return this.writer.contents.subarray(0, size);
  }

  /** The RPU with emulation prevention, from its prefix byte on: an entry of an RPU file. */
  escaped(rpu: Rpu): Uint8Array {
    const end = this.escape(this.write(rpu));
    return this.out.bytes.subarray(NAL_HEADER_SIZE, end);
  }

  /** An HEVC NAL unit of type 62, without a start code. */
  nal(rpu: Rpu): Uint8Array {
    const end = this.escape(this.write(rpu));
    return this.out.bytes.subarray(0, end);
  }

  /** A T.35 message from its country code on, without the OBU's trailing bits. */
  t35(rpu: Rpu): Uint8Array {
    const size = this.write(rpu);
    return payloadToT35(this.writer.contents, 0, size);
  }

  private write(rpu: Rpu): number {
    const { writer, last } = this;
    const { header, mapping } = rpu;
    const dm = hasDm(header) ? rpu.dm : undefined;
    if (hasDm(header) && !dm) throw new RangeError("vdr_dm_metadata_present_flag is 1, but dm is missing.");
    if (hasMapping(header) && !mapping) throw new RangeError("use_prev_vdr_rpu_flag is 0, but mapping is missing.");
    this.last = undefined;
    const sameMapping = last?.header === header && last.mapping === mapping &&
      last.rpu_nal_prefix === rpu.rpu_nal_prefix;
    if (!sameMapping) {
      rpuStart(writer.reset(), rpu);
      if (hasMapping(header)) rpuMapping(writer, header, mapping);
      this.mappingEnd = writer.position;
    }
    if (!sameMapping || !sameDmHead(last.dm, rpu.dm)) {
      writer.rewind(this.mappingEnd);
      if (dm) dmHead(writer, hasCompressedDm(header), dm);
      this.dmEnd = writer.position;
      this.dmCrc = updateCrc32Mpeg2(-1, writer.contents, 1, this.dmEnd >> 3);
      this.dmEscapedEnd = 0;
    } else writer.rewind(this.dmEnd);
    this.blockCount = 0;
    if (dm) dmBlocks(writer, dm, this.block, dm);
    rpuTail(writer, rpu, mapping, dm, rpu);
    if (!this.keepCrc) {
      const at = (writer.position >> 3) - RPU_TRAILER_SIZE;
      writer.words().setInt32(at, updateCrc32Mpeg2(this.dmCrc, writer.contents, this.dmEnd >> 3, at));
    }
    for (let k = 0; k < rpu.trailing_zeros; k++) writer.append(8, 0);
    this.last = rpu;
    return writer.position >> 3;
  }

  private readonly block = (io: Coder, block?: RpuBlock): RpuBlock => {
    const known = this.knownBlocks[this.blockCount++] ??= { block: undefined, bits: 0, chunks: [] };
    const { writer } = this;
    if (known.block === block && known.bits > 0) {
      for (let i = 0, left = known.bits; left > 0; left -= CHUNK_BITS) {
        writer.append(Math.min(left, CHUNK_BITS), known.chunks[i++]);
      }
      return block!;
    }
    const from = writer.position;
    extensionBlock(io, block);
    known.bits = known.block === block ? writer.position - from : 0;
    known.block = block;
    for (let i = 0, at = 0; at < known.bits; at += CHUNK_BITS) {
      known.chunks[i++] = writer.written(from + at, Math.min(known.bits - at, CHUNK_BITS));
    }
    return block!;
  };

  /** Puts the escaped RPU in `out`, after the NAL unit header. Final zeros get no 3: they only pad the stream. */
  private escape(size: number): number {
    const headSize = this.dmEnd >> 3;
    this.dmEscapedEnd ||= this.out.escape(this.writer, 0, headSize, NAL_HEADER_SIZE);
    return this.out.escape(this.writer, headSize, size, this.dmEscapedEnd);
  }
}

function sameDmHead(a: DmHead | undefined, b: DmHead | undefined): boolean {
  if (!a || !b) return a === b;
  return a.signal === b.signal && a.scene_refresh_flag === b.scene_refresh_flag &&
    a.affected_dm_metadata_id === b.affected_dm_metadata_id && a.current_dm_metadata_id === b.current_dm_metadata_id;
}
