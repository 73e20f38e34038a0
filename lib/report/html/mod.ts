import { Markup, markup } from "../../plot/markup.ts";
import type { CheckedFile, ReportOptions } from "../checked_file.ts";
import { inputName } from "../words.ts";
import { fileSection } from "./file.ts";
import { filterForm, headline, overview, skippedFiles } from "./overview.ts";
import { plotsWithinBudget } from "./plots.ts";
import { SCRIPT } from "./script.ts";
import { STYLE } from "./style.ts";
import { VERDICTS } from "./words.ts";

/** The page can load nothing and send nothing. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; base-uri 'none'";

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
  const page = markup`<!doctype html><html lang="en"><head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta name="color-scheme" content="light dark">
    <meta http-equiv="Content-Security-Policy" content="${POLICY}">
    <title>${subject}${headline(files)} – codeclint</title>
    <style>${new Markup(STYLE)}</style>
    </head><body>
    ${overview(files)}
    <main>${filterForm(files)}${sections}${skippedFiles(skipped)}</main>
    <script>${new Markup(SCRIPT)}</script>
    </body></html>`;
  return `${page.source}\n`;
}
