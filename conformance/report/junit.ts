import { junitXml, type TestCase } from "../../lib/report/junit_xml.ts";
import { standardName } from "../../lib/report/words.ts";
import { groups, isKnownFailure, type Run } from "../results.ts";
import type { Outcome } from "../run.ts";
import { outcomeNotes } from "./matrix.ts";

const OUTCOMES: Readonly<Record<Outcome["status"], TestCase["outcome"]>> = {
  pass: undefined,
  fail: "failure",
  error: "error",
  skip: "skipped",
};

/** A suite for each implementation and standard. Known failures and streams that were not run are skipped cases. */
export function runJunit({ results, implementations, leftOut = [] }: Run): string {
  const suites = implementations.flatMap(({ name }, k) =>
    groups(results, "standard").map(([standard, part]) => ({
      name: `${name}: ${standardName(standard)}`,
      cases: part.map(({ vector, outcomes }): TestCase => ({
        name: vector.id,
        outcome: isKnownFailure(outcomes[k]) ? "skipped" : OUTCOMES[outcomes[k].status],
        type: vector.clause,
        lines: outcomeNotes(outcomes[k]),
      })),
    }))
  );
  const cases = leftOut.map(({ id, reason }): TestCase => ({ name: id, outcome: "skipped", lines: [reason] }));
  return junitXml([...suites, ...cases.length > 0 ? [{ name: "streams that were not run", cases }] : []]);
}
