import type { Findings } from "../rule/findings.ts";
import type { Report, Rule, RuleInfo, Violation } from "../rule/rule.ts";
import type { AccessUnit } from "./access_unit.ts";
import type { ActiveSets } from "./active_sets.ts";
import { joinKeepsParameterSets } from "./rules/activation.ts";
import { readable } from "./rules/nal.ts";
import { headerIsAligned } from "./rules/slice_segment.ts";
import { entryPointsMatchBlocks } from "./rules/slice_span.ts";

/** A burst is judged over this many pictures from its key frame. As many sound pictures in a row end it. */
const WINDOW = 16;
/** The header of a key frame is short and may read well with any parameter sets, so a burst may start a little later. */
const ONSET = 3;
const MIN_FAULTY = 3;
const MIN_MISREAD = 2;
const MAX_HELD = 4096;

/** The pictures from a key frame on, while they may still turn out to be another encode. */
class Trial {
  readonly key: AccessUnit;
  readonly held: { rule: RuleInfo; violation: Violation; byte: number; picture: number }[] = [];
  pictures = 0;
  faulty = 0;
  misread = 0;
  misfit = 0;

  constructor(key: AccessUnit) {
    this.key = key;
  }

  /**
   * Other coding tools derail the headers, though maybe only those of P slices. Another picture size alone shows in the
   * entry points of every picture.
   */
  get isJoin(): boolean {
    return this.faulty >= MIN_FAULTY && (this.misread >= MIN_MISREAD || this.misfit === this.pictures);
  }
}

/**
 * Runs the rules of slice headers. Where another encode was joined on without its parameter sets, its headers are read
 * with the wrong ones and break rules at random. Such a burst of errors is reported as one finding, at its key frame.
 */
export class JoinFinder {
  private readonly findings: Findings;
  /** How many violations were reported so far, those that are held back or dropped included. */
  reported = 0;
  private trial: Trial | undefined;
  /** After a join, the parameter sets that don't fit. */
  private join: ActiveSets | undefined;
  /** Those of the picture before, and the number of pictures since the last with an error. */
  private previous: ActiveSets | undefined;
  private soundPictures = Infinity;
  /** The current picture has an error; one that shows a derailed header; one that shows another picture size. */
  private faulty = false;
  private misread = false;
  private misfit = false;
  private running: RuleInfo | undefined;
  private readonly report: Report = (violation) => this.add(this.running!, violation);

  constructor(findings: Findings) {
    this.findings = findings;
  }

  /** Whether the values in the current picture's headers mean nothing. */
  get doubtsPicture(): boolean {
    return this.join !== undefined || (this.misread && this.trial !== undefined);
  }

  startPicture(au: AccessUnit, sets: ActiveSets): void {
    if (!au.picture.randomAccess) return;
    if (this.join && differ(sets, this.join)) this.join = undefined;
    if (this.trial && (this.trial.faulty === 0 || differ(sets, this.trial.key.sets!))) this.decide();
    // Errors that began before the key frame are damage.
    if (!this.trial && this.soundPictures >= WINDOW && sets.sps === this.previous?.sps) this.trial = new Trial(au);
  }

  check<T>(rule: Rule<T>, subject: T): void {
    this.running = rule;
    rule.check(subject, this.report);
  }

  checkAll<T>(rules: readonly Rule<T>[], subject: T): void {
    for (let i = 0; i < rules.length; i++) this.check(rules[i], subject);
  }

  endPicture(au: AccessUnit): void {
    const { trial, faulty } = this;
    if (trial) {
      trial.pictures++;
      trial.faulty += Number(faulty);
      trial.misread += Number(this.misread);
      trial.misfit += Number(this.misfit);
      if (trial.pictures >= (trial.faulty > 0 ? WINDOW : ONSET)) this.decide();
    }
    this.previous = au.sets;
    this.soundPictures = faulty ? 0 : this.soundPictures + 1;
    if (this.soundPictures >= WINDOW) this.join = undefined;
    this.faulty = this.misread = this.misfit = false;
  }

  end(): void {
    this.decide();
  }

  private add(rule: RuleInfo, violation: Violation): void {
    const { findings, trial } = this;
    this.reported++;
    if (rule.severity === "error") {
      this.faulty = true;
      this.misread ||= rule === readable || rule === headerIsAligned;
      this.misfit ||= rule === entryPointsMatchBlocks;
    }
    if (this.join) return;
    if (!trial || rule.severity !== "error") return findings.add(rule, violation);
    if (trial.held.push({ rule, violation, byte: findings.byte, picture: findings.picture }) === MAX_HELD) {
      this.decide();
    }
  }

  private decide(): void {
    const { findings, trial } = this;
    if (!trial) return;
    this.trial = undefined;
    const { byte, picture } = findings;
    if (trial.isJoin) {
      const { key, faulty, pictures, held: [first] } = trial;
      this.join = key.sets;
      findings.at(key.picture.offset, key.picture.index);
      findings.check(joinKeepsParameterSets, { faulty, pictures, firstRule: first.rule.id });
      findings.skip("after-damage", "the slice headers after the join", "Their parameter sets are not in the stream.");
    } else for (const held of trial.held) findings.at(held.byte, held.picture).add(held.rule, held.violation);
    findings.at(byte, picture);
  }
}

function differ(a: ActiveSets, b: ActiveSets): boolean {
  return a.sps !== b.sps || a.pps !== b.pps;
}
