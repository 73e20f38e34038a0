import assert from "node:assert/strict";
import { intBytes, uintBytes, vintBytes } from "./encode.ts";

const hexOf = (encode, ...values) => values.map((value) => encode(value).toHex());

Deno.test("a size grows before it would be all ones, which means unknown (RFC 8794 6.2)", () => {
  assert.deepEqual(hexOf(vintBytes, 0, 126, 127, 128, 16_382, 16_383), ["80", "fe", "407f", "4080", "7ffe", "203fff"]);
  assert.equal(vintBytes(5, 4).toHex(), "10000005");
});

Deno.test("an integer grows only where its value needs it (RFC 8794 7.1, 7.2)", () => {
  assert.deepEqual(hexOf(uintBytes, 255, 256, 2 ** 32), ["ff", "0100", "0100000000"]);
  assert.deepEqual(hexOf(intBytes, 127, 128, -128, -129), ["7f", "0080", "80", "ff7f"]);
});
