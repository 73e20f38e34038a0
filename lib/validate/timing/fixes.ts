import { DISPLAYED_FRAME, TIMES_READ } from "../../media/fix_points.ts";
import { type Fix, safeFix } from "../../rule/fix.ts";

/** No stream reorders more pictures than this. */
const MAX_DELAY = 16;

/** The track keeps its set of times. Each picture takes the earliest that is left among those decoded so far. */
export const orderPresentationTimes: Fix = safeFix("puts the times in the pictures' order", () => {
  /** By frame index, in decoding order. */
  const unread = new Map<number, number>();
  const waiting = new Set<number>();
  /** From the latest down. */
  const free: number[] = [];
  let start: number | undefined;
  /** FFmpeg leaves out the composition offsets, but still writes the edit that would have taken back their delay. */
  let delay: number | undefined;
  let latest = -Infinity;
  return [
    TIMES_READ.step(({ index, times: { decode, presentation, shown } }) => {
      if (presentation === undefined) return;
      unread.set(index, presentation);
      start ??= presentation;
      if (decode !== presentation || index > MAX_DELAY) delay ??= 0;
      else if (shown) delay ??= presentation - start;
    }),
    DISPLAYED_FRAME.step(({ frame }, log) => {
      for (const [index, time] of unread) {
        if (index > frame.index) break;
        unread.delete(index);
        waiting.add(index);
        free.splice(free.findLastIndex((other) => other >= time) + 1, 0, time);
      }
      if (!waiting.delete(frame.index)) return;
      const time = free.pop()! + (delay ??= 0);
      if (time < latest) {
        log.decline("The times are not simply in decoding order. Mux the stream again with new times.");
      }
      latest = time;
      if (time === frame.sample?.times?.presentation) return;
      frame.presentation = time;
      log.changed("presentation time", "out of order", "in the pictures' order");
    }),
  ];
});
