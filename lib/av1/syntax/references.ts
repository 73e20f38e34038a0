import { type FrameHeader, KEY_FRAME, NUM_REF_FRAMES, REFS_PER_FRAME } from "./frame.ts";
import { frameIdLength, type SequenceHeader } from "./sequence_header.ts";

/** LAST2, LAST3, BWDREF, ALTREF2 and ALTREF, as indices into ref_frame_idx. */
const FORWARD_FILL_ORDER = [1, 2, 4, 5, 6];
const GOLDEN = 3;
const BWDREF = 4;
const ALTREF2 = 5;
const ALTREF = 6;

/** The eight reference slots, as far as headers depend on them. */
export class References {
  /** The header of the frame in each slot. */
  readonly frames: (FrameHeader | undefined)[] = new Array(NUM_REF_FRAMES).fill(undefined);
  /** RefOrderHint */
  readonly orderHints: number[] = new Array(NUM_REF_FRAMES).fill(0);
  /** RefValid, with a bit for each slot. */
  valid = 0;
  /** PrevFrameID for the next frame; -1 before the first. */
  previousFrameId = -1;
  /** The key frame that show_existing_frame showed last. It then fills every slot, so no earlier one is left. */
  shownKeyFrame: FrameHeader | undefined = undefined;

  isValid(slot: number): boolean {
    return (this.valid >> slot & 1) === 1;
  }

  /** The reference frame update process, 7.20, after the loading process of 7.21 where that applies. */
  update(header: FrameHeader): void {
    let frame: FrameHeader | undefined = header;
    if (header.show_existing_frame) {
      if (header.frame_type !== KEY_FRAME) return;
      frame = this.shownKeyFrame = this.frames[header.frame_to_show_map_idx];
      if (!frame) return;
    }
    this.previousFrameId = frame.current_frame_id;
    this.valid |= header.refresh_frame_flags;
    for (let slot = 0; slot < NUM_REF_FRAMES; slot++) {
      if ((header.refresh_frame_flags >> slot & 1) === 0) continue;
      this.frames[slot] = frame;
      this.orderHints[slot] = frame.order_hint;
    }
  }

  /** mark_ref_frames(), 5.9.4: a frame whose id is too far back is no longer valid. */
  markByFrameId(sequence: SequenceHeader, currentId: number): void {
    const reach = 1 << (sequence.delta_frame_id_length_minus_2 + 2);
    const modulus = 1 << frameIdLength(sequence);
    for (let slot = 0; slot < NUM_REF_FRAMES; slot++) {
      const id = this.frames[slot]?.current_frame_id ?? currentId;
      const tooOld = currentId > reach
        ? id > currentId || id < currentId - reach
        : id > currentId && id < modulus + currentId - reach;
      if (tooOld) this.valid &= ~(1 << slot);
    }
  }

  /** How far the frame in a slot lies after the frame `h`, by get_relative_dist(). */
  distance(sequence: SequenceHeader, slot: number, h: FrameHeader): number {
    return relativeDistance(sequence, this.orderHints[slot], h.order_hint);
  }

  /** The set frame refs process, 7.8: derives ref_frame_idx from last_frame_idx and gold_frame_idx. */
  setFrameRefs(sequence: SequenceHeader, h: FrameHeader): void {
    // In output order; the sort is stable, so equal hints stay in the order of their slots.
    const distance = (slot: number): number => this.distance(sequence, slot, h);
    const slots = this.orderHints.map((_, slot) => slot).sort((a, b) => distance(a) - distance(b));
    const unused = slots.filter((slot) => slot !== h.last_frame_idx && slot !== h.gold_frame_idx);
    const past = unused.filter((slot) => distance(slot) < 0);
    const future = unused.slice(past.length);
    const chosen: (number | undefined)[] = [h.last_frame_idx];
    chosen[GOLDEN] = h.gold_frame_idx;
    chosen[ALTREF] = future.pop();
    chosen[BWDREF] = future.shift();
    chosen[ALTREF2] = future.shift();
    for (const i of FORWARD_FILL_ORDER) chosen[i] ??= past.pop();
    for (let i = 0; i < REFS_PER_FRAME; i++) h.ref_frame_idx[i] = chosen[i] ?? slots[0];
  }

  /** skipModeAllowed, 5.9.22: a past reference, with a future one or a second past one. */
  allowSkipMode(sequence: SequenceHeader, h: FrameHeader): boolean {
    let nearestPast = -1;
    let hasFuture = false;
    for (let i = 0; i < REFS_PER_FRAME; i++) {
      const hint = this.orderHints[h.ref_frame_idx[i]];
      const distance = relativeDistance(sequence, hint, h.order_hint);
      if (distance > 0) hasFuture = true;
      else if (distance < 0 && (nearestPast < 0 || relativeDistance(sequence, hint, nearestPast) > 0)) {
        nearestPast = hint;
      }
    }
    if (nearestPast < 0) return false;
    if (hasFuture) return true;
    for (let i = 0; i < REFS_PER_FRAME; i++) {
      if (relativeDistance(sequence, this.orderHints[h.ref_frame_idx[i]], nearestPast) < 0) return true;
    }
    return false;
  }
}

/** get_relative_dist(), 5.9.3 */
function relativeDistance(sequence: SequenceHeader, a: number, b: number): number {
  if (!sequence.enable_order_hint) return 0;
  const shift = 31 - sequence.order_hint_bits_minus_1;
  return (a - b) << shift >> shift;
}
