// The CRC-32 of Matroska and zlib, fast enough to run over a whole film. crc_fold.wat has the method.
import { CRC_FOLD_WASM } from "./crc_fold_wasm.ts";

const POLYNOMIAL = 0xedb88320;
/** How far each 16-byte word is carried forward, in bytes. */
const DISTANCES = [145, 183, 211, 300].map((words) => 16 * words);
const REACH = DISTANCES[3];
/** New bytes are folded in runs of this size, which fit the processor's first cache. */
const RUN = 24 << 10;

const table = Int32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ POLYNOMIAL : crc >>> 1;
  return crc;
});
let compiled: WebAssembly.Module | undefined;

/** Computes one CRC after another: `update` with each part, then `finish`. */
export class Crc32 {
  /** The last `REACH` bytes that were folded, then the new ones. */
  private readonly bytes: Uint8Array;
  private readonly words: Int32Array;
  private readonly fold: (at: number, end: number) => void;
  private end = REACH;
  private folded = false;

  constructor() {
    compiled ??= new WebAssembly.Module(CRC_FOLD_WASM);
    const memory = new WebAssembly.Memory({ initial: 1 });
    this.fold = new WebAssembly.Instance(compiled, { env: { memory } }).exports.fold as Crc32["fold"];
    this.bytes = new Uint8Array(memory.buffer);
    this.words = new Int32Array(memory.buffer);
  }

  update(bytes: Uint8Array, start: number = 0, end: number = bytes.length): void {
    for (let at = start; at < end;) {
      const count = Math.min(end - at, 2 * REACH + RUN - this.end);
      if (count > 32) this.bytes.set(bytes.subarray(at, at + count), this.end);
      else for (let i = 0; i < count; i++) this.bytes[this.end + i] = bytes[at + i];
      at += count;
      // The last `REACH` bytes of a message take in all others, so that many are held back.
      if ((this.end += count) === 2 * REACH + RUN) this.foldRun(RUN);
    }
  }

  /** Returns the CRC of all that came since the last `finish`. */
  finish(): number {
    const { bytes, words } = this;
    if (this.end >= 2 * REACH + 16) this.foldRun(this.end - 2 * REACH & ~15);
    const { folded, end } = this;
    if (folded) {
      for (const distance of DISTANCES) {
        for (let i = REACH / 4, step = distance / 4; i < REACH / 4 + step; i++) words[i] ^= words[i - step];
      }
      bytes.fill(0, 0, REACH);
    }
    let crc = folded ? 0 : -1;
    for (let i = REACH; i < end; i++) crc = (crc >>> 8) ^ table[(crc ^ bytes[i]) & 255];
    this.end = REACH;
    this.folded = false;
    return ~crc >>> 0;
  }

  private foldRun(size: number): void {
    // A register that starts with ones is the same as a message whose first four bytes are inverted.
    if (!this.folded) this.words[REACH / 4] ^= -1;
    this.folded = true;
    this.fold(0, size);
    this.bytes.copyWithin(0, size, this.end);
    this.end -= size;
  }
}
