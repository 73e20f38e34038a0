import { MAX_POOLED_SIZE, pool } from "./pool.ts";

/** Whether any of the four bytes of a word is 0. */
export function hasZeroByte(word: number): boolean {
  return ((word - 0x01010101) & ~word & 0x80808080) !== 0;
}

/** Copies `source[start..end)` to `target` at `to` without emulation prevention bytes, and returns where it ends there. */
function copyUnescaped(source: DataView, start: number, end: number, target: DataView, to: number): number {
  let from = start | 0;
  to |= 0;
  for (const lastWord = end - 4; from <= lastWord;) {
    const word = source.getInt32(from, true);
    target.setInt32(to, word, true);
    const others = word ^ 0x03030303;
    const threes = (others - 0x01010101 | 0) & ~others & 0x80808080;
    if (threes === 0) {
      from = from + 4 | 0;
      to = to + 4 | 0;
      continue;
    }
    // The lowest bit that is set belongs to the first 3.
    const before = 31 - Math.clz32(threes & -threes) >> 3;
    const isEscape = from + before - start >= 2 && source.getInt16(from + before - 2) === 0;
    from = from + before + 1 | 0;
    to = to + before + (isEscape ? 0 : 1) | 0;
  }
  for (; from < end; from++) {
    const byte = source.getUint8(from);
    if (byte !== 3 || from - start < 2 || source.getInt16(from - 2) !== 0) target.setUint8(to++, byte);
  }
  return to;
}

/** Removes emulation prevention bytes from NAL units, into one reused buffer. */
export class Unescaper {
  /** Holds the last result. It is overwritten by the next call. */
  bytes: Uint8Array = new Uint8Array(1024);
  /** A view of all of `bytes`. */
  words: DataView = new DataView(this.bytes.buffer);
  private source: Uint8Array = this.bytes;
  private sourceWords: DataView = this.words;

  /** Unescapes `source[start..end)` into `bytes` and returns the length. */
  unescape(source: Uint8Array, start: number, end: number): number {
    this.reserve(end - start, 0);
    return copyUnescaped(this.wordsOf(source), start, end, this.words, 0);
  }

  /** Unescapes `source[start..end)` into an array that may be kept. A short one is pooled. */
  copy(source: Uint8Array, start: number, end: number): Uint8Array {
    if (end - start > MAX_POOLED_SIZE) return removeEmulationPrevention(source.subarray(start, end));
    pool.reserve(end - start);
    return pool.take(copyUnescaped(this.wordsOf(source), start, end, pool.words, pool.at));
  }

  private wordsOf(source: Uint8Array): DataView {
    if (source !== this.source) {
      this.source = source;
      this.sourceWords = new DataView(source.buffer, source.byteOffset, source.length);
    }
    return this.sourceWords;
  }

  /** Makes room for `size` bytes, and keeps the first `kept`. The slack keeps a four-byte window inside the array. */
  protected reserve(size: number, kept: number): void {
    if (size + 4 <= this.bytes.length) return;
    const grown = new Uint8Array(2 * size + 4);
    grown.set(this.bytes.subarray(0, kept));
    this.bytes = grown;
    this.words = new DataView(grown.buffer);
  }
}

const shared = new Unescaper();

/** A copy of `escaped` without its emulation prevention bytes. */
export function removeEmulationPrevention(escaped: Uint8Array): Uint8Array {
  const length = shared.unescape(escaped, 0, escaped.length);
  return shared.bytes.slice(0, length);
}

/** A copy of `raw` with a 3 wherever two zeros are followed by 0 to 3, or end the data (ISO/IEC 23008-2 7.4.2). */
export function addEmulationPrevention(raw: Uint8Array): Uint8Array {
  const out = new Uint8Array(raw.length + (raw.length >> 1) + 1);
  let length = 0;
  let zeros = 0;
  for (let i = 0; i < raw.length; i++) {
    const byte = raw[i];
    if (zeros === 2 && byte <= 3) {
      out[length++] = 3;
      zeros = 0;
    }
    out[length++] = byte;
    zeros = byte === 0 ? zeros + 1 : 0;
  }
  if (zeros === 2) out[length++] = 3;
  return out.subarray(0, length);
}
