import { VISUAL_SAMPLE_ENTRY_SIZE } from "../../../container/mp4/box_tree.ts";
import { codecOf } from "../../../container/mp4/sample_entry.ts";
import type { ContainerPlan } from "../container.ts";
import { BitRates } from "./bit_rate.ts";
import { type Box, bytesOf, childrenOf, openBox, openTree, optional, sizeOf } from "./boxes.ts";
import { type Cut, Cuts, DROPPED } from "./cuts.ts";
import { uint } from "./fields.ts";
import type { Deferred } from "./layout.ts";
import type { OffsetMap } from "./offset_map.ts";
import { OnlyEdit } from "./only_edit.ts";
import { AuxiliaryOffsets, pointerPlacer } from "./pointers.ts";
import { damaged, unsupported } from "./refusals.ts";
import { patchEntry } from "./sample_entry.ts";
import { checkNoInnerLayout, writeCompositionTable, writeSyncTable } from "./sample_marks.ts";
import { OTHER_CODEC, Samples } from "./samples.ts";
import { Timeline } from "./timeline.ts";
import { removeTrack, Track, trackWithId } from "./tracks.ts";

/** A moov or moof box, with the samples that it lists. */
export interface SampleIndex extends Deferred {
  readonly samples: Samples;
  /** The ranges of the source that may change, in file order. */
  readonly cuts: Cuts;
  /** Takes in what the patches have made of the samples. It is called once, when all have come. */
  applyPatches(): void;
}

/** The moov box. */
export class Movie implements SampleIndex {
  readonly samples: Samples;
  readonly cuts: Cuts;
  /** The trex boxes by track, as they were before any was dropped. */
  readonly defaults: Map<number, Box>;
  /** For each sample entry of the edited track. */
  private readonly lengthSizes: number[];
  readonly timeline: Timeline = new Timeline();
  readonly edited: Track;
  /** The other tracks that stay. */
  private readonly others: Track[];
  private readonly bitRates: BitRates;
  private readonly auxiliary: AuxiliaryOffsets[];
  private readonly placePointers: (map: OffsetMap) => void;
  private readonly timeSummaries: Box[];
  private rewritten = false;
  private counted = 0;

  constructor(readonly box: Box, readonly plan: ContainerPlan, readonly fileSize: number, quickTime: boolean) {
    if (optional(openTree(box), "cmov")) throw unsupported("its moov box is compressed");
    const mvex = optional(box, "mvex");
    this.defaults = new Map(childrenOf(mvex, "trex").map((trex) => [uint(trex, 4), trex]));
    const tracks = childrenOf(box, "trak").map((trak) => new Track(trak));
    const edited = this.edited = trackWithId(tracks, plan.track);
    const dropped = plan.dropTrack === undefined ? undefined : trackWithId(tracks, plan.dropTrack);
    if (dropped === edited) throw new RangeError("The edited track can't be dropped.");
    this.others = tracks.filter((track) => track !== edited && track !== dropped);
    if (dropped) removeTrack(box, dropped, [edited, ...this.others]);

    this.lengthSizes = edited.entries.map((entry) => {
      if (entry.type === "encv") throw unsupported(`track ${edited.id} is encrypted. Decrypt it first`, "encrypted");
      if (codecOf(entry.type) !== plan.codec) return OTHER_CODEC;
      const patch = plan.entries.get(entry.offset) ?? {};
      return patchEntry(openBox(entry, VISUAL_SAMPLE_ENTRY_SIZE), patch, plan.codec, quickTime);
    });
    this.bitRates = new BitRates(edited.entries);
    this.samples = this.newSamples();
    edited.forEachChunk((_, end) => this.checkInFile(edited.id, end));
    edited.chunks?.forEach((offset, first, count, entry) =>
      this.samples.addRun(offset, count, entry, (i) => edited.chunks!.sizes.at(first + i))
    );
    const removed: Cut[] = [];
    dropped?.forEachChunk((start, end) => removed.push({ start, end, index: DROPPED }));
    this.cuts = new Cuts(this.samples.offsets, this.samples.sizes, removed);
    for (const track of this.others) track.forEachChunk((_, end) => this.checkInFile(track.id, end));

    this.auxiliary = [edited, ...this.others].flatMap(({ stbl }) => childrenOf(stbl, "saio"))
      .map((saio) => new AuxiliaryOffsets(saio, box, 0));
    this.placePointers = pointerPlacer(box);
    const properties = childrenOf(mvex, "trep").filter((trep) => uint(trep, 4) === edited.id);
    this.timeSummaries = [edited.stbl, ...properties.map((trep) => openBox(trep, 8))]
      .flatMap((parent) => childrenOf(parent, "cslg"));
  }

  /** The most that new sync flags and times can add to the tables. */
  get possibleGrowth(): number {
    const { plan: { changesSync, changesTimes }, samples: { count } } = this;
    const perSample = (changesSync ? 4 : 0) + (changesTimes ? 8 : 0);
    return count * perSample > 0 ? 64 + count * perSample : 0;
  }

  get isFragmented(): boolean {
    return this.defaults.size > 0;
  }

  get onlyEdit(): OnlyEdit | undefined {
    return this.plan.changesTimes ? OnlyEdit.of(this.edited.trak, this.box) : undefined;
  }

  /** Whether the output may differ from the source. */
  get isChanged(): boolean {
    const { entries, dropTrack, changesSync, changesTimes } = this.plan;
    return this.rewritten || entries.size > 0 || dropTrack !== undefined || Boolean(changesSync || changesTimes);
  }

  /** An empty list for the next samples of the edited track. */
  newSamples(): Samples {
    return new Samples(this.lengthSizes, this.fileSize - this.counted);
  }

  checkInFile(id: number, end: number): void {
    if (end > this.fileSize) throw damaged(`the file ends before a sample of track ${id} does, at byte ${end}`);
  }

  /** Takes note of patched samples, of this box or of a fragment. */
  count(samples: Samples): void {
    this.counted += samples.count;
    this.bitRates.count(samples);
    if (!samples.rewritten || this.rewritten) return;
    this.rewritten = true;
    checkNoInnerLayout(this.edited.stbl);
    for (const other of this.others) other.checkIndependentOf(this.edited.id);
  }

  applyPatches(): void {
    const { samples, edited: { stbl, chunks } } = this;
    this.count(samples);
    chunks?.sizes.write(new Float64Array(samples.count).map((_, i) => samples.newSizes.at(i)));
    if (samples.newSync.size > 0) writeSyncTable(stbl, samples.count, samples.newSync);
    if (this.plan.changesTimes && samples.count > 0) {
      const keepsStart = (start: number): boolean => !this.isFragmented && start !== this.onlyEdit?.start;
      writeCompositionTable(stbl, samples.count, samples.newPresentation, this.timeline, keepsStart);
      if (!this.isFragmented) this.timeline.extend(this.onlyEdit);
    }
  }

  place(map: OffsetMap): number {
    for (const track of this.others) track.forEachChunk((start, end) => checkKept(map, track.id, start, end));
    for (const { chunks } of [this.edited, ...this.others]) chunks?.place((offset) => map.at(offset));
    for (const saio of this.auxiliary) saio.place(map, 0);
    this.placePointers(map);
    this.bitRates.update();
    for (const cslg of this.timeSummaries) this.timeline.summarize(cslg);
    return sizeOf(this.box);
  }

  bytes(padding: number): Uint8Array {
    return bytesOf(this.box, padding);
  }
}

/** Refuses data of another track that is not copied as it is. */
export function checkKept(map: OffsetMap, id: number, start: number, end: number): void {
  if (start < 0 || !map.keeps(start, end)) {
    throw damaged(`the samples of track ${id} at byte ${start} overlap a header, or samples that change`);
  }
}
