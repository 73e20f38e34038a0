// Copies an MP4 or QuickTime file from its first box to its last, with one track patched.
import { hasPrefix } from "../../../bits/bytes.ts";
import type { ByteSource, SeekableSink } from "../../../media/source.ts";
import type { ContainerPlan, ContainerWriter, SamplePatch } from "../container.ts";
import { Copier, COPY_SIZE } from "../copy.ts";
import { writeSample } from "../sample.ts";
import { type BoxHeader, sizeOf } from "./boxes.ts";
import { DROPPED } from "./cuts.ts";
import { uint } from "./fields.ts";
import { Fragment } from "./fragment.ts";
import { FragmentLog } from "./fragment_log.ts";
import { Indexes } from "./indexes.ts";
import { Layout, type Slot } from "./layout.ts";
import { isSpareHeader, MediaDataHeader } from "./media_data.ts";
import { Movie, type SampleIndex } from "./movie.ts";
import { placeRandomAccess } from "./random_access.ts";
import { damaged, unsupported } from "./refusals.ts";
import { PatchQueue, unread } from "./samples.ts";
import { findMovie, holdsContentCredentials, isBlank, readBox, readHeader } from "./top_level.ts";

/** With more data than this after it, a moov box gets spare room for new tables. Otherwise the data is moved. */
const MAX_CHEAP_MOVE = 64 << 20;

/** Opens the writer for MP4 and QuickTime. */
export async function openMp4Writer(
  source: ByteSource,
  sink: SeekableSink,
  plan: ContainerPlan,
): Promise<ContainerWriter> {
  const out = new Copier(source, sink);
  const size = await out.window.load(0, 12);
  // Only QuickTime files go without a ftyp box.
  const quickTime = size < 12 || !hasPrefix(out.window.bytes, "ftyp", 4) || hasPrefix(out.window.bytes, "qt  ", 8);
  return new Mp4Writer(out, new Movie(await findMovie(out.window), plan, source.size!, quickTime));
}

class Mp4Writer implements ContainerWriter {
  private readonly layout: Layout;
  private readonly indexes: Indexes;
  private readonly queue = new PatchQueue();
  private readonly log = new FragmentLog();
  /** The copy. It pauses at a sample whose patch has not come, and yields its offset. */
  private readonly steps = this.copyFile();
  private step: Promise<IteratorResult<number>> | undefined;
  /** The moov or moof box whose samples are being copied, until its patches are applied. */
  private current: SampleIndex | undefined;
  private nextCut = 0;
  private movieSlot: Slot | undefined;
  /** The last moof box so far. */
  private fragment: Fragment | undefined;
  private isSigned = false;

  constructor(private readonly out: Copier, private readonly movie: Movie) {
    this.layout = new Layout(out);
    this.indexes = new Indexes(this.layout, movie, this.log);
    this.current = movie;
  }

  add(patch: SamplePatch): void {
    this.queue.add(patch);
  }

  async drain(): Promise<void> {
    await this.advance();
  }

  async end(): Promise<void> {
    const { done, value } = await this.advance();
    if (!done) throw unread(value);
    const extra = this.queue.take();
    if (extra) throw damaged(`no table lists the sample at byte ${extra.offset}`);
  }

  /** A refusal stays: every later call gets it too. */
  private async advance(): Promise<IteratorResult<number>> {
    await this.step;
    return this.step = this.steps.next();
  }

  private async *copyFile(): AsyncGenerator<number, void> {
    const { out, layout, movie } = this;
    let offset = 0;
    let previous: BoxHeader | undefined;
    for (let box; (box = await readHeader(out.window, offset, COPY_SIZE)); previous = box, offset = box.end) {
      if (box.type === "mdat") yield* this.copyMediaData(box, previous);
      else await this.passBox(box);
      // A spare header waits, since the mdat box after it may take it. The rest is copied while the window holds it.
      if (!isSpareHeader(box)) layout.copyUpTo(box.end);
      await out.drain();
    }
    if (movie.isFragmented && movie.fileSize - offset >= 8 && !await isBlank(out.window, offset)) {
      throw damaged(`it is fragmented, and no box starts at byte ${offset}`);
    }
    await this.settle(movie.fileSize);
    movie.timeline.checkStart(movie.onlyEdit);
    if (this.fragment) await layout.refill(this.movieSlot!);
    await this.indexes.patch();
    await out.flush();
    if (this.isSigned && movie.isChanged) {
      movie.plan.onWarning?.(
        "The file has Content Credentials (C2PA). They are kept, but no longer match. Sign it again.",
      );
    }
  }

  private async passBox(box: BoxHeader): Promise<void> {
    const { out, layout, movie } = this;
    switch (box.type) {
      case "moov":
        return this.reserveMovie(box);
      case "moof": {
        await this.settle(box.offset);
        const fragment = new Fragment(await readBox(out.window, box), movie, this.log);
        this.current = this.fragment = fragment;
        if (fragment.isDropped) layout.replace(box.offset, box.end, 0);
        else layout.reserve(box.offset, box.end, sizeOf(fragment.box), fragment);
        return;
      }
      case "mfra": {
        if (this.fragment) await this.settle(box.offset);
        const bytes = placeRandomAccess(await readBox(out.window, box), layout.map, this.log, movie.plan);
        layout.replace(box.offset, box.end, bytes.length);
        return out.write(bytes);
      }
      case "prft":
        if (uint(await readBox(out.window, box), 4) === movie.plan.dropTrack) layout.replace(box.offset, box.end, 0);
        return;
      case "uuid":
        this.isSigned ||= await holdsContentCredentials(out.window, box);
        return;
      case "sidx":
      case "ssix":
      case "meta":
      case "meco":
      case "udta":
        return this.indexes.add(box);
    }
  }

  private reserveMovie({ offset, end }: BoxHeader): void {
    const { movie } = this;
    if (this.movieSlot) throw unsupported(`it has a second moov box at byte ${offset}, as joined files do`);
    const followsData = !movie.cuts.at(this.nextCut);
    if (followsData) this.applyPatches();
    const spare = !followsData && movie.fileSize - end > MAX_CHEAP_MOVE ? movie.possibleGrowth : 0;
    this.movieSlot = this.layout.reserve(offset, end, sizeOf(movie.box) + spare, movie);
  }

  private async *copyMediaData(mdat: BoxHeader, previous: BoxHeader | undefined): AsyncGenerator<number, void> {
    const { out, layout, current } = this;
    const spare = previous && isSpareHeader(previous) && mdat.start - mdat.offset === 8 ? previous : undefined;
    const { offset } = spare ?? mdat;
    const first = current?.cuts.at(this.nextCut);
    if (first?.index === DROPPED && first.start === mdat.start && first.end === mdat.end && this.fragment?.isDropped) {
      this.nextCut++;
      return void layout.replace(offset, mdat.end, 0);
    }
    layout.reserve(offset, mdat.start, mdat.start - offset, new MediaDataHeader(mdat, spare));
    for (let cut = first; cut && cut.start < mdat.end; cut = current!.cuts.at(++this.nextCut)) {
      const { start, end, index } = cut;
      const { samples } = current!;
      if (start < mdat.start || end > mdat.end) throw misplaced(start);
      while (!samples.match(index, this.queue)) yield start;
      const units = samples.takeUnits(index);
      if (index === DROPPED) layout.replace(start, end, 0);
      else if (!units) layout.copyUpTo(end);
      else {
        layout.replace(start, end, samples.newSizes.at(index));
        writeSample(out, units, samples.lengthSizes.at(index), start, end - start);
      }
      if (out.due) await out.drain();
    }
  }

  private applyPatches(): void {
    const left = this.current?.cuts.at(this.nextCut);
    if (left) throw misplaced(left.start);
    this.current?.applyPatches();
    this.current = undefined;
    this.nextCut = 0;
  }

  /** Completes the headers before `offset`, where a fragment or the file ends. */
  private async settle(offset: number): Promise<void> {
    if (this.fragment && this.fragment.dataEnd > offset) {
      throw unsupported(`the data of the fragment at byte ${this.fragment.box.offset} lies past the next one`);
    }
    this.layout.copyUpTo(offset);
    this.applyPatches();
    await this.layout.settle();
  }
}

function misplaced(offset: number): Error {
  return unsupported(`the sample at byte ${offset} is not inside a mdat box of its own fragment or movie`);
}
