import assert from "node:assert/strict";
import { ShownRanges } from "./edit_list.ts";

/** How many of 72 samples at 24 a second are shown. An edit is [segment_duration, media_time, media_rate]. */
function shown(list, { movieTimescale = 1000, timescale = 12288, fragmented = false } = {}) {
  const edits = list.map(([segment_duration, media_time, media_rate = 1]) => ({
    segment_duration,
    media_time,
    media_rate,
  }));
  const ranges = new ShownRanges({ offset: 0, movieTimescale, edits }, timescale, fragmented);
  const duration = timescale / 24;
  return Array.from({ length: 72 }, (_, i) => i).filter((i) => ranges.shows(i * duration, duration)).length;
}

Deno.test("several edits show the samples of each, in any order and at any rate", () => {
  assert.equal(shown([[1000, 24576], [1000, 0]]), 48);
  assert.equal(shown([[1000, 0], [1000, 0], [1000, 0]]), 24);
  assert.equal(shown([[1000, -1], [1000, 6144], [1000, -1], [500, 24576]]), 36);
  assert.equal(shown([[3000, 0, 0.5], [500, 24576, 2]]), 60);
  assert.equal(shown([[2000, 12288, 0]]), 1);
});

Deno.test("an edit ends at the same sample whatever the two timescales", () => {
  for (const movieTimescale of [1, 10, 24, 600, 1000, 90000]) {
    for (const timescale of [24, 600, 12288, 90000]) {
      const edits = [[movieTimescale, 0], [movieTimescale, 2 * timescale]];
      assert.equal(shown(edits, { movieTimescale, timescale }), 48, `${movieTimescale}, ${timescale}`);
    }
  }
});

Deno.test("a duration that was rounded up shows no further sample", () => {
  // 4 samples last 166.67 ms.
  assert.equal(shown([[167, 0]]), 4);
  assert.equal(shown([[168, 0]]), 5);
});

Deno.test("a last edit of no length shows the rest only in fragments, or if no other edit shows media", () => {
  assert.equal(shown([[0, 12288]]), 48);
  assert.equal(shown([[95, -1], [0, 0]]), 72);
  assert.equal(shown([[1000, 0], [0, 24576]]), 24);
  assert.equal(shown([[1000, 0], [0, 24576]], { fragmented: true }), 48);
});
