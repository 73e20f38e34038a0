import { type Content, type Markup, markup } from "../../lib/plot/markup.ts";
import { htmlPage } from "../../lib/report/html/page.ts";
import { plural } from "../../lib/report/words.ts";
import type { Run } from "../results.ts";
import { type Cell, entries, type Entry, leftOutLists, matrixRows, type Row, totalCell } from "./matrix.ts";
import { profileRows, PROFILES_HEADING } from "./profiles.ts";

const STYLE = `
section { margin-top: 2rem }
td, thead th + th { text-align: right }
td.warning { color: var(--tone); font-weight: 600 }
tbody th { font-weight: 400; min-width: 12rem }
.depth0 th { padding-top: 1rem; font-weight: 700 } .depth0 td { padding-top: 1rem }
.depth1 th { padding-left: 1rem } .depth2 th { padding-left: 2.5rem; color: var(--muted) }
`;

/** One page that works offline. */
export function runHtml(run: Run): string {
  const lists = run.implementations.map((_, k) => entries(run, k));
  const failures = lists.flatMap(({ failures }) => failures);
  const known = lists.flatMap(({ known, fixed }) => [...fixed, ...known]);
  const kind = lists.some(({ known }) => known.length > 0) ? "new failure" : "failure";
  const headline = failures.length > 0 ? plural(failures.length, kind) : `No ${kind}s`;
  const body = markup`<header class="${failures.length > 0 ? "fail" : "pass"}"><h1>${headline}</h1>
    ${run.implementations.map((_, k) => markup`<p>${totalCell(run, k).text}</p>`)}
    </header><main>
    ${table("Profiles", PROFILES_HEADING, profileRows(run), run)}
    ${table("Vectors", "passed/run", matrixRows(run), run)}
    <section>
    ${folded(plural(failures.length, kind), failures.map(item), true)}
    ${folded(plural(known.length, "known failure"), known.map(item), false)}
    ${leftOutLists(run.leftOut).map(({ heading, items }) => folded(heading, items, false))}
    </section></main>`;
  return htmlPage(`Conformance: ${headline}`, body, STYLE);
}

function table(heading: string, corner: string, rows: Row[], { implementations }: Run): Content {
  const cell = ({ text, tone }: Cell): Markup =>
    markup`<td class="${tone === "known" ? "warning" : tone ?? "muted"}">${text}</td>`;
  const row = ({ label, depth, cells }: Row): Markup =>
    markup`<tr class="depth${depth}"><th scope="row">${label}</th>${cells.map(cell)}</tr>`;
  const names = implementations.map(({ name }) => markup`<th scope="col">${name}</th>`);
  return rows.length > 0 && markup`<section><h2>${heading}</h2><div class="wide"><table>
    <thead><tr><th scope="col">${corner}</th>${names}</tr></thead>
    <tbody>${rows.map(row)}</tbody></table></div></section>`;
}

function folded(heading: string, items: Content[], open: boolean): Content {
  return items.length > 0 && markup`<details class="file"${open && " open"}><summary><h2>${heading}</h2></summary>
    <ul class="findings">${items.map((content) => markup`<li>${content}</li>`)}</ul></details>`;
}

function item({ word, implementation, vector, notes }: Entry): Markup {
  const tone = word === "FIXED" ? "pass" : word === "KNOWN" ? "warning" : "fail";
  return markup`<span class="badge ${tone}">${word}</span><div>
    <p>${implementation}: <code>${vector.id}</code>${vector.description && ` (${vector.description})`}</p>
    ${notes.map((note) => markup`<p class="muted">${note}</p>`)}</div>`;
}
