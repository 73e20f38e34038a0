import type { InputError } from "../../../rule/input_error.ts";
import type { SamplePatch } from "../container.ts";
import { NumberList } from "../number_list.ts";
import { sampleSize } from "../sample.ts";
import { damaged, tooLarge, unsupported } from "./refusals.ts";

/** More than a day at 60 Hz. */
const MAX_SAMPLES = 6_000_000;
/** How much may wait in memory because the file holds samples in another order than they are decoded. */
const MAX_BACKLOG = 96 << 20;
/** About what a waiting unit costs, besides its bytes. */
const UNIT_COST = 128;
/** The length size of a sample entry of another codec. The demuxer doesn't deliver its samples. */
export const OTHER_CODEC = -1;

/** The patches that have come and are not yet matched with a sample. */
export class PatchQueue {
  private list: SamplePatch[] = [];
  private next = 0;

  add(patch: SamplePatch): void {
    this.list.push(patch);
  }

  take(): SamplePatch | undefined {
    if (this.next < this.list.length) return this.list[this.next++];
    this.list = [];
    this.next = 0;
  }
}

/** The edited track's samples in one moov or moof box, in decoding order, and what the patches make of them. */
export class Samples {
  readonly offsets: NumberList = new NumberList();
  readonly sizes: NumberList = new NumberList();
  readonly newSizes: NumberList = new NumberList();
  readonly lengthSizes: NumberList = new NumberList();
  readonly newSync: Map<number, boolean> = new Map();
  readonly newPresentation: Map<number, number> = new Map();
  /** The units of some sample are replaced. */
  rewritten = false;
  private matched = 0;
  /** The units of the sample that `match` was asked for. They stay out of the map, whose old tables would keep them. */
  private wanted: SamplePatch["units"];
  private readonly waiting = new Map<number, NonNullable<SamplePatch["units"]>>();
  private backlog = 0;

  /** `entryLengthSizes` has the length size of each sample entry. The file has `room` for so many more samples. */
  constructor(private readonly entryLengthSizes: readonly number[], private readonly room: number) {}

  get count(): number {
    return this.sizes.length;
  }

  /** Adds `count` samples that lie one after another. `entry` counts from 1. */
  addRun(offset: number, count: number, entry: number, sizeOf: (i: number) => number): void {
    if (this.count + count > this.room) throw damaged("its tables list more samples than it has bytes");
    if (this.count + count > MAX_SAMPLES) throw tooLarge(`one table has more than the limit of ${MAX_SAMPLES} samples`);
    const lengthSize = this.entryLengthSizes[entry - 1];
    if (count > 0 && lengthSize === undefined) throw damaged(`samples use sample entry ${entry}, which doesn't exist`);
    for (let i = 0; i < count; i++) {
      const size = sizeOf(i);
      this.offsets.push(offset);
      this.sizes.push(size);
      this.newSizes.push(size);
      this.lengthSizes.push(lengthSize);
      offset += size;
    }
  }

  /** Matches patches with the samples up to `index`. Returns false if some have not come yet. */
  match(index: number, queue: PatchQueue): boolean {
    for (; this.matched <= index; this.matched++) {
      const i = this.matched;
      if (this.sizes.at(i) === 0 || this.lengthSizes.at(i) === OTHER_CODEC) continue;
      const patch = queue.take();
      if (!patch) return false;
      if (patch.offset !== this.offsets.at(i)) throw unread(this.offsets.at(i));
      if (patch.sync !== undefined) this.newSync.set(i, patch.sync);
      if (patch.presentation !== undefined) this.newPresentation.set(i, patch.presentation);
      if (!patch.units) continue;
      this.rewritten = true;
      this.newSizes.set(i, sampleSize(patch.units, this.lengthSizes.at(i)));
      if (i === index) this.wanted = patch.units;
      else this.hold(i, patch.units);
    }
    return true;
  }

  /** The new units of the sample that was just matched. Undefined if it keeps its bytes. */
  takeUnits(index: number): SamplePatch["units"] {
    const { wanted } = this;
    this.wanted = undefined;
    if (wanted) return wanted;
    const units = this.waiting.get(index);
    if (units && this.waiting.delete(index)) this.backlog -= costOf(units);
    return units;
  }

  private hold(index: number, units: NonNullable<SamplePatch["units"]>): void {
    this.waiting.set(index, units);
    if ((this.backlog += costOf(units)) > MAX_BACKLOG) {
      throw unsupported("its samples are stored too far from their decoding order");
    }
  }
}

function costOf(units: NonNullable<SamplePatch["units"]>): number {
  let cost = 0;
  for (const unit of units) cost += UNIT_COST + (unit instanceof Uint8Array ? unit.length : 0);
  return cost;
}

/** The refusal of a file that lists a sample for which no patch came. */
export function unread(offset: number): InputError {
  return damaged(`the sample at byte ${offset} could not be read`);
}
