// Decoders vouch for the slice data, in scripts/check_decoding.ts. These tests cover what the builder promises.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { concatBytes, toHex } from "../../../../lib/bits/bytes.ts";
import { Nal } from "../../../../lib/hevc/syntax/nal.ts";
import { demuxed } from "../../container/demuxed.ts";
import { accessUnits, annexB, hevcStream } from "../build.ts";
import { size } from "../parts.ts";
import { hevcDecoding } from "./decoding.ts";

const decoding = async (stream) => hevcDecoding((await demuxed(stream, { wholeUnits: true })).tracks[0].allUnits);
const md5 = (...planes) => createHash("md5").update(concatBytes(planes.flat())).digest("hex");
/** The planes of a 4:2:0 picture of 10 bits. */
const picture = (colour, samples = 64 * 64) =>
  colour.map((value, plane) => new Uint8Array(new Uint16Array(plane ? samples / 4 : samples).fill(value).buffer));

// By H.265 8.6 at QP 26: a level adds 3.1875 to a luma block of 16x16, and 6.375 to a chroma block of 8x8.
const FIRST = [512 - 29, 512 + 6, 512 - 13];
const SECOND = [512 + 16, 512 - 25, 512];

Deno.test("the hash message and the MD5 are those of the samples that the standard gives", async () => {
  const hash = accessUnits()[0].at(-1);
  assert.equal(toHex(hash), `5001843100${picture(FIRST).map((plane) => md5(plane)).join("")}80`);
  assert.deepEqual(await decoding(hevcStream()), { md5: md5(picture(FIRST)) });
});

Deno.test("the MD5 has the pictures in output order, with skipped blocks as copies", async () => {
  const stream = hevcStream({ pictures: [{}, { poc: 2, keeps: [0] }, { poc: 1, refs: [0] }] });
  assert.deepEqual(await decoding(stream), { md5: md5(...[FIRST, FIRST, SECOND].map((colour) => picture(colour))) });
});

Deno.test("the MD5 leaves out what is cropped, and RASL pictures at the start", async () => {
  const stream = hevcStream({
    sps: { conformance_window_flag: 1, conf_win_bottom_offset: 8 },
    pictures: [{ type: Nal.CRA, poc: 8 }, { type: Nal.RASL_N, poc: 7, refs: [4] }],
  });
  assert.deepEqual(await decoding(stream), { md5: md5(picture(FIRST, 64 * 48)) });
});

Deno.test("slice data has exactly the size that is asked for, and is still a picture", async () => {
  const sliceSize = (last) => accessUnits({ pictures: [{}, last], hash: false })[1][0].length;
  for (const refs of [[], [0]]) {
    for (const dataSize of [30, 31, 32]) {
      assert.equal(sliceSize({ refs, dataSize }) - sliceSize({ refs, dataSize: 0 }), dataSize);
      assert.ok((await decoding(hevcStream({ pictures: [{}, { refs, dataSize }] }))).md5, `${dataSize} bytes`);
    }
  }
});

Deno.test("a stream gets no MD5 if its slice data or entry points are not those of its headers", async () => {
  const [vps, sps, pps, slice] = accessUnits()[0];
  const wavefronts = (header) =>
    hevcStream({ pps: { entropy_coding_sync_enabled_flag: 1 }, pictures: [{ slices: [header] }] });
  assert.ok((await decoding(wavefronts({}))).md5);
  const broken = {
    "a changed bit": annexB([vps, sps, pps, slice.with(-2, slice.at(-2) ^ 1)]),
    "another size": annexB([vps, accessUnits({ sps: size(96, 64) })[0][1], pps, slice]),
    "filler": hevcStream({ pictures: [{ dataSize: 1 }] }),
    "a wrong entry point": wavefronts({ entry_point_offset_minus1: [0] }),
  };
  for (const [fault, stream] of Object.entries(broken)) {
    assert.match((await decoding(stream)).undecodable, /slice data of picture 0/, fault);
  }
});
