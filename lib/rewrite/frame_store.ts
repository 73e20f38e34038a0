const BLOCK_SIZE = 512 << 10;
/** Up to this size a loop is faster than making a view to copy from. */
const LOOP_SIZE = 32;

/** Memory for the units of waiting frames. Bytes never move, and a block is used again once its frames are written. */
export class FrameStore {
  /** The block of the last `claim`. */
  bytes: Uint8Array = new Uint8Array(0);
  /** The number of the newest frame that claimed bytes may belong to. */
  newest = 0;
  /** The bytes in blocks that are full and not yet released. */
  size = 0;
  private used = 0;
  private readonly full: { bytes: Uint8Array; newest: number }[] = [];
  private readonly free: Uint8Array[] = [];

  /** `lead` is put in front of each unit, so that a writer can take many units with their framing in one piece. */
  constructor(private readonly lead: readonly number[]) {}

  /** Reserves `size` bytes, and returns their index in `bytes`. */
  claim(size: number): number {
    const { lead } = this;
    if (this.used + lead.length + size > this.bytes.length) this.nextBlock(lead.length + size);
    const { bytes, used } = this;
    for (let i = 0; i < lead.length; i++) bytes[used + i] = lead[i];
    this.used = used + lead.length + size;
    return used + lead.length;
  }

  /** Frees the blocks that hold only frames with a number below `written`. */
  release(written: number): void {
    while (this.full.length > 0 && this.full[0].newest < written) {
      const { bytes } = this.full.shift()!;
      this.size -= bytes.length;
      this.free.push(bytes);
    }
  }

  private nextBlock(size: number): void {
    const { free, bytes, newest } = this;
    if (bytes.length > 0) this.full.push({ bytes, newest });
    this.size += bytes.length;
    this.used = 0;
    const fitting = free.findLastIndex((block) => block.length >= size);
    // If none fits, one is given up, so that small blocks don't pile up.
    const [block] = free.splice(fitting, 1);
    this.bytes = fitting >= 0 ? block : new Uint8Array(Math.ceil(size / BLOCK_SIZE) * BLOCK_SIZE);
  }
}

/** Copies `source[start..end)` to `into`, from the index `at` on. */
export function copyBytes(source: Uint8Array, start: number, end: number, into: Uint8Array, at: number): void {
  if (end - start > LOOP_SIZE) into.set(source.subarray(start, end), at);
  else for (let i = start; i < end; i++) into[at++] = source[i];
}
