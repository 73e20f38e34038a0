// MaxCLL and MaxFALL against the pictures that they are stated for.
import { PQ } from "../../hdr10/rules/signalling.ts";
import type { ContentLight } from "../../media/static_hdr.ts";
import type { Findings } from "../../rule/findings.ts";
import { maxCllTooLow, maxFallTooLow } from "../../validate/pixel_rules.ts";
import type { Frame } from "../frame.ts";
import { inNits, LightTally } from "../light_tally.ts";

/** Some tools measure luminance, or take the bars into the mean. Coding adds a little, too. None of that doubles it. */
const FACTOR = 2;
/** A smaller difference, in cd/m², changes no tone mapping. */
const LEAST_DIFFERENCE = 10;

export class StaticLightChecker {
  /** The frames for which the same values are stated. */
  private run: { stated: ContentLight; first: Frame; tally: LightTally } | undefined;

  constructor(private readonly findings: Findings) {}

  add(frame: Frame): void {
    const { summary, claims: { contentLight: stated } } = frame;
    if (!summary?.light || !stated || frame.signal.transfer !== PQ) return;
    if (stated.maxCll !== this.run?.stated.maxCll || stated.maxFall !== this.run.stated.maxFall) this.end();
    this.run ??= { stated, first: frame, tally: new LightTally() };
    this.run.tally.add(frame.number, summary.light, summary.margins);
  }

  end(): void {
    if (!this.run) return;
    const { stated, first, tally: { withoutOutliers: measured, brightestFrames } } = this.run;
    this.run = undefined;
    const levels = [
      [maxCllTooLow, "MaxCLL", stated.maxCll, "maxCLL", "their highlights reach"],
      [maxFallTooLow, "MaxFALL", stated.maxFall, "maxFALL", "their average reaches"],
    ] as const;
    for (const [rule, field, actual, key, reaches] of levels) {
      if (actual === 0 || measured[key] <= Math.max(FACTOR * actual, actual + LEAST_DIFFERENCE)) continue;
      const message = `${field} is ${actual} cd/m², but the pictures are brighter: ${reaches} ` +
        `${inNits(measured[key])}, without outliers. The brightest is frame ${brightestFrames[key]}.`;
      const expected = `about ${Math.round(measured[key])}`;
      this.findings.at(first.offset, first.index).check(rule, { field, actual, expected, message });
    }
  }
}
