import { escapeActive } from "../text/printable.ts";
import { type CheckedFile, type ReportOptions, totals } from "./checked_file.ts";

const SCHEMA_VERSION = 1;

/** The report as JSON, for programs. */
export function renderJson(files: readonly CheckedFile[], { skipped = [] }: ReportOptions = {}): string {
  return `${safeJson({ schemaVersion: SCHEMA_VERSION, files, skipped, summary: totals(files, skipped) }, 2)}\n`;
}

/** `JSON.stringify` that also escapes the characters that JSON allows and a terminal would act on. */
export function safeJson(value: unknown, indent?: number): string {
  const escape = (code: number): string => code === 0x0a ? "\n" : `\\u${code.toString(16).padStart(4, "0")}`;
  return escapeActive(JSON.stringify(value, null, indent), escape);
}
