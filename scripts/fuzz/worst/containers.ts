// Worst cases of MP4, Matroska and MPEG-TS.
import { concatBytes } from "../../../lib/bits/bytes.ts";
import { hevcTrack, integers, latin1 } from "../../vectors/container/track.ts";
import { accessUnits, parameterSetUnits } from "../../vectors/hevc/build.ts";
import { size as pictureSize } from "../../vectors/hevc/parts.ts";
import * as mkv from "../../vectors/matroska/build.ts";
import { box, boxBytes, type BoxNode, find, mp4Boxes, mp4File, words } from "../../vectors/mp4/build.ts";
import { MAP_PID, packetsOf, section, transportStream, VIDEO_PID } from "../../vectors/mpegts/build.ts";
import { checking, GIB, type Part, repeated, type WorstCases } from "./case.ts";

const LIMIT = { limit: /limit|more than \d+/ };
const track = hevcTrack({ hash: false });
const sample = track.samples[0].data;
const times = <T>(count: number, make: (k: number) => T): T[] => Array.from({ length: count }, (_, k) => make(k));

const header = (type: string, size: number): Uint8Array => concatBytes([integers(4, size + 8), latin1(type)]);
const [ftyp] = mp4Boxes({ track });
const init = (): Uint8Array => concatBytes(mp4Boxes({ track, layout: "fragmented" }).slice(0, 2));

/** The boxes of `path`, one inside the other, around `size` bytes. */
function opening(path: string[], size: number): Uint8Array {
  return concatBytes(path.map((type, i) => header(type, size + 8 * (path.length - 1 - i))));
}

function withTables(tables: Record<string, (offset: number) => number[]>, spec: object = {}): Uint8Array {
  const edit = (file: BoxNode): void => {
    const offset = new DataView(find(file, "stco").body.buffer).getUint32(8);
    for (const [type, values] of Object.entries(tables)) {
      find(file, type).body = concatBytes([0, ...values(offset)].map((value) => integers(4, value)));
    }
  };
  return mp4File({ track, ...spec, edit });
}

function fragment(count: number, size: number, entry: number = 1): Uint8Array {
  const traf = box("traf", words("tfhd", 0x20012, 1, entry, size), words("trun", 1, count, 84));
  return boxBytes(box("moof", words("mfhd", 0, 1), traf));
}

/** A track whose decoder configuration holds `count` more PPSs. */
function withManySets(count: number, width: number): typeof track {
  const made = hevcTrack({ sps: pictureSize(width, 64) });
  const sets = times(64, (id) => parameterSetUnits({ pps: { pps_pic_parameter_set_id: id } })[2]);
  const units = times(count, (k) => concatBytes([integers(2, sets[k % 64].length), sets[k % 64]]));
  const configuration = concatBytes([made.configuration, [0xa2], integers(2, count), ...units]);
  configuration[22]++;
  return { ...made, configuration };
}

/** Fragments whose samples switch between two sample entries. */
export function entriesInTurn(first: typeof track, second: typeof track, size: number): Part[] {
  const spec = { track: first, then: [{ track: second }] };
  const pair = [1, 2].flatMap((entry) => [fragment(1, sample.length, entry), boxBytes(box("mdat", sample))]);
  return [...mp4Boxes({ ...spec, layout: "fragmented" }).slice(0, 2), repeated(concatBytes(pair), size)];
}

function manyTracks(): Part[] {
  let trak = box("trak");
  mp4File({ track, layout: "fragmented", edit: (file) => trak = find(file, "trak") });
  const bytes = boxBytes(trak);
  const withId = (k: number): Uint8Array => bytes.map((byte, at) => at === 30 ? k >> 8 : at === 31 ? k : byte);
  return [ftyp, header("moov", 2000 * bytes.length), ...times(2000, (k) => withId(k + 1))];
}

function manyEntries(): Part[] {
  const edit = (file: BoxNode): void => {
    const stsd = find(file, "stsd");
    const entries = concatBytes(new Array(20_000).fill(boxBytes(stsd.children.pop()!)));
    stsd.body = concatBytes([integers(4, 0, 20_000), entries]);
  };
  return [mp4File({ track, layout: "fragmented", edit })];
}

const MP4: WorstCases = {
  "empty boxes": checking((size) => [mp4File({ track }), repeated(header("free", 0), size)]),
  "zeros": checking(() => [mp4File({ track }), repeated([0], GIB)]),
  "false starts": checking((size) => [mp4File({ track }), [0, 0, 0, 2], repeated("moo", size)]),
  "empty boxes in moov": checking(() => [ftyp, header("moov", GIB), repeated(header("free", 0), GIB)], LIMIT),
  "nesting": checking(() => [ftyp, opening(["moov", ...times(10_000, () => "trak")], 0)], LIMIT),
  "one table": checking(
    () => [ftyp, opening(["moov", "trak", "mdia", "minf", "stbl", "stsz"], GIB), repeated([1], GIB)],
    LIMIT,
  ),
  "largest table in a pipe": checking(
    () => [ftyp, opening(["moov", "trak", "mdia", "minf", "stbl", "stsz"], 63 << 20), repeated([1], 63 << 20)],
    { pipe: true },
  ),
  "tracks": checking(manyTracks, { limit: /limit of 64/ }),
  "sample entries": checking(manyEntries, LIMIT),
  "parameter sets": checking(() => [mp4File({ track: withManySets(5000, 64) })], LIMIT),
  "large sample entries in turn": checking(
    (size) => entriesInTurn(withManySets(4000, 64), withManySets(4000, 128), size),
  ),
  "2^32 samples": checking(() => [withTables({ stsz: () => [1, 2 ** 32 - 1], stsc: () => [1, 1, 2 ** 32 - 1, 1] })]),
  "2^32 empty samples": checking(() => [init(), fragment(2 ** 32 - 1, 0)]),
  "empty samples in each fragment": checking((size) => [init(), repeated(fragment(2 ** 32 - 1, 0), size)]),
  "empty fragments": checking((size) => [init(), repeated(header("moof", 0), size)]),
  "init segments": checking((size) => [repeated(init(), size)]),
  "empty units in a sample": checking((size) => [init(), fragment(1, size), header("mdat", size), repeated([0], size)]),
  "one SEI unit": checking(
    () => [init(), fragment(1, GIB), header("mdat", GIB), integers(4, GIB - 4), [0x4e, 1], repeated([255], GIB - 6)],
  ),
  "one slice, deep": checking(
    () => [init(), fragment(1, GIB), header("mdat", GIB), integers(4, GIB - 4), [2, 1], repeated([255], GIB - 6)],
    { deep: true },
  ),
  "a 48 MiB slice, deep": checking(
    (
      _,
      size = 48 << 20,
    ) => [init(), fragment(1, size), header("mdat", size), integers(4, size - 4), [2, 1], repeated([255], size - 6)],
    { deep: true },
  ),
};

const live = (): Uint8Array => mkv.matroskaFile({ track, live: true });
const sized = (id: number[], size: number): Uint8Array => concatBytes([id, [1, 0, 0, 0], integers(4, size)]);
const afterLive = (pattern: number[]) => (size: number): Part[] => [live(), repeated(pattern, size)];
const segment = (): Uint8Array =>
  mkv.matroskaFile({
    track,
    live: true,
    edit: (file) => mkv.findElement(file, "Segment").value = [],
  });
const TRACKS = [0x16, 0x54, 0xae, 0x6b];

/** A zlib stream of 258 times `count` zeros, in 13 bits for each 258. */
function zlibBomb(count: number): Uint8Array {
  const bits = `110${"00110000"}${"1100010100000".repeat(count)}0000000`;
  return Uint8Array.from([0x78, 1, ...bits.match(/.{1,8}/g)!.map((byte) => parseInt([...byte].reverse().join(""), 2))]);
}

function compressed(count: number, size: number): Part[] {
  const entry = [mkv.contentEncoding({ ContentCompression: mkv.elements({ ContentCompAlgo: 0 }) })];
  const block = mkv.elementBytes(mkv.element("SimpleBlock", mkv.blockBody(1, 0, 0x80, [zlibBomb(count)])));
  return [mkv.matroskaFile({ track, entry, live: true }), block, repeated(block, size)];
}

const MATROSKA: WorstCases = {
  "zeros": checking(() => [live(), repeated([0], GIB)]),
  "empty elements": checking(afterLive([0xec, 0x80])),
  "empty clusters": checking(afterLive([0x1f, 0x43, 0xb6, 0x75, 0x80])),
  "false starts": checking(afterLive([0x1f, 0x43, 0xb6, 0x75, 0])),
  "empty blocks": checking(afterLive([0xa3, 0x84, 0x81, 0, 0, 0, 0xa0, 0x80])),
  "laces of empty frames": checking(afterLive([0xa3, 0x85, 0x81, 0, 0, 4, 255])),
  "headers": checking((size) => [repeated(live(), size)]),
  "empty elements in Tracks": checking(() => [segment(), sized(TRACKS, GIB), repeated([0xec, 0x80], GIB)], LIMIT),
  "nesting": checking(
    () => [segment(), sized(TRACKS, 9e4), concatBytes(times(1e4, (k) => sized([0xae], 9 * (9999 - k))))],
  ),
  "one CodecPrivate": checking(
    () => [segment(), sized(TRACKS, GIB + 19), sized([0xae], GIB + 10), sized([0x63, 0xa2], GIB), repeated([1], GIB)],
    LIMIT,
  ),
  "tracks": checking(() => [mkv.matroskaFile({ track, otherTracks: times(1000, () => ({ track })) })], {
    limit: /\b64\b/,
  }),
  "one laced block": checking(
    () => [live(), sized([0xa3], GIB), [0x81, 0, 0, 2, 255], repeated([255], GIB - 5)],
    LIMIT,
  ),
  "largest laced block in a pipe": checking(
    (_, size = 63 << 20) => [live(), sized([0xa3], size), [0x81, 0, 0, 2, 255], repeated([255], size - 5)],
    { pipe: true },
  ),
  "one block group": checking((size) => [live(), sized([0xa0], size), repeated([0xfb, 0x80], size)]),
  "one block group in a pipe": checking(() => [live(), sized([0xa0], GIB), repeated([0xfb, 0x80], GIB)], {
    pipe: true,
  }),
  "one block that inflates": checking(() => compressed(70_000, 0), LIMIT),
  "blocks that inflate": checking((size) => compressed(60_000, size / 4)),
};

const stream = (): Uint8Array => transportStream({ units: accessUnits() });
const packets = (make: (k: number) => Uint8Array[]) => (size: number): Part[] => [
  stream(),
  repeated(concatBytes(times(16, make).flat()), size),
];
const payloadOnly = (pid: number, fill: number) => (k: number): Uint8Array[] => [
  concatBytes([[0x47], integers(2, pid), [0x10 | k + 1 & 15], new Uint8Array(184).fill(fill)]),
];

const MPEGTS: WorstCases = {
  "zeros": checking((size) => [stream(), concatBytes(times(8, payloadOnly(0x1fff, 0)).flat()), repeated([0], size)]),
  "sync bytes": checking((
    size,
  ) => [stream(), concatBytes(times(8, payloadOnly(0x1fff, 0)).flat()), repeated([0x47, 0, 0], size)]),
  "one PES packet": checking(packets(payloadOnly(VIDEO_PID, 0xaa))),
  "empty PES packets": checking(
    packets((k) => packetsOf(VIDEO_PID, Uint8Array.of(0, 0, 1, 0xe0, 0, 0, 0x80, 0, 0), k)),
  ),
  "programs": checking(
    packets((k) => packetsOf(0, section(0, integers(2, ...times(84, (i) => 0xe200 + 84 * k + i))), k)),
  ),
  "streams": checking(packets((k) => {
    const listed = times(32, (i) => concatBytes([[0x24], integers(2, 0xe200 + 32 * k + i, 0xf000)]));
    return packetsOf(MAP_PID, section(2, concatBytes([integers(2, 0xffff, 0xf000), ...listed])), k + 1);
  })),
  "64 streams with an SEI unit of 256 KiB each": checking(() => {
    const units = [[...accessUnits()[0], Uint8Array.of(0x4e, 1, 255)]];
    const round = times(16, (k) => times(64, (i) => payloadOnly(VIDEO_PID + i, 255)(k)).flat()).flat();
    return [
      transportStream({ units, otherStreams: times(63, () => ({ units })) }),
      repeated(concatBytes(round), 64 << 18),
    ];
  }),
};

export const CONTAINER_CASES: WorstCases = Object.fromEntries(
  Object.entries({ MP4, Matroska: MATROSKA, "MPEG-TS": MPEGTS }).flatMap(([kind, cases]) =>
    Object.entries(cases).map(([name, worst]) => [`validate ${kind}: ${name}`, worst])
  ),
);
