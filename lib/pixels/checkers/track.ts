import type { TrackContext } from "../../validate/observer.ts";
import type { StreamReport } from "../../validate/report.ts";
import type { Frame } from "../frame.ts";
import { LightSeries } from "../light_series.ts";
import { LightTally, roundNits } from "../light_tally.ts";
import { isHdr } from "../meter/signal.ts";
import { SceneCuts } from "../scene_cuts.ts";
import { ActiveAreaChecker } from "./active_area.ts";
import { type Cut, DOLBY_VISION, DynamicChecker, HDR10_PLUS } from "./dynamic.ts";
import { SdrChecker } from "./sdr.ts";
import { StaticLightChecker } from "./static_light.ts";

/** Holds the metadata of a track against its frames. */
export class MetadataAgainstPixels {
  private readonly cuts = new SceneCuts<Cut>();
  private readonly tally = new LightTally();
  private readonly series: LightSeries | undefined;
  private readonly dynamic: DynamicChecker[];
  private readonly area: ActiveAreaChecker;
  private readonly light: (StaticLightChecker | SdrChecker)[];
  private hasDynamicMetadata = false;

  constructor(private readonly context: TrackContext) {
    const { findings } = context;
    this.dynamic = [DOLBY_VISION, HDR10_PLUS].map((kind) => new DynamicChecker(kind, findings));
    this.area = new ActiveAreaChecker(findings);
    this.light = [new StaticLightChecker(findings), new SdrChecker(findings)];
    if (context.series) this.series = new LightSeries();
  }

  add(frame: Frame): void {
    const { findings } = this.context;
    // Frames arrive while the pass is at another place, and it goes on from there.
    const { byte, picture } = findings;
    if (frame.claims.dovi?.baseLayer !== "layer-alone") this.check(frame);
    else {
      const why = "The track has one layer of two, so its pictures may be only a residual.";
      findings.skip("not-comparable", "the metadata against the pictures", why);
    }
    findings.at(byte, picture);
  }

  /** `entries` is the length of an extracted metadata file. */
  end(stream: StreamReport, entries: number): void {
    const { tally } = this;
    this.cuts.flush();
    for (const check of this.dynamic) check.end(this.cuts.cuts, entries);
    for (const check of [this.area, ...this.light]) check.end();
    if (tally.frames === 0) return;
    const { maxCLL, maxFALL } = tally.withoutOutliers;
    Object.assign(stream.pixels!, { maxCLL: roundNits(maxCLL), maxFALL: roundNits(maxFALL) });
    if (this.series) stream.series?.push(...this.series.finish(tally.meanScale));
  }

  private check(frame: Frame): void {
    const { findings } = this.context;
    const { index, offset, number, entry, summary, claims, signal } = frame;
    for (const check of this.dynamic) check.add(frame);
    if (!summary) return;
    if (claims.dovi || claims.hdr10Plus) this.hasDynamicMetadata = true;
    if (this.hasDynamicMetadata) this.cuts.add({ index, offset, number, entry }, summary.thumbnail);
    if (!frame.shown) return;
    if (claims.dovi?.baseLayer === "ipt") {
      const why = "The pictures of profile 5 are reshaped, so black has no fixed value.";
      if (claims.dovi.area) findings.skip("not-comparable", "the level 5 active area against the bars", why);
      return;
    }
    this.area.add(frame);
    if (summary.light) {
      for (const check of this.light) check.add(frame);
      this.tally.add(number, summary.light, summary.margins);
      this.series?.add(number, summary.light, claims);
    } else if (isHdr(signal)) {
      findings.skip("not-comparable", "the light of the pictures", `Matrix ${signal.matrix} is not supported.`);
    }
  }
}
