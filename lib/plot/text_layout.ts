// SVG can't wrap text, so lines are broken here. Widths are in ems, rounded up from those of the plot font, which is
// wider than the fonts that stand in for it in a browser.
const WIDTHS: readonly (readonly [RegExp, number])[] = [
  // Accents take no room, but counting a little for each bounds the length of a line.
  [/\p{Mark}/u, 0.2],
  [/[ ijl.,'I]/, 0.32],
  [/[ftr:;()[\]/\\|!J-]/, 0.41],
  [/[mwMW%@]/, 1],
  [/[a-z\d]/, 0.64],
  [/[A-Z]/, 0.78],
  [/[ -\u017f]/, 0.84],
  [/[\u0180-\u052f]/, 0.9],
];
const WIDEST = 1.1;

/** An upper estimate of the width of `text` at a font size. */
export function textWidth(text: string, size: number): number {
  let ems = 0;
  for (const character of text) ems += WIDTHS.find(([pattern]) => pattern.test(character))?.[1] ?? WIDEST;
  return ems * size;
}

/** Breaks `text` into lines of at most `width`, at spaces where it can. What is past `maxLines` becomes an ellipsis. */
export function wrapText(text: string, size: number, width: number, maxLines: number): string[] {
  const lines: string[] = [];
  let line = "";
  let used = 0;
  for (const character of text) {
    const advance = textWidth(character, size);
    const last = lines.length === maxLines - 1;
    if (used + advance > width - (last ? size : 0)) {
      if (last) return [...lines, `${line.trimEnd()}…`];
      const space = line.lastIndexOf(" ");
      const cut = space > line.length / 2 ? space : line.length;
      lines.push(line.slice(0, cut));
      line = line.slice(cut + 1);
      used = textWidth(line, size);
    }
    line += character;
    used += advance;
  }
  return line === "" ? lines : [...lines, line];
}

/** Places items of the given widths from left to right, and starts a new row when one is full. */
export function flow(widths: readonly number[], width: number, gap: number): { x: number; row: number }[] {
  let [x, row] = [0, 0];
  return widths.map((itemWidth) => {
    if (x > 0 && x + itemWidth > width) [x, row] = [0, row + 1];
    const place = { x, row };
    x += itemWidth + gap;
    return place;
  });
}
