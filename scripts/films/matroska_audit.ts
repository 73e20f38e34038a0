// For tests: reads a Matroska file with none of the library's code, and asserts that its sizes and checksums hold.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { crc32, inflateSync } from "node:zlib";
import type { SparseFile } from "./sparse_file.ts";

// deno-fmt-ignore
const MASTERS = new Set([
  0x1a45dfa3, 0x18538067, 0x114d9b74, 0x4dbb, 0x1654ae6b, 0xae, 0xe0, 0x55b0, 0x55d0, 0x41e4, 0x1f43b675, 0xa0, 0x75a1,
  0xa6, 0x1c53bb6b, 0xbb, 0xb7, 0x1254c367, 0x7373, 0x63c0, 0x67c8, 0x1043a770, 0x45b9, 0xb6, 0x8f,
]);
const [SEGMENT, CLUSTER, VOID, CRC, POSITION] = [0x18538067, 0x1f43b675, 0xec, 0xbf, 0xa7];

interface Read {
  id: number;
  offset: number;
  start: number;
  end: number;
  sizeless: boolean;
  children?: Read[];
}

const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString("hex");
const number = (bytes: Uint8Array): number => bytes.reduce((value, byte) => value * 256 + byte, 0);
const widthOf = (first: number): number => 9 - first.toString(2).length;

function vint(bytes: Uint8Array, at: number): [value: number, width: number] {
  const width = widthOf(bytes[at]);
  return [number(Uint8Array.of(bytes[at] ^ 256 >> width, ...bytes.subarray(at + 1, at + width))), width];
}

/** The elements from `offset` on. `sizeless` is the ID of their parent, if its size is unknown. */
function parse(file: SparseFile, offset: number, limit: number, sizeless?: number): Read[] {
  const list: Read[] = [];
  while (offset < limit) {
    const head = file.bytes(offset, offset + 12);
    const idWidth = widthOf(head[0]);
    const id = number(head.subarray(0, idWidth));
    if (sizeless === CLUSTER ? idWidth === 4 : sizeless && id === 0x1a45dfa3) break;
    const [size, width] = vint(head, idWidth);
    const start = offset + idWidth + width;
    const read: Read = { id, offset, start, end: start + size, sizeless: size === 128 ** width - 1 };
    assert.ok(head[0] >= 16 && (read.sizeless || read.end <= limit), `the element at byte ${offset} fits`);
    if (MASTERS.has(id)) {
      read.children = read.sizeless ? parse(file, start, limit, id) : parse(file, start, read.end);
      read.end = read.children.at(-1)?.end ?? start;
      const [crc] = read.children;
      if (crc?.id === CRC) {
        const stored = number(file.bytes(crc.start, crc.end).reverse());
        assert.equal(stored, crc32(file.bytes(crc.end, read.end)), `the CRC-32 at byte ${crc.offset}`);
      }
    }
    list.push(read);
    offset = read.end;
  }
  return list;
}

function framesOf(block: Uint8Array): Uint8Array[] {
  const lacing = block[3] >> 1 & 3;
  if (lacing === 0) return [block.subarray(4)];
  const sizes: number[] = [];
  let at = 5;
  for (let i = 0; i < block[4]; i++) {
    if (lacing === 2) sizes.push((block.length - 5) / (block[4] + 1));
    else if (lacing === 1) {
      for (sizes.push(0); block[at] === 255; at++) sizes[i] += 255;
      sizes[i] += block[at++];
    } else {
      const [value, width] = vint(block, at);
      sizes.push(i === 0 ? value : sizes[i - 1] + value - (2 ** (7 * width - 1) - 1));
      at += width;
    }
  }
  return [...sizes.map((size) => block.subarray(at, at += size)), block.subarray(at)];
}

/**
 * A line for each element, which doesn't depend on the layout: a position is given as the element that it points at,
 * and a block of track 1 as its frames. Other blocks are given with their headers, so they must be the same bytes.
 */
export function audit(file: SparseFile, compression?: "zlib" | "stripped"): string[] {
  const lines: string[] = [];
  const body = ({ start, end }: Read): Uint8Array => file.bytes(start, end);
  const pointee = (parent: Read, position: number): string => {
    const solid = parent.children!.filter(({ id }) => id !== VOID && id !== POSITION);
    const index = solid.findIndex(({ offset }) => offset === parent.start + position);
    assert.ok(index >= 0, `an element starts at position ${position} of the element at byte ${parent.offset}`);
    return `${solid[index].id.toString(16)} number ${index}`;
  };
  const valueOf = (read: Read, parent: Read, segment: Read): string => {
    const { id, offset, start, end } = read;
    if (id === CRC) return "";
    if (end - start > 1 << 20) return `${hex(file.bytes(offset, start + 999))} ${hex(file.bytes(end - 999, end))}`;
    const bytes = body(read);
    if (id === 0x53ac || id === 0xf1 || id === POSITION) return pointee(segment, number(bytes));
    if (id === 0xf0) {
      const position = segment.start + number(body(parent.children!.find(({ id }) => id === 0xf1)!));
      return pointee(segment.children!.find(({ offset }) => offset === position)!, number(bytes));
    }
    if (id === 0xab) {
      const previous = segment.children!.findLast(({ id, offset }) => id === CLUSTER && offset < parent.offset)!;
      return `${number(bytes) - (previous.end - previous.offset)} off`;
    }
    if (id === 0xfb) return `${Buffer.from(bytes).readIntBE(0, bytes.length)}`;
    if (id === 0xb3) return `${number(bytes)}`;
    if (id !== 0xa3 && id !== 0xa1) return hex(bytes);
    if (bytes[0] !== 0x81) return hex(file.bytes(offset, end));
    const frames = framesOf(bytes).map((frame) => hex(compression === "zlib" ? inflateSync(frame) : frame));
    return `time ${hex(bytes.subarray(1, 3))} flags ${bytes[3] & ~6} ${frames.join(" ")}`;
  };
  const walk = (parent: Read, segment: Read, path: string): void => {
    for (const read of parent.children!) {
      if (read.id === VOID) continue;
      const name = `${path}/${read.id.toString(16)}`;
      const value = read.children ? read.sizeless ? "sizeless" : "" : valueOf(read, parent, segment);
      // A Position may be left out, as a Void, but it may not be wrong.
      if (read.id === POSITION) assert.equal(value, pointee(segment, parent.offset - segment.start));
      else lines.push(`${name} ${value}`);
      if (read.children) walk(read, read.id === SEGMENT ? read : segment, name);
    }
  };
  const root = { id: 0, offset: 0, start: 0, end: file.size, sizeless: false, children: parse(file, 0, file.size) };
  walk(root, root, "");
  return lines;
}
