import assert from "node:assert/strict";
import { PrefixTable } from "./prefix_table.ts";
import { BitReader } from "./reader.ts";
import { BitWriter } from "./writer.ts";

/** A reader at bit 3, where the Exp-Golomb code of `value` starts. `after` fills the next byte. */
function readerOf(value, after = 0) {
  const writer = new BitWriter();
  writer.u("before", 3, 5);
  writer.ue("value", value);
  const end = writer.position;
  writer.u("after", 8, after);
  const reader = new BitReader(writer.toBytes());
  reader.position = 3;
  return { reader, end };
}

function offer(table, key, value, times = 2) {
  const { reader, end } = readerOf(value);
  while (times-- > 0) table.offer(key, reader, 3, end, value);
}

Deno.test("a code is found by its own bits and its key, whatever follows it", () => {
  const table = new PrefixTable();
  for (let value = 0; value < 200; value += 2) offer(table, 0xabcd, value);
  for (let value = 0; value < 200; value++) {
    for (const after of [0, 0x5a, 0xff]) {
      const { reader } = readerOf(value, after);
      assert.equal(table.find(0xabcd, reader), value % 2 === 0 ? value : undefined);
      assert.equal(table.find(0xabcc, reader), undefined);
      assert.equal(reader.position, 3);
    }
  }
});

Deno.test("a code is taken at its second offer, and is not found in data that ends inside it", () => {
  const table = new PrefixTable();
  offer(table, 1, 300, 1);
  assert.equal(table.find(1, readerOf(300).reader), undefined);
  offer(table, 1, 300, 1);
  assert.equal(table.find(1, readerOf(300).reader), 300);
  const cut = new BitReader(new Uint8Array([0b101_00000, 0b000_10010, 0b1101_0000]), 0, 2);
  cut.position = 3;
  assert.equal(table.find(1, cut), undefined);
});

Deno.test("a full table keeps its codes for long, then starts again, and then keeps them for longer", () => {
  const table = new PrefixTable();
  for (let value = 0; value < 1000; value++) offer(table, 1, value);
  assert.deepEqual([0, 999].map((value) => table.find(1, readerOf(value).reader)), [0, undefined]);
  offer(table, 1, 999, 1 << 16);
  assert.deepEqual([0, 999].map((value) => table.find(1, readerOf(value).reader)), [undefined, 999]);
  for (let value = 0; value < 999; value++) offer(table, 1, value);
  offer(table, 1, 1000, 1 << 17);
  assert.equal(table.find(1, readerOf(1000).reader), undefined);
  offer(table, 1, 1000, 1 << 16);
  assert.equal(table.find(1, readerOf(1000).reader), 1000);
});
