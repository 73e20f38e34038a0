// The report of `codeclint fix` for people.
import type { FixChange, FixReport, RemainingFinding } from "../fix/report.ts";
import type { ReportOptions, SkippedFile } from "./checked_file.ts";
import { Layout, SEVERITY_TONES } from "./layout.ts";
import { phrase, place, plural, SEVERITY_WORDS } from "./words.ts";

const MAX_SKIP_REASONS = 5;

/** What became of one input. */
export type FixedFile =
  | FixReport & {
    path: string;
    /** The file that was written, if one was. */
    output?: string;
  }
  | { path: string; verdict: "unreadable"; reason: string; code?: string };

export function fixedFileText(file: FixedFile, options: ReportOptions): string {
  const layout = new Layout(options);
  if (file.verdict === "unreadable") return layout.hanging([["NOT FIXED", "red"], ` ${file.path}: `], file.reason, 2);
  const { path, output, changes, unsafeChanges, remaining } = file;
  const section = (title: string, text: string): string => text && layout.line([title, "bold"], ":") + text;
  const counts = (["error", "warning", "info"] as const).map((severity) => {
    const { length } = remaining.filter((finding) => finding.severity === severity);
    return length > 0 && plural(length, SEVERITY_WORDS[severity]);
  });
  const done = changes.length === 0 ? "nothing changed" : plural(changes.length, "change") + (output ? "" : " to make");
  const written = output !== undefined && (output === path ? "file replaced" : `wrote ${output}`);
  const left = `${phrase(counts) || "no findings"} left${file.checked ? "" : " (estimated)"}`;
  return [
    section(`${output ? "changed" : "would change"} in ${path}`, changesText(changes, layout)),
    section("--unsafe would add", changesText(unsafeChanges, layout)),
    section("not fixed", remaining.map((finding) => remainingText(finding, layout)).join("")),
    layout.line(
      file.verdict === "pass" ? ["PASS", "green"] : ["FAIL", "red"],
      ` ${path}: ${phrase([done, written, left])}`,
    ),
  ].filter(Boolean).join("\n");
}

/** The last line of a run on several files. */
export function fixSummaryText(
  files: readonly FixedFile[],
  skippedFiles: readonly SkippedFile[],
  options: ReportOptions,
): string {
  const skipped = skippedFiles.length;
  const count = (verdict: FixedFile["verdict"]): number => files.filter((file) => file.verdict === verdict).length;
  const changed = files.filter((file) => file.verdict !== "unreadable" && file.changes.length > 0).length;
  const summary = phrase([
    `${changed} with changes`,
    `${count("pass")} pass`,
    count("fail") > 0 && `${count("fail")} with errors left`,
    count("unreadable") > 0 && `${count("unreadable")} could not be fixed`,
    skipped > 0 && `${skipped} skipped`,
  ]);
  const tone = count("pass") === files.length ? "green" : "red";
  const layout = new Layout(options);
  return `\n${skippedText(skippedFiles, layout)}${
    layout.line([`${plural(files.length + skipped, "file")}: ${summary}`, tone])
  }`;
}

/** One line for each of the commonest reasons. */
function skippedText(skipped: readonly SkippedFile[], layout: Layout): string {
  const byReason = new Map<string, string[]>();
  for (const { path, reason } of skipped) byReason.get(reason)?.push(path) ?? byReason.set(reason, [path]);
  return [...byReason].sort(([, a], [, b]) => b.length - a.length).slice(0, MAX_SKIP_REASONS).map(([reason, paths]) => {
    const more = paths.length > 1 ? ` and ${paths.length - 1} more` : "";
    return layout.hanging([], [`skipped ${paths[0]}${more}: ${reason}`, "dim"], 2);
  }).join("");
}

function changesText(changes: readonly FixChange[], layout: Layout): string {
  const hasTracks = new Set(changes.map(({ track }) => track)).size > 1;
  return changes.map(({ cause, track, field, from, to, count }, i) => {
    const isFirst = changes[i - 1]?.cause !== cause || changes[i - 1].track !== track;
    const heading = isFirst ? layout.line("  ", [cause, "green"], hasTracks ? ` (track ${track})` : "") : "";
    return heading + layout.hanging(["    "], `${field}: ${from} → ${to}${count > 1 ? ` (${count} times)` : ""}`, 6);
  }).join("");
}

function remainingText(finding: RemainingFinding, layout: Layout): string {
  const { severity, rule, message, reason, why, hint } = finding;
  const note = (label: string, text: string | undefined): string =>
    text ? layout.hanging([["     = ", "blue"], `${label}: `], text) : "";
  return layout.hanging(["  ", [`${SEVERITY_WORDS[severity]}[${rule}]`, SEVERITY_TONES[severity]], ": "], message, 4) +
    note("at", place(finding)) + note("why", why) + note("hint", reason === "no-fix" ? hint : undefined);
}
