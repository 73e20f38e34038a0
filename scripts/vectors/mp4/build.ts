// Builds tiny MP4 files for vectors and tests: mp4File({ track: hevcTrack(spec), entryBoxes: [box("dvvC", record)] }).
import { concatBytes } from "../../../lib/bits/bytes.ts";
import {
  colourInformation,
  fileType,
  handler,
  mediaHeader,
  trackEncryption,
  trackHeader,
  visualSampleEntry,
} from "../../../lib/container/mp4/syntax.ts";
import { type CodedSample, type CodedTrack, integers, latin1, written } from "../container/track.ts";

export interface BoxNode {
  type: string;
  /** The fields before the children. */
  body: Uint8Array;
  children: BoxNode[];
  /** The size to declare, in place of the true one. */
  size?: number | ((size: number) => number);
  /** Declares the size in 64 bits. */
  large?: boolean;
}

/** A box of fields, given as bytes, and then children. */
export function box(type: string, ...parts: (ArrayLike<number> | BoxNode)[]): BoxNode {
  const children = parts.filter((part) => "type" in part);
  return { type, body: concatBytes(parts.filter((part) => "length" in part)), children };
}

/** A box whose body is 32-bit words. The first word of a full box is its version and flags. */
export function words(type: string, ...values: number[]): BoxNode {
  return box(type, integers(4, ...values));
}

export function boxBytes({ type, body, children, size, large }: BoxNode): Uint8Array {
  const content = concatBytes([body, ...children.map(boxBytes)]);
  const real = content.length + (large ? 16 : 8);
  const declared = typeof size === "function" ? size(real) : size ?? real;
  return concatBytes([integers(4, large ? 1 : declared), latin1(type), large ? integers(8, declared) : [], content]);
}

/** The first box of a type below `root`, at any depth. */
export function find(root: BoxNode, type: string): BoxNode {
  const below = (node: BoxNode): BoxNode[] => node.children.flatMap((child) => [child, ...below(child)]);
  const found = below(root).find((node) => node.type === type);
  if (!found) throw new Error(`There is no ${type} box.`);
  return found;
}

/** Removes every box of a type below `root`. */
export function remove(root: BoxNode, type: string): void {
  root.children = root.children.filter((child) => child.type !== type);
  for (const child of root.children) remove(child, type);
}

export function colr(primaries: number, transfer: number, matrix: number, fullRange: number = 0): BoxNode {
  const fields = { colour_primaries: primaries, transfer_characteristics: transfer, matrix_coefficients: matrix };
  return box("colr", written(colourInformation, { colour_type: "nclx", ...fields, full_range_flag: fullRange }));
}

/** An sgpd box with one description, and the sbgp box that puts the samples with a 1 in its group. */
export function sampleGroup(
  type: string,
  members: number[],
  description: number[] = [],
  parameter?: number,
): BoxNode[] {
  const head = parameter === undefined
    ? [integers(4, 0), latin1(type)]
    : [integers(4, 1 << 24), latin1(type), integers(4, parameter)];
  return [
    box("sgpd", integers(4, 1 << 24), latin1(type), integers(4, 0, 1, description.length), description),
    box("sbgp", ...head, integers(4, members.length, ...members.flatMap((member) => [1, member]))),
  ];
}

export interface EntrySpec {
  track: CodedTrack;
  /** Default: hvc1 or av01. */
  type?: string;
  /** Boxes for the sample entry, after the decoder configuration. */
  entryBoxes?: BoxNode[];
  compressorname?: string;
}

export interface TrackSpec extends EntrySpec {
  /** Further sample entries, whose samples follow. */
  then?: EntrySpec[];
  /** Boxes for stbl. */
  tableBoxes?: BoxNode[];
  /** Default: 25000, with durations of 1000. */
  timescale?: number;
  durations?: number[];
  /** The composition offset of each sample, for ctts or trun. */
  compositionOffsets?: number[];
  /** The edit list. The movie has 1000 ticks a second. */
  edits?: [segment_duration: number, media_time: number, media_rate?: number][];
  /** The tfdt of each fragment. Default: where the fragment before it ends. */
  fragmentTimes?: number[];
  /** The size in the track header. Default: that of the track. */
  display?: [width: number, height: number];
  alternateGroup?: number;
  /** Marks bytes as encrypted, and leaves them as they are. Each subsample is its clear and its encrypted size. */
  encryption?: {
    scheme?: string;
    pattern?: [crypt: number, skip: number];
    subsamples?(sample: Uint8Array, index: number): [number, number][];
  };
}

export interface Mp4Spec extends TrackSpec {
  otherTracks?: TrackSpec[];
  /** The major brand, then the compatible ones. */
  brands?: string[];
  /** Default: "faststart". A fragmented file has a fragment for each sync sample and each sample entry. */
  layout?: "faststart" | "moov-last" | "fragmented";
  /** Changes the boxes before they are written. The sample offsets follow. */
  edit?(file: BoxNode): void;
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const entriesOf = (spec: TrackSpec): EntrySpec[] => [spec, ...spec.then ?? []];
const samplesOf = (spec: TrackSpec): CodedSample[] => entriesOf(spec).flatMap(({ track }) => track.samples);
const durationOf = (spec: TrackSpec, index: number): number => spec.durations?.[index] ?? 1000;

function sampleEntry({ track, entryBoxes = [], ...entry }: EntrySpec, { encryption }: TrackSpec): BoxNode {
  const hevc = track.codec === "hevc";
  const { type = hevc ? "hvc1" : "av01", compressorname = hevc ? "" : "AOM Coding" } = entry;
  const fields = written(visualSampleEntry, {
    data_reference_index: 1,
    width: track.width,
    height: track.height,
    compressorname,
  });
  const boxes = [box(hevc ? "hvcC" : "av1C", track.configuration), ...entryBoxes];
  if (!encryption) return box(type, fields, ...boxes);
  const tenc = written(trackEncryption, {
    version: encryption.pattern ? 1 : 0,
    flags: 0,
    default_crypt_byte_block: encryption.pattern?.[0] ?? 0,
    default_skip_byte_block: encryption.pattern?.[1] ?? 0,
    default_isProtected: 1,
    default_Per_Sample_IV_Size: 8,
    default_KID: new Uint8Array(16),
  });
  const scheme = box("schm", integers(4, 0), latin1(encryption.scheme ?? "cenc"), integers(4, 0x10000));
  return box("encv", fields, ...boxes, box("sinf", box("frma", latin1(type)), scheme, box("schi", box("tenc", tenc))));
}

function senc({ encryption }: TrackSpec, samples: CodedSample[], first: number): BoxNode[] {
  if (!encryption || samples.length === 0) return [];
  const data = samples.flatMap(({ data }, i) => {
    const subsamples = encryption.subsamples?.(data, first + i);
    const listed = subsamples?.flatMap(([clear, encrypted]) => [integers(2, clear), integers(4, encrypted)]);
    return [integers(8, first + i), ...listed ? [integers(2, subsamples!.length), ...listed] : []];
  });
  return [box("senc", integers(4, encryption.subsamples ? 2 : 0, samples.length), ...data)];
}

/** A track with one chunk for each sample entry. Without `offset`, its tables are empty. */
function trak(spec: TrackSpec, id: number, offset?: number): BoxNode {
  const chunks = offset === undefined ? [] : entriesOf(spec).map(({ track }) => track.samples);
  const samples = chunks.flat();
  const sizes = chunks.map((chunk) => sum(chunk.map(({ data }) => data.length)));
  const syncs = samples.flatMap(({ sync }, i) => sync ? [i + 1] : []);
  const offsets = spec.compositionOffsets?.slice(0, samples.length) ?? [];
  const edits = spec.edits?.flatMap(([duration, time, rate = 1]) => [duration, time >>> 0, rate * 0x10000 >>> 0]);
  const stbl = box(
    "stbl",
    box("stsd", integers(4, 0, entriesOf(spec).length), ...entriesOf(spec).map((entry) => sampleEntry(entry, spec))),
    words("stts", 0, samples.length, ...samples.flatMap((_, i) => [1, durationOf(spec, i)])),
    ...offsets.length > 0 ? [words("ctts", 1 << 24, offsets.length, ...offsets.flatMap((by) => [1, by >>> 0]))] : [],
    words("stsc", 0, chunks.length, ...chunks.flatMap((chunk, i) => [i + 1, chunk.length, i + 1])),
    words("stsz", 0, 0, samples.length, ...samples.map(({ data }) => data.length)),
    words("stco", 0, chunks.length, ...sizes.map((_, i) => offset! + sum(sizes.slice(0, i)))),
    ...syncs.length < samples.length ? [words("stss", 0, syncs.length, ...syncs)] : [],
    ...senc(spec, samples, 0),
    ...spec.tableBoxes ?? [],
  );
  const [width, height] = (spec.display ?? [spec.track.width, spec.track.height]).map((size) => size * 0x10000);
  const full = { version: 0, flags: 0 };
  return box(
    "trak",
    box(
      "tkhd",
      written(trackHeader, {
        ...full,
        flags: 3,
        track_ID: id,
        alternate_group: spec.alternateGroup ?? 0,
        width,
        height,
      }),
    ),
    ...edits ? [box("edts", words("elst", 0, spec.edits!.length, ...edits))] : [],
    box(
      "mdia",
      box("mdhd", written(mediaHeader, { ...full, timescale: spec.timescale ?? 25000 })),
      box("hdlr", written(handler, { ...full, handler_type: "vide" }), new Uint8Array(13)),
      box("minf", words("vmhd", 1, 0, 0), box("dinf", box("dref", integers(4, 0, 1), words("url ", 1))), stbl),
    ),
  );
}

/** The moof and mdat boxes of a track. `dataOffset` gives the distance from each next moof box to its samples. */
function fragments(spec: TrackSpec, id: number, dataOffset: () => number): BoxNode[] {
  const groups: { entry: number; first: number; samples: CodedSample[] }[] = [];
  let index = 0;
  entriesOf(spec).forEach(({ track }, entry) =>
    track.samples.forEach((sample, i) => {
      if (i === 0 || sample.sync) groups.push({ entry, first: index, samples: [] });
      groups.at(-1)!.samples.push(sample);
      index++;
    })
  );
  return groups.flatMap(({ entry, first, samples }, k) => {
    const rows = samples.flatMap((
      { data, sync },
      i,
    ) => [
      durationOf(spec, first + i),
      data.length,
      sync ? 0x2000000 : 0x1010000,
      ...spec.compositionOffsets ? [spec.compositionOffsets[first + i] >>> 0] : [],
    ]);
    const start = spec.fragmentTimes?.[k] ?? sum(Array.from({ length: first }, (_, i) => durationOf(spec, i)));
    const trun = words("trun", spec.compositionOffsets ? 0x1000f01 : 0x701, samples.length, dataOffset(), ...rows);
    const traf = box(
      "traf",
      words("tfhd", 0x20002, id, entry + 1),
      words("tfdt", 0, start),
      trun,
      ...senc(spec, samples, first),
    );
    return [box("moof", words("mfhd", 0, k + 1), traf), box("mdat", ...samples.map(({ data }) => data))];
  });
}

/** The top-level boxes of a file, as bytes. */
export function mp4Boxes(spec: Mp4Spec): Uint8Array[] {
  const tracks = [spec, ...spec.otherTracks ?? []];
  const [major_brand, ...compatible_brands] = spec.brands ??
    ["iso6", "iso6", ...spec.track.codec === "av1" ? ["av01"] : []];
  const data = tracks.map((track) => concatBytes(samplesOf(track).map(({ data }) => data)));
  // `distances` has, for each mdat box, how far its body is from the moof box before it or the start of the file.
  const build = (distances: number[]): BoxNode[] => {
    const file = box("file", box("ftyp", written(fileType, { major_brand, minor_version: 0, compatible_brands })));
    const matrix = [0x10000, 0, 0, 0, 0x10000, 0, 0, 0, 0x40000000];
    const moov = box(
      "moov",
      words("mvhd", 0, 0, 0, 1000, 0, 0x10000, 1 << 24, 0, 0, ...matrix, 0, 0, 0, 0, 0, 0, tracks.length + 1),
    );
    if (spec.layout === "fragmented") {
      moov.children.push(
        ...tracks.map((track, i) => trak(track, i + 1)),
        box("mvex", ...tracks.map((_, i) => words("trex", 0, i + 1, 1, 0, 0, 0))),
      );
      file.children.push(moov, ...tracks.flatMap((track, i) => fragments(track, i + 1, () => distances.shift() ?? 0)));
    } else {
      moov.children.push(
        ...tracks.map((track, i) => trak(track, i + 1, (distances[0] ?? 0) + concatBytes(data.slice(0, i)).length)),
      );
      file.children.push(...spec.layout === "moov-last" ? [box("mdat", ...data), moov] : [moov, box("mdat", ...data)]);
    }
    spec.edit?.(file);
    return file.children;
  };
  const distances: number[] = [];
  let distance = 0;
  for (const node of build([])) {
    if (node.type === "moof") distance = 0;
    if (node.type === "mdat") distances.push(distance + (node.large ? 16 : 8));
    distance += boxBytes(node).length;
  }
  return build(distances).map(boxBytes);
}

/** A whole file. */
export function mp4File(spec: Mp4Spec): Uint8Array {
  return concatBytes(mp4Boxes(spec));
}
