import assert from "node:assert/strict";
import { piped } from "../../scripts/vectors/container/demuxed.ts";
import { sameBytes } from "../bits/bytes.ts";
import { toSource } from "../media/source.ts";
import { SampleWindow } from "./sample_window.ts";

Deno.test("a copy that takes several reads is whole, and ends with the input, from a file or a pipe", async () => {
  const bytes = new Uint8Array(700_000).map((_, i) => i % 251);
  for (const size of [600_000, 800_000]) {
    for (const input of [bytes, piped(bytes, 65536)]) {
      assert.ok(sameBytes(await new SampleWindow(toSource(input)).copy(10, size), bytes.subarray(10, 10 + size)));
    }
  }
});
