import { type Box, bytesOf, childrenOf, openTree, removeChildren, sizeOf } from "./boxes.ts";
import { type Cut, Cuts, DROPPED } from "./cuts.ts";
import { FragmentChanges, type FragmentLog } from "./fragment_log.ts";
import { checkKept, type Movie, type SampleIndex } from "./movie.ts";
import type { OffsetMap } from "./offset_map.ts";
import { pointerPlacer } from "./pointers.ts";
import type { Samples } from "./samples.ts";
import { TrackFragment } from "./track_fragment.ts";

/** A moof box. */
export class Fragment implements SampleIndex {
  readonly samples: Samples;
  readonly cuts: Cuts;
  /** It held only the dropped track. */
  readonly isDropped: boolean;
  /** Where the last of its data ends in the source. */
  readonly dataEnd: number = 0;
  private readonly kept: TrackFragment[] = [];
  private readonly droppedTrafs: number[] = [];
  private readonly placePointers: (map: OffsetMap) => void;

  constructor(readonly box: Box, private readonly movie: Movie, private readonly log: FragmentLog) {
    const { plan, defaults } = movie;
    const removed: Cut[] = [];
    this.samples = movie.newSamples();
    let previousEnd = box.offset;
    for (const [i, child] of childrenOf(openTree(box), "traf").entries()) {
      const traf = new TrackFragment(child, i + 1, box, defaults, previousEnd);
      previousEnd = traf.end;
      for (const { start, end } of traf.runs) {
        if (end > start) this.dataEnd = Math.max(this.dataEnd, end);
        if (traf.id !== plan.dropTrack) continue;
        // As one range, the data can be told to fill a mdat box, which then goes too.
        if (removed.at(-1)?.end === start) removed.at(-1)!.end = end;
        else removed.push({ start, end, index: DROPPED });
      }
      movie.checkInFile(traf.id, this.dataEnd);
      if (traf.id === plan.track) traf.addTo(this.samples);
      if (traf.id === plan.dropTrack) {
        this.droppedTrafs.push(i + 1);
        removeChildren(box, (other) => other === child);
      } else this.kept.push(traf);
    }
    this.isDropped = this.droppedTrafs.length > 0 && this.kept.length === 0;
    this.cuts = new Cuts(this.samples.offsets, this.samples.sizes, removed);
    this.placePointers = pointerPlacer(box);
  }

  applyPatches(): void {
    const { samples, movie } = this;
    const { track, changesSync, changesTimes } = movie.plan;
    const changes = new FragmentChanges(this.box.offset, this.droppedTrafs);
    movie.count(samples);
    for (const traf of this.kept) {
      if (traf.id !== track) continue;
      traf.writeSizes(samples);
      if (changesSync || changesTimes) traf.writeMarks(samples, movie.timeline, changes);
    }
    if (changesSync || changesTimes || this.droppedTrafs.length > 0) this.log.list.push(changes);
  }

  place(map: OffsetMap): number {
    let previousEnd = map.at(this.box.offset);
    for (const traf of this.kept) {
      for (const { start, end } of traf.runs) {
        if (traf.id !== this.movie.plan.track && end > start) checkKept(map, traf.id, start, end);
      }
      previousEnd = traf.place(map, previousEnd);
    }
    this.placePointers(map);
    return sizeOf(this.box);
  }

  bytes(padding: number): Uint8Array {
    return bytesOf(this.box, padding);
  }
}
