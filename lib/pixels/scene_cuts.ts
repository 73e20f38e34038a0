import { GRID_CELLS } from "./meter/frame_meter.ts";

/** A cut changes the picture by at least this many 10-bit codes, on average. */
const LEAST_CHANGE = 10;
/** It also changes the picture this many times as much as the motion around it does. */
const OVER_MOTION = 3;
/** How many frames on each side show that motion. It covers animation that is drawn on every third frame. */
const REACH = 6;
/** A change that is undone within this many frames is a flash. */
const FLASH = 2;

interface Seen<T = unknown> {
  frame: T;
  thumbnail: Uint16Array;
  /** From the frame before. */
  change: number;
}

/** Finds the hard cuts among frames in output order. It doesn't find fades and dissolves. */
export class SceneCuts<T extends { number: number }> {
  /** The first frame after each cut. */
  readonly cuts: T[] = [];
  private recent: Seen<T>[] = [];
  /** The index in `recent` of the next frame to judge. */
  private next = 1;

  /** A gap in the numbers is no cut. */
  add(frame: T, thumbnail: Uint16Array): void {
    if (this.recent.at(-1)?.frame.number !== frame.number - 1) this.flush();
    const last = this.recent.at(-1);
    this.recent.push({ frame, thumbnail, change: last ? difference(last.thumbnail, thumbnail) : 0 });
    if (this.recent.length > this.next + REACH) this.judge(this.next++);
    if (this.next <= REACH + 1) return;
    this.recent.shift();
    this.next--;
  }

  /** Judges the last frames. */
  flush(): void {
    while (this.next < this.recent.length) this.judge(this.next++);
    [this.recent, this.next] = [[], 1];
  }

  private judge(at: number): void {
    const { recent } = this;
    const { frame, thumbnail, change } = recent[at];
    if (change < LEAST_CHANGE) return;
    const [before, after] = [recent.slice(Math.max(0, at - REACH), at), recent.slice(at + 1, at + 1 + REACH)];
    // The greatest change on each side may be another cut.
    const motion = Math.max(secondGreatest(before), secondGreatest(after));
    if (change < OVER_MOTION * motion) return;
    const isLike = (other: Uint16Array) => (seen: Seen): boolean => difference(seen.thumbnail, other) < change / 2;
    if (after.slice(0, FLASH).some(isLike(recent[at - 1].thumbnail))) return;
    if (before.slice(-FLASH - 1, -1).some(isLike(thumbnail))) return;
    // Of two large changes in a row, as around a blended frame, only the greater is the cut.
    if (recent[at - 1].change >= change || (after[0]?.change ?? 0) > change) return;
    this.cuts.push(frame);
  }
}

function secondGreatest(frames: readonly Seen[]): number {
  return frames.map(({ change }) => change).sort((a, b) => b - a)[1] ?? 0;
}

/** The mean over the cells of the change in luma, and half of that in each kind of chroma. */
function difference(a: Uint16Array, b: Uint16Array): number {
  let [luma, chroma] = [0, 0];
  for (let cell = 0; cell < GRID_CELLS; cell++) luma += Math.abs(a[cell] - b[cell]);
  for (let cell = GRID_CELLS; cell < a.length; cell++) chroma += Math.abs(a[cell] - b[cell]);
  return (luma + chroma / 2) / GRID_CELLS;
}
