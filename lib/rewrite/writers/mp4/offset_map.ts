import { NumberList } from "../number_list.ts";
import { unsupported } from "./refusals.ts";

/** Says where a byte of the source lies in the output. It is told of each replaced range, in file order. */
export class OffsetMap {
  private readonly starts = new NumberList();
  private readonly ends = new NumberList();
  /** How far the bytes after each range have moved. */
  private readonly shifts = new NumberList();

  /** Records that `[start, end)` becomes `size` other bytes, and returns the index of the range. */
  replace(start: number, end: number, size: number): number {
    const index = this.starts.length;
    this.starts.push(start);
    this.ends.push(end);
    this.shifts.push((this.shifts.find(index - 1) ?? 0) + size - (end - start));
    return index;
  }

  /** Gives a range more bytes in the output. */
  grow(index: number, by: number): void {
    for (let i = index; i < this.shifts.length; i++) this.shifts.set(i, this.shifts.at(i) + by);
  }

  /** The new offset. An offset inside a replaced range goes to the start of what replaced it. */
  at(offset: number): number {
    const next = this.ends.firstAbove(offset);
    return Math.min(offset, this.starts.find(next) ?? offset) + (this.shifts.find(next - 1) ?? 0);
  }

  /** The new offset of a byte that a `type` box points at. It is refused if that byte is gone. */
  exact(offset: number, type: string): number {
    if (this.keeps(offset, offset)) return this.at(offset);
    throw unsupported(`a ${type} box points at byte ${offset}, which is inside a part that changes`);
  }

  /** Whether `[start, end)` is copied as it is. */
  keeps(start: number, end: number): boolean {
    return (this.starts.find(this.ends.firstAbove(start)) ?? end) >= end;
  }
}
