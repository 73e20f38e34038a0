// The little of MP4 and WebM that it takes to find and judge the edges of segments, on bytes in memory.
import { unsigned, vintLength, vintValue } from "../../container/matroska/ebml.ts";
import { fourCc } from "../../container/mp4/box_tree.ts";

export interface BoxHeader {
  type: string;
  /** Infinity for a box that runs to the end of its file. */
  size: number;
  header: number;
}

/** Undefined if the bytes at `at` are no whole box header. */
export function boxHeader(bytes: Uint8Array, at: number): BoxHeader | undefined {
  if (at + 8 > bytes.length) return;
  const header = unsigned(bytes, at, 4) === 1 ? 16 : 8;
  const size = header === 16 ? unsigned(bytes, at + 8, 8) : unsigned(bytes, at, 4) || Infinity;
  const type = fourCc(bytes, at + 4);
  return size >= header && type.length === 4 ? { type, size, header } : undefined;
}

/** The bodies of the boxes of one type among those that fill `bytes`. */
export function boxesOfType(bytes: Uint8Array, type: string): Uint8Array[] {
  const bodies: Uint8Array[] = [];
  for (let at = 0, box; (box = boxHeader(bytes, at)); at += box.size) {
    if (box.type === type) bodies.push(bytes.subarray(at + box.header, at + box.size));
  }
  return bodies;
}

export interface SegmentIndex {
  timescale: number;
  earliestTime: number;
  /** From the end of the box to the first byte that it refers to. */
  firstOffset: number;
  /** `sapType` is 0 unless the subsegment is said to start with a stream access point of a known type. */
  references: { isIndex: boolean; size: number; duration: number; sapType: number }[];
}

/** Reads the body of a sidx box. Undefined if it is too short for its references, or has no timescale. */
export function parseSegmentIndex(body: Uint8Array): SegmentIndex | undefined {
  const width = body[0] === 0 ? 4 : 8;
  const table = 16 + 2 * width;
  const [count, timescale] = [unsigned(body, table - 2, 2), unsigned(body, 8, 4)];
  if (!(table + 12 * count <= body.length && timescale > 0)) return;
  const references = Array.from({ length: count }, (_, i) => {
    const at = table + 12 * i;
    return {
      isIndex: body[at] >= 0x80,
      size: unsigned(body, at, 4) % 2 ** 31,
      duration: unsigned(body, at + 4, 4),
      sapType: body[at + 8] >= 0x80 ? body[at + 8] >> 4 & 7 : 0,
    };
  });
  return {
    timescale,
    earliestTime: unsigned(body, 12, width),
    firstOffset: unsigned(body, 12 + width, width),
    references,
  };
}

/** An EBML element. `end` is Infinity where its size is unknown. */
export interface Element {
  id: number;
  /** Where its size field starts. */
  sizeAt: number;
  start: number;
  end: number;
}

/** Undefined if the bytes at `at` are no whole element header. */
export function elementAt(bytes: Uint8Array, at: number): Element | undefined {
  const idLength = vintLength(bytes[at] ?? 0);
  const sizeAt = at + idLength;
  const sizeLength = vintLength(bytes[sizeAt] ?? 0);
  const start = sizeAt + sizeLength;
  if (idLength > 4 || sizeLength > 8 || start > bytes.length) return;
  const unknown = bytes[sizeAt] === 0x1ff >> sizeLength &&
    bytes.subarray(sizeAt + 1, start).every((byte) => byte === 0xff);
  return {
    id: unsigned(bytes, at, idLength),
    sizeAt,
    start,
    end: unknown ? Infinity : start + vintValue(bytes, sizeAt, sizeLength),
  };
}

/** The children of `parent`, as far as `bytes` has their headers. */
export function elementsIn(bytes: Uint8Array, parent: Element): Element[] {
  const children: Element[] = [];
  for (let at = parent.start, child; at < parent.end && (child = elementAt(bytes, at)); at = child.end) {
    children.push(child);
  }
  return children;
}
