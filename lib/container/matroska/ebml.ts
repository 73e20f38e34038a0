import { StructReader } from "../../media/struct_reader.ts";
import { Findings } from "../../rule/findings.ts";
import { MAX_HEADER_ITEMS, MAX_HEADER_SIZE, MAX_NESTING } from "../limits.ts";
import { nestingLimit, sizeLimit } from "../rules.ts";
import type { SampleWindow } from "../sample_window.ts";
import type { DemuxRequest } from "../track.ts";
import { elementName, ELEMENTS, type ElementType } from "./elements.ts";
import { elementHeader, elementSize } from "./rules.ts";

/** The longest header: an ID of 4 bytes and a size of 8. */
export const MAX_ELEMENT_HEADER = 12;
/** Longer text is cut, since it is only shown. */
const MAX_TEXT_SIZE = 1024;

/** How many bytes the variable-size integer that starts with `first` has; 9 if `first` can't start one. */
export function vintLength(first: number): number {
  return Math.clz32(first) - 23;
}

/** The value of the variable-size integer of `length` bytes at `at`. */
export function vintValue(bytes: Uint8Array, at: number, length: number): number {
  return unsigned(bytes, at + 1, length - 1, bytes[at] & 0xff >> length);
}

/** A big-endian integer, after the leading part `value`. */
export function unsigned(bytes: Uint8Array, at: number, length: number, value: number = 0): number {
  for (let i = 0; i < length; i++) value = value * 256 + bytes[at + i];
  return value;
}

/** The ID and extent of an element. One object serves many elements. */
export class ElementHeader {
  id = 0;
  /** File offsets of the header, the body and the end. The end is Infinity where the size is unknown. */
  offset = 0;
  start = 0;
  end = 0;

  /** Reads the header at `offset`, of which the window holds `available` bytes. */
  read(window: SampleWindow, offset: number, available: number): "whole" | "cut" | "invalid" {
    const { bytes } = window;
    const at = offset - window.position;
    if (available < 1) return "cut";
    const idLength = vintLength(bytes[at]);
    if (idLength > 4 || bytes[at] === 0xff) return "invalid";
    if (available <= idLength) return "cut";
    const sizeAt = at + idLength;
    const sizeLength = vintLength(bytes[sizeAt]);
    if (sizeLength > 8) return "invalid";
    if (available < idLength + sizeLength) return "cut";
    let unknown = bytes[sizeAt] === 0x1ff >> sizeLength;
    for (let i = 1; unknown && i < sizeLength; i++) unknown = bytes[sizeAt + i] === 0xff;
    this.id = unsigned(bytes, at, idLength);
    this.offset = offset;
    this.start = offset + idLength + sizeLength;
    this.end = unknown ? Infinity : this.start + vintValue(bytes, sizeAt, sizeLength);
    return "whole";
  }
}

/** An element with its value or children. */
export interface Element {
  name: string;
  offset: number;
  start: number;
  end: number;
  value: number | string | Uint8Array | undefined;
  children: Element[];
  /** It could not be read whole, so what it lacks is no news. */
  damaged: boolean;
}

/** Reads a master element with all that is in it, forwards only. */
export class ElementTreeReader {
  private readonly window: SampleWindow;
  private readonly context: Pick<DemuxRequest, "findings" | "structs">;
  private readonly header = new ElementHeader();
  private items = 0;
  private kept = 0;

  constructor(window: SampleWindow, context: Pick<DemuxRequest, "findings" | "structs">) {
    this.window = window;
    this.context = context;
  }

  /** Reads the element of `header`. One that is not `needed` may exceed the limits on size, and is then cut short. */
  async read(header: ElementHeader, needed: boolean = true): Promise<Element> {
    const root = newElement(header);
    this.items = this.kept = 0;
    await this.readChildren(root, 1);
    if (this.exhausted() && needed) {
      const limit = this.items > MAX_HEADER_ITEMS
        ? `${MAX_HEADER_ITEMS} elements`
        : `${MAX_HEADER_SIZE >> 20} MiB of values`;
      const message = `${root.name} holds more than the limit of ${limit}.`;
      this.context.findings.at(root.offset).check(sizeLimit, { field: root.name, message });
    }
    if (this.context.structs.inspecting) this.context.structs.show(root.name, root.offset, plain(root));
    return root;
  }

  private async readChildren(parent: Element, depth: number): Promise<void> {
    const { window, header, context: { findings } } = this;
    let offset = parent.start;
    if (depth >= MAX_NESTING && offset < parent.end) {
      const message = `${parent.name} holds elements past the limit of ${MAX_NESTING} levels.`;
      findings.at(parent.offset).check(nestingLimit, { message });
    }
    while (depth < MAX_NESTING && offset < parent.end && !this.exhausted()) {
      const wanted = Math.min(MAX_ELEMENT_HEADER, parent.end - offset);
      const available = window.holds(offset, wanted) ? wanted : await window.fetch(offset, wanted);
      const state = header.read(window, offset, available);
      // The caller reports the end of the file.
      if (state === "cut" && available < wanted) break;
      if (state !== "whole") {
        findings.at(offset).check(elementHeader, {
          message: `${parent.name} contains bytes that are not a valid element.`,
        });
        break;
      }
      if (header.end > parent.end) {
        findings.at(offset).check(elementSize, sizeFault(header, parent.name, parent.end));
        break;
      }
      const element = newElement(header);
      const type = ELEMENTS.get(header.id)?.type ?? "opaque";
      const size = element.end - element.start;
      this.items++;
      if (type === "master") await this.readChildren(element, depth + 1);
      else if (!suitsType(type, size)) {
        const message = `${element.name} has ${size} bytes; it must have ${
          type === "float" ? "0, 4 or 8" : "at most 8"
        }.`;
        findings.at(offset).check(elementSize, { field: element.name, actual: size, message });
        element.damaged = true;
      } else if (type !== "opaque") {
        const count = type === "string" ? Math.min(size, MAX_TEXT_SIZE) : size;
        if ((this.kept += count) > MAX_HEADER_SIZE) break;
        if (!window.holds(element.start, count) && await window.fetch(element.start, count) < count) break;
        element.value = valueOf(window, type, element.start - window.position, count);
      }
      parent.children.push(element);
      parent.damaged ||= element.damaged;
      offset = element.end;
    }
    parent.damaged ||= offset < parent.end;
  }

  private exhausted(): boolean {
    return this.items > MAX_HEADER_ITEMS || this.kept > MAX_HEADER_SIZE;
  }
}

/** A reader that reports and shows nothing, for an element that is read out of its turn. */
export function quietReader(window: SampleWindow): ElementTreeReader {
  return new ElementTreeReader(window, { findings: new Findings(), structs: new StructReader() });
}

/** Says that an element ends after its parent, or has no size. */
export function sizeFault(
  header: ElementHeader,
  parent: string,
  parentEnd: number,
): { field: string; message: string } {
  const name = elementName(header.id);
  const message = header.end === Infinity
    ? `The size of ${name} is unknown; only a Segment or a Cluster may have no size.`
    : `The size of ${name} is ${header.end - header.start}; it must be at most the ` +
      `${Math.max(0, parentEnd - header.start)} bytes left in ${parent}.`;
  return { field: ELEMENTS.has(header.id) ? name : "size", message };
}

function newElement({ id, offset, start, end }: ElementHeader): Element {
  return { name: elementName(id), offset, start, end, value: undefined, children: [], damaged: false };
}

function suitsType(type: ElementType, size: number): boolean {
  return type === "float" ? size === 0 || size === 4 || size === 8 : size <= 8 || (type !== "uint" && type !== "int");
}

function valueOf({ bytes, view }: SampleWindow, type: ElementType, at: number, size: number): Element["value"] {
  if (type === "binary") return bytes.slice(at, at + size);
  if (type === "string") return new TextDecoder().decode(bytes.subarray(at, at + size)).split("\0")[0];
  // An empty element stands for its default, which the reader of each value knows.
  if (size === 0) return type === "int" ? 0 : undefined;
  if (type === "float") return size === 4 ? view.getFloat32(at) : view.getFloat64(at);
  return unsigned(bytes, at + 1, size - 1, type === "int" ? view.getInt8(at) : bytes[at]);
}

/** An element as `inspect` shows it: children by name, with a list where a name repeats. */
function plain(element: Element): unknown {
  if (element.children.length === 0) return element.value ?? { size: element.end - element.start };
  const byName = new Map<string, unknown[]>();
  for (const child of element.children) {
    if (!byName.has(child.name)) byName.set(child.name, []);
    byName.get(child.name)!.push(plain(child));
  }
  return Object.fromEntries([...byName].map(([name, values]) => [name, values.length > 1 ? values : values[0]]));
}

/** The first child with a name. */
export function childNamed(parent: Element | undefined, name: string): Element | undefined {
  return parent?.children.find((child) => child.name === name);
}

/** Every child with a name. */
export function childrenNamed(parent: Element | undefined, name: string): Element[] {
  return parent?.children.filter((child) => child.name === name) ?? [];
}

/** The value of a child that is a number. */
export function numberIn(parent: Element | undefined, name: string): number | undefined {
  const value = childNamed(parent, name)?.value;
  return typeof value === "number" ? value : undefined;
}

/** The bytes of a binary child, with their offset. */
export function payloadIn(
  parent: Element | undefined,
  name: string,
): { bytes: Uint8Array; offset: number } | undefined {
  const child = childNamed(parent, name);
  return child?.value instanceof Uint8Array ? { bytes: child.value, offset: child.start } : undefined;
}
