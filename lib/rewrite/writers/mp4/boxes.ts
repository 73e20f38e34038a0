// A tree of boxes that keeps every byte: written back unchanged, it is what was read.
import { fourCc } from "../../../container/mp4/box_tree.ts";
import { MAX_HEADER_ITEMS } from "../../../container/limits.ts";
import { type Fields, need, setUint, uint } from "./fields.ts";
import { damaged, tooLarge } from "./refusals.ts";

/** Where a box lies in the source. */
export interface BoxHeader {
  /** Latin-1, so that any four bytes can be written back. */
  type: string;
  offset: number;
  start: number;
  end: number;
  /** Its size is 0, which stands for the rest of its parent or of the file. */
  open: boolean;
}

/** `body` has the fields before the children, or everything if the box was not opened. A new box has the offset -1. */
export interface Box extends BoxHeader, Fields {
  children: Box[];
  /** What follows the last child and is no box, such as QuickTime's closing zeros. */
  tail: Uint8Array;
}

const NO_BYTES: Uint8Array = new Uint8Array(0);
/** The boxes that are opened, by the type of their parent. */
const OPENED: ReadonlyMap<string, readonly string[]> = new Map([
  ["moov", ["trak", "mvex"]],
  ["trak", ["mdia", "tref"]],
  ["mdia", ["minf"]],
  ["minf", ["stbl", "dinf"]],
  ["moof", ["traf"]],
]);

/** The header at `bytes[at]`, which lies at `offset` in the file. Undefined if no box that ends by `limit` is there. */
export function headerAt(bytes: Uint8Array, at: number, offset: number, limit: number): BoxHeader | undefined {
  if (offset + 8 > limit) return;
  const type = String.fromCharCode(bytes[at + 4], bytes[at + 5], bytes[at + 6], bytes[at + 7]);
  const fields = { type, body: bytes };
  const size = uint(fields, at);
  const start = offset + (size === 1 ? 16 : 8);
  if (start > limit || (size === 0 && type === "\0\0\0\0")) return;
  const end = size === 0 ? limit : offset + (size === 1 ? uint(fields, at + 8, 8) : size);
  return end >= start && end <= limit ? { type, offset, start, end, open: size === 0 } : undefined;
}

/** A box that was read, not yet opened. */
export function leaf({ type, offset, start, end, open }: BoxHeader, body: Uint8Array): Box {
  return { type, offset, start, end, open, body, children: [], tail: NO_BYTES };
}

export function newBox(type: string, body: Uint8Array): Box {
  return leaf({ type, offset: -1, start: 7, end: -1, open: false }, body);
}

/** Splits off the children that follow `fieldsSize` bytes of fields. They share the bytes of `box`. */
export function openBox(box: Box, fieldsSize: number): Box {
  need(box, fieldsSize);
  const { body, start, end } = box;
  let offset = start + fieldsSize;
  for (let header; (header = headerAt(body, offset - start, offset, end)); offset = header.end) {
    if (box.children.push(leaf(header, body.subarray(header.start - start, header.end - start))) > MAX_HEADER_ITEMS) {
      throw tooLarge(`a ${box.type} box holds more than the limit of ${MAX_HEADER_ITEMS} boxes`);
    }
  }
  box.body = fieldsSize > 0 ? body.subarray(0, fieldsSize) : NO_BYTES;
  if (offset < end) box.tail = body.subarray(offset - start);
  return box;
}

/** Opens a moov, moof or mfra box down to its tables. Bytes that could hide a table are refused. */
export function openTree(root: Box): Box {
  let boxes = 0;
  const open = (box: Box): void => {
    openBox(box, 0);
    if ((boxes += box.children.length) > MAX_HEADER_ITEMS) {
      throw tooLarge(`the ${root.type} box holds more than the limit of ${MAX_HEADER_ITEMS} boxes`);
    }
    if (box.tail.length >= 8 && box.tail.some((byte) => byte !== 0)) {
      throw damaged(`the ${box.type} box at byte ${box.offset} holds a box of a wrong size`);
    }
    for (const child of box.children) if (OPENED.get(box.type)?.includes(child.type)) open(child);
  };
  open(root);
  return root;
}

export function childrenOf(box: Box | undefined, ...types: string[]): Box[] {
  return box?.children.filter(({ type }) => types.includes(type)) ?? [];
}

/** The one child that has one of `types`. Two are refused, since players differ in which they take. */
export function optional(box: Box | undefined, ...types: string[]): Box | undefined {
  const [first, second] = childrenOf(box, ...types);
  if (second) throw damaged(`the ${box!.type} box at byte ${box!.offset} has two ${types.join(" or ")} boxes`);
  return first;
}

export function required(box: Box, ...types: string[]): Box {
  const found = optional(box, ...types);
  if (!found) throw damaged(`the ${box.type} box at byte ${box.offset} has no ${types.join(" or ")} box`);
  return found;
}

export function removeChildren(box: Box | undefined, test: (child: Box) => boolean): void {
  if (box) box.children = box.children.filter((child) => !test(child));
}

/** Adds `child` after the last child that has one of the types in `after`, or else first. */
export function insertChild(box: Box, child: Box, ...after: string[]): Box {
  box.children.splice(box.children.findLastIndex(({ type }) => after.includes(type)) + 1, 0, child);
  return child;
}

/** `box` and all that was opened below it. */
export function descendants(box: Box, into: Box[] = []): Box[] {
  into.push(box);
  for (const child of box.children) descendants(child, into);
  return into;
}

/** A four-character code among the fields, fit for a message. */
export function codeAt(box: Fields, at: number): string {
  need(box, at + 4);
  return fourCc(box.body, at);
}

export function sizeOf(box: Box): number {
  let size = box.start - box.offset + box.body.length + box.tail.length;
  for (const child of box.children) size += sizeOf(child);
  return size;
}

/** Writes a header of 8 or 16 bytes. */
export function writeHeader(into: Uint8Array, at: number, type: string, headerSize: number, size: number): void {
  const fields = { type, body: into };
  setUint(fields, at, 4, headerSize === 16 ? 1 : size);
  for (let i = 0; i < 4; i++) into[at + 4 + i] = type.charCodeAt(i);
  if (headerSize === 16) setUint(fields, at + 8, 8, size);
}

/** The bytes of a tree. `padding` is 0, or the size of a free box to add as its last child. */
export function bytesOf(root: Box, padding: number = 0): Uint8Array {
  const padded = padding > 0
    ? { ...root, children: [...root.children, newBox("free", new Uint8Array(padding - 8))] }
    : root;
  const bytes = new Uint8Array(sizeOf(padded));
  const write = (box: Box, from: number, last: boolean): number => {
    const headerSize = box.start - box.offset;
    bytes.set(box.body, from + headerSize);
    let at = from + headerSize + box.body.length;
    for (const child of box.children) at = write(child, at, child === box.children.at(-1) && !box.tail.length);
    bytes.set(box.tail, at);
    at += box.tail.length;
    writeHeader(bytes, from, box.type, headerSize, box.open && last ? 0 : at - from);
    return at;
  };
  write(padded, 0, true);
  return bytes;
}

/** How far from the start of `box` a byte of the source now lies. Undefined unless it is in a body that kept its size. */
export function positionIn(box: Box, offset: number): number | undefined {
  let at = box.start - box.offset;
  if (box.children.length === 0) {
    return offset >= box.start && box.body.length === box.end - box.start ? at + offset - box.start : undefined;
  }
  at += box.body.length;
  for (const child of box.children) {
    const inside = offset > child.offset && offset <= child.end ? positionIn(child, offset) : undefined;
    if (inside !== undefined) return at + inside;
    at += sizeOf(child);
  }
}
