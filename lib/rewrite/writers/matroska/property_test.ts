import assert from "node:assert/strict";
import { crc32 } from "node:zlib";
import * as fc from "npm:fast-check@5.0.1";
import { audit } from "../../../../scripts/films/matroska_audit.ts";
import { AUDIO, filmFile, item, LAYER, VIDEO } from "../../../../scripts/films/matroska_film.ts";
import { rewritten } from "../../../../scripts/films/matroska_copy.ts";
import { SparseFile } from "../../../../scripts/films/sparse_file.ts";
import { demuxed } from "../../../../scripts/vectors/container/demuxed.ts";
import { InputError } from "../../../rule/input_error.ts";

const seeded = {
  seed: Number(Deno.env.get("SEED") ?? 9559),
  numRuns: Number(Deno.env.get("RUNS") ?? 40),
  endOnFailure: true,
};
const maybe = (...values) => fc.constantFrom(undefined, ...values);

// The sizes lie around the edges of Xiph lacing and of sizes of one and two bytes.
const unit = fc.tuple(fc.oneof(fc.nat(140), fc.integer({ min: 240, max: 260 })), fc.integer({ min: 1, max: 255 }))
  .map(([size, fill]) => Uint8Array.of(76, 1, ...new Array(size).fill(fill), 128));
const frame = fc.record({
  units: fc.array(unit, { minLength: 1, maxLength: 3 }),
  keeps: fc.nat(3),
  added: fc.option(unit),
});
const block = fc.record({
  track: fc.constantFrom(VIDEO, VIDEO, AUDIO, LAYER),
  frames: fc.array(frame, { minLength: 1, maxLength: 3 }),
  lacing: maybe(undefined, undefined, "xiph", "fixed", "ebml"),
  grouped: fc.boolean(),
  addition: maybe(1, 4),
  sync: fc.boolean(),
  cued: fc.boolean(),
  newSync: maybe(true, false),
  delay: fc.constantFrom(0, 0, 1, 151),
});
const films = fc.record({
  clusters: fc.array(fc.array(block, { maxLength: 5 }), { minLength: 1, maxLength: 4 }),
  compression: maybe(undefined, "zlib", "stripped"),
  crc: maybe("children", "all"),
  slack: maybe(0, 1, 2, 3, 200),
  ...Object.fromEntries(
    ["live", "wide", "positions", "cuesFirst", "tagsFirst", "tracksLast", "drops"].map((key) => [key, fc.boolean()]),
  ),
}).map(scenario);

/** A film, an edit, and the film that a muxer would write for the edited frames. */
function scenario({ clusters, drops, ...layout }) {
  const patches = [];
  let previous;
  const pairs = clusters.map((blocks, index) =>
    blocks.map(({ track, frames, lacing, grouped, addition, sync, cued, newSync, delay }, i) => {
      if (!lacing) frames = frames.slice(0, 1);
      const time = 1000 * index + 100 * i + 10;
      const old = {
        ...{ track, time, sync, lacing, cued: cued && sync, frames: frames.map(({ units }) => units) },
        group: grouped ? [item(0x9b, 40), item(0x7ffe, "unknown")] : undefined,
        additions: grouped && addition ? [[addition, Uint8Array.of(addition, 7, 7)]] : [],
      };
      if (track !== VIDEO) return [old, old];
      const edited = {
        ...old,
        time: lacing ? time : time + delay,
        sync: newSync ?? sync,
        cued: old.cued && newSync !== false,
        frames: frames.map(({ units, keeps, added }) => [...added ? [added] : [], ...units.slice(0, keeps + 1)]),
        additions: old.additions.filter(([id]) => id !== 4),
      };
      old.reference = previous?.[0].time ?? time;
      edited.reference = previous?.[1].time ?? edited.time;
      for (const { keeps, added } of frames) {
        patches.push((units) => ({
          units: [...added ? [added] : [], ...units.slice(0, keeps + 1)],
          sync: newSync,
          presentation: lacing ? undefined : edited.time,
          dropsAddition: (bytes) => bytes[0] === 4,
        }));
      }
      return previous = [old, edited];
    })
  );
  const side = (index) => pairs.map((blocks) => blocks.map((pair) => pair[index]));
  const kept = side(1).map((blocks) => blocks.filter(({ track }) => !drops || track !== LAYER));
  return {
    before: { ...layout, layer: true, clusters: side(0) },
    after: { ...layout, layer: !drops, clusters: kept },
    edit: {
      ...{ track: VIDEO, dropTrack: drops ? LAYER : undefined, changesSync: true, changesTimes: true },
      crc32: layout.wide ? crc32 : undefined,
      sample: (units, index) => patches[index]?.(units),
    },
  };
}

Deno.test("with no change the copy has the input's bytes, also if each frame is put together again", () =>
  fc.assert(
    fc.asyncProperty(films, async ({ before }) => {
      const file = filmFile(before);
      for (const sample of [undefined, (units, _, presentation) => ({ units, presentation })]) {
        assert.deepEqual((await rewritten(file, { track: VIDEO, changesTimes: true, sample })).bytes(), file.bytes());
      }
    }),
    { ...seeded, numRuns: seeded.numRuns / 2 },
  ));

Deno.test("an edited film is the film that a muxer writes for the edited frames", () =>
  fc.assert(
    fc.asyncProperty(films, async ({ before, after, edit }) => {
      const output = await rewritten(filmFile(before), edit);
      assert.deepEqual(audit(output, after.compression), audit(filmFile(after), after.compression));
      const { tracks: [{ units }], rules } = await demuxed(output, { wholeUnits: true });
      const frames = after.clusters.flat().filter(({ track }) => track === VIDEO).flatMap(({ frames }) => frames);
      assert.deepEqual([units.map(({ bytes }) => bytes), rules], [frames.flat(), []]);
    }),
    seeded,
  ));

Deno.test("a damaged film is refused with a code, or keeps the frames of its other tracks", async () => {
  const faults = fc.array(fc.tuple(fc.nat(1e6), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const layerOf = async (file) => {
    const layer = (await demuxed(file)).tracks.find(({ id }) => id === LAYER);
    return [layer?.units.map(({ bytes }) => bytes), layer?.samples.map(({ size, times, sync }) => [size, times, sync])];
  };
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(films, faults, async ({ before, edit }, faults) => {
      const bytes = filmFile(before).bytes();
      for (const [at, value] of faults) bytes[4 + at % (bytes.length - 4)] = value;
      const file = new SparseFile([bytes]);
      try {
        await demuxed(file);
      } catch (error) {
        return assert.ok(error instanceof InputError, error);
      }
      let output;
      try {
        output = await rewritten(file, { ...edit, dropTrack: undefined });
      } catch (error) {
        assert.ok(error instanceof InputError && error.code, error);
        return void outcomes.add(error.code);
      }
      outcomes.add("written");
      assert.deepEqual(await layerOf(output), await layerOf(file));
      assert.deepEqual((await rewritten(file, { track: VIDEO })).bytes(), bytes);
    }),
    seeded,
  );
  assert.ok(outcomes.has("written") && outcomes.has("damaged"));
});
