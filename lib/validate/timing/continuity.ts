import { roundingOf } from "../../container/frame_rate.ts";
import { LONGEST_STEP } from "../../container/mpegts/pes_clock.ts";
import type { ContainerFormat } from "../../container/track.ts";
import type { SampleTimes } from "../../media/sample.ts";
import type { Findings } from "../../rule/findings.ts";
import { gap, overlap, timeMissing } from "./rules.ts";
import { secondsText } from "./words.ts";

/** In a slow stream, a step is a gap only if it is this many times the one before. */
const SLOW_STEPS = 4;

const NO_TIME: Partial<Record<ContainerFormat, string>> = {
  mp4: "The sample has no time: the stts box leaves it out, or the track's timescale is 0.",
  matroska: "The frame has no timestamp: its Cluster has none before it, or it is in a lace without a duration.",
  ivf: "The frame has no time: the rate or the scale in the IVF header is 0.",
};

/** Follows the times of a track in decoding order, for missing ones, gaps and overlaps. */
export class Continuity {
  private readonly findings: Findings;
  private readonly container: ContainerFormat;
  private last: SampleTimes | undefined;
  private lastStep = Infinity;
  /** How many pictures had no time since the last that had one. */
  private untimed = 0;

  constructor(findings: Findings, container: ContainerFormat) {
    this.findings = findings;
    this.container = container;
  }

  /** A sample has no presentation time. */
  missing(offset: number, index: number): void {
    this.untimed++;
    const message = NO_TIME[this.container];
    if (message) this.findings.at(offset, index).check(timeMissing, { message });
  }

  /** Takes a sample's times, and returns whether they start anew with it. `jump` is its `decodeTimeJump`. */
  restarts(times: SampleTimes, jump: number | undefined, offset: number, index: number): boolean {
    const { last, untimed } = this;
    this.last = times;
    this.untimed = 0;
    if (!last) return false;
    if (times.timeline !== last.timeline || times.timescale !== last.timescale) return true;
    if (jump) return this.fragmentJumps(jump, last, this.findings.at(offset, index));
    if (this.container === "mpegts") return this.clockJumps(times.decode! - last.decode!, untimed, offset, index);
    if (this.container !== "ivf" || times.presentation! >= last.presentation!) return false;
    const message = `The timestamps step back by ${
      secondsText(last.presentation! - times.presentation!, times.timescale)
    }.`;
    this.findings.at(offset, index).check(overlap, { field: "timestamp", message });
    return true;
  }

  end(): void {
    if (this.container !== "mpegts" || this.last || this.untimed === 0) return;
    this.findings.at(-1).check(timeMissing, { field: "PTS", message: "No picture has a PTS." });
  }

  private fragmentJumps(jump: number, { timescale, duration = 0 }: SampleTimes, findings: Findings): boolean {
    // Packagers round each fragment's start, and guess the duration of its last sample.
    if (Math.abs(jump) <= duration / 2 || (Math.abs(jump) <= roundingOf(timescale) && Math.abs(jump) < duration)) {
      return false;
    }
    const message = `The tfdt box starts a fragment ${secondsText(Math.abs(jump), timescale)} ` +
      (jump > 0 ? "after the one before it ends, which leaves a gap." : "before the one before it ends.");
    findings.check(jump > 0 ? gap : overlap, { field: "baseMediaDecodeTime", message });
    return true;
  }

  private clockJumps(step: number, untimed: number, offset: number, index: number): boolean {
    const { timescale, decode, presentation } = this.last!;
    const usual = this.lastStep;
    if (step > 0) this.lastStep = step;
    if (step >= 0 && step <= LONGEST_STEP) return false;
    const findings = this.findings.at(offset, index);
    const time = secondsText(Math.abs(step), timescale);
    if (step < 0) {
      // Some muxers write no DTS although pictures are reordered. Their PTS then steps back a little.
      if (decode === presentation && -step <= LONGEST_STEP) return false;
      const message = `The timestamps step back by ${time}, and no discontinuity_indicator marks it.`;
      findings.check(overlap, { field: "DTS", message });
    } else if (untimed > 0) {
      findings.check(timeMissing, { field: "PTS", message: `No picture has a PTS for ${time}.` });
      return false;
    } else if (step > SLOW_STEPS * usual) {
      const message = `The timestamps leave a gap of ${time}, and no discontinuity_indicator marks it.`;
      findings.check(gap, { field: "DTS", message });
    } else return false;
    return true;
  }
}
