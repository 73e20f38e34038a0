import assert from "node:assert/strict";
import { concatBytes } from "../../bits/bytes.ts";
import { Output } from "./output.ts";

function recording() {
  const writes = [];
  return { writes, output: new Output({ write: (bytes) => void writes.push(bytes.slice()) }) };
}

Deno.test("small parts are gathered into one write", async () => {
  const { writes, output } = recording();
  const parts = Array.from({ length: 100 }, (_, i) => new Uint8Array(100).fill(i));
  for (const part of parts) {
    output.add(part);
    await output.drain(false);
  }
  await output.drain(true);
  assert.deepEqual(writes, [concatBytes(parts)]);
});

Deno.test("lent bytes are written in their place before the lender may change them", async () => {
  const { writes, output } = recording();
  const lent = new Uint8Array(100_000).fill(2);
  const expected = concatBytes([[1], lent, [3]]);
  output.add(Uint8Array.of(1));
  output.lend(lent, 0, lent.length);
  await output.drain(false);
  lent.fill(9);
  output.add(Uint8Array.of(3));
  await output.drain(true);
  assert.deepEqual(concatBytes(writes), expected);
});

Deno.test("zeros are zeros, also where earlier bytes were held", async () => {
  const { writes, output } = recording();
  output.add(Uint8Array.of(7, 7, 7, 7));
  await output.drain(true);
  output.add(Uint8Array.of(1));
  output.addZeros(3);
  await output.drain(true);
  assert.deepEqual(writes[1], Uint8Array.of(1, 0, 0, 0));
});
