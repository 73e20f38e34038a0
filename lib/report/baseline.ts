// A baseline lists the findings that are known and accepted. It holds no offset, picture, value or count, so a remux or
// a new encode with the same faults still matches it.
import { isRemote } from "../media/resource.ts";
import { InputError } from "../rule/input_error.ts";
import type { Severity } from "../rule/rule.ts";
import { integer, list, object, oneOf, optional, record, text } from "../text/shape.ts";
import { type CheckedFile, reaches, type ReportedFinding } from "./checked_file.ts";
import { safeJson } from "./json.ts";

const BASELINE_VERSION = 1;

export interface KnownFinding {
  rule: string;
  field?: string;
  track?: number;
  rendition?: string;
  severity: Severity;
}

/** Known findings by the file's path from the baseline's folder. */
export type Baseline = Map<string, KnownFinding[]>;

const versionShape = object({ baselineVersion: integer(1) }, "ignore");
const baselineShape = object({
  baselineVersion: integer(1),
  files: record(list(object({
    rule: text,
    field: optional(text),
    track: optional(integer(0)),
    rendition: optional(text),
    severity: oneOf(["error", "warning", "info"]),
  }))),
});

export function parseBaseline(document: unknown): Baseline {
  if (typeof document !== "object" || document === null || !("baselineVersion" in document)) {
    throw new InputError("This is not a baseline: it has no baselineVersion. Make one with --write-baseline.");
  }
  const { baselineVersion } = versionShape(document, "");
  if (baselineVersion > BASELINE_VERSION) {
    throw new InputError(`baselineVersion is ${baselineVersion}; this codeclint reads up to ${BASELINE_VERSION}.`);
  }
  const baseline: Baseline = new Map();
  for (const [written, known] of Object.entries(baselineShape(document, "").files)) {
    const path = tidyPath(written);
    baseline.set(path, [...baseline.get(path) ?? [], ...known]);
  }
  return baseline;
}

/** People edit baselines, and write paths as their shell shows them: "./a/b.mkv" or "a\\b.mkv". */
function tidyPath(path: string): string {
  if (isRemote(path)) return path;
  return path.normalize().split(/[/\\]/).filter((part, k) => part !== "." && (part !== "" || k === 0)).join("/");
}

/** Moves the findings that are known to `baselined`. One that has become more severe is new. */
export function withoutKnown(file: CheckedFile, known: readonly KnownFinding[]): CheckedFile {
  const isKnown = ({ rule, field, at, severity }: ReportedFinding): boolean =>
    known.some((entry) =>
      entry.rule === rule && (entry.field ?? null) === field && entry.track === at.track &&
      entry.rendition === at.rendition &&
      reaches(entry.severity, severity)
    );
  const { findings } = file;
  return { ...file, findings: findings.filter((finding) => !isKnown(finding)), baselined: findings.filter(isKnown) };
}

/** Every finding of a file, as a baseline lists it. */
export function knownFindings(file: CheckedFile): KnownFinding[] {
  return [...file.findings, ...file.baselined ?? []]
    .map(({ rule, field, at, severity }) => ({
      rule,
      field: field ?? undefined,
      track: at.track,
      rendition: at.rendition,
      severity,
    }));
}

/** Sorted, with a line for each finding, so that a change makes a small diff. */
export function baselineText(baseline: Baseline): string {
  const files = [...baseline.keys()].sort().flatMap((path) => {
    const lines = [...new Set(baseline.get(path)!.map((known) => `      ${safeJson(known)}`))].sort();
    return lines.length === 0 ? [] : [`\n    ${safeJson(path)}: [\n${lines.join(",\n")}\n    ]`];
  });
  return `{\n  "baselineVersion": ${BASELINE_VERSION},\n  "files": {${files.join(",")}\n  }\n}\n`;
}
