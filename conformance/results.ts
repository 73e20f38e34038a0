// The results of a run, by standard, clause and profile.
import { safeJson } from "../lib/report/json.ts";
import type { Layout, Span } from "../lib/report/layout.ts";
import { phrase, plural, standardName } from "../lib/report/words.ts";
import { naturalOrder } from "../lib/text/natural_order.ts";
import type { Implementation, Outcome, Result } from "./run.ts";

type Tally = Record<Outcome["status"], number>;

/** Without `verbose`, text names no more than this many failures of each implementation. */
const MAX_FAILURES_NAMED = 20;
/** A longer clause is cut, so that the columns stay on the screen. */
const MAX_LABEL_LENGTH = 64;

/** Whether it is a failure that the file of known failures does not list. */
export function failed({ status, known }: Outcome): boolean {
  return (status === "fail" || status === "error") && !known;
}

/** A matrix with a column for each implementation, then the failures, then a line of totals for each. */
export function resultsText(results: Result[], names: Implementation[], layout: Layout, verbose: boolean): string {
  const row = (label: Span, part: Result[]): Span[] => [label, ...tallies(part, names).map(cell)];
  const shortened = (label: string): string =>
    label.length > MAX_LABEL_LENGTH ? `${label.slice(0, MAX_LABEL_LENGTH - 1)}…` : label;
  const ran = results.filter(({ outcomes }) => outcomes.some(({ status }) => status !== "skip"));
  const rows = groups(ran, "standard").flatMap(([standard, part]) => [
    [],
    row([standardName(standard), "bold"], part),
    ...groups(part, "clause").map(([clause, same]) => row(`  ${shortened(clause)}`, same)),
    ...groups(part, "profile").map(([profile, same]) => row(`  profile: ${shortened(profile)}`, same)),
  ]);
  const head: Span[] = [["passed/run", "dim"], ...names.map(({ name }): Span => [shortened(name), "bold"])];
  return [
    rows.length > 0 ? layout.table([head, ...rows], "", (column) => column > 0) : "",
    ...names.map(({ name }, k) => failuresText(results, name, k, layout, verbose)),
    tallies(results, names).map((tally, k) => totalText(tally, names[k], layout)).join(""),
  ].filter(Boolean).join("\n");
}

export function resultsJson(results: Result[], names: Implementation[]): string {
  const implementations = names.map(({ name, version }, k) => {
    const tally = (part: Result[]): Tally => tallies(part, names)[k];
    const by = (part: Result[], key: "clause" | "profile"): object[] =>
      groups(part, key).map(([value, same]) => ({ [key]: value, ...tally(same) }));
    return {
      name,
      version,
      summary: tally(results),
      standards: groups(results, "standard").map(([standard, part]) => (
        { standard, ...tally(part), clauses: by(part, "clause"), profiles: by(part, "profile") }
      )),
      vectors: results.map(({ vector: { id, standard, clause, profile }, outcomes }) => (
        { id, standard, clause, profile, ...outcomes[k] }
      )),
    };
  });
  return `${safeJson({ schemaVersion: 1, implementations }, 2)}\n`;
}

function groups(results: Result[], key: "standard" | "clause" | "profile"): [string, Result[]][] {
  const values = new Set(results.flatMap(({ vector }) => vector[key] ?? []));
  return [...values].sort(naturalOrder).map((value) => [value, results.filter(({ vector }) => vector[key] === value)]);
}

function tallies(results: Result[], names: Implementation[]): Tally[] {
  return names.map((_, k) => {
    const tally = { pass: 0, fail: 0, error: 0, skip: 0 };
    for (const { outcomes } of results) tally[outcomes[k].status]++;
    return tally;
  });
}

function cell({ pass, fail, error }: Tally): Span {
  const run = pass + fail + error;
  return run === 0 ? ["-  ", "dim"] : pass === run ? [`${pass}/${run} ✓`, "green"] : [`${pass}/${run} ✗`, "red"];
}

function failuresText(results: Result[], name: string, k: number, layout: Layout, verbose: boolean): string {
  const failures = results.filter(({ outcomes }) => failed(outcomes[k]));
  const named = verbose ? failures : failures.slice(0, MAX_FAILURES_NAMED);
  const lines = named.map(({ vector, outcomes }) =>
    layout.line([outcomes[k].status.toUpperCase(), "red"], ` ${name}: `, [vector.id, "bold"], [
      vector.description ? ` (${vector.description})` : "",
      "dim",
    ]) + outcomes[k].notes.map((note) => layout.hanging(["  "], note)).join("")
  );
  const more = failures.length - named.length;
  return lines.join("") + (more > 0 ? layout.line([`and ${more} more; --verbose lists them`, "dim"]) : "");
}

function totalText({ pass, fail, error, skip }: Tally, { name, version }: Implementation, layout: Layout): string {
  const counts = phrase([
    `${pass} passed`,
    fail > 0 && `${fail} failed`,
    error > 0 && `${error} without an answer`,
    skip > 0 && `${skip} skipped`,
  ]);
  const total = plural(pass + fail + error + skip, "vector");
  return layout.line([`${name}${version ? ` ${version}` : ""}: ${total}: ${counts}`, fail + error ? "red" : "green"]);
}
