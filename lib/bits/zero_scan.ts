import { ZERO_SCAN_WASM } from "./zero_scan_wasm.ts";

const PAGE = 65536;
/** The scan reads whole blocks, past the end of the data. */
const SLACK = 128;

let compiled: WebAssembly.Module | undefined;

/** A buffer in Wasm memory, searched with SIMD for start codes and the other patterns that no NAL unit may hold. */
export class ZeroScanBuffer {
  /** Read input straight into this. `grow` replaces it. */
  bytes: Uint8Array;
  /** The first position in `[from, end)` of 00 00 00, 00 00 01, 00 00 02, or 00 00 03 before a byte above 3; or -1. */
  readonly find: (from: number, end: number) => number;
  /** For other Wasm kernels that work on the same bytes. */
  readonly memory: WebAssembly.Memory;

  constructor(capacity: number) {
    compiled ??= new WebAssembly.Module(ZERO_SCAN_WASM);
    this.memory = new WebAssembly.Memory({ initial: Math.ceil((capacity + SLACK) / PAGE) });
    const { exports } = new WebAssembly.Instance(compiled, { env: { memory: this.memory } });
    this.find = exports.find as (from: number, end: number) => number;
    this.bytes = this.view();
  }

  /** Makes room for at least `capacity` bytes, and keeps the contents. */
  grow(capacity: number): void {
    if (capacity <= this.bytes.length) return;
    // Where address space is short, an engine copies the whole memory at each step, so the steps must grow too.
    this.memory.grow(Math.ceil(Math.max(capacity - this.bytes.length, this.bytes.length >> 1) / PAGE));
    this.bytes = this.view();
  }

  private view(): Uint8Array {
    return new Uint8Array(this.memory.buffer, 0, this.memory.buffer.byteLength - SLACK);
  }
}

let scratch: ZeroScanBuffer | undefined;

/** As `ZeroScanBuffer.find`, for bytes held elsewhere. The result counts from `start`. */
export function findForbiddenPattern(bytes: Uint8Array, start: number, end: number): number {
  if (end - start <= 256) {
    for (let i = start; i + 2 < end; i++) {
      if (bytes[i + 1] !== 0) i++;
      else if (bytes[i] === 0 && (bytes[i + 2] < 3 || (bytes[i + 2] === 3 && i + 3 < end && bytes[i + 3] > 3))) {
        return i - start;
      }
    }
    return -1;
  }
  scratch ??= new ZeroScanBuffer(4 * PAGE);
  // Pieces overlap by three bytes, so that a pattern on a seam is whole in the second.
  for (let from = start; from + 2 < end; from += 4 * PAGE - 3) {
    const piece = bytes.subarray(from, Math.min(from + 4 * PAGE, end));
    scratch.bytes.set(piece);
    const found = scratch.find(0, piece.length);
    if (found >= 0) return from + found - start;
  }
  return -1;
}
