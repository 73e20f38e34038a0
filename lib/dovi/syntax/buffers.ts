// The byte-level work on an RPU, four bytes at a time. An RPU is parsed for every picture and has no slice data to hide
// behind, so loops over single bytes would take most of the time.
import { hasZeroByte, Unescaper } from "../../bits/emulation.ts";
import { BitWriter } from "../../bits/writer.ts";

/** A reused buffer for one RPU. */
export class RpuBuffer extends Unescaper {
  /** Puts `source[start..end)` at `at`, and gives the end of it. What was there before may be lost. */
  load(source: Uint8Array, start: number, end: number, at: number = 0): number {
    this.reserve(at + end - start, 0);
    this.bytes.set(end - start === source.length ? source : source.subarray(start, end), at);
    return at + end - start;
  }

  /** Escapes `raw[from..size)` to `to`, where the two bytes before are already escaped output, and gives the end. */
  escape(raw: RewindingWriter, from: number, size: number, to: number): number {
    this.reserve(to + 2 * (size - from), to);
    const { bytes, words } = this;
    const source = raw.contents;
    const sourceWords = raw.words();
    let zeros = bytes[to - 1] !== 0 ? 0 : bytes[to - 2] !== 0 ? 1 : 2;
    while (from < size) {
      if (zeros < 2 && from + 4 <= size) {
        const word = sourceWords.getInt32(from, true);
        if (!hasZeroByte(word)) {
          words.setInt32(to, word, true);
          from += 4;
          to += 4;
          zeros = 0;
          continue;
        }
      }
      const byte = source[from++];
      if (zeros === 2 && byte <= 3) {
        bytes[to++] = 3;
        zeros = 0;
      }
      bytes[to++] = byte;
      zeros = byte === 0 ? zeros + 1 : 0;
    }
    return to;
  }

  /** How many of the first `limit` bytes' leading bits are the same in `other`. */
  sameLeadingBits(other: RpuBuffer, limit: number): number {
    const ours = this.words;
    const theirs = other.words;
    for (let at = 0; at < limit; at += 4) {
      const difference = ours.getInt32(at) ^ theirs.getInt32(at);
      if (difference !== 0) return Math.min(at * 8 + Math.clz32(difference), limit * 8);
    }
    return limit * 8;
  }

  /** How many bits before `end` are the same as before `otherEnd` in `other`. It stops at about `limit` bytes. */
  sameTrailingBits(end: number, other: RpuBuffer, otherEnd: number, limit: number): number {
    const ours = this.words;
    const theirs = other.words;
    let same = 0;
    for (; same < limit && same + 4 <= end && same + 4 <= otherEnd; same += 4) {
      const difference = ours.getInt32(end - same - 4) ^ theirs.getInt32(otherEnd - same - 4);
      if (difference !== 0) return same * 8 + 31 - Math.clz32(difference & -difference);
    }
    return same * 8;
  }
}

/** A writer that can go back to keep the start of what it wrote, and shows its bytes without a copy. */
export class RewindingWriter extends BitWriter {
  private viewed: Uint8Array = this.contents;
  private view: DataView = new DataView(this.contents.buffer);

  get contents(): Uint8Array {
    return this.data;
  }

  words(): DataView {
    if (this.viewed !== this.contents) this.view = new DataView((this.viewed = this.contents).buffer);
    return this.view;
  }

  /** Up to 24 bits that were written at `position`. */
  written(position: number, bits: number): number {
    const { contents } = this;
    const at = position >> 3;
    const word = contents[at] << 24 | contents[at + 1] << 16 | contents[at + 2] << 8 | contents[at + 3];
    return word << (position & 7) >>> (32 - bits);
  }

  /** Writes up to 24 bits without checking them. */
  append(bits: number, value: number): void {
    this.put(bits, value);
  }

  rewind(position: number): this {
    const at = position >> 3;
    this.contents[at] &= 0xff00 >> (position & 7);
    this.contents.fill(0, at + 1, (this.position + 7) >> 3);
    this.position = position;
    return this;
  }
}
