import type { CheckedFile } from "../../../lib/report/checked_file.ts";
import { renderHtml } from "../../../lib/report/html/mod.ts";

/** The page knows nothing of segments, so a finding in one names it in its message. */
export function renderPage(files: CheckedFile[]): string {
  return renderHtml(files.map((file) => ({
    ...file,
    findings: file.findings.map((finding) =>
      finding.segment ? { ...finding, message: `In ${finding.segment}: ${finding.message}` } : finding
    ),
  })));
}
