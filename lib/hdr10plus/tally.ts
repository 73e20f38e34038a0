import type { CheckSummary } from "../media/checker.ts";
import { SeriesRecorder } from "../media/series.ts";
import { hdr10PlusPeak } from "./peak.ts";
import { curveProfile, type Hdr10PlusProfile, whyNoProfile } from "./profile.ts";
import { type Hdr10PlusMetadata, UNITS_PER_NIT } from "./syntax/metadata.ts";

/** Sums up the messages of a stream or a metadata file: their common profile, and their brightness over time. */
export class Tally {
  private profile: Hdr10PlusProfile | undefined;
  private reason: string | undefined;
  private version0 = false;
  private readonly series: { peak: SeriesRecorder; average: SeriesRecorder } | undefined;

  constructor(series: boolean) {
    if (!series) return;
    this.series = {
      peak: new SeriesRecorder("hdr10plus-peak", "HDR10+ peak", "cd/m²"),
      average: new SeriesRecorder("hdr10plus-average", "HDR10+ average", "cd/m²"),
    };
  }

  /** Takes a message into the profile. One that repeats the last need not be given. */
  classify(metadata: Hdr10PlusMetadata): void {
    this.version0 ||= metadata.application_version === 0;
    this.reason ??= whyNoProfile(metadata);
    if (this.reason !== undefined) return;
    const profile = curveProfile(metadata);
    if ((this.profile ??= profile) !== profile) this.reason = "both profile A and profile B frames";
  }

  record(picture: number, metadata: Hdr10PlusMetadata): void {
    if (!this.series || metadata.windows.length === 0) return;
    // A maxscl of 0 says that it was not measured.
    this.series.peak.add(picture, hdr10PlusPeak(metadata, "max-scl") || (hdr10PlusPeak(metadata, "histogram99") ?? 0));
    this.series.average.add(picture, metadata.windows[0].average_maxrgb / UNITS_PER_NIT);
  }

  summary(conforms: boolean): CheckSummary {
    const profile = this.reason === undefined ? this.profile ?? "N/A" : "N/A";
    const detail = [this.version0 && "version 0", this.reason].filter(Boolean).join(", ");
    return {
      profiles: [{ standard: "hdr10plus", profile, conforms, ...(detail ? { detail } : {}) }],
      series: this.series ? [...this.series.peak.finish(), ...this.series.average.finish()] : [],
      hdr: profile === "N/A" ? "HDR10+" : `HDR10+ (profile ${profile})`,
    };
  }
}
