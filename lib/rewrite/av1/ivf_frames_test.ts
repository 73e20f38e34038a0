import assert from "node:assert/strict";
import { collect, numberedFrames } from "../../../scripts/fixtures/metadata.ts";
import { ivfFile, temporalUnits } from "../../../scripts/vectors/av1/build.ts";
import { concatBytes } from "../../bits/bytes.ts";
import { injectHdr10Plus } from "../api.ts";

Deno.test("frames keep their timestamps after an IVF header of more than 255 bytes", async () => {
  const units = temporalUnits();
  const usual = ivfFile(units, { timestamp: (i) => 1000 + 7 * i });
  const long = concatBytes([usual.subarray(0, 32), new Uint8Array(256), usual.subarray(32)]).with(7, 1);
  const injected = (input) => collect((sink) => injectHdr10Plus(input, numberedFrames(units.length), sink));
  const frames = (file) => file.subarray(file[6] + 256 * file[7]);
  assert.deepEqual(frames(await injected(long)), frames(await injected(usual)));
});
