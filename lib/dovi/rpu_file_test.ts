import assert from "node:assert/strict";
import { concatBytes } from "../bits/bytes.ts";
import { toSource } from "../media/source.ts";
import { RpuFileReader } from "./rpu_file.ts";
import { readRpus } from "./rpus.ts";
import { inPieces, numberedRpus, rpuFileOf, SAMPLE_FILE } from "../../scripts/fixtures/rpus.ts";

Deno.test("entries, their zeros and their offsets don't depend on how the file arrives", async () => {
  const entries = [[25, 8, 1, 128, 0, 0], [25, 8, 0, 0, 1, 128], [25, 8, 3, 128], [25, 8, 4, 128, 0]];
  const starts = [[9, 9, 0, 0, 0, 1], [0, 0, 0, 1], [0, 0, 1], [0, 0, 0, 1, 0x7c, 1]];
  const file = concatBytes(entries.flatMap((entry, i) => [starts[i], entry]));
  for (let size = 1; size <= file.length; size++) {
    const reader = new RpuFileReader(toSource(inPieces(file, size)));
    const found = [];
    while (await reader.fill()) {
      while (reader.next()) found.push([reader.offset, [...reader.bytes.subarray(reader.start, reader.end)]]);
    }
    assert.deepEqual(found, [6, 16, 25, 35].map((offset, i) => [offset, entries[i]]), `pieces of ${size}`);
    assert.equal(reader.leadingGarbage, 2);
  }
});

Deno.test("what is no intact RPU file is refused, with the frame", async () => {
  const read = (bytes: Uint8Array) => Array.fromAsync(readRpus(bytes));
  const flipped = rpuFileOf(numberedRpus(3));
  flipped[flipped.length - 2] ^= 1;
  await assert.rejects(read(flipped), /frame 2 is damaged. Its CRC/);
  await assert.rejects(read(concatBytes([SAMPLE_FILE, SAMPLE_FILE.subarray(0, 90)])), /frame 1 is damaged/);
  await assert.rejects(read(concatBytes([SAMPLE_FILE, new Uint8Array(1 << 20).fill(7)])), /frame 0 .* more than 65536/);
  await assert.rejects(read(new Uint8Array()), /empty/);
  await assert.rejects(read(new Uint8Array([1, 2, 3])), /not an RPU file/);
  await assert.rejects(read(new Uint8Array([0, 0, 0, 1, 0x40, 1, 12])), /not an RPU file/);
});

Deno.test("a long run of zeros is passed in one step, and stays with its entry", async () => {
  const file = concatBytes([[0, 0, 0, 1, 25, 8, 128], new Uint8Array(5000), [0, 0, 0, 1, 25, 8, 128]]);
  const reader = new RpuFileReader(toSource(file));
  let searches = 0;
  const { find } = reader.buffer;
  reader.buffer.find = (from, end) => (searches++, find(from, end));
  const sizes = [];
  while (await reader.fill()) while (reader.next()) sizes.push(reader.end - reader.start);
  assert.deepEqual([sizes, searches < 20], [[5003, 3], true]);
});
