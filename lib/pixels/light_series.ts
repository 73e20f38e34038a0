import { type Series, SeriesRecorder } from "../media/series.ts";
import type { Claims } from "./claims.ts";
import type { FrameLight } from "./meter/frame_meter.ts";

const MEASURED_AVERAGE = "light-average";

type Quantity = readonly [id: string, label: string, value: (light: FrameLight, claims: Claims) => number | undefined];

/** What is claimed comes first, so that what is measured is drawn over it. */
const QUANTITIES: readonly Quantity[] = [
  ["light-max-cll", "Stated MaxCLL", (_, { contentLight }) => contentLight?.maxCll || undefined],
  ["light-max-fall", "Stated MaxFALL", (_, { contentLight }) => contentLight?.maxFall || undefined],
  ["light-dovi-peak", "Dolby Vision maximum", (_, { dovi }) => dovi?.light?.peak],
  ["light-dovi-average", "Dolby Vision average", (_, { dovi }) => dovi?.light?.average],
  ["light-hdr10plus-peak", "HDR10+ peak", (_, { hdr10Plus }) => hdr10Plus?.light?.peak],
  ["light-hdr10plus-average", "HDR10+ average", (_, { hdr10Plus }) => hdr10Plus?.light?.average],
  ["light-peak", "Measured peak (99.99%)", ({ highlights }) => highlights],
  [MEASURED_AVERAGE, "Measured average", ({ mean }) => mean],
];

/** Records the measured light beside what the metadata claims, for plots. */
export class LightSeries {
  private readonly recorders = QUANTITIES.map(([id, label]) => new SeriesRecorder(id, label, "cd/m²"));

  add(frame: number, light: FrameLight, claims: Claims): void {
    QUANTITIES.forEach(([, , valueOf], k) => {
      const value = valueOf(light, claims);
      if (value !== undefined) this.recorders[k].add(frame, value);
    });
  }

  /** `meanScale` turns the averages into those of the active area. */
  finish(meanScale: number): Series[] {
    const scaled = (values: Series["min"]): Series["min"] =>
      values.map((v) => v && Number((v * meanScale).toPrecision(5)));
    return this.recorders.flatMap((recorder) => recorder.finish()).map((series) => {
      const { id, min, mean, max } = series;
      return id === MEASURED_AVERAGE ? { ...series, min: scaled(min), mean: scaled(mean), max: scaled(max) } : series;
    });
  }
}
