import assert from "node:assert/strict";
import { demuxed } from "../../../../scripts/vectors/container/demuxed.ts";
import { track } from "../../../../scripts/vectors/container/streams.ts";
import { matroskaFile } from "../../../../scripts/vectors/matroska/build.ts";
import { rewritten } from "./test_rewrite.ts";

Deno.test("a unit that is added and removed again leaves the same frames", async () => {
  const file = matroskaFile({ track });
  assert.deepEqual(await rewritten(file), file);
  const unit = Uint8Array.of(76, 1, 255, 128);
  const grown = await rewritten(file, { sample: (units) => ({ units: [...units, unit] }) });
  assert.deepEqual((await demuxed(grown)).tracks[0].units.at(-1)!.bytes, unit);
  assert.deepEqual(await rewritten(grown, { sample: (units) => ({ units: units.slice(0, -1) }) }), file);
});
