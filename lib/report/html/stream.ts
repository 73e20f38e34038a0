import { type Content, type Markup, markup } from "../../plot/markup.ts";
import type { ProfileVerdict } from "../../rule/profile.ts";
import type { StreamReport } from "../../validate/report.ts";
import { streamFacts } from "../stream_facts.ts";
import { profileState, standardName } from "../words.ts";
import { capitalized } from "./words.ts";

/** What a stream is, and its profile table. */
export function streamSection(stream: StreamReport): Markup {
  const kind = stream.codec === "hevc" || stream.codec === "av1" ? "stream" : "metadata";
  const facts = streamFacts(stream).map(([label, text]) => markup`<dt>${capitalized(label)}</dt><dd>${text}</dd>`);
  return markup`<h3>${standardName(stream.codec)} ${kind}</h3><dl>${facts}</dl>${profileTable(stream.profiles)}`;
}

const COLUMNS: readonly (readonly [string, (verdict: ProfileVerdict) => string | number | undefined])[] = [
  ["Operating point", (verdict) => verdict.operatingPoint],
  ["Profile", (verdict) => verdict.profile],
  ["Tier", (verdict) => verdict.tier],
  ["Level", (verdict) => verdict.level],
  ["Lowest level that fits", (verdict) => verdict.lowestLevel],
  ["Detail", (verdict) => verdict.detail],
  ["Tolerated", (verdict) => verdict.tolerated?.join(", ")],
];

const STATE_CELLS = {
  "conforms": markup`<td class="pass">Yes</td>`,
  "tolerated": markup`<td class="warning">With tolerated faults</td>`,
  "fails": markup`<td class="fail">No</td>`,
  "not checked": markup`<td class="warning">Not checked</td>`,
};

function profileTable(profiles: readonly ProfileVerdict[]): Content {
  if (profiles.length === 0) return undefined;
  const columns = COLUMNS.filter(([, cell]) => profiles.some((verdict) => cell(verdict) !== undefined));
  const rows = profiles.map((verdict) =>
    markup`<tr><th scope="row">${standardName(verdict.standard)}</th>
      ${STATE_CELLS[profileState(verdict)]}
      ${columns.map(([, cell]) => markup`<td>${cell(verdict)}</td>`)}</tr>`
  );
  const names = ["Standard", "Conforms", ...columns.map(([name]) => name)];
  return markup`<div class="wide"><table aria-label="Profiles">
    <thead><tr>${names.map((name) => markup`<th scope="col">${name}</th>`)}</tr></thead>
    <tbody>${rows}</tbody></table></div>`;
}
