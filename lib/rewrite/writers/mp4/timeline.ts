import type { Box } from "./boxes.ts";
import { need, setUint, signedWord, versionedSize } from "./fields.ts";
import type { OnlyEdit } from "./only_edit.ts";
import { tooLarge, unsupported } from "./refusals.ts";

/** A duration as the demuxer takes it: QuickTime writers step back with a negative one. */
export function signedDuration(duration: number): number {
  return duration >= 0xf0000000 ? duration | 0 : duration;
}

/** What the times of the edited track add up to, over its table and all its fragments. */
export class Timeline {
  /** The decode time of the next sample. */
  decode = 0;
  private changed = false;
  private oldStart = Infinity;
  private start = Infinity;
  private end = -Infinity;
  private least = Infinity;
  private greatest = -Infinity;

  /** The composition offset that shows the next sample at `presentation`, or `offset` if that is undefined. */
  offsetFor(presentation: number | undefined, offset: number): number {
    if (presentation === undefined) return offset;
    if (!Number.isSafeInteger(presentation)) throw tooLarge(`the presentation time ${presentation} is not exact`);
    return presentation - this.decode;
  }

  /** Passes a sample, with its old and new composition offsets. */
  advance(duration: number, oldOffset: number, offset: number): void {
    duration = signedDuration(duration);
    this.changed ||= offset !== oldOffset;
    this.oldStart = Math.min(this.oldStart, this.decode + oldOffset);
    this.start = Math.min(this.start, this.decode + offset);
    this.end = Math.max(this.end, this.decode + offset + duration);
    this.least = Math.min(this.least, offset);
    this.greatest = Math.max(this.greatest, offset);
    this.decode += duration;
  }

  /** The edit list and the other tracks count on the time of the first picture, unless it moves to where the edit starts. */
  checkStart(edit: OnlyEdit | undefined): void {
    if (this.start !== this.oldStart && this.start !== edit?.start) {
      throw unsupported("the new times would move the first picture of a fragmented track against the other tracks");
    }
  }

  /** Where all pictures have moved, the edit must not lose the last ones. */
  extend(edit: OnlyEdit | undefined): void {
    if (this.start > this.oldStart) edit?.followEnd(this.end - (this.start - this.oldStart), this.end);
  }

  /** Brings a cslg box up to date. */
  summarize(cslg: Box): void {
    if (!this.changed) return;
    const size = versionedSize(cslg);
    need(cslg, 4 + 5 * size);
    const view = new DataView(cslg.body.buffer, cslg.body.byteOffset);
    // An end time of 0 means unknown.
    const hasEnd = cslg.body.subarray(4 + 4 * size, 4 + 5 * size).some(Boolean);
    [Math.max(0, -this.least), this.least, this.greatest, this.start, hasEnd ? this.end : 0].forEach((value, i) => {
      if (size === 8) view.setBigInt64(4 + 8 * i, BigInt(value));
      else setUint(cslg, 4 + 4 * i, 4, signedWord("cslg", value));
    });
  }
}
