// Chooses the time between pictures that the limits of a level are held against, where the HRD gives none.
import { perSecond, type Ratio } from "../media/video_format.ts";
import type { ActiveSets } from "./active_sets.ts";
import { codedFrameRate, mayCountFields, outerRateCounts } from "./format.ts";
import type { Pace } from "./level_pace.ts";

/** How long a picture lasts. */
export interface Duration {
  seconds: number;
  /** The bitstream itself states this rate or a higher one, so a limit that it exceeds is surely broken. */
  certain: boolean;
}

/** What the parameter sets, and the user or a survey of the container, say of a picture's duration. */
export class StatedDuration {
  /** For a picture without times. */
  readonly assumed: Duration | undefined;
  private readonly known: number[];
  /** The picture lasts at least this long, by its own layer's clock. */
  private readonly least: number;
  private latest: Duration | undefined;

  /** `subLayer` is the highest that the stream has so far. */
  constructor(
    readonly sets: ActiveSets,
    readonly picStruct: number,
    readonly subLayer: number,
    outer: Ratio | undefined,
  ) {
    const coded = codedFrameRate(sets, picStruct, subLayer);
    // The VPS's clock is that of all layers, and the base layer may have a picture on only some of its ticks.
    const ownClock = sets.sps.vui.vui_timing_info_present_flag === 1 || sets.vps?.vps_max_layers_minus1 === 0;
    this.least = coded && ownClock ? 1 / perSecond(coded) : Infinity;
    this.known = [coded, outer].flatMap((rate) => rate ? 1 / perSecond(rate) : []);
    const rate = outerRateCounts(sets, coded, outer) ? outer : coded;
    const certain = this.least < Infinity && (outer !== undefined || !mayCountFields(sets, picStruct, subLayer));
    this.assumed = rate && { seconds: 1 / perSecond(rate), certain };
  }

  /** By the container's times: a stated rate that they confirm, or else the slowest that they allow. */
  measured({ mean, error }: Pace): Duration {
    let seconds = mean + error;
    for (let i = this.known.length - 1; i >= 0; i--) {
      if (Math.abs(this.known[i] - mean) <= error) seconds = this.known[i];
    }
    if (seconds !== this.latest?.seconds) this.latest = { seconds, certain: this.least <= seconds };
    return this.latest;
  }
}
