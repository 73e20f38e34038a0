// The results of a run as tables, which each format then writes in its own way.
import { phrase, plural, standardName } from "../../lib/report/words.ts";
import type { LeftOut } from "../official/stream.ts";
import { failed, groups, isKnownFailure, type Run, type Tally, tally } from "../results.ts";
import type { Outcome, Result } from "../run.ts";
import type { Vector } from "../suite.ts";

export interface Cell {
  text: string;
  /** `known`: it fails, but only as the file of known failures says. */
  tone?: "pass" | "fail" | "known";
}

/** A label, and a cell for each implementation. */
export interface Row {
  label: string;
  depth: number;
  cells: Cell[];
}

/** A line that names a vector, and the lines that say more of it. */
export interface Entry {
  word: string;
  implementation: string;
  vector: Vector;
  notes: string[];
}

export const NOT_RUN: Cell = { text: "-" };

/** How many vectors passed out of those that were run, by standard, clause, profile, tier and level. */
export function matrixRows({ results, implementations }: Run): Row[] {
  const row = (label: string, depth: number, part: Result[]): Row => (
    { label, depth, cells: implementations.map((_, k) => countCell(tally(part, k))) }
  );
  const levelRows = (part: Result[]): Row[] =>
    groups(part, "tier").flatMap(([tier, ofTier]) =>
      groups(ofTier, "level").map(([level, same]) => row(`${tier} tier, level ${level}`, 2, same))
    );
  const ran = results.filter(({ outcomes }) => outcomes.some(({ status }) => status !== "skip"));
  return groups(ran, "standard").flatMap(([standard, part]) => [
    row(standardName(standard), 0, part),
    ...groups(part, "clause").map(([clause, same]) => row(clause, 1, same)),
    ...groups(part, "profile").flatMap(([profile, same]) => [row(`profile: ${profile}`, 1, same), ...levelRows(same)]),
  ]);
}

function countCell({ pass, fail, error, known = 0 }: Tally): Cell {
  const run = pass + fail + error;
  if (run === 0) return NOT_RUN;
  if (pass === run) return { text: `${pass}/${run} ✓`, tone: "pass" };
  return { text: `${pass}/${run} ✗`, tone: pass + known === run ? "known" : "fail" };
}

/** One implementation's new failures, its known ones, and the listed ones that now pass. */
export function entries({ results, implementations }: Run, k: number): Record<"failures" | "known" | "fixed", Entry[]> {
  const list = (wanted: (outcome: Outcome) => boolean, word?: string): Entry[] =>
    results.filter(({ outcomes }) => wanted(outcomes[k])).map(({ vector, outcomes }) => ({
      word: word ?? outcomes[k].status.toUpperCase(),
      implementation: implementations[k].name,
      vector,
      notes: outcomeNotes(outcomes[k]),
    }));
  return {
    failures: list(failed),
    known: list(isKnownFailure, "KNOWN"),
    fixed: list(({ status, known }) => status === "pass" && known !== undefined, "FIXED"),
  };
}

export function outcomeNotes({ status, notes, known }: Outcome): string[] {
  if (!known) return notes;
  if (status === "pass") return ["it passes now; remove it from the known failures"];
  return [`known failure (fault: ${known.fault}): ${known.reason}`, ...notes];
}

export function totalCell({ results, implementations }: Run, k: number): Cell {
  const { name, version } = implementations[k];
  const { pass, fail, error, skip, known = 0 } = tally(results, k);
  const counts = phrase([
    `${pass} passed`,
    fail > 0 && `${fail} failed`,
    error > 0 && `${error} without an answer`,
    skip > 0 && `${skip} skipped`,
  ]);
  const news = known > 0 ? `; ${plural(known, "known failure")}, ${fail + error - known} new` : "";
  return {
    text: `${name}${version ? ` ${version}` : ""}: ${plural(results.length, "vector")}: ${counts}${news}`,
    tone: fail + error > known ? "fail" : known > 0 ? "known" : "pass",
  };
}

/** The streams that were not run, under a heading for each suite and cause. */
export function leftOutLists(leftOut: readonly LeftOut[] = []): { heading: string; items: string[] }[] {
  const suites = [...new Set(leftOut.map(({ suite }) => suite))];
  return [true, false].flatMap((missing) =>
    suites.flatMap((suite) => {
      const part = leftOut.filter((stream) => stream.suite === suite && stream.missing === missing);
      const name = (id: string): string => id.startsWith(`${suite}/`) ? id.slice(suite.length + 1) : id;
      const items = part.map(({ id, reason }) => missing ? name(id) : `${name(id)}: ${reason}`);
      const heading = `${suite}: ${plural(part.length, "stream is", "streams are")} ${
        missing ? "missing" : "left out"
      }`;
      return part.length > 0 ? [{ heading, items }] : [];
    })
  );
}
