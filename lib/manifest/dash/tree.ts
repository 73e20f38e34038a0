// The elements of an MPD, with their lines and typed attributes.
import type { XmlElement } from "npm:@rgrove/parse-xml@5.0.0";
import type { RuleInfo } from "../../rule/rule.ts";
import { detectEncoding } from "../../text/decode.ts";
import { loadXmlParser } from "../../text/xml_parser.ts";
import type { Document } from "../files.ts";
import type { PackageFindings } from "../findings.ts";
import { MAX_XML_DEPTH, MAX_XML_ELEMENTS, overLimit } from "../limits.ts";
import { excerpt } from "../location.ts";
import type { Place, Stated } from "../model.ts";
import * as rules from "./rules.ts";
import type { ValueType } from "./values.ts";

const NAMESPACE = "urn:mpeg:dash:schema:mpd:2011";

/** The root element, or nothing after a finding that the text is no MPD. */
export async function parseMpd({ source, bytes }: Document, findings: PackageFindings): Promise<MpdNode | undefined> {
  const encoding = detectEncoding(bytes);
  const text = new TextDecoder(encoding === "utf-32" ? "utf-8" : encoding).decode(bytes).replace(/\r\n?/g, "\n");
  checkSize(text);
  const tree = new MpdTree(source, text, findings);
  const parse = await loadXmlParser();
  let element: XmlElement;
  try {
    element = parse(text, { includeOffsets: true }).root!;
  } catch (error) {
    const { message, line = 1 } = error as Error & { line?: number };
    // The parser's words may quote a piece of a URL's query.
    const reason = message.replace(/ \(line \d+, column \d+\)[^]*/, "").replace(/(entity[^:]*):.*/is, "$1").slice(
      0,
      200,
    );
    return void findings.add(rules.xml, { source, line }, { message: `The XML is not well-formed. ${reason}.` });
  }
  const root = new MpdNode(tree, element);
  const prefix = element.name.slice(0, Math.max(0, element.name.indexOf(":")));
  const namespace = element.attributes[prefix ? `xmlns:${prefix}` : "xmlns"];
  // An early corrigendum spelt it with capitals, and players take both.
  if (namespace?.toLowerCase() !== NAMESPACE) {
    const found = namespace === undefined ? "has no namespace" : `has the namespace "${excerpt(namespace)}"`;
    root.report(rules.xml, "xmlns", `MPD ${found}. Write xmlns="${NAMESPACE}".`);
  }
  return root;
}

/** The parser is recursive and builds a tree, so the limits are held before it runs. */
function checkSize(text: string): void {
  const closers: Readonly<Record<string, string>> = { "<!--": "-->", "<![CDATA[": "]]>", "<?": "?>", "<!": ">" };
  const marks = /<!--|<!\[CDATA\[|<[?!/]?/g;
  const tagEnd = /["'>]/g;
  let [depth, elements] = [0, 0];
  for (let mark; (mark = marks.exec(text));) {
    let end = marks.lastIndex;
    if (mark[0] === "</") depth--;
    else if (mark[0] !== "<") end = text.indexOf(closers[mark[0]], end);
    else {
      for (; end > 0; end = text.indexOf(text[end], end + 1) + 1) {
        tagEnd.lastIndex = end;
        end = tagEnd.exec(text)?.index ?? -1;
        if (end < 0 || text[end] === ">") break;
      }
      if (++elements > MAX_XML_ELEMENTS) throw overLimit("the number of XML elements", MAX_XML_ELEMENTS);
      if (text[end - 1] !== "/" && ++depth > MAX_XML_DEPTH) {
        throw overLimit("the nesting of XML elements", MAX_XML_DEPTH);
      }
    }
    if (end <= 0) return;
    marks.lastIndex = end;
  }
}

class MpdTree {
  private readonly lineStarts = [0];
  /** What was reported, since an element is read once for each Representation below it. */
  readonly reported = new Set<string>();

  constructor(readonly source: string, readonly text: string, readonly findings: PackageFindings) {
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.lineStarts.push(at + 1);
  }

  lineAt(offset: number): number {
    let [low, high] = [0, this.lineStarts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.lineStarts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return low + 1;
  }
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

/** An element. Names are compared without their prefix, since packagers bind a namespace to different ones. */
export class MpdNode {
  readonly name: string;
  private byName: Map<string, MpdNode[]> | undefined;
  private prefixed: Map<string, string> | undefined;

  constructor(private readonly tree: MpdTree, private readonly element: XmlElement) {
    this.name = localName(element.name);
  }

  get line(): number {
    return this.tree.lineAt(this.element.start);
  }

  get at(): Place {
    return { source: this.tree.source, line: this.line };
  }

  get text(): string {
    return this.element.text.trim();
  }

  children(name: string): MpdNode[] {
    if (!this.byName) {
      const elements = this.element.children.filter((node): node is XmlElement => node.type === "element");
      this.byName = new Map();
      for (const node of elements.map((element) => new MpdNode(this.tree, element))) {
        if (!this.byName.get(node.name)?.push(node)) this.byName.set(node.name, [node]);
      }
    }
    return this.byName.get(name) ?? [];
  }

  child(name: string): MpdNode | undefined {
    return this.children(name)[0];
  }

  /** An attribute as it is written. "*:name" is one of another namespace. */
  raw(name: string): string | undefined {
    const { attributes } = this.element;
    if (!name.startsWith("*:")) return attributes[name];
    this.prefixed ??= new Map(Object.entries(attributes).map(([key, value]) => [localName(key), value]));
    return this.prefixed.get(name.slice(2));
  }

  has(name: string): boolean {
    return this.raw(name) !== undefined;
  }

  /** Undefined if it is absent, or after a finding that it is not of the type. */
  get<T>(name: string, type: ValueType<T>): T | undefined {
    const text = this.raw(name);
    const value = text === undefined ? undefined : type.parse(text.trim());
    if (text !== undefined && value === undefined) {
      this.report(rules.value, name, `${this.label(name)} is "${excerpt(text)}"; it must be ${type.words}.`);
    }
    return value;
  }

  stated<T>(name: string, type: ValueType<T>): Stated<T> | undefined {
    const value = this.get(name, type);
    return value === undefined ? undefined : { value, name: `@${localName(name)}`, at: this.placeOf(name) };
  }

  /** Reports each attribute that is absent. */
  require(...names: string[]): void {
    for (const name of names) if (!this.has(name)) this.report(rules.required, name, `${this.name} has no @${name}.`);
  }

  /** `name` is the attribute or the child that it is about. */
  report(rule: RuleInfo, name: string, message: string): void {
    const { reported, findings } = this.tree;
    const key = `${this.element.start} ${rule.id} ${name}`;
    if (reported.has(key)) return;
    reported.add(key);
    findings.add(rule, this.placeOf(name), { field: /^[A-Z]/.test(name) ? name : this.label(name), message });
  }

  private label(attribute: string): string {
    return `${this.name}@${localName(attribute)}`;
  }

  /** A tag may have a line for each attribute. */
  private placeOf(attribute: string): Place {
    const { tree, element: { start } } = this;
    const tag = this.has(attribute) ? tree.text.slice(start, start + 4096) : "";
    const found = tag.search(new RegExp(`(?<=[\\s:])${localName(attribute)}\\s*=`));
    return { source: tree.source, line: tree.lineAt(start + Math.max(0, found)) };
  }
}

/** Elements of which the first inherits what it lacks from the others. */
export class Inherited {
  constructor(readonly nodes: readonly MpdNode[]) {}

  owner(attribute: string): MpdNode | undefined {
    return this.nodes.find((node) => node.has(attribute));
  }

  get<T>(name: string, type: ValueType<T>): T | undefined {
    return this.owner(name)?.get(name, type);
  }

  stated<T>(name: string, type: ValueType<T>): Stated<T> | undefined {
    const owner = this.owner(name);
    const stated = owner?.stated(name, type);
    return stated && { ...stated, shared: owner !== this.nodes[0] };
  }

  /** The children of that name, of the first element that has any. */
  children(name: string): MpdNode[] {
    return this.nodes.find((node) => node.child(name))?.children(name) ?? [];
  }

  /** The first child of that name in each element. */
  below(name: string): Inherited {
    return new Inherited(this.nodes.flatMap((node) => node.child(name) ?? []));
  }
}
