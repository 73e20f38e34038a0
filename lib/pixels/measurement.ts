import { HLG } from "../hdr10/rules/signalling.ts";
import type { Series } from "../media/series.ts";
import type { NotChecked } from "../rule/findings.ts";
import type { Frame } from "./frame.ts";
import { LightSeries } from "./light_series.ts";
import { type LightLevels, LightTally, roundNits } from "./light_tally.ts";
import { type ActiveArea, inSamples } from "./meter/bars.ts";
import { SceneCuts } from "./scene_cuts.ts";

/** What `measure` finds. Frames are numbered from 0 in display order, without those that an edit list hides. */
export interface Measurement extends LightLevels {
  /** The values after outliers are rejected. */
  withoutOutliers: LightLevels;
  /** The frames that have `maxCLL` and `maxFALL`. */
  brightestFrames: Record<keyof LightLevels, number>;
  /** What the stream or its container states at the first frame, if anything. */
  stated?: LightLevels;
  /** The value for the `--max-cll` option of x265: "1000,400". */
  x265MaxCll: string;
  /** The smallest rectangle that holds the picture of every frame, in the pixels of the first. */
  activeArea: ActiveArea;
  /** The first frame of each scene. */
  sceneCuts: number[];
  /** The width of the first frame. */
  width: number;
  /** The height of the first frame. */
  height: number;
  /** The transfer of the first frame. HLG is measured as shown on a display of 1000 cd/m². */
  transfer: "PQ" | "HLG";
  /** The number of the first frame that was measured. */
  firstFrame: number;
  /** How many frames were measured. */
  frames: number;
  /** How many frames of the film, or of the range, were not: they are damaged, encrypted or can't be decoded. */
  framesLeftOut: number;
  /** Why they were left out. */
  notMeasured: NotChecked[];
  /** With the `series` option: the measured and the stated light, from `firstFrame` on. */
  series?: Series[];
}

/** What a measurement needs of a frame. */
export type MeasuredFrame =
  & Pick<Frame, "summary" | "claims" | "signal" | "wanted">
  & { format: { width: number; height: number } };

/** Takes the frames that are shown, in order. */
export class Measurer {
  /** How many frames it has been given. */
  shown = 0;
  private readonly tally: LightTally;
  private readonly cuts = new SceneCuts<{ number: number }>();
  private readonly series: LightSeries | undefined;
  private first: { frame: MeasuredFrame; number: number } | undefined;
  private leftOut = 0;

  constructor(private readonly givenArea: ActiveArea | undefined, series: boolean) {
    this.tally = new LightTally(givenArea === undefined);
    if (series) this.series = new LightSeries();
  }

  add(frame: MeasuredFrame): void {
    const { summary, claims, wanted } = frame;
    const number = this.shown++;
    if (!wanted) return;
    if (!summary?.light) return void this.leftOut++;
    this.first ??= { frame, number };
    this.tally.add(number, summary.light, summary.margins);
    this.cuts.add({ number }, summary.thumbnail);
    this.series?.add(number - this.first.number, summary.light, claims);
  }

  /** Undefined if no frame was measured. */
  finish(notMeasured: NotChecked[]): Measurement | undefined {
    const { first, tally, cuts } = this;
    if (!first) return undefined;
    cuts.flush();
    const { format: { width, height }, signal, claims: { contentLight } } = first.frame;
    return {
      ...rounded(tally.plain),
      withoutOutliers: rounded(tally.withoutOutliers),
      brightestFrames: tally.brightestFrames,
      ...contentLight && { stated: { maxCLL: contentLight.maxCll, maxFALL: contentLight.maxFall } },
      x265MaxCll: wholeLevels(rounded(tally.plain)).join(),
      activeArea: this.givenArea ?? inSamples(tally.area, width, height),
      sceneCuts: [first.number, ...cuts.cuts.map(({ number }) => number)],
      width,
      height,
      transfer: signal.transfer === HLG ? "HLG" : "PQ",
      firstFrame: first.number,
      frames: tally.frames,
      framesLeftOut: this.leftOut,
      notMeasured,
      ...this.series && { series: this.series.finish(tally.meanScale) },
    };
  }
}

/** MaxCLL and MaxFALL as a stream holds them: whole numbers, and not 0, which means unknown. */
export function wholeLevels({ maxCLL, maxFALL }: LightLevels): [maxCll: number, maxFall: number] {
  return [Math.max(1, Math.round(maxCLL)), Math.max(1, Math.round(maxFALL))];
}

function rounded({ maxCLL, maxFALL }: LightLevels): LightLevels {
  return { maxCLL: roundNits(maxCLL), maxFALL: roundNits(maxFALL) };
}
