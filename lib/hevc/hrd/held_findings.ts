import type { Findings } from "../../rule/findings.ts";
import type { Report, Rule } from "../../rule/rule.ts";

/** Past this many, further findings of one rule are dropped while they wait. */
const MAX_HELD_PER_RULE = 16;

/** The part of `Findings` that the HRD uses. */
export type Reporter = Pick<Findings, "check" | "skip" | "reported">;

/**
 * Holds findings back until it is known that their test applies. A sub-layer is tested only if it has a picture (C.1),
 * which may come late or never. A subject must not change after it was checked.
 */
export class HeldFindings implements Reporter {
  private readonly findings: Findings;
  /** Undefined once they are released. */
  private held: { rule: unknown; byte: number; picture: number; report: () => void }[] | undefined = [];
  private violations = 0;
  private readonly count: Report = () => this.violations++;

  constructor(findings: Findings) {
    this.findings = findings;
  }

  get reported(): number {
    return this.violations + this.findings.reported;
  }

  check<T>(rule: Rule<T>, subject: T): void {
    const { findings, held, violations } = this;
    if (!held) return findings.check(rule, subject);
    rule.check(subject, this.count);
    if (this.violations === violations || held.filter((entry) => entry.rule === rule).length >= MAX_HELD_PER_RULE) {
      return;
    }
    held.push({ rule, byte: findings.byte, picture: findings.picture, report: () => findings.check(rule, subject) });
  }

  skip(code: string, what: string, why: string): void {
    this.findings.skip(code, what, why);
  }

  /** Reports what was held, where it was found, and from now on reports at once. */
  release(): void {
    const { findings } = this;
    const { byte, picture } = findings;
    for (const entry of this.held ?? []) {
      findings.at(entry.byte, entry.picture);
      entry.report();
    }
    this.held = undefined;
    findings.at(byte, picture);
  }
}
