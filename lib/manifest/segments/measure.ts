// Reads a rendition. Its video goes through the same checks as a file, in stretches from one break to the next.
import { InputError } from "../../rule/input_error.ts";
import type { ValidateOptions } from "../../validate/options.ts";
import type { ValidationReport } from "../../validate/report.ts";
import type { RunHooks } from "../../validate/track_checker.ts";
import { validateWith } from "../../validate/validate.ts";
import type { PackageFiles } from "../files.ts";
import { MAX_STRETCHES } from "../limits.ts";
import type { Rendition } from "../model.ts";
import { segmentFormat } from "../rules.ts";
import { Admission, type Admitted } from "./admit.ts";
import type { Measured, Video } from "./measured.ts";
import { StretchMerger } from "./merge.ts";
import { SegmentObserver } from "./observer.ts";
import { type Piece, Stretch } from "./stretch.ts";

export interface MeasureOptions {
  files: PackageFiles;
  /** For the checks of the video. */
  validate: ValidateOptions;
  /** Note where the intra pictures are. */
  intraPictures: boolean;
  /** Called for each segment. */
  onSegment(): void;
}

const MAX_VIDEOS = 32;
const NOT_READ: Readonly<Record<string, [what: string, why: string]>> = {
  audio: ["the audio", "Only the presence and the size of its segments are checked."],
  text: ["the subtitles or other data", "Only the presence and the size of their segments are checked."],
  images: ["the images", "Only their presence and size are checked."],
  enhancement: ["the layer that depends on another", "Only the presence and the size of its segments are checked."],
  "i-frames": [
    "the pictures for trick play",
    "They are not a continuous stream. Their presence, size and format are checked.",
  ],
  main: ["the media without HEVC or AV1", "Only the presence and the size of its segments are checked."],
};

export async function measureRendition(rendition: Rendition, options: MeasureOptions): Promise<Measured> {
  const { segments } = rendition;
  const measured: Measured = {
    rendition,
    sizes: new Float64Array(segments.length).fill(NaN),
    segments: new Array(segments.length),
    videos: [],
    hasOtherMedia: false,
    hasUnread: !rendition.listed,
    intraPictures: options.intraPictures && rendition.kind === "main" ? new Map() : undefined,
    streams: [],
    findings: [],
    notChecked: [],
    nameOf: (index) => options.files.shown(segments[index]),
  };
  const admission = new Admission(measured, options.files);
  try {
    await new RenditionReader(measured, admission, options).read();
  } finally {
    await admission.end();
  }
  if (segments.length > 0 && (rendition.kind !== "main" || measured.hasOtherMedia)) {
    rendition.findings.skip("other-codec", ...NOT_READ[rendition.kind]);
  }
  return measured;
}

class RenditionReader {
  private readonly merger: StretchMerger;
  private readonly videoKeys = new Set<string>();
  /** The first segment that has not been looked at. */
  private next = 0;

  constructor(
    private readonly measured: Measured,
    private readonly admission: Admission,
    private readonly options: MeasureOptions,
  ) {
    this.merger = new StretchMerger(measured);
  }

  async read(): Promise<void> {
    const { measured, measured: { rendition: { segments, kind, findings } }, options: { files: { budget } } } = this;
    while (this.next < segments.length) {
      if (kind !== "main" && kind !== "i-frames") await this.sizeUpToBreak();
      else if (budget.stretches >= MAX_STRETCHES) {
        findings.skip("limit", "the video in the later segments", `The package has more than ${MAX_STRETCHES} breaks.`);
        measured.hasUnread = true;
        await this.sizeUpToBreak();
      } else await this.readUpToBreak();
    }
    this.merger.end();
  }

  /** Whether times and formats may start anew at a segment. */
  private breaksAt(index: number): boolean {
    const { segments } = this.measured.rendition;
    return index >= segments.length || !!segments[index].discontinuity ||
      segments[index].init !== segments[index - 1].init;
  }

  private take(): number {
    this.options.onSegment();
    return this.next++;
  }

  private async sizeUpToBreak(): Promise<void> {
    do await this.admission.size(this.take()); while (!this.breaksAt(this.next));
  }

  private async readUpToBreak(): Promise<void> {
    const { measured, admission, measured: { rendition: { segments, kind } }, options: { files: { budget } } } = this;
    const initPart = segments[this.next].init;
    const init = initPart && await admission.init(initPart);
    if (initPart && !init) {
      measured.hasUnread = true;
      return await this.sizeUpToBreak();
    }
    let format = init?.format;
    let hasRead = false;
    if (kind === "i-frames") await this.sizeUpToBreak();
    else {
      do {
        const first = await admission.segment(this.take(), format);
        if (first === undefined) {
          measured.hasUnread = true;
          continue;
        }
        hasRead = true;
        if (first !== "other") format = first.format;
        const isVideo = first !== "other" && await this.check(init, first);
        if ((!isVideo || budget.stretches >= MAX_STRETCHES) && !this.breaksAt(this.next)) {
          if (isVideo) return;
          await this.sizeUpToBreak();
        }
        measured.hasOtherMedia ||= first === "other";
      } while (!this.breaksAt(this.next));
    }
    // The init segment alone tells what the video is meant to be.
    if (init && !hasRead) await this.check(init, undefined);
  }

  /** Checks one stretch. Returns false if the segments up to the next break need not be read. */
  private async check(init: Admitted | undefined, first: Admitted | undefined): Promise<boolean> {
    const { measured, admission, merger, options: { files, validate } } = this;
    const { rendition } = measured;
    files.budget.stretches++;
    const more = async (): Promise<Piece | undefined> => {
      if (!first || this.breaksAt(this.next)) return;
      const piece = await admission.segment(this.take(), first.format);
      if (typeof piece === "object") return piece;
      measured.hasUnread = true;
    };
    const stretch = new Stretch(
      [init, first].filter((piece) => piece !== undefined),
      more,
      (index) => admission.again(index),
    );
    let observer: SegmentObserver | undefined;
    const hooks: RunHooks = {
      // A player that starts here, or that skips a missing segment, waits for a key picture.
      startsAnywhere: first && (rendition.live || first.index > 0),
      inParts: true,
      observeParts: (context) =>
        observer ? undefined : observer = new SegmentObserver(context, stretch, measured, merger.pictures),
    };
    // Media of other codecs is not downloaded to its end.
    const report = await validateWith(hooks, stretch, { ...validate, onProgress: () => !observer });
    if (stretch.failure) throw stretch.failure;
    if (report.verdict === "unreadable") return this.unreadable(report, (first ?? init)!);
    for (
      const place of [
        ...report.findings.map(({ at }) => at),
        ...report.streams.flatMap(({ changes }) => changes ?? []),
      ]
    ) {
      if (place.byte === undefined) continue;
      const { byte, ...part } = stretch.placeOf(place.byte);
      Object.assign(place, { source: files.shown(part), byte });
    }
    if (observer?.video) this.addVideo(observer.video);
    // The advice to give the media segments doesn't apply here.
    if (!first) report.notChecked = report.notChecked.filter(({ code }) => code !== "no-samples");
    if (rendition.kind === "main" && (first || !this.merger.pictures)) merger.add(report);
    measured.hasUnread ||= !observer;
    return observer !== undefined;
  }

  private unreadable({ otherMedia, reason, code }: ValidationReport, { part, content }: Admitted): false {
    const { measured, options: { files, validate } } = this;
    if (otherMedia) measured.hasOtherMedia = true;
    else if (validate.track !== undefined) throw new InputError(`${files.shown(part)}: ${reason}`, { code });
    else {
      measured.hasUnread = true;
      const at = { source: files.shown(part), byte: content.offset };
      if (code === "encrypted") measured.rendition.findings.skip(code, "the video in the encrypted segments", reason!);
      else {measured.rendition.findings.add(segmentFormat, at, {
          field: "format",
          message: `${at.source} can't be read. ${reason}`,
        });}
    }
    return false;
  }

  private addVideo(video: Video): void {
    const { stream: { codecString, supplementalCodecString, highestFrameRate, hdr }, formats, complete } = video;
    const key = JSON.stringify([codecString, supplementalCodecString, highestFrameRate, hdr, formats, complete]);
    if (this.videoKeys.has(key) || this.videoKeys.size >= MAX_VIDEOS) return;
    this.videoKeys.add(key);
    this.measured.videos.push(video);
  }
}
