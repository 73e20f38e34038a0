const SPACE = 0x20;
/** Room for the longest frame, past the size at which the buffer is due to be emptied. */
const HEADROOM = 32 << 10;

/** Collects indented ASCII text. It starts out as spaces, so that indenting is only a step forward. */
export class TextBuffer {
  private readonly capacity: number;
  length = 0;
  private readonly bytes: Uint8Array;

  constructor(capacity: number) {
    this.capacity = capacity;
    this.bytes = new Uint8Array(capacity + HEADROOM).fill(SPACE);
  }

  get full(): boolean {
    return this.length >= this.capacity;
  }

  /** What has been collected. */
  view(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  clear(): void {
    this.bytes.fill(SPACE, 0, this.length);
    this.length = 0;
  }

  put(text: Uint8Array): void {
    this.bytes.set(text, this.length);
    this.length += text.length;
  }

  /** Appends an earlier part again. */
  repeat(start: number, end: number): void {
    this.bytes.copyWithin(this.length, start, end);
    this.length += end - start;
  }

  /** A whole number below 2^31. */
  number(value: number): void {
    const { bytes } = this;
    let at = this.length;
    for (let bound = 10; bound <= value; bound *= 10) at++;
    this.length = at + 1;
    do {
      const rest = value / 10 | 0;
      bytes[at--] = 0x30 + value - rest * 10;
      value = rest;
    } while (value > 0);
  }

  /** The entry at `index` of a list, on a line of its own. */
  entry(index: number, value: number, indent: number): void {
    if (index > 0) this.bytes[this.length++] = 0x2c;
    this.newLine(indent);
    this.number(value);
  }

  /** The entries and the closing bracket of a list whose key is at `indent`. */
  list(values: readonly number[], indent: number): void {
    for (let i = 0; i < values.length; i++) this.entry(i, values[i], indent + 2);
    if (values.length > 0) this.newLine(indent);
    this.bytes[this.length++] = 0x5d;
  }

  private newLine(indent: number): void {
    this.bytes[this.length] = 0x0a;
    this.length += 1 + indent;
  }
}
