import assert from "node:assert/strict";
import { accessUnits, annexB } from "../../scripts/vectors/hevc/build.ts";
import { level } from "../../scripts/vectors/hevc/parts.ts";
import { fromHex } from "../bits/bytes.ts";
import { validate } from "./validate.ts";

Deno.test("a finding past 4 GiB of a raw stream has the right offset", async () => {
  const head = annexB(accessUnits({ sps: level(255), hash: false })[0]);
  const tail = fromHex("00000001 c801");
  const tailAt = 2 ** 32 + 12_345;
  const size = tailAt + tail.length;
  const read = (into, position) => {
    const count = Math.max(0, Math.min(into.length, size - position));
    into.fill(0x55, 0, count);
    for (const [part, at] of [[head, 0], [tail, tailAt]]) {
      if (at < position + count && at + part.length > position) {
        into.set(part.subarray(Math.max(0, position - at), position + count - at), Math.max(0, at - position));
      }
    }
    return count;
  };
  const { findings } = await validate({ size, seekable: true, read });
  const errors = findings.filter(({ severity }) => severity === "error");
  assert.deepEqual(errors.map(({ rule, at }) => [rule, at.byte]), [["hevc/forbidden-zero-bit", tailAt + 4]]);
});
