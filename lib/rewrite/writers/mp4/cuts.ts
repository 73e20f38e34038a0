import type { NumberList } from "../number_list.ts";
import { damaged } from "./refusals.ts";

/** A range of the source that may change: sample `index` of the edited track, or data that is dropped. */
export interface Cut {
  start: number;
  end: number;
  index: number;
}
export const DROPPED = -1;

/** The samples of the edited track and the ranges that are dropped, in file order. */
export class Cuts {
  /** The index of a sample, or the complement of an index of `dropped`. An object for each would take 15 times as much. */
  private readonly order: Int32Array;

  constructor(
    private readonly offsets: NumberList,
    private readonly sizes: NumberList,
    private readonly dropped: readonly Cut[],
  ) {
    const all = new Int32Array(dropped.length + sizes.length);
    let count = 0;
    for (let key = -dropped.length; key < sizes.length; key++) {
      if (this.endOf(key) > this.startOf(key)) all[count++] = key;
    }
    const order = this.order = all.subarray(0, count);
    const firstClash = (): number => order.findIndex((key, i) => i > 0 && this.startOf(key) < this.endOf(order[i - 1]));
    if (firstClash() < 0) return;
    order.sort((a, b) => this.startOf(a) - this.startOf(b));
    const clash = firstClash();
    if (clash >= 0) throw damaged(`two samples share the bytes at ${this.startOf(order[clash])}`);
  }

  /** Undefined past the last. */
  at(place: number): Cut | undefined {
    if (place >= this.order.length) return undefined;
    const key = this.order[place];
    return { start: this.startOf(key), end: this.endOf(key), index: key < 0 ? DROPPED : key };
  }

  private startOf(key: number): number {
    return key < 0 ? this.dropped[~key].start : this.offsets.at(key);
  }

  private endOf(key: number): number {
    return key < 0 ? this.dropped[~key].end : this.offsets.at(key) + this.sizes.at(key);
  }
}
