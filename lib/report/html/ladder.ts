import { type Content, markup } from "../../plot/markup.ts";
import type { Rung } from "../../validate/ladder.ts";
import { ladderTable } from "../ladder.ts";
import { capitalized } from "./words.ts";

/** What a package declares for each rendition, above what was measured. */
export function ladderSection(ladder: readonly Rung[] = []): Content {
  if (ladder.length === 0) return undefined;
  const { headings, rungs } = ladderTable(ladder);
  const bodies = rungs.map(({ name, summary, lines }) => {
    const heading = markup`<th scope="rowgroup" rowspan="2">${name}<br><span class="muted">${summary}</span></th>`;
    const rows = lines.map(({ label, cells }, i) =>
      markup`<tr>${i === 0 && heading}<td class="muted">${label}</td>${
        cells.map((cell) => markup`<td>${cell}</td>`)
      }</tr>`
    );
    return markup`<tbody>${rows}</tbody>`;
  });
  const names = [
    "Rendition",
    "Value",
    ...headings.map((heading) => heading === "fps" ? "Frame rate" : capitalized(heading)),
  ];
  return markup`<h3>Ladder</h3><div class="wide"><table aria-label="Ladder">
    <thead><tr>${names.map((name) => markup`<th scope="col">${name}</th>`)}</tr></thead>${bodies}</table></div>`;
}
