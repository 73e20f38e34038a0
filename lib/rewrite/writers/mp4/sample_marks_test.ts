import assert from "node:assert/strict";
import {
  assertBecomes,
  assertHolds,
  bodyOf,
  copied,
  editBetween,
  filmTrack,
  withSamples,
} from "../../../../scripts/films/mp4_copy.ts";
import { type Film, muxed } from "../../../../scripts/films/mp4_film.ts";
import { integers } from "../../../../scripts/vectors/container/track.ts";
import { box, find, words } from "../../../../scripts/vectors/mp4/build.ts";

const LAYOUTS = ["faststart", "moov-last", "fragmented"] as const;
const tracks = [filmTrack(2), filmTrack(1)];
const withSync = (film: Film, flags: string) => withSamples(film, (_, i) => ({ sync: flags[i] === "1" }));
const withDelays = (film: Film, ...frames: number[]) => withSamples(film, (_, i) => ({ delay: 1000 * frames[i] }));
const edited = (before: Film, after: Film) => copied(muxed(before), editBetween(before, after));

Deno.test("sync flags are set and cleared", async () => {
  for (const layout of LAYOUTS) {
    for (const [from, to] of [["111111", "100100"], ["100000", "110011"], ["110110", "100000"], ["100110", "100100"]]) {
      const [before, after] = [from, to].map((flags) => withSync({ tracks, layout }, flags));
      await assertHolds(await edited(before, after), after);
    }
  }
});

Deno.test("presentation times change, also to before their decode times", async () => {
  const delays = [[0, 0, 0, 0, 0, 0], [0, 1, -1, 0, 1, -1], [0, 2, 0, 1, 1, 1]];
  for (const layout of LAYOUTS) {
    for (const [from, to] of [[0, 1], [0, 2], [2, 1], [2, 0]]) {
      const [before, after] = [from, to].map((k) => withDelays({ tracks: [tracks[1]], layout }, ...delays[k]));
      const output = await edited(before, after);
      await assertHolds(output, after);
      if (to === 1) {
        assert.equal(bodyOf(output, layout === "fragmented" ? "trun" : "ctts")![0], Number(layout !== "fragmented"));
      }
    }
  }
});

Deno.test("a new ctts box without a negative offset has version 0 and no flags", async () => {
  const before = withDelays({ tracks: [tracks[1]], layout: "moov-last" }, 0, 0, 0, 0, 0, 0);
  const output = await edited(before, withDelays(before, 0, 2, 0, 1, 1, 1));
  assert.deepEqual(bodyOf(output, "ctts"), integers(4, 0, 4, 1, 0, 1, 2000, 1, 0, 3, 1000));
});

Deno.test("a trun box gets the fields that it lacks", async () => {
  const bare = (moof) => {
    if (moof.type === "moov") return;
    const trun = find(moof, "trun");
    const word = (i) => new DataView(trun.body.buffer).getUint32(4 * i);
    // Only sizes are left, so the defaults make every sample a sync sample.
    trun.body = integers(4, 0x201, 2, word(2), word(3), word(6));
  };
  const before = withSync({ tracks: [tracks[1]], layout: "fragmented", edit: bare }, "111111");
  const after = withDelays(withSync(before, "100100"), 0, 0, 1, -1, 0, 0);
  await assertHolds(await edited(before, after), after);
});

Deno.test("the first picture keeps its time, so that the edit list stays right", async () => {
  const film: Film = { tracks, layout: "faststart" };
  await assertHolds(await edited(film, withDelays(film, 1, 2, 0, 1, 1, 1)), withDelays(film, 0, 1, -1, 0, 0, 0));
  const fragmented: Film = { tracks, layout: "fragmented" };
  await assert.rejects(edited(fragmented, withDelays(fragmented, 1, 2, 0, 1, 1, 1)), { code: "unsupported" });
});

Deno.test("sidx and tfra follow new times and lost sync flags", async () => {
  for (const separate of [false, true]) {
    const film = withSync({ tracks, layout: "fragmented", indexed: true, perChunk: 3, separate }, "101101");
    await assertBecomes(film, withSync(film, "100001"));
    await assertBecomes(film, withDelays(film, 0, 0, 0, 2, 2, 1));
  }
});

Deno.test("sdtp and cslg follow", async () => {
  const edit = (moov) =>
    void find(moov, "stbl").children.push(
      box("sdtp", integers(4, 0), new Uint8Array(6).fill(0x24)),
      words("cslg", 0, 0, 0, 0, 0, 6000),
    );
  const before = withSync({ tracks: [tracks[1]], layout: "moov-last", edit }, "111111");
  const output = await edited(before, withDelays(withSync(before, "100100"), 0, 1, -1, 0, 0, 2));
  assert.deepEqual([...bodyOf(output, "sdtp")!.subarray(4)], [0x24, 4, 4, 0x24, 4, 4]);
  assert.deepEqual(bodyOf(output, "cslg"), integers(4, 0, 1000, 2 ** 32 - 1000, 2000, 0, 8000));
});

Deno.test("a large file is not moved for a table that grows", async () => {
  const before = withSync({ tracks, layout: "faststart", gap: 70 << 20 }, "111111");
  const after = withDelays(withSync(before, "100100"), 0, 1, -1, 0, 1, -1);
  const output = await edited(before, after);
  assert.equal(output.bytesRead, 0);
  await assertHolds(output, after);
});
