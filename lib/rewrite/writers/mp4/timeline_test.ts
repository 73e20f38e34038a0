import assert from "node:assert/strict";
import { integers } from "../../../../scripts/vectors/container/track.ts";
import { concatBytes } from "../../../bits/bytes.ts";
import { Timeline } from "./timeline.ts";

Deno.test("cslg gets the new compositionEndTime in either version, unless it was 0 for unknown", () => {
  const timeline = new Timeline();
  timeline.advance(1000, 0, 0);
  timeline.advance(1000, 0, 500);
  for (const [version, size] of [[0, 4], [1, 8]]) {
    const body = (greatest, end) => concatBytes([[version, 0, 0, 0], integers(size, 0, 0, greatest, 0, end)]);
    for (const [before, after] of [[0, 0], [1, 2500], [2 ** 24, 2500]]) {
      const cslg = { type: "cslg", body: body(0, before) };
      timeline.summarize(cslg);
      assert.deepEqual(cslg.body, body(500, after));
    }
  }
});
