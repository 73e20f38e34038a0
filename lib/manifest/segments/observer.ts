import { isLeading, isRasl } from "../../hevc/syntax/nal.ts";
import type { Picture } from "../../media/picture.ts";
import type { EditList, Sample, SampleEntry, SampleTimes } from "../../media/sample.ts";
import type { VideoFormat } from "../../media/video_format.ts";
import type { TrackContext, TrackObserver } from "../../validate/observer.ts";
import type { StreamReport } from "../../validate/report.ts";
import { DOLBY_BRANDS } from "../../validate/supplemental_codecs.ts";
import { type Measured, NO_ACCESS, SegmentVideo, type Video } from "./measured.ts";
import type { Stretch } from "./stretch.ts";

const MAX_FORMATS = 16;
const SPS_BIT = 2;
/** The bit of slice_type 2. */
const ONLY_I_SLICES = 4;

/** Follows the main video track of a stretch, and notes for each segment its times and how it starts. */
export class SegmentObserver implements TrackObserver {
  /** Set once the track has ended. */
  video: Video | undefined;
  private readonly formats = new Map<string, VideoFormat>();
  private format: VideoFormat | undefined;
  private entry: SampleEntry | undefined;
  private sample = { offset: 0, size: 0 };
  private checkedPictures = 0;
  private hidesMetadata = false;
  /** The segment whose first picture is the latest random access picture. */
  private leadingOf: SegmentVideo | undefined;
  /** A transport stream has no samples, and gives times to pictures. */
  private readonly hasSamples: boolean;

  /** `firstPicture` is how many pictures the stretches before it had. */
  constructor(
    private readonly context: TrackContext,
    private readonly stretch: Stretch,
    private readonly measured: Measured,
    private readonly firstPicture: number,
  ) {
    this.hasSamples = context.track.container !== "mpegts";
  }

  configure(entry: SampleEntry): void {
    this.entry ??= entry;
  }

  beginSample({ offset, size, times }: Sample): void {
    this.sample.offset = offset;
    this.sample.size = size;
    if (this.hasSamples) this.addTimes(this.segmentAt(offset), times);
  }

  picture(picture: Picture): void {
    const { checker } = this.context;
    const segment = this.segmentAt(picture.offset);
    if (!this.hasSamples) this.addTimes(segment, picture.times);
    if (picture.checked) this.checkedPictures++;
    this.hidesMetadata ||= picture.metadataHidden;
    if (picture.format !== this.format) this.noteFormat(this.format = picture.format);
    if (!segment) return;
    const unit = checker.codec === "hevc" ? checker.accessUnit : undefined;
    if (segment.picture < 0) {
      segment.picture = this.firstPicture + picture.index;
      segment.byte = this.stretch.placeOf(picture.offset).byte;
      segment.nalType = unit?.nalType ?? -1;
      segment.lacksParameterSets = !this.hasSamples && picture.randomAccess && (unit!.parameterSets & SPS_BIT) === 0;
      const isKnown = picture.checked || segment.nalType >= 0;
      segment.access = picture.randomAccess && !segment.lacksParameterSets ? 1 : isKnown ? NO_ACCESS : 0;
      this.leadingOf = segment.access === 1 ? segment : undefined;
    } else if (picture.randomAccess) this.leadingOf = undefined;
    else if (unit && this.leadingOf === segment && isLeading(unit.nalType)) {
      segment.access = Math.max(segment.access, isRasl(unit.nalType) ? 3 : 2);
    }
    if (this.measured.intraPictures && (picture.randomAccess || unit?.sliceTypes === ONLY_I_SLICES)) {
      this.noteIntra(picture);
    }
  }

  end(stream: StreamReport): void {
    this.noteFormat(stream.video);
    this.video = {
      stream,
      container: this.context.track.container,
      formats: [...this.formats.values()],
      containerColour: this.entry?.colour,
      recordBrand: this.hasSamples && this.entry?.dovi ? DOLBY_BRANDS[this.entry.dovi.bytes[4] >> 4] : undefined,
      complete: this.checkedPictures > 0 && !this.hidesMetadata,
    };
  }

  private segmentAt(offset: number): SegmentVideo | undefined {
    const index = this.stretch.segmentAt(offset);
    return index < 0 ? undefined : this.measured.segments[index] ??= new SegmentVideo(this.context.track.container);
  }

  private addTimes(segment: SegmentVideo | undefined, times: SampleTimes | undefined): void {
    if (!segment || times?.presentation === undefined) return;
    const { timescale } = times;
    const presentation = times.presentation / timescale;
    segment.lastDecode = (times.decode ?? NaN) / timescale;
    if (segment.timed++ === 0) {
      segment.first = presentation;
      segment.decode = segment.lastDecode;
      segment.shift = shiftOf(this.context.track.editList, timescale);
    }
    if (presentation < segment.earliest) segment.earliest = presentation;
    if (presentation > segment.latest) segment.latest = presentation;
    // The durations of Matroska are only a default.
    if (segment.container === "mp4") segment.span += times.duration! / timescale;
  }

  private noteFormat(format: VideoFormat | undefined): void {
    if (format && this.formats.size < MAX_FORMATS) this.formats.set(JSON.stringify(format), format);
  }

  private noteIntra(picture: Picture): void {
    const { offset, size } = this.hasSamples ? this.sample : { offset: picture.offset, size: 1 };
    const { uri, byte } = this.stretch.placeOf(offset);
    const files = this.measured.intraPictures!;
    if (!files.get(uri)?.push(byte, byte + size)) files.set(uri, [byte, byte + size]);
  }
}

function shiftOf(list: EditList | undefined, timescale: number): number {
  let empty = 0;
  for (const { media_time, segment_duration } of list?.edits ?? []) {
    if (media_time >= 0) return media_time / timescale - empty;
    empty += segment_duration / list!.movieTimescale || 0;
  }
  return 0;
}
