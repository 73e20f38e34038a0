import { InputError } from "../rule/input_error.ts";
import type { Points } from "./points.ts";

/** Over nine hours at 120 frames a second. */
const MAX_PLOTTED_FRAMES = 4_000_000;

/** The value of a quantity at each frame, in four bytes a frame, with exact statistics. */
export class Trace {
  min = Infinity;
  max = -Infinity;
  /** How many frames have a value. */
  known = 0;
  private sum = 0;
  private length = 0;
  private values = new Float32Array(1024);

  /** Adds the next frame. NaN means that it has no value. */
  push(value: number): void {
    if (this.length === this.values.length) this.grow();
    this.values[this.length++] = value;
    if (Number.isNaN(value)) return;
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
    this.sum += value;
    this.known++;
  }

  get mean(): number {
    return this.sum / this.known;
  }

  /** The values, where the first is that of frame `first`. */
  points(first: number): Points {
    const values = this.values.subarray(0, this.length);
    return { first, step: 1, min: values, max: values };
  }

  private grow(): void {
    if (this.length === MAX_PLOTTED_FRAMES) {
      throw new InputError(`There are more frames than the limit of ${MAX_PLOTTED_FRAMES} for a plot. Give a range.`);
    }
    const grown = new Float32Array(Math.min(2 * this.length, MAX_PLOTTED_FRAMES));
    grown.set(this.values);
    this.values = grown;
  }
}
