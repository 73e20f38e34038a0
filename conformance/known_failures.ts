// The file of known failures, as docs/vectors.md describes it.
import { integer, list, object, oneOf, optional, text } from "../lib/text/shape.ts";
import type { Implementation, Result } from "./run.ts";

export interface KnownFailure {
  /** As `--adapter` names it. Without it, the entry holds for every adapter. */
  adapter?: string;
  vectors: string[];
  /** `standard`: its text allows both readings. */
  fault: "implementation" | "vector" | "standard" | "unknown";
  reason: string;
}

const file = object({
  formatVersion: integer(1, 1),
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
  for (const { adapter, vectors, fault, reason } of failures) {
    for (const id of vectors) {
      outcomes.get(id)?.forEach((outcome, k) => {
        if (outcome.status !== "skip" && (adapter ?? names[k].name) === names[k].name) {
          outcome.known = { fault, reason };
        }
      });
    }
  }
}
