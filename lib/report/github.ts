import { isRemote } from "../media/resource.ts";
import { printable } from "../text/printable.ts";
import { type CheckedFile, type ReportOptions, sourceOf, totals } from "./checked_file.ts";
import { findingLines, inputName, manifestNote, runSummary } from "./words.ts";

const COMMANDS = { error: "error", warning: "warning", info: "notice" } as const;

/** The report as GitHub Actions workflow commands: an annotation for each finding, then one summary. */
export function renderGithub(files: readonly CheckedFile[], { skipped }: ReportOptions = {}): string {
  const lines = files.flatMap(({ path, verdict, reason = "", findings }) =>
    verdict === "unreadable"
      ? [annotation("error", path, "unreadable", [`${inputName(path)}: ${reason}`])]
      : findings.map((finding) =>
        annotation(
          COMMANDS[finding.severity],
          sourceOf(finding) ?? path,
          finding.rule,
          // The log shows only the text, so the text names the file too.
          findingLines({ ...finding, segment: finding.segment ?? (path === "-" ? undefined : path) }),
          finding.at.line,
        )
      )
  );
  const note = manifestNote(skipped);
  if (note) lines.push(annotation("notice", "-", "manifests skipped", [note]));
  return `${[...lines, runSummary(totals(files, skipped))].join("\n")}\n`;
}

function annotation(command: string, path: string, title: string, lines: string[], line?: number): string {
  const file = path === "-" || isRemote(path)
    ? ""
    : `file=${property(path.replace(/^\.\//, ""))},${line ? `line=${line},` : ""}`;
  return `::${command} ${file}title=${property(title)}::${lines.map(data).join("%0A")}`;
}

function data(text: string): string {
  return printable(text).replaceAll("%", "%25");
}

function property(text: string): string {
  return data(text).replaceAll(":", "%3A").replaceAll(",", "%2C");
}
