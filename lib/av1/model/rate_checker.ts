import { LEVEL_DISPLAY_RULES, LEVEL_HEADER_RULES, type LevelClaim } from "../rules/level.ts";
import { RateDemand } from "./demand.ts";
import type { Place } from "./step.ts";
import type { LevelReport } from "./level_report.ts";
import { Queue } from "./queue.ts";
import { TIME_TOLERANCE } from "./timeline.ts";

/** The most entries of one second that are counted: far more than any level allows. */
const MAX_WINDOW = 4096;
/** The most that inexact times shorten that second by. */
const MAX_SLACK = 0.1;

/** Checks the limits of Annex A.3 that count per second. */
export class RateChecker {
  private readonly demand = new RateDemand();
  private readonly claim: LevelClaim<RateDemand> | undefined;
  private readonly window = new Queue<{ time: number; headers: number; tiles: number }>();

  constructor(private readonly report: LevelReport, private readonly timing: { readonly slack: number }) {
    if (report.declared) this.claim = { field: report.field, level: report.declared, demand: this.demand };
  }

  /** A picture of `samples` stays on display for `interval` seconds. */
  display(samples: number, interval: number, place: Place): void {
    this.demand.displayRate = samples / interval;
    this.demand.frameRate = 1 / interval;
    this.check(LEVEL_DISPLAY_RULES, place);
  }

  /** Coded frames are received at `time`. `serialTileArea` is the part of the largest tile that can't be shared out. */
  receive(time: number, headers: number, tiles: number, serialTileArea: number, place: Place): void {
    const { window, demand } = this;
    for (let old = window.first; old; old = window.first) {
      if (old.time > time - 1 + TIME_TOLERANCE + Math.min(this.timing.slack, MAX_SLACK) && window.length < MAX_WINDOW) {
        break;
      }
      demand.headers -= old.headers;
      demand.tiles -= old.tiles;
      window.dropFirst();
    }
    window.push({ time, headers, tiles });
    demand.headers += headers;
    demand.tiles += tiles;
    demand.serialSamples = serialTileArea * demand.headers;
    this.check(LEVEL_HEADER_RULES, place);
  }

  private check(rules: typeof LEVEL_HEADER_RULES, place: Place): void {
    const { report, claim } = this;
    report.peakRate.include(this.demand);
    for (let i = 0; claim && i < rules.length; i++) report.checkTimed(rules[i], claim, place);
  }
}
