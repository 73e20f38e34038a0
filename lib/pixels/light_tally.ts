import { nitsToPq } from "../media/pq.ts";
import { type ActiveArea, canBeBars, type Margins, SIDES, WHOLE_PICTURE } from "./meter/bars.ts";
import type { FrameLight } from "./meter/frame_meter.ts";

/** MaxCLL and MaxFALL in cd/m². */
export interface LightLevels {
  /** The brightest pixel. */
  maxCLL: number;
  /** The brightest frame average. */
  maxFALL: number;
}

const BINS = 8192;

/** The values of one quantity over the frames, in constant memory. */
class Distribution {
  max = 0;
  /** The frame that has `max`. */
  maxAt = 0;
  private frames = 0;
  private readonly counts = new Uint32Array(BINS);
  /** The greatest value in each bin. */
  private readonly tops = new Float32Array(BINS);

  add(frame: number, nits: number): void {
    if (nits > this.max || this.frames === 0) [this.max, this.maxAt] = [nits, frame];
    const bin = Math.min(BINS - 1, Math.floor(nitsToPq(nits) * BINS));
    this.counts[bin]++;
    this.tops[bin] = Math.max(this.tops[bin], nits);
    this.frames++;
  }

  /** The greatest value once this share of the frames is set aside. */
  without(share: number): number {
    for (let bin = BINS - 1, above = 0; bin >= 0; bin--) {
      if ((above += this.counts[bin]) > share * this.frames) return this.tops[bin];
    }
    return 0;
  }
}

/**
 * MaxCLL, MaxFALL and the active area of a run of frames. Bars give no light, so the mean over the active area is that
 * over the whole frame, scaled. That lets one pass do, though the area is known only at its end.
 */
export class LightTally {
  frames = 0;
  private readonly peaks = new Distribution();
  private readonly highlights = new Distribution();
  private readonly means = new Distribution();
  private margins: ActiveArea | undefined;

  /** With `findsBars` off, the frames are taken to be all picture. */
  constructor(private readonly findsBars: boolean = true) {}

  add(frame: number, light: FrameLight, margins: Margins | undefined): void {
    this.frames++;
    this.peaks.add(frame, light.peak);
    this.highlights.add(frame, light.highlights);
    this.means.add(frame, light.mean);
    if (!margins || !this.findsBars) return;
    const least = this.margins ??= { ...margins.black };
    for (const side of SIDES) least[side] = Math.min(least[side], margins.black[side]);
  }

  /** The smallest rectangle that holds the picture of every frame, as shares of the width and height. */
  get area(): ActiveArea {
    return this.margins && canBeBars(this.margins) ? this.margins : WHOLE_PICTURE;
  }

  /** Turns a mean over the whole frame into that over the active area. */
  get meanScale(): number {
    const { left, right, top, bottom } = this.area;
    return 1 / ((1 - left - right) * (1 - top - bottom));
  }

  get plain(): LightLevels {
    return this.levels(this.peaks.max, this.means.max);
  }

  /** The 99.5th percentile of the frames' 99.99th percentiles, and the 99.75th percentile of their means. */
  get withoutOutliers(): LightLevels {
    return this.levels(this.highlights.without(0.005), this.means.without(0.0025));
  }

  /** The frames that have the plain values. */
  get brightestFrames(): Record<keyof LightLevels, number> {
    return { maxCLL: this.peaks.maxAt, maxFALL: this.means.maxAt };
  }

  private levels(maxCLL: number, mean: number): LightLevels {
    return { maxCLL, maxFALL: Math.min(mean * this.meanScale, this.peaks.max) };
  }
}

/** To four digits, which is more than the measurement holds. */
export function roundNits(nits: number): number {
  return Number(nits.toPrecision(4));
}

/** "1000 cd/m²", "0.05 cd/m²". */
export function inNits(nits: number): string {
  return `${nits >= 100 ? Math.round(nits) : Number(nits.toPrecision(2))} cd/m²`;
}
