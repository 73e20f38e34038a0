import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { INTRA_ONLY_FRAME } from "../../../lib/av1/syntax/frame.ts";
import { demuxed } from "../container/demuxed.ts";
import { av1Decoding } from "./decoding.ts";
import { afterKey, colour, fields, HIDDEN, KEY, keyFrame, layers, opening, size, TD } from "./parts.ts";

const decodingOf = async (bytes: Uint8Array) =>
  av1Decoding((await demuxed(bytes, { wholeUnits: true })).tracks[0].units);
const md5 = (...planes: number[][]) => ({
  md5: createHash("md5").update(Uint8Array.from(planes.flat())).digest("hex"),
});
const plane = (count: number, ...sample: number[]) => new Array(count).fill(sample).flat();
const picture = (luma: number) => [...plane(4096, luma), ...plane(1024, 125), ...plane(1024, 134)];

Deno.test("the hash covers the shown pictures, each in the colour of its reference", async () => {
  const stream = afterKey((w) => [
    ...[w.frame({ ...HIDDEN, frame_type: INTRA_ONLY_FRAME, refresh_frame_flags: 2 }), w.frame(), TD],
    ...[w.frame({ ref_frame_idx: [1, 0, 0, 0, 0, 0, 0] }), TD, w.showExisting(2)],
  ]);
  assert.deepEqual(await decodingOf(stream), md5(...[130, 130, 132, 130].map(picture)));
});

Deno.test("the hash has only the highest layer of operating point 0", async () => {
  const upper = { frame_type: INTRA_ONLY_FRAME, layer: [0, 1] as [number, number] };
  const stream = (idc: number) => opening((w) => [w.frame({ ...KEY, layer: [0, 0] }), w.frame(upper)], layers(idc));
  assert.deepEqual(await decodingOf(stream(0x301)), md5(picture(132)));
  assert.deepEqual(await decodingOf(stream(0x101)), md5(picture(130)));
});

Deno.test("the hash has two bytes for a deep sample, and chroma that is rounded up", async () => {
  // A lossless frame is mid grey, 512.
  const deep = keyFrame(
    { edit: (h) => h.quantization_params.base_q_idx = 0 },
    size(65, 33),
    colour({ high_bitdepth: 1 }),
  );
  assert.deepEqual(await decodingOf(deep), md5(plane(65 * 33 + 2 * 33 * 17, 0, 2)));
});

Deno.test("a tile may be padded, but other bytes or another tool leave no hash", async () => {
  const padded = keyFrame({ tileBytes: 20 });
  assert.deepEqual(await decodingOf(padded), md5(picture(130)));
  assert.match((await decodingOf(padded.with(-1, 1))).undecodable!, /filler/);
  assert.match((await decodingOf(keyFrame({ tileBytes: 2 }))).undecodable!, /filler/);
  assert.match((await decodingOf(keyFrame({}, fields({ use_128x128_superblock: 1 })))).undecodable!, /128x128/);
});

Deno.test("the encoder has the CDF rows for every size and chroma format", () => {
  for (const seq_profile of [0, 1, 2]) {
    for (let width = 8; width <= 136; width += 8) {
      for (let height = 8; height <= 136; height += 8) {
        assert.doesNotThrow(() => afterKey((w) => [w.frame()], size(width, height), fields({ seq_profile })));
      }
    }
  }
});
