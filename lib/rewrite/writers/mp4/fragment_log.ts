// What the sidx and tfra boxes must know about fragments that are already written.
import { firstPassing } from "./search.ts";

/** What changed in one moof box, besides sizes. Times are presentation times of the edited track. */
export class FragmentChanges {
  oldStart = Infinity;
  start = Infinity;
  /** Its first sample was a sync sample, and no longer is. */
  lostFirstSync = false;
  /** The new time of each former sync sample that changed, by its old time. Null if it is no longer a sync sample. */
  syncTimes: Map<number, number | null> | undefined;

  /** `droppedTrafs` has the numbers of the traf boxes that are gone, from 1. */
  constructor(readonly offset: number, readonly droppedTrafs: readonly number[]) {}

  addSample(oldTime: number, time: number, wasSync: boolean, sync: boolean): void {
    if (this.oldStart === Infinity) this.lostFirstSync = wasSync && !sync;
    this.oldStart = Math.min(this.oldStart, oldTime);
    this.start = Math.min(this.start, time);
    if (wasSync && (!sync || time !== oldTime)) (this.syncTimes ??= new Map()).set(oldTime, sync ? time : null);
  }
}

/** The changes of all fragments, in file order. It stays empty where only sizes change. */
export class FragmentLog {
  readonly list: FragmentChanges[] = [];

  at(offset: number): FragmentChanges | undefined {
    const found = this.list[firstPassing(this.list.length, (i) => this.list[i].offset >= offset)];
    return found?.offset === offset ? found : undefined;
  }

  /** The fragments with samples of the edited track in `[start, end)` of the source, or else the first after it. */
  within(start: number, end: number): FragmentChanges[] {
    const { list } = this;
    const found: FragmentChanges[] = [];
    for (let i = firstPassing(list.length, (i) => list[i].offset >= start); i < list.length; i++) {
      if (list[i].offset >= end && found.length > 0) break;
      if (list[i].start < Infinity) found.push(list[i]);
    }
    return found;
  }
}
