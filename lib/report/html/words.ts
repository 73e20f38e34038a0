import { perSecond } from "../../media/video_format.ts";
import { grouped } from "../../plot/axis.ts";
import { type Markup, markup } from "../../plot/markup.ts";
import type { Finding } from "../../rule/findings.ts";
import type { Severity } from "../../rule/rule.ts";
import type { FileReport, StreamReport, Verdict } from "../../validate/report.ts";

export const SEVERITIES: readonly Severity[] = ["error", "warning", "info"];
export const SEVERITY_NOUNS: Readonly<Record<Severity, string>> = { error: "error", warning: "warning", info: "note" };
const VERDICT_WORDS: Readonly<Record<Verdict, string>> = { pass: "Pass", fail: "Fail", unreadable: "Unreadable" };

/** "1 error", "2,000 errors". */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** "2 errors, 1 note", or "No findings". */
export function tally(findings: readonly Finding[]): string {
  return SEVERITIES.flatMap((severity) => {
    const count = findings.filter((finding) => finding.severity === severity).length;
    return count === 0 ? [] : counted(count, SEVERITY_NOUNS[severity]);
  }).join(", ") || "No findings";
}

/** The verdict of a whole run, in a few words. */
export function headline(files: readonly FileReport[]): string {
  if (files.length === 0) return "No files were checked";
  if (files.length === 1) return VERDICT_WORDS[files[0].verdict];
  const count = (verdict: Verdict): number => files.filter((file) => file.verdict === verdict).length;
  if (count("pass") === files.length) return `All ${counted(files.length, "file")} pass`;
  const parts = (["fail", "unreadable", "pass"] as const).filter((verdict) => count(verdict) > 0)
    .map((verdict) =>
      `${grouped(count(verdict))} ${{ fail: "failed", unreadable: "unreadable", pass: "passed" }[verdict]}`
    );
  return `${counted(files.length, "file")}: ${parts.join(", ")}`;
}

export function verdictBadge(verdict: Verdict): Markup {
  return markup`<span class="badge ${verdict}">${VERDICT_WORDS[verdict]}</span>`;
}

/** The power of a thousand that suits `value`, with its prefix. */
export function magnitude(value: number): { prefix: string; divisor: number } {
  const power = Math.min(4, Math.max(0, Math.floor(Math.log10(Math.abs(value)) / 3)));
  return { prefix: ["", "k", "M", "G", "T"][power], divisor: 1000 ** power };
}

/** A number to about four digits: "23.98", "10,000". */
export function rounded(value: number): string {
  return Math.abs(value) >= 1000 ? grouped(Math.round(value)) : String(Number(value.toPrecision(4)));
}

/** "52.3 Mbit/s". */
export function bitRate(value: number): string {
  const { prefix, divisor } = magnitude(value);
  return `${rounded(value / divisor)} ${prefix}bit/s`;
}

/** Pictures per second, if the stream has a usable rate. */
export function frameRateOf({ video }: StreamReport): number | undefined {
  const rate = video?.frameRate ? perSecond(video.frameRate) : NaN;
  return rate > 0 && Number.isFinite(rate) ? rate : undefined;
}
