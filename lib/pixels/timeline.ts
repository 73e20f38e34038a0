import type { Picture } from "../media/picture.ts";
import { perSecond } from "../media/video_format.ts";
import { InputError } from "../rule/input_error.ts";

/** A longer step between two pictures is a gap in the container's times, and not a part of the film. */
const MAX_STEP_SECONDS = 60;

/** Gives each picture that is output its time in seconds, as a player counts it: without what an edit list hides. */
export class Timeline {
  private time: number | undefined;
  private last: Picture | undefined;

  next(picture: Picture): number {
    const { last } = this;
    this.last = picture;
    if (picture.times?.shown === false) return this.time ?? -Infinity;
    return this.time = this.time === undefined ? 0 : this.time + stepBetween(last!, picture);
  }
}

function stepBetween(before: Picture, { times, format }: Picture): number {
  const step = ((times?.presentation ?? NaN) - (before.times?.presentation ?? NaN)) / (times?.timescale ?? 1);
  if (step > 0 && step < MAX_STEP_SECONDS) return step;
  if (format?.frameRate) return 1 / perSecond(format.frameRate);
  if (times) return 0;
  throw unknownFrameRate();
}

export function unknownFrameRate(): InputError {
  return new InputError("A time range needs the frame rate, which is not known. Give it with --frame-rate.", {
    code: "no-timing",
  });
}
