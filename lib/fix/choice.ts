// Decides which findings are fixed, and says why the others are not.
import type { Finding } from "../rule/findings.ts";
import type { Fix } from "../rule/fix.ts";
import type { Rule } from "../rule/rule.ts";
import { RULES } from "../validate/catalog.ts";
import { rulesMatching } from "../validate/rule_lookup.ts";
import type { FixOptions } from "./options.ts";
import type { RemainingFinding } from "./report.ts";
import type { ChosenFix } from "./steps.ts";

const FIXES: ReadonlyMap<string, Fix | undefined> = new Map(RULES.map((rule) => [rule.id, (rule as Rule<never>).fix]));

/** A rule that is broken, or that another change may break. */
export type Candidate = Pick<Finding, "rule" | "severity">;
export type Obstacle = Pick<RemainingFinding, "reason" | "why">;

export function fixOf({ rule }: Candidate): Fix | undefined {
  return FIXES.get(rule);
}

export class Choice {
  private readonly only: ReadonlySet<string> | undefined;
  private readonly skip: ReadonlySet<string>;

  constructor(private readonly options: Pick<FixOptions, "only" | "skip" | "unsafe" | "rules">) {
    const ids = (keys: readonly string[]): Set<string> => new Set(keys.flatMap(rulesMatching).map(({ id }) => id));
    this.only = options.only?.length ? ids(options.only) : undefined;
    this.skip = ids(options.skip ?? []);
  }

  /** The same choice with the unsafe fixes. */
  get widened(): Choice {
    return new Choice({ ...this.options, unsafe: true });
  }

  /** Each fix once, under the first rule that asks for it. */
  fixes(candidates: readonly Candidate[]): ChosenFix[] {
    const chosen = new Map<Fix, ChosenFix>();
    for (const candidate of candidates) {
      const fix = fixOf(candidate);
      if (fix && !chosen.has(fix) && !this.obstacle(candidate, candidates)) {
        chosen.set(fix, { fix, cause: candidate.rule });
      }
    }
    return [...chosen.values()];
  }

  /** Why a finding's fix does not run. `others` are the findings of its track. */
  obstacle(finding: Candidate, others: readonly Candidate[]): Obstacle | undefined {
    const { rule, severity } = finding;
    const { options } = this;
    const fix = fixOf(finding);
    if (!fix) return { reason: "no-fix", why: "This rule has no fix." };
    const skipped = [finding, ...others].find((other) => this.skip.has(other.rule) && fixOf(other) === fix)?.rule;
    if (skipped === rule || options.rules?.[rule] === "off") return { reason: "not-chosen", why: "--skip names it." };
    if (skipped) return { reason: "not-chosen", why: `It has the same fix as ${skipped}, which --skip names.` };
    if (this.only && !this.only.has(rule)) return { reason: "not-chosen", why: "--only does not name it." };
    if (severity === "info" && !options.only?.includes(rule)) {
      return { reason: "note", why: `It is only a note. To fix it, add --only ${rule}.` };
    }
    if (fix.safety === "unsafe" && !options.unsafe) {
      return { reason: "unsafe", why: "Its fix has to guess. To apply it, add --unsafe." };
    }
  }
}
