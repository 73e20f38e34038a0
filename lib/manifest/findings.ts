import { type Finding, type FindingLocation, Findings, type NotChecked, type RuleSettings } from "../rule/findings.ts";
import { type Rule, rule, type RuleInfo, type Violation } from "../rule/rule.ts";

/** A violation that knows its place, since the subject of one rule may lie in several files. */
export interface Fault extends Violation {
  at: FindingLocation;
}

export type ReportFault = (fault: Fault) => void;

/** Defines a rule whose violations have their own places. */
export function packageRule<T>(definition: RuleInfo & { check(subject: T, report: ReportFault): void }): Rule<T> {
  return rule(definition);
}

/** Collects the findings of one manifest or one rendition. Repeats fold only within it. */
export class PackageFindings {
  private readonly findings: Findings;

  constructor(settings: RuleSettings, private readonly rendition?: string) {
    this.findings = new Findings(settings);
  }

  get list(): Finding[] {
    return this.findings.list;
  }

  get notChecked(): NotChecked[] {
    const { rendition, findings: { notChecked } } = this;
    return rendition === undefined ? notChecked : notChecked.map((entry) => ({ ...entry, renditions: [rendition] }));
  }

  /** Reports what a reader has met. */
  add(rule: RuleInfo, at: FindingLocation, violation: Violation): void {
    const { list, rendition } = this;
    const before = list.length;
    this.findings.add(rule, violation);
    if (list.length > before) list[before].at = rendition === undefined ? { ...at } : { ...at, rendition };
  }

  /** Runs rules that were made by `packageRule`. */
  check<T>(rules: readonly Rule<T>[], subject: T): void {
    for (const rule of rules) rule.check(subject, (fault) => this.add(rule, (fault as Fault).at, fault));
  }

  skip(code: string, what: string, why: string): void {
    this.findings.skip(code, what, why);
  }
}
