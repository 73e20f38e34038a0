import assert from "node:assert/strict";
import { crc32 } from "node:zlib";
import { Crc32 } from "./crc_ieee.ts";

Deno.test("the CRC-32 is zlib's, at sizes around each fold and however the message is cut", () => {
  const bytes = Uint8Array.from({ length: 100_000 }, (_, i) => Math.imul(i * i + 7, 2654435761) >>> 24);
  const crc = new Crc32();
  for (const size of [0, 1, 9, 4799, 4800, 4815, 4816, 4817, 9600, 9601, 29_375, 29_376, 29_377, 53_952, 100_000]) {
    for (const step of [7, 5000, size]) {
      for (let at = 0; at < size; at += step) crc.update(bytes, at, Math.min(size, at + step));
      assert.equal(crc.finish(), crc32(bytes.subarray(0, size)), `${size} bytes in steps of ${step}`);
    }
  }
});
