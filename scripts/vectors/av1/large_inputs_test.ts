import assert from "node:assert/strict";
import { sameBytes } from "../../../lib/bits/bytes.ts";
import { largeInputs } from "./large_inputs.ts";

Deno.test("the stored AV1 inputs are what their recipe builds", () => {
  for (const [name, bytes] of Object.entries(largeInputs())) {
    assert.ok(sameBytes(bytes, Deno.readFileSync(`vectors/av1/${name}`)), `${name} is out of date`);
  }
});
