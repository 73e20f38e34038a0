import assert from "node:assert/strict";
import { copied, filmTrack, unit } from "../../../../scripts/films/mp4_copy.ts";
import { type Film, muxed } from "../../../../scripts/films/mp4_film.ts";
import { SparseFile } from "../../../../scripts/films/sparse_file.ts";
import { mutateBytes } from "../../../../scripts/fuzz/mutate_bytes.ts";
import { Random } from "../../../../scripts/fuzz/random.ts";
import { demuxed } from "../../../../scripts/vectors/container/demuxed.ts";
import { track } from "../../../../scripts/vectors/container/streams.ts";
import { integers, latin1 } from "../../../../scripts/vectors/container/track.ts";
import { box, find, mp4File, sampleGroup, words } from "../../../../scripts/vectors/mp4/build.ts";
import { InputError } from "../../../rule/input_error.ts";
import { openMp4Writer } from "./writer.ts";

const tracks = [filmTrack(1), filmTrack(2)];
const replacing = { sample: (i) => ({ units: [unit(3 + 20 * (i % 4), i)] }) };
const file = (edit: Film["edit"], layout: Film["layout"] = "faststart") => muxed({ tracks, layout, edit });
const refused = (input, code, message) =>
  assert.rejects(copied(input, replacing), { name: "InputError", code, message });
const second = (moov, type) => find(moov.children[2], type);

Deno.test("encryption is refused", async () => {
  await refused(new SparseFile([mp4File({ track, encryption: {} })]), "encrypted", /track 1 is encrypted/);
});

Deno.test("samples in another file are refused, of any track", async () => {
  const outside = box("url ", integers(4, 0), latin1("other.mov\0"));
  await refused(file((moov) => second(moov, "dref").children = [outside]), "external-samples", /track 2/);
});

Deno.test("damage is refused", async () => {
  const whole = file(undefined);
  await refused(new SparseFile([whole.bytes(0, whole.size - 1)]), "damaged", /file ends before a sample of track 2/);
  await refused(file((moov) => second(moov, "stsz").size = 5000), "damaged", /wrong size/);
  await refused(file((moov) => second(moov, "stco").body = find(moov, "stco").body), "damaged", /track 2 .* overlap/);
  await refused(file((moov) => find(moov, "stco").body.copyWithin(12, 8, 12)), "damaged", /share the bytes/);
  await refused(file((moov) => second(moov, "stbl").children.push(words("co64", 0, 0))), "damaged", /two stco or co64/);
  await refused(muxed({ tracks, layout: "fragmented", trailer: latin1("not a box at all") }), "damaged", /no box/);
});

Deno.test("billions of empty samples are refused at once", async () => {
  const edit = (root) => root.type === "moof" && Object.assign(find(root, "trun"), words("trun", 0, 2 ** 32 - 1));
  const writer = await openMp4Writer(file(edit, "fragmented"), new SparseFile(), {
    track: 1,
    codec: "hevc",
    entries: new Map(),
  });
  await assert.rejects(writer.end(), { code: "damaged", message: /more samples than it has bytes/ });
});

Deno.test("what describes the inside of samples is refused once they change", async () => {
  const cases = [
    [/subs/, (moov) => find(moov, "stbl").children.push(box("subs", integers(4, 0, 1, 1), integers(2, 0)))],
    [/nalm/, (moov) => find(moov, "stbl").children.push(...sampleGroup("nalm", [1], [0, 0]))],
    [/hint/, (moov) => moov.children[2].children.push(box("tref", words("hint", 1)))],
    [/hint/, (moov) => moov.children[2].children.push(box("tref", words("hint", 7, 8, 1)))],
  ] as const;
  for (const [message, edit] of cases) {
    await refused(file(edit), "unsupported", message);
    assert.equal((await copied(file(edit))).firstDifference(file(edit)), -1);
  }
});

Deno.test("joined files are refused", async () => {
  const part = file(undefined, "fragmented").bytes();
  await refused(new SparseFile([part, part]), "unsupported", /second moov/);
});

Deno.test("a sample without a patch, or a patch without a sample, is refused", async () => {
  const input = file(undefined);
  const offsets = (await demuxed(input)).tracks[0].samples.map(({ offset }) => offset);
  for (const given of [offsets.slice(0, -1), offsets.toSpliced(2, 1), [...offsets, 5]]) {
    const writer = await openMp4Writer(input, new SparseFile(), { track: 1, codec: "hevc", entries: new Map() });
    for (const offset of given) writer.add({ offset });
    await assert.rejects(writer.end(), { code: "damaged" });
  }
});

Deno.test("a mutated file is refused, or its other track stays as it was", async () => {
  const forms: Omit<Film, "tracks">[] = [
    { layout: "faststart", mdat: "spare" },
    { layout: "moov-last", sizes: 8, wideOffsets: true, reversed: true },
    { layout: "fragmented", indexed: true, base: "previous", perChunk: 3 },
    { layout: "fragmented", separate: true, base: "file", sizes: "constant" },
  ];
  const seeds = forms.map((form) => muxed({ ...form, tracks: [...tracks, filmTrack(3)] }).bytes());
  const samplesOf = async (file, id) =>
    (await demuxed(file)).tracks.find((track) => track.id === id)?.samples
      .map(({ offset, size, sync, times }) => [file.bytes(offset, offset + size), sync, times]);
  let written = 0;
  const runs = 400;
  for (let index = 0; index < runs; index++) {
    const random = new Random(13, index);
    const input = new SparseFile([mutateBytes(random.pick(seeds).slice(), random, random.pick(seeds))]);
    const changesSync = random.oneIn(3);
    const sample = (i) => ({ ...replacing.sample(i), sync: changesSync ? i % 2 === 0 : undefined });
    // The demuxer comes first, and an edit stops at what it finds.
    if (
      await demuxed(input).then(
        ({ tracks }) => !tracks.some(({ id, container }) => id === 1 && container === "mp4"),
        () => true,
      )
    ) continue;
    const output = await copied(input, { sample, changesSync, dropTrack: random.maybe(2, 3) }).catch((error) => {
      assert.ok(error instanceof InputError && error.code, `case ${index}: ${error.stack}`);
    });
    if (!output) continue;
    written++;
    assert.deepEqual(await samplesOf(output, 3), await samplesOf(input, 3), `case ${index}`);
    const edited = await samplesOf(output, 1);
    assert.deepEqual(
      edited.map(([bytes], i) => bytes.subarray(-replacing.sample(i).units[0].length)),
      edited.map((_, i) => replacing.sample(i).units[0]),
      `case ${index}`,
    );
    assert.equal(edited.length, (await samplesOf(input, 1)).length, `case ${index}`);
  }
  assert.ok(written > runs / 10);
});
