import { ZeroScanBuffer } from "../bits/zero_scan.ts";
import { asFloat, asInteger } from "../media/numbers.ts";
import { MAX_METADATA_UNIT_SIZE, MAX_UNIT_SIZE, Unit, UNIT_HEAD_SIZE } from "../media/unit.ts";
import { InputError } from "../rule/input_error.ts";

export const PAGE = 4096;
/** Unless whole units are asked for, this much of a slice is delivered, however the stream was cut into reads. */
export const SLICE_HEAD_SIZE: number = 4 * UNIT_HEAD_SIZE;

/** Where a `ByteStreamSplitter` sends what it finds. Offsets count the bytes that were committed. */
export interface ByteStreamListener {
  unit(unit: Unit): void;
  /** Bytes other than zero come before the first start code. */
  leadingGarbage?(size: number): void;
}

/**
 * Splits an Annex B byte stream into NAL units, as it arrives. Read into `space()`, then `commit()` the count.
 * Unless whole units are asked for, the middle of a slice is dropped once it has been searched.
 */
export class ByteStreamSplitter {
  private readonly listener: ByteStreamListener;
  private readonly wholeUnits: boolean;
  private readonly reserved: number;
  readonly buffer: ZeroScanBuffer;
  /** How many bytes of slices were searched and not delivered. */
  dropped = 0;
  private readonly unit = new Unit();
  private filled = 0;
  private scanned = 0;
  /** The stream offset of a position in the buffer, past any dropped bytes, is that position plus this. */
  private shift = 0;
  /** The open unit starts here in the buffer; -1 before the first start code. */
  private unitStart = -1;
  private unitOffset = 0;
  private prefixSize = 0;
  /** How much of the open unit's start is intact; the bytes after that were dropped. */
  private intact = Infinity;
  /** Stream offset of the run of zeros that the scan is in; -1 outside one. */
  private zerosFrom = 0;
  private forbiddenAt = -1;
  private sawGarbage = false;

  /** The first `reserved` bytes of the buffer are left to the caller. */
  constructor(listener: ByteStreamListener, wholeUnits: boolean, reserved: number = 0) {
    this.listener = listener;
    this.wholeUnits = wholeUnits;
    this.reserved = reserved;
    this.buffer = new ZeroScanBuffer(reserved + UNIT_HEAD_SIZE);
    this.filled = this.scanned = reserved;
    this.shift = asFloat(0 - reserved);
    this.unit.inByteStream = true;
  }

  /** A start code has come since the start or the last gap. */
  get hasOpenUnit(): boolean {
    return this.unitStart >= 0;
  }

  /** Room for the next `size` bytes of the stream, inside `buffer`. */
  space(size: number): Uint8Array {
    this.compact();
    this.buffer.grow(this.filled + size);
    return this.buffer.bytes.subarray(this.filled, this.filled + size);
  }

  /** Takes `count` bytes that were put in `space()`, and reports each unit that they complete. */
  commit(count: number): void {
    const { bytes, find } = this.buffer;
    const end = this.filled += count;
    let at = this.scanned;
    while (true) {
      if (this.zerosFrom < 0) {
        const found = find(at, end);
        if (found < 0) {
          at = Math.max(at, end - 3);
          break;
        }
        this.zerosFrom = found + this.shift;
        at = found + 2;
      }
      while (at < end && bytes[at] === 0) at++;
      if (at === end) break;
      const zeros = at + this.shift - this.zerosFrom;
      if (bytes[at] === 1 && zeros >= 2) this.startUnit(at + 1, zeros);
      else if (this.unitStart < 0) this.sawGarbage = true;
      else if (this.forbiddenAt < 0) this.forbiddenAt = this.zerosFrom - this.unitOffset;
      this.zerosFrom = -1;
      at++;
    }
    this.scanned = at;
  }

  /**
   * Goes past `count` bytes without reading them, if they would be dropped, and gives whether it did. No pattern may
   * start in them, or in the three bytes before.
   */
  pass(count: number): boolean {
    const held = this.scanned - this.unitStart;
    if (this.unitStart < 0 || this.zerosFrom >= 0 || held < SLICE_HEAD_SIZE || !this.dropsData()) return false;
    this.scanned = this.filled;
    this.shift += count;
    return true;
  }

  /** Reports the last unit. Call it at the end of the stream, or at a gap in it. */
  flush(): void {
    const streamEnd = this.filled + this.shift;
    if (this.zerosFrom < 0) {
      let at = this.filled;
      while (at > this.scanned && this.buffer.bytes[at - 1] === 0) at--;
      this.zerosFrom = at + this.shift;
    }
    this.closeUnit(streamEnd - this.zerosFrom);
    this.unitStart = -1;
    this.scanned = this.filled;
    this.zerosFrom = this.unitOffset = streamEnd;
  }

  private startUnit(start: number, zeros: number): void {
    const prefixSize = zeros > 2 ? 4 : 3;
    this.closeUnit(zeros + 1 - prefixSize);
    this.unitStart = start;
    this.unitOffset = start + this.shift;
    this.prefixSize = prefixSize;
    this.intact = Infinity;
    this.forbiddenAt = -1;
  }

  private closeUnit(trailingZeros: number): void {
    const size = this.zerosFrom - this.unitOffset;
    if (this.unitStart < 0) {
      if (this.sawGarbage) this.listener.leadingGarbage?.(size);
      this.sawGarbage = false;
      return;
    }
    const unit = this.unit;
    unit.bytes = this.buffer.bytes;
    unit.start = this.unitStart | 0;
    const kept = size > SLICE_HEAD_SIZE && this.dropsData() ? SLICE_HEAD_SIZE : Math.min(size, this.intact);
    this.dropped += size - kept;
    unit.end = this.unitStart + kept | 0;
    unit.size = asInteger(size);
    unit.offset = this.unitOffset;
    unit.prefixSize = this.prefixSize;
    unit.trailingZeros = asInteger(trailingZeros);
    unit.forbiddenAt = this.forbiddenAt;
    this.listener.unit(unit);
  }

  /** Whether only the start of the open unit is needed. Its first byte must have been read. */
  private dropsData(): boolean {
    return !this.wholeUnits && (this.buffer.bytes[this.unitStart] & 0x40) === 0;
  }

  /**
   * Moves what is still needed, the open unit's start and the bytes not yet searched, to the front, so that it ends on
   * a page boundary. Some processors copy four times as slowly where the target is a few bytes off the file's pages.
   */
  private compact(): void {
    this.buffer.grow(this.filled + PAGE);
    const bytes = this.buffer.bytes;
    const tail = bytes.slice(this.scanned, this.filled);
    let kept = 0;
    if (this.unitStart >= 0) {
      const held = this.scanned - this.unitStart;
      const limit = this.wholeUnits ? MAX_UNIT_SIZE : this.dropsData() ? SLICE_HEAD_SIZE : MAX_METADATA_UNIT_SIZE;
      if (held > limit) {
        if (this.wholeUnits && this.zerosFrom < 0) {
          throw new InputError(`The NAL unit at byte ${this.unitOffset} exceeds the limit of ${limit >> 20} MiB.`);
        }
        if (this.wholeUnits && this.scanned + this.shift - this.zerosFrom > limit) {
          throw new InputError(`The zeros after byte ${this.unitOffset} exceed the limit of ${limit >> 20} MiB.`);
        }
        this.intact = limit;
      }
      kept = Math.min(held, limit);
    }
    let start = this.reserved;
    // A unit that is already at the front stays, or a large one would be moved for every read.
    if (kept > UNIT_HEAD_SIZE && this.unitStart < start + PAGE) start = this.unitStart;
    else start += -(start + kept + tail.length) & (PAGE - 1);
    if (kept > 0 && start !== this.unitStart) bytes.copyWithin(start, this.unitStart, this.unitStart + kept);
    if (this.unitStart >= 0) this.unitStart = start;
    const to = start + kept;
    bytes.set(tail, to);
    this.shift += this.scanned - to;
    this.filled -= this.scanned - to;
    this.scanned = to;
  }
}
