import assert from "node:assert/strict";
import { assertBecomes, bodyOf, copied, filmTrack } from "../../../../scripts/films/mp4_copy.ts";
import { type Film, muxed } from "../../../../scripts/films/mp4_film.ts";
import { SparseFile } from "../../../../scripts/films/sparse_file.ts";
import { track } from "../../../../scripts/vectors/container/streams.ts";
import { av1Track, integers, latin1 } from "../../../../scripts/vectors/container/track.ts";
import { box, colr, mp4File, words } from "../../../../scripts/vectors/mp4/build.ts";
import { demuxed } from "../../../../scripts/vectors/container/demuxed.ts";

const record = new Uint8Array(24).fill(7);
const pasp = words("pasp", 1, 1);
const entry = (type, ...boxes) => ({ type, boxes });
const film = (layout, ...entries): Film => ({ layout, tracks: [{ ...filmTrack(1), entries }, filmTrack(2)] });

Deno.test("the Dolby Vision record, hvcE and the type are added, changed and removed", async () => {
  const plain = entry("hvc1", pasp);
  const dual = entry("dvhe", box("dvcC", record), box("hvcE", track.configuration), pasp);
  const single = entry("hvc1", box("dvvC", record.with(2, 16)), pasp);
  for (const layout of ["faststart", "moov-last", "fragmented"]) {
    const check = (from, to, patch) =>
      assertBecomes(film(layout, plain, from), film(layout, plain, to), { entries: [undefined, patch] });
    await check(plain, dual, {
      type: "dvhe",
      dovi: { type: "dvcC", bytes: record },
      enhancementConfiguration: track.configuration,
    });
    await check(dual, single, {
      type: "hvc1",
      dovi: { type: "dvvC", bytes: record.with(2, 16) },
      enhancementConfiguration: null,
    });
    await check(single, plain, { dovi: null });
  }
});

Deno.test("colour values change one by one, and an ICC profile stays", async () => {
  const icc = box("colr", latin1("prof0123"));
  const nclc = (...codes) => box("colr", latin1("nclc"), integers(2, ...codes));
  const check = (from, to, colour) =>
    assertBecomes(film("faststart", entry("hvc1", ...from)), film("faststart", entry("hvc1", ...to)), {
      entries: [{ colour }],
    });
  await check([colr(1, 1, 1, 1)], [colr(1, 16, 1, 1)], { transfer: 16 });
  await check([colr(1, 1, 1, 1)], [colr(9, 1, 9, 0)], { primaries: 9, matrix: 9, fullRange: false });
  await check([icc, pasp], [icc, colr(9, 2, 2), pasp], { primaries: 9 });
  await check([nclc(1, 1, 1)], [nclc(9, 1, 1)], { primaries: 9, fullRange: false });
  await check([nclc(1, 1, 1)], [colr(1, 1, 1, 1)], { fullRange: true });
});

Deno.test("a QuickTime file gets nclc", async () => {
  const input = new SparseFile([mp4File({ track, brands: ["qt  "] })]);
  const output = await copied(input, { entries: [{ colour: { primaries: 9, transfer: 16, matrix: 9 } }] });
  assert.deepEqual([...bodyOf(output, "colr")!], [...latin1("nclc"), 0, 9, 0, 16, 0, 9]);
});

Deno.test("mdcv and clli are added and removed, for HEVC and AV1", async () => {
  const boxes = [
    box("mdcv", integers(2, 8500, 39850, 6550, 2300, 35400, 14600, 15635, 16450), integers(4, 1e7, 50)),
    box("clli", integers(2, 1000, 400)),
  ];
  for (const coded of [track, av1Track()]) {
    const [without, withBoxes] = [[], boxes].map((entryBoxes) =>
      new SparseFile([mp4File({ track: coded, entryBoxes })])
    );
    const { masteringDisplay, contentLight } = (await demuxed(withBoxes)).tracks[0].entries[0];
    const patched = (input, patch) => copied(input, { codec: coded.codec, entries: [patch] });
    assert.equal((await patched(without, { masteringDisplay, contentLight })).firstDifference(withBoxes), -1);
    assert.equal(
      (await patched(withBoxes, { masteringDisplay: null, contentLight: null })).firstDifference(without),
      -1,
    );
  }
});

Deno.test("the configuration is replaced, but not its size of lengths", async () => {
  const input = muxed(film("faststart", entry("hvc1")));
  const configuration = track.configuration.slice(0, 23).with(22, 0);
  assert.deepEqual(bodyOf(await copied(input, { entries: [{ configuration }] }), "hvcC"), configuration);
  await assert.rejects(copied(input, { entries: [{ configuration: configuration.with(21, 1) }] }), {
    code: "unsupported",
  });
});
