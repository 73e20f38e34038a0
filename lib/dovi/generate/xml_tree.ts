import type { XmlElement } from "npm:@rgrove/parse-xml@5.0.0";
import type { ByteSource } from "../../media/source.ts";
import { InputError } from "../../rule/input_error.ts";
import type { RpuJobOptions } from "../intact.ts";
import { loadXmlParser, type XmlParser } from "../../text/xml_parser.ts";
import { countLines, localName, RUN_ATTRIBUTE, XmlPieces } from "./xml_pieces.ts";

interface Document {
  pieces: XmlPieces;
  parse: XmlParser;
}

/** Parses an element that was left for later. */
export type DeferredNode = () => XmlNode;

/** Parses XML, and gives its root. The elements named in `deferred` are reached through `XmlNode.deferred`. */
export async function parseXmlTree(
  source: ByteSource,
  deferred: readonly string[],
  onProgress?: RpuJobOptions["onProgress"],
): Promise<XmlNode> {
  const pieces = new XmlPieces(deferred);
  const whole = await pieces.read(source, onProgress);
  return parsePiece({ pieces, parse: await loadXmlParser() }, whole);
}

/** An element. Names are compared without their namespace prefix. */
export class XmlNode {
  constructor(
    private readonly document: Document,
    private readonly piece: number,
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
    return elementsOf(this.element, name).map((element) => this.wrap(element));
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

  /** The neighbouring elements that this one stands for, if its name is a deferred one. Ask only once. */
  deferred(): DeferredNode[] {
    const run = this.document.pieces.takeRun(Number(this.attribute(RUN_ATTRIBUTE)));
    return run ? openers(this.document, run) : this.fail("is empty");
  }

  /** Throws an InputError: "Line 7: NAME " and then `problem`. */
  fail(problem: string): never {
    // Lines and offsets slow the parser down, so it is only given them now.
    const path: number[] = [];
    for (let node = this.element; isElement(node.parent); node = node.parent) {
      path.unshift(elementsOf(node.parent).indexOf(node));
    }
    const { start } = path.reduce((parent, i) => elementsOf(parent)[i], parseWithLines(this.document, this.piece));
    throw new InputError(`Line ${lineOf(this.document, this.piece, start)}: ${this.name} ${problem}.`);
  }

  private wrap(element: XmlElement): XmlNode {
    return new XmlNode(this.document, this.piece, element);
  }
}

function openers(document: Document, pieces: readonly number[]): DeferredNode[] {
  return pieces.map((piece) => () => parsePiece(document, piece));
}

function isElement(node: { type: string } | null, name?: string): node is XmlElement {
  return node?.type === "element" && (name === undefined || localName((node as XmlElement).name) === name);
}

function elementsOf(parent: XmlElement, name?: string): XmlElement[] {
  return parent.children.filter((node): node is XmlElement => isElement(node, name));
}

function parsePiece(document: Document, piece: number): XmlNode {
  let root: XmlElement;
  try {
    root = document.parse(document.pieces.text(piece).replace(/>[\r\n]+<(?!!)/g, "><")).root!;
  } catch {
    root = parseWithLines(document, piece);
  }
  return new XmlNode(document, piece, root);
}

function parseWithLines(document: Document, piece: number): XmlElement {
  try {
    return document.parse(document.pieces.text(piece), { includeOffsets: true }).root!;
  } catch (error) {
    const { message, pos = 0 } = error as Error & { pos?: number };
    const reason = message.replace(/ \(line \d+, column \d+\)[^]*/, "").slice(0, 200);
    throw new InputError(`Line ${lineOf(document, piece, pos)}: The XML is not well-formed. ${reason}.`);
  }
}

function lineOf({ pieces }: Document, piece: number, offset: number): number {
  return pieces.lines[piece] + countLines(pieces.text(piece).slice(0, offset));
}
