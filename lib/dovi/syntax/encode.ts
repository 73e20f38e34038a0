import { updateCrc32Mpeg2 } from "../../bits/crc.ts";
import { BitWriter } from "../../bits/writer.ts";
import { NAL_HEADER_SIZE } from "./decode.ts";
import { type DmHead, dmHead } from "./dm.ts";
import { hasCompressedDm } from "./header.ts";
import { hasDm, type Rpu, RPU_TRAILER_SIZE, rpuHead, rpuTail } from "./rpu.ts";
import { payloadToT35 } from "./t35.ts";

/** The bits of the start of an RPU: whole bytes, and up to seven bits more. */
interface Written {
  size: number;
  bits: number;
  value: number;
}

/**
 * Writes RPUs into reused buffers: a result is valid until the next call. A value that does not fit its field is a
 * RangeError. A `header`, `mapping` or `dm.signal` that is the very object of the last call is not written again, so
 * don't change one between calls.
 */
export class RpuEncoder {
  private readonly writer = new BitWriter();
  private raw: Uint8Array = new Uint8Array(1024);
  private out: Uint8Array = new Uint8Array(2048);
  private last: Rpu | undefined;
  private head: Written = { size: 0, bits: 0, value: 0 };
  private dm: Written = this.head;
  private dmCrc = -1;

  /** With `keepCrc`, `rpu_data_crc32` is written as it is given, right or not. */
  constructor(private readonly keepCrc: boolean = false) {}

  /** The RPU without emulation prevention, from its prefix byte on. */
  payload(rpu: Rpu): Uint8Array {
    const size = this.write(rpu);
    return this.raw.subarray(0, size);
  }

  /** The RPU with emulation prevention, from its prefix byte on: an entry of an RPU file. */
  escaped(rpu: Rpu): Uint8Array {
    const end = this.escape(this.write(rpu));
    return this.out.subarray(NAL_HEADER_SIZE, end);
  }

  /** An HEVC NAL unit of type 62, without a start code. */
  nal(rpu: Rpu): Uint8Array {
    const end = this.escape(this.write(rpu));
    return this.out.subarray(0, end);
  }

  /** A T.35 message from its country code on, without the OBU's trailing bits. */
  t35(rpu: Rpu): Uint8Array {
    const size = this.write(rpu);
    return payloadToT35(this.raw, 0, size);
  }

  private write(rpu: Rpu): number {
    const { writer, last } = this;
    const dm = hasDm(rpu.header) ? rpu.dm : undefined;
    if (hasDm(rpu.header) && !dm) throw new RangeError("vdr_dm_metadata_present_flag is 1, but dm is missing.");
    this.last = undefined;
    const sameHead = last !== undefined && last.header === rpu.header && last.mapping === rpu.mapping &&
      last.rpu_nal_prefix === rpu.rpu_nal_prefix;
    if (!sameHead) {
      rpuHead(writer.reset(), rpu);
      this.head = this.keep(0);
    }
    if (!sameHead || !sameDmHead(last.dm, rpu.dm)) {
      this.resume(this.head);
      if (dm) dmHead(writer, hasCompressedDm(rpu.header), dm);
      this.dm = this.keep(this.head.size);
      this.dmCrc = updateCrc32Mpeg2(-1, this.raw, 1, this.dm.size);
    }
    rpuTail(this.resume(this.dm), rpu, dm, rpu);
    const end = this.keep(this.dm.size, rpu.trailing_zeros).size;
    const raw = this.raw;
    if (!this.keepCrc) {
      const at = end - RPU_TRAILER_SIZE;
      const crc = updateCrc32Mpeg2(this.dmCrc, raw, this.dm.size, at);
      for (let k = 0; k < 4; k++) raw[at + k] = crc >>> (24 - 8 * k);
    }
    for (let k = 0; k < rpu.trailing_zeros; k++) raw[end + k] = 0;
    this.last = rpu;
    return end + rpu.trailing_zeros;
  }

  /** Moves what the writer holds to `raw[at..]`, with room for `spare` more bytes. */
  private keep(at: number, spare: number = 0): Written {
    const bytes = this.writer.toBytes();
    if (at + bytes.length + spare > this.raw.length) {
      const grown = new Uint8Array(2 * (at + bytes.length + spare));
      grown.set(this.raw);
      this.raw = grown;
    }
    this.raw.set(bytes, at);
    const whole = this.writer.position >> 3;
    const bits = this.writer.position & 7;
    return { size: at + whole, bits, value: bits === 0 ? 0 : bytes[whole] >> (8 - bits) };
  }

  private resume({ bits, value }: Written): BitWriter {
    this.writer.reset().u("", bits, value);
    return this.writer;
  }

  /** Puts a NAL unit header and the escaped RPU in `out`. Final zeros get no 3: they pad the stream, not the unit. */
  private escape(size: number): number {
    if (2 * size + NAL_HEADER_SIZE > this.out.length) this.out = new Uint8Array(4 * size);
    const { raw, out } = this;
    out[0] = 62 << 1;
    out[1] = 1;
    let end = NAL_HEADER_SIZE;
    for (let i = 0, zeros = 0; i < size; i++) {
      const byte = raw[i];
      if (zeros === 2 && byte <= 3) {
        out[end++] = 3;
        zeros = 0;
      }
      out[end++] = byte;
      zeros = byte === 0 ? zeros + 1 : 0;
    }
    return end;
  }
}

function sameDmHead(a: DmHead | undefined, b: DmHead | undefined): boolean {
  if (!a || !b) return a === b;
  return a.signal === b.signal && a.scene_refresh_flag === b.scene_refresh_flag &&
    a.affected_dm_metadata_id === b.affected_dm_metadata_id && a.current_dm_metadata_id === b.current_dm_metadata_id;
}
