// Short arrays that share their ArrayBuffer with others, since a buffer of its own costs more than checking it. Don't
// hand such an array to users, who may reach for the buffer.

const POOL_SIZE = 16 << 10;
export const MAX_POOLED_SIZE = 1024;

/** Hands out parts of one buffer after another. A part is never reused. */
class Pool {
  private buffer = new ArrayBuffer(0);
  /** Write the next array here, from `at` on. */
  words: DataView = new DataView(this.buffer);
  at = POOL_SIZE;

  /** Makes room for up to `MAX_POOLED_SIZE` bytes. */
  reserve(size: number): void {
    if (this.at + size < POOL_SIZE) return;
    this.words = new DataView(this.buffer = new ArrayBuffer(POOL_SIZE));
    this.at = 0;
  }

  /** The bytes that were written up to `end`. */
  take(end: number): Uint8Array {
    const { at } = this;
    this.at = end;
    return new Uint8Array(this.buffer, at, end - at);
  }
}

export const pool: Pool = new Pool();

/** A copy of `bytes[start..end)`, which is pooled if it is short. `words`, a view of all of `bytes`, makes it faster. */
export function pooledCopy(bytes: Uint8Array, start: number, end: number, words?: DataView): Uint8Array {
  if (end - start > MAX_POOLED_SIZE) return bytes.slice(start, end);
  pool.reserve(end - start);
  const into = pool.words;
  let to = pool.at;
  for (; words && start + 4 <= end; start += 4, to += 4) into.setInt32(to, words.getInt32(start, true), true);
  while (start < end) into.setUint8(to++, bytes[start++]);
  return pool.take(to);
}
