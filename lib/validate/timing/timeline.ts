import { PeakRate } from "../../media/peak_rate.ts";
import type { SampleTimes } from "../../media/sample.ts";
import type { Findings } from "../../rule/findings.ts";
import { Cadence } from "./cadence.ts";
import { timeRepeated } from "./rules.ts";
import { secondsText } from "./words.ts";

/** Times are sorted among this many samples: twice what HEVC may reorder. A power of two. */
const WINDOW = 32;
const SLOT = WINDOW - 1;

/** Puts a track's samples in the order of their presentation times, and measures how long each is shown. */
export class Timeline {
  private readonly findings: Findings;
  readonly cadence: Cadence;
  readonly peak: PeakRate = new PeakRate();
  /** The length of all samples, and of those that are shown. Gaps are left out. */
  seconds = 0;
  shownSeconds = 0;
  /** Where the last sample ends, in seconds on the track's own timeline. */
  end = -Infinity;
  /** A ring of the samples that wait, sorted from `first` on. */
  private readonly times: SampleTimes[] = new Array(WINDOW);
  private readonly presentations = new Float64Array(WINDOW);
  private readonly offsets = new Float64Array(WINDOW);
  private readonly indices = new Float64Array(WINDOW);
  private first = 0;
  private waiting = 0;
  /** The presentation time of the sample that left the ring last. */
  private passed = -Infinity;
  private lastStep = 0;

  constructor(findings: Findings) {
    this.findings = findings;
    this.cadence = new Cadence(findings);
  }

  /** Takes the next sample in decoding order that has a presentation time. */
  add(sample: SampleTimes, presentation: number, offset: number, index: number): void {
    if (presentation < this.passed) this.restart();
    const { times, presentations, offsets, indices, first } = this;
    let at = first + this.waiting++ & SLOT;
    for (let from = at - 1 & SLOT; at !== first && presentations[from] > presentation; from = at - 1 & SLOT) {
      times[at] = times[from];
      presentations[at] = presentations[from];
      offsets[at] = offsets[from];
      indices[at] = indices[from];
      at = from;
    }
    times[at] = sample;
    presentations[at] = presentation;
    offsets[at] = offset;
    indices[at] = index;
    if (this.waiting === WINDOW) this.passFirst();
  }

  /** The times that follow, if any, have nothing to do with those so far. */
  restart(): void {
    while (this.waiting > 1) this.passFirst();
    this.cadence.endRun();
    if (this.waiting === 1) {
      const last = this.times[this.first];
      // A cut leaves holes among the last times, so the last step may be several pictures long.
      const guess = Math.min(this.lastStep, (this.cadence.latestPeriod ?? Infinity) * last.timescale);
      this.measure(last, last.duration !== undefined && last.duration > 0 ? last.duration : guess);
    }
    this.waiting = 0;
    this.passed = -Infinity;
    this.peak.add(undefined);
  }

  /** Lets the first sample go. It lasts until the second. */
  private passFirst(): void {
    const { times, presentations, offsets, indices, first } = this;
    const next = this.first = first + 1 & SLOT;
    const sample = times[first];
    const step = presentations[next] - (this.passed = presentations[first]);
    this.waiting--;
    this.measure(sample, step);
    if (step > 0) {
      this.lastStep = step;
      if (sample.shown) this.cadence.add(step, sample.timescale, offsets[first], indices[first]);
    } else if (sample.shown && times[next].shown) {
      const message = `Two samples have the presentation time ${secondsText(this.passed, sample.timescale)}.`;
      this.findings.at(offsets[next], indices[next]).check(timeRepeated, { message });
    }
  }

  private measure(sample: SampleTimes, ticks: number): void {
    const seconds = ticks / sample.timescale;
    this.seconds += seconds;
    this.end = Math.max(this.end, sample.presentation! / sample.timescale + seconds);
    if (!sample.shown) return;
    this.shownSeconds += seconds;
    this.peak.add(sample);
  }
}
