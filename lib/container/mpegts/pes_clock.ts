import type { SampleTimes } from "../../media/sample.ts";
import { CLOCK_RANGE, CLOCK_RATE, decodingTime, presentationTime } from "./packet.ts";

/** A stream gives a PTS at least every 0.7 s (ISO/IEC 13818-1 2.7.4). */
export const LONGEST_STEP: number = CLOCK_RATE * 7 / 10;

/** Turns the 33-bit timestamps of one stream's PES packets into times that run on past a wrap. */
export class PesClock {
  private last: number | undefined;
  private timeline = 0;
  /** The file offsets of the packets with a discontinuity_indicator that no timestamp has followed yet. */
  private readonly announced: number[] = [];

  /** The packet at `offset` marks a discontinuity. It may be on another PID, as the PCR often is. */
  announce(offset: number): void {
    this.announced.push(offset);
  }

  /** All PES headers before the latest announcement have been read, so one stands for all that are left. */
  caughtUp(): void {
    if (this.announced.length > 1) this.announced.length = 1;
  }

  /** The times of the PES packet at `offset`, whose header is `header[..length)`. Undefined if it has none. */
  times(header: Uint8Array, length: number, offset: number): SampleTimes | undefined {
    const coded = decodingTime(header, 0, length);
    if (coded === undefined) return;
    const { last = coded, announced } = this;
    const decode = this.last = nearest(coded, last);
    let signalled = false;
    for (; announced.length > 0 && announced[0] <= offset; announced.shift()) signalled = true;
    // Segmenters also set the flag where only the continuity counter starts anew.
    if (signalled && (decode < last || decode > last + LONGEST_STEP)) this.timeline++;
    const presentation = nearest(presentationTime(header, 0), decode);
    return { timescale: CLOCK_RATE, decode, presentation, duration: undefined, shown: true, timeline: this.timeline };
  }
}

/** Of all the times that a timestamp can stand for, the one nearest to `reference`. */
function nearest(timestamp: number, reference: number): number {
  return timestamp + Math.round((reference - timestamp) / CLOCK_RANGE) * CLOCK_RANGE;
}
