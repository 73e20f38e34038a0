import type { BitReader } from "./reader.ts";

/** The table has a node for each four bits, with a branch for each of their values. */
const STEP = 4;
const BRANCHES = 1 << STEP;
const KEY_BITS = 16;
const MAX_CODE_BITS = 128;
const MAX_NODES = 4096;
/** More would make V8 double its space for new objects, which costs 16 MB. */
const MAX_VALUES = 256;
/** A full table starts again after this many offers, and then ever more rarely. Replaced values fill the heap. */
const FIRST_RESTART = 1 << 16;
const HASH_BITS = 12;

/**
 * A cache that finds a value by the bits that come next in a reader, without knowing how many of them count. So no code
 * may be the start of another with the same key; where one is, the later replaces the earlier.
 */
export class PrefixTable<T> {
  /** A branch is 0 for none, the index of a node, or the complement of the index of a value. */
  private branches = new Int16Array(BRANCHES);
  private nodes = 1;
  private values: T[] = [];
  /** The hashes of codes that were offered lately. */
  private readonly offered = new Int32Array(1 << HASH_BITS);
  private offers = 0;
  private restartAt = FIRST_RESTART;

  /** The value whose code follows, for a key of 16 bits. The reader does not move. */
  find(key: number, reader: BitReader): T | undefined {
    const { branches } = this;
    let next = 0;
    for (let shift = KEY_BITS - STEP; shift >= 0; shift -= STEP) {
      next = branches[next * BRANCHES + (key >> shift & BRANCHES - 1)];
      if (next === 0) return undefined;
    }
    for (let at = reader.position; next > 0; at += STEP) {
      const bits = reader.peek(at, STEP);
      next = bits < 0 ? 0 : branches[next * BRANCHES + bits];
    }
    return next < 0 ? this.values[~next] : undefined;
  }

  /**
   * Offers a value whose code lies at `[from, to)` in the reader. It is taken when it comes a second time, so that codes
   * which never repeat take no room. An empty or very long code is never taken.
   */
  offer(key: number, reader: BitReader, from: number, to: number, value: T): void {
    if (to === from || to - from > MAX_CODE_BITS) return;
    this.offers++;
    if (!this.wasOffered(key, reader, from, to) || !this.makeRoom()) return;
    let node = 0;
    for (let shift = KEY_BITS - STEP; shift >= 0; shift -= STEP) node = this.child(node, key >> shift & BRANCHES - 1);
    for (; to - from > STEP; from += STEP) node = this.child(node, reader.peek(from, STEP));
    // The bits after the code may have any value.
    const spare = STEP - (to - from);
    const first = node * BRANCHES + (reader.peek(from, to - from) << spare);
    this.branches.fill(~(this.values.push(value) - 1), first, first + (1 << spare));
  }

  private wasOffered(key: number, reader: BitReader, from: number, to: number): boolean {
    let hash = key + 1;
    for (let at = from; at < to; at += 8) {
      hash = Math.imul((hash << 8 | hash >>> 24) ^ reader.peek(at, Math.min(8, to - at)), 0x9e3779b1);
    }
    const slot = hash >>> 32 - HASH_BITS;
    const isKnown = this.offered[slot] === hash;
    this.offered[slot] = hash;
    return isKnown;
  }

  private child(node: number, bits: number): number {
    const at = node * BRANCHES + bits;
    if (this.branches[at] <= 0) this.branches[at] = this.nodes++;
    return this.branches[at];
  }

  private makeRoom(): boolean {
    const needed = this.nodes + (KEY_BITS + MAX_CODE_BITS) / STEP;
    if (needed > MAX_NODES || this.values.length === MAX_VALUES) {
      if (this.offers < this.restartAt) return false;
      this.branches.fill(0);
      this.nodes = 1;
      this.values = [];
      this.restartAt = 4 * this.offers;
    } else if (needed * BRANCHES > this.branches.length) {
      const grown = new Int16Array(Math.min(2 * needed, MAX_NODES) * BRANCHES);
      grown.set(this.branches);
      this.branches = grown;
    }
    return true;
  }
}
