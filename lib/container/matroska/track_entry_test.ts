import assert from "node:assert/strict";
import { demuxed } from "../../../scripts/vectors/container/demuxed.ts";
import { track } from "../../../scripts/vectors/container/streams.ts";
import { element, elements, matroskaFile } from "../../../scripts/vectors/matroska/build.ts";

Deno.test("a light level that is left out is 0, which means unknown", async () => {
  const light = async (values) =>
    (await demuxed(matroskaFile({ track, colour: elements(values) }))).tracks[0].entries[0].contentLight;
  assert.deepEqual(await light({ MaxCLL: 1000 }), { maxCll: 1000, maxFall: 0 });
  assert.deepEqual(await light({ MaxFALL: 400 }), { maxCll: 0, maxFall: 400 });
  assert.equal(await light({ Range: 1 }), undefined);
});

Deno.test("frames with two encodings are not read as if they had only the first", async () => {
  const stripping = (ContentEncodingOrder) =>
    element(
      "ContentEncoding",
      elements({
        ContentEncodingOrder,
        ContentCompression: elements({ ContentCompAlgo: 3, ContentCompSettings: Uint8Array.of(0) }),
      }),
    );
  const samples = track.samples.map((sample) => ({ ...sample, data: sample.data.subarray(2) }));
  const entry = [element("ContentEncodings", [stripping(0), stripping(1)])];
  const { tracks: [{ units }], findings } = await demuxed(matroskaFile({ track: { ...track, samples }, entry }));
  assert.deepEqual([units, findings.list], [[], []]);
  assert.match(JSON.stringify(findings.notChecked), /several encodings/);
});
