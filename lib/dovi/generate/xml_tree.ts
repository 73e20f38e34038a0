// The tree of a film's XML would take ten times its text. So chosen elements are cut out first, and each is parsed on its
// own when it is looked into.
import type { XmlElement } from "npm:@rgrove/parse-xml@5.0.0";
import { InputError } from "../../rule/input_error.ts";

export const MAX_XML_SIZE: number = 256 << 20;
/** Dolby's schemas nest 12 deep. */
export const MAX_XML_DEPTH = 64;
/** The most elements that are held at once: those of the document, a shot or a frame, less what was cut out of it. */
export const MAX_XML_ELEMENTS = 1_000_000;
/** The attribute that ties a placeholder to what was cut out. */
const PIECE = "_cut";

/** A comment, CDATA, an instruction, the start of a DTD, or a tag. No branch can run past a `<` and then fail. */
const MARKUP = new RegExp(
  String.raw`<(?:!--[^]*?(?:-->|$)|!\[CDATA\[[^]*?(?:\]\]>|$)|\?[^]*?(?:\?>|$)|!DOCTYPE[^<>[]*\[|` +
    String.raw`/?([^\s<>/!?"']+)(?=[\s/>])[^<>"']*(?:(?:"[^<"]*"|'[^<']*')[^<>"']*){0,256}>)`,
  "g",
);

/** A range of the text, and the ranges that are cut out of it. */
interface Piece {
  name: string;
  start: number;
  end: number;
  inner: Piece[] | undefined;
}

interface Document {
  text: string;
  parse: typeof import("npm:@rgrove/parse-xml@5.0.0").parseXml;
}

/** Parses XML, and gives its root. The elements named in `deferred` are parsed by `XmlNode.open`. */
export async function parseXmlTree(text: string, deferred: readonly string[]): Promise<XmlNode> {
  if (!/^\s*</.test(text)) throw new InputError(text.trim() === "" ? "The file is empty." : "This is not XML.");
  const whole = cutPieces(text, deferred);
  const { parseXml } = await import("npm:@rgrove/parse-xml@5.0.0");
  return parsePiece({ text, parse: parseXml }, whole);
}

/** An element. Names are compared without their namespace prefix. */
export class XmlNode {
  constructor(
    private readonly document: Document,
    private readonly piece: Piece,
    private readonly element: XmlElement,
  ) {}

  get name(): string {
    return localName(this.element.name);
  }

  get text(): string {
    return this.element.text.trim();
  }

  attribute(name: string): string | undefined {
    return this.element.attributes[name];
  }

  children(name?: string): XmlNode[] {
    return this.element.children.filter((node): node is XmlElement => isElement(node, name))
      .map((element) => this.wrap(element));
  }

  child(name: string): XmlNode | undefined {
    const element = this.element.children.find((node): node is XmlElement => isElement(node, name));
    return element && this.wrap(element);
  }

  /** The child of that name, which must be there. */
  required(name: string): XmlNode {
    return this.child(name) ?? this.fail(`has no ${name}`);
  }

  /** The elements of that name at any depth, in document order. Deferred elements are not looked into. */
  descendants(name: string): XmlNode[] {
    const found: XmlNode[] = [];
    const visit = (parent: XmlElement): void => {
      for (const node of parent.children) {
        if (!isElement(node)) continue;
        if (localName(node.name) === name) found.push(this.wrap(node));
        visit(node);
      }
    };
    visit(this.element);
    return found;
  }

  /** This element with its contents, if those were deferred. */
  open(): XmlNode {
    const piece = this.piece.inner?.[Number(this.attribute(PIECE))];
    return piece ? parsePiece(this.document, piece) : this;
  }

  /** Throws an InputError: "Line 7: NAME " and then `problem`. */
  fail(problem: string): never {
    // Offsets slow the parser down, so they are only asked for now.
    const path: number[] = [];
    for (let node = this.element; isElement(node.parent); node = node.parent) {
      path.unshift(node.parent.children.indexOf(node));
    }
    const { root } = this.document.parse(pieceText(this.document.text, this.piece), { includeOffsets: true });
    const { start } = path.reduce((parent, index) => parent.children[index] as XmlElement, root!);
    throw new InputError(`Line ${lineOf(this.document.text, this.piece, start)}: ${this.name} ${problem}.`);
  }

  private wrap(element: XmlElement): XmlNode {
    return new XmlNode(this.document, this.piece, element);
  }
}

function isElement(node: { type: string } | null, name?: string): node is XmlElement {
  return node?.type === "element" && (name === undefined || localName((node as XmlElement).name) === name);
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

/** Finds the deferred elements and enforces the limits. Whether the text is well-formed is left to the parser. */
function cutPieces(text: string, deferred: readonly string[]): Piece {
  let end = text.length;
  // Editors and file copies leave blank lines before the declaration, and zeros or Ctrl-Z after the end.
  while (end > 0 && text.charCodeAt(end - 1) <= 0x20) end--;
  const whole: Piece = { name: "", start: text.indexOf("<"), end, inner: undefined };
  const open = [{ piece: whole, depth: 0, elements: 0 }];
  const refuse = (at: number, problem: string): InputError => new InputError(`Line ${lineAt(text, at)}: ${problem}.`);
  let depth = 0;
  MARKUP.lastIndex = 0;
  for (let match; (match = MARKUP.exec(text));) {
    const { 1: name, index: start } = match;
    const after = MARKUP.lastIndex;
    const current = open[open.length - 1];
    if (name === undefined) {
      if (match[0].startsWith("<!D")) throw refuse(start, "A DOCTYPE that declares entities is not accepted");
    } else if (text[start + 1] === "/") {
      if (open.length > 1 && depth === current.depth) open.pop()!.piece.end = after;
      depth--;
    } else if (++current.elements > MAX_XML_ELEMENTS) {
      throw refuse(start, `There are more elements in one place than the limit of ${MAX_XML_ELEMENTS}`);
    } else if (text[after - 2] !== "/") {
      if (++depth > MAX_XML_DEPTH) throw refuse(start, `Elements nest deeper than the limit of ${MAX_XML_DEPTH}`);
      const known = deferred.indexOf(localName(name));
      if (known < 0) continue;
      const piece = { name: deferred[known], start, end, inner: undefined };
      (current.piece.inner ??= []).push(piece);
      open.push({ piece, depth, elements: 0 });
    }
  }
  // An element is left open, so the cuts are wrong from there on. The parser finds the fault in the innermost.
  return open[open.length - 1].piece;
}

function placeholder({ name }: Piece, index: number): string {
  return `<${name} ${PIECE}="${index}"/>`;
}

function pieceText(text: string, { start, end, inner = [] }: Piece): string {
  let result = "";
  inner.forEach((piece, i) => {
    result += text.slice(start, piece.start) + placeholder(piece, i);
    start = piece.end;
  });
  return result + text.slice(start, end);
}

function parsePiece(document: Document, piece: Piece): XmlNode {
  try {
    return new XmlNode(document, piece, document.parse(pieceText(document.text, piece)).root!);
  } catch (error) {
    const { message, pos = 0 } = error as Error & { pos?: number };
    const reason = message.replace(/ \(line \d+, column \d+\)[^]*/, "").slice(0, 200);
    throw new InputError(`Line ${lineOf(document.text, piece, pos)}: The XML is not well-formed. ${reason}.`);
  }
}

/** The line in the whole text of an offset in the text of a piece. */
function lineOf(text: string, { start, inner = [] }: Piece, offset: number): number {
  let at = start + offset;
  for (let i = 0; i < inner.length && inner[i].start < at; i++) {
    at += inner[i].end - inner[i].start - placeholder(inner[i], i).length;
  }
  return lineAt(text, at);
}

function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}
