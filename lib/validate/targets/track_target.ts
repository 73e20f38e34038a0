import type { ActiveSets } from "../../hevc/active_sets.ts";
import type { HevcChecker } from "../../hevc/checker.ts";
import { isIdr } from "../../hevc/syntax/nal.ts";
import { PeakRate, secondsOf } from "../../media/peak_rate.ts";
import type { Picture } from "../../media/picture.ts";
import type { SampleEntry } from "../../media/sample.ts";
import { perSecond, type VideoFormat } from "../../media/video_format.ts";
import type { TrackContext, TrackObserver } from "../observer.ts";
import type { StreamReport } from "../report.ts";
import * as rules from "./rules.ts";
import type { Target } from "./target.ts";
import { TargetRun, verdictOf } from "./target_run.ts";

const NO_RATE = "The frame rate is not known. Give it with --frame-rate.";

/** Holds a track to one target that applies to its codec. */
export class TrackTarget implements TrackObserver {
  private readonly run: TargetRun;
  private readonly checkedSets = new WeakSet<ActiveSets>();
  private format: VideoFormat | undefined;
  private entry: SampleEntry | undefined;
  private hidden = false;
  private lacksRate = false;
  /** What the first sequence that is not HDR10 has instead, and where. */
  private notHdr10: { found: string; byte: number; picture: number } | undefined;
  private readonly keyFrames = new WeakSet<Picture>();
  private readonly sinceKeyFrame = { pictures: 0, byte: -1, picture: -1, start: NaN, measuredRate: NaN };
  /** The rate by the container's times, for pictures that state none. */
  private readonly pace = new PeakRate();

  constructor(private readonly target: Target, private readonly context: TrackContext) {
    this.run = new TargetRun(target, context.findings);
  }

  configure(entry: SampleEntry): void {
    this.entry = entry;
    this.context.findings.at(entry.offset);
    this.run.checkAll(rules.ENTRY_RULES, entry);
  }

  picture(picture: Picture): void {
    const { target, context: { checker, findings } } = this;
    const { format } = picture;
    findings.at(picture.offset, picture.index);
    this.hidden ||= picture.metadataHidden;
    if (format && format !== this.format) this.checkFormat(format);
    if (checker.codec === "hevc") this.hevcPicture(checker, picture);
    if (!target.keyFrames || !picture.randomAccess) return;
    if (checker.codec !== "hevc" || !target.keyFrames.idr || isIdr(checker.accessUnit.nalType)) {
      this.keyFrames.add(picture);
    }
  }

  output(picture: Picture): void {
    if (!picture.format?.frameRate) this.pace.add(picture.times);
    if (!this.target.keyFrames) return;
    const run = this.sinceKeyFrame;
    const time = secondsOf(picture.times);
    if (time > run.start) run.measuredRate = run.pictures / (time - run.start);
    if (picture.randomAccess && this.keyFrames.has(picture)) this.endKeyFrameRun();
    if (run.pictures++ > 0) return;
    run.start = time;
    run.measuredRate = NaN;
    run.byte = picture.offset;
    run.picture = picture.index;
  }

  end(stream: StreamReport): void {
    const { run, target, context: { checker, findings } } = this;
    this.endKeyFrameRun();
    findings.at(-1);
    if (!stream.video) return run.check(rules.applicable, "no readable sequence parameters");
    if (!this.format) this.checkFormat(stream.video);
    const peak = this.pace.peak();
    if (peak) run.check(rules.frameRate, { frameRate: { num: peak.atLeast, den: 1 } });
    if (stream.pictures === 0) run.unverified("the pictures", "The input has none. Give the media segments too.");
    else if (this.lacksRate && !peak && dependsOnRate(target, checker.codec)) {
      run.unverified("the limits on rates", NO_RATE);
    }
    run.check(rules.container, {
      format: this.context.track.container,
      fragmented: this.entry?.mp4?.fragmented ?? false,
    });
    if (checker.codec === "hevc") {
      if (checker.active) this.checkSets(checker.active);
      findings.at(-1);
      run.check(rules.hevcLevelLimits, checker.levels);
    } else {
      // Operating point 0 is the one that a decoder takes unless it is told otherwise.
      for (const verdict of stream.profiles) {
        if (verdict.standard !== "av1" || verdict.operatingPoint) continue;
        run.checkAll(rules.AV1_RULES, verdict);
        if (stream.pictures > 0) run.check(rules.av1LevelLimits, verdict);
      }
    }
    this.checkMetadata(stream);
    run.finish();
  }

  private checkFormat(format: VideoFormat): void {
    const { byte, picture } = this.context.findings;
    this.format = format;
    this.lacksRate ||= !format.frameRate;
    this.run.checkAll(rules.FORMAT_RULES, format);
    const found = this.target.hdr10 && rules.notHdr10Format(format);
    if (found) this.notHdr10 ??= { found, byte, picture };
  }

  private hevcPicture({ accessUnit }: HevcChecker, picture: Picture): void {
    const { run, target } = this;
    const { format } = picture;
    run.checkAll(rules.ACCESS_UNIT_RULES, accessUnit);
    run.check(rules.hevcProfilePictures, { type: accessUnit.nalType, index: picture.index });
    if (target.pqIsHdr10 && format && picture.startsSequence && !picture.hasDovi && !picture.metadataHidden) {
      run.checkAll(rules.PQ_RULES, {
        format,
        hasDisplay: !!picture.masteringDisplay,
        hasLight: !!picture.contentLight,
      });
    }
    if (target.repeatedHeaders && picture.index === 0 && !accessUnit.inByteStream) {
      run.skip("repeated parameter sets", "This container keeps them apart from the pictures.");
    }
    if (accessUnit.sets) this.checkSets(accessUnit.sets);
  }

  private checkSets(sets: ActiveSets): void {
    if (this.checkedSets.has(sets)) return;
    this.checkedSets.add(sets);
    const { findings } = this.context;
    findings.at(sets.spsOffset, findings.picture);
    this.run.checkAll(rules.HEVC_SET_RULES, sets);
    this.run.checkAll(rules.STRUCTURE_SET_RULES, sets);
  }

  private endKeyFrameRun(): void {
    const { pictures, byte, picture, measuredRate } = this.sinceKeyFrame;
    const rate = this.format?.frameRate ? perSecond(this.format.frameRate) : measuredRate;
    this.sinceKeyFrame.pictures = 0;
    if (pictures === 0 || !rate) return;
    const kind = this.target.keyFrames?.idr && this.context.codec === "hevc" ? "an IDR picture" : "a key frame";
    this.context.findings.at(byte, picture);
    this.run.checkAll(rules.KEY_FRAME_RULES, { pictures, perSecond: rate, kind });
  }

  private checkMetadata(stream: StreamReport): void {
    const { run, target, notHdr10, context: { findings } } = this;
    const unseen = (name: string): void => {
      if (this.hidden) run.unverified(name, "Encryption hides the units that may hold it.");
    };
    const mayBeUnseen = this.hidden || stream.pictures === 0;

    const plus = verdictOf(stream, "hdr10plus");
    if (target.hdr10plus && !plus && mayBeUnseen) unseen("the HDR10+ metadata");
    else run.check(rules.hdr10Plus, plus);

    const dovi = verdictOf(stream, "dovi");
    if (target.dovi && !target.dovi.optional && mayBeUnseen) unseen("the Dolby Vision metadata");
    // A container needs a record for Dolby Vision, and that is never encrypted.
    const elsewhere = dovi ? undefined : this.context.enhancementTrack();
    const twoLayers = target.dovi &&
      (target.dovi.profiles?.some((profile) => profile === "7" || profile === "4") ?? true);
    if (elsewhere && twoLayers) {
      run.skip(
        "Dolby Vision in this track",
        `It may be the base layer of track ${elsewhere.id}, which is checked against the target.`,
      );
    } else run.checkAll(rules.DOVI_RULES, dovi);

    // Under this target, the rules of HDR10 are errors that tell the same more exactly.
    if (
      !target.hdr10 || findings.list.some(({ rule, severity }) => severity === "error" && rule.startsWith("hdr10/"))
    ) return;
    const verdict = verdictOf(stream, "hdr10");
    if (notHdr10) findings.at(notHdr10.byte, notHdr10.picture);
    if (!notHdr10 && !verdict?.conforms && mayBeUnseen) unseen("the mastering display");
    else run.check(rules.hdr10, notHdr10?.found ?? (verdict ? verdict.detail : "no mastering display"));
  }
}

function dependsOnRate(target: Target, codec: "hevc" | "av1"): boolean {
  const doviLevel = !target.dovi?.optional && target.dovi?.maxLevel;
  return Boolean(target[codec]?.level || target.maxFrameRate || target.keyFrames || doviLevel);
}
