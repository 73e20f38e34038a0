import assert from "node:assert/strict";
import { blockBody } from "../../../scripts/vectors/matroska/build.ts";
import { BlockHeader, frameBounds } from "./block.ts";

function framesOf(block) {
  const header = new BlockHeader();
  assert.ok(header.read(block, 0, block.length));
  const data = block.subarray(header.size);
  const bounds = frameBounds(header, data);
  return bounds?.slice(1).map((end, i) => data.subarray(bounds[i], end));
}

Deno.test("each kind of lace gives its frames, down to one byte each", () => {
  for (const lacing of ["xiph", "fixed", "ebml"]) {
    for (const size of [1, 255, 300]) {
      const frames = [1, 2, 3].map((value) => new Uint8Array(size).fill(value));
      assert.deepEqual(framesOf(blockBody(1, 0, 0, frames, lacing)), frames);
    }
  }
});

Deno.test("a lace that declares more than its block holds has no frames", () => {
  const frames = [new Uint8Array(9), new Uint8Array(9), new Uint8Array(9)];
  for (const lacing of ["xiph", "fixed", "ebml"]) {
    assert.equal(framesOf(blockBody(1, 0, 0, frames, lacing).subarray(0, -10)), undefined);
  }
});
