// Colour, wrapping and columns for terminals. All text passes through `printable` here.
import { printable } from "../text/printable.ts";

const CODES = { bold: "1", dim: "2", red: "1;31", green: "1;32", yellow: "1;33", blue: "1;34", cyan: "1;36" };
const MIN_WRAP_WIDTH = 30;

export type Tone = keyof typeof CODES;
/** Text, with or without a tone. */
export type Span = string | readonly [text: string, tone: Tone | undefined];

export const SEVERITY_TONES = { error: "red", warning: "yellow", info: "cyan" } as const;

function textOf(span: Span): string {
  return printable(typeof span === "string" ? span : span[0]);
}

/** Turns spans into lines. */
export class Layout {
  constructor(private readonly options: { colour?: boolean; width?: number } = {}) {}

  line(...spans: Span[]): string {
    return `${spans.map((span) => this.paint(textOf(span), span)).join("")}\n`;
  }

  /** `lead`, then `body`, which wraps to stand under its own start or under `indent`. */
  hanging(lead: Span[], body: Span, indent?: number): string {
    const { width = Infinity } = this.options;
    const leadWidth = lead.map(textOf).join("").length;
    const margin = indent ?? leadWidth;
    const rows = [""];
    let room = width - leadWidth;
    for (const word of textOf(body).split(" ")) {
      const row = rows[rows.length - 1];
      if (row === "" || row.length + 1 + word.length <= room) rows[rows.length - 1] = row ? `${row} ${word}` : word;
      else {
        rows.push(word);
        room = Math.max(MIN_WRAP_WIDTH, width - margin);
      }
    }
    const text = rows.map((row) => this.paint(row, body)).join(`\n${" ".repeat(margin)}`);
    return `${this.line(...lead).slice(0, -1)}${text}\n`;
  }

  /** Rows in columns two spaces apart. The columns in `rightAligned` hold numbers. */
  table(rows: readonly Span[][], indent: string = "", rightAligned: (column: number) => boolean = () => false): string {
    const widths: number[] = [];
    for (const row of rows) row.forEach((cell, k) => widths[k] = Math.max(widths[k] ?? 0, textOf(cell).length));
    return rows.map((row) => {
      const cells = row.map((cell, k) => {
        const [text, padding] = [this.paint(textOf(cell), cell), " ".repeat(widths[k] - textOf(cell).length)];
        return rightAligned(k) ? padding + text : text + padding;
      });
      return `${indent}${cells.join("  ").trimEnd()}\n`;
    }).join("");
  }

  private paint(text: string, span: Span): string {
    const tone = typeof span === "string" ? undefined : span[1];
    return this.options.colour && tone && text ? `\x1b[${CODES[tone]}m${text}\x1b[0m` : text;
  }
}
