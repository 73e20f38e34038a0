import { hasPrefix } from "../../bits/bytes.ts";
import type { ByteSource } from "../../media/source.ts";
import { InputError, OtherMediaError } from "../../rule/input_error.ts";
import { MAX_VIDEO_TRACKS } from "../limits.ts";
import { truncated } from "../rules.ts";
import { SampleWindow } from "../sample_window.ts";
import type { DemuxRequest } from "../track.ts";
import { type Box, boxAt, BoxTreeReader, MAX_BOX_HEADER, parseBox, showBox } from "./box_tree.ts";
import { FragmentCursor, readFragments } from "./fragment.ts";
import { surveyFragments } from "./fragment_survey.ts";
import { type Movie, readMovie } from "./movie.ts";
import { boxMissing, boxSize } from "./rules.ts";
import type { SampleCursor } from "./sample_cursor.ts";
import { type FileType, fileType } from "./syntax.ts";
import { cannotGoBack, TrackReader } from "./track_reader.ts";

/** Room for 250 brands. */
const MAX_FILE_TYPE_SIZE = 1024;

/** Reads an MP4 or QuickTime file, plain or fragmented. */
export async function demuxMp4(source: ByteSource, request: DemuxRequest): Promise<void> {
  await new Mp4Demuxer(source, request).run();
}

class Mp4Demuxer {
  private readonly window: SampleWindow;
  private readonly trees: BoxTreeReader;
  private fileType: FileType | undefined;
  private movie: Movie | undefined;
  private readonly offered = new Set<number>();
  private readonly readers: TrackReader[] = [];
  private readonly seen = new Set<string>();

  constructor(private readonly source: ByteSource, private readonly request: DemuxRequest) {
    this.window = new SampleWindow(source, request);
    this.trees = new BoxTreeReader(this.window, request);
  }

  async run(): Promise<void> {
    const { window, request: { findings } } = this;
    const position = await this.readBoxes();
    await this.deliverSamples(Infinity);
    if (!window.stopped) {
      if (this.offered.size === 0) this.explainNoVideo();
      for (const { samples, track, sink } of this.readers) {
        if (samples > 0) continue;
        const isInit = this.movie!.defaults.size > 0 && !this.seen.has("moof");
        const why = isInit ? "This is an init segment. Give its media segments after it." : "The track has none.";
        findings.skip("no-samples", `the samples of track ${track.id}`, why);
        if (!isInit && findings.reported === 0) sink.empty?.();
      }
      await window.checkpoint(position);
    }
    for (const reader of this.readers) reader.end();
  }

  /** Walks the top level of the file, and gives the position that it got to. */
  private async readBoxes(): Promise<number> {
    const { window, source, request: { findings } } = this;
    let offset = 0;
    while (!window.stopped) {
      if (!window.canReach(offset)) throw cannotGoBack(offset);
      const available = window.holds(offset, MAX_BOX_HEADER)
        ? MAX_BOX_HEADER
        : await window.fetch(offset, MAX_BOX_HEADER);
      const box = boxAt(window, offset, available, source.size ?? Infinity);
      if (!box) {
        const at = offset - window.position;
        if (window.bytes.subarray(at, at + available).some((byte) => byte !== 0)) {
          findings.at(offset).check(truncated, { field: "size", message: "The file ends inside the header of a box." });
        }
        break;
      }
      const isBox = box.end >= box.start && (box.type.length === 4 || box.end <= (source.size ?? Infinity));
      if (!isBox) {
        const message = `The data after the last box is not a valid box: its type is ${box.type} and its size ${
          box.end - offset
        }.`;
        findings.at(offset).check(boxSize, { field: "size", message });
        await this.deliverSamples(offset);
        const next = await this.findHeader(offset + 8);
        if (next < 0) break;
        offset = next;
        continue;
      }
      showBox(this.request, box, box.type);
      await this.readBox(box);
      await this.deliverSamples(box.end);
      if (window.stopped || box.end === Infinity) break;
      if (!await window.reaches(box.end)) {
        const end = source.size === undefined ? "before that" : `after ${source.size - offset}`;
        const message = `The size of the ${box.type} box is ${box.end - offset} bytes, but the file ends ${end}.`;
        findings.at(offset).check(truncated, { field: box.type, message });
        break;
      }
      offset = box.end;
      // Before the moov box, the samples that were skipped are still to be read.
      if (this.movie && window.checkpointDue(offset)) await window.checkpoint(offset);
    }
    return source.size ?? Math.max(offset, window.position + window.length);
  }

  /** The offset of the next moov or moof box after damage, or -1. */
  private async findHeader(from: number): Promise<number> {
    const { window } = this;
    const isHeader = (at: number): boolean =>
      hasPrefix(window.bytes, "moof\0\0\0\x10mfhd", at) ||
      (hasPrefix(window.bytes, "moov", at) && hasPrefix(window.bytes, "mvhd", at + 8));
    const found = await window.find("moo", from, isHeader);
    return found >= 0 && window.canReach(found - 4) ? found - 4 : -1;
  }

  private async readBox(box: Box): Promise<void> {
    switch (box.type) {
      case "ftyp":
        box.body = await this.window.copy(box.start, Math.min(box.end - box.start, MAX_FILE_TYPE_SIZE));
        this.fileType = parseBox(this.request, box, fileType);
        break;
      case "moov":
        await this.readMovie(box);
        break;
      case "moof":
        await this.readFragment(box);
        break;
      case "mdat":
        if (this.movie || this.source.seekable || box.end === box.start || this.seen.has("moof")) break;
        throw this.imageFile() ?? new InputError(
          "This MP4 file can't be read from a pipe: its media data comes before the moov box that describes it. " +
            "Save it to a file first, or mux it with the moov box in front (ffmpeg -movflags +faststart).",
        );
      case "meta":
      case "sidx":
      case "styp":
        break;
      default:
        return;
    }
    this.seen.add(box.type);
  }

  private async readMovie(moov: Box): Promise<void> {
    const { window, request } = this;
    // A second moov box comes from joining files or streams. Its tracks carry on those of the first.
    if (this.movie && this.movie.defaults.size === 0) {
      return request.findings.skip(
        "second-moov",
        "a further moov box",
        "Only the first one describes the file.",
      );
    }
    await this.trees.read(moov);
    const movie = this.movie = readMovie(request, moov, this.fileType);
    const isNew = ({ id }: { id: number }): boolean => !this.offered.has(id) && this.offered.size < MAX_VIDEO_TRACKS;
    if (movie.defaults.size > 0 && movie.tracks.some((track) => track.codec && isNew(track))) {
      await surveyFragments(window.survey(), moov.end, movie);
    }
    for (const track of movie.tracks) {
      const { id, codec, codecName, auxiliary, editList } = track;
      if (isNew(track)) {
        this.offered.add(id);
        const entries = track.entries.flatMap((entry) => entry.codec === codec && entry.entry || []);
        const frameRate = track.survey.rate();
        const sink = await request.open({
          container: "mp4",
          id,
          codec,
          codecName,
          frameRate,
          auxiliary,
          entries,
          editList,
        });
        if (sink && codec) this.readers.push(new TrackReader(window, request, track, codec, sink));
        else sink?.end();
      }
      const reader = this.readers.find((reader) => reader.track.id === id);
      if (!reader || reader.cursor) continue;
      if (reader.track !== track) track.clock.timeline = reader.track.clock.timeline + 1;
      reader.track = track;
      if (track.table) await this.enqueue(reader, track.table);
    }
  }

  private async readFragment(moof: Box): Promise<void> {
    if (!this.movie) {
      if (this.request.findings.reported > 0) return;
      throw new InputError(
        "This is a media segment without its init segment: no moov box describes its samples. " +
          "Give the init segment first, or join the two into one file.",
        { code: "lone-segment" },
      );
    }
    if (this.readers.length === 0) return;
    await this.trees.read(moof);
    await this.deliverSamples(Infinity);
    for (const fragment of readFragments(this.request, moof, this.movie.defaults)) {
      const reader = this.readers.find(({ track }) => track.id === fragment.trackId);
      if (reader) await this.enqueue(reader, new FragmentCursor(this.request, fragment, reader.track));
    }
  }

  private async enqueue(reader: TrackReader, cursor: SampleCursor): Promise<void> {
    // On a pipe, data past the next box header must not move the window beyond it.
    if (cursor.encryption) await cursor.encryption.load(this.window.survey());
    reader.enqueue(cursor);
  }

  /** Delivers the waiting samples that start before `end`, in file order as far as decoding order allows. */
  private async deliverSamples(end: number): Promise<void> {
    const { window, readers } = this;
    while (!window.stopped) {
      let first: TrackReader | undefined;
      let offset = end;
      for (let i = 0; i < readers.length; i++) {
        const cursor = readers[i].cursor;
        if (cursor !== undefined && cursor.sample.offset < offset) {
          first = readers[i];
          offset = cursor.sample.offset;
        }
      }
      if (!first) return;
      const after = offset + first.cursor!.sample.size;
      const pending = first.deliver();
      if (pending) await pending;
      if (window.checkpointDue(after) && first.cursor) await window.checkpoint(after);
    }
  }

  /** Says what a file without a video track is. A damaged one has its findings. */
  private explainNoVideo(): void {
    const { findings } = this.request;
    const image = this.imageFile();
    if (image) throw image;
    if (!this.movie) {
      if (this.seen.has("styp")) {
        throw new InputError("This is a segment without its init segment, and without samples.");
      }
      if (this.seen.has("sidx") && !this.seen.has("mdat") && !this.fileType && findings.reported === 0) {
        throw new OtherMediaError("This is a DASH index segment. It has no video track.");
      }
      findings.at(0).check(boxMissing, {
        field: "moov",
        message: "The file has no moov box, so its samples can't be found.",
      });
    } else if (findings.reported === 0 && this.movie.otherHandlers.includes("soun")) {
      throw new OtherMediaError("This is an MP4 file with audio only. It has no video track.");
    }
  }

  private imageFile(): InputError | undefined {
    const brands = this.fileType ? [this.fileType.major_brand, ...this.fileType.compatible_brands] : [];
    const has = (pattern: RegExp): boolean => brands.some((brand) => pattern.test(brand));
    if (!has(/^(avi[fs]|hei[cxms]|hev[cx]|m[is]f1)$/)) return;
    const kind = has(/^avi[fs]$/) ? "an AVIF" : "a HEIF";
    const what = has(/^(avis|msf1|hev[cx])$/) ? "image sequence" : "image";
    return new OtherMediaError(`This is ${kind} ${what}. codeclint checks video tracks, and it has none.`);
  }
}
