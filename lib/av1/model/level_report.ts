import { fieldName } from "../../bits/coder.ts";
import type { Findings } from "../../rule/findings.ts";
import type { Report, Rule, Violation } from "../../rule/rule.ts";
import { type Level, levelsOf } from "../levels.ts";
import { LEVEL_DISPLAY_RULES, LEVEL_FRAME_RULES, LEVEL_HEADER_RULES, levelAtFrameRate } from "../rules/level.ts";
import type { SequenceHeader } from "../syntax/sequence_header.ts";
import { FrameDemand, RateDemand } from "./demand.ts";
import type { Place } from "./step.ts";

/** Reports where an operating point exceeds its level, and keeps what tells the lowest level that it fits. */
export class LevelReport {
  /** seq_level_idx with the operating point's index. */
  readonly field: string;
  /** The levels of the operating point's tier, and its own among them if that is defined. */
  readonly levels: readonly Level[];
  readonly declared: Level | undefined;
  readonly peakFrame: FrameDemand = new FrameDemand();
  readonly peakRate: RateDemand = new RateDemand();
  /** The levels at which the decoder model failed. */
  readonly failedModels: Set<Level> = new Set();
  /** Where the timing is not the bitstream's own, what it is: "25 pictures a second". */
  assumedTiming: string | undefined;

  /** The first breach under the assumed timing. Later ones fold into it. */
  private warning: Violation | undefined;
  private readonly asWarning: Report = (violation) =>
    this.findings.check(levelAtFrameRate, this.warning ??= this.withPremise(violation));

  constructor(readonly findings: Findings, sequence: SequenceHeader, index: number) {
    const point = sequence.operating_points[index];
    this.field = fieldName("seq_level_idx", index);
    this.levels = levelsOf(sequence.seq_profile, point.seq_tier);
    this.declared = this.levels.find((level) => level.seq_level_idx === point.seq_level_idx);
  }

  check<T>(rule: Rule<T>, subject: T, place: Place): void {
    this.findings.at(place.offset, place.picture).check(rule, subject);
  }

  /** Checks a rule that depends on timing. Where that is not the bitstream's own, a breach is tolerated. */
  checkTimed<T>(rule: Rule<T>, subject: T, place: Place): void {
    if (this.assumedTiming === undefined) return this.check(rule, subject, place);
    this.findings.at(place.offset, place.picture);
    rule.check(subject, this.asWarning);
  }

  private withPremise({ field, actual, expected, message }: Violation): Violation {
    const premise = `The stream has no timing of its own, and was tested at ${this.assumedTiming}.`;
    return { field, actual, expected, message: `${message} ${premise}` };
  }

  /** Whether the stream has kept to a level so far. */
  private fits(level: Level): boolean {
    let fits = !this.failedModels.has(level);
    const report = (): void => void (fits = false);
    const { field } = this;
    for (const rule of LEVEL_FRAME_RULES) rule.check({ field, level, demand: this.peakFrame }, report);
    for (const rule of [...LEVEL_DISPLAY_RULES, ...LEVEL_HEADER_RULES]) {
      rule.check({ field, level, demand: this.peakRate }, report);
    }
    return fits;
  }

  lowestLevel(): Level | undefined {
    return this.levels.find((level) => this.fits(level));
  }
}
