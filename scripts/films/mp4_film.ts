// For tests: muxes an MP4 file in any layout, with no code of the writer. So the expected result of an edit is the
// edited film, muxed anew.
import { concatBytes } from "../../lib/bits/bytes.ts";
import { track as coded } from "../vectors/container/streams.ts";
import { integers, latin1 } from "../vectors/container/track.ts";
import { box, boxBytes, type BoxNode, find, mp4Boxes, words } from "../vectors/mp4/build.ts";
import { SparseFile } from "./sparse_file.ts";

export const DURATION = 1000;

export interface FilmSample {
  units: Uint8Array[];
  sync: boolean;
  /** The composition offset. */
  delay: number;
}

/** Every track is HEVC, so that the demuxer reads them all. */
export interface FilmTrack {
  id: number;
  samples: FilmSample[];
  /** Default: one hvc1 entry. The chunks or fragments use the entries in turn. */
  entries?: { type: string; boxes: BoxNode[] }[];
}

/** The offset of a top-level box by its type, of "moof 0 1" by group and track, or of "chunk 0 1" likewise. */
export type Locate = (label: string) => number;

export interface Film {
  tracks: FilmTrack[];
  layout: "faststart" | "moov-last" | "fragmented";
  /** Samples in a chunk or a fragment. Default: 2. */
  perChunk?: number;
  /** The bits of a stz2 box, or "constant" for one size in stsz or tfhd where that is possible. */
  sizes?: 4 | 8 | 16 | "constant";
  /** Use 64-bit offsets even where 32 bits would do. */
  wideOffsets?: boolean;
  /** "spare" leaves a free box for a larger header. "open" states the size 0. */
  mdat?: "large" | "spare" | "open";
  /** Chunks are stored last to first. */
  reversed?: boolean;
  /** So many zeros come after the first stored chunk of track 1. In a fragmented file, after the first fragment. */
  gap?: number;
  /** From where the offsets of a fragment count. Default: "moof". */
  base?: "moof" | "file" | "previous";
  /** Each track has its own moof boxes. */
  separate?: boolean;
  /** Adds a sidx box for each track, and a mfra box. */
  indexed?: boolean;
  /** Changes a moov or moof box before it is written. */
  edit?(root: BoxNode, at: Locate): void;
  /** What comes after the ftyp box, and what ends the file. */
  head?(at: Locate): BoxNode[];
  trailer?: Uint8Array;
}

type Part = [label: string, content: Uint8Array | number];

export const sampleBytes = ({ units }: FilmSample): Uint8Array =>
  concatBytes(units.flatMap((unit) => [integers(4, unit.length), unit]));
const sizeOf = (parts: Part[]): number =>
  parts.reduce((total, [, content]) => total + (typeof content === "number" ? content : content.length), 0);
const sizesOf = (samples: FilmSample[]): number[] => samples.map((sample) => sampleBytes(sample).length);
const entryOf = ({ entries }: FilmTrack, group: number): number => 1 + group % (entries?.length ?? 1);

const PLAIN_MOVIE: BoxNode = (() => {
  let moov: BoxNode;
  mp4Boxes({ track: coded, edit: (file) => moov = find(file, "moov") });
  return moov!;
})();

/** Lays the film out again and again, until no offset changes. */
export function muxed(film: Film): SparseFile {
  for (let known = new Map<string, number>();;) {
    const parts = new Muxer(film, (label) => known.get(label) ?? 0).parts();
    const found = new Map(parts.map(([label], i) => [label, sizeOf(parts.slice(0, i))]));
    if ([...found].every(([label, offset]) => known.get(label) === offset)) {
      return new SparseFile(parts.map(([, content]) => content));
    }
    known = found;
  }
}

class Muxer {
  private readonly perChunk: number;
  /** The indexes of the chunks or fragments, which all tracks have alike. */
  private readonly groups: number[];

  constructor(private readonly film: Film, private readonly at: Locate) {
    this.perChunk = film.perChunk ?? 2;
    this.groups = Array.from({ length: Math.ceil(film.tracks[0].samples.length / this.perChunk) }, (_, i) => i);
  }

  parts(): Part[] {
    const { tracks, layout, reversed, gap = 0, head, trailer = 0 } = this.film;
    const start = [box("ftyp", latin1("iso6\0\0\0\0iso6")), ...head?.(this.at) ?? []].map((node) => this.part(node));
    const moov = this.part(this.movie());
    if (layout === "fragmented") return [...start, moov, ...this.fragments(), ["trailer", trailer]];
    const chunks = (reversed ? this.groups.toReversed() : this.groups).flatMap((group) => this.chunks(group, tracks));
    const data = this.mediaData(
      chunks.toSpliced(1 + chunks.findIndex(([label]) => label.endsWith(" 1")), 0, ["gap", gap]),
      layout === "faststart" && !trailer,
    );
    return [...start, ...layout === "faststart" ? [moov, ...data] : [...data, moov], ["trailer", trailer]];
  }

  private part(node: BoxNode, label: string = node.type): Part {
    if (node.type === "moov" || node.type === "moof") this.film.edit?.(node, this.at);
    return [label, boxBytes(node)];
  }

  private samples({ samples }: FilmTrack, group: number): FilmSample[] {
    return samples.slice(group * this.perChunk, (group + 1) * this.perChunk);
  }

  private chunks(group: number, tracks: FilmTrack[]): Part[] {
    return tracks.map((
      track,
    ) => [`chunk ${group} ${track.id}`, concatBytes(this.samples(track, group).map(sampleBytes))]);
  }

  private mediaData(chunks: Part[], endsFile: boolean): Part[] {
    const { mdat } = this.film;
    const open = mdat === "open" && endsFile;
    const large = mdat === "large" || (!open && sizeOf(chunks) + 8 >= 2 ** 32);
    const header = this.part({ ...box("mdat"), large, size: (size) => open ? 0 : size + sizeOf(chunks) });
    return [...mdat === "spare" && !large ? [this.part(box("free"))] : [], header, ...chunks];
  }

  private movie(): BoxNode {
    const { tracks, layout } = this.film;
    const mvex = box("mvex", ...tracks.map(({ id }) => words("trex", 0, id, 1, DURATION, 0, 0)));
    const traks = tracks.map((track) => this.track(track));
    const unknown = box("\xa9odd", [1, 2, 3]);
    return box("moov", find(PLAIN_MOVIE, "mvhd"), ...traks, ...layout === "fragmented" ? [mvex] : [], unknown);
  }

  private track(track: FilmTrack): BoxNode {
    const trak = structuredClone(find(PLAIN_MOVIE, "trak"));
    find(trak, "tkhd").body.set(integers(4, track.id), 12);
    const { body, children: [hvcC] } = find(trak, "hvc1");
    const entries = (track.entries ?? [{ type: "hvc1", boxes: [] }]).map(({ type, boxes }) =>
      box(type, body, hvcC, ...boxes)
    );
    const [samples, groups] = this.film.layout === "fragmented" ? [[], []] : [track.samples, this.groups];
    const syncs = samples.flatMap(({ sync }, i) => sync ? [i + 1] : []);
    const offsets = groups.map((group) => this.at(`chunk ${group} ${track.id}`));
    const wide = this.film.wideOffsets || offsets.some((offset) => offset >= 2 ** 32);
    const delays = samples.flatMap(({ delay }) => [1, delay]);
    find(trak, "stbl").children = [
      box("stsd", integers(4, 0, entries.length), ...entries),
      words("stts", 0, 1, samples.length, DURATION),
      ...syncs.length < samples.length ? [words("stss", 0, syncs.length, ...syncs)] : [],
      ...samples.some(({ delay }) => delay) ? [words("ctts", 0, samples.length, ...delays)] : [],
      words(
        "stsc",
        0,
        groups.length,
        ...groups.flatMap((k) => [k + 1, this.samples(track, k).length, entryOf(track, k)]),
      ),
      this.sizeTable(sizesOf(samples)),
      box(wide ? "co64" : "stco", integers(4, 0, offsets.length), integers(wide ? 8 : 4, ...offsets)),
    ];
    return trak;
  }

  private sizeTable(sizes: number[]): BoxNode {
    const form = this.film.sizes;
    if (form === "constant" && new Set(sizes).size === 1) return words("stsz", 0, sizes[0], sizes.length);
    if (typeof form !== "number") return words("stsz", 0, 0, sizes.length, ...sizes);
    const bits = [4, 8, 16].find((bits) => bits >= form && sizes.every((size) => size < 2 ** bits))!;
    const table = bits > 4
      ? integers(bits / 8, ...sizes)
      : sizes.flatMap((size, i) => i % 2 ? [] : size << 4 | sizes[i + 1]);
    return box("stz2", integers(4, 0, bits, sizes.length), table);
  }

  private fragments(): Part[] {
    const { tracks, separate, indexed, gap } = this.film;
    const parts = this.groups.flatMap((group): Part[] => [
      ...(separate ? tracks.map((track) => [track]) : [tracks]).flatMap((held) => {
        const label = `moof ${group} ${held[0].id}`;
        const trafs = held.map((track, i) => this.trackFragment(track, group, this.at(label), i === 0));
        // The number of a fragment doesn't depend on which tracks the film has.
        const mfhd = words("mfhd", 0, 10 * group + (separate ? held[0].id : 1));
        return [this.part(box("moof", mfhd, ...trafs), label), ...this.mediaData(this.chunks(group, held), false)];
      }),
      ...gap && group === 0 ? [this.part({ ...box("skip"), size: 8 + gap }), ["gap", gap] as Part] : [],
    ]);
    if (!indexed) return parts;
    const tables = tracks.map((track, i) => this.randomAccess(track, i));
    const mfra = box("mfra", ...tables, words("mfro", 0, 24 + concatBytes(tables.map(boxBytes)).length));
    const indexes = gap ? [] : tracks.map(({ id }, i) => this.part(this.segmentIndex(tracks[i], i), `sidx ${id}`));
    return [...indexes, ...parts, this.part(mfra)];
  }

  private trackFragment(track: FilmTrack, group: number, moof: number, first: boolean): BoxNode {
    const { base = "moof", sizes } = this.film;
    const samples = this.samples(track, group);
    const start = this.at(`chunk ${group} ${track.id}`);
    const oneSize = sizes === "constant" && new Set(sizesOf(samples)).size === 1;
    const tfhd = box(
      "tfhd",
      integers(4, { moof: 0x20000, file: 1, previous: 0 }[base] | 2 | (sizes === "constant" ? 16 : 0), track.id),
      base === "file" ? integers(8, start) : [],
      integers(4, entryOf(track, group), ...sizes === "constant" ? sizesOf([samples[0]]) : []),
    );
    const run = (samples: FilmSample[], offset: number[]): BoxNode =>
      words(
        "trun",
        0xc00 | (oneSize ? 0 : 0x200) | offset.length,
        samples.length,
        ...offset,
        ...samples.flatMap((one) => [...oneSize ? [] : sizesOf([one]), one.sync ? 0x2000000 : 0x10000, one.delay]),
      );
    const offset = base === "moof" || (base === "previous" && first) ? [Math.max(0, start - moof)] : [];
    const later = samples.length > 2 ? [run(samples.slice(2), [])] : [];
    return box(
      "traf",
      tfhd,
      words("tfdt", 0, group * this.perChunk * DURATION),
      run(samples.slice(0, 2), offset),
      ...later,
    );
  }

  private segmentIndex(track: FilmTrack, index: number): BoxNode {
    const { tracks } = this.film;
    const edges = [...this.groups.map((group) => this.at(`moof ${group} ${tracks[0].id}`)), this.at("mfra")];
    const earliest = (group: number): number =>
      Math.min(...this.samples(track, group).map(({ delay }, i) => (group * this.perChunk + i) * DURATION + delay));
    const times = [...this.groups.map(earliest), 100 * DURATION];
    const references = this.groups.flatMap((k) => [
      edges[k + 1] - edges[k],
      times[k + 1] - times[k],
      this.samples(track, k)[0].sync ? 0x90000000 : 0,
    ]);
    const indexesAfter = (tracks.length - 1 - index) * (32 + 12 * this.groups.length);
    return words(
      "sidx",
      0,
      track.id,
      25000,
      times[0],
      indexesAfter,
      this.groups.length,
      ...references.map((word) => word >>> 0),
    );
  }

  private randomAccess(track: FilmTrack, index: number): BoxNode {
    const { tracks, separate, wideOffsets } = this.film;
    const entries = track.samples.flatMap(({ sync, delay }, i) => {
      const moof = this.at(`moof ${Math.floor(i / this.perChunk)} ${(separate ? track : tracks[0]).id}`);
      const inFragment = i % this.perChunk;
      const place = [separate ? 1 : index + 1, ...inFragment < 2 ? [1, inFragment + 1] : [2, inFragment - 1]];
      return sync ? [{ time: i * DURATION + delay, moof, place }] : [];
    });
    const wide = wideOffsets || entries.some(({ moof }) => moof >= 2 ** 32);
    const rows = entries.flatMap(({ time, moof, place }) => [integers(wide ? 8 : 4, time, moof), place]);
    return box("tfra", integers(4, wide ? 1 << 24 : 0, track.id, 0, entries.length), ...rows);
  }
}
