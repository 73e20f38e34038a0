import { unsupported } from "./refusals.ts";
import { firstPassing } from "./search.ts";

/** Says where a byte of the source lies in the output. It is told of each replaced range, in file order. */
export class OffsetMap {
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];
  /** How far the bytes after each range have moved. */
  private readonly shifts: number[] = [];

  /** Records that `[start, end)` becomes `size` other bytes, and returns the index of the range. */
  replace(start: number, end: number, size: number): number {
    this.starts.push(start);
    this.ends.push(end);
    return this.shifts.push((this.shifts.at(-1) ?? 0) + size - (end - start)) - 1;
  }

  /** Gives a range more bytes in the output. */
  grow(index: number, by: number): void {
    for (let i = index; i < this.shifts.length; i++) this.shifts[i] += by;
  }

  /** The new offset. An offset inside a replaced range goes to the start of what replaced it. */
  at(offset: number): number {
    const next = this.firstAfter(offset);
    return Math.min(offset, this.starts[next] ?? offset) + (next > 0 ? this.shifts[next - 1] : 0);
  }

  /** The new offset of a byte that a `type` box points at. It is refused if that byte is gone. */
  exact(offset: number, type: string): number {
    if (this.keeps(offset, offset)) return this.at(offset);
    throw unsupported(`a ${type} box points at byte ${offset}, which is inside a part that changes`);
  }

  /** Whether `[start, end)` is copied as it is. */
  keeps(start: number, end: number): boolean {
    return (this.starts[this.firstAfter(start)] ?? end) >= end;
  }

  /** The index of the first range that ends after `offset`. */
  private firstAfter(offset: number): number {
    return firstPassing(this.ends.length, (i) => this.ends[i] > offset);
  }
}
