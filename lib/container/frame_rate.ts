import type { Ratio } from "../media/video_format.ts";

/** Muxers stretch the first durations, to start tracks together or to make up decoding times. */
const OPENING = 2;
/** With this many durations after the opening ones, those are left out. */
const ENOUGH = 8;

/** Decides from the durations of a track's samples whether its frame rate is constant, and what it is. */
export class RateSurvey {
  private readonly timescale: number;
  private readonly opening: number[] = [];
  private count = 0;
  private total = 0;
  private least = Infinity;
  private most = 0;
  private stretches = 1;

  /** Durations are in ticks, of which a second has `timescale`. */
  constructor(timescale: number) {
    this.timescale = timescale;
  }

  /** Takes `count` consecutive samples of one duration. */
  add(duration: number, count: number = 1): void {
    for (; count > 0 && this.opening.length < OPENING; count--) this.opening.push(duration);
    if (count <= 0) return;
    this.count += count;
    this.total += duration * count;
    this.least = Math.min(this.least, duration);
    this.most = Math.max(this.most, duration);
  }

  /** The next durations don't follow on from the last, so their rounding errors don't cancel. */
  gap(): void {
    this.stretches++;
  }

  /** The rate, if it is constant. `statedPeriod`, in seconds, is preferred where the durations bear it out. */
  rate(statedPeriod?: number): Ratio | undefined {
    const { timescale } = this;
    const opening = this.count < ENOUGH ? this.opening : [];
    const count = this.count + opening.length;
    const total = opening.reduce((sum, duration) => sum + duration, this.total);
    const [least, most] = [Math.min(this.least, ...opening), Math.max(this.most, ...opening)];
    if (count === 0) return statedPeriod ? nearestRate(statedPeriod) : undefined;
    if (!(least > 0 && timescale > 0) || most - least > roundingOf(timescale)) return;
    if (most > least && least < 2 * (most - least)) return;
    const period = total / count / timescale;
    const error = Math.ceil(timescale / 1000) * this.stretches / count / timescale;
    if (statedPeriod && Math.abs(statedPeriod - period) <= error * 1.01) return nearestRate(statedPeriod);
    // Equal durations are exact, unless they are too few to show their rounding.
    const exact = most === least && (timescale !== 1000 || count > 100);
    return (exact ? undefined : usualRate(period, Math.min(error, period / 50))) ??
      reduced(timescale * count, total);
  }
}

/**
 * By how many ticks the steps between the times of a constant rate may differ. Times that once passed through Matroska
 * stay rounded to milliseconds, in any timescale.
 */
export function roundingOf(timescale: number): number {
  return Math.ceil(timescale / 1000) + (timescale > 1000 && timescale % 1000 ? 1 : 0);
}

/** The whole rate, or rate of the 1001 family, whose period is nearest to `period` and within `error` of it. */
export function usualRate(period: number, error: number): Ratio | undefined {
  const candidates = [{ num: Math.round(1 / period), den: 1 }];
  const whole = Math.round(1.001 / period);
  if (whole % 6 === 0) candidates.push({ num: whole * 1000, den: 1001 });
  const distance = ({ num, den }: Ratio): number => Math.abs(den / num - period);
  return candidates.filter((rate) => distance(rate) <= error).sort((a, b) => distance(a) - distance(b))[0];
}

function nearestRate(period: number): Ratio {
  return usualRate(period, period * 1e-5) ?? reduced(1e9, Math.max(1, Math.round(period * 1e9)));
}

function reduced(num: number, den: number): Ratio {
  let [a, b] = [Math.round(num), Math.round(den)];
  while (b > 0) [a, b] = [b, a % b];
  return { num: Math.round(num) / a, den: Math.round(den) / a };
}
