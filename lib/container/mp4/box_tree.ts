import type { Coder } from "../../bits/coder.ts";
import { readPartly } from "../decoder_configuration.ts";
import { MAX_HEADER_ITEMS, MAX_HEADER_SIZE, MAX_NESTING, MAX_SAMPLE_ENTRIES } from "../limits.ts";
import { nestingLimit, sizeLimit } from "../rules.ts";
import type { SampleWindow } from "../sample_window.ts";
import type { DemuxRequest } from "../track.ts";
import { boxMissing, boxSize, boxSyntax } from "./rules.ts";

/** Where the boxes of a file are reported and shown. */
export type BoxContext = Pick<DemuxRequest, "findings" | "structs">;

export interface Box {
  type: string;
  /** File offsets of the header, the body and the end. A box that runs to the end of a pipe ends at Infinity. */
  offset: number;
  start: number;
  end: number;
  /** The fields before the children. Empty for a box that nothing reads. */
  body: Uint8Array;
  children: Box[];
  /** A fault in it was reported, so what it lacks is no news. */
  damaged: boolean;
}

/** The longest header: size, type and largesize. */
export const MAX_BOX_HEADER = 16;
export const VISUAL_SAMPLE_ENTRY_SIZE = 78;
const NO_BYTES: Uint8Array = new Uint8Array(0);

const words = (list: string): ReadonlySet<string> => new Set(list.split(" "));
const CONTAINERS = words("moov trak mdia minf stbl dinf edts mvex moof traf sinf schi");
const VISUAL_ENTRIES = /^(hvc|hev|dvh|dav1|av01|encv)/;
const READ_ALWAYS = words("mvhd tkhd elst mdhd hdlr dref trex tfhd tfdt trun");
const READ_FOR_VIDEO = words(
  "stts ctts stsc stsz stz2 stco co64 stss sdtp sbgp sgpd senc saiz saio uuid " +
    "hvcC hvcE av1C colr mdcv clli pasp dvcC dvvC dvwC frma schm tenc",
);

/** Four bytes as text. Bytes that are not printable ASCII show as hexadecimal escapes. */
export function fourCc(bytes: Uint8Array, at: number): string {
  let text = "";
  for (let i = at; i < at + 4 && i < bytes.length; i++) {
    text += bytes[i] >= 0x20 && bytes[i] < 0x7f
      ? String.fromCharCode(bytes[i])
      : `\\x${bytes[i].toString(16).padStart(2, "0")}`;
  }
  return text;
}

/**
 * The box at `offset`, of whose header the window holds `available` bytes, or undefined if the header is not whole. A
 * size of 0 stands for the rest of the parent. The size is not checked: `end` may come before `start`.
 */
export function boxAt(window: SampleWindow, offset: number, available: number, parentEnd: number): Box | undefined {
  if (available < 8) return;
  const at = offset - window.position;
  let size = window.view.getUint32(at) || parentEnd - offset;
  let start = offset + 8;
  if (window.view.getUint32(at) === 1) {
    if (available < 16) return;
    size = window.view.getUint32(at + 8) * 2 ** 32 + window.view.getUint32(at + 12);
    start += 8;
  }
  const type = fourCc(window.bytes, at + 4);
  return { type, offset, start, end: offset + size, body: NO_BYTES, children: [], damaged: false };
}

/** Shows a box's header to `inspect`. */
export function showBox({ structs }: BoxContext, box: Box, path: string): void {
  if (structs.inspecting) structs.show("Box", box.offset, { type: box.type, path, size: box.end - box.offset });
}

/** Reads the boxes in a moov or moof box, forwards only, and keeps the bodies of those that video tracks need. */
export class BoxTreeReader {
  private readonly window: SampleWindow;
  private readonly context: BoxContext;
  private items = 0;
  private kept = 0;
  private entries = 0;
  private inVideo = true;

  constructor(window: SampleWindow, context: BoxContext) {
    this.window = window;
    this.context = context;
  }

  /** Fills `root.children`. */
  async read(root: Box): Promise<void> {
    this.items = this.kept = this.entries = 0;
    this.inVideo = true;
    await this.readChildren(root, root.start, [root.type]);
  }

  private async readChildren(parent: Box, from: number, path: string[]): Promise<void> {
    const { window, context: { findings } } = this;
    if (path.length >= MAX_NESTING && from < parent.end) {
      const message = `The ${parent.type} box holds boxes past the limit of ${MAX_NESTING} levels.`;
      findings.at(parent.offset).check(nestingLimit, { message });
      parent.damaged = true;
      return;
    }
    for (let offset = from; offset < parent.end && !this.exhausted();) {
      const wanted = Math.min(MAX_BOX_HEADER, parent.end - offset);
      const available = window.holds(offset, wanted) ? wanted : await window.fetch(offset, wanted);
      const box = boxAt(window, offset, available, parent.end);
      // The caller reports the end of the file.
      if (!box && available < wanted) return void (parent.damaged ||= parent.end < Infinity || available > 0);
      // QuickTime may end a list of boxes with zeros.
      const at = offset - window.position;
      if (available >= 4 && window.view.getUint32(at) === 0 && (!box || window.view.getUint32(at + 4) === 0)) return;
      if (!box || box.end < box.start || box.end > parent.end) return this.badSize(parent, offset, box);
      if (++this.items > MAX_HEADER_ITEMS) {
        this.overLimit(box, `holds more than the limit of ${MAX_HEADER_ITEMS} boxes`, path);
      } else if (parent.type === "stsd" && ++this.entries > MAX_SAMPLE_ENTRIES) {
        this.overLimit(box, `holds more than the limit of ${MAX_SAMPLE_ENTRIES} sample entries`, path);
      }
      if (this.context.structs.inspecting) showBox(this.context, box, [...path, box.type].join("/"));
      parent.children.push(box);

      // HEVC and AV1 are read under any handler.
      this.inVideo ||= parent.type === "stsd" && VISUAL_ENTRIES.test(box.type);
      const fields = this.fieldsBeforeChildren(box, parent);
      const isRead = READ_ALWAYS.has(box.type) || (this.inVideo && READ_FOR_VIDEO.has(box.type));
      const size = Math.min(box.end - box.start, fields ?? (isRead ? Infinity : 0));
      if ((this.kept += size) > MAX_HEADER_SIZE) {
        this.overLimit(box, `has tables past the limit of ${MAX_HEADER_SIZE >> 20} MiB`, path);
      } else if (size > 0) {
        box.body = window.holds(box.start, size)
          ? window.bytes.slice(box.start - window.position, box.start - window.position + size)
          : await window.copy(box.start, size);
        box.damaged = box.body.length < size;
      }
      if (box.type === "trak") this.inVideo = true;
      if (box.type === "hdlr" && parent.type === "mdia") this.inVideo = /^(vide|auxv|pict)$/.test(fourCc(box.body, 8));
      if (fields !== undefined && !box.damaged) await this.readChildren(box, box.start + size, [...path, box.type]);
      parent.damaged ||= box.damaged;
      offset = box.end;
    }
  }

  /** How many bytes of fields come before the box's children; undefined if it has none that are read. */
  private fieldsBeforeChildren({ type }: Box, parent: Box): number | undefined {
    if (parent.type === "stsd") return VISUAL_ENTRIES.test(type) ? VISUAL_SAMPLE_ENTRY_SIZE : undefined;
    if (type === "stsd") return 8;
    return CONTAINERS.has(type) || (type === "udta" && parent.type === "trak" && this.inVideo) ? 0 : undefined;
  }

  private exhausted(): boolean {
    return this.items > MAX_HEADER_ITEMS || this.kept > MAX_HEADER_SIZE || this.entries > MAX_SAMPLE_ENTRIES;
  }

  private overLimit(box: Box, what: string, path: string[]): void {
    this.context.findings.at(box.offset).check(sizeLimit, { field: path[0], message: `The ${path[0]} box ${what}.` });
    box.damaged = true;
  }

  private badSize(parent: Box, offset: number, box: Box | undefined): void {
    // Writers put all kinds of things in user data, and players pass over it.
    if (parent.type === "udta") return;
    const left = parent.end - offset;
    const message = !box
      ? `The ${parent.type} box ends with ${left} bytes that are too few for a box.`
      : `The size of the ${box.type} box is ${box.end - offset}; it must be at least its header's ${
        box.start - offset
      } ` +
        `bytes, and at most the ${left} bytes left in the ${parent.type} box.`;
    this.context.findings.at(offset).check(boxSize, { field: "size", message });
    parent.damaged = true;
  }
}

/** The first box down a path of types. */
export function child(box: Box | undefined, ...path: string[]): Box | undefined {
  for (const type of path) box = box?.children.find((candidate) => candidate.type === type);
  return box;
}

/** Every child of one type. */
export function children(box: Box | undefined, type: string): Box[] {
  return box?.children.filter((candidate) => candidate.type === type) ?? [];
}

/** The child that has one of `types`. Its absence is reported. */
export function required(context: BoxContext, parent: Box | undefined, ...types: string[]): Box | undefined {
  const box = parent?.children.find(({ type }) => types.includes(type));
  if (parent && !box && !parent.damaged) {
    const message = `The ${parent.type} box has no ${types.join(" or ")} box.`;
    context.findings.at(parent.offset).check(boxMissing, { field: types[0], message });
  }
  return box;
}

/** The fields of a box, or undefined after a finding if it is too short for them. */
export function parseBox<T>(
  context: BoxContext,
  box: Box | undefined,
  syntax: (io: Coder, value: T) => void,
  blank?: T,
): T | undefined {
  if (!box) return;
  const { value, error } = readPartly(context.structs.open(box.body), syntax, blank);
  context.structs.close(box.type, box.offset, error ? undefined : value);
  if (!error) return value;
  if (!box.damaged) {
    const message = `The ${box.type} box is too short. ${error.message}`;
    context.findings.at(box.offset).check(boxSyntax, { field: box.type, message });
  }
}

/** The entries of a table box, which are read in place. */
export interface Table {
  box: Box;
  view: DataView;
  /** How many entries it declares, or as many as it holds if those are fewer. */
  count: number;
}

/** The `count` entries of `entrySize` bytes that start `at` bytes into the body. */
export function tableOf(context: BoxContext, box: Box, at: number, count: number, entrySize: number): Table {
  const { buffer, byteOffset, length } = box.body;
  const from = Math.min(at, length);
  if (count * entrySize > length - from) {
    const held = Math.floor((length - from) / entrySize);
    const message = `The ${box.type} box declares ${count} entries, and has room for ${held}.`;
    if (!box.damaged) context.findings.at(box.offset).check(boxSyntax, { field: box.type, actual: count, message });
    box.damaged = true;
    count = held;
  }
  return { box, view: new DataView(buffer, byteOffset + from, length - from), count };
}
