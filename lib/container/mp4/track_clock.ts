import type { SampleTimes } from "../../media/sample.ts";
import type { ShownRanges } from "./edit_list.ts";

/** Gives the samples of one track their times, through its sample table and on through its fragments. */
export class TrackClock {
  readonly timescale: number;
  private readonly shown: ShownRanges | undefined;
  /** The decoding time of the next sample. */
  private decode = 0;
  timeline = 0;

  constructor(timescale: number, shown: ShownRanges | undefined) {
    this.timescale = timescale;
    this.shown = shown;
  }

  /** Sets the decoding time of the next sample, and returns by how much that moves it. */
  moveTo(decode: number): number {
    const jump = decode - this.decode;
    this.decode = decode;
    return jump;
  }

  /** The times of the next sample. `duration` is undefined for a sample that the stts box leaves out. */
  next(duration: number | undefined, compositionOffset: number): SampleTimes | undefined {
    const { timescale, decode, timeline } = this;
    if (duration === undefined || timescale === 0) return;
    // QuickTime writers step back with a negative duration. No real sample is that long.
    if (duration >= 0xf0000000) duration |= 0;
    this.decode += duration;
    const presentation = decode + compositionOffset;
    const shown = this.shown === undefined || this.shown.shows(presentation, duration);
    const times = { timescale, decode, presentation, duration, shown, timeline };
    return shown && this.shown?.shows(presentation, 0) === false ? { ...times, startsHidden: true } : times;
  }
}
