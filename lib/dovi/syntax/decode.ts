import { BitstreamError, type Coder } from "../../bits/coder.ts";
import { updateCrc32Mpeg2 } from "../../bits/crc.ts";
import { BitReader } from "../../bits/reader.ts";
import type { RpuBlock } from "./block_types.ts";
import { RpuBuffer } from "./buffers.ts";
import { dmBlocks, type DmHead, dmHead, extensionBlock, type RpuBlockList, sameSignal } from "./dm.ts";
import { hasCompressedDm, profile8Header } from "./header.ts";
import { type RpuMapping, rpuMapping } from "./mapping.ts";
import {
  hasDm,
  hasMapping,
  MAX_RPU_SIZE,
  type Rpu,
  RPU_PREFIX,
  RPU_TRAILER_SIZE,
  type RpuStart,
  rpuStart,
  rpuTail,
} from "./rpu.ts";
import { type DoviT35, doviT35, newDoviT35 } from "./t35.ts";

/** The size of the NAL unit header before an RPU in HEVC. */
export const NAL_HEADER_SIZE = 2;

/** The bytes of one RPU and the parts that were read from them, each with the bit position after it. */
class Reading {
  readonly buffer = new RpuBuffer();
  /** The byte at which the CRC starts. */
  crcAt = 0;
  start: RpuStart = { rpu_nal_prefix: RPU_PREFIX, header: profile8Header() };
  startEnd = 0;
  mapping: RpuMapping | undefined;
  mappingEnd = 0;
  dm: DmHead | undefined;
  dmEnd = 0;
  /** The CRC register after the whole bytes before `dmEnd`. */
  dmCrc = -1;
  blockCount = 0;
  /** The blocks of both lists, with the bits from the start of each to the CRC, and its own bits. */
  readonly blocks: RpuBlock[] = [];
  readonly blockDistances: number[] = [];
  readonly blockBits: number[] = [];
  /** The CM v4.0 list, with the bits from its start and from its end to the CRC. */
  list: RpuBlockList | undefined;
  listDistance = 0;
  listEndDistance = 0;
}

/**
 * Reads the RPUs of one stream, in order. A wrong value or CRC is read as it is; where reading can't go on, the methods
 * throw a BitstreamError, and the decoder stays usable.
 *
 * The bits that an RPU has in common with the last one, at its start and at its end, are not parsed again. Its
 * `header`, `mapping`, `dm.signal` and blocks are then the very objects of the last result, so `===` tells that they
 * need no new check. Treat results as read-only.
 */
export class RpuDecoder {
  private readonly reader: BitReader;
  private readonly reuse: boolean;
  /** The container of the RPU that `t35` read last. It is reused. */
  readonly container: DoviT35 = newDoviT35();
  private current = new Reading();
  /** The last RPU that was read in full. */
  private last = new Reading();
  /** How many bits before the CRC the two have in common. */
  private sameEnding = 0;

  /** To trace every field, pass a tracing `reader` and turn `reuse` off. The reader is reset for each RPU. */
  constructor(reader: BitReader = new BitReader(), reuse: boolean = true) {
    this.reader = reader;
    this.reuse = reuse;
  }

  /** Reads an HEVC NAL unit of type 62, from its header on. */
  nal(bytes: Uint8Array, start: number = 0, end: number = bytes.length): Rpu {
    return this.escaped(bytes, Math.min(start + NAL_HEADER_SIZE, end), end);
  }

  /** Reads an RPU with emulation prevention, from its prefix byte on: an entry of an RPU file. */
  escaped(bytes: Uint8Array, start: number = 0, end: number = bytes.length): Rpu {
    checkSize(end - start);
    return this.read(this.current.buffer.unescape(bytes, start, end));
  }

  /** Reads an RPU without emulation prevention, from its prefix byte on. */
  payload(bytes: Uint8Array, start: number = 0, end: number = bytes.length): Rpu {
    checkSize(end - start);
    return this.read(this.current.buffer.load(bytes, start, end));
  }

  /** Reads a T.35 message, from its country code on. */
  t35(bytes: Uint8Array, start: number = 0, end: number = bytes.length): Rpu {
    return this.contained(doviT35(this.reader.reset(bytes, start, end), this.container));
  }

  /** Reads the RPU of a T.35 message that is already parsed. */
  contained({ emdf_payload }: DoviT35): Rpu {
    checkSize(emdf_payload.length + 1);
    const { buffer } = this.current;
    const size = buffer.load(emdf_payload, 0, emdf_payload.length, 1);
    buffer.bytes[0] = RPU_PREFIX;
    return this.read(size);
  }

  private read(size: number): Rpu {
    const { current, last } = this;
    const { buffer } = current;
    const { bytes } = buffer;
    let end = size;
    while (end > 0 && bytes[end - 1] === 0) end--;
    const io = this.reader.reset(bytes, 0, end, buffer.words);
    const comparable = this.reuse && last.dmEnd > 0;
    this.readHead(comparable ? buffer.sameLeadingBits(last.buffer, Math.min(end, (last.dmEnd + 7) >> 3)) : -1);

    const crcAt = current.crcAt = end - RPU_TRAILER_SIZE;
    const headSize = current.dmEnd >> 3;
    this.sameEnding = comparable ? buffer.sameTrailingBits(crcAt, last.buffer, last.crcAt, crcAt - headSize) : 0;
    current.blockCount = 0;
    const dm = current.dm && dmBlocks(io, current.dm, this.block, undefined, this.lastList);
    current.list = dm?.cmv40;
    current.listEndDistance = crcAt * 8 - io.position;
    const rpu = rpuTail(io, current.start, current.mapping, dm);
    rpu.computed_crc32 = updateCrc32Mpeg2(current.dmCrc, bytes, headSize, crcAt) >>> 0;
    rpu.trailing_zeros = size - end;
    this.current = last;
    this.last = current;
    return rpu;
  }

  /** Reads up to the blocks. The first `same` bits are those of the last RPU. */
  private readHead(same: number): void {
    const { current, last, reader: io } = this;
    if (same >= last.startEnd) {
      io.position = last.startEnd;
      current.start = last.start;
    } else current.start = rpuStart(io, last.start);
    current.startEnd = io.position;
    const { header } = current.start;

    if (same >= last.mappingEnd) {
      io.position = last.mappingEnd;
      current.mapping = last.mapping;
    } else current.mapping = hasMapping(header) ? rpuMapping(io, header) : undefined;
    current.mappingEnd = io.position;

    if (same >= last.dmEnd) {
      io.position = last.dmEnd;
      current.dm = last.dm;
      current.dmCrc = last.dmCrc;
    } else {
      const dm = current.dm = hasDm(header) ? dmHead(io, hasCompressedDm(header)) : undefined;
      const known = this.reuse ? last.dm?.signal : undefined;
      if (dm?.signal && known && sameSignal(dm.signal, known)) dm.signal = known;
      current.dmCrc = updateCrc32Mpeg2(-1, current.buffer.bytes, 1, io.position >> 3);
    }
    current.dmEnd = io.position;
  }

  private readonly lastList = (): RpuBlockList | undefined => {
    const { current, last, reader } = this;
    const distance = current.listDistance = current.crcAt * 8 - reader.position;
    if (!last.list || distance !== last.listDistance || distance > this.sameEnding || last.listEndDistance < 0) return;
    reader.position += distance - last.listEndDistance;
    return last.list;
  };

  private readonly block = (io: Coder): RpuBlock => {
    const { current, last, reader } = this;
    const index = current.blockCount++;
    const from = reader.position;
    const distance = current.crcAt * 8 - from;
    let block: RpuBlock;
    if (distance <= this.sameEnding && index < last.blockCount && last.blockDistances[index] === distance) {
      block = last.blocks[index];
      reader.position += last.blockBits[index];
    } else block = extensionBlock(io);
    current.blocks[index] = block;
    current.blockDistances[index] = distance;
    current.blockBits[index] = reader.position - from;
    return block;
  };
}

function checkSize(size: number): void {
  if (size <= MAX_RPU_SIZE) return;
  throw new BitstreamError("rpu_data", `The RPU has ${size} bytes; more than ${MAX_RPU_SIZE} can't be read.`);
}
