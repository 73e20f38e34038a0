// Raw HEVC and MPEG-TS must be searched whole for start codes. A scout does that in another thread, some way ahead of
// the demuxer, and lists the stretches that hold nothing but picture data. The demuxer then seeks past those. It never
// waits: what the scout has not listed, it reads itself. So the results are the same with a scout and without.

/** The scout takes a file in blocks of this size. */
export const BLOCK_SIZE: number = 1 << 20;
/** A shorter stretch is read sooner than it is passed. */
export const MIN_STRETCH_SIZE: number = 16 << 10;
/** A scout that has been overtaken starts again this many blocks ahead, so that the two seldom read the same block. */
const LEAD = 16;
/** It stays within this many blocks, so that what it has read is still in the page cache when the demuxer comes. */
const SLOTS = 128;

// The memory has these words, and then a slot for each block: its number plus 1, its count of stretches, and those.
const READER = 0;
const CLOSED = 1;
const FIRST_SLOT = 2;
const STRETCH_WORDS = 4;
const SLOT_WORDS = 2 + STRETCH_WORDS * BLOCK_SIZE / MIN_STRETCH_SIZE;

/** Bytes of a file in which no NAL unit starts or ends, and no forbidden pattern starts. */
export interface Stretch {
  start: number;
  end: number;
  /** MPEG-TS: how many packets of the video PID it has, each with a full payload. Otherwise 0. */
  packets: number;
  /** MPEG-TS: the continuity counter of the first of those. */
  counter: number;
}

/** The memory in which a scout posts its stretches, and the demuxer its position. */
export class Board {
  private readonly words: Int32Array;

  constructor(readonly memory: SharedArrayBuffer = new SharedArrayBuffer(4 * (FIRST_SLOT + SLOTS * SLOT_WORDS))) {
    this.words = new Int32Array(memory);
  }

  /** For the demuxer: the first known stretch that starts at `position` or later, in the same block. */
  stretchFrom(position: number): Stretch | undefined {
    const { words } = this;
    const block = Math.floor(position / BLOCK_SIZE);
    // A waiting scout is woken only now and then, since that takes a system call.
    if (Atomics.exchange(words, READER, block) !== block && block % LEAD === 0) Atomics.notify(words, READER);
    const slot = slotOf(block);
    if (Atomics.load(words, slot) !== block + 1) return;
    const base = block * BLOCK_SIZE;
    for (let i = 0, at = slot + 2; i < words[slot + 1]; i++, at += STRETCH_WORDS) {
      const start = base + words[at];
      if (start >= position) {
        return { start, end: base + words[at + 1], packets: words[at + 2], counter: words[at + 3] };
      }
    }
  }

  /** For the demuxer: it needs no more. */
  close(): void {
    Atomics.store(this.words, CLOSED, 1);
    Atomics.store(this.words, READER, -1);
    Atomics.notify(this.words, READER);
  }

  /** For the scout: waits until there is room, and gives the block to search after `last`. Nothing once closed. */
  nextBlock(last: number): number | undefined {
    const { words } = this;
    while (true) {
      const reader = Atomics.load(words, READER);
      if (Atomics.load(words, CLOSED)) return;
      // Closer than this, the demuxer would come before the block is done.
      if (last < reader + 1) return reader + LEAD;
      if (last + 1 < reader + SLOTS) return last + 1;
      Atomics.wait(words, READER, reader);
    }
  }

  /** For the scout: lists the stretches of a block, whose `start` and `end` count from the start of the block. */
  post(block: number, stretches: readonly Stretch[]): void {
    const { words } = this;
    const slot = slotOf(block);
    words[slot + 1] = stretches.length;
    stretches.forEach(({ start, end, packets, counter }, i) => {
      words.set([start, end, packets, counter], slot + 2 + i * STRETCH_WORDS);
    });
    Atomics.store(words, slot, block + 1);
  }

  /** For the scout: does nothing for a while. */
  rest(milliseconds: number): void {
    Atomics.wait(this.words, CLOSED, 0, milliseconds);
  }
}

function slotOf(block: number): number {
  return FIRST_SLOT + block % SLOTS * SLOT_WORDS;
}
