import type { SampleTimes } from "./sample.ts";

/** Many files have been through Matroska, which rounds times to this many seconds, whatever their timescale is now. */
export const TIME_ROUNDING = 0.001;
/** A rate is a mean over at least this many seconds, since single intervals of a camera vary too much. */
const WINDOW = 1;

/** The presentation time in seconds; NaN where there is none. */
export function secondsOf(times: SampleTimes | undefined): number {
  return times?.presentation === undefined ? NaN : times.presentation / times.timescale;
}

/** Pictures a second over a stretch of time. */
export interface PictureRate {
  measured: number;
  /** What remains when rounding and jitter are allowed for. Hold this one to a limit. */
  atLeast: number;
}

/** The intervals between the pictures of a stretch of time, in seconds. */
class Stretch {
  intervals = 0;
  seconds = 0;
  private shortest = Infinity;
  private longest = 0;

  add(seconds: number, intervals: number): void {
    this.intervals += intervals;
    this.seconds += seconds;
    this.shortest = Math.min(this.shortest, seconds / intervals);
    this.longest = Math.max(this.longest, seconds / intervals);
  }

  /** How far its length may be off. Intervals that differ by more than their mean are a change of rate, not jitter. */
  get slack(): number {
    return TIME_ROUNDING + Math.min(this.longest - this.shortest, this.seconds / this.intervals);
  }
}

/** Finds the highest frame rate of a track from its container's times, second by second. */
export class PeakRate {
  /** How far a presentation time may be off through rounding and jitter, in seconds. */
  slack: number = TIME_ROUNDING;
  private highest: PictureRate | undefined;
  private open = new Stretch();
  /** The stretch before the open one, and that one too: the end of a track is too short to be judged alone. */
  private withPrevious = new Stretch();
  private latest = NaN;
  private timeline: number | undefined;
  private untimed = 0;

  /** Takes each shown picture in output order. Returns the rate of the stretch that it ends, if it ends one. */
  add(times: SampleTimes | undefined): PictureRate | undefined {
    const time = secondsOf(times);
    if (!times || !Number.isFinite(time)) return void this.untimed++;
    const step = time - this.latest;
    const intervals = this.untimed + 1;
    const continues = times.timeline === this.timeline && step > -WINDOW;
    this.untimed = 0;
    // A time that is repeated or out of order says nothing about the rate.
    if (continues && step <= 0) return;
    this.latest = time;
    this.timeline = times.timeline;
    if (!continues) return this.end();

    this.open.add(step, intervals);
    this.withPrevious.add(step, intervals);
    this.slack = this.withPrevious.slack;
    if (this.open.seconds < WINDOW) return;
    this.withPrevious = this.open;
    this.open = new Stretch();
    return this.judge(this.withPrevious);
  }

  /** The pictures end, or start anew. Returns the rate of those that no stretch has covered yet. */
  end(): PictureRate | undefined {
    const rate = this.open.intervals > 0 ? this.judge(this.withPrevious) : undefined;
    this.open = new Stretch();
    this.withPrevious = new Stretch();
    return rate;
  }

  /** Ends the pictures, and returns the highest rate. Undefined if no two of them had times that rise. */
  peak(): PictureRate | undefined {
    this.end();
    return this.highest;
  }

  private judge({ intervals, seconds, slack }: Stretch): PictureRate {
    const rate = { measured: intervals / seconds, atLeast: intervals / (seconds + slack) };
    if (!this.highest || rate.atLeast > this.highest.atLeast) this.highest = rate;
    return rate;
  }
}
