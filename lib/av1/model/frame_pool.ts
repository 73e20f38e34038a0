import { type FrameHeader, NUM_REF_FRAMES } from "../syntax/frame.ts";
import { BUFFER_POOL_MAX_SIZE } from "../syntax/sequence_header.ts";

const NEVER_SHOWN = -Infinity;

/**
 * The BufferPool of E.2, told by time rather than by buffer. Which frames are references, and how long after the first
 * picture each is shown, is the same at every level, so one pool serves the decoders of all levels.
 */
export class FramePool {
  /** VBI, as indices into the next two lists. Eight references and the current frame need nine entries. */
  private readonly slots: number[] = new Array(NUM_REF_FRAMES).fill(-1);
  private readonly referenceCounts: number[] = new Array(NUM_REF_FRAMES + 1).fill(0);
  private readonly shownAt: number[] = new Array(NUM_REF_FRAMES + 1).fill(NEVER_SHOWN);
  /** How many different frames are references. */
  private references = 0;
  /** The latest presentation times of frames that are references no more, from the latest down. */
  private readonly waiting: number[] = new Array(BUFFER_POOL_MAX_SIZE).fill(NEVER_SHOWN);

  /** The presentation time from which a buffer is free for the next frame; -Infinity if one is free already. */
  freeAt(): number {
    return this.waiting[BUFFER_POOL_MAX_SIZE - 1 - this.references];
  }

  /** Takes a frame header. `presentation` is NaN unless it outputs a frame. */
  add(header: FrameHeader, presentation: number): void {
    const frame = header.show_existing_frame
      ? this.slots[header.frame_to_show_map_idx]
      : this.referenceCounts.indexOf(0);
    if (!header.show_existing_frame) this.shownAt[frame] = NEVER_SHOWN;
    if (presentation > this.shownAt[frame]) this.shownAt[frame] = presentation;
    this.hold(frame);
    for (let slot = 0, flags = header.refresh_frame_flags; flags !== 0; slot++, flags >>= 1) {
      if ((flags & 1) === 0) continue;
      this.hold(frame);
      if (this.slots[slot] >= 0) this.release(this.slots[slot]);
      this.slots[slot] = frame;
    }
    this.release(frame);
  }

  private hold(frame: number): void {
    if (this.referenceCounts[frame]++ === 0) this.references++;
  }

  private release(frame: number): void {
    if (--this.referenceCounts[frame] > 0) return;
    this.references--;
    const { waiting } = this;
    const time = this.shownAt[frame];
    let at = BUFFER_POOL_MAX_SIZE - 1;
    if (time <= waiting[at]) return;
    for (; at > 0 && waiting[at - 1] < time; at--) waiting[at] = waiting[at - 1];
    waiting[at] = time;
  }
}
