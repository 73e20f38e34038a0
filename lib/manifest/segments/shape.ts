// Looks at the outline of one segment. A segment that is cut short would take in the start of the next when they are
// joined, and the fault would show in the wrong file.
import { hasPrefix } from "../../bits/bytes.ts";
import { CLUSTER, EBML, SEGMENT, TRACKS } from "../../container/matroska/elements.ts";
import { PACKET_SIZE, pidOf, SYNC_BYTE } from "../../container/mpegts/packet.ts";
import type { Content } from "./feed.ts";
import { boxesOfType, boxHeader, elementAt, parseSegmentIndex } from "./syntax.ts";

export type SegmentFormat = "mp4" | "mpegts" | "matroska";

/** Something at an offset from the start of the segment. */
export interface Flaw {
  offset: number;
  /** Completes "The segment ...". */
  what: string;
}

export interface Shape {
  /** "other" is packed audio, subtitles or an image. Undefined for anything else. */
  format: SegmentFormat | "other" | undefined;
  /** It can't be read. */
  damage?: Flaw;
  /** It describes its tracks: it has a moov box, a Tracks element or a program association table. */
  hasHeader: boolean;
  hasMedia: boolean;
  /** The first fragment that counts its offsets from the start of the file, and the first without a tfdt box. */
  absoluteFragment?: number;
  untimedFragment?: number;
  /** Where its sidx boxes start. */
  indexes: number[];
  wrongIndex?: Flaw;
}

const FIRST_BOXES = new Set("ftyp styp moov moof sidx emsg prft free skip uuid ssix mdat wide".split(" "));
const OTHER_MEDIA = ["ID3", "WEBVTT", "\xef\xbb\xbfWEBVTT", "\x0b\x77", "\xff\xd8\xff", "\x89PNG"];
const MAX_INSPECTED_BOX = 1 << 20;
/** The tables are mostly in the first packets. */
const TABLE_SEARCH_STEP = 20 * PACKET_SIZE;

/** Past `depth` bytes, it trusts the segment. That spares a second download of a long one with many fragments. */
export async function shapeOf(content: Content, depth: number): Promise<Shape> {
  const head = await content.view(0, PACKET_SIZE + 1);
  const shape: Shape = { format: undefined, hasHeader: false, hasMedia: false, indexes: [] };
  if (FIRST_BOXES.has(boxHeader(head, 0)?.type ?? "")) await walkBoxes(content, depth, shape);
  else if (head[0] === SYNC_BYTE && (head[PACKET_SIZE] ?? SYNC_BYTE) === SYNC_BYTE) {
    await walkPackets(content, depth, shape);
  } else if ([EBML, CLUSTER].includes(elementAt(head, 0)?.id ?? 0)) await walkElements(content, depth, shape);
  else if (OTHER_MEDIA.some((prefix) => hasPrefix(head, prefix)) || (head[0] === 0xff && head[1] >= 0xe0)) {
    shape.format = "other";
  } else {
    const isMarkup = /^\s*</.test(String.fromCharCode(...head.subarray(0, 16)));
    const what = isMarkup ? "is HTML or XML, and not media" : "doesn't start as MP4, WebM or a transport stream does";
    shape.damage = { offset: 0, what };
  }
  return shape;
}

async function walkBoxes(content: Content, depth: number, shape: Shape): Promise<void> {
  shape.format = "mp4";
  const { size } = content;
  /** The offsets at which the sidx boxes say that a box starts, each with its sidx box. */
  const promised = new Map<number, number>();
  let [offset, last] = [0, ""];
  while (offset < size) {
    if (offset > depth) return void (shape.hasMedia = true);
    promised.delete(offset);
    const box = boxHeader(await content.view(offset, 16), 0);
    if (!box) {
      return void (shape.damage = { offset, what: `has ${size - offset} bytes at its end that are not a valid box` });
    }
    const end = box.size === Infinity ? size : offset + box.size;
    if (end > size) {
      return void (shape.damage = { offset, what: `ends ${end - size} bytes before its ${box.type} box does` });
    }
    const isRead = (box.type === "moof" || box.type === "sidx") && end - offset <= MAX_INSPECTED_BOX;
    const body = isRead ? await content.view(offset + box.header, end - offset - box.header) : undefined;
    if (box.type === "moov") shape.hasHeader = true;
    else if (box.type === "mdat") shape.hasMedia ||= last === "moof" || end > offset + box.header;
    else if (box.type === "moof" && body) inspectFragment(body, offset, shape);
    else if (box.type === "sidx" && body) {
      shape.indexes.push(offset);
      const index = parseSegmentIndex(body);
      if (!index) shape.wrongIndex ??= { offset, what: "has a sidx box that is not whole" };
      let edge = end + (index?.firstOffset ?? 0);
      for (const reference of index?.references ?? []) promised.set(edge, offset).set(edge += reference.size, offset);
    }
    if (box.type === "moof" || box.type === "mdat") last = box.type;
    offset = end;
  }
  if (last === "moof") shape.damage = { offset, what: "ends after a moof box, without its mdat box" };
  // The index of a whole file may lie in one of its ranges.
  const [edge, index] =
    [...promised].find(([edge]) => edge < size || (edge > size && content.isWholeFile && shape.hasMedia)) ?? [];
  if (index !== undefined) {
    shape.wrongIndex ??= {
      offset: index,
      what: `has a sidx box that refers to byte ${content.offset + edge!}, where no box starts`,
    };
  }
}

function inspectFragment(moof: Uint8Array, offset: number, shape: Shape): void {
  for (const traf of boxesOfType(moof, "traf")) {
    if (boxesOfType(traf, "tfhd")[0]?.[3] & 1) shape.absoluteFragment ??= offset;
    if (boxesOfType(traf, "tfdt").length === 0) shape.untimedFragment ??= offset;
  }
}

async function walkPackets(content: Content, depth: number, shape: Shape): Promise<void> {
  shape.format = "mpegts";
  shape.hasMedia = true;
  const rest = content.size % PACKET_SIZE;
  if (rest > 0) return void (shape.damage = { offset: content.size - rest, what: `ends ${rest} bytes into a packet` });
  for (let offset = 0; offset < content.size && !shape.hasHeader; offset += TABLE_SEARCH_STEP) {
    const bytes = await content.view(offset, TABLE_SEARCH_STEP);
    shape.hasHeader = offset > depth;
    for (let at = 0; at < bytes.length && !shape.hasHeader; at += PACKET_SIZE) shape.hasHeader = pidOf(bytes, at) === 0;
  }
}

async function walkElements(content: Content, depth: number, shape: Shape): Promise<void> {
  shape.format = "matroska";
  for (let offset = 0; offset < content.size;) {
    const element = elementAt(await content.view(offset, 12), 0);
    if (!element) {
      return void (shape.damage = {
        offset,
        what: `has ${content.size - offset} bytes at its end that are not a valid element`,
      });
    }
    shape.hasHeader ||= element.id === TRACKS;
    shape.hasMedia ||= element.id === CLUSTER;
    if (element.id === SEGMENT) offset += element.start;
    else if (element.end === Infinity || offset > depth) return;
    else if (offset + element.end <= content.size) offset += element.end;
    else {
      const name = element.id === CLUSTER ? "Cluster" : "last element";
      return void (shape.damage = {
        offset,
        what: `ends ${offset + element.end - content.size} bytes before its ${name} does`,
      });
    }
  }
}

/** An init segment of WebM may give the size of a whole file. Players ignore it, since they may skip segments. */
export function withOpenSegment(init: Uint8Array): Uint8Array {
  const segment = elementAt(init, elementAt(init, 0)?.end ?? 0);
  if (segment?.id !== SEGMENT) return init;
  const copy = init.slice().fill(0xff, segment.sizeAt, segment.start);
  copy[segment.sizeAt] = 0x1ff >> segment.start - segment.sizeAt;
  return copy;
}
