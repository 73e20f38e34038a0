// What the sidx and tfra boxes must know about fragments that are already written.
import { firstPassing } from "../search.ts";

/** Where a sample is listed in a moof box. Each number counts from 1, as in a tfra box. */
export type SamplePlace = readonly [traf: number, trun: number, sample: number];

/** What changed in one moof box, besides sizes. Times are presentation times of the edited track. */
export class FragmentChanges {
  oldStart = Infinity;
  start = Infinity;
  /** Its first sample was a sync sample, and no longer is. */
  lostFirstSync = false;
  /** The number of the first traf box of the edited track. */
  private firstTraf = 0;
  /** How far each former sync sample has moved in time, by its place. Null if it is no longer a sync sample. */
  private syncShifts: Map<string, number | null> | undefined;

  /** `droppedTrafs` has the numbers of the traf boxes that are gone, from 1. */
  constructor(readonly offset: number, readonly droppedTrafs: readonly number[]) {}

  addSample(place: SamplePlace, oldTime: number, time: number, wasSync: boolean, sync: boolean): void {
    if (this.firstTraf === 0) this.lostFirstSync = wasSync && !sync;
    this.firstTraf ||= place[0];
    this.oldStart = Math.min(this.oldStart, oldTime);
    this.start = Math.min(this.start, time);
    if (wasSync && (!sync || time !== oldTime)) {
      (this.syncShifts ??= new Map()).set(place.join(), sync ? time - oldTime : null);
    }
  }

  /** How far a sync sample has moved in time, or null if it no longer is one. FFmpeg gives every traf the number 1. */
  syncShift([traf, trun, sample]: SamplePlace): number | null {
    const shift = this.syncShifts?.get([Math.max(traf, this.firstTraf), trun, sample].join());
    return shift === undefined ? 0 : shift;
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
