import { sameBytes } from "../bits/bytes.ts";

const PAGE_SIZE = 1 << 20;

/** A list of encoded RPUs that takes little more memory than their bytes. A repeat of the last one is stored once. */
export class RpuStore {
  private readonly pages: Uint8Array[] = [];
  /** For each RPU: its page, start and end. */
  private places = new Int32Array(3 << 10);
  private used = PAGE_SIZE;
  private last: Uint8Array | undefined;
  length = 0;

  /** Adds a copy of `bytes[start..end)`. */
  add(bytes: Uint8Array, start: number = 0, end: number = bytes.length): void {
    const size = end - start;
    // The byte before the terminator belongs to the CRC, so it tells most RPUs apart.
    if (!this.last || this.last[size - 2] !== bytes[end - 2] || !sameBytes(this.last, bytes, start, end)) {
      if (this.used + size >= PAGE_SIZE) {
        this.pages.push(new Uint8Array(Math.max(PAGE_SIZE, size)));
        this.used = 0;
      }
      this.last = this.pages[this.pages.length - 1].subarray(this.used, this.used += size);
      this.last.set(size === bytes.length ? bytes : bytes.subarray(start, end));
    }
    const at = 3 * this.length++;
    if (at === this.places.length) {
      const grown = new Int32Array(2 * at);
      grown.set(this.places);
      this.places = grown;
    }
    this.places[at] = this.pages.length - 1;
    this.places[at + 1] = this.used - size;
    this.places[at + 2] = this.used;
  }

  /** A view of one RPU. */
  at(index: number): Uint8Array {
    const { places } = this;
    return this.pages[places[3 * index]].subarray(places[3 * index + 1], places[3 * index + 2]);
  }
}
