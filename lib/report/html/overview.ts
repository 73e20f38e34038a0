import { grouped } from "../../plot/axis.ts";
import { type Content, type Markup, markup } from "../../plot/markup.ts";
import type { FileReport } from "../../validate/report.ts";
import { counted, headline, SEVERITIES, SEVERITY_NOUNS, tally } from "./words.ts";

const EXPLANATIONS = {
  pass: "No rule that was checked gave an error.",
  fail: "At least one rule gave an error.",
  unreadable: "What could not be read does not count as passed.",
};

/** The top of the page: the verdict of the whole run. */
export function overview(files: readonly FileReport[]): Markup {
  const verdict = (["fail", "unreadable", "pass"] as const).find((one) => files.some((file) => file.verdict === one));
  const skipped = files.reduce((sum, file) => sum + file.notChecked.length, 0);
  return markup`<header class="${verdict}">
    <p class="muted">codeclint report</p>
    <h1>${headline(files)}</h1>
    <p>${verdict && EXPLANATIONS[verdict]} ${tally(files.flatMap((file) => file.findings))}.
    ${skipped > 0 && ` ${counted(skipped, "item")} not checked.`}</p>
    </header>`;
}

/** The controls that filter findings and files. They stay hidden where scripts don't run. */
export function filterForm(files: readonly FileReport[]): Content {
  const findings = files.flatMap((file) => file.findings);
  if (findings.length === 0 && files.length < 2) return undefined;
  const boxes = SEVERITIES.map((severity) => {
    const count = grouped(findings.filter((finding) => finding.severity === severity).length);
    return markup`<label><input type="checkbox" name="${severity}" checked>
      <span class="noun">${SEVERITY_NOUNS[severity]}s</span> (${count})</label>`;
  });
  return markup`<form id="filter" role="search" aria-label="Filter findings" autocomplete="off" hidden>
    <label class="text">Filter<input type="search" name="text" placeholder="Rule, field, message or file name"></label>
    ${boxes}<output name="status" role="status"></output>
    </form>`;
}
