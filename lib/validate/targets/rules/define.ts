import { type Citations, citations } from "../../../rule/citation.ts";
import { type Rule, rule, type RuleHead } from "../../../rule/rule.ts";
import type { Target } from "../target.ts";

export { APPLE } from "../../carriage/rules/sources.ts";
export const BLURAY: Citations = citations("Ultra HD Blu-ray, as x265 has it");

/** How an input falls short of a target. */
export interface Shortfall {
  field?: string;
  /** Completes "TARGET requires ...". */
  wanted: string;
  /** Completes "but found ...". */
  found: string;
}

/** A rule on `T` for one target. */
export type TargetRule<T> = Rule<{ target: Target; subject: T }>;

/** Defines a rule whose message says what a target asks for and what was found. A warning is a recommendation. */
export function targetRule<T>(
  info: RuleHead & { test(target: Target, subject: T): Shortfall | readonly Shortfall[] | undefined },
): TargetRule<T> {
  const verb = info.severity === "error" ? "requires" : "recommends";
  return rule({
    ...info,
    check({ target, subject }, report): void {
      const result = info.test(target, subject);
      if (!result) return;
      for (const { field, wanted, found } of [result].flat()) {
        report({
          field,
          actual: found,
          expected: wanted,
          message: `${target.name} ${verb} ${wanted}, but found ${found}.`,
        });
      }
    },
  });
}
