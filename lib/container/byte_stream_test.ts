import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { concatBytes, fromHex } from "../bits/bytes.ts";
import { addEmulationPrevention } from "../bits/emulation.ts";
import { ByteStreamSplitter, SLICE_HEAD_SIZE } from "./byte_stream.ts";

function split(stream, chunkSize, wholeUnits = true) {
  const units = [];
  const splitter = new ByteStreamSplitter({
    unit: ({ bytes, start, end, size, offset, prefixSize, trailingZeros, forbiddenAt }) =>
      units.push({ bytes: bytes.slice(start, end), size, offset, prefixSize, trailingZeros, forbiddenAt }),
    leadingGarbage: (size) => units.push({ garbage: size }),
  }, wholeUnits);
  for (let at = 0; at < stream.length; at += chunkSize) {
    const chunk = stream.subarray(at, at + chunkSize);
    splitter.space(chunkSize).set(chunk);
    splitter.commit(chunk.length);
  }
  splitter.flush();
  return units;
}

Deno.test("units come out as they went in, wherever the chunks end", async () => {
  const unit = fc.record({
    body: fc.array(fc.constantFrom(0, 0, 1, 3, 0x42), { maxLength: 150, size: "max" }),
    prefixSize: fc.constantFrom(3, 4),
    trailingZeros: fc.nat(5),
  });
  await fc.assert(
    fc.property(fc.array(unit, { minLength: 1 }), fc.integer({ min: 1, max: 200 }), (specs, chunkSize) => {
      let offset = 0;
      const parts = [];
      const expected = specs.map(({ body, prefixSize, trailingZeros }, i) => {
        // Before a three-byte start code, a trailing zero would be read as the first of four.
        if (specs[i + 1]?.prefixSize === 3) trailingZeros = 0;
        const bytes = addEmulationPrevention(new Uint8Array([0x40, ...body, 0x80])).slice();
        parts.push([0, 0, 0, 1].slice(4 - prefixSize), bytes, new Uint8Array(trailingZeros));
        offset += prefixSize + bytes.length + trailingZeros;
        const size = bytes.length;
        return { bytes, size, offset: offset - size - trailingZeros, prefixSize, trailingZeros, forbiddenAt: -1 };
      });
      assert.deepEqual(split(concatBytes(parts), chunkSize), expected);
    }),
    { seed: 2, numRuns: 300 },
  );
});

Deno.test("a long slice keeps its head, its size and the place of a forbidden pattern", () => {
  const slice = new Uint8Array(50_000).map((_, i) => 2 + i % 200);
  slice.set([0, 0, 2], 30_000);
  const [first, second] = split(concatBytes([[0, 0, 1], slice, fromHex("000001 4601 50")]), 7000, false);
  assert.deepEqual(first.bytes, slice.subarray(0, SLICE_HEAD_SIZE));
  assert.deepEqual([first.size, first.forbiddenAt, second.offset, second.size], [50_000, 30_000, 50_006, 3]);
});

Deno.test("bytes before the first start code are counted", () => {
  assert.deepEqual(split(fromHex("00 11 22 00000001 4601 50"), 2)[0], { garbage: 3 });
});
