// For tests: runs the MP4 writer on a film, and reads its result back.
import assert from "node:assert/strict";
import type { Sample } from "../../lib/media/sample.ts";
import type { ContainerPlan, EntryPatch, SamplePatch } from "../../lib/rewrite/writers/container.ts";
import { openMp4Writer } from "../../lib/rewrite/writers/mp4/writer.ts";
import { demuxed } from "../vectors/container/demuxed.ts";
import { DURATION, type Film, type FilmSample, type FilmTrack, muxed, sampleBytes } from "./mp4_film.ts";
import { SparseFile } from "./sparse_file.ts";

/** An edit of track 1. */
export interface FilmEdit extends Partial<Omit<ContainerPlan, "entries">> {
  sample?(index: number, sample: Sample): Omit<SamplePatch, "offset">;
  /** By the order of the sample entries. */
  entries?: (EntryPatch | undefined)[];
}

/** A filler NAL unit that can be told from others by `mark`. */
export function unit(size: number, mark: number): Uint8Array {
  return Uint8Array.from({ length: size }, (_, i) => [76, 1][i] ?? 1 + (mark + i) % 255);
}

/** A track whose samples all differ. Every third is a sync sample. */
export function filmTrack(id: number, count: number = 6): FilmTrack {
  const samples = Array.from({ length: count }, (_, i) => ({
    units: [unit(5 + i, 40 * id + i), unit(20 + id, 7 * i)],
    sync: i % 3 === 0,
    delay: 0,
  }));
  return { id, samples };
}

/** The film with other samples in track 1. */
export function withSamples(film: Film, change: (sample: FilmSample, index: number) => Partial<FilmSample>): Film {
  const changed = (track: FilmTrack): FilmSample[] => track.samples.map((old, i) => ({ ...old, ...change(old, i) }));
  return {
    ...film,
    tracks: film.tracks.map((track) => track.id === 1 ? { ...track, samples: changed(track) } : track),
  };
}

export async function copied(input: SparseFile, { sample, entries = [], ...plan }: FilmEdit = {}): Promise<SparseFile> {
  const offered = new Map<number | undefined, number[]>();
  const samples: Sample[] = [];
  await demuxed(input, {
    open({ id, entries = [] }) {
      offered.set(id, entries.map(({ offset }) => offset));
      if (id === 1) return { beginSample: (one) => samples.push({ ...one }), unit() {}, end() {} };
    },
  });
  const patches = new Map(entries.flatMap((patch, i) => patch ? [[offered.get(1)![i], patch]] : []));
  const output = new SparseFile();
  const writer = await openMp4Writer(input, output, { track: 1, codec: "hevc", entries: patches, ...plan });
  for (const [i, one] of samples.entries()) {
    writer.add({ offset: one.offset, ...sample?.(i, one) });
    if (i % 3 === 1) await writer.drain();
  }
  await writer.end();
  return output;
}

/** The edit that makes `after` of `before`. A unit that is the same object in both is kept. */
export function editBetween(before: Film, after: Film): FilmEdit {
  const [old, wanted] = [before, after].map(({ tracks }) => tracks.find(({ id }) => id === 1)!.samples);
  const changesSync = old.some(({ sync }, i) => sync !== wanted[i].sync);
  const changesTimes = old.some(({ delay }, i) => delay !== wanted[i].delay);
  const kept = ({ units }: FilmSample, at: number): { start: number; size: number } => ({
    start: units.slice(0, at).reduce((start, { length }) => start + 4 + length, 4),
    size: units[at].length,
  });
  return {
    changesSync,
    changesTimes,
    dropTrack: before.tracks.find(({ id }) => after.tracks.every((track) => track.id !== id))?.id,
    sample: (i) => ({
      units: wanted[i].units === old[i].units
        ? undefined
        : wanted[i].units.map((unit) => old[i].units.includes(unit) ? kept(old[i], old[i].units.indexOf(unit)) : unit),
      sync: changesSync ? wanted[i].sync : undefined,
      presentation: changesTimes ? i * DURATION + wanted[i].delay : undefined,
    }),
  };
}

/** Asserts that the demuxer finds the tracks of `film` in `file`, and no fault. */
export async function assertHolds(file: SparseFile, film: Film): Promise<void> {
  const { tracks, rules } = await demuxed(file);
  assert.deepEqual(rules, []);
  const found = ({ offset, size, sync, times }: Sample): unknown[] => [
    file.bytes(offset, offset + size),
    sync,
    times!.presentation,
  ];
  assert.deepEqual(
    tracks.map(({ id, samples }) => [id, samples.map(found)]),
    film.tracks.map((
      { id, samples },
    ) => [id, samples.map((one, i) => [sampleBytes(one), one.sync, i * DURATION + one.delay])]),
  );
}

/** Asserts that the writer turns `before` into the very bytes of `after`, and returns its output. */
export async function assertBecomes(before: Film, after: Film, edit: FilmEdit = {}): Promise<SparseFile> {
  const output = await copied(muxed(before), { ...editBetween(before, after), ...edit });
  assert.equal(output.firstDifference(muxed(after)), -1);
  await assertHolds(output, after);
  return output;
}

/** The body of the first box of a type in a small file. */
export function bodyOf(file: SparseFile, type: string): Uint8Array | undefined {
  const bytes = file.bytes();
  const at = String.fromCharCode(...bytes).indexOf(type);
  return at < 0 ? undefined : bytes.subarray(at + 4, at - 4 + new DataView(bytes.buffer).getUint32(at - 4));
}
