import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { md5 } from "./md5.ts";
import { firstWrongPlane, readPictureHash } from "./picture_hash.ts";

const bytesOf = (length) => Uint8Array.from({ length }, (_, k) => k * 167 + (k >> 3));

Deno.test("MD5 equals that of the runtime, on both sides of each block boundary", () => {
  for (const length of [0, 1, 55, 56, 63, 64, 65, 119, 120, 1000]) {
    const bytes = bytesOf(length + 1).subarray(1);
    assert.deepEqual([...md5(bytes)], [...createHash("md5").update(bytes).digest()]);
  }
});

Deno.test("the CRC equals the bit loop of equation D-24", () => {
  for (const width of [4, 5, 6, 7, 300]) {
    const picture = bytesOf(width);
    let crc = 0xffff;
    for (const byte of [...picture, 0, 0]) {
      for (let bit = 7; bit >= 0; bit--) crc = (crc << 1 & 0xffff | byte >> bit & 1) ^ (crc >> 15) * 0x1021;
    }
    const layout = { width, height: 1, bitDepth: 8, chroma: "4:0:0" };
    assert.equal(firstWrongPlane(readPictureHash(Uint8Array.of(1, crc >> 8, crc), 1), picture, layout), -1);
    assert.equal(firstWrongPlane(readPictureHash(Uint8Array.of(1, crc >> 8, ~crc), 1), picture, layout), 0);
  }
});

Deno.test("the checksum masks both bytes of a sample with its place, and names the plane that is wrong", () => {
  const layout = { width: 2, height: 2, bitDepth: 10, chroma: "4:2:0" };
  const picture = new Uint8Array(Uint16Array.of(0x104, 0x104, 0x104, 0x104, 0x200, 0x201).buffer);
  // The masks are 0, 1, 1 and 0, so luma gives 5 + (5 + 0) + (5 + 0) + 5.
  const hash = (cr) => readPictureHash(Uint8Array.of(2, 0, 0, 0, 20, 0, 0, 0, 2, 0, 0, 0, cr), 3);
  assert.deepEqual([3, 4].map((cr) => firstWrongPlane(hash(cr), picture, layout)), [-1, 2]);
  assert.equal(readPictureHash(Uint8Array.of(3, 0, 0), 1), undefined);
  assert.equal(readPictureHash(Uint8Array.of(1, 0, 0), 3), undefined);
});
