import { printable } from "../text/printable.ts";
import { type CheckedFile, reaches, type ReportedFinding, type ReportOptions } from "./checked_file.ts";
import { declaredProfile } from "./stream_facts.ts";
import { findingLines, inputName, SEVERITY_WORDS, standardName } from "./words.ts";

interface TestCase {
  name: string;
  /** A case without an outcome has passed. */
  outcome?: "failure" | "error" | "skipped";
  type?: string;
  lines: string[];
}

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/**
 * The report as JUnit XML: a suite for each file, with a case for each finding. What was not checked, and what a
 * baseline knows, are skipped cases.
 */
export function renderJunit(files: readonly CheckedFile[], options: ReportOptions = {}): string {
  const suites = files.map((file) => ({ name: inputName(file.path), cases: testCases(file, options) }));
  const { tests, failures, errors } = counts(suites.flatMap((suite) => suite.cases));
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name: "codeclint", tests, failures, errors })}>`,
    ...suites.flatMap(({ name, cases }) => [
      `  <testsuite${attributes({ name, ...counts(cases) })}>`,
      ...withUniqueNames(cases).map((testCase) => caseXml(testCase, name)),
      "  </testsuite>",
    ]),
    "</testsuites>\n",
  ].join("\n");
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
    ...file.notChecked.map(({ what, why, track }): TestCase => (
      { name: `not checked: ${what}${trackSuffix(track)}`, outcome: "skipped", lines: [why] }
    )),
  ];
}

/** The name holds no offset or value, so that a CI server can follow the case from run to run. */
function findingCase(finding: ReportedFinding, outcome: TestCase["outcome"]): TestCase {
  const name = `${finding.rule}${finding.field ? ` ${finding.field}` : ""}${trackSuffix(finding.at.track)}`;
  const [message, ...rest] = findingLines(finding);
  const lines = [outcome ? message : `${SEVERITY_WORDS[finding.severity]}: ${message}`, ...rest];
  return { name, outcome, type: finding.severity, lines };
}

function trackSuffix(track: number | undefined): string {
  return track === undefined ? "" : ` (track ${track})`;
}

/** CI servers drop a case that has the name of another. */
function withUniqueNames(cases: TestCase[]): TestCase[] {
  const seen = new Map<string, number>();
  return cases.map((testCase) => {
    const number = (seen.get(testCase.name) ?? 0) + 1;
    seen.set(testCase.name, number);
    return number === 1 ? testCase : { ...testCase, name: `${testCase.name} #${number}` };
  });
}

function counts(cases: TestCase[]): Record<"tests" | "failures" | "errors" | "skipped", number> {
  const count = (wanted: string): number => cases.filter(({ outcome }) => outcome === wanted).length;
  return { tests: cases.length, failures: count("failure"), errors: count("error"), skipped: count("skipped") };
}

function caseXml({ name, outcome, type, lines }: TestCase, classname: string): string {
  const open = `    <testcase${attributes({ name, classname })}`;
  if (lines.length === 0) return `${open}/>`;
  const tag = outcome ?? "system-out";
  const details = outcome ? attributes({ message: lines[0], type: outcome === "skipped" ? undefined : type }) : "";
  return `${open}>\n      <${tag}${details}>${lines.map(escaped).join("\n")}</${tag}>\n    </testcase>`;
}

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values).map(([name, value]) => value === undefined ? "" : ` ${name}="${escaped(`${value}`)}"`)
    .join("");
}

/** XML 1.0 has no way to write a control character, a lone surrogate, U+FFFE or U+FFFF. */
function escaped(text: string): string {
  return printable(text).replace(/[&<>"\ufffe\uffff\p{Surrogate}]/gu, (character) => ENTITIES[character] ?? "\ufffd");
}
