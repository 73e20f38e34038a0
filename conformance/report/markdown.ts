import { printable } from "../../lib/text/printable.ts";
import type { Run } from "../results.ts";
import { entries, type Entry, leftOutLists, matrixRows, type Row, totalCell } from "./matrix.ts";
import { profileRows, PROFILES_HEADING } from "./profiles.ts";

/** GitHub's Markdown, for a job summary or a README. */
export function runMarkdown(run: Run): string {
  const section = (heading: string, lines: string[]): string[] =>
    lines.length > 0 ? [`## ${plain(heading)}\n\n${lines.join("\n")}`] : [];
  const lists = run.implementations.map((_, k) => entries(run, k));
  return [
    "# Conformance",
    run.implementations.map((_, k) => `- ${plain(totalCell(run, k).text)}`).join("\n"),
    ...section("Profiles", table(PROFILES_HEADING, profileRows(run), run)),
    ...section("Vectors", table("passed/run", matrixRows(run), run)),
    ...section("Failures", lists.flatMap(({ failures }) => failures.map(item))),
    ...section("Known failures", lists.flatMap(({ known, fixed }) => [...fixed, ...known].map(item))),
    ...leftOutLists(run.leftOut).flatMap(({ heading, items }) =>
      section(heading, items.map((one) => `- ${plain(one)}`))
    ),
  ].join("\n\n") + "\n";
}

function table(corner: string, rows: Row[], { implementations }: Run): string[] {
  if (rows.length === 0) return [];
  return [
    [corner, ...implementations.map(({ name }) => plain(name))],
    [":--", ...implementations.map(() => "--:")],
    ...rows.map(({ label, depth, cells }) => [
      depth === 0 ? `**${plain(label)}**` : "&emsp;".repeat(depth - 1) + plain(label),
      ...cells.map(({ text }) => text === "-" ? text : plain(text)),
    ]),
  ].map((cells) => `| ${cells.join(" | ")} |`);
}

function item({ word, implementation, vector, notes }: Entry): string {
  return [`- **${word}** ${plain(`${implementation}: ${vector.id}`)}`, ...notes.map(plain)].join("\n  - ");
}

/** Text that starts no markup, link or list. An underscore inside a word starts none. */
function plain(text: string): string {
  return printable(text).trim()
    .replace(
      /[\\|*<>[\]`~&#$@]|(?<![a-z0-9])_|_(?![a-z0-9])|:(?=\/\/)|(?<=\bwww)\.|^[-+=]|(?<=^\d+)[.)](?= |$)/gi,
      "\\$&",
    );
}
