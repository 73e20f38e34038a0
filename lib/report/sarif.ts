import { isRemote } from "../media/resource.ts";
import type { RuleInfo } from "../rule/rule.ts";
import { printable } from "../text/printable.ts";
import { RULES } from "../validate/catalog.ts";
import { type CheckedFile, type ReportedFinding, type ReportOptions, sourceOf } from "./checked_file.ts";
import { safeJson } from "./json.ts";
import { findingLines, manifestNote, scopeOf } from "./words.ts";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const LEVELS = { error: "error", warning: "warning", info: "note" } as const;

/** The report as SARIF 2.1.0. Unreadable files and what was not checked are notifications of the invocation. */
export function renderSarif(files: readonly CheckedFile[], { version, skipped }: ReportOptions = {}): string {
  const all = files.flatMap((file) => [...file.findings, ...file.baselined ?? []]);
  const ids = [...new Set(all.map(({ rule }) => rule))].sort();
  const rules = ids.map((id) => descriptor(id, RULES.find((rule) => rule.id === id)));
  const results = files.flatMap(({ path, findings, baselined }) => [
    ...findings.map((finding) => ({ ...result(finding, path, ids), ...baselined && NEW })),
    ...(baselined ?? []).map((finding) => ({ ...result(finding, path, ids), ...KNOWN })),
  ]);
  const note = manifestNote(skipped);
  const invocation = {
    executionSuccessful: files.every(({ verdict }) => verdict !== "unreadable"),
    toolExecutionNotifications: [
      ...files.flatMap(notifications),
      ...note ? [{ level: "note", message: message([note]) }] : [],
    ],
  };
  const run = { tool: { driver: { name: "codeclint", version, rules } }, invocations: [invocation], results };
  return `${safeJson({ $schema: SCHEMA, version: "2.1.0", runs: [run] }, 2)}\n`;
}

const NEW = { baselineState: "new", suppressions: [] };
const KNOWN = { baselineState: "unchanged", suppressions: [{ kind: "external" }] };

function descriptor(id: string, rule: RuleInfo | undefined): object {
  if (!rule) return { id };
  const text = (content: string): object => ({ text: content.replace(/[{}]/g, "$&$&") });
  return {
    id,
    shortDescription: text(rule.summary),
    fullDescription: text(`${rule.summary} (${rule.spec})`),
    help: text(rule.hint ?? `See ${rule.spec}.`),
    defaultConfiguration: { level: LEVELS[rule.severity] },
  };
}

function result(finding: ReportedFinding, path: string, ids: string[]): object {
  const { rule, severity, field, at, count, actual, expected } = finding;
  // GitHub takes no result without a line, even in a binary file.
  const region = { startLine: at.line ?? 1, byteOffset: at.byte };
  return {
    ruleId: rule,
    ruleIndex: ids.indexOf(rule),
    level: LEVELS[severity],
    message: message(findingLines(finding)),
    locations: [{
      physicalLocation: { artifactLocation: artifact(sourceOf(finding) ?? path), region },
      logicalLocations: field ? [{ name: field, kind: "member" }] : undefined,
    }],
    partialFingerprints: {
      "ruleFieldTrack/v1": [rule, field, at.track, ...at.rendition === undefined ? [] : [at.rendition]].join(":"),
    },
    occurrenceCount: count,
    properties: { picture: at.picture, track: at.track, rendition: at.rendition, actual, expected },
  };
}

function notifications({ path, reason, notChecked }: CheckedFile): object[] {
  const locations = [{ physicalLocation: { artifactLocation: artifact(path) } }];
  return [
    ...(reason === undefined ? [] : [{ level: "error", message: message([reason]), locations }]),
    ...notChecked.map(({ what, why, renditions }) => (
      {
        level: "note",
        message: message([`Not checked: ${what}${scopeOf({ renditions })}. ${why}`]),
        locations,
      }
    )),
  ];
}

/** In a SARIF message, braces mark a placeholder and "[text](target)" is a link. Subscripts need no escape. */
function message(lines: string[]): object {
  const plain = (line: string): string => line.includes("](") ? line.replace(/[\\[\]]/g, "\\$&") : line;
  return { text: lines.map((line) => plain(printable(line))).join("\n").replace(/[{}]/g, "$&$&") };
}

function artifact(path: string): object {
  if (path === "-") return { uri: "stdin", description: { text: "standard input" } };
  if (isRemote(path)) return { uri: URL.canParse(path) ? new URL(path).href : encodeURIComponent(path) };
  const drive = /^[a-z]:(?=[/\\])/i.exec(path)?.[0] ?? "";
  const parts = path.slice(drive.length).replace(/\p{Surrogate}/gu, "\ufffd").split(/[/\\]/);
  const encoded = parts.filter((part) => part !== ".").map(encodeURIComponent).join("/");
  return { uri: /^[/\\]/.test(path) || drive ? `file://${drive && `/${drive}`}${encoded}` : encoded };
}
