import type { SampleTimes } from "../media/sample.ts";

/** The rate is measured over this many pictures. */
const BLOCK = 32;
/** No picture is shown before more than this many that were decoded earlier. */
const MAX_REORDER = 16;
/** No container in use rounds its times more than Matroska does. */
const COARSEST_ROUNDING = 0.001;

/** How fast the container's times run around a picture, in seconds. */
export interface Pace {
  /** Since the picture before. */
  step: number;
  /** The mean step of the picture's block, and by how much jitter and rounding may have changed that. */
  mean: number;
  error: number;
}

/**
 * Measures the time between pictures by the container's times. A single step says little, since recorders stamp
 * pictures late and muxers round. So pictures wait until their block is complete. Without decode times, the
 * presentation times in rising order stand in for them.
 */
export class ContainerPace<T> {
  private readonly release: (picture: T, pace: Pace | undefined) => void;
  private readonly pictures: T[] = [];
  /** In seconds, rising. */
  private readonly times: number[] = [];
  private previous = NaN;
  private timeline: number | undefined;
  private rounding = 0;

  /** `release` gets each picture in order, with its pace if that is known. The pace is valid only during the call. */
  constructor(release: (picture: T, pace: Pace | undefined) => void) {
    this.release = release;
  }

  add(picture: T, sample: SampleTimes | undefined, randomAccess: boolean): void {
    const { times } = this;
    const ticks = sample?.decode ?? sample?.presentation;
    if (!sample || ticks === undefined) {
      this.flush();
      return this.release(picture, undefined);
    }
    const time = ticks / sample.timescale;
    const reorder = sample.decode === undefined && !randomAccess ? MAX_REORDER : 0;
    // Where time starts anew, the two parts must not be merged into one of twice the rate.
    const startsAnew = times.length > reorder && time < times[times.length - 1 - reorder];
    if (startsAnew || sample.timeline !== this.timeline) this.flush();
    this.timeline = sample.timeline;
    this.rounding = Math.min(COARSEST_ROUNDING, 1 / sample.timescale);

    let at = times.length;
    for (; at > 0 && times[at - 1] > time; at--) times[at] = times[at - 1];
    times[at] = time;
    if (this.pictures.push(picture) > BLOCK + MAX_REORDER) this.releaseFirst(BLOCK, BLOCK);
  }

  /** Releases all pictures that wait. The next one's time is not compared with theirs. */
  flush(): void {
    if (this.times.length > 0) this.releaseFirst(this.times.length, this.times.length - 1);
    this.previous = NaN;
  }

  private releaseFirst(count: number, steps: number): void {
    const { times, pictures } = this;
    let [shortest, longest] = [Infinity, 0];
    for (let i = 0; i < steps; i++) {
      shortest = Math.min(shortest, times[i + 1] - times[i]);
      longest = Math.max(longest, times[i + 1] - times[i]);
    }
    const mean = (times[steps] - times[0]) / steps;
    // One step can't show its jitter.
    const pace = steps > 1 && mean > 0
      ? { step: 0, mean, error: (longest - shortest + this.rounding) / steps }
      : undefined;
    for (let i = 0; i < count; i++) {
      if (pace) pace.step = times[i] >= this.previous ? times[i] - this.previous : mean;
      this.previous = times[i];
      this.release(pictures[i], pace);
    }
    times.splice(0, count);
    pictures.splice(0, count);
  }
}
