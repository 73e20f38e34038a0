// The arithmetic encoder of H.265 9.3.5.
import { BitWriter } from "../../../../lib/bits/writer.ts";
import { contextIndex, type Contexts, type Element } from "./contexts.ts";

/** Table 9-52, by pStateIdx and qRangeIdx. */
// deno-fmt-ignore
const RANGE_TAB_LPS = [
  [128, 176, 208, 240], [128, 167, 197, 227], [128, 158, 187, 216], [123, 150, 178, 205], [116, 142, 169, 195],
  [111, 135, 160, 185], [105, 128, 152, 175], [100, 122, 144, 166], [95, 116, 137, 158], [90, 110, 130, 150],
  [85, 104, 123, 142], [81, 99, 117, 135], [77, 94, 111, 128], [73, 89, 105, 122], [69, 85, 100, 116],
  [66, 80, 95, 110], [62, 76, 90, 104], [59, 72, 86, 99], [56, 69, 81, 94], [53, 65, 77, 89],
  [51, 62, 73, 85], [48, 59, 69, 80], [46, 56, 66, 76], [43, 53, 63, 72], [41, 50, 59, 69],
  [39, 48, 56, 65], [37, 45, 54, 62], [35, 43, 51, 59], [33, 41, 48, 56], [32, 39, 46, 53],
  [30, 37, 43, 50], [29, 35, 41, 48], [27, 33, 39, 45], [26, 31, 37, 43], [24, 30, 35, 41],
  [23, 28, 33, 39], [22, 27, 32, 37], [21, 26, 30, 35], [20, 24, 29, 33], [19, 23, 27, 31],
  [18, 22, 26, 30], [17, 21, 25, 28], [16, 20, 23, 27], [15, 19, 22, 25], [14, 18, 21, 24],
  [14, 17, 20, 23], [13, 16, 19, 22], [12, 15, 18, 21], [12, 14, 17, 20], [11, 14, 16, 19],
  [11, 13, 15, 18], [10, 12, 15, 17], [10, 12, 14, 16], [9, 11, 13, 15], [9, 11, 12, 14],
  [8, 10, 12, 14], [8, 9, 11, 13], [7, 9, 11, 12], [7, 9, 10, 12], [7, 8, 10, 11],
  [6, 8, 9, 11], [6, 7, 9, 10], [6, 7, 8, 9],
];

/** Table 9-53. */
// deno-fmt-ignore
const TRANS_IDX_LPS = [
  0, 0, 1, 2, 2, 4, 4, 5, 6, 7, 8, 9, 9, 11, 11, 12, 13, 13, 15, 15, 16,
  16, 18, 18, 19, 19, 21, 21, 22, 22, 23, 24, 24, 25, 26, 26, 27, 27, 28, 29, 29, 30,
  30, 30, 31, 32, 32, 33, 33, 33, 34, 34, 35, 35, 35, 36, 36, 36, 37, 37, 37, 38, 38,
];
const LAST_STATE = 62;

/** Writes one substream: a slice segment, or its part in one tile or wavefront row. */
export class CabacWriter {
  private readonly bits = new BitWriter();
  private low = 0;
  private range = 510;
  private firstBit = true;
  private outstanding = 0;

  /** It changes `contexts` as it goes. */
  constructor(readonly contexts: Contexts) {}

  decision(element: Element, bin: number, ctxInc: number = 0): void {
    const { states } = this.contexts;
    const at = contextIndex(element, ctxInc);
    const [state, mps] = [states[at] >> 1, states[at] & 1];
    const lpsRange = RANGE_TAB_LPS[state][this.range >> 6 & 3];
    this.range -= lpsRange;
    if (bin === mps) states[at] = Math.min(state + 1, LAST_STATE) << 1 | mps;
    else {
      this.low += this.range;
      this.range = lpsRange;
      states[at] = TRANS_IDX_LPS[state] << 1 | (state === 0 ? 1 - mps : mps);
    }
    this.renormalize();
  }

  /** The low `count` bits of `value`, the highest first. */
  bypass(value: number, count: number = 1): void {
    while (count-- > 0) {
      this.low = 2 * this.low + (value >> count & 1) * this.range;
      this.settle(512);
    }
  }

  /** A 0 of end_of_slice_segment_flag or pcm_flag. */
  goOn(): void {
    this.range -= 2;
    this.renormalize();
  }

  /** A 1 of end_of_slice_segment_flag or end_of_subset_one_bit. The last bit of the flush is the stop bit. */
  end(): Uint8Array {
    this.low += this.range - 2;
    this.range = 2;
    this.renormalize();
    this.put(this.low >> 9 & 1);
    this.bits.u("flush", 2, this.low >> 7 & 3 | 1);
    return this.bits.toBytes();
  }

  private renormalize(): void {
    for (; this.range < 256; this.range <<= 1, this.low <<= 1) this.settle(256);
  }

  /** Writes the top bit of `low`, or holds it back while a carry may still change it. */
  private settle(quarter: number): void {
    if (this.low < quarter) this.put(0);
    else if (this.low >= 2 * quarter) {
      this.low -= 2 * quarter;
      this.put(1);
    } else {
      this.low -= quarter;
      this.outstanding++;
    }
  }

  private put(bit: number): void {
    if (!this.firstBit) this.bits.flag("bit", bit);
    this.firstBit = false;
    for (; this.outstanding > 0; this.outstanding--) this.bits.flag("bit", 1 - bit);
  }
}
