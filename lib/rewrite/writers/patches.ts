import { pooledCopy } from "../../bits/pool.ts";
import type { SampleEntry } from "../../media/sample.ts";
import { isSeekable } from "../../media/sink.ts";
import type { ByteSink, ByteSource } from "../../media/source.ts";
import { WrittenFile } from "../../media/written_file.ts";
import { InputError } from "../../rule/input_error.ts";
import type { Edit } from "../edit.ts";
import type { Frame, FrameUnit, TimedSample } from "../frame.ts";
import type { Video } from "../read.ts";
import type {
  ContainerPlan,
  ContainerWriter,
  EntryPatch,
  KeptUnit,
  OpenContainerWriter,
  SamplePatch,
} from "./container.ts";
import type { Writer } from "./writer.ts";

/** What the writer asks about the track as a whole. */
export type TrackChanges =
  & Pick<Edit, "undecided" | "entry" | "dropsAddition">
  & Pick<ContainerPlan, "dropTrack" | "changesSync" | "changesTimes" | "crc32" | "onWarning">;

/** Writes the input's own container. It turns frames into patches for the MP4 or the Matroska writer. */
export class PatchWriter implements Writer {
  readonly keepsSamples = true;
  empty = true;
  private readonly sink: WrittenFile;
  private readonly entries = new Map<number, SampleEntry>();
  private writer: ContainerWriter | undefined;
  /** The patches that wait for the writer to be opened. */
  private readonly early: SamplePatch[] = [];
  /** The sample whose frames are being gathered. */
  private sample: TimedSample | undefined;
  private patch: SamplePatch = { offset: 0 };
  private units: (KeptUnit | Uint8Array)[] = [];
  /** Every unit of the sample so far is one of its own, in the old order. The last had this offset. */
  private untouched = true;
  private lastOffset = -1;

  constructor(private readonly video: Video, sink: ByteSink, private readonly changes: TrackChanges) {
    const name = video.container === "mp4" ? "MP4" : "Matroska";
    if (!video.source.seekable || video.source.size === undefined) {
      throw new InputError(`To write ${name}, the input must be a file, not a pipe or a stream.`, {
        code: "input-not-seekable",
      });
    }
    if (!isSeekable(sink)) {
      throw new InputError(`To write ${name}, the output must be a file, not a pipe or a stream.`, {
        code: "output-not-seekable",
      });
    }
    this.sink = new WrittenFile(sink);
    for (const entry of video.entries ?? []) this.entries.set(entry.offset, entry);
  }

  configure(entry: SampleEntry): void {
    if (this.entries.has(entry.offset)) return;
    if (this.writer && this.patchOf(entry)) {
      throw new InputError(
        `The track is described again at byte ${entry.offset}, as in files that were joined. Edit each part on its own.`,
        { code: "joined-files" },
      );
    }
    this.entries.set(entry.offset, entry);
  }

  write({ sample, units, sync, presentation }: Frame): void {
    if (sample !== this.sample) this.startSample(sample);
    if (sync !== undefined) this.patch.sync = sync;
    if (presentation !== undefined) this.patch.presentation = presentation;
    for (let i = 0; i < units.length; i++) {
      const unit = units[i];
      const { offset } = unit;
      this.untouched &&= offset > this.lastOffset;
      this.lastOffset = offset;
      this.units.push(
        offset < 0 ? this.copyOf(unit) : { start: offset - sample!.offset, size: unit.size + unit.trailingZeros },
      );
    }
  }

  async drain(ended: boolean): Promise<void> {
    if (ended) this.startSample(undefined);
    if (this.empty || (!this.writer && !ended && this.changes.undecided?.())) return;
    const writer = this.writer ??= await this.open();
    for (const patch of this.early.splice(0)) writer.add(patch);
    await (ended ? writer.end() : writer.drain());
  }

  readBack(): ByteSource {
    return this.sink;
  }

  /** Completes the patch of the sample before. */
  private startSample(sample: TimedSample | undefined): void {
    const { patch, units } = this;
    if (this.sample) {
      if (!this.untouched || units.length !== this.sample.unitCount) patch.units = units;
      if (this.writer) this.writer.add(patch);
      else this.early.push(patch);
      this.empty = false;
    }
    this.sample = sample;
    this.patch = { offset: sample?.offset ?? 0, units: undefined, dropsAddition: this.changes.dropsAddition };
    this.units = [];
    this.untouched = true;
    this.lastOffset = -1;
  }

  private copyOf({ bytes, start, end }: FrameUnit): Uint8Array {
    // The zeros after a NAL unit belong to a byte stream.
    if (this.video.codec === "hevc") { while (end > start + 2 && bytes[end - 1] === 0) end--; }
    return pooledCopy(bytes, start, end);
  }

  private patchOf(entry: SampleEntry): EntryPatch | undefined {
    const patch = this.changes.entry?.(entry);
    return patch && Object.values(patch).some((value) => value !== undefined) ? patch : undefined;
  }

  private async open(): Promise<ContainerWriter> {
    const { container, source, id, codec } = this.video;
    const { dropTrack, changesSync, changesTimes, crc32, onWarning } = this.changes;
    const entries = new Map<number, EntryPatch>();
    for (const [offset, entry] of this.entries) {
      const patch = this.patchOf(entry);
      if (patch) entries.set(offset, patch);
    }
    const open: OpenContainerWriter = container === "mp4"
      ? (await import("./mp4/writer.ts")).openMp4Writer
      : (await import("./matroska/writer.ts")).openMatroskaWriter;
    return open(source, this.sink, {
      track: id!,
      codec,
      entries,
      dropTrack,
      changesSync,
      changesTimes,
      crc32,
      onWarning,
    });
  }
}
