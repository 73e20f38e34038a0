import { UNIT_HEAD_SIZE } from "../media/unit.ts";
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

Deno.test("between large pictures, reads shrink to what each picture needs, and one read still covers it", async () => {
  const PICTURE = 100_000;
  for (const metadata of [0, 1500]) {
    const sizes = [];
    const read = (into) => (sizes.push(into.length), into.length);
    const window = new SampleWindow({ size: 1000 * PICTURE, seekable: true, read });
    for (let position = 0; position < 1000 * PICTURE; position += PICTURE) {
      if (position === 500 * PICTURE) sizes.length = 0;
      await window.fetch(position, 16);
      assert.equal(await window.fetch(position + metadata, UNIT_HEAD_SIZE), UNIT_HEAD_SIZE);
      window.passed(PICTURE);
    }
    assert.ok(sizes.length <= 520, `${sizes.length} reads for 500 pictures`);
    const mean = sizes.reduce((sum, size) => sum + size) / 500;
    assert.ok(mean < metadata + UNIT_HEAD_SIZE + 500, `${mean} bytes for each picture`);
  }
});
