import type { Findings } from "../../rule/findings.ts";
import type { ProfileVerdict } from "../../rule/profile.ts";
import type { StreamReport } from "../report.ts";
import type { TargetRule } from "./rules/define.ts";
import { boundRule, verified } from "./rules/general.ts";
import type { Target } from "./target.ts";

/** Runs rules for one target. */
export class TargetRun {
  private readonly pair: { target: Target; subject: unknown };

  constructor(readonly target: Target, readonly findings: Findings) {
    this.pair = { target, subject: undefined };
  }

  check<T>(rule: TargetRule<T>, subject: T): void {
    this.pair.subject = subject;
    this.findings.check(rule, this.pair as { target: Target; subject: T });
  }

  checkAll<T>(rules: readonly TargetRule<T>[], subject: T): void {
    for (let i = 0; i < rules.length; i++) this.check(rules[i], subject);
  }

  /** A requirement can't be decided for this input. That must not look like a pass. */
  unverified(what: string, why: string): void {
    this.findings.check(verified, { target: this.target, what, why });
    this.skip(what, why);
  }

  skip(what: string, why: string): void {
    this.findings.skip("target", `${this.target.name}: ${what}`, why);
  }

  /** Turns the warnings that the target binds into errors, and lists what it doesn't cover. */
  finish(): void {
    const { target, findings } = this;
    for (const finding of [...findings.list]) {
      findings.at(finding.at.byte ?? -1, finding.at.picture).check(boundRule, { target, finding });
    }
    for (const [what, why] of target.notCovered) this.skip(what, why);
  }
}

/** The first verdict of a standard. */
export function verdictOf(stream: StreamReport, standard: ProfileVerdict["standard"]): ProfileVerdict | undefined {
  return stream.profiles.find((verdict) => verdict.standard === standard);
}
