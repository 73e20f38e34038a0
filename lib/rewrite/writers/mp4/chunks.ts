// Where the samples of a stbl box lie: stsz or stz2, stsc, and stco or co64.
import { concatBytes } from "../../../bits/bytes.ts";
import { type Box, optional, required } from "./boxes.ts";
import { entryCount, MAX_UINT32, need, setUint, uint, uints } from "./fields.ts";
import { damaged } from "./refusals.ts";

const SIZES_AT = 12;

/** A stsz or stz2 box. */
export class SizeTable {
  readonly count: number;
  /** The size of every sample, or 0 if each has its own. */
  readonly constant: number;
  private readonly bits: number;

  constructor(private readonly box: Box) {
    this.count = uint(box, 8);
    this.constant = box.type === "stsz" ? uint(box, 4) : 0;
    this.bits = box.type === "stz2" ? box.body[7] : this.constant > 0 ? 0 : 32;
    if (box.type === "stz2" && ![4, 8, 16].includes(this.bits)) throw damaged(`stz2 has a field_size of ${this.bits}`);
    need(box, SIZES_AT + this.count * this.bits / 8);
  }

  at(index: number): number {
    if (this.bits === 4) return this.box.body[SIZES_AT + (index >> 1)] >> (index & 1 ? 0 : 4) & 15;
    return this.constant || uint(this.box, SIZES_AT + index * this.bits / 8, this.bits / 8);
  }

  total(first: number, count: number): number {
    let total = count * this.constant;
    if (this.constant === 0) { for (let i = 0; i < count; i++) total += this.at(first + i); }
    return total;
  }

  /** Stores new sizes, in the same form if they fit it. Nothing can be read after that. */
  write(sizes: Float64Array): void {
    const { box } = this;
    if (sizes.every((size, i) => size === this.at(i))) return;
    if (this.constant > 0 && sizes[0] > 0 && sizes.every((size) => size === sizes[0])) {
      return setUint(box, 4, 4, sizes[0]);
    }
    const largest = sizes.reduce((a, b) => Math.max(a, b));
    const bits = [4, 8, 16].find((bits) => bits >= (this.bits || 32) && largest < 2 ** bits) ?? 32;
    const table = bits > 4
      ? uints(box.type, bits / 8, sizes)
      : new Uint8Array(Math.ceil(sizes.length / 2)).map((_, i) => sizes[2 * i] << 4 | (sizes[2 * i + 1] ?? 0));
    if (bits === this.bits) return box.body.set(table, SIZES_AT);
    box.type = bits === 32 ? "stsz" : "stz2";
    box.body = concatBytes([box.body.subarray(0, SIZES_AT), table]);
    setUint(box, 4, 4, bits === 32 ? 0 : bits);
  }
}

/** The chunks of a track, as they lie in the source. */
export class Chunks {
  readonly sizes: SizeTable;
  readonly offsets: Float64Array;
  private readonly box: Box;
  private readonly runs: Box;

  /** Undefined for a track that has no such tables at all, as some fragmented files have. */
  static of(stbl: Box): Chunks | undefined {
    const sizes = optional(stbl, "stsz", "stz2");
    const offsets = optional(stbl, "stco", "co64");
    return (sizes && uint(sizes, 8) > 0) || (offsets && uint(offsets, 4) > 0) ? new Chunks(stbl) : undefined;
  }

  private constructor(stbl: Box) {
    this.sizes = new SizeTable(required(stbl, "stsz", "stz2"));
    this.runs = required(stbl, "stsc");
    const box = this.box = required(stbl, "stco", "co64");
    const width = box.type === "co64" ? 8 : 4;
    this.offsets = new Float64Array(entryCount(box, 4, width)).map((_, i) => uint(box, 8 + width * i, width));
  }

  /** Visits each chunk with its offset, its first sample, its count of samples and its sample entry. */
  forEach(visit: (offset: number, first: number, count: number, entry: number) => void): void {
    const { runs, offsets, sizes } = this;
    const runCount = entryCount(runs, 4, 12);
    let sample = 0;
    for (let run = 0, at = 8; run < runCount; run++, at += 12) {
      const [first, next] = [uint(runs, at), run + 1 < runCount ? uint(runs, at + 12) : Infinity];
      if (next <= first || (run === 0 && first !== 1)) throw damaged("the chunks in a stsc box are out of order");
      const [perChunk, entry] = [uint(runs, at + 4), uint(runs, at + 8)];
      for (let chunk = first; chunk < next && chunk <= offsets.length; chunk++) {
        const count = Math.min(perChunk, sizes.count - sample);
        visit(offsets[chunk - 1], sample, count, entry);
        sample += count;
      }
    }
    if (sample < sizes.count) throw damaged(`a track has ${sizes.count} samples, but its chunks hold ${sample}`);
  }

  /** Stores the new offsets. stco becomes co64 if one needs that. */
  place(newOffset: (offset: number) => number): void {
    const { box } = this;
    const offsets = this.offsets.map(newOffset);
    if (box.type === "stco" && offsets.some((offset) => offset > MAX_UINT32)) {
      box.type = "co64";
      box.body = concatBytes([box.body.subarray(0, 8), new Uint8Array(8 * offsets.length)]);
    }
    const width = box.type === "co64" ? 8 : 4;
    offsets.forEach((offset, i) => setUint(box, 8 + width * i, width, offset));
  }
}
