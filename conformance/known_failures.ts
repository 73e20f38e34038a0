// The file of known failures, as docs/adapters.md describes it.
import { safeJson } from "../lib/report/json.ts";
import { list, object, oneOf, optional, text } from "../lib/text/shape.ts";
import { failed, isFailure, type Run } from "./results.ts";
import type { Implementation, Outcome, Result } from "./run.ts";

export interface KnownFailure {
  /** As `--adapter` names it. Without it, the entry holds for every adapter. */
  adapter?: string;
  vectors: string[];
  /** `standard`: its text allows both readings. */
  fault: "implementation" | "vector" | "standard" | "unknown";
  reason: string;
}

const file = object({
  formatVersion: oneOf([1]),
  failures: list(object({
    adapter: optional(text),
    vectors: list(text, 1),
    fault: oneOf(["implementation", "vector", "standard", "unknown"]),
    reason: text,
  })),
});

export function parseKnownFailures(document: unknown): KnownFailure[] {
  return file(document, "").failures;
}

/** Sets `known` in each outcome that an entry lists. */
export function markKnownFailures(results: Result[], names: Implementation[], failures: KnownFailure[]): void {
  const outcomes = new Map(results.map(({ vector, outcomes }) => [vector.id, outcomes]));
  for (const entry of failures) {
    for (const id of entry.vectors) {
      outcomes.get(id)?.forEach((outcome, k) => {
        if (covers(entry, names[k], outcome)) outcome.known = { fault: entry.fault, reason: entry.reason };
      });
    }
  }
}

/**
 * The file that lists every failure of a run. It keeps what `failures` says of those that still fail, and of the
 * vectors and adapters that were not run.
 */
export function knownFailuresText({ results, implementations }: Run, failures: KnownFailure[]): string {
  const outcomesOf = new Map(results.map(({ vector, outcomes }) => [vector.id, outcomes]));
  const kept = failures.map((entry) => {
    const passes = (id: string): boolean => {
      const own = outcomesOf.get(id)?.filter((outcome, k) => covers(entry, implementations[k], outcome)) ?? [];
      return own.length > 0 && !own.some(isFailure);
    };
    return { ...entry, vectors: entry.vectors.filter((id) => !passes(id)) };
  });
  const added = implementations.flatMap(({ name: adapter }, k) => {
    const byReason = new Map<string, string[]>();
    for (const { vector, outcomes } of results.filter(({ outcomes }) => failed(outcomes[k]))) {
      const reason = outcomes[k].notes.join("; ");
      if (!byReason.get(reason)?.push(vector.id)) byReason.set(reason, [vector.id]);
    }
    return [...byReason].map(([reason, vectors]): KnownFailure => ({ adapter, vectors, fault: "unknown", reason }));
  });
  const distinct = new Map([...kept, ...added].map((entry) => [JSON.stringify(entry), entry]));
  const all = [...distinct.values()].filter(({ vectors }) => vectors.length > 0);
  return `${safeJson({ formatVersion: 1, failures: all }, 2)}\n`;
}

function covers({ adapter }: KnownFailure, { name }: Implementation, { status }: Outcome): boolean {
  return status !== "skip" && (adapter ?? name) === name;
}
