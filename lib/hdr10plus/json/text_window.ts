import { type ByteSource, peek, sequentialSource } from "../../media/source.ts";
import { detectEncoding, textChunks } from "../../text/decode.ts";

/** The most text that one frame, string or comment may take. A frame as tools write it takes about 1 KiB. */
export const MAX_ITEM_SIZE: number = 256 << 10;
const WINDOW_SIZE = 5 * MAX_ITEM_SIZE;

/** A moving window on a text in UTF-8, which lets a parser take one whole item at a time without waiting. */
export class TextWindow {
  private readonly source: ByteSource;
  private readonly direct: boolean;
  /** `bytes[at..end)` is unread. A zero follows it, so loops over text need no bounds check. */
  readonly bytes: Uint8Array;
  at = 0;
  end = 0;
  /** Nothing follows the window. */
  atEnd = false;
  /** The position in the UTF-8 text of `bytes[0]`. */
  private base = 0;

  /** Opens a text in any encoding that `textChunks` reads. */
  static async open(input: ByteSource): Promise<TextWindow> {
    const { head, source } = await peek(input, 4);
    const direct = detectEncoding(head) === "utf-8";
    const window = new TextWindow(direct ? source : asUtf8(source), direct);
    await window.fill();
    return window;
  }

  private constructor(source: ByteSource, direct: boolean) {
    this.source = source;
    this.direct = direct;
    this.bytes = new Uint8Array(Math.min(WINDOW_SIZE, (source.size ?? Infinity) + 1) + 1);
  }

  /** Whether `fill` is due before the next item. */
  get low(): boolean {
    return !this.atEnd && this.end - this.at < MAX_ITEM_SIZE;
  }

  /** How much of the text has been passed. */
  get position(): number {
    return this.base + this.at;
  }

  /** The offset in the file of the next byte; -1 where the file is not in UTF-8. */
  get offset(): number {
    return this.direct ? this.position : -1;
  }

  async fill(): Promise<void> {
    const { bytes } = this;
    bytes.copyWithin(0, this.at, this.end);
    this.base += this.at;
    this.end -= this.at;
    this.at = 0;
    while (!this.atEnd && this.end < bytes.length - 1) {
      const count = await this.source.read(bytes.subarray(this.end, -1), this.base + this.end);
      this.end += count;
      this.atEnd = count === 0;
    }
    bytes[this.end] = 0;
  }
}

function asUtf8(source: ByteSource): ByteSource {
  const chunks = textChunks(source);
  const encoder = new TextEncoder();
  let pending: Uint8Array = new Uint8Array(0);
  return sequentialSource(async (into) => {
    while (pending.length === 0) {
      const { done, value } = await chunks.next();
      if (done) return 0;
      pending = encoder.encode(value);
    }
    const part = pending.subarray(0, into.length);
    pending = pending.subarray(part.length);
    into.set(part);
    return part.length;
  });
}
