import type { SeriesRecorder } from "../../media/series.ts";
import { Queue } from "./queue.ts";

/** Past this many frames in the buffer at once, the oldest is taken as removed. A second holds at most 300. */
const MAX_BUFFERED_FRAMES = 1 << 16;

/** Follows how many bits the smoothing buffer holds. It is fullest just before each removal. */
export class SmoothingBuffer {
  private readonly bitRate: number;
  private readonly series: SeriesRecorder | undefined;
  private readonly waiting = new Queue<{ removal: number; bits: number; picture: number }>();
  /** The bits of the groups that have arrived whole, less those removed. */
  private held = 0;

  /** The buffer holds one second at `bitRate`. */
  constructor(bitRate: number, series?: SeriesRecorder) {
    this.bitRate = bitRate;
    this.series = series;
  }

  /** Takes a decodable frame group, and gives the most that the buffer holds while it arrives. */
  arrive(firstBit: number, bits: number, removal: number, picture: number): number {
    const lastBit = firstBit + bits / this.bitRate;
    let peak = 0;
    this.waiting.push({ removal, bits, picture });
    for (let next = this.waiting.first; next; next = this.waiting.first) {
      if (next.removal > lastBit && this.waiting.length <= MAX_BUFFERED_FRAMES) break;
      const arrived = Math.min(bits, Math.max(0, next.removal - firstBit) * this.bitRate);
      peak = Math.max(peak, this.remove(arrived));
    }
    this.held += bits;
    return Math.max(peak, this.held);
  }

  /** No more bits arrive. */
  drain(): void {
    while (this.waiting.length > 0) this.remove(0);
  }

  private remove(arriving: number): number {
    const { bits, picture } = this.waiting.first!;
    const fullness = this.held + arriving;
    this.series?.add(picture, 100 * fullness / this.bitRate);
    this.held -= bits;
    this.waiting.dropFirst();
    return fullness;
  }
}
