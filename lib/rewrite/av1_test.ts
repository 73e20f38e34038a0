import assert from "node:assert/strict";
import * as av1 from "../../scripts/vectors/av1/build.ts";
import { av1Track } from "../../scripts/vectors/container/track.ts";
import { blockAddition, matroskaFile } from "../../scripts/vectors/matroska/build.ts";
import { mp4File } from "../../scripts/vectors/mp4/build.ts";
import { concatBytes } from "../bits/bytes.ts";
import { encodeRpu } from "../dovi/rpus.ts";
import * as api from "./api.ts";
import * as t from "../../scripts/fixtures/metadata.ts";

const { collect, upTo } = t;
const { TEMPORAL_DELIMITER: TD, metadataObu } = av1;
const plus = (number, header) => metadataObu(4, t.numberedHdr10Plus(number), header);
const rpu = (number, header) => metadataObu(4, encodeRpu(t.numberedRpu(number), "t35"), header);
const LIGHT = metadataObu(1, [3, 232, 1, 144]);

const writer = new av1.StreamWriter(av1.hdrColour);
const SEQUENCE = writer.sequenceHeader();
const KEY = writer.frame({ frame_type: 0 });
const HIDDEN = writer.frame({ show_frame: 0, showable_frame: 1, refresh_frame_flags: 2 });
const [HEADER, TILES] = [writer.frameHeader(), writer.tileGroup()];
const EXISTING = writer.showExisting(1);

/** A key frame, a hidden frame with a shown one in two OBUs, and a frame that is shown again. */
const units = (metadata = () => []) => [
  [TD, SEQUENCE, LIGHT, ...metadata(0), KEY],
  [TD, HIDDEN, ...metadata(1), HEADER, TILES],
  [TD, ...metadata(2), EXISTING],
];
const both = (i) => [plus(i), rpu(i)];
const ivf = (all) => av1.ivfFile(all, { rate: 1000, timestamp: (i) => 2 ** 33 + 42 * i * i });

async function injectBoth(input, options) {
  const first = await collect((sink) => api.injectHdr10Plus(input, t.numberedFrames(3), sink, options));
  return collect((sink) => api.injectRpus(first, t.numberedRpuFile(3), sink));
}

async function assertCarriesBoth(input) {
  assert.deepEqual(t.frameNumbers((await api.extractHdr10Plus(input)).frames), upTo(3));
  assert.deepEqual(await collect((sink) => api.extractRpus(input, sink)), t.numberedRpuFile(3));
}

Deno.test("metadata goes right before each shown frame, and the framing and timestamps stay", async () => {
  for (const file of [av1.obuFile, ivf]) {
    assert.deepEqual(await injectBoth(file(units())), file(units(both)));
    await assertCarriesBoth(file(units(both)));
    assert.deepEqual(await collect((sink) => api.convertDovi(file(units(both)), sink, { mode: 0 })), file(units(both)));
    const removed = await collect((sink) => api.removeDovi(file(units(both)), sink, { dropHdr10Plus: true }));
    assert.deepEqual(removed, file(units()));
  }
});

Deno.test("in Annex B, metadata joins the frame unit of its frame", async () => {
  const { withLength } = av1;
  const bare = (obu) => withLength([obu[0] & ~2], obu.subarray(obu[1] < 128 ? 2 : 3));
  const file = (metadata) =>
    concatBytes(
      units(metadata).map((obus, i) => {
        const frames = i === 1 ? [obus.slice(0, 2), obus.slice(2)] : [obus];
        return withLength(...frames.map((frame) => withLength(...frame.map(bare))));
      }),
    );
  assert.deepEqual(await injectBoth(file()), file(both));
  await assertCarriesBoth(file(both));
  assert.deepEqual(await injectBoth(file(), { av1Framing: "obu" }), av1.obuFile(units(both)));
});

Deno.test("misplaced metadata is found, and injecting puts it right", async () => {
  const input = av1.obuFile([
    [TD, plus(0), SEQUENCE, LIGHT, KEY],
    [TD, plus(9), HIDDEN, plus(1), HEADER, TILES],
    [TD, EXISTING, plus(2)],
  ]);
  assert.deepEqual(t.frameNumbers((await api.extractHdr10Plus(input)).frames), upTo(3));
  assert.deepEqual(t.frameNumbers((await api.extractHdr10Plus(input, { limit: 2 })).frames), upTo(2));
  assert.deepEqual(await injectBoth(input), av1.obuFile(units(both)));
});

Deno.test("each layer of a temporal unit gets HDR10+, and the first the RPU, in its own IVF frame", async () => {
  const [low, high] = [0, 1].map((spatial) => writer.frame({ layer: [0, spatial] }));
  const inLayer = (i, spatial_id) => plus(i, { obu_extension_flag: 1, spatial_id });
  const file = (of) => ivf(upTo(2).flatMap((i) => [[TD, SEQUENCE, ...of(i, 0), low], [...of(i, 1), high]]));
  const output = await collect(async (sink) => {
    assert.equal((await api.injectHdr10Plus(file(() => []), t.numberedFrames(2), sink)).frames, 2);
  });
  assert.deepEqual(output, file((i, spatial) => [inLayer(i, spatial)]));
  const withRpus = await collect((sink) => api.injectRpus(file(() => []), t.numberedRpuFile(2), sink));
  assert.deepEqual(withRpus, file((i, spatial) => spatial === 0 ? [rpu(i, { obu_extension_flag: 1 })] : []));
});

Deno.test("a track of a container gets its delimiters and its configuration OBUs", async () => {
  const samples = units(both).map((obus, i) => ({
    data: concatBytes(obus.filter((obu) => ![TD, SEQUENCE, LIGHT].includes(obu))),
    sync: i === 0,
  }));
  const track = { ...av1Track(units(), { configObus: [SEQUENCE, LIGHT] }), samples };
  for (const input of [mp4File({ track }), matroskaFile({ track })]) {
    await assertCarriesBoth(input);
    assert.deepEqual(await injectBoth(input), av1.obuFile(units(both)));
    // The frame count is not known when the header is written.
    assert.deepEqual(await injectBoth(input, { av1Framing: "ivf" }), av1.ivfFile(units(both)).with(24, 0));
  }
});

Deno.test("HDR10+ in Matroska block additions becomes an OBU, unless the frame has its own", async () => {
  const track = av1Track(units((i) => i === 1 ? [plus(1)] : []));
  const input = matroskaFile({ track, group: (i) => [blockAddition(t.numberedHdr10Plus(i === 1 ? 9 : i))] });
  assert.deepEqual(t.frameNumbers((await api.extractHdr10Plus(input)).frames), upTo(3));
  assert.deepEqual(
    await collect((sink) => api.injectRpus(input, t.numberedRpuFile(3), sink)),
    av1.obuFile(units(both)),
  );
  assert.deepEqual(await injectBoth(input), av1.obuFile(units(both)));
  assert.deepEqual(await collect((sink) => api.removeHdr10Plus(input, sink)), av1.obuFile(units()));
});

Deno.test("AV1 has no layers to split or join, and a cut file is not rewritten", async () => {
  const input = av1.obuFile(units(both));
  await assert.rejects(collect((enhancement) => api.demuxDovi(input, { enhancement })), /This is AV1/);
  await assert.rejects(collect((sink) => api.muxDovi(input, input, sink)), /This is AV1/);
  await assert.rejects(injectBoth(ivf(units()).subarray(0, -1)), /damaged.*ends inside/);
});
