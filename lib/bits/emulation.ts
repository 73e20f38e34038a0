const THREES = 0x03030303;

/** Whether any of the four bytes of a word is 0. */
export function hasZeroByte(word: number): boolean {
  return ((word - 0x01010101) & ~word & 0x80808080) !== 0;
}

/** Removes emulation prevention bytes from NAL units, into one reused buffer, four bytes at a time. */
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
    if (source !== this.source) {
      this.source = source;
      this.sourceWords = new DataView(source.buffer, source.byteOffset, source.length);
    }
    const { bytes, words, sourceWords } = this;
    let to = 0;
    for (let from = start; from < end;) {
      for (let word; from + 4 <= end && !hasZeroByte((word = sourceWords.getInt32(from, true)) ^ THREES); from += 4) {
        words.setInt32(to, word, true);
        to += 4;
      }
      while (from < end && source[from] !== 3) bytes[to++] = source[from++];
      if (from < end && (from - start < 2 || (source[from - 1] | source[from - 2]) !== 0)) bytes[to++] = 3;
      from++;
    }
    return to;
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
