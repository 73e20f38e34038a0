import { clock } from "../../plot/axis.ts";
import { type Content, type Markup, markup } from "../../plot/markup.ts";
import type { NotChecked } from "../../rule/findings.ts";
import { type CheckedFile, type ReportedFinding, sourceOf, totals } from "../checked_file.ts";
import { fileKind, frameRateOf } from "../stream_facts.ts";
import { findingCounts, findingNotes, inputName, phrase, place, scopeOf, SEVERITY_WORDS } from "../words.ts";
import { ladderSection } from "./ladder.ts";
import { findingId } from "./plots.ts";
import { streamSection } from "./stream.ts";
import { badge } from "./words.ts";

/** Everything about one file. `plots` has an entry for each stream. Among several, one that passes starts folded. */
export function fileSection(file: CheckedFile, index: number, plots: readonly Content[], alone: boolean): Markup {
  const { verdict, findings, notChecked } = file;
  const counts = verdict === "unreadable" ? "not checked" : findingCounts(totals([file]));
  const items = findings.map((finding, k) => findingItem(finding, findingId(index, k), file));
  const list = markup`<h3>Findings</h3><ol class="findings">${items}</ol>
    <p class="none muted" hidden>No finding matches the filter.</p>`;
  return markup`<details class="file"${(alone || verdict !== "pass") && " open"}>
    <summary>${badge(verdict, verdict)}<h2>${inputName(file.path)}</h2>
    <span class="muted">${dotted([fileKind(file), counts])}</span></summary>
    ${file.reason !== undefined && markup`<p class="reason">${file.reason}</p>`}
    ${ladderSection(file.ladder)}${file.streams.map(streamSection)}${items.length > 0 && list}
    ${notChecked.length > 0 && markup`<h3>Not checked</h3><ul class="unchecked">${notChecked.map(uncheckedItem)}</ul>`}
    ${plots}
    </details>`;
}

function dotted(parts: readonly string[]): string {
  return parts.filter(Boolean).join(" · ");
}

function findingItem(finding: ReportedFinding, id: string, file: CheckedFile): Markup {
  const { severity, message, rule, spec, hint } = finding;
  const values = findingNotes(finding).filter(([label]) => label === "field" || label === "expected");
  const source = sourceOf(finding) ?? "";
  const where = phrase([!message.includes(source) && source, timeOf(finding, file), place(finding)]);
  const details = dotted([...values.map(([label, text]) => `${label}: ${text}`), spec, where]);
  return markup`<li id="${id}" data-severity="${severity}">${badge(severity, SEVERITY_WORDS[severity])} <div>
    <p>${message}</p> <p class="muted"><code>${rule}</code> · ${details}</p>
    ${hint !== undefined && markup` <p class="hint">${hint}</p>`}
    </div></li>`;
}

/** Pictures are counted in decoding order, so the time is only good to about a second. */
function timeOf({ at }: ReportedFinding, file: CheckedFile): string | false {
  const stream = file.streams.find(({ track, rendition }) => track === at.track && rendition === at.rendition);
  const rate = stream && frameRateOf(stream);
  const seconds = rate && at.picture !== undefined ? at.picture / rate : 0;
  return seconds >= 1 && `near ${clock(seconds)}`;
}

function uncheckedItem(entry: NotChecked): Markup {
  return markup`<li><b>${entry.what}${scopeOf(entry)}:</b> ${entry.why}</li>`;
}
