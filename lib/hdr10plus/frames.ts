import { InputError } from "../rule/input_error.ts";
import { type Hdr10PlusMetadata, newHdr10PlusMetadata } from "./syntax/metadata.ts";
import { decodeRange } from "./syntax/t35.ts";

/** The most frames that are held at once: over nine hours at 120 frames a second. */
export const MAX_FRAMES = 4_000_000;
/** No syntax element lies past this, whatever the counts are. */
const MAX_KEPT_PAYLOAD_SIZE = 1280;
const MAX_STORE_SIZE = 1 << 30;

export function refuseTooManyFrames(count: number): void {
  if (count > MAX_FRAMES) throw new InputError(`There are more HDR10+ frames than the limit of ${MAX_FRAMES}.`);
}

/**
 * The HDR10+ metadata of a whole film, one T.35 payload for each frame. A frame takes four bytes, plus its payload
 * where that differs from the frame before.
 */
export class Hdr10PlusFrames {
  /** Payloads, each after its two-byte size. Lists made by `select` share the bytes written so far. */
  private store: Uint8Array = new Uint8Array(0);
  private used = 0;
  private starts: Uint32Array = new Uint32Array(0);
  private count = 0;

  /** How many frames there are. */
  get length(): number {
    return this.count;
  }

  /** Appends a frame with a copy of `bytes[start..end)`, a T.35 payload from its country code on. */
  push(bytes: Uint8Array, start: number = 0, end: number = bytes.length): void {
    const size = Math.min(end - start, MAX_KEPT_PAYLOAD_SIZE);
    if (this.count === this.starts.length) {
      refuseTooManyFrames(this.count + 1);
      const grown = new Uint32Array(Math.min(MAX_FRAMES, 2 * this.count + 256));
      grown.set(this.starts);
      this.starts = grown;
    }
    const last = this.count > 0 ? this.starts[this.count - 1] : -1;
    this.starts[this.count++] = last >= 0 && this.holds(last, bytes, start, size) ? last : this.add(bytes, start, size);
  }

  /** A view of a frame's payload. Don't change it: frames share it. */
  payload(frame: number): Uint8Array {
    const at = this.startOf(frame);
    return this.store.subarray(at, at + this.sizeAt(at));
  }

  /** Parses a frame, into `into` if that is given. A damaged payload throws an `InputError` that names the frame. */
  metadata(frame: number, into: Hdr10PlusMetadata = newHdr10PlusMetadata()): Hdr10PlusMetadata {
    const at = this.startOf(frame);
    try {
      return decodeRange(this.store, at, at + this.sizeAt(at), into);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`Frame ${frame}: ${error.message}`) : error;
    }
  }

  /** Whether a frame has the same payload as the one before it, so that work on that one can be reused. */
  repeats(frame: number): boolean {
    if (frame === 0) return false;
    const at = this.startOf(frame);
    const before = this.starts[frame - 1];
    return at === before || this.holds(before, this.store, at, this.sizeAt(at));
  }

  /** A new list of the frames at `indexes`, in that order. An index may be repeated or left out. */
  select(indexes: ArrayLike<number>): Hdr10PlusFrames {
    refuseTooManyFrames(indexes.length);
    const selected = new Hdr10PlusFrames();
    // The view has no room left, so the new list moves to its own store before it adds to it.
    selected.store = this.store.subarray(0, this.used);
    selected.used = this.used;
    selected.starts = new Uint32Array(indexes.length);
    selected.count = indexes.length;
    for (let i = 0; i < indexes.length; i++) selected.starts[i] = this.startOf(indexes[i]);
    return selected;
  }

  /** Where a frame's payload starts in the store. */
  private startOf(frame: number): number {
    if (frame !== frame >>> 0 || frame >= this.count) {
      throw new RangeError(`There is no frame ${frame} among ${this.count}.`);
    }
    return this.starts[frame];
  }

  /** The size of the payload that starts at `at`. */
  private sizeAt(at: number): number {
    return this.store[at - 2] << 8 | this.store[at - 1];
  }

  /** Whether the payload that starts at `at` equals these bytes. */
  private holds(at: number, bytes: Uint8Array, start: number, size: number): boolean {
    if (this.sizeAt(at) !== size) return false;
    const { store } = this;
    for (let i = 0; i < size; i++) if (store[at + i] !== bytes[start + i]) return false;
    return true;
  }

  /** Stores a payload, and gives where it starts. */
  private add(bytes: Uint8Array, start: number, size: number): number {
    const at = this.used + 2;
    if (at + size > this.store.length) {
      if (at + size > MAX_STORE_SIZE) throw new InputError("The HDR10+ payloads are larger than the limit of 1 GiB.");
      const grown = new Uint8Array(Math.min(MAX_STORE_SIZE, 2 * at + 4096));
      grown.set(this.store);
      this.store = grown;
    }
    const { store } = this;
    store[at - 2] = size >> 8;
    store[at - 1] = size;
    for (let i = 0; i < size; i++) store[at + i] = bytes[start + i];
    this.used = at + size;
    return at;
  }
}
