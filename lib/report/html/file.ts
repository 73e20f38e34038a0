import { clock, grouped } from "../../plot/axis.ts";
import { type Content, type Markup, markup } from "../../plot/markup.ts";
import type { Finding, NotChecked } from "../../rule/findings.ts";
import type { FileReport } from "../../validate/report.ts";
import { findingId } from "./plots.ts";
import { streamSection } from "./stream.ts";
import { frameRateOf, SEVERITY_NOUNS, tally, verdictBadge } from "./words.ts";

/** Everything about one file. `plots` has an entry for each stream. Among several files, it starts folded. */
export function fileSection(file: FileReport, index: number, plots: readonly Content[], alone: boolean): Markup {
  const { verdict, findings, notChecked } = file;
  const kind = [file.format, file.structType].filter(Boolean).join(" ");
  const counts = verdict === "unreadable" && findings.length === 0 ? "Not checked" : tally(findings);
  return markup`<details class="file" id="file-${index}"${alone && " open"}>
    <summary>${verdictBadge(verdict)}<h2>${file.path === "-" ? "Standard input" : file.path}</h2>
    <span class="muted">${kind !== "" && `${kind} · `}${counts}</span></summary>
    ${file.reason !== undefined && markup`<p class="reason">${file.reason}</p>`}
    ${file.streams.map(streamSection)}
    ${
    findings.length > 0 && markup`<h3>Findings</h3>
      <ol class="findings">${findings.map((finding, k) => findingItem(finding, findingId(index, k), file))}</ol>
      <p class="none muted" hidden>No finding matches the filter.</p>`
  }
    ${notChecked.length > 0 && markup`<h3>Not checked</h3><ul class="skipped">${notChecked.map(skippedItem)}</ul>`}
    ${plots}
    </details>`;
}

function findingItem(finding: Finding, id: string, file: FileReport): Markup {
  const { severity, message, rule, field, spec, hint } = finding;
  const where = location(finding, file);
  return markup`<li id="${id}" data-severity="${severity}">
    <span class="badge ${severity}">${SEVERITY_NOUNS[severity]}</span> <div>
    <p>${message}</p> <p class="muted"><code>${rule}</code>
    ${field !== null && !message.includes(field) && markup` · <code>${field}</code>`} · ${spec}
    ${where !== "" && ` · ${where}`}</p>
    ${hint !== undefined && markup` <p class="hint">${hint}</p>`}
    </div></li>`;
}

function location({ at, count }: Finding, file: FileReport): string {
  const stream = file.streams.find(({ track }) => track === at.track);
  const rate = stream && frameRateOf(stream);
  const seconds = rate && at.picture !== undefined ? at.picture / rate : 0;
  const time = seconds >= 1 ? ` (${clock(seconds)})` : "";
  const place = [
    at.track !== undefined && `track ${at.track}`,
    at.picture !== undefined && `picture ${at.picture}${time}`,
    at.byte !== undefined && `byte ${at.byte}`,
  ].filter(Boolean).join(", ");
  if (count === 1) return place;
  return `${grouped(count)} times${place === "" ? "" : `, first at ${place}`}`;
}

function skippedItem({ what, why, track }: NotChecked): Markup {
  return markup`<li><b>${what}${track !== undefined && ` (track ${track})`}:</b> ${why}</li>`;
}
