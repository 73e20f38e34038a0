import { type Series, SeriesRecorder } from "../../media/series.ts";
import { pqCodeToNits } from "../../media/pq.ts";
import type { RpuLevel1 } from "../syntax/block_types.ts";

/** Records level 1 for plots. */
export class BrightnessSeries {
  private readonly max = new SeriesRecorder("dovi-max", "Dolby Vision maximum", "cd/m²");
  private readonly average = new SeriesRecorder("dovi-average", "Dolby Vision average", "cd/m²");
  private readonly min = new SeriesRecorder("dovi-min", "Dolby Vision minimum", "cd/m²");

  add(frame: number, level1: RpuLevel1): void {
    this.max.add(frame, pqCodeToNits(level1.max_pq));
    this.average.add(frame, pqCodeToNits(level1.avg_pq));
    this.min.add(frame, pqCodeToNits(level1.min_pq));
  }

  finish(): Series[] {
    return [...this.max.finish(), ...this.average.finish(), ...this.min.finish()];
  }
}
