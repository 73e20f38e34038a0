import { sameBytes } from "../../../bits/bytes.ts";
import { Crc32 } from "../../../bits/crc_ieee.ts";
import { MAX_HEADER_SIZE } from "../../../container/limits.ts";
import { MAX_BLOCK_HEADER } from "../../../container/matroska/block.ts";
import { ElementHeader, MAX_ELEMENT_HEADER } from "../../../container/matroska/ebml.ts";
import { elementName, isTopLevel } from "../../../container/matroska/elements.ts";
import type { ReadAhead } from "../../../container/read_ahead.ts";
import type { SampleWindow } from "../../../container/sample_window.ts";
import type { ContainerPlan } from "../container.ts";
import { COPY_SIZE, cutShort, Pieces } from "../copy.ts";
import { crcBytes, headerBytes } from "./encode.ts";
import { ID } from "./ids.ts";
import { Node } from "./node.ts";
import { damaged, tooLarge, wrongCrc } from "./refusals.ts";

/** An element's ID, and the file offsets of its header, its body and its end. */
export interface Extent {
  readonly id: number;
  readonly offset: number;
  readonly start: number;
  readonly end: number;
}

/** An element's header, with the header of a block after it. */
export const HEADERS: number = MAX_ELEMENT_HEADER + MAX_BLOCK_HEADER;
/** A cluster up to this size is read once. A larger one is read again when it is written. */
const HELD_CLUSTER_SIZE = 32 << 20;
const SHORT_READ = 4 << 10;

type Checksum = Pick<Crc32, "update" | "finish">;

/** Reads elements through the copier's window, and refuses those that are damaged. */
export class ElementReader {
  private crc: Checksum | undefined;

  constructor(readonly window: ReadAhead, readonly size: number, crc32?: ContainerPlan["crc32"]) {
    this.crc = crc32 && checksumWith(crc32);
  }

  /** The element at `offset`, in a parent that ends at `limit`. Only a Segment or a Cluster may end at Infinity. */
  async header(offset: number, limit: number): Promise<Extent> {
    await this.window.load(offset, HEADERS, SHORT_READ);
    return this.heldHeader(offset, limit);
  }

  /** As `header`, where the window holds `HEADERS` bytes. */
  heldHeader(offset: number, limit: number): Extent {
    const header = new ElementHeader();
    const state = header.read(this.window as SampleWindow, offset, Math.min(HEADERS, limit - offset));
    if (state === "invalid") throw damaged("no element starts here", offset);
    const sizeless = header.end === Infinity && (header.id === ID.Cluster || header.id === ID.Segment);
    if (state === "whole" && (sizeless || header.end <= limit)) return header;
    throw damaged(`an element reaches past the end of ${limit === this.size ? "the file" : "its parent"}`, offset);
  }

  /** Loads a cluster, if it is not too large, and returns its end. One of unknown size ends at the next top-level ID. */
  async loadCluster({ offset, start, end }: Extent, limit: number): Promise<number> {
    const { window } = this;
    if (end < Infinity) {
      if (end - offset <= HELD_CLUSTER_SIZE) await window.load(offset, end - offset + HEADERS, COPY_SIZE);
      return end;
    }
    let at = start;
    while (at < limit) {
      const from = at - offset <= HELD_CLUSTER_SIZE ? offset : at;
      if (!window.holds(at, HEADERS)) await window.load(from, at - from + HEADERS, at - from + COPY_SIZE);
      const child = this.heldHeader(at, limit);
      if (isTopLevel(child.id)) break;
      at = child.end;
    }
    return at;
  }

  /** The element, as a view that is valid until the window moves. */
  async view({ id, offset, start, end }: Extent): Promise<Node> {
    if (end - offset > MAX_HEADER_SIZE) throw tooLarge(elementName(id), offset, MAX_HEADER_SIZE);
    if (await this.window.load(offset, end - offset) < end - offset) throw cutShort(end - 1);
    return new Node(this.window, id, offset, start, end);
  }

  /** A copy of the element. */
  async node(extent: Extent): Promise<Node> {
    const { id, offset, start, end, bytes } = await this.view(extent);
    return new Node({ bytes: bytes.slice(), position: offset }, id, offset, start, end);
  }

  /** The header and the CRC-32 of a master element with new `content`. `crc` is its old CRC-32 element. */
  async head(master: Extent, crc: Extent | undefined, content: Pieces): Promise<Pieces> {
    const head = new Pieces();
    const size = content.size + (crc ? crc.end - crc.offset : 0);
    if (master.end === Infinity) head.copy(master.offset, master.start);
    else head.write(headerBytes(master.id, size, master.start - master.offset));
    if (crc) {
      head.copy(crc.offset, crc.start);
      head.write(await this.crcOf(content));
    }
    return head;
  }

  /** Refuses a parent that ends at `end` and doesn't match its CRC-32, since a new one would hide the damage. */
  async verify(crc: Extent, end: number): Promise<void> {
    const stored = (await this.node(crc)).body;
    const covered = new Pieces();
    covered.copy(crc.end, end);
    if (!sameBytes(await this.crcOf(covered), stored)) throw wrongCrc(crc.offset);
  }

  private async crcOf({ list }: Pieces): Promise<Uint8Array> {
    const { window } = this;
    const crc = this.crc ??= new Crc32();
    for (const piece of list) {
      if (piece instanceof Uint8Array) {
        crc.update(piece);
        continue;
      }
      for (let at = piece.start; at < piece.end;) {
        if (!window.holds(at, 1) && await window.load(at, 1, COPY_SIZE) < 1) throw cutShort(at);
        const end = Math.min(piece.end, window.position + window.length);
        crc.update(window.bytes, at - window.position, end - window.position);
        at = end;
      }
    }
    return crcBytes(crc.finish());
  }
}

function checksumWith(crc32: NonNullable<ContainerPlan["crc32"]>): Checksum {
  let value = 0;
  return {
    update(bytes: Uint8Array, start: number = 0, end: number = bytes.length): void {
      // zlib may take an empty buffer as the order to start anew.
      if (end > start) value = crc32(bytes.subarray(start, end), value);
    },
    finish(): number {
      const result = value >>> 0;
      value = 0;
      return result;
    },
  };
}
