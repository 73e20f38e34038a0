import { type Markup, markup } from "../../plot/markup.ts";
import type { Severity } from "../../rule/rule.ts";
import type { Verdict } from "../../validate/report.ts";

/** The gravest first. */
export const SEVERITIES: readonly Severity[] = ["error", "warning", "info"];
export const VERDICTS: readonly Verdict[] = ["fail", "unreadable", "pass"];

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A word in the colour of a verdict or a severity. */
export function badge(tone: Verdict | Severity, word: string): Markup {
  return markup`<span class="badge ${tone}">${capitalized(word)}</span>`;
}
