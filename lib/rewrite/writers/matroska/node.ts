// Elements in memory, as views of their stored bytes, so that all that is not changed stays as it was written.
import { concatBytes, sameBytes } from "../../../bits/bytes.ts";
import { Crc32 } from "../../../bits/crc_ieee.ts";
import { ElementHeader, unsigned } from "../../../container/matroska/ebml.ts";
import type { SampleWindow } from "../../../container/sample_window.ts";
import { crcBytes, headerBytes, uintBytes } from "./encode.ts";
import { ID } from "./ids.ts";
import { damaged, wrongCrc } from "./refusals.ts";

/** `bytes[0]` is the byte at `position` of the file. */
interface Held {
  readonly bytes: Uint8Array;
  readonly position: number;
}

const header = new ElementHeader();
let crc: Crc32 | undefined;

/** An element. It never changes: each `with` method returns another, or this one if nothing differs. */
export class Node {
  /** `offset`, `start` and `end` are the file offsets of the header, the body and the end. */
  constructor(
    private readonly held: Held,
    readonly id: number,
    readonly offset: number,
    readonly start: number,
    readonly end: number,
  ) {}

  static of(id: number, body: Uint8Array, oldHeaderSize: number = 0, offset: number = 0): Node {
    const bytes = concatBytes([headerBytes(id, body.length, oldHeaderSize), body]);
    const end = offset + bytes.length;
    return new Node({ bytes, position: offset }, id, offset, end - body.length, end);
  }

  get bytes(): Uint8Array {
    return this.from(this.offset);
  }

  get body(): Uint8Array {
    return this.from(this.start);
  }

  /** Undefined for an empty element, which stands for its default. */
  get uint(): number | undefined {
    const { held, start, end } = this;
    if (end - start > 8) throw damaged("an integer has more than 8 bytes", this.offset);
    return end === start ? undefined : unsigned(held.bytes, start - held.position, end - start);
  }

  /** All 64 bits of an unsigned integer. */
  get uid(): bigint {
    return this.body.subarray(0, 8).reduce((value, byte) => value << 8n | BigInt(byte), 0n);
  }

  get int(): number {
    const body = this.body.subarray(0, 8);
    return body.reduce((value, byte) => value * 256 + byte, body[0] >= 128 ? -1 : 0);
  }

  get float(): number | undefined {
    const view = new DataView(this.body.slice(0, 9).buffer);
    return view.byteLength === 4 ? view.getFloat32(0) : view.byteLength === 8 ? view.getFloat64(0) : undefined;
  }

  get text(): string {
    return new TextDecoder().decode(this.body.subarray(0, 1024)).split("\0")[0];
  }

  /** The CRC-32 element that covers the other children. */
  get crc(): Node | undefined {
    if (this.start === this.end || this.held.bytes[this.start - this.held.position] !== ID.Crc32) return undefined;
    const first = this.childAt(this.start);
    if (first.end - first.start !== 4) throw wrongCrc(this.offset);
    return first;
  }

  /** The children, without the CRC-32. */
  *children(): Generator<Node> {
    for (let offset = this.crc?.end ?? this.start; offset < this.end;) {
      const child = this.childAt(offset);
      if (child.id === ID.Crc32) throw damaged("a CRC-32 is not the first element in its parent", offset);
      yield child;
      offset = child.end;
    }
  }

  child(id: number): Node | undefined {
    for (const child of this.children()) if (child.id === id) return child;
  }

  all(id: number): Node[] {
    return [...this.children()].filter((child) => child.id === id);
  }

  withBody(body: Uint8Array): Node {
    const { held, start, end } = this;
    if (sameBytes(body, held.bytes, start - held.position, end - held.position)) return this;
    return Node.of(this.id, body, start - this.offset, this.offset);
  }

  /** A value past 2^53 can only come from a damaged one. It has lost digits, so the old bytes stay. */
  withUint(value: number): Node {
    if (value === this.uint || value > Number.MAX_SAFE_INTEGER) return this;
    return this.withBody(uintBytes(value, Math.max(1, this.end - this.start)));
  }

  /** The CRC-32 is renewed. A wrong one is refused, since a new one would hide the damage. */
  withChildren(children: Iterable<Node>): Node {
    const stored = this.crc;
    const first = (stored?.end ?? this.start) - this.start;
    let body = new Uint8Array(this.end - this.start + 8);
    let size = first;
    for (const { held, offset, end } of children) {
      if (size + end - offset > body.length) {
        body = concatBytes([body, new Uint8Array(size + end - offset)]) as typeof body;
      }
      for (let at = offset - held.position; at < end - held.position; at++) body[size++] = held.bytes[at];
    }
    if (stored) {
      const [before, after] = [this.from(stored.end), body.subarray(first, size)];
      if (sameBytes(before, after)) return this;
      if (!sameBytes(crcOf(before), stored.body)) throw wrongCrc(this.offset);
      body.set(stored.bytes);
      body.set(crcOf(after), first - 4);
    }
    return this.withBody(body.subarray(0, size));
  }

  /** Replaces each child by what `change` returns. Undefined removes it. */
  map(change: (child: Node) => Node | undefined): Node {
    return this.withChildren(mapped(this.children(), change));
  }

  /** Changes each child with this ID, or removes it. If there is none, `change` gets an empty one, which is added. */
  with(id: number, change: (child: Node) => Node | undefined): Node {
    if (this.child(id)) return this.map((child) => child.id === id ? change(child) : child);
    const added = change(Node.of(id, new Uint8Array(0)));
    return added && added.end > added.start ? this.withChildren([...this.children(), added]) : this;
  }

  /** This element, or undefined if it has no child with this ID. */
  ifItHas(id: number): Node | undefined {
    return this.child(id) && this;
  }

  private from(offset: number): Uint8Array {
    return this.held.bytes.subarray(offset - this.held.position, this.end - this.held.position);
  }

  private childAt(offset: number): Node {
    if (header.read(this.held as SampleWindow, offset, this.end - offset) !== "whole" || header.end > this.end) {
      throw damaged("an element is not valid, or reaches past its parent", offset);
    }
    return new Node(this.held, header.id, offset, header.start, header.end);
  }
}

function* mapped(nodes: Iterable<Node>, change: (node: Node) => Node | undefined): Generator<Node> {
  for (const node of nodes) {
    const changed = change(node);
    if (changed) yield changed;
  }
}

function crcOf(bytes: Uint8Array): Uint8Array {
  (crc ??= new Crc32()).update(bytes);
  return crcBytes(crc.finish());
}
