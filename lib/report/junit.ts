import { type CheckedFile, reaches, type ReportedFinding, type ReportOptions } from "./checked_file.ts";
import { junitXml, type TestCase } from "./junit_xml.ts";
import { declaredProfile } from "./stream_facts.ts";
import { findingLines, inputName, scopeOf, SEVERITY_WORDS, standardName } from "./words.ts";

/**
 * The report as JUnit XML: a suite for each file, with a case for each finding. What was not checked, and what a
 * baseline knows, are skipped cases.
 */
export function renderJunit(files: readonly CheckedFile[], options: ReportOptions = {}): string {
  return junitXml(files.map((file) => ({ name: inputName(file.path), cases: testCases(file, options) })));
}

function testCases(file: CheckedFile, { failOn }: ReportOptions): TestCase[] {
  if (file.verdict === "unreadable") {
    return [{ name: "conformance", outcome: "error", type: "unreadable", lines: [file.reason ?? ""] }];
  }
  const profiles = file.streams.flatMap((stream) => stream.profiles)
    .map((profile) => `${standardName(profile.standard)} ${declaredProfile(profile)}`.trim());
  return [
    ...(file.verdict === "pass" ? [{ name: "conformance", lines: profiles }] : []),
    ...file.findings.map((finding) => findingCase(finding, reaches(finding.severity, failOn) ? "failure" : undefined)),
    ...(file.baselined ?? []).map((finding) =>
      findingCase({ ...finding, message: `In the baseline: ${finding.message}` }, "skipped")
    ),
    ...file.notChecked.map((entry): TestCase => (
      { name: `not checked: ${entry.what}${scopeOf(entry)}`, outcome: "skipped", lines: [entry.why] }
    )),
  ];
}

/** The name holds no offset or value, so that a CI server can follow the case from run to run. */
function findingCase(finding: ReportedFinding, outcome: TestCase["outcome"]): TestCase {
  const { rule, field, at: { track, rendition } } = finding;
  const name = rule + (field ? ` ${field}` : "") + scopeOf({ track, renditions: rendition ? [rendition] : undefined });
  const [message, ...rest] = findingLines(finding);
  const lines = [outcome ? message : `${SEVERITY_WORDS[finding.severity]}: ${message}`, ...rest];
  return { name, outcome, type: finding.severity, lines };
}
