import type { CheckContext } from "../../media/checker.ts";
import type { SeriesRecorder } from "../../media/series.ts";
import { LEVEL_FRAME_RULES, type LevelClaim } from "../rules/level.ts";
import { isShownKeyFrame } from "../syntax/frame.ts";
import type { SequenceHeader } from "../syntax/sequence_header.ts";
import { FrameDemand } from "./demand.ts";
import { LevelReport } from "./level_report.ts";
import { type CompleteFrame, TimedRun } from "./timed_run.ts";
import { presentationClock } from "./timeline.ts";

/** Holds the frames of one operating point to its level, and to all other levels to find the lowest. */
export class LevelChecker {
  private readonly context: CheckContext;
  private readonly index: number;
  private readonly fullness: SeriesRecorder | undefined;
  readonly report: LevelReport;
  /** How many temporal units had a frame to check, and whether it was known when they are shown. */
  pictures = 0;
  timed = false;
  private readonly demand = new FrameDemand();
  private readonly claim: LevelClaim<FrameDemand> | undefined;
  private readonly place = { offset: 0, picture: -1 };
  private run: TimedRun | undefined;

  constructor(context: CheckContext, sequence: SequenceHeader, index: number, fullness?: SeriesRecorder) {
    this.context = context;
    this.index = index;
    this.fullness = fullness;
    const report = this.report = new LevelReport(context.findings, sequence, index);
    if (report.declared) this.claim = { field: report.field, level: report.declared, demand: this.demand };
  }

  add(frame: CompleteFrame): void {
    const { report, demand, claim, place } = this;
    if (frame.unit.index !== place.picture) this.pictures++;
    place.offset = frame.offset;
    place.picture = frame.unit.index;
    if (!frame.header.show_existing_frame) {
      demand.measure(frame.header, frame.sequence, frame.frameBytes);
      report.peakFrame.include(demand);
      for (let i = 0; claim && i < LEVEL_FRAME_RULES.length; i++) report.check(LEVEL_FRAME_RULES[i], claim, place);
    }
    if (isShownKeyFrame(frame.header)) {
      if (this.run?.scheduleLost) this.interrupt();
      if (!this.run) this.startRun(frame);
    }
    this.run?.add(frame, demand);
  }

  endTemporalUnit(): void {
    this.run?.endTemporalUnit();
  }

  /** The frames end, or some are missing. Timing starts afresh at the next shown key frame. */
  interrupt(): void {
    this.run?.end();
    this.run = undefined;
  }

  private startRun(frame: CompleteFrame): void {
    const clock = presentationClock(frame.sequence, frame.unit, this.context);
    if (!clock) return;
    this.timed = true;
    this.report.assumedTiming = clock.assumed;
    this.run = new TimedRun(this.report, this.index, clock, frame, this.fullness);
  }
}
