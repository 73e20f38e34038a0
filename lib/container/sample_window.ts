import { hasPrefix } from "../bits/bytes.ts";
import { asFloat } from "../media/numbers.ts";
import { type ByteSource, readFully } from "../media/source.ts";
import { UNIT_HEAD_SIZE } from "../media/unit.ts";
import { ReadAhead } from "./read_ahead.ts";
import type { DemuxRequest } from "./track.ts";

/** A short read covers the metadata at the end of one sample, and the metadata and first header of the next. */
const LEAST_SHORT_READ = UNIT_HEAD_SIZE + 64;
const SHORT_READ = 2 * UNIT_HEAD_SIZE;
/** Each seek makes a short read this much shorter, and one that was too short adds 32 times as much. */
const SHORT_READ_STEP = 16;
const LONG_READ = 256 << 10;
/** Below this mean size of picture data, reading through it costs less than the seeks that skip it. */
const WORTH_SKIPPING = 24 << 10;
/** What an edit holds between checkpoints is per picture, so tiny pictures need them sooner. */
const MAX_PASSED = 16;
/** How far into a pipe a survey may look, since all that it passes stays in memory. */
const PIPE_SURVEY_SIZE = 4 << 20;

/** A window that picks the size of its reads: short ones between large pictures, long ones through small pictures. */
export class SampleWindow extends ReadAhead {
  private readonly request: DemuxRequest | undefined;
  private meanDataSize = WORTH_SKIPPING;
  private shortRead = SHORT_READ;
  private lastCheckpoint = asFloat(0);
  private passedSince = 0;
  private readonly readsAll: boolean;
  /** The request's checkpoint asked to stop. */
  stopped = false;
  /** This window surveys a pipe, and has come to the end of what it may see. */
  cutShort = false;

  constructor(source: ByteSource, request?: DemuxRequest) {
    super(source);
    this.request = request;
    this.readsAll = request?.wholeUnits === true || !source.seekable;
  }

  /** Tells the window of a unit or block of picture data. */
  passed(size: number): void {
    this.meanDataSize += (size - this.meanDataSize) / 16;
    this.passedSince++;
  }

  /** As `load`, with the read size that suits the file. */
  fetch(position: number, size: number): number | Promise<number> {
    if (this.holds(position, size)) return size;
    if (this.readsAll || this.meanDataSize < WORTH_SKIPPING) return this.load(position, size, LONG_READ);
    const change = this.holds(position, 0) ? 32 * SHORT_READ_STEP : -SHORT_READ_STEP;
    this.shortRead = Math.max(LEAST_SHORT_READ, Math.min(this.shortRead + change, SHORT_READ));
    return this.load(position, size, this.shortRead);
  }

  /** A copy of `size` bytes, or of as many as exist. */
  async copy(position: number, size: number): Promise<Uint8Array> {
    if (size > LONG_READ && this.source.seekable && this.source.size !== undefined) {
      // Past the window, so that a large table is in memory only once.
      const bytes = new Uint8Array(Math.max(0, Math.min(size, this.source.size - position)));
      return bytes.subarray(0, await readFully(this.source, bytes, position));
    }
    const bytes = new Uint8Array(size);
    for (let at = 0; at < size; at += LONG_READ) {
      const [from, wanted] = [position + at, Math.min(LONG_READ, size - at)];
      const count = this.holds(from, wanted) ? wanted : await this.fetch(from, wanted);
      bytes.set(this.bytes.subarray(from - this.position, from - this.position + count), at);
      if (count < wanted) return bytes.subarray(0, at + count);
    }
    return bytes;
  }

  /** Whether the source has all bytes before `end`. A pipe is read up to there. */
  async reaches(end: number): Promise<boolean> {
    if (this.source.size !== undefined) return end <= this.source.size;
    if (this.length > 0 && end <= this.position + this.length) return true;
    return this.canReach(end - 1) && await this.fetch(end - 1, 1) === 1;
  }

  /** The first position from `from` on where `accept` agrees to a match of `signature`, with 16 bytes in view; or -1. */
  async find(signature: string, from: number, accept: (index: number) => boolean = () => true): Promise<number> {
    const overlap = 16;
    for (let position = this.canReach(from) ? from : this.position;;) {
      // A short first look keeps a run of false matches from costing a long read each.
      const size = position === from ? SHORT_READ : LONG_READ;
      const count = await this.load(position, size, LONG_READ);
      const start = position - this.position;
      const searched = this.bytes.subarray(0, start + (count < size ? count : count - overlap));
      const first = signature.charCodeAt(0);
      for (let at = searched.indexOf(first, start); at >= 0; at = searched.indexOf(first, at + 1)) {
        const whole = at + signature.length <= this.length;
        if (whole && hasPrefix(this.bytes, signature, at) && accept(at)) return this.position + at;
      }
      position += count - overlap;
      if (count < size || (this.checkpointDue(position) && await this.checkpoint(position))) return -1;
    }
  }

  /** Whether enough has been passed since the last checkpoint. */
  checkpointDue(position: number): boolean {
    if (!this.request?.checkpoint) return false;
    return Math.abs(position - this.lastCheckpoint) >= LONG_READ || this.passedSince >= MAX_PASSED;
  }

  /** Runs the request's checkpoint, and gives whether to stop. */
  async checkpoint(position: number): Promise<boolean> {
    this.lastCheckpoint = position;
    this.passedSince = 0;
    return this.stopped ||= await this.request?.checkpoint?.(position) === true;
  }

  /** A second window, to look at what follows without losing it. On a pipe it sees only so far. */
  survey(): SampleWindow {
    if (this.source.seekable) return new SampleWindow(this.source);
    const start = this.position;
    const limit = this.length + PIPE_SURVEY_SIZE;
    const read = async (into: Uint8Array, position: number): Promise<number> => {
      const from = position - start;
      ahead.cutShort ||= from >= limit;
      if (from < 0 || from >= limit) return 0;
      await this.load(start, from + 1, limit);
      const part = this.bytes.subarray(from, Math.min(this.length, from + into.length));
      into.set(part);
      return part.length;
    };
    const ahead: SampleWindow = new SampleWindow({ size: undefined, seekable: true, read });
    return ahead;
  }
}
