// The sizes and times that the moov box gives its samples, and which of them an edit list shows.
import assert from "node:assert/strict";
import { demuxed } from "../../../scripts/vectors/container/demuxed.ts";
import { hevcTrack, integers } from "../../../scripts/vectors/container/track.ts";
import { box, find, mp4File, type Mp4Spec } from "../../../scripts/vectors/mp4/build.ts";
import { plain } from "../../../scripts/vectors/timing/build.ts";

/** Six samples, each of 1000 ticks, which are 40 ticks of the movie. */
const track = hevcTrack(plain(6));
const samplesOf = async (spec: Partial<Mp4Spec>) => (await demuxed(mp4File({ track, ...spec }))).tracks[0].samples;
const shown = async (edits: Mp4Spec["edits"], more: Partial<Mp4Spec> = {}) =>
  (await samplesOf({ edits, ...more })).flatMap(({ times }, i) => times!.shown ? [i] : []);

Deno.test("an edit shows each sample that it touches", async () => {
  assert.deepEqual(await shown([[80, 1000]]), [1, 2]);
  assert.deepEqual(await shown([[80, 1500]]), [1, 2, 3]);
  assert.deepEqual(await shown([[500, -1], [40, 0]]), [0]);
});

Deno.test("edits may come in any order, and lie inside each other", async () => {
  assert.deepEqual(await shown([[40, 4000], [40, 1000]]), [1, 4]);
  assert.deepEqual(await shown([[160, 0], [40, 1000]]), [0, 1, 2, 3]);
});

Deno.test("the rate of an edit decides how much it shows", async () => {
  assert.deepEqual(await shown([[80, 0, 2]]), [0, 1, 2, 3]);
  assert.deepEqual(await shown([[200, 2000, 0]]), [2]);
});

Deno.test("the last edit has no end if its duration is 0 or the file is fragmented", async () => {
  assert.deepEqual(await shown([[0, 0], [0, 3000]]), [3, 4, 5]);
  assert.deepEqual(await shown([[40, 3000]], { layout: "fragmented" }), [3, 4, 5]);
});

Deno.test("an elst box of version 1 has times of 64 bits", async () => {
  const entry = [integers(8, 80, 2000), integers(4, 0x10000)];
  const edit: Mp4Spec["edit"] = (file) =>
    find(file, "edts").children = [box("elst", integers(4, 1 << 24, 1), ...entry)];
  assert.deepEqual(await shown([[0, 0]], { edit }), [2, 3]);
});

Deno.test("a duration just below 2^32 steps back", async () => {
  const samples = await samplesOf({ durations: [1000, 2 ** 32 - 10] });
  assert.deepEqual(samples.slice(0, 4).map(({ times }) => times!.decode), [0, 1000, 990, 1990]);
});

Deno.test("stz2 has the first of two sizes in the high four bits", async () => {
  const samples = await samplesOf({
    edit: (file) => Object.assign(find(file, "stsz"), box("stz2", integers(4, 0, 4, 6), [0x67, 0x89, 0xab])),
  });
  assert.deepEqual(samples.map(({ size }) => size), [6, 7, 8, 9, 10, 11]);
});
