import type { Ratio, VideoFormat } from "../media/video_format.ts";
import type { AccessUnit } from "./access_unit.ts";
import type { ActiveSets } from "./active_sets.ts";
import { codedFrameRate, outerRateCounts, periodsPerPicture } from "./format.ts";

/**
 * Corrects a format's frame rate by what only its pictures tell: for how many ticks pic_struct shows each, and which
 * sub-layers there are. The first picture sets the rate, and the mean replaces it when the format ends.
 */
export class PictureRate {
  private readonly outerRate: Ratio | undefined;
  private current: { format: VideoFormat; sets: ActiveSets } | undefined;
  private pictures = 0;
  private periods = 0;
  private subLayer = 0;

  constructor(outerRate: Ratio | undefined) {
    this.outerRate = outerRate;
  }

  picture(au: AccessUnit, sets: ActiveSets): void {
    const { format } = au.picture;
    if (format && format !== this.current?.format) {
      this.end();
      this.current = { format, sets };
      this.pictures = this.periods = this.subLayer = 0;
    }
    const highest = sets.sps.sps_max_sub_layers_minus1;
    this.periods += periodsPerPicture(sets, au.timing[highest]?.picture?.pic_struct, highest);
    this.subLayer = Math.min(highest, Math.max(this.subLayer, au.temporalId));
    if (++this.pictures === 1) this.update(highest);
  }

  end(): void {
    // One picture doesn't show that the higher sub-layers are missing.
    if (this.pictures > 1) this.update(this.subLayer);
  }

  private update(subLayer: number): void {
    if (!this.current) return;
    const { format, sets } = this.current;
    const base = codedFrameRate(sets, 0, subLayer);
    // To the nearest half, which is exact for 3:2 pulldown wherever it is cut.
    const halves = Math.round(2 * this.periods / this.pictures);
    const [num, den] = halves % 2 === 0 ? [1, halves / 2] : [2, halves];
    const coded = base && { num: base.num * num, den: base.den * den };
    format.frameRate = outerRateCounts(sets, coded, this.outerRate) ? this.outerRate : coded;
  }
}
