import { roundingOf, usualRate } from "../../container/frame_rate.ts";
import { perSecond } from "../../media/video_format.ts";
import type { Findings } from "../../rule/findings.ts";
import { rateChange } from "./rules.ts";
import { rateText } from "./words.ts";

/** A rate is steady once it has held for a second, and for this many pictures. */
const STEADY_STEPS = 8;
/** A camera's clock drifts by less than this, from one steady rate to the next. */
const DRIFT = 0.02;
/** A rate is that of the track if it holds for this share of the pictures. */
const MOST = 0.8;

/** Pictures that follow each other at one rate, as far as the rounding of their times lets it be told. */
export class SteadyRun {
  readonly timescale: number;
  readonly offset: number;
  readonly index: number;
  steps = 0;
  private total = 0;
  private least = Infinity;
  private most = 0;
  private readonly rounding: number;

  /** `offset` and `index` are those of its first picture. */
  constructor(timescale: number, offset: number, index: number) {
    this.timescale = timescale;
    this.offset = offset;
    this.index = index;
    this.rounding = roundingOf(timescale);
  }

  /** Takes the ticks from one picture to the next, if they fit the rate. */
  extend(step: number): boolean {
    if (step < this.least || step > this.most) {
      const least = Math.min(this.least, step);
      const most = Math.max(this.most, step);
      if (most - least > this.rounding || 2 * (most - least) > least) return false;
      this.least = least;
      this.most = most;
    }
    this.total += step;
    this.steps++;
    return true;
  }

  get isSteady(): boolean {
    return this.steps >= STEADY_STEPS && this.total >= this.timescale;
  }

  /** The mean seconds from one picture to the next. */
  get period(): number {
    return this.total / this.steps / this.timescale;
  }

  /** How far rounding may have moved `period`. Equal steps show that there was none, unless they are milliseconds. */
  get error(): number {
    const ticks = this.least === this.most && this.timescale < 1000 ? 0 : this.rounding;
    return ticks / this.steps / this.timescale;
  }

  /** The usual rate that it is, if it is one. */
  get usualRate(): number | undefined {
    const rate = usualRate(this.period, Math.min(this.error, this.period / 50) + 1e-9);
    return rate && perSecond(rate);
  }

  get rate(): number {
    return this.usualRate ?? 1 / this.period;
  }
}

/** Finds the steady rates in the steps between presentation times, and notes where one gives way to another. */
export class Cadence {
  private readonly findings: Findings;
  private run: SteadyRun | undefined;
  private longest: SteadyRun | undefined;
  private lastSteady: SteadyRun | undefined;
  private steps = 0;
  private steadySteps = 0;
  private changed = false;

  constructor(findings: Findings) {
    this.findings = findings;
  }

  /** The picture at `offset`, with `index` in decoding order, is shown for `step` ticks. */
  add(step: number, timescale: number, offset: number, index: number): void {
    this.steps++;
    if (this.run?.extend(step)) return;
    this.endRun();
    (this.run = new SteadyRun(timescale, offset, index)).extend(step);
  }

  endRun(): void {
    const { run, lastSteady } = this;
    if (!run) return;
    this.run = undefined;
    if (run.steps > (this.longest?.steps ?? 0)) this.longest = run;
    if (!run.isSteady) return;
    this.steadySteps += run.steps;
    this.lastSteady = run;
    if (!lastSteady || Math.abs(run.period / lastSteady.period - 1) <= DRIFT) return;
    this.changed = true;
    const message = `The frame rate changes from ${rateText(lastSteady.rate)} to ${rateText(run.rate)} fps.`;
    this.findings.at(run.offset, run.index).check(rateChange, { message });
  }

  /** The seconds from one picture to the next in the latest steady run that has ended. */
  get latestPeriod(): number | undefined {
    return this.lastSteady?.period;
  }

  /** The longest run of the rate that nearly all pictures have, if there is such a rate. */
  get prevailing(): SteadyRun | undefined {
    const { longest } = this;
    if (!longest || this.changed) return undefined;
    return Math.max(longest.steps, this.steadySteps) >= MOST * this.steps ? longest : undefined;
  }
}
