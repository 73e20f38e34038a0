import type { ProfileVerdict } from "../rule/profile.ts";
import type { StreamReport } from "../validate/report.ts";
import { type CheckedFile, type ReportedFinding, type ReportOptions, sourceOf, totals } from "./checked_file.ts";
import { ladderTable } from "./ladder.ts";
import { Layout, SEVERITY_TONES, type Span } from "./layout.ts";
import { declaredProfile, fileKind, streamFacts } from "./stream_facts.ts";
import {
  findingCounts,
  findingNotes,
  FIX_WORDS,
  inputName,
  manifestNote,
  phrase,
  place,
  plural,
  profileState,
  runSummary,
  scopeOf,
  SEVERITY_WORDS,
  standardName,
} from "./words.ts";

const VERDICTS = { pass: ["PASS", "green"], fail: ["FAIL", "red"], unreadable: ["UNREADABLE", "red"] } as const;
const PROFILE_STATES = {
  "conforms": ["✓ conforms", "green"],
  "tolerated": ["! tolerated", "yellow"],
  "fails": ["✗ fails", "red"],
  "not checked": ["? not checked", "yellow"],
} as const;
/** More skipped files than this are counted, not named. */
const MAX_SKIPPED_NAMED = 10;

/**
 * The report for people: what each input is, its profiles, its findings and what was not checked.
 *
 * @example
 * ```ts
 * import { renderText, validate } from "../../mod.ts";
 *
 * const report = await validate(new Uint8Array(0));
 * console.log(renderText([{ path: "empty.hevc", ...report }]));
 * ```
 */
export function renderText(files: readonly CheckedFile[], options: ReportOptions = {}): string {
  return files.map((file) => fileText(file, options)).join("\n") + closingText(files, options);
}

/** The part of the text report for one file. */
export function fileText(file: CheckedFile, options: ReportOptions): string {
  const layout = new Layout(options);
  const name = inputName(file.path);
  if (file.verdict === "unreadable") return layout.hanging([VERDICTS.unreadable, ` ${name}: `], file.reason ?? "", 2);
  const kind = fileKind(file);
  const unchecked = file.notChecked.length > 0 && `${plural(file.notChecked.length, "part")} not checked`;
  return [
    layout.line([name, "bold"], [kind && ` (${kind})`, "dim"]) +
    file.streams.map((stream) => streamText(stream, layout)).join("\n"),
    ladderText(file, layout),
    ...file.findings.map((finding) => findingText(finding, name, layout)),
    notCheckedText(file, layout),
    layout.line(VERDICTS[file.verdict], ` ${name}: ${phrase([findingCounts(totals([file])), unchecked])}`),
  ].filter(Boolean).join("\n");
}

/** What follows the last file: the skipped files, and one summary. A run on a single file needs neither. */
export function closingText(files: readonly CheckedFile[], options: ReportOptions): string {
  const { skipped: all = [] } = options;
  if (files.length === 1 && all.length === 0) return "";
  const skipped = all.filter(({ manifest }) => !manifest);
  const note = manifestNote(all);
  const layout = new Layout(options);
  const names = skipped.slice(0, MAX_SKIPPED_NAMED).map(({ path }) => path).join(", ");
  const more = skipped.length > MAX_SKIPPED_NAMED ? ` and ${skipped.length - MAX_SKIPPED_NAMED} more` : "";
  const sum = totals(files, all);
  const bad = files.length > 1 ? files.filter(({ verdict }) => verdict !== "pass") : [];
  return (files.length > 0 ? "\n" : "") +
    (names && layout.hanging([["skipped, with nothing to check: ", "dim"]], [names + more, "dim"], 2)) +
    (note && layout.hanging([], [note, "yellow"], 2)) +
    layout.line([runSummary(sum), sum.pass === sum.files ? "green" : "red"]) +
    layout.table(bad.map(({ verdict, path }) => [VERDICTS[verdict], inputName(path)]), "  ");
}

function streamText(stream: StreamReport, layout: Layout): string {
  const facts = streamFacts(stream);
  const width = Math.max(...facts.map(([label]) => label.length)) + 2;
  const lines = facts.map(([label, text]) => layout.hanging(["  ", [label.padEnd(width), "dim"]], text)).join("");
  // One operating point needs no number.
  const numbered = stream.profiles.some(({ operatingPoint }) => operatingPoint);
  const rows = stream.profiles.map((profile) =>
    profileRow(numbered ? profile : { ...profile, operatingPoint: undefined })
  );
  return rows.length === 0 ? lines : `${lines}\n${layout.table(rows, "  ")}`;
}

function ladderText({ ladder = [] }: CheckedFile, layout: Layout): string {
  if (ladder.length === 0) return "";
  const { headings, rungs } = ladderTable(ladder);
  const rows = rungs.flatMap(({ name, summary, lines }) =>
    lines.map((
      { label, cells },
      i,
    ): Span[] => [i === 0 ? [name, "bold"] : i === 1 ? [summary, "dim"] : "", [label, "dim"], ...cells])
  );
  const head = ["rendition", "", ...headings].map((heading): Span => [heading, "dim"]);
  return layout.line(["ladder", "bold"], ":") + layout.table([head, ...rows], "  ");
}

function profileRow(profile: ProfileVerdict): Span[] {
  return [
    PROFILE_STATES[profileState(profile)],
    [standardName(profile.standard), "bold"],
    declaredProfile(profile) + (profile.lowestLevel ? ` (lowest level that fits: ${profile.lowestLevel})` : "") +
    (profile.conforms && profile.tolerated ? `; breaks ${profile.tolerated.join(", ")}` : ""),
  ];
}

function findingText(finding: ReportedFinding, name: string, layout: Layout): string {
  const heading: Span = [`${SEVERITY_WORDS[finding.severity]}[${finding.rule}]`, SEVERITY_TONES[finding.severity]];
  const where = place(finding);
  const mark: Span = [finding.fixable ? ` [${FIX_WORDS[finding.fixable]}]` : "", "green"];
  return layout.hanging([heading, ": "], [finding.message, "bold"], 2) +
    layout.line(["  --> ", "blue"], sourceOf(finding) ?? name, where && `: ${where}`, mark) +
    findingNotes(finding).map(([label, text]) => layout.hanging([["   = ", "blue"], `${label}: `], text)).join("");
}

function notCheckedText({ notChecked, streams }: CheckedFile, layout: Layout): string {
  if (notChecked.length === 0) return "";
  const lines = notChecked.map((entry) => {
    const { what, why } = entry;
    const where = entry.renditions || streams.length > 1 ? scopeOf(entry) : "";
    return layout.hanging(["  - "], `${what}${where}: ${why}`);
  });
  return layout.line(["not checked", "bold"], ":") + lines.join("");
}
