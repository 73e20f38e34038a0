import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import {
  assertBecomes,
  assertHolds,
  bodyOf,
  copied,
  editBetween,
  filmTrack,
  unit,
  withSamples,
} from "../../../../scripts/films/mp4_copy.ts";
import { type Film, muxed } from "../../../../scripts/films/mp4_film.ts";
import { integers, latin1 } from "../../../../scripts/vectors/container/track.ts";
import { box, boxBytes, find, words } from "../../../../scripts/vectors/mp4/build.ts";
import { concatBytes } from "../../../bits/bytes.ts";

const LAYOUTS = ["faststart", "moov-last", "fragmented"] as const;
const tracks = [filmTrack(1), filmTrack(2)];
const grown = (film: Film, by = 9) => withSamples(film, ({ units }, i) => ({ units: [unit(by, i), ...units] }));
const maybe = <const T>(...values: T[]) => fc.constantFrom(undefined, ...values);

const films = fc.record({
  layout: fc.constantFrom(...LAYOUTS),
  perChunk: fc.integer({ min: 1, max: 5 }),
  sizes: maybe(8, 16),
  wideOffsets: fc.boolean(),
  mdat: maybe("large", "spare", "open"),
  reversed: fc.boolean(),
  gap: maybe(3, 300_000),
  base: maybe("file", "previous"),
  separate: fc.boolean(),
  indexed: fc.boolean(),
  trailer: maybe(new Uint8Array(3), new Uint8Array(20)),
  tracks: fc.tuple(
    fc.constantFrom([1], [1, 2], [2, 1], [1, 2, 3], [3, 2, 1]),
    fc.integer({ min: 1, max: 7 }),
    fc.boolean(),
  )
    .map(([ids, count, twoEntries]) =>
      ids.map((id) => ({
        ...filmTrack(id, count),
        entries: twoEntries ? [{ type: "hvc1", boxes: [] }, { type: "hev1", boxes: [box("what", [9])] }] : undefined,
      }))
    ),
});

Deno.test("with no change asked, the copy has the bytes of the input", async () => {
  await fc.assert(fc.asyncProperty(films, async (film) => void await assertBecomes(film, film)), {
    seed: 1,
    numRuns: 40,
  });
});

Deno.test("an edited film has the bytes that muxing it anew gives, in every layout", async () => {
  const change = fc.constantFrom(
    (units) => units,
    (units) => [...units],
    (units) => units.slice(1),
    (units) => units.toReversed(),
    (units) => [units[0], unit(3, 1), units[1], unit(300, 2)],
    () => [unit(4, 3)],
  );
  const changes = fc.array(change, { minLength: 7, maxLength: 7 });
  const property = fc.asyncProperty(films, changes, fc.boolean(), async (film, changes, drops) => {
    const after = withSamples(film, ({ units }, i) => ({ units: changes[i](units) }));
    await assertBecomes(film, { ...after, tracks: after.tracks.filter(({ id }) => !drops || id !== 2) });
  });
  await fc.assert(property, { seed: 2, numRuns: 100 });
});

Deno.test("one size for all samples stays where it can, and becomes a table where it can't", async () => {
  for (const layout of LAYOUTS) {
    const film = withSamples({ tracks, layout, sizes: "constant", indexed: true }, (_, i) => ({ units: [unit(9, i)] }));
    await assertBecomes(film, grown(film));
    await assertBecomes(film, withSamples(film, ({ units }, i) => i % 2 ? { units: [...units, unit(4, i)] } : {}));
  }
});

Deno.test("the fields of stz2 grow with the sizes", async () => {
  const film = withSamples({ tracks, layout: "faststart", sizes: 4 }, (_, i) => ({ units: [unit(3 + i % 2, i)] }));
  for (const by of [3, 20, 300]) await assertBecomes(film, grown(film, by));
  const output = await copied(muxed(film), editBetween(film, grown(film, 70_000)));
  await assertHolds(output, grown(film, 70_000));
});

Deno.test("past 4 GiB, stco becomes co64 and mdat gets a 64-bit size", async () => {
  for (const form of [{ layout: "faststart" }, { layout: "moov-last", mdat: "spare" }] as const) {
    const film = { tracks, ...form, gap: 2 ** 32 - muxed({ tracks, ...form }).size - 1 };
    const output = await assertBecomes(film, grown(film, 2000));
    assert.ok(muxed(film).size < 2 ** 32 && output.size > 2 ** 32 + 10_000);
    // With the moov box last and a spare header, nothing has to be moved.
    if (form.mdat) assert.ok(output.bytesRead < 10 << 20);
  }
});

Deno.test("past 4 GiB, base offsets stay right and tfra gets 64-bit offsets", async () => {
  const form = { tracks, layout: "fragmented", base: "file", indexed: true } as const;
  const film = { ...form, gap: 2 ** 32 - muxed(form).size };
  await assertBecomes(film, grown(film, 2000));
});

Deno.test("saio, iloc and the records of a dashcam follow what they point at", async () => {
  const meta = (offset) =>
    box("meta", integers(4, 0), box("iloc", integers(4, 0), integers(2, 0x4400, 1, 1, 0, 1), integers(4, offset, 5)));
  for (const layout of LAYOUTS) {
    const film: Film = {
      tracks,
      layout,
      head: (at) => [meta(at("chunk 2 2") + 1)],
      edit(root, at) {
        if (root.type === "moof") return;
        root.children.push(box("udta", meta(at("chunk 1 2"))), words("gps ", 0x101, 1, at("chunk 2 2"), 4));
        find(root.children[2], "stbl").children.push(words("saio", 0, 1, at("chunk 1 2") + 2));
      },
    };
    await assertBecomes(film, grown(film));
  }
});

Deno.test("saio follows a senc box that moves inside the moov box", async () => {
  const edit = (moov, at) => {
    const stbl = find(moov.children[2], "stbl");
    const saio = words("saio", 0, 1, 0);
    stbl.children.push(saio, box("senc", integers(4, 0, 6), latin1("its data")));
    saio.body.set(integers(4, at("moov") + String.fromCharCode(...boxBytes(moov)).indexOf("its data")), 8);
  };
  const film: Film = { tracks, layout: "moov-last", sizes: 8, edit };
  await assertBecomes(film, grown(film, 300));
});

Deno.test("the ranges of ssix follow the samples", async () => {
  const form: Film = { tracks: [filmTrack(1, 2)], layout: "fragmented" };
  const head = (at) => {
    const [moof, data, end] = [at("moof 0 1"), at("chunk 0 1"), at("trailer")];
    return [
      words("sidx", 0, 1, 25000, 0, Math.max(0, moof - at("ssix")), 1, end - moof, 2000, 0),
      words("ssix", 0, 1, 2, data - moof, 1 << 24 | end - data),
    ];
  };
  await assertBecomes({ ...form, head }, grown({ ...form, head }));
});

Deno.test("a dropped track takes the references to it along", async () => {
  const referring = (...references) => (moov) => void moov.children[1].children.push(...references);
  const film: Film = { tracks: [...tracks, filmTrack(3)], layout: "faststart" };
  const after = { ...film, tracks: film.tracks.toSpliced(1, 1) };
  await assertBecomes({ ...film, edit: referring(box("tref", words("vdep", 2))) }, after);
  await assertBecomes(
    { ...film, edit: referring(box("tref", words("vdep", 2), words("sync", 1, 2, 3))) },
    { ...after, edit: referring(box("tref", words("sync", 1, 3))) },
  );
});

Deno.test("a trailer, closing zeros and a last box without a size are kept", async () => {
  const film: Film = {
    tracks,
    layout: "faststart",
    trailer: latin1("a camera's own data"),
    edit(moov) {
      find(moov, "trak").children.push({ ...box("last", [1]), size: 0 });
      const entry = find(moov, "hvc1");
      entry.body = concatBytes([entry.body, boxBytes(entry.children.pop()!), new Uint8Array(4)]);
    },
  };
  const output = await copied(muxed(film), editBetween(film, grown(film)));
  assert.equal(output.firstDifference(muxed(grown(film))), -1);
});

Deno.test("btrt grows with the samples", async () => {
  const entries = [{ type: "hvc1", boxes: [words("btrt", 100, 3000, 2000)] }];
  const film = withSamples(
    { tracks: [{ ...tracks[0], entries }], layout: "faststart" },
    () => ({ units: [unit(16, 0)] }),
  );
  const output = await copied(muxed(film), editBetween(film, grown(film, 6)));
  assert.deepEqual(bodyOf(output, "btrt"), integers(4, 110, 4500, 3000));
});

Deno.test("a warning says that Content Credentials no longer match", async () => {
  const film: Film = {
    tracks,
    layout: "faststart",
    head: () => [words("uuid", 0xd8fec3d6, 0x1b0e483c, 0x92975828, 0x877ec481, 0)],
  };
  const warnings: string[] = [];
  await assertBecomes(film, film, { onWarning: (message) => warnings.push(message) });
  assert.deepEqual(warnings, []);
  await assertBecomes(film, grown(film), { onWarning: (message) => warnings.push(message) });
  assert.match(warnings.join(), /C2PA/);
});

Deno.test("an index that was wrong already is no reason to refuse a film", async () => {
  const film: Film = { tracks, layout: "fragmented", indexed: true };
  const input = muxed(film);
  const text = String.fromCharCode(...input.bytes());
  const [firstSize, firstSample] = [text.lastIndexOf("sidx") + 28, text.indexOf("mdat") + 4];
  input.writeAt(integers(4, firstSample + 2 - (text.indexOf("moof") - 4)), firstSize);
  const warnings: string[] = [];
  const output = await copied(input, { ...editBetween(film, grown(film)), onWarning: (text) => warnings.push(text) });
  await assertHolds(output, grown(film));
  assert.match(warnings.join(), /sidx\) of track 2/);
  assert.equal((await copied(input)).firstDifference(input), -1);
});
