import { Markup, markup } from "../../plot/markup.ts";
import type { CheckedFile, ReportOptions } from "../checked_file.ts";
import { inputName } from "../words.ts";
import { fileSection } from "./file.ts";
import { filterForm, headline, overview, skippedFiles } from "./overview.ts";
import { htmlPage } from "./page.ts";
import { plotsWithinBudget } from "./plots.ts";
import { SCRIPT } from "./script.ts";
import { VERDICTS } from "./words.ts";

/**
 * Writes reports as one HTML page that works offline. It has plots for the streams that were checked with the
 * `series` option. Files that fail come first, then those that are unreadable.
 *
 * @example
 * ```ts
 * import { renderHtml } from "../../../mod.ts";
 *
 * const page = renderHtml([{ path: "film.mkv", verdict: "pass", streams: [], findings: [], notChecked: [] }]);
 * console.log(page.startsWith("<!doctype html>"));
 * ```
 */
export function renderHtml(reports: readonly CheckedFile[], { skipped = [] }: ReportOptions = {}): string {
  const files = VERDICTS.flatMap((verdict) => reports.filter((file) => file.verdict === verdict));
  const plots = plotsWithinBudget(files);
  const sections = files.map((file, k) => fileSection(file, k, plots[k], files.length === 1));
  const subject = files.length === 1 ? `${inputName(files[0].path)}: ` : "";
  const body = markup`${overview(files)}
    <main>${filterForm(files)}${sections}${skippedFiles(skipped)}</main>
    <script>${new Markup(SCRIPT)}</script>`;
  return htmlPage(`${subject}${headline(files)}`, body);
}
