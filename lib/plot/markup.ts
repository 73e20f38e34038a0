import { printable } from "../text/printable.ts";

/** SVG or HTML that is safe to write as it is. */
export class Markup {
  constructor(readonly source: string) {}
}

/** What can stand in a `markup` template. `false` and `undefined` give nothing. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

/** A template tag that escapes every string put into it, for use between tags or in a quoted attribute. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  // A line break in a template only lays out the source, so it goes, or is a space before an attribute.
  const literal = (k: number): string => parts[k].replace(/\n\s*(?=[a-z])/g, " ").replace(/\n\s*/g, "");
  return new Markup(literal(0) + contents.map((content, k) => render(content) + literal(k + 1)).join(""));
}

function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(render).join("");
  if (content === undefined || content === false) return "";
  // XML has no way to write half a surrogate pair, U+FFFE or U+FFFF.
  return printable(String(content)).replace(/[&<>"'\p{Surrogate}\ufffe\uffff]/gu, (c) => ENTITIES[c] ?? "\ufffd");
}
