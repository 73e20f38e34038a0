import assert from "node:assert/strict";
import type { ValidationReport } from "../../lib/validate/report.ts";
import type { PixelCase } from "./cases.ts";

/** Throws unless the report has the one `pixels/` finding that the case expects, or none. */
export function judgeCase({ rule, says, notChecked }: PixelCase, report: ValidationReport): void {
  assert.notEqual(report.verdict, "unreadable", report.reason);
  const findings = report.findings.filter((finding) => finding.rule.startsWith("pixels/"));
  assert.deepEqual(findings.map((finding) => finding.rule), says ? [rule] : [], JSON.stringify(findings));
  if (says) assert.match(findings[0].message, says);
  if (notChecked) assert.ok(report.notChecked.some(({ code }) => code === notChecked), `nothing is ${notChecked}`);
}
