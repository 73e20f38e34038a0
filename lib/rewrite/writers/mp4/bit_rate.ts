import { type Box, childrenOf } from "./boxes.ts";
import { MAX_UINT32, setUint, uint } from "./fields.ts";
import type { Samples } from "./samples.ts";

/** Keeps the btrt boxes of the edited track in step with its samples. Muxers measure differently, so it only adjusts. */
export class BitRates {
  private readonly boxes: { box: Box; buffer: number; peak: number; average: number }[];
  private total = 0;
  private newTotal = 0;
  private largest = 0;
  private newLargest = 0;

  constructor(entries: readonly Box[]) {
    this.boxes = entries.flatMap((entry) => childrenOf(entry, "btrt")).filter(({ body }) => body.length >= 12)
      .map((box) => ({ box, buffer: uint(box, 0), peak: uint(box, 4), average: uint(box, 8) }));
  }

  count({ sizes, newSizes }: Samples): void {
    for (let i = 0; i < sizes.length; i++) {
      this.total += sizes.at(i);
      this.newTotal += newSizes.at(i);
      this.largest = Math.max(this.largest, sizes.at(i));
      this.newLargest = Math.max(this.newLargest, newSizes.at(i));
    }
  }

  /** A value of 0 means unknown, and stays 0. The buffer and the peak are upper bounds, which less data doesn't break. */
  update(): void {
    const ratio = this.total > 0 ? this.newTotal / this.total : 1;
    for (const { box, buffer, peak, average } of this.boxes) {
      const values = [
        buffer && buffer + Math.max(0, this.newLargest - this.largest),
        peak * (peak === average ? ratio : Math.max(1, ratio)),
        average * ratio,
      ];
      values.forEach((value, i) => setUint(box, 4 * i, 4, Math.min(MAX_UINT32, Math.round(value))));
    }
  }
}
