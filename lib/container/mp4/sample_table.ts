import type { RateSurvey } from "../frame_rate.ts";
import { type Box, type BoxContext, child, parseBox, required, type Table, tableOf } from "./box_tree.ts";
import { sampleCount, sampleTable } from "./rules.ts";
import { type CursorTrack, SampleCursor } from "./sample_cursor.ts";
import { entryCount, sampleSize } from "./syntax.ts";

function table(context: BoxContext, box: Box | undefined, entrySize: number): Table | undefined {
  const head = parseBox(context, box, entryCount);
  return head && tableOf(context, box!, 8, head.entry_count, entrySize);
}

/** Walks a table of runs, stts or ctts, whose entries are a count of samples and their value. */
class RunCursor {
  private readonly table: Table | undefined;
  private entry = -1;
  private left = 0;

  constructor(table: Table | undefined) {
    this.table = table;
  }

  /** The value of the next sample, or undefined past the end of the table. */
  next(): number | undefined {
    const { table } = this;
    if (!table) return;
    while (this.left === 0) {
      if (this.entry + 1 >= table.count) return;
      this.left = table.view.getUint32(8 * ++this.entry);
    }
    this.left--;
    return table.view.getUint32(8 * this.entry + 4);
  }
}

/** The samples that a stbl box lists. */
export class TableCursor extends SampleCursor {
  /** How many samples have a size and a place. */
  readonly count: number = 0;
  private readonly sizes: Table | undefined;
  /** The width of an entry of `sizes`, or 0 where all samples have `constantSize`. */
  private readonly sizeBits: number = 0;
  private readonly constantSize: number = 0;
  private readonly chunks: Table | undefined;
  private readonly chunkRuns: Table | undefined;
  private readonly syncSamples: Table | undefined;
  private readonly durations: Table | undefined;
  private readonly nextDuration: RunCursor;
  private readonly nextCompositionOffset: RunCursor;
  private chunk = 0;
  private run = 0;
  private leftInChunk = 0;
  private nextSync = 0;

  constructor(context: BoxContext, stbl: Box, track: CursorTrack) {
    super(context, stbl, track, 0);
    const offsets = required(context, stbl, "stco", "co64");
    this.chunks = table(context, offsets, offsets?.type === "co64" ? 8 : 4);
    this.chunkRuns = table(context, required(context, stbl, "stsc"), 12);
    this.durations = table(context, required(context, stbl, "stts"), 8);
    this.syncSamples = table(context, child(stbl, "stss"), 4);
    const compositionOffsets = table(context, child(stbl, "ctts"), 8);
    this.nextDuration = new RunCursor(this.durations);
    this.nextCompositionOffset = new RunCursor(compositionOffsets);
    if (child(stbl, "ctts")) this.sample.compositionOffsetIn = "ctts";
    const box = required(context, stbl, "stsz", "stz2");
    const head = parseBox(context, box, sampleSize);
    if (!box || !head) return;
    this.constantSize = head.sample_size;
    this.sizeBits = box.type === "stz2" ? head.sample_size & 0xff : head.sample_size === 0 ? 32 : 0;
    if (box.type === "stz2" && ![4, 8, 16].includes(this.sizeBits)) {
      this.fault(box, "field_size", `field_size is ${this.sizeBits}; it must be 4, 8 or 16.`);
      return;
    }
    this.sizes = tableOf(context, box, 12, head.sample_count, this.sizeBits / 8);
    this.count = Math.min(this.sizes.count, this.checkChunks(this.sizes));
    this.checkSyncSamples(head.sample_count);
    this.checkTimedSamples(this.durations, this.sizes);
    if (compositionOffsets?.count) this.checkTimedSamples(compositionOffsets, this.sizes);
  }

  /** Gives `survey` the duration of each sample but the last, which muxers guess. */
  surveyDurations(survey: RateSurvey): void {
    const { durations } = this;
    for (let i = 0, left = this.count - 1; durations && i < durations.count && left > 0; i++) {
      const count = Math.min(left, durations.view.getUint32(8 * i));
      survey.add(durations.view.getUint32(8 * i + 4), count);
      left -= count;
    }
  }

  protected locate(): boolean {
    const { sample, index, syncSamples } = this;
    if (index >= this.count) return false;
    if (this.leftInChunk > 0) sample.offset += sample.size;
    while (this.leftInChunk === 0) this.enterChunk();
    this.leftInChunk--;
    sample.size = this.sizeOf(index);
    // Players take composition offsets as signed in either version of the box.
    sample.times = this.track.clock.next(this.nextDuration.next(), (this.nextCompositionOffset.next() ?? 0) | 0);
    sample.dependsOn = sample.isLeading = 0;
    if (syncSamples) {
      while (this.nextSync < syncSamples.count && syncSamples.view.getUint32(4 * this.nextSync) <= index) {
        this.nextSync++;
      }
      sample.sync = this.nextSync < syncSamples.count && syncSamples.view.getUint32(4 * this.nextSync) === index + 1;
    } else sample.sync = this.box.damaged ? undefined : true;
    return true;
  }

  private enterChunk(): void {
    const { view: runs, count } = this.chunkRuns!;
    const { view: offsets, box } = this.chunks!;
    const chunk = this.chunk++;
    if (this.run + 1 < count && runs.getUint32(12 * this.run + 12) === chunk + 1) this.run++;
    this.leftInChunk = runs.getUint32(12 * this.run + 4);
    this.entryIndex = runs.getUint32(12 * this.run + 8);
    this.sample.offset = box.type === "co64"
      ? offsets.getUint32(8 * chunk) * 2 ** 32 + offsets.getUint32(8 * chunk + 4)
      : offsets.getUint32(4 * chunk);
  }

  private sizeOf(index: number): number {
    const { view } = this.sizes!;
    switch (this.sizeBits) {
      case 32:
        return view.getUint32(4 * index);
      case 16:
        return view.getUint16(2 * index);
      case 8:
        return view.getUint8(index);
      case 4:
        return view.getUint8(index >> 1) >> (index & 1 ? 0 : 4) & 15;
      default:
        return this.constantSize;
    }
  }

  /** Gives how many samples the chunks have room for. */
  private checkChunks(sizes: Table): number {
    if (!this.chunks || !this.chunkRuns) return 0;
    const { view, count, box } = this.chunkRuns;
    const pastChunks = this.chunks.count + 1;
    let room = 0;
    for (let i = 0; i < count && sizes.count > 0; i++) {
      const first = view.getUint32(12 * i);
      const next = i + 1 < count ? view.getUint32(12 * i + 12) : Infinity;
      if ((i === 0 && first !== 1) || next <= first) {
        const message = next <= first
          ? `first_chunk[${i + 1}] is ${next}; it must be greater than the one before it, ${first}.`
          : `first_chunk[0] is ${first}; it must be 1.`;
        this.fault(box, "first_chunk", message);
        return room;
      }
      room += Math.max(0, Math.min(next, pastChunks) - first) * view.getUint32(12 * i + 4);
    }
    if (room === sizes.count || box.damaged || sizes.box.damaged || this.chunks.box.damaged) return room;
    const message = `The chunks hold ${room} samples, and the ${sizes.box.type} box has ${sizes.count}.`;
    this.context.findings.at(box.offset).check(room < sizes.count ? sampleTable : sampleCount, {
      field: "samples_per_chunk",
      message,
    });
    return room;
  }

  private checkSyncSamples(samples: number): void {
    if (!this.syncSamples) return;
    const { view, count, box } = this.syncSamples;
    for (let i = 0, last = 0; i < count; i++) {
      const number = view.getUint32(4 * i);
      if (number <= last || number > samples) {
        const message = `sample_number[${i}] in stss is ${number}; it must be in the range ${last + 1} to ${samples}.`;
        return this.fault(box, "sample_number", message);
      }
      last = number;
    }
  }

  private checkTimedSamples(runs: Table | undefined, sizes: Table): void {
    if (!runs || runs.box.damaged || sizes.box.damaged) return;
    const { view, count, box } = runs;
    let timed = 0;
    for (let i = 0; i < count; i++) timed += view.getUint32(8 * i);
    if (timed === sizes.count) return;
    const message = `The ${box.type} box times ${timed} samples, and the ${sizes.box.type} box has ${sizes.count}.`;
    this.context.findings.at(box.offset).check(sampleCount, { field: "sample_count", message });
  }

  private fault(box: Box, field: string, message: string): void {
    this.context.findings.at(box.offset).check(sampleTable, { field, message });
  }
}
