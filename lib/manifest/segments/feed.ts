// Opens the files of a rendition's segments: each only once while it is needed, and from a server ahead of time.
import type { ByteRange, Resource } from "../../media/resource.ts";
import { readFully } from "../../media/source.ts";
import type { Absence, PackageFiles } from "../files.ts";
import type { Part } from "../model.ts";

/** The bytes of one segment. Offsets count from its start. It stays good while the feed is asked for one more. */
export interface Content {
  size: number;
  /** Where it starts in its file. */
  offset: number;
  isWholeFile: boolean;
  read(into: Uint8Array, offset: number): number | Promise<number>;
  /** Up to `length` bytes, which may not be changed. */
  view(offset: number, length: number): Uint8Array | Promise<Uint8Array>;
}

/** A file that was found. Where only its size was asked for, it has neither `head` nor `source`. */
interface OpenFile {
  size: number;
  /** The start of the wanted range, which has the headers. If it is all of the range, the file is closed. */
  head?: Uint8Array;
  source?: Resource;
}

/** Segments that follow each other in one file. */
interface FileGroup {
  part: Part;
  wanted: ByteRange;
  opening?: Promise<OpenFile | Absence>;
  withBytes?: boolean;
}

const AHEAD = 16;
const HEAD_SIZE = 4 << 10;
/** Demuxers look up to 4 MiB ahead, and then come back. A local file is cheap to open again, so few stay open. */
const KEPT_SIZE = 12 << 20;
const MOST_KEPT_OF_ONE = 4 << 20;
const LEAST_WEIGHT = 2 * HEAD_SIZE;
const WHOLE: ByteRange = { offset: 0, length: Infinity };

export class SegmentFeed {
  private readonly groups: FileGroup[] = [];
  private readonly groupOf: Uint32Array;
  /** The weight of each group that was asked for, the latest last. */
  private readonly kept = new Map<FileGroup, number>();
  private keptSize = 0;

  constructor(private readonly files: PackageFiles, private readonly parts: readonly (Part & { gap?: boolean })[]) {
    this.groupOf = new Uint32Array(parts.length);
    parts.forEach((part, i) => {
      if (part.gap) return;
      const last = this.groups.at(-1);
      const { range } = part;
      if (last?.part.uri === part.uri && range && range.offset >= last.wanted.offset + last.wanted.length) {
        last.wanted = { offset: last.wanted.offset, length: range.offset + range.length - last.wanted.offset };
      } else this.groups.push({ part, wanted: range ?? WHOLE });
      this.groupOf[i] = this.groups.length - 1;
    });
  }

  /** The size of the file that holds a part. */
  async fileSize(index: number, withBytes: boolean): Promise<number | Absence> {
    const file = await this.visit(index, withBytes);
    return typeof file === "string" ? file : file.size;
  }

  /** The bytes of a part, as far as its file has them. */
  async content(index: number): Promise<Content | Absence> {
    const file = await this.visit(index, true);
    if (typeof file === "string") return file;
    const { offset, length } = this.parts[index].range ?? WHOLE;
    const size = Math.max(0, Math.min(length, file.size - offset));
    const place = { size, offset, isWholeFile: size === file.size };
    const { source } = file;
    const from = offset - this.groups[this.groupOf[index]].wanted.offset;
    const head = file.head!.subarray(from, from + size);
    if (!source) return heldContent(head, place);
    const read: Content["read"] = (into, at) => source.read(into.subarray(0, Math.max(0, size - at)), offset + at);
    const view: Content["view"] = (at, length) => {
      const end = Math.min(size, at + length);
      if (end <= head.length) return head.subarray(at, end);
      const part = new Uint8Array(Math.max(0, end - at));
      return readFully(source, part, offset + at).then((count) => part.subarray(0, count));
    };
    return { ...place, read, view };
  }

  /** Waits for what is under way, so that no request outlives the check. */
  async close(): Promise<void> {
    await Promise.all(this.groups.filter(({ opening }) => opening).map((group) => this.release(group)));
  }

  private async visit(index: number, withBytes: boolean): Promise<OpenFile | Absence> {
    const { groups, kept } = this;
    const at = this.groupOf[index];
    const group = groups[at];
    const opening = this.open(group, withBytes);
    if (!kept.has(group) && group.part.reach === "remote") {
      for (const next of groups.slice(at + 1, at + 1 + AHEAD)) this.open(next, withBytes);
    }
    const file = await opening;
    const isOpen = typeof file !== "string" && file.source !== undefined;
    const held = !isOpen ? 0 : group.part.reach === "remote" ? file.size : Infinity;
    const weight = Math.max(LEAST_WEIGHT, Math.min(held, MOST_KEPT_OF_ONE));
    this.keptSize += weight - (kept.get(group) ?? 0);
    kept.delete(group);
    kept.set(group, weight);
    if (this.keptSize > KEPT_SIZE) {
      // Many at a time, since a Map is slow to give its first entry after many deletions.
      for (const [oldest, weight] of kept) {
        if (this.keptSize <= KEPT_SIZE * 0.75 || oldest === group) break;
        kept.delete(oldest);
        this.keptSize -= weight;
        this.release(oldest);
      }
    }
    return file;
  }

  private open(group: FileGroup, withBytes: boolean): Promise<OpenFile | Absence> {
    if (group.opening && (group.withBytes || !withBytes)) return group.opening;
    group.withBytes = withBytes;
    group.opening = this.load(group, withBytes);
    // One that was opened ahead may never be awaited.
    group.opening.catch(() => {});
    return group.opening;
  }

  private async load({ part, wanted }: FileGroup, withBytes: boolean): Promise<OpenFile | Absence> {
    const source = await this.files.open(part, withBytes ? wanted : { offset: 0, length: 1 });
    if (typeof source === "string") return source;
    let isKept = false;
    try {
      const size = source.size ?? await sizeByReading(source);
      if (!withBytes) return { size };
      const length = Math.max(0, Math.min(wanted.length, size - wanted.offset));
      const head = new Uint8Array(Math.min(length, HEAD_SIZE));
      await readFully(source, head, wanted.offset);
      isKept = length > head.length;
      return { size, head, source: isKept ? source : undefined };
    } finally {
      if (!isKept) source.close?.();
    }
  }

  private async release(group: FileGroup): Promise<void> {
    const { opening } = group;
    group.opening = undefined;
    const file = await opening?.catch(() => undefined);
    if (typeof file === "object") file.source?.close?.();
  }
}

/** Content that is in memory. */
export function heldContent(
  bytes: Uint8Array,
  { offset, isWholeFile }: Pick<Content, "offset" | "isWholeFile">,
): Content {
  const view = (at: number, length: number): Uint8Array => bytes.subarray(at, at + length);
  const read = (into: Uint8Array, at: number): number => {
    const part = view(at, into.length);
    into.set(part);
    return part.length;
  };
  return { size: bytes.length, offset, isWholeFile, read, view };
}

/** For a server that sends no size. */
async function sizeByReading(source: Resource): Promise<number> {
  const buffer = new Uint8Array(1 << 20);
  let size = 0;
  for (let count; (count = await source.read(buffer, size)) > 0;) size += count;
  return size;
}
