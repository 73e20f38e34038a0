// Lists the segments of a file by its own index: a sidx box, or the Cues of WebM.
import { hasPrefix } from "../../bits/bytes.ts";
import { unsigned } from "../../container/matroska/ebml.ts";
import { INFO, SEGMENT } from "../../container/matroska/elements.ts";
import type { ByteRange, Resource } from "../../media/resource.ts";
import { readFully } from "../../media/source.ts";
import type { PackageFiles } from "../files.ts";
import type { Part, Rendition, Segment } from "../model.ts";
import { boxHeader, type Element, elementAt, elementsIn, parseSegmentIndex } from "../segments/syntax.ts";
import * as rules from "./rules.ts";
import type { MpdNode } from "./tree.ts";

/** A Representation with SegmentBase@indexRange. */
export interface IndexedFile {
  rendition: Rendition;
  file: Part;
  /** The element with @indexRange. */
  node: MpdNode;
  range: ByteRange;
  init: Part | undefined;
  timescale: number | undefined;
}

type Entry = Pick<Segment, "duration" | "start" | "access"> & { range: ByteRange };

/** A sidx box has less than this, and Cues have 20 bytes for each segment. */
const MAX_INDEX_SIZE = 16 << 20;
/** Enough of a WebM file to hold its Info element. */
const HEAD_SIZE = 1 << 16;
const [CUES, CUE_POINT, CUE_TIME, CUE_POSITIONS, CUE_CLUSTER, TIMESTAMP_SCALE] = [
  0x1c53bb6b,
  0xbb,
  0xb3,
  0xb7,
  0xf1,
  0x2ad7b1,
];

/** Says what is wrong with the index. */
class IndexFault extends Error {}

/** Replaces the rendition's one segment with those of its index. Where that fails, the file is read whole. */
export async function readIndex(indexed: IndexedFile, files: PackageFiles): Promise<void> {
  const { rendition, file, node, range } = indexed;
  const source = await files.open(file, { offset: range.offset, length: Math.min(range.length, MAX_INDEX_SIZE) });
  // The pass over the segments reports it.
  if (typeof source === "string") return;
  try {
    const head = await bytesOf(source, range.offset, Math.min(range.length, MAX_INDEX_SIZE));
    const isWebm = elementAt(head, 0)?.id === CUES;
    const entries = isWebm ? await fromCues(source, head, indexed) : await fromBoxes(source, head, indexed, files);
    if (entries.length === 0) throw new IndexFault("the index there lists no segment");
    if (isWebm) files.budget.segments(entries.length);
    const { uri, reach } = file;
    const init = indexed.init ??
      { ...file, range: { offset: 0, length: Math.min(range.offset, entries[0].range.offset) } };
    const { line } = node;
    rendition.segments = entries.map((entry) => ({ uri, reach, line, init, ...entry }));
    rendition.timing = "sidx";
  } catch (error) {
    if (!(error instanceof IndexFault)) throw error;
    const advice = await findIndex(source);
    const message = `@indexRange is ${node.raw("indexRange")!.trim()}, but in ${
      files.shown(file)
    } ${error.message}.${advice}`;
    rendition.findings.add(rules.index, node.at, { field: "@indexRange", message });
  } finally {
    source.close?.();
  }
}

async function bytesOf(source: Resource, offset: number, length: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(Math.max(0, Math.min(length, (source.size ?? Infinity) - offset)));
  return bytes.subarray(0, await readFully(source, bytes, offset));
}

/** The value to write, if a sidx box is among the first boxes. */
async function findIndex(source: Resource): Promise<string> {
  for (let offset = 0, boxes = 0; boxes < 16; boxes++) {
    const box = boxHeader(await bytesOf(source, offset, 16), 0);
    if (!box || box.type === "moof" || box.size === Infinity) break;
    if (box.type === "sidx") return ` Its sidx box is at ${offset}-${offset + box.size - 1}.`;
    offset += box.size;
  }
  return "";
}

async function fromBoxes(
  source: Resource,
  head: Uint8Array,
  indexed: IndexedFile,
  files: PackageFiles,
): Promise<Entry[]> {
  const entries: Entry[] = [];
  // A reference may lead to a further sidx box, always later in the file.
  const waiting: (Entry | number)[] = [indexed.range.offset];
  let reached = -1;
  for (let next; (next = waiting.pop()) !== undefined;) {
    if (typeof next !== "number") {
      entries.push(next);
      continue;
    }
    const isFirst = reached < 0;
    if (next <= reached) throw new IndexFault("the references of its sidx boxes overlap");
    reached = next;
    const box = boxHeader(isFirst ? head : await bytesOf(source, next, 16), 0);
    if (box?.type !== "sidx") throw new IndexFault(`no sidx box starts at byte ${next}`);
    const bytes = isFirst ? head : await bytesOf(source, next, Math.min(box.size, MAX_INDEX_SIZE));
    const index = box.size <= bytes.length ? parseSegmentIndex(bytes.subarray(box.header, box.size)) : undefined;
    if (!index) throw new IndexFault(`the sidx box at byte ${next} is not whole`);
    if (isFirst && indexed.timescale !== undefined && indexed.timescale !== index.timescale) {
      const violation = {
        field: "SegmentBase@timescale",
        actual: indexed.timescale,
        expected: `${index.timescale}, as in the sidx box`,
      };
      indexed.rendition.findings.add(rules.indexTimescale, indexed.node.at, violation);
    }
    let [offset, time] = [next + box.size + index.firstOffset, index.earliestTime];
    const parts = index.references.map(({ isIndex, size, duration, sapType }): Entry | number => {
      const entry = {
        range: { offset, length: size },
        start: time / index.timescale,
        duration: duration / index.timescale,
      };
      offset += size;
      time += duration;
      return isIndex ? entry.range.offset : { ...entry, access: sapType || undefined };
    });
    files.budget.segments(parts.length);
    for (const part of parts.reverse()) waiting.push(part);
  }
  return entries;
}

async function fromCues(source: Resource, cues: Uint8Array, { range }: IndexedFile): Promise<Entry[]> {
  const root = elementAt(cues, 0)!;
  if (root.end > cues.length) throw new IndexFault("the Cues there are not whole");
  const head = await bytesOf(source, 0, HEAD_SIZE);
  const segment = hasPrefix(head, [0x1a, 0x45, 0xdf, 0xa3]) ? elementAt(head, elementAt(head, 0)?.end ?? 0) : undefined;
  if (segment?.id !== SEGMENT) throw new IndexFault("no Segment element follows the EBML header");
  const child = (bytes: Uint8Array, parent: Element | undefined, id: number): Element | undefined =>
    parent && elementsIn(bytes, parent).find((element) => element.id === id);
  const number = (bytes: Uint8Array, parent: Element | undefined, id: number): number | undefined => {
    const element = child(bytes, parent, id);
    return element && element.end - element.start <= 8
      ? unsigned(bytes, element.start, element.end - element.start)
      : undefined;
  };
  const tick = (number(head, child(head, segment, INFO), TIMESTAMP_SCALE) ?? 1e6) / 1e9;
  const points: { offset: number; start: number }[] = [];
  for (const point of elementsIn(cues, root).filter(({ id }) => id === CUE_POINT)) {
    const [time, position] = [
      number(cues, point, CUE_TIME),
      number(cues, child(cues, point, CUE_POSITIONS), CUE_CLUSTER),
    ];
    if (!(time! >= 0 && position! >= 0)) throw new IndexFault("a CuePoint there has no time or no position");
    // Several key frames may be in one cluster.
    const offset = segment.start + position!;
    if (offset > (points.at(-1)?.offset ?? -1)) points.push({ offset, start: time! * tick });
  }
  const end = range.offset > (points.at(-1)?.offset ?? 0) ? range.offset : Infinity;
  return points.map(({ offset, start }, i) => ({
    range: { offset, length: (points[i + 1]?.offset ?? end) - offset },
    start,
    duration: (points[i + 1]?.start ?? NaN) - start,
  }));
}
