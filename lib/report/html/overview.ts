import { type Content, type Markup, markup } from "../../plot/markup.ts";
import { type CheckedFile, type SkippedFile, totals } from "../checked_file.ts";
import { findingCounts, manifestNote, phrase, plural, runSummary, SEVERITY_WORDS } from "../words.ts";
import { capitalized, SEVERITIES, VERDICTS } from "./words.ts";

/** The verdict of a whole run, in a few words. */
export function headline(files: readonly CheckedFile[]): string {
  if (files.length === 0) return "No files were checked";
  return files.length === 1 ? capitalized(files[0].verdict) : runSummary(totals(files)).split(";")[0];
}

/** The top of the page. */
export function overview(files: readonly CheckedFile[]): Markup {
  const sum = totals(files);
  const unchecked = files.reduce((count, file) => count + file.notChecked.length, 0);
  const counts = phrase([
    sum.unreadable < sum.files && findingCounts(sum),
    unchecked > 0 && `${plural(unchecked, "part")} not checked`,
  ]);
  return markup`<header class="${VERDICTS.find((verdict) => sum[verdict] > 0)}">
    <p class="muted">codeclint report</p>
    <h1>${headline(files)}</h1>
    <p>${counts !== "" && `${capitalized(counts)}. `}
    ${unchecked + sum.unreadable > 0 && "What could not be checked does not count as passed."}</p>
    </header>`;
}

/** The controls that filter findings and files. They stay hidden where scripts don't run. */
export function filterForm(files: readonly CheckedFile[]): Content {
  const sum = totals(files);
  if (sum.error + sum.warning + sum.info === 0 && files.length < 2) return undefined;
  const boxes = SEVERITIES.map((severity) =>
    markup`<label><input type="checkbox" name="${severity}" checked>
      ${capitalized(SEVERITY_WORDS[severity])}s (${sum[severity]})</label>`
  );
  const example = files.length > 1 ? "Rule, field, message, file name or verdict" : "Rule, field or message";
  return markup`<form id="filter" role="search" aria-label="Filter findings" autocomplete="off" hidden>
    <label class="text">Filter<input type="search" name="text" placeholder="${example}"></label>
    ${boxes}<output name="status" role="status"></output>
    </form>`;
}

/** The files of a folder that held nothing to check. */
export function skippedFiles(skipped: readonly SkippedFile[]): Content {
  if (skipped.length === 0) return undefined;
  const note = manifestNote(skipped);
  return markup`${note && markup`<p>${note}</p>`}<details class="passed-over">
    <summary>${plural(skipped.length, "file")} skipped, with nothing to check</summary>
    <ul>${skipped.map(({ path, reason }) => markup`<li><b>${path}:</b> ${reason}</li>`)}</ul></details>`;
}
