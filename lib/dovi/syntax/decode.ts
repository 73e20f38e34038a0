import { BitstreamError } from "../../bits/coder.ts";
import { updateCrc32Mpeg2 } from "../../bits/crc.ts";
import { Unescaper } from "../../bits/emulation.ts";
import { BitReader } from "../../bits/reader.ts";
import { type DmHead, dmHead } from "./dm.ts";
import { hasCompressedDm, profile8Header } from "./header.ts";
import { hasDm, MAX_RPU_SIZE, type Rpu, RPU_PREFIX, RPU_TRAILER_SIZE, type RpuHead, rpuHead, rpuTail } from "./rpu.ts";
import { type DoviT35, doviT35, newDoviT35 } from "./t35.ts";

/** The size of the NAL unit header before an RPU in HEVC. */
export const NAL_HEADER_SIZE = 2;

/**
 * Reads the RPUs of one stream, in order. A wrong value or CRC is read as it is; where reading can't go on, the methods
 * throw a BitstreamError, and the decoder stays usable.
 *
 * The `header`, `mapping` and `dm.signal` of a result are the very objects of the last result when the RPU starts with
 * the same bits, so `===` tells that they need no new check. Treat results as read-only.
 */
export class RpuDecoder {
  /** The container of the RPU that `t35` read last. It is reused. */
  readonly container: DoviT35 = newDoviT35();
  private unescaper = new Unescaper();
  /** Holds the last RPU that was read in full. */
  private previous = new Unescaper();
  private head: RpuHead = { rpu_nal_prefix: RPU_PREFIX, header: profile8Header(), mapping: undefined };
  private dm: DmHead | undefined;
  /** Bit positions after `head` and `dm` in `previous`. */
  private headEnd = Infinity;
  private dmEnd = Infinity;
  /** The CRC register after the whole bytes before `dmEnd`. */
  private dmCrc = -1;

  /** To trace every field, pass a tracing `reader` and turn `reuse` off. The reader is reset for each RPU. */
  constructor(private readonly reader: BitReader = new BitReader(), private readonly reuse: boolean = true) {}

  /** Reads an HEVC NAL unit of type 62, from its header on. */
  nal(bytes: Uint8Array, start: number = 0, end: number = bytes.length): Rpu {
    return this.escaped(bytes, Math.min(start + NAL_HEADER_SIZE, end), end);
  }

  /** Reads an RPU with emulation prevention, from its prefix byte on: an entry of an RPU file. */
  escaped(bytes: Uint8Array, start: number = 0, end: number = bytes.length): Rpu {
    checkSize(end - start);
    return this.read(this.unescaper.unescape(bytes, start, end));
  }

  /** Reads an RPU without emulation prevention, from its prefix byte on. */
  payload(bytes: Uint8Array, start: number = 0, end: number = bytes.length): Rpu {
    this.room(end - start).set(bytes.subarray(start, end));
    return this.read(end - start);
  }

  /** Reads a T.35 message, from its country code on. */
  t35(bytes: Uint8Array, start: number = 0, end: number = bytes.length): Rpu {
    return this.contained(doviT35(this.reader.reset(bytes, start, end), this.container));
  }

  /** Reads the RPU of a T.35 message that is already parsed. */
  contained({ emdf_payload }: DoviT35): Rpu {
    const payload = this.room(emdf_payload.length + 1);
    payload[0] = RPU_PREFIX;
    payload.set(emdf_payload, 1);
    return this.read(emdf_payload.length + 1);
  }

  private room(size: number): Uint8Array {
    checkSize(size);
    if (size + 4 > this.unescaper.bytes.length) this.unescaper.bytes = new Uint8Array(2 * size + 4);
    return this.unescaper.bytes;
  }

  private read(size: number): Rpu {
    const current = this.unescaper;
    const bytes = current.bytes;
    let end = size;
    while (end > 0 && bytes[end - 1] === 0) end--;
    const io = this.reader.reset(bytes, 0, end);
    const same = this.sameBits(bytes, end);

    let { head, dm, headEnd, dmEnd, dmCrc } = this;
    if (same < headEnd) {
      head = rpuHead(io, head);
      headEnd = io.position;
    }
    if (same < dmEnd) {
      io.position = headEnd;
      dm = hasDm(head.header) ? dmHead(io, hasCompressedDm(head.header)) : undefined;
      dmEnd = io.position;
      dmCrc = updateCrc32Mpeg2(-1, bytes, 1, dmEnd >> 3);
    }
    io.position = dmEnd;
    const rpu = rpuTail(io, head, dm);
    rpu.computed_crc32 = updateCrc32Mpeg2(dmCrc, bytes, dmEnd >> 3, end - RPU_TRAILER_SIZE) >>> 0;
    rpu.trailing_zeros = size - end;

    this.head = head;
    this.dm = dm;
    this.headEnd = headEnd;
    this.dmEnd = dmEnd;
    this.dmCrc = dmCrc;
    this.unescaper = this.previous;
    this.previous = current;
    return rpu;
  }

  /** How many leading bits `bytes` shares with the last RPU, as far as that matters. */
  private sameBits(bytes: Uint8Array, end: number): number {
    if (!this.reuse || this.dmEnd === Infinity) return 0;
    const previous = this.previous.bytes;
    const limit = Math.min(end, (this.dmEnd + 7) >> 3);
    let at = 0;
    while (at < limit && bytes[at] === previous[at]) at++;
    return at === limit ? at * 8 : at * 8 + Math.clz32(bytes[at] ^ previous[at]) - 24;
  }
}

function checkSize(size: number): void {
  if (size <= MAX_RPU_SIZE) return;
  throw new BitstreamError("rpu_data", `The RPU has ${size} bytes; more than ${MAX_RPU_SIZE} can't be read.`);
}
