// The phrases that several report formats share.
import type { Finding, NotChecked } from "../rule/findings.ts";
import type { ProfileVerdict } from "../rule/profile.ts";
import { type ReportedFinding, type SkippedFile, sourceOf, type Totals } from "./checked_file.ts";

const STANDARD_NAMES: Readonly<Record<string, string>> = {
  hevc: "HEVC",
  av1: "AV1",
  hdr10: "HDR10",
  hdr10plus: "HDR10+",
  dovi: "Dolby Vision",
  container: "Containers",
  mp4: "MP4",
  matroska: "Matroska",
  mpegts: "MPEG-TS",
  manifest: "Manifests",
  hls: "HLS",
  dash: "DASH",
  pixels: "Pixels",
  stream: "Streams",
  timing: "Timing",
  target: "Targets",
};

export const FIX_WORDS = { safe: "fixable", unsafe: "fixable with --unsafe" } as const;
export const SEVERITY_WORDS = { error: "error", warning: "warning", info: "note" } as const;

/** The four things that a profile line can say. */
export function profileState(verdict: ProfileVerdict): "conforms" | "tolerated" | "fails" | "not checked" {
  if (verdict.conforms) return verdict.tolerated ? "tolerated" : "conforms";
  return verdict.unchecked ? "not checked" : "fails";
}

export function standardName(standard: string): string {
  return Object.hasOwn(STANDARD_NAMES, standard) ? STANDARD_NAMES[standard] : standard;
}

export function inputName(path: string): string {
  return path === "-" ? "standard input" : path;
}

/** "1 error", "2 errors". */
export function plural(count: number, one: string, many: string = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** "track 1, picture 0, byte 41, first of 3"; empty for a single finding that has no place. */
export function place({ at, count }: Finding): string {
  return phrase([
    at.line !== undefined && `line ${at.line}`,
    at.line === undefined && at.rendition !== undefined && `rendition ${at.rendition}`,
    at.track !== undefined && `track ${at.track}`,
    at.picture !== undefined && `picture ${at.picture}`,
    at.byte !== undefined && `byte ${at.byte}`,
    count > 1 && `first of ${count}`,
  ]);
}

/** What a finding says besides its message and place, by label. What the message already has is left out. */
export function findingNotes({ field, actual, expected, message, spec, hint }: Finding): [string, string][] {
  const notes: [string, string][] = [];
  const said = (part: string | number | null | undefined): boolean => message.includes(String(part ?? ""));
  if (!said(field) || !said(actual)) notes.push(["field", [field, actual].filter((x) => x != null).join(" is ")]);
  if (!said(expected)) notes.push(["expected", expected!]);
  notes.push(["clause", spec]);
  if (hint) notes.push(["hint", hint]);
  return notes;
}

/** A whole finding as plain lines, for formats that have one text for it. */
export function findingLines(finding: ReportedFinding): string[] {
  const where = phrase([sourceOf(finding), place(finding)]);
  const notes = findingNotes(finding).map(([label, text]) => `${label}: ${text}`);
  return [finding.message, ...(where ? [`at: ${where}`] : []), ...notes];
}

/** "1 error, 2 warnings", or "no findings". */
export function findingCounts(sum: Totals): string {
  const counts = (["error", "warning", "info"] as const).map((severity) =>
    sum[severity] > 0 && plural(sum[severity], SEVERITY_WORDS[severity])
  );
  const fresh = phrase(counts) || (sum.baselined > 0 ? "no new findings" : "no findings");
  return phrase([fresh, sum.baselined > 0 && `${sum.baselined} in the baseline`]);
}

/** "3 files: 2 passed, 1 failed; 1 error". */
export function runSummary(sum: Totals): string {
  const verdicts = phrase([
    `${sum.pass} passed`,
    sum.fail > 0 && `${sum.fail} failed`,
    sum.unreadable > 0 && `${sum.unreadable} unreadable`,
    sum.skipped > 0 && `${sum.skipped} skipped`,
  ]);
  return `${plural(sum.files + sum.skipped, "file")}: ${verdicts}; ${findingCounts(sum)}`;
}

/** "a, b, c and 4 more". */
function firstOf(names: readonly string[], most: number): string {
  return names.slice(0, most).join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
}

/** " (track 2)", or the renditions that something holds for. */
export function scopeOf({ track, renditions }: Pick<NotChecked, "track" | "renditions">): string {
  return renditions ? ` (${firstOf(renditions, 4)})` : track === undefined ? "" : ` (track ${track})`;
}

/** Points out the manifests among the skipped files, if there are any. */
export function manifestNote(skipped: readonly SkippedFile[] = []): string {
  const paths = skipped.filter(({ manifest }) => manifest).map(({ path }) => path);
  if (paths.length === 0) return "";
  return `${plural(paths.length, "manifest")} skipped: ${
    firstOf(paths, 10)
  }. To check a manifest, name it instead of its folder.`;
}

/** Joins the parts that are present with commas. */
export function phrase(parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(", ");
}
