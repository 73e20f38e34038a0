import { asFloat } from "../../media/numbers.ts";
import type { Codec } from "../../media/unit.ts";
import { InputError } from "../../rule/input_error.ts";
import { foreignCodecName } from "../codec_names.ts";
import { sizeLimit, truncated } from "../rules.ts";
import { SampleReader } from "../sample_reader.ts";
import type { SampleWindow } from "../sample_window.ts";
import type { DemuxRequest, TrackSink } from "../track.ts";
import type { MovieTrack } from "./movie.ts";
import { sampleTable } from "./rules.ts";
import type { SampleCursor } from "./sample_cursor.ts";
import type { Mp4Entry } from "./sample_entry.ts";

/** What a sample counts for, at least, when the samples are weighed against the file. */
const LEAST_SAMPLE_COST = 16;
const SAMPLE_ALLOWANCE = 1 << 20;

/** Delivers the samples of one MP4 track to its sink. */
export class TrackReader {
  private readonly window: SampleWindow;
  private readonly request: DemuxRequest;
  track: MovieTrack;
  readonly codec: Codec;
  readonly sink: TrackSink;
  /** The cursor whose sample is next; undefined when none is waiting. */
  cursor: SampleCursor | undefined;
  /** How many samples the file has declared so far. */
  samples = 0;
  private waiting: SampleCursor[] = [];
  private nextWaiting = 0;
  private readonly reader: SampleReader;
  private configured: Mp4Entry | undefined;
  private cost = asFloat(0);
  private furthest = asFloat(0);
  private abandoned = false;

  constructor(window: SampleWindow, request: DemuxRequest, track: MovieTrack, codec: Codec, sink: TrackSink) {
    this.window = window;
    this.request = request;
    this.track = track;
    this.codec = codec;
    this.sink = sink;
    this.reader = new SampleReader(window, request, codec, sink);
  }

  /** Adds samples after those that are waiting. */
  enqueue(cursor: SampleCursor): void {
    if (this.abandoned) return;
    this.waiting.push(cursor);
    if (!this.cursor) this.advance();
  }

  /** Delivers the next sample. A promise is given only where input must be awaited. */
  deliver(): Promise<void> | undefined {
    const { sample, entryIndex, box } = this.cursor!;
    const { findings } = this.request;
    const entry = this.track.entries[entryIndex - 1];
    this.samples++;
    // Tables can declare billions of samples in a few bytes, all empty or all in one place.
    this.cost += Math.max(sample.size, LEAST_SAMPLE_COST);
    if (this.cost - sample.size > 2 * this.furthest + SAMPLE_ALLOWANCE) {
      const message =
        "The total size of the track's samples is over the limit: twice the size of the file up to these samples.";
      findings.at(box.offset).check(sizeLimit, { field: "sample_count", message });
      this.abandoned = true;
      return void this.dropWaiting();
    }
    if (!entry || sample.offset < 0) {
      const message = entry
        ? `data_offset puts a sample ${-sample.offset} bytes before the start of the file.`
        : `sample_description_index is ${entryIndex}; it must be in the range 1 to ${this.track.entries.length}.`;
      findings.at(box.offset).check(sampleTable, {
        field: entry ? "data_offset" : "sample_description_index",
        message,
      });
      return void this.dropWaiting();
    }
    if (entry !== this.configured && !this.configure(entry)) {
      this.sink.missSample?.();
      this.furthest = Math.max(
        this.furthest,
        Math.min(sample.offset + sample.size, this.window.source.size ?? this.window.position),
      );
      return void this.advance();
    }
    if (sample.size > 0 && !this.window.canReach(sample.offset)) throw cannotGoBack(sample.offset);
    const whole = sample.size === 0 || this.reader.read(sample);
    if (typeof whole !== "boolean") return whole.then((whole) => this.delivered(whole));
    this.delivered(whole);
  }

  /** Ends the track. The entries of a track without samples are checked as far as they go. */
  end(): void {
    if (!this.configured) this.track.entries.forEach((entry) => this.configure(entry));
    this.sink.end();
  }

  private delivered(whole: boolean): void {
    const { offset, size } = this.cursor!.sample;
    if (whole) {
      if (size > 0) this.furthest = Math.max(this.furthest, offset + size);
      return this.advance();
    }
    const message =
      `The file ends before sample ${this.samples} of track ${this.track.id} does. The sample has ${size} bytes.`;
    this.request.findings.at(offset).check(truncated, { field: "sample", message });
    this.dropWaiting();
  }

  private configure(entry: Mp4Entry): boolean {
    const { findings } = this.request;
    if (entry.codec !== this.codec) {
      const name = entry.codec?.toUpperCase() ?? foreignCodecName(entry.type);
      findings.skip(
        "other-codec",
        `the ${entry.type} samples of track ${this.track.id}`,
        `They are ${name}, unlike the rest of the track.`,
      );
    } else if (this.track.externalData.has(entry.dataReference)) {
      findings.skip(
        "external-samples",
        `the samples of track ${this.track.id}`,
        "They are in another file, to which this one refers.",
      );
    } else if (entry.entry) {
      // Samples can switch back and forth between large entries, each of which is then read again.
      if (this.configured) this.cost += (entry.entry.configuration?.bytes.length ?? 0) >> 2;
      this.configured = entry;
      this.reader.configure(entry.entry);
      return true;
    }
    return false;
  }

  private advance(): void {
    while (!this.cursor?.next()) {
      if (this.nextWaiting === this.waiting.length) return this.dropWaiting();
      this.cursor = this.waiting[this.nextWaiting++];
    }
  }

  private dropWaiting(): void {
    this.cursor = undefined;
    this.waiting = [];
    this.nextWaiting = 0;
  }
}

/** The refusal of a layout that needs an earlier part of a pipe. */
export function cannotGoBack(offset: number): InputError {
  return new InputError(
    `This MP4 file can't be read from a pipe: its parts are not stored in the order in which they are needed, so ` +
      `reading would have to go back to byte ${offset}. Save it to a file first.`,
  );
}
