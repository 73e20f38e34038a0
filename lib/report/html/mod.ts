import { Markup, markup } from "../../plot/markup.ts";
import type { FileReport } from "../../validate/report.ts";
import { fileSection } from "./file.ts";
import { filterForm, overview } from "./overview.ts";
import { plotsWithinBudget } from "./plots.ts";
import { SCRIPT } from "./script.ts";
import { STYLE } from "./style.ts";
import { headline } from "./words.ts";

/** The page can load nothing and send nothing. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; base-uri 'none'";

/**
 * Writes reports as one HTML page that works offline. It has plots for the streams that were checked with the
 * `series` option.
 *
 * @example
 * ```ts
 * const page = renderHtml([{ path: "film.mkv", verdict: "pass", streams: [], findings: [], notChecked: [] }]);
 * console.log(page.startsWith("<!doctype html>"));
 * ```
 */
export function renderHtml(files: FileReport[]): string {
  const plots = plotsWithinBudget(files);
  const subject = files.length === 1 ? `${files[0].path}: ` : "";
  const page = markup`<!doctype html><html lang="en"><head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta name="color-scheme" content="light dark">
    <meta http-equiv="Content-Security-Policy" content="${POLICY}">
    <title>${subject}${headline(files)} – codeclint</title>
    <style>${new Markup(STYLE)}</style>
    </head><body>
    ${overview(files)}
    <main>${filterForm(files)}${files.map((file, k) => fileSection(file, k, plots[k], files.length === 1))}</main>
    <script>${new Markup(SCRIPT)}</script>
    </body></html>`;
  return `${page.source}\n`;
}
