import { asFloat } from "../../media/numbers.ts";
import type { Picture } from "../../media/picture.ts";
import type { EditList, Sample, SampleTimes } from "../../media/sample.ts";
import { perSecond } from "../../media/video_format.ts";
import type { TrackContext, TrackObserver } from "../observer.ts";
import type { StreamReport } from "../report.ts";
import { Continuity } from "./continuity.ts";
import { OutputOrder } from "./output_order.ts";
import { editListEntry, editShowsNothing, picturesNotShown } from "./rules.ts";
import { checkStatedRate, type StatedRate, statedRate } from "./stated_rate.ts";
import { Timeline } from "./timeline.ts";
import { secondsText } from "./words.ts";

/** The NAL unit types of RASL pictures in HEVC. */
const RASL_TYPES = [8, 9];
/** A track has its nominal rate if the mean is this close, since muxers stretch the first and last samples. */
const NOMINAL = 0.01;

/** Checks the times of a track, and gives its report the length and the rates. */
export class TimingChecker implements TrackObserver {
  private readonly context: TrackContext;
  private readonly timeline: Timeline;
  private readonly continuity: Continuity;
  private readonly order: OutputOrder;
  /** The container gives times to samples, or, in a transport stream, to pictures. */
  private readonly timed: "samples" | "pictures" | undefined;
  private samples = 0;
  private untimed = 0;
  private hiddenSamples = 0;
  private timescale = 0;
  /** The times of the latest sample at which times start anew. */
  private restart: SampleTimes | undefined;
  /** The times of the first sample of the latest fragment. */
  private fragmentStart: SampleTimes | undefined;
  private hasCompositionOffsets = false;
  private size = asFloat(0);
  private stated: StatedRate | undefined;
  private statedRateChanges = false;
  private notShown = 0;
  /** The RASL pictures that are not output: the first of them, and their number. */
  private leading: { first: Picture; count: number } | undefined;

  constructor(context: TrackContext) {
    this.context = context;
    const { findings, track: { container, id } } = context;
    this.timed = container === "mpegts" ? "pictures" : id !== undefined || container === "ivf" ? "samples" : undefined;
    this.timeline = new Timeline(findings);
    this.continuity = new Continuity(findings, container);
    this.order = new OutputOrder(
      findings,
      () =>
        container === "mp4" && !this.hasCompositionOffsets ? " The samples have no composition offsets (ctts)." : "",
    );
  }

  beginSample(sample: Sample): void {
    if (this.timed !== "samples") return;
    if (sample.compositionOffsetIn) this.hasCompositionOffsets = true;
    if (sample.startsFragment && sample.compositionOffsetIn) this.fragmentStart = sample.times;
    this.take(sample.times, sample.decodeTimeJump, sample.offset);
  }

  picture(picture: Picture): void {
    const { checker } = this.context;
    const { times } = picture;
    this.size += picture.size;
    if (this.timed === "pictures") this.take(times, undefined, picture.offset);
    if (times) this.order.picture(picture, times === this.restart, times === this.fragmentStart);
    if (picture.checked && (picture.startsSequence || !this.stated)) this.noteRate(statedRate(checker, picture));
    if (picture.output && times?.shown !== false) return;
    this.notShown++;
    if (!picture.output && checker.codec === "hevc" && RASL_TYPES.includes(checker.accessUnit.nalType)) {
      (this.leading ??= { first: picture, count: 0 }).count++;
    }
  }

  output(picture: Picture): void {
    this.order.output(picture);
  }

  end(stream: StreamReport): void {
    const { timeline, stated, leading, context: { findings, track } } = this;
    timeline.restart();
    this.continuity.end();
    if (track.editList) this.checkEdits(track.editList);
    if (leading) {
      const message = `${counted(leading.count, "leading (RASL) picture")} never shown, since the stream ` +
        "starts or was cut at an open GOP.";
      const violation = { field: "nal_unit_type", actual: leading.count, message };
      findings.at(leading.first.offset, leading.first.index).check(picturesNotShown, violation);
    }
    // Where pictures lack times, the steps between the others are no frame periods.
    const container = this.untimed === 0 ? timeline.cadence.prevailing : undefined;
    if (stated && !this.statedRateChanges) checkStatedRate(findings, stated, container);
    if (this.notShown > 0) stream.picturesNotShown = this.notShown;
    this.measure(stream, container?.steps === this.samples - this.hiddenSamples - 1 ? container.rate : undefined);
  }

  private take(times: SampleTimes | undefined, jump: number | undefined, offset: number): void {
    const index = this.samples++;
    if (times?.presentation === undefined) {
      this.untimed++;
      return this.continuity.missing(offset, index);
    }
    if (this.continuity.restarts(times, jump, offset, index)) {
      this.restart = times;
      this.timeline.restart();
    }
    if (!times.shown) this.hiddenSamples++;
    this.timescale = times.timescale;
    this.timeline.add(times, times.presentation, offset, index);
  }

  private noteRate(rate: StatedRate | undefined): void {
    if (rate && this.stated && rate.perSecond !== this.stated.perSecond) this.statedRateChanges = true;
    this.stated ??= rate;
  }

  private checkEdits(list: EditList): void {
    const { samples, hiddenSamples, timescale, timeline: { end } } = this;
    const findings = this.context.findings.at(list.offset);
    findings.check(editListEntry, list);
    if (samples === this.untimed) return;
    const late = list.edits.find(({ media_time, segment_duration }) =>
      media_time / timescale >= end && (segment_duration > 1 || hiddenSamples === samples)
    );
    const cause = late
      ? `An edit starts at ${secondsText(late.media_time, timescale)}, but the samples end at ${secondsText(end, 1)}.`
      : "";
    if (hiddenSamples === samples) {
      const message = `The edit list shows none of the track's samples. ${cause}`.trim();
      return findings.check(editShowsNothing, { field: "elst", message });
    }
    if (late) findings.check(editShowsNothing, { field: "media_time", actual: late.media_time, message: cause });
    if (hiddenSamples === 0) return;
    const message = `${counted(hiddenSamples, "picture")} hidden by the edit list.`;
    findings.check(picturesNotShown, { field: "elst", actual: hiddenSamples, message });
  }

  /** `constantRate` is the container's rate, if all samples keep to it. */
  private measure(stream: StreamReport, constantRate: number | undefined): void {
    const { timeline: { seconds, shownSeconds, peak }, context: { track } } = this;
    const shown = this.samples - this.hiddenSamples;
    let length = seconds;
    if (seconds > 0) {
      stream.duration = rounded(shownSeconds, 6);
      if (shownSeconds > 0) {
        const mean = shown / shownSeconds;
        const nominal = [track.frameRate && perSecond(track.frameRate), constantRate]
          .find((rate) => rate && Math.abs(mean / rate - 1) <= NOMINAL);
        stream.meanFrameRate = rounded(nominal ?? mean, 3);
        stream.highestFrameRate = rounded(nominal ?? Math.max(mean, peak.peak()?.measured ?? 0), 3);
      }
    } else if (stream.video?.frameRate && perSecond(stream.video.frameRate) > 0 && stream.pictures > 0) {
      const rate = perSecond(stream.video.frameRate);
      stream.duration = rounded(length = stream.pictures / rate, 6);
      stream.meanFrameRate = stream.highestFrameRate = rounded(rate, 3);
    }
    if (length > 0 && this.size > 0) stream.bitRate = Math.round(this.size * 8 / length);
  }
}

/** "1 picture is", "3 pictures are". */
function counted(count: number, noun: string): string {
  return count === 1 ? `1 ${noun} is` : `${count} ${noun}s are`;
}

function rounded(value: number, digits: number): number {
  return Number(value.toFixed(digits));
}
