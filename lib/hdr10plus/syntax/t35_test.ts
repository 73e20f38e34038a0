import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { anyMessage } from "../../../scripts/vectors/hdr10plus/arbitrary.ts";
import { largestMessage, messageOf } from "../../../scripts/vectors/hdr10plus/build.ts";
import { fromHex } from "../../bits/bytes.ts";
import { BitWriter } from "../../bits/writer.ts";
import { st2094_40 } from "./st2094_40.ts";
import { decodeHdr10Plus, encodeHdr10Plus, isHdr10PlusT35 } from "./t35.ts";

Deno.test("a message reads back as it was written, also into a struct that held another", async () => {
  await fc.assert(
    fc.property(anyMessage, anyMessage, (message, earlier) => {
      const payload = encodeHdr10Plus(message);
      assert.deepEqual(decodeHdr10Plus(payload), message);
      assert.deepEqual(decodeHdr10Plus(payload, decodeHdr10Plus(encodeHdr10Plus(earlier))), message);
    }),
    { seed: 2094, numRuns: 60 },
  );
});

Deno.test("the smallest and the largest message have 123 and 7249 bits after the header", () => {
  const bits = (message) => {
    const writer = new BitWriter();
    st2094_40(writer, message);
    return writer.position - 48;
  };
  assert.equal(bits(messageOf([{ distribution_maxrgb_percentiles: [], tone_mapping_flag: 0 }])), 123);
  assert.equal(bits(largestMessage({ color_saturation_mapping_flag: 1 })), 7249);
});

Deno.test("only the whole header marks a payload as HDR10+", () => {
  assert.ok(isHdr10PlusT35(fromHex("b5003c000104")));
  assert.ok(isHdr10PlusT35(fromHex("ff b5003c00010400"), 1));
  for (const hex of ["", "b5", "b5003c0001", "b5003c000101", "b5003b000104", "b4003c000104"]) {
    assert.ok(!isHdr10PlusT35(fromHex(hex)), hex);
  }
  assert.ok(!isHdr10PlusT35(fromHex("b5003c000104"), 0, 5));
});

Deno.test("what can't be read or written is an InputError that names the field", () => {
  const fails = (run, message) => assert.throws(run, { name: "InputError", message });
  fails(() => decodeHdr10Plus(fromHex("b5003c00010401")), /ends before num_windows/);
  fails(() => decodeHdr10Plus(fromHex("b50031")), /not HDR10\+/);
  fails(() => encodeHdr10Plus(messageOf([{ maxscl: [0, 1 << 17, 0] }])), /maxscl\[0\]\[1\] is 131072/);
  fails(() => encodeHdr10Plus(messageOf([{}], { num_windows: 2 })), /windows has 1 entries; 2 are declared/);
});
