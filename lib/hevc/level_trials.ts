import type { Report, Rule } from "../rule/rule.ts";
import { type Level, LEVELS, type Limits, limitsOf, maxBitRate, maxCpbSize, type Tier } from "./levels.ts";
import { type Profile, PROFILES } from "./profiles.ts";
import { LEVEL_PICTURE_RULES, type PictureDemand } from "./rules/level_pictures.ts";
import { allowsSpacing } from "./rules/level_rates.ts";

/** How a stream fares against one level. */
export interface Trial {
  limits: Limits;
  fits: boolean;
  /** The level's own buffer for slice data: its size, the rate at which it fills, and the bits that it lacks. */
  size: number;
  bitRate: number;
  deficit: number;
}

/** Tries a stream against every level at once, to find those that it fits. */
export class LevelTrials {
  private readonly trials: Trial[] = LEVELS.map((level) => (
    { limits: limitsOf(level, PROFILES[0], 1), fits: true, size: 0, bitRate: 0, deficit: 0 }
  ));
  /** The greatest demands that all levels have been tried with. A picture within them needs no new trial. */
  private tried: PictureDemand | undefined;
  private triedSamples = 0;
  private triedSeconds = Infinity;
  /** The levels whose buffers are followed, and the least size and rate among those. Undefined until the next picture. */
  private draining: { trials: Trial[]; size: number; bitRate: number } | undefined;
  /** What each of those buffers lacks, while that is the same for all; otherwise NaN. */
  private commonDeficit = NaN;
  private failed = false;
  private readonly fail: Report = () => this.failed = true;

  of(level: Level | undefined): Trial | undefined {
    return this.trials.find((trial) => trial.limits.level === level);
  }

  lowest(tier: Tier): Level | undefined {
    return this.trials.find(({ fits, limits }) => fits && limits.level.tier === tier)?.limits.level;
  }

  /** The limits of every level are now those for this profile. */
  scale(profile: Profile, lowerBitRateConstraintFlag: number): void {
    this.tried = undefined;
    this.spreadDeficit();
    this.draining = undefined;
    for (const trial of this.trials) {
      trial.limits = limitsOf(trial.limits.level, profile, lowerBitRateConstraintFlag);
      trial.size = maxCpbSize(trial.limits, false);
      trial.bitRate = maxBitRate(trial.limits, false);
    }
  }

  try<T>(rules: readonly Rule<T & { limits: Limits }>[], subject: T): void {
    for (const trial of this.trials) trial.fits &&= this.passes(rules, { ...subject, limits: trial.limits });
  }

  trySpacing(samples: number, seconds: number): void {
    if (samples <= this.triedSamples && seconds >= this.triedSeconds) return;
    this.triedSamples = samples;
    this.triedSeconds = seconds;
    for (const trial of this.trials) trial.fits &&= allowsSpacing(trial.limits, samples, seconds);
  }

  /** Returns whether earlier pictures asked as much, so that each level that still fits allows it. Changes `limits`. */
  tryPicture(demand: PictureDemand): boolean {
    const { tried } = this;
    const comparable = tried && !tried.first && demand.interval >= tried.interval;
    if (
      comparable && demand.bytes <= tried.bytes && demand.sliceSegments <= tried.sliceSegments &&
      demand.tiles <= tried.tiles && demand.references <= tried.references
    ) return true;
    this.tryGreater(demand);
    return false;
  }

  /**
   * Takes a picture out of each level's own buffer: the most generous schedule that the level allows. Gives the bits
   * that the `declared` level's buffer lacks for it.
   */
  drain(bits: number, interval: number, declared: Trial | undefined): number {
    const { draining } = this;
    // Where even the slowest buffer has filled up again, all lack just this picture.
    if (draining && bits <= draining.size && this.commonDeficit <= draining.bitRate * interval) {
      this.commonDeficit = bits;
      return 0;
    }
    this.spreadDeficit();
    const trials = draining?.trials ?? this.trials;
    let missing = 0;
    let isCommon = true;
    let anyLeft = !draining;
    for (let i = 0; i < trials.length; i++) {
      const trial = trials[i];
      if (!trial.fits && trial !== declared) {
        anyLeft = true;
        continue;
      }
      const { size } = trial;
      const left = trial.deficit - trial.bitRate * interval;
      const deficit = left > 0 ? left + bits : bits;
      if (deficit > size) trial.fits = false;
      if (deficit > size && trial === declared) missing = deficit - size;
      trial.deficit = deficit > size ? size : deficit;
      isCommon &&= trial.deficit === bits;
    }
    if (anyLeft) this.draining = leastOf(trials.filter((trial) => trial.fits || trial === declared));
    if (isCommon) this.commonDeficit = bits;
    return missing;
  }

  /** The share of the buffer that a level has filled, after `drain`. */
  fullness({ deficit, size }: Trial): number {
    return 1 - (Number.isNaN(this.commonDeficit) ? deficit : this.commonDeficit) / size;
  }

  private tryGreater(demand: PictureDemand): void {
    const { tried } = this;
    // Rounded times make the interval vary. The worst of all demands at once covers every mix of them.
    const worst = tried && !tried.first && !demand.first ? worstOf(tried, demand) : undefined;
    if (worst && this.trials.every((trial) => !trial.fits || this.allows(trial, worst))) this.tried = worst;
    else {
      for (const trial of this.trials) trial.fits &&= this.allows(trial, demand);
      this.tried = { ...demand };
    }
  }

  private spreadDeficit(): void {
    if (Number.isNaN(this.commonDeficit)) return;
    const { trials } = this.draining!;
    for (let i = 0; i < trials.length; i++) trials[i].deficit = this.commonDeficit;
    this.commonDeficit = NaN;
  }

  private allows({ limits }: Trial, demand: PictureDemand): boolean {
    demand.limits = limits;
    return this.passes(LEVEL_PICTURE_RULES, demand);
  }

  private passes<T>(rules: readonly Rule<T>[], subject: T): boolean {
    this.failed = false;
    for (const rule of rules) rule.check(subject, this.fail);
    return !this.failed;
  }
}

function leastOf(trials: Trial[]): { trials: Trial[]; size: number; bitRate: number } {
  const least = (key: "size" | "bitRate"): number => Math.min(...trials.map((trial) => trial[key]));
  return { trials, size: least("size"), bitRate: least("bitRate") };
}

function worstOf(a: PictureDemand, b: PictureDemand): PictureDemand {
  return {
    ...b,
    interval: Math.min(a.interval, b.interval),
    bytes: Math.max(a.bytes, b.bytes),
    sliceSegments: Math.max(a.sliceSegments, b.sliceSegments),
    tiles: Math.max(a.tiles, b.tiles),
    references: Math.max(a.references, b.references),
  };
}
