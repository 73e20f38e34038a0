// Where the samples of a fragment lie, and when they are decoded and shown (ISO/IEC 14496-12 8.8).
import assert from "node:assert/strict";
import { demuxed } from "../../../scripts/vectors/container/demuxed.ts";
import { track } from "../../../scripts/vectors/container/streams.ts";
import { integers } from "../../../scripts/vectors/container/track.ts";
import { box, boxBytes, type BoxNode, find, mp4Boxes, words } from "../../../scripts/vectors/mp4/build.ts";
import { concatBytes } from "../../bits/bytes.ts";

const [BASE_OFFSET, DEFAULT_DURATION, DEFAULT_SIZE, DEFAULT_FLAGS] = [1, 8, 0x10, 0x20];
const [IS_EMPTY, BASE_IS_MOOF] = [0x10000, 0x20000];
const [DATA_OFFSET, FIRST_FLAGS, DURATIONS, SIZES, FLAGS, COMPOSITION] = [1, 4, 0x100, 0x200, 0x400, 0x800];
const NOT_SYNC = 0x10000;

/** Two tracks, whose samples by default have 10 bytes and 7 ticks, and are no sync samples. */
const INIT = concatBytes(
  mp4Boxes({
    track,
    otherTracks: [{ track }],
    layout: "fragmented",
    edit: (file) => find(file, "mvex").children = [1, 2].map((id) => words("trex", 0, id, 1, 7, 10, NOT_SYNC)),
  }).slice(0, 2),
);
const MOOF = INIT.length;

const traf = (flags: number, id: number, fields: number[], ...rest: BoxNode[]) =>
  box("traf", words("tfhd", flags, id, ...fields), ...rest);
const trun = (flags: number, count: number, ...fields: number[]) =>
  words("trun", flags, count, ...fields.map((value) => value >>> 0));

async function samplesOf(...trafs: BoxNode[]) {
  const moof = box("moof", words("mfhd", 0, 1), ...trafs);
  const { tracks } = await demuxed(concatBytes([INIT, boxBytes(moof), boxBytes(box("mdat", new Uint8Array(1000)))]));
  return tracks.map(({ samples }) => samples);
}

/** The offsets of each track's samples, counted from the moof box. */
const places = async (...trafs: BoxNode[]) =>
  (await samplesOf(...trafs)).map((samples) => samples.map(({ offset }) => offset - MOOF));

Deno.test("data_offset counts from base_data_offset, which overrides default-base-is-moof, and may be negative", async () => {
  for (const flags of [BASE_OFFSET, BASE_OFFSET | BASE_IS_MOOF]) {
    assert.deepEqual(await places(traf(flags, 1, [0, MOOF + 500], trun(DATA_OFFSET, 2, -20))), [[480, 490], []]);
    assert.deepEqual(await places(traf(flags, 1, [0, MOOF + 500], trun(0, 2))), [[500, 510], []]);
  }
});

Deno.test("without a base, the first traf counts from the moof box and the next from the data before it", async () => {
  const second = traf(0, 2, [], trun(DATA_OFFSET, 1, 5));
  assert.deepEqual(await places(traf(0, 1, [], trun(DATA_OFFSET, 2, 300)), second), [[300, 310], [325]]);
  const sized = traf(0, 1, [], trun(DATA_OFFSET | DURATIONS | SIZES, 2, 300, 1, 30, 1, 40));
  assert.deepEqual(await places(sized, second), [[300, 330], [375]]);
});

Deno.test("with default-base-is-moof, every traf counts from the moof box", async () => {
  const at = (id: number, offset: number) => traf(BASE_IS_MOOF, id, [], trun(DATA_OFFSET, 1, offset));
  assert.deepEqual(await places(at(1, 300), at(2, 400)), [[300], [400]]);
});

Deno.test("a run without data_offset follows the run before it, and one with it counts from the base", async () => {
  const runs = [trun(DATA_OFFSET, 2, 300), trun(0, 0), trun(0, 1), trun(DATA_OFFSET, 1, 400)];
  assert.deepEqual(await places(traf(BASE_IS_MOOF, 1, [], ...runs)), [[300, 310, 320, 400], []]);
});

Deno.test("a sample takes its values from trun, or else from tfhd, or else from trex", async () => {
  const values = async (fragment: BoxNode) =>
    (await samplesOf(fragment))[0].map(({ size, sync, times }) => [size, times?.duration, sync]);
  const withDefaults = (run: BoxNode) => traf(DEFAULT_DURATION | DEFAULT_SIZE | DEFAULT_FLAGS, 1, [8, 20, 0], run);
  assert.deepEqual(await values(traf(0, 1, [], trun(DATA_OFFSET, 1, 300))), [[10, 7, false]]);
  assert.deepEqual(await values(withDefaults(trun(DATA_OFFSET, 1, 300))), [[20, 8, true]]);
  const own = trun(DATA_OFFSET | DURATIONS | SIZES | FLAGS, 2, 300, 9, 30, NOT_SYNC, 11, 40, 0);
  assert.deepEqual(await values(withDefaults(own)), [[30, 9, false], [40, 11, true]]);
  const first = trun(DATA_OFFSET | FIRST_FLAGS | SIZES, 2, 300, 0, 30, 40);
  assert.deepEqual(await values(traf(0, 1, [], first)), [[30, 7, true], [40, 7, false]]);
});

Deno.test("sample flags give is_leading and sample_depends_on", async () => {
  const [[{ isLeading, dependsOn }]] = await samplesOf(traf(0, 1, [], trun(DATA_OFFSET | FLAGS, 1, 300, 0x0e << 24)));
  assert.deepEqual([isLeading, dependsOn], [3, 2]);
});

Deno.test("times run on from a tfdt of 64 bits, with signed composition offsets", async () => {
  const start = 2 ** 40;
  const tfdt = (time: number) => box("tfdt", integers(4, 1 << 24), integers(8, time));
  const [samples] = await samplesOf(
    traf(BASE_IS_MOOF, 1, [], tfdt(start), trun(1 << 24 | DATA_OFFSET | COMPOSITION, 2, 400, 7, -7)),
    traf(BASE_IS_MOOF, 1, [], trun(DATA_OFFSET, 1, 420)),
    traf(BASE_IS_MOOF, 1, [], tfdt(start + 100), trun(DATA_OFFSET, 2, 430)),
  );
  const times = samples.map(({ times }) => [times!.decode! - start, times!.presentation! - start]);
  assert.deepEqual(times, [[0, 7], [7, 0], [14, 14], [100, 100], [107, 107]]);
  assert.deepEqual(samples.map(({ decodeTimeJump }) => decodeTimeJump), [start, 0, 0, 79, 0]);
  assert.deepEqual(samples.map(({ startsFragment }) => startsFragment), [true, false, true, true, false]);
});

Deno.test("times start anew after a fragment that stands for an empty stretch", async () => {
  const one = (offset: number) => traf(BASE_IS_MOOF, 1, [], trun(DATA_OFFSET, 1, offset));
  const [samples] = await samplesOf(one(400), one(410), traf(IS_EMPTY, 1, []), one(420));
  assert.deepEqual(samples.map(({ times }) => times?.timeline), [0, 0, 1]);
});
