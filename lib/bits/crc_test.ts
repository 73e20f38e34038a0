import assert from "node:assert/strict";
import { crc32Mpeg2, updateCrc32Mpeg2 } from "./crc.ts";

const CHECK = new TextEncoder().encode("123456789");

Deno.test("CRC-32/MPEG-2 gives its published check value, whole or in two parts", () => {
  assert.equal(crc32Mpeg2(CHECK), 0x0376e6e7);
  for (let cut = 0; cut <= 9; cut++) {
    assert.equal(updateCrc32Mpeg2(updateCrc32Mpeg2(-1, CHECK, 0, cut), CHECK, cut, 9) >>> 0, 0x0376e6e7);
  }
});
