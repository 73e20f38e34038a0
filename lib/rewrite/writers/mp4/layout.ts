// Headers come before the data that they describe, so the output gets room for them first and their bytes later.
import type { Copier } from "../copy.ts";
import { OffsetMap } from "./offset_map.ts";
import { tooLarge } from "./refusals.ts";

const FREE_BOX_SIZE = 8;

/** A part of the output that depends on where other parts end up. */
export interface Deferred {
  /** Brings it up to date with `map`, and returns its size. It may be called again after something has moved. */
  place(map: OffsetMap): number;
  /** Its bytes, with a free box of `padding` bytes unless that is 0. */
  bytes(padding: number): Uint8Array;
}

/** The room of a deferred part. */
export interface Slot {
  part: Deferred;
  /** Its offset in the source, and its index in the map. */
  offset: number;
  range: number;
  size: number;
  padding: number;
}

/** The output, with the map of what has moved and the slots that are still empty. */
export class Layout {
  readonly map: OffsetMap = new OffsetMap();
  /** The source is in the output up to here. */
  done = 0;
  private slots: Slot[] = [];

  constructor(readonly out: Copier) {}

  copyUpTo(offset: number): void {
    this.out.copy(this.done, offset);
    this.done = offset;
  }

  /** Copies up to `start` and skips to `end`. The caller then writes `size` bytes. */
  replace(start: number, end: number, size: number): number {
    this.copyUpTo(start);
    this.done = end;
    return this.map.replace(start, end, size);
  }

  /** Puts `size` bytes of room for `part` in place of `[start, end)`. */
  reserve(start: number, end: number, size: number, part: Deferred): Slot {
    const slot = { part, offset: start, range: this.replace(start, end, size), size, padding: 0 };
    this.out.write(new Uint8Array(size));
    this.slots.push(slot);
    return slot;
  }

  /** Fills the empty slots. If some are too small, what follows them is moved, once. */
  async settle(): Promise<void> {
    const { slots, map, out } = this;
    const oldRooms = slots.map(({ offset, size }) => ({ start: map.at(offset), end: map.at(offset) + size }));
    // Slots only grow, and no part grows without end, so this stops.
    for (let grown = true; grown;) {
      grown = false;
      for (const slot of slots) grown = this.fit(slot) || grown;
    }
    for (let i = slots.length - 1, end = out.position; i >= 0; end = oldRooms[i--].start) {
      const distance = map.at(slots[i].offset) + slots[i].size - oldRooms[i].end;
      if (distance > 0) await out.move(oldRooms[i].end, end, distance);
    }
    for (const { part, padding, offset } of slots) await out.patch(part.bytes(padding), map.at(offset));
    this.slots = [];
  }

  /** Fills a settled slot again, after more of the file is known. Other headers now rely on its size. */
  async refill(slot: Slot): Promise<void> {
    if (this.fit(slot)) throw tooLarge("the moov box points past the fragments, at offsets that need more bytes");
    await this.out.patch(slot.part.bytes(slot.padding), this.map.at(slot.offset));
  }

  /** Returns whether the slot had to grow. A sink can't shrink, so spare room becomes a free box. */
  private fit(slot: Slot): boolean {
    const spare = slot.size - slot.part.place(this.map);
    const growth = spare <= 0 ? -spare : Math.max(0, FREE_BOX_SIZE - spare);
    slot.padding = spare + growth;
    if (growth === 0) return false;
    slot.size += growth;
    this.map.grow(slot.range, growth);
    return true;
  }
}
