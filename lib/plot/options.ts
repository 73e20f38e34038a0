import { listOr } from "../rule/expect.ts";
import { InputError, suggestion } from "../rule/input_error.ts";
import { callback, type OptionShapes } from "../text/options.ts";
import { number, text } from "../text/shape.ts";

/** What every plot takes. */
export interface PlotOptions {
  /** The text at the top. A long one is wrapped, and cut after three lines. */
  title?: string;
  /** The first frame to plot, counted from 0. */
  start?: number;
  /** The last frame to plot. */
  end?: number;
  /** Called now and then with the bytes read so far. */
  onProgress?: (position: number) => void;
}

/** The frames that a plot covers. */
export class FrameRange {
  readonly start: number;
  private readonly end: number | undefined;

  constructor({ start = 0, end }: PlotOptions) {
    for (const [name, value] of [["start", start], ["end", end ?? 0]] as const) {
      if (Number.isSafeInteger(value) && value >= 0) continue;
      throw new InputError(`The ${name} of the range is ${value}; it must be a whole number of at least 0.`);
    }
    if (end !== undefined && start > end) {
      throw new InputError(`The range starts at frame ${start}, which is after its end, frame ${end}.`);
    }
    this.start = start;
    this.end = end;
  }

  includes(frame: number): boolean {
    return frame >= this.start && frame <= (this.end ?? Infinity);
  }

  /** How many frames the range has in an input of `total` frames. It throws unless they are all there. */
  countWithin(total: number): number {
    if (total === 0) throw new InputError("There is no frame to plot.");
    for (const [verb, frame] of [["starts", this.start], ["ends", this.end ?? 0]] as const) {
      if (frame < total) continue;
      throw new InputError(`The range ${verb} at frame ${frame}, but the frames are numbered 0 to ${total - 1}.`);
    }
    return (this.end ?? total - 1) - this.start + 1;
  }
}

/** Gives `value` if it is one of `choices`. */
export function chosen<T extends string>(what: string, value: string, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new InputError(`The ${what} is "${value}"; it must be ${listOr(choices)}.${suggestion(`${value}`, choices)}`);
}

export const PLOT_OPTIONS: OptionShapes<PlotOptions> = {
  title: text,
  start: number,
  end: number,
  onProgress: callback,
};
