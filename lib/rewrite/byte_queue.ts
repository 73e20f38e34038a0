const FIRST_CAPACITY = 512 << 10;
/** Up to this size a loop is faster than making a view to copy from. */
const LOOP_SIZE = 32;

/** Bytes that are added at one end and taken from the other. A position counts all bytes that were ever added. */
export class ByteQueue {
  /** The position `p` is at `bytes[p - base]`. Adding may change both. */
  bytes: Uint8Array = new Uint8Array(FIRST_CAPACITY);
  base = 0;
  private head = 0;
  private tail = 0;

  /** The position after the last byte. */
  get end(): number {
    return this.base + this.tail;
  }

  get size(): number {
    return this.tail - this.head;
  }

  /** Adds `count` bytes for the caller to fill in, and gives their index in `bytes`. */
  claim(count: number): number {
    if (this.tail + count > this.bytes.length) this.makeRoom(count);
    this.tail += count;
    return this.tail - count;
  }

  add(source: Uint8Array, start: number = 0, end: number = source.length): void {
    let at = this.claim(end - start);
    const { bytes } = this;
    if (end - start <= LOOP_SIZE) {
      for (let i = start; i < end; i++) bytes[at++] = source[i];
    } else bytes.set(source.subarray(start, end), at);
  }

  addByte(byte: number): void {
    const at = this.claim(1);
    this.bytes[at] = byte;
  }

  addZeros(count: number): void {
    const at = this.claim(count);
    this.bytes.fill(0, at, at + count);
  }

  /** Adds an HEVC start code of 3 or 4 bytes. */
  addStartCode(size: number): void {
    const at = this.claim(size);
    const { bytes } = this;
    bytes[at] = bytes[at + 1] = bytes[at + 2] = 0;
    bytes[at + size - 1] = 1;
  }

  /** As `add`, for bytes that stay as they are for a while. An `Output` may then do without a copy. */
  lend(source: Uint8Array, start: number, end: number): void {
    this.add(source, start, end);
  }

  /** As `lend`, for parts that often follow one another in their source. */
  pass(source: Uint8Array, start: number, end: number): void {
    this.add(source, start, end);
  }

  /** Lends what `other` holds between two of its positions. */
  lendFrom(other: ByteQueue, from: number, to: number): void {
    this.lend(other.bytes, from - other.base, to - other.base);
  }

  /** Forgets all before `position`. */
  dropTo(position: number): void {
    this.head = position - this.base;
    if (this.head < this.tail) return;
    this.base = position;
    this.head = this.tail = 0;
  }

  private makeRoom(count: number): void {
    const needed = this.size + count;
    // With room to spare, each byte is seldom moved. Large queues get less of it, to bound the memory.
    const capacity = needed + Math.min(2 * needed, 32 << 20);
    if (capacity <= this.bytes.length) this.bytes.copyWithin(0, this.head, this.tail);
    else {
      const held = this.bytes.subarray(this.head, this.tail);
      this.bytes = new Uint8Array(capacity + (capacity >> 2));
      this.bytes.set(held);
    }
    this.base += this.head;
    this.tail -= this.head;
    this.head = 0;
  }
}
