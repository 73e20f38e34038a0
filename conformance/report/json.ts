import { safeJson } from "../../lib/report/json.ts";
import { groups, type Run, tally } from "../results.ts";
import type { Result } from "../run.ts";
import { profileSupport } from "./profiles.ts";

export function runJson({ results, implementations: names, leftOut = [] }: Run): string {
  const unlessEmpty = <T>(list: T[]): T[] | undefined => list.length > 0 ? list : undefined;
  const implementations = names.map(({ name, version }, k) => {
    const levels = (part: Result[]): object[] =>
      groups(part, "tier").flatMap(([tier, ofTier]) =>
        groups(ofTier, "level").map(([level, same]) => ({ tier, level, ...tally(same, k) }))
      );
    return {
      name,
      version,
      summary: tally(results, k),
      standards: groups(results, "standard").map(([standard, part]) => ({
        standard,
        ...tally(part, k),
        clauses: groups(part, "clause").map(([clause, same]) => ({ clause, ...tally(same, k) })),
        profiles: groups(part, "profile").map(([profile, same]) => (
          { profile, ...tally(same, k), levels: unlessEmpty(levels(same)) }
        )),
      })),
      conformance: unlessEmpty(profileSupport(results, k)),
      vectors: results.map(({ vector: { id, standard, clause, profile, tier, level }, outcomes }) => (
        { id, standard, clause, profile, tier, level, ...outcomes[k] }
      )),
    };
  });
  return `${safeJson({ schemaVersion: 1, implementations, leftOut: unlessEmpty(leftOut) }, 2)}\n`;
}
