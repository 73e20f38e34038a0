import assert from "node:assert/strict";
import { NumberList } from "./number_list.ts";

Deno.test("a list keeps offsets past 4 GiB over several pages", () => {
  const expected = Array.from({ length: 9000 }, (_, i) => i * 2 ** 21);
  const list = new NumberList();
  for (const value of expected) list.push(value);
  list.set(8192, ++expected[8192]);
  assert.deepEqual(expected.map((_, i) => list.at(i)), expected);
  assert.deepEqual([-1, 4096, 9000].map((i) => list.find(i)), [undefined, 2 ** 33, undefined]);
  assert.deepEqual([-1, 2 ** 33 - 1, 2 ** 33, Infinity].map((value) => list.firstAbove(value)), [0, 4096, 4097, 9000]);
});
