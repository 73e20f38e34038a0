import type { Track, TrackSink } from "../container/track.ts";
import { DoviChecker } from "../dovi/checker.ts";
import { Hdr10Checker } from "../hdr10/checker.ts";
import { Hdr10PlusChecker } from "../hdr10plus/checker.ts";
import type { CheckContext, MetadataChecker } from "../media/checker.ts";
import type { Picture, PictureListener } from "../media/picture.ts";
import type { Sample, SampleEntry } from "../media/sample.ts";
import { SeriesRecorder } from "../media/series.ts";
import type { StructReader } from "../media/struct_reader.ts";
import type { Codec, Unit } from "../media/unit.ts";
import type { Ratio } from "../media/video_format.ts";
import { Findings, type RuleSettings } from "../rule/findings.ts";
import { ChangeWatch } from "./changes.ts";
import { baseTrackOf, enhancementTrackOf, type LayerTrack } from "./layer_tracks.ts";
import type { TrackContext, TrackObserver } from "./observer.ts";
import type { ValidateOptions } from "./options.ts";
import type { StreamReport } from "./report.ts";
import { noPictureChecked } from "./stream_rules.ts";
import type { Target } from "./targets/target.ts";
import { TimingChecker } from "./timing/checker.ts";

/** How the folders above this one take part in a pass. */
export interface RunHooks {
  /** The input is several files that were joined, which `codeclint fix` can't write. */
  inParts?: boolean;
  /** The input is a part of a longer stream, so it need not start at a key frame. */
  startsAnywhere?: boolean;
  /** As `observe`, for whoever joins the parts. Decoding may take part in the same pass. */
  observeParts?(context: TrackContext): TrackObserver | undefined;
  /** Gives a further observer for a track. It comes after the others. */
  observe?(context: TrackContext): TrackObserver | undefined;
  /** Gives what takes the track's units in place of its check. */
  intercept?(check: TrackSink, track: Track): TrackSink;
  /** Observers need all the picture data. */
  wholeUnits?: boolean;
  /** Awaited after each chunk, in place of `onProgress`. Giving true ends the pass. */
  checkpoint?(): Promise<boolean>;
  /** Awaited once every track has ended, while findings may still be added. */
  finish?(): Promise<void> | void;
  /** Awaited last, also after a failure. */
  close?(): Promise<void> | void;
}

/** The options of one `validate` call, parsed. */
export interface Run extends RunHooks {
  options: ValidateOptions;
  settings: RuleSettings;
  targets: readonly Target[];
  frameRate?: Ratio;
  /** The HEVC tracks that are being checked. */
  layers: LayerTrack[];
  /** A track that is not auxiliary is being checked. */
  hasMainTrack?: boolean;
  structReader(track?: number): StructReader;
}

/** Passes the units of a track to its codec's checker, and the pictures on to every other check. */
export class TrackChecker implements TrackSink, PictureListener {
  readonly findings: Findings;
  /** Complete once the track has ended. */
  readonly stream: StreamReport;
  private readonly context: CheckContext;
  // What runs for each picture names these, since V8 can't inline a call to "any checker of a list".
  private readonly hdr10: Hdr10Checker;
  private readonly hdr10Plus: Hdr10PlusChecker;
  private readonly dovi: DoviChecker;
  private readonly metadata: MetadataChecker[];
  private readonly changes: ChangeWatch;
  private timing!: TimingChecker;
  /** Those that only some tracks or options need. */
  private readonly observers: TrackObserver[] = [];
  private readonly pictureSizes?: SeriesRecorder;
  private readonly layer: LayerTrack;
  private checker!: TrackContext["checker"];
  private sample: Sample | undefined;
  private hasSamples = false;
  private isEmpty = false;
  private hasCheckedPicture = false;

  static async open(track: Track, codec: Codec, run: Run): Promise<TrackChecker> {
    const check = new TrackChecker(track, codec, run);
    run.hasMainTrack ||= !track.auxiliary;
    const Checker = codec === "hevc"
      ? (await import("../hevc/checker.ts")).HevcChecker
      : (await import("../av1/checker.ts")).Av1Checker;
    check.checker = new Checker(check.context, check);
    const enhancementTrack = (): LayerTrack | undefined => enhancementTrackOf(check.layer, run.layers);
    const context: TrackContext = { ...check.context, track, checker: check.checker, enhancementTrack };
    check.timing = new TimingChecker(context);
    if (track.id !== undefined) {
      check.observers.push(await (await import("./carriage/checker.ts")).observeCarriage(context));
    }
    // Targets are about the picture that is shown, and not about its alpha or depth.
    if (run.targets.length > 0 && !(track.auxiliary && run.hasMainTrack)) {
      check.observers.push((await import("./targets/checker.ts")).observeTargets(run.targets, context));
    }
    for (const further of [run.observeParts?.(context), run.observe?.(context)]) {
      if (further) check.observers.push(further);
    }
    return check;
  }

  private constructor(track: Track, codec: Codec, run: Run) {
    this.findings = new Findings(run.settings, track.id);
    this.stream = { codec, pictures: 0, profiles: [], track: track.id, hdr: [] };
    this.layer = { id: track.id, pictures: 0, hasRpus: false, wrapsEnhancementLayer: false };
    if (codec === "hevc" && !track.auxiliary) run.layers.push(this.layer);
    const context = this.context = {
      codec,
      findings: this.findings,
      structs: run.structReader(track.id),
      frameRate: run.frameRate ?? track.frameRate,
      frameRateGiven: run.frameRate !== undefined,
      startsAnywhere: run.startsAnywhere || track.container === "mpegts",
      series: run.options.series === true,
    };
    const hasBaseTrack = (): boolean => baseTrackOf(this.layer, run.layers) !== undefined;
    this.hdr10 = new Hdr10Checker(context);
    this.hdr10Plus = new Hdr10PlusChecker(context);
    this.dovi = new DoviChecker(context, hasBaseTrack);
    this.metadata = [this.hdr10, this.hdr10Plus, this.dovi];
    this.changes = new ChangeWatch(this.findings);
    if (context.series) this.pictureSizes = new SeriesRecorder("picture-size", "Picture size", "bytes");
  }

  /** The track has samples or ought to, and no picture could be checked. Known once it has ended. */
  get unchecked(): boolean {
    return (this.hasSamples || this.isEmpty || this.stream.pictures > 0) && !this.hasCheckedPicture;
  }

  configure(entry: SampleEntry): void {
    for (const checker of this.metadata) checker.configure?.(entry);
    for (const observer of this.observers) observer.configure?.(entry);
  }

  beginSample(sample: Sample): void {
    this.sample = sample;
    this.hasSamples = true;
    this.dovi.beginSample(sample);
    this.timing.beginSample(sample);
    for (let i = 0; i < this.observers.length; i++) this.observers[i].beginSample?.(sample);
  }

  missSample(): void {
    this.hasSamples = true;
  }

  empty(): void {
    this.isEmpty = true;
  }

  unit(unit: Unit): void {
    this.checker.unit(unit);
    for (let i = 0; i < this.observers.length; i++) this.observers[i].unit?.(unit);
  }

  endSample(): void {
    this.checker.endSample(this.sample?.incomplete);
    for (let i = 0; i < this.observers.length; i++) this.observers[i].endSample?.();
  }

  picture(picture: Picture): void {
    this.hasCheckedPicture ||= picture.checked;
    this.pictureSizes?.add(picture.index, picture.size);
    this.hdr10.picture(picture);
    this.hdr10Plus.picture(picture);
    this.dovi.picture(picture);
    this.layer.pictures++;
    this.layer.hasRpus ||= picture.hasDovi;
    this.layer.wrapsEnhancementLayer ||= picture.enhancementUnits > 0;
    this.changes.picture(picture);
    this.timing.picture(picture);
    for (let i = 0; i < this.observers.length; i++) this.observers[i].picture?.(picture);
  }

  output(picture: Picture): void {
    this.hdr10Plus.output(picture);
    this.dovi.output(picture);
    this.timing.output(picture);
    for (let i = 0; i < this.observers.length; i++) this.observers[i].output?.(picture);
  }

  standIn(picture: Picture): void {
    // Without a mastering display here the samples may have one, so nothing can be said of HDR10.
    if (picture.masteringPayloads.length === 0) return;
    picture.index = -1;
    picture.offset = picture.masteringPayloads[0].offset;
    for (const listener of [...this.metadata, ...this.observers]) listener.standIn?.(picture);
  }

  end(): void {
    const { stream } = this;
    const coded = this.checker.end();
    const summaries = [coded, ...this.metadata.map((checker) => checker.end())];
    stream.pictures = coded.pictures;
    stream.video = coded.format;
    stream.codecString = coded.codecString;
    stream.profiles = summaries.flatMap((summary) => summary.profiles);
    this.layer.profile = stream.profiles.find(({ standard }) => standard === "dovi")?.profile;
    stream.hdr = summaries.flatMap((summary) => summary.hdr ?? []);
    if (this.pictureSizes) {
      stream.series = [
        ...this.pictureSizes.finish(),
        ...summaries.flatMap(({ series }) => series),
      ];
    }
    if (this.unchecked) {
      const message = this.isEmpty
        ? "The track has no pictures. Its mux probably failed."
        : "None of the track's pictures could be checked.";
      this.findings.at(-1).check(noPictureChecked, { message });
    }
    for (const observer of [this.changes, this.timing, ...this.observers]) observer.end(stream);
  }
}
