import type { ManifestFormat } from "../container/detect.ts";
import type { Finding } from "../rule/findings.ts";
import type { Severity } from "../rule/rule.ts";
import type { FileReport, Verdict } from "../validate/report.ts";

/** A finding as a report shows it. */
export interface ReportedFinding extends Finding {
  /** For an init segment with its media segments: the same as `at.source`. */
  segment?: string;
}

/** The file that holds a finding, where the input has several. */
export function sourceOf({ at, segment }: ReportedFinding): string | undefined {
  return at.source ?? segment;
}

/** A `FileReport`, with what a run over many files adds to it. */
export interface CheckedFile extends FileReport {
  /** The findings, less those that a baseline knows. */
  findings: ReportedFinding[];
  /** The findings that a baseline knows. They don't count for the verdict. */
  baselined?: ReportedFinding[];
  /** The media segments that were checked after the init segment in `path`, in order. */
  segments?: string[];
}

/** A file in a folder that holds nothing to check. */
export interface SkippedFile {
  /** Its path. */
  path: string;
  /** What it looks like. */
  reason: string;
  /** It is a manifest, which is checked only where it is named. */
  manifest?: ManifestFormat;
}

/** What a report says besides its files. Each format takes what it has a place for. */
export interface ReportOptions {
  /** The files that were passed over. */
  skipped?: readonly SkippedFile[];
  /** The least severity that failed a file. The default is "error". */
  failOn?: Severity;
  /** The version of the program, for SARIF. */
  version?: string;
  /** Use terminal colours in text. */
  colour?: boolean;
  /** Wrap text at this many columns. */
  width?: number;
}

/** How many files had each verdict, and how many findings each severity. */
export type Totals = Record<Verdict | Severity | "files" | "skipped" | "baselined", number>;

export function totals(files: readonly CheckedFile[], skipped: readonly SkippedFile[] = []): Totals {
  const counts = { pass: 0, fail: 0, unreadable: 0, skipped: skipped.length, error: 0, warning: 0, info: 0 };
  const sum: Totals = { files: files.length, ...counts, baselined: 0 };
  for (const file of files) {
    sum[file.verdict]++;
    sum.baselined += file.baselined?.length ?? 0;
    for (const { severity } of file.findings) sum[severity]++;
  }
  return sum;
}

const GRAVITY = { info: 0, warning: 1, error: 2 };

/** Whether `severity` is at least as grave as `threshold`. */
export function reaches(severity: Severity, threshold: Severity = "error"): boolean {
  return GRAVITY[severity] >= GRAVITY[threshold];
}

/** The file's verdict, decided anew from its findings. */
export function judged(file: CheckedFile, failOn?: Severity): CheckedFile {
  if (file.verdict === "unreadable") return file;
  return { ...file, verdict: file.findings.some(({ severity }) => reaches(severity, failOn)) ? "fail" : "pass" };
}
