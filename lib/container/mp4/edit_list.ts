import type { Edit, EditList } from "../../media/sample.ts";
import { MAX_EDITS } from "../limits.ts";
import { type Box, type BoxContext, parseBox, tableOf } from "./box_tree.ts";
import { entryCount } from "./syntax.ts";

/** QuickTime's movie timescale. A longer tick may hold whole pictures, so no more of it is put down to rounding. */
const COARSEST_ROUNDING = 600;

/** Reads an elst box. One without entries, or with more than the limit, is taken to edit nothing. */
export function readEditList(context: BoxContext, box: Box | undefined, movieTimescale: number): EditList | undefined {
  const head = parseBox(context, box, entryCount);
  if (!box || !head) return;
  const wide = head.version === 1;
  const stride = wide ? 20 : 12;
  const { view, count } = tableOf(context, box, 8, head.entry_count, stride);
  if (count === 0 || count > MAX_EDITS) return;
  const edits = Array.from({ length: count }, (_, i): Edit => {
    const at = i * stride;
    return {
      segment_duration: wide ? Number(view.getBigUint64(at)) : view.getUint32(at),
      media_time: wide ? Number(view.getBigInt64(at + 8)) : view.getInt32(at + 4),
      media_rate: view.getInt32(at + stride - 4) / 0x10000,
    };
  });
  return { offset: box.offset, movieTimescale, edits };
}

/** The parts of a track's timeline that its edit list shows. */
export class ShownRanges {
  /** In the track's ticks, in order, and apart from each other. */
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];

  constructor({ edits, movieTimescale }: EditList, timescale: number, fragmented: boolean) {
    const statesLength = edits.some(({ segment_duration, media_time }) => media_time >= 0 && segment_duration > 0);
    const ranges = edits.flatMap(({ segment_duration, media_time, media_rate }, i) => {
      if (media_time < 0) return [];
      // The length of a fragmented file is not known when its edit list is written. Some muxers keep its 0 in a plain
      // file. After an edit that shows media, a 0 is a true length: MP4Box writes it for an edit that it cuts short.
      const isOpen = i === edits.length - 1 && (fragmented || (segment_duration === 0 && !statesLength));
      if (isOpen || movieTimescale === 0) return [[media_time, Infinity]];
      if (segment_duration === 0) return [];
      // The duration is rounded to the movie's ticks, so its end may reach into a sample that is not meant.
      const movieTicks = segment_duration - Math.min(1, movieTimescale / COARSEST_ROUNDING);
      const lastTick = Math.floor(movieTicks * timescale * Math.abs(media_rate) / movieTimescale);
      return [[media_time, media_time + lastTick + 1]];
    });
    for (const [start, end] of ranges.sort((a, b) => a[0] - b[0])) {
      const last = this.ends.length - 1;
      if (last >= 0 && start <= this.ends[last]) this.ends[last] = Math.max(this.ends[last], end);
      else {
        this.starts.push(start);
        this.ends.push(end);
      }
    }
  }

  /** Whether any part of a sample is shown. */
  shows(presentation: number, duration: number): boolean {
    const { starts, ends } = this;
    let low = 0;
    for (let high = ends.length; low < high;) {
      const middle = (low + high) >> 1;
      if (ends[middle] > presentation) high = middle;
      else low = middle + 1;
    }
    return low < starts.length && starts[low] < presentation + Math.max(duration, 1);
  }
}
