import { type Box, childrenOf, optional, required } from "./boxes.ts";
import { flagsOf, setUint, uint, versionedSize } from "./fields.ts";
import type { FragmentChanges } from "./fragment_log.ts";
import type { OffsetMap } from "./offset_map.ts";
import { AuxiliaryOffsets } from "./pointers.ts";
import { damaged } from "./refusals.ts";
import { checkNoInnerLayout, dependsOn, patchDependency } from "./sample_marks.ts";
import type { Samples } from "./samples.ts";
import type { Timeline } from "./timeline.ts";
import { type Column, COMPOSITION_OFFSET, DURATION, FLAGS, SIZE, TrackRun } from "./track_run.ts";

const HAS_BASE = 1;
const BASE_IS_MOOF = 0x20000;
const NON_SYNC = 0x10000;

/** A traf box. */
export class TrackFragment {
  readonly id: number;
  readonly runs: TrackRun[] = [];
  /** Where its data ends in the source. */
  readonly end: number;
  private readonly header: Box;
  private readonly base: number;
  private readonly entry: number;
  private readonly defaults: Record<Column, number>;
  /** Where tfhd has its default sample size, or -1. */
  private readonly defaultSizeAt: number;
  private readonly auxiliary: AuxiliaryOffsets[];
  /** The index of its first sample in the `Samples` of the moof box. */
  private first = 0;

  /**
   * `number` counts the traf boxes of `moof` from 1. `previousEnd` is the end of the data of the one before it, or else
   * the offset of `moof`.
   */
  constructor(
    readonly box: Box,
    private readonly number: number,
    private readonly moof: Box,
    trexes: ReadonlyMap<number, Box>,
    previousEnd: number,
  ) {
    const header = this.header = required(box, "tfhd");
    const flags = flagsOf(header);
    this.id = uint(header, 4);
    const trex = trexes.get(this.id);
    if (!trex) throw damaged(`a fragment is of track ${this.id}, for which the moov box has no trex box`);
    let at = flags & HAS_BASE ? 16 : 8;
    const field = (flag: number, trexAt: number): number =>
      flags & flag ? uint(header, (at += 4) - 4) : uint(trex, trexAt);
    this.entry = field(2, 8);
    const duration = field(8, 12);
    this.defaultSizeAt = flags & 16 ? at : -1;
    this.defaults = { [DURATION]: duration, [SIZE]: field(16, 16), [FLAGS]: field(32, 20), [COMPOSITION_OFFSET]: 0 };
    this.end = this.base = flags & HAS_BASE ? uint(header, 8, 8) : flags & BASE_IS_MOOF ? moof.offset : previousEnd;
    for (const trun of childrenOf(box, "trun")) {
      this.runs.push(new TrackRun(trun, this.defaults, this.base, this.end));
      this.end = this.runs.at(-1)!.end;
    }
    this.auxiliary = childrenOf(box, "saio").map((saio) => new AuxiliaryOffsets(saio, moof, this.base));
  }

  addTo(samples: Samples): void {
    this.first = samples.count;
    for (const run of this.runs) samples.addRun(run.start, run.count, this.entry, (i) => run.get(i, SIZE));
  }

  writeSizes({ newSizes, rewritten }: Samples): void {
    if (!rewritten) return;
    checkNoInnerLayout(this.box);
    // One size for all, as in a fragment of one picture, stays in tfhd. The moof box then keeps its size.
    const shared = new Set<number>();
    this.forEachSample((run, _, index) => run.has(SIZE) || shared.add(newSizes.at(index)));
    if (this.defaultSizeAt >= 0 && shared.size === 1) {
      setUint(this.header, this.defaultSizeAt, 4, this.defaults[SIZE] = [...shared][0]);
    }
    this.forEachSample((run, i, index) => run.set(i, SIZE, newSizes.at(index)));
  }

  /** Writes the new sync flags and times, and notes in `changes` what the indexes of the file need to follow them. */
  writeMarks({ newSync, newPresentation }: Samples, timeline: Timeline, changes: FragmentChanges): void {
    const tfdt = optional(this.box, "tfdt");
    if (tfdt) timeline.decode = uint(tfdt, 4, versionedSize(tfdt));
    this.forEachSample((run, i, index, runNumber) => {
      const flags = run.get(i, FLAGS);
      const wasSync = (flags & NON_SYNC) === 0;
      const sync = newSync.get(index) ?? wasSync;
      if (sync !== wasSync) {
        run.set(i, FLAGS, ((flags ^ NON_SYNC) & ~(3 << 24) | dependsOn(flags >> 24 & 3, sync) << 24) >>> 0);
        patchDependency(this.box, index - this.first, sync);
      }
      const oldOffset = run.get(i, COMPOSITION_OFFSET);
      const offset = timeline.offsetFor(newPresentation.get(index), oldOffset);
      run.set(i, COMPOSITION_OFFSET, offset);
      changes.addSample(
        [this.number, runNumber, i + 1],
        timeline.decode + oldOffset,
        timeline.decode + offset,
        wasSync,
        sync,
      );
      timeline.advance(run.get(i, DURATION), oldOffset, offset);
    });
  }

  /** Stores its new offsets, and returns where its data ends. `previousEnd` is as for the constructor, in the output. */
  place(map: OffsetMap, previousEnd: number): number {
    const flags = flagsOf(this.header);
    const base = flags & HAS_BASE ? map.at(this.base) : flags & BASE_IS_MOOF ? map.at(this.moof.offset) : previousEnd;
    if (flags & HAS_BASE) setUint(this.header, 8, 8, base);
    let next = base;
    for (const run of this.runs) {
      run.place(map.at(run.start), base, next);
      next = map.at(run.end);
    }
    for (const saio of this.auxiliary) saio.place(map, base);
    return next;
  }

  private forEachSample(visit: (run: TrackRun, inRun: number, index: number, runNumber: number) => void): void {
    let index = this.first;
    this.runs.forEach((run, k) => {
      for (let i = 0; i < run.count; i++) visit(run, i, index++, k + 1);
    });
  }
}
