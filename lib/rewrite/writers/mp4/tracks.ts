// The tracks of a moov box.
import { concatBytes } from "../../../bits/bytes.ts";
import { type Box, childrenOf, codeAt, leaf, openBox, optional, removeChildren, required } from "./boxes.ts";
import { Chunks } from "./chunks.ts";
import { flagsOf, uint, versionedSize } from "./fields.ts";
import { damaged, unsupported } from "./refusals.ts";

/** References from tracks whose samples copy bytes out of the samples of another. */
const BYTE_REFERENCES = ["hint", "scal"];

export class Track {
  readonly id: number;
  readonly stbl: Box;
  /** The sample entries, not opened. */
  readonly entries: Box[];
  readonly chunks: Chunks | undefined;
  /** QuickTime counts uncompressed audio frames as samples of one byte, so the size of a chunk is not in the tables. */
  readonly sizesAreNominal: boolean;

  constructor(readonly trak: Box) {
    const tkhd = required(trak, "tkhd");
    this.id = uint(tkhd, 4 + 2 * versionedSize(tkhd));
    const mdia = required(trak, "mdia");
    const minf = required(mdia, "minf");
    this.stbl = required(minf, "stbl");
    this.entries = openBox(required(this.stbl, "stsd"), 8).children;
    this.chunks = Chunks.of(this.stbl);
    this.sizesAreNominal = this.chunks?.sizes.constant === 1 &&
      childrenOf(mdia, "hdlr").some((hdlr) => codeAt(hdlr, 8) === "soun");
    const dref = optional(optional(minf, "dinf"), "dref");
    const places = dref ? openBox(leaf(dref, dref.body), 8).children : [];
    for (const entry of this.entries) {
      const place = entry.body.length >= 8 ? places[uint(entry, 6, 2) - 1] : undefined;
      // Some muxers leave the flag for "in this file" clear on an entry that names no file.
      if (place && place.body.length > 5 && (flagsOf(place) & 1) === 0) {
        throw unsupported(`the samples of track ${this.id} are in another file`, "external-samples");
      }
    }
  }

  /** Visits the bytes of each chunk that has any. */
  forEachChunk(visit: (start: number, end: number) => void): void {
    this.chunks?.forEach((offset, first, count) => {
      const size = this.sizesAreNominal ? Math.min(1, count) : this.chunks!.sizes.total(first, count);
      if (size > 0) visit(offset, offset + size);
    });
  }

  /** Refuses this track if it holds positions inside the samples of track `id`. */
  checkIndependentOf(id: number): void {
    const reference = childrenOf(optional(this.trak, "tref"), ...BYTE_REFERENCES)
      .find((box) => referencedIds(box).some((word) => word.id === id));
    if (reference) {
      throw unsupported(`track ${this.id} has a ${reference.type} reference to bytes of track ${id}, which change`);
    }
  }
}

function referencedIds(box: Box): { id: number; bytes: Uint8Array }[] {
  return Array.from({ length: box.body.length >> 2 }, (_, i) => ({
    id: uint(box, 4 * i),
    bytes: box.body.subarray(4 * i, 4 * i + 4),
  }));
}

export function trackWithId(tracks: readonly Track[], id: number): Track {
  const found = tracks.filter((track) => track.id === id);
  if (found.length !== 1) throw damaged(`it has ${found.length} tracks with the ID ${id}`);
  return found[0];
}

/** Takes a track out of the moov box, with all that refers to it from the `others`. */
export function removeTrack(moov: Box, { id, trak }: Track, others: readonly Track[]): void {
  const mvex = optional(moov, "mvex");
  if (optional(mvex, "leva")) throw unsupported(`a leva box assigns levels to tracks, and track ${id} is removed`);
  removeChildren(moov, (box) => box === trak);
  removeChildren(mvex, (box) => (box.type === "trex" || box.type === "trep") && uint(box, 4) === id);
  for (const other of others) {
    other.checkIndependentOf(id);
    const tref = optional(other.trak, "tref");
    for (const reference of tref?.children ?? []) {
      const words = referencedIds(reference);
      if (words.every((word) => word.id !== id)) continue;
      reference.body = concatBytes(words.filter((word) => word.id !== id).map(({ bytes }) => bytes));
      removeChildren(tref, (box) => box === reference && box.body.length === 0);
      removeChildren(other.trak, (box) => box === tref && box.children.length === 0);
    }
  }
}
