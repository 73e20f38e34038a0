import { printable } from "../text/printable.ts";

export interface TestCase {
  name: string;
  /** A case without an outcome has passed. */
  outcome?: "failure" | "error" | "skipped";
  type?: string;
  lines: string[];
}

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export function junitXml(suites: readonly { name: string; cases: TestCase[] }[]): string {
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
