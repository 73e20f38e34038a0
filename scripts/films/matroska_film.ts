// For tests: whole Matroska films, with the indexes and checksums that the vectors' tiny files lack. It shares no code
// with the writer.
import { crc32, deflateSync } from "node:zlib";
import { concatBytes } from "../../lib/bits/bytes.ts";
import { track as video } from "../vectors/container/streams.ts";
import { latin1 } from "../vectors/container/track.ts";
import { blockBody, type Lacing, vint } from "../vectors/matroska/build.ts";
import { SparseFile } from "./sparse_file.ts";

export const [VIDEO, AUDIO, LAYER] = [1, 2, 3];

export interface Block {
  track: number;
  time: number;
  sync: boolean;
  /** The NAL units of each frame. */
  frames: Uint8Array[][];
  lacing?: Lacing;
  /** Stores it in a BlockGroup, with these further children. */
  group?: Item[];
  /** The time of the block that a group refers to. */
  reference?: number;
  additions?: [id: number, bytes: Uint8Array][];
  cued?: boolean;
  /** Zeros after its frames. */
  padding?: number;
}

export interface Film {
  clusters: Block[][];
  /** Whether it has the track `LAYER`. */
  layer?: boolean;
  /** Further children of the video's TrackEntry and of its Video element. */
  entry?: Item[];
  video?: Item[];
  configuration?: Uint8Array;
  compression?: "zlib" | "stripped";
  crc?: "children" | "all";
  /** Unknown sizes. */
  live?: boolean;
  /** Sizes of 8 bytes, as some muxers write. */
  wide?: boolean;
  /** Each cluster has a Position and a PrevSize, and the SeekHead lists it. */
  positions?: boolean;
  cuesFirst?: boolean;
  tagsFirst?: boolean;
  tracksLast?: boolean;
  /** The size of a Void's body after each index. */
  slack?: number;
  docType?: string;
  version?: number;
}

/** An element. A function is a number that depends on the layout. */
export interface Item {
  id: number;
  value: number | string | Uint8Array | Item[] | (() => number);
  padding?: number;
  sizeless?: boolean;
  /** Known once it is laid out. */
  at?: { offset: number; start: number; end: number };
}

export const item = (id: number, value: Item["value"]): Item => ({ id, value });
const when = <T>(condition: unknown, ...items: T[]): T[] => condition ? items : [];

function uint(value: number, width: number = 1): Uint8Array {
  const digits = value.toString(16);
  const bytes = digits.padStart(Math.max(2 * width, digits.length + digits.length % 2), "0").match(/../g)!;
  return Uint8Array.from(bytes, (byte) => parseInt(byte, 16));
}

const framed = (units: Uint8Array[]): Uint8Array => concatBytes(units.flatMap((unit) => [uint(unit.length, 4), unit]));

function blockItem(block: Block, clusterTime: number, { compression }: Film): Item {
  const { track, time, sync, group, reference, additions = [], padding } = block;
  const frames = block.frames.map(framed).map((frame) =>
    track !== VIDEO || !compression ? frame : compression === "zlib" ? deflateSync(frame) : frame.subarray(2)
  );
  const lacing = block.lacing === "fixed" && frames.some(({ length }) => length !== frames[0].length)
    ? "ebml"
    : block.lacing;
  const body = blockBody(track, time - clusterTime, sync && !group ? 0x80 : 0, frames, lacing);
  if (!group) return { ...item(0xa3, body), padding };
  const more = additions.map(([id, bytes]) => item(0xa6, [item(0xee, id), item(0xa5, bytes)]));
  return item(0xa0, [
    item(0xa1, body),
    ...when(more.length, item(0x75a1, more)),
    ...group,
    ...when(!sync, item(0xfb, uint(((reference ?? time - 1) - time) & 0xffff, 2))),
  ]);
}

function tracksItem(film: Film): Item {
  const entry = (number: number, type: number, codec: string, ...rest: Item[]): Item =>
    item(0xae, [item(0xd7, number), item(0x73c5, uid(number)), item(0x83, type), item(0x86, codec), ...rest]);
  const picture = (number: number, configuration: Uint8Array, inVideo: Item[], rest: Item[]): Item =>
    entry(number, 1, "V_MPEGH/ISO/HEVC", item(0x63a2, configuration), item(0x23e383, 40e6), ...[
      item(0xe0, [item(0xb0, video.width), item(0xba, video.height), ...inVideo]),
      ...rest,
    ]);
  const method = film.compression === "zlib" ? [] : [item(0x4254, 3), item(0x4255, new Uint8Array(2))];
  return item(0x1654ae6b, [
    picture(VIDEO, film.configuration ?? video.configuration, film.video ?? [], [
      ...when(film.compression, item(0x6d80, [item(0x6240, [item(0x5034, method)])])),
      ...film.entry ?? [],
    ]),
    ...when(film.layer, picture(LAYER, video.configuration, [], [])),
    entry(AUDIO, 2, "A_AC3", item(0x7ffe, "an unknown element")),
  ]);
}

/** UIDs that differ only in bits that a double can't hold. */
const uid = (track: number): Uint8Array => Uint8Array.of(0xf1, 2, 3, 4, 5, 6, 7, track);

function tagsItem(film: Film, numbers: number[]): Item {
  const simple = (name: string, text: unknown): Item => item(0x67c8, [item(0x45a3, name), item(0x4487, `${text}`)]);
  const tag = (tracks: number[], ...rest: Item[]): Item =>
    item(0x7373, [item(0x63c0, tracks.map((track) => item(0x63c5, uid(track)))), ...rest]);
  return item(0x1254c367, [
    tag(numbers, simple("TITLE", "A film")),
    ...numbers.map((number) => {
      const bytes = film.clusters.flat().filter(({ track }) => track === number)
        .flatMap(({ frames, additions = [] }) => [...frames.map(framed), ...additions.map(([, bytes]) => bytes)])
        .reduce((sum, { length }) => sum + length, 0);
      const rate = simple("BPS-eng", Math.floor(bytes * 8 / 2.5));
      return tag([number], rate, simple("DURATION", "00:00:02.500000000"), simple("NUMBER_OF_BYTES", bytes));
    }),
  ]);
}

export function filmFile(film: Film): SparseFile {
  const segment: Item = { ...item(0x18538067, []), sizeless: film.live };
  const position = (target: Item) => (): number => target.at && segment.at ? target.at.offset - segment.at.start : 0;
  const points: [time: number, point: Item][] = [];
  const clusters: Item[] = [];
  for (const [index, blocks] of film.clusters.entries()) {
    const [cluster, previous] = [{ ...item(0x1f43b675, []), sizeless: film.live } as Item, clusters.at(-1)];
    const items = blocks.map((block) => blockItem(block, 1000 * index, film));
    cluster.value = [
      item(0xe7, 1000 * index),
      ...when(film.positions, item(0xa7, position(cluster))),
      ...when(film.positions && previous, item(0xab, () => previous!.at ? previous!.at.end - previous!.at.offset : 0)),
      ...items,
    ];
    clusters.push(cluster);
    for (const [i, { track, time, cued }] of blocks.entries()) {
      const relative = (): number => cluster.at ? items[i].at!.offset - cluster.at.start : 0;
      const place = [item(0xf7, track), item(0xf1, position(cluster)), item(0xf0, relative), item(0x5378, i + 1)];
      if (cued) points.push([time, item(0xbb, [item(0xb3, time), item(0xb7, place)])]);
    }
  }
  const numbers = [VIDEO, ...when(film.layer, LAYER), AUDIO];
  const cues = when(points.length, item(0x1c53bb6b, points.sort(([a], [b]) => a - b).map(([, point]) => point)));
  const [tracks, tags] = [tracksItem(film), tagsItem(film, numbers)];
  const chapter = [item(0x73c4, 1), item(0x91, 0), item(0x8f, numbers.map((number) => item(0x89, uid(number))))];
  const children = [
    item(0x1549a966, [item(0x2ad7b1, 1e6), item(0x4d80, "codeclint"), item(0x5741, "codeclint")]),
    ...when(!film.tracksLast, tracks),
    item(0x1043a770, [item(0x45b9, [item(0xb6, chapter)])]),
    ...when(film.tagsFirst, tags),
    ...when(film.cuesFirst, ...cues),
    ...clusters,
    item(0x1941a469, [item(0x61a7, [item(0x466e, "cover.txt"), item(0x4660, "text/plain"), item(0x465c, "cover")])]),
    item(0x1abcdef0, "an unknown element"),
    ...when(!film.cuesFirst, ...cues),
    ...when(film.tracksLast, tracks),
    ...when(!film.tagsFirst, tags),
  ];
  const seeks = children.filter((child) => film.positions || !clusters.includes(child))
    .map((child) => item(0x4dbb, [item(0x53ab, child.id), item(0x53ac, position(child))]));
  const head = item(0x114d9b74, seeks);
  segment.value = [head, ...children].flatMap((child) => [
    child,
    ...when(
      film.slack !== undefined && [head, tags, ...cues].includes(child),
      item(0xec, new Uint8Array(film.slack ?? 0)),
    ),
  ]);
  const header = item(0x1a45dfa3, [item(0x4282, film.docType ?? "matroska"), item(0x4287, film.version ?? 4)]);
  return laidOut([header, segment], film);
}

type Parts = (Uint8Array | number)[];
const sizeOf = (parts: Parts): number =>
  parts.reduce<number>((size, part) => size + (typeof part === "number" ? part : part.length), 0);

/** Positions depend on sizes and sizes on positions, so this repeats until nothing moves. */
function laidOut(roots: Item[], { crc, wide }: Film): SparseFile {
  const sizes = new Map<Item, { header: number; first: number; body: number }>();
  const encode = (node: Item, depth: number): Parts => {
    const { id, value, padding = 0 } = node;
    let body: Parts;
    let first = 0;
    if (Array.isArray(value)) {
      body = value.flatMap((child) => encode(child, depth + 1));
      if (crc === "all" || (crc && depth === 1)) {
        const covered = concatBytes(body.map((part) => typeof part === "number" ? new Uint8Array(part) : part));
        body = [Uint8Array.of(0xbf, 0x84, ...uint(crc32(covered), 4).reverse()), covered];
        first = 6;
      }
    } else if (value instanceof Uint8Array) body = [value, padding];
    else body = [typeof value === "string" ? latin1(value) : uint(typeof value === "number" ? value : value())];
    const size = sizeOf(body);
    const length = node.sizeless ? [0xff] : wide || size > 2 ** 27 ? [1, ...uint(size, 7)] : vint(size);
    const header = concatBytes([uint(id), length]);
    sizes.set(node, { header: header.length, first, body: size });
    return [header, ...body];
  };
  let moved = false;
  const place = (offset: number, node: Item): number => {
    const { header, first, body } = sizes.get(node)!;
    const at = { offset, start: offset + header, end: offset + header + body };
    moved ||= at.offset !== node.at?.offset || at.end !== node.at?.end;
    node.at = at;
    if (Array.isArray(node.value)) node.value.reduce(place, at.start + first);
    return at.end;
  };
  for (;;) {
    const parts = roots.flatMap((root) => encode(root, 0));
    moved = false;
    roots.reduce(place, 0);
    if (!moved) return new SparseFile(parts);
  }
}
