import assert from "node:assert/strict";
import { hevcTrack } from "../../../scripts/vectors/container/track.ts";
import { hevcStream } from "../../../scripts/vectors/hevc/build.ts";
import { find, mp4File } from "../../../scripts/vectors/mp4/build.ts";
import { LAYOUTS, paced, plain, timedFile } from "../../../scripts/vectors/timing/build.ts";
import { streamFacts } from "../../report/stream_facts.ts";
import { validate } from "../validate.ts";

async function measured(bytes: Uint8Array) {
  const { streams: [stream], findings } = await validate(bytes);
  const { duration, meanFrameRate, highestFrameRate } = stream;
  return { stream, findings, figures: [duration, meanFrameRate, highestFrameRate] };
}

Deno.test("a variable rate gives the same length and rates in every container", async () => {
  for (const layout of LAYOUTS) {
    const { figures, stream } = await measured(timedFile(layout, { shownAt: paced([50, 40], [10, 200]) }));
    assert.deepEqual(figures, [4, 15, 25], layout);
    const facts = streamFacts(stream).join("\n");
    assert.match(facts, /15 fps mean, 25 fps highest/);
    assert.match(facts, /60 pictures, 4 s/);
  }
});

Deno.test("the bit rate follows the container's times", async () => {
  const rateAt = async (step: number) =>
    (await measured(timedFile("mp4", { shownAt: paced([25, step]) }))).stream.bitRate!;
  assert.equal(await rateAt(40), 2 * await rateAt(80));
});

Deno.test("times that are rounded to milliseconds are one constant rate", async () => {
  const shownAt = Array.from({ length: 100 }, (_, i) => Math.round(i * 1001 / 24));
  const stream = plain(100, { vui: { vui_time_scale: 24000, vui_num_units_in_tick: 1001 } });
  const { figures, findings } = await measured(timedFile("matroska", { shownAt, stream }));
  assert.deepEqual(figures.slice(1), [23.976, 23.976]);
  assert.deepEqual(findings.filter(({ rule }) => rule.startsWith("timing/")), []);
});

Deno.test("the last picture of a cut transport stream lasts one frame, whatever the hole before it", async () => {
  const { figures } = await measured(timedFile("mpegts", { shownAt: paced([49, 40], [2, 160]) }));
  assert.equal(figures[0], 2.16);
});

Deno.test("a raw stream has the length that its own rate gives", async () => {
  assert.deepEqual((await measured(hevcStream(plain(50)))).figures, [2, 25, 25]);
});

Deno.test("what an edit list hides is counted, and is no part of the length", async () => {
  const { figures, stream } = await measured(mp4File({ track: hevcTrack(plain(10)), edits: [[200, 2000]] }));
  assert.deepEqual(figures, [0.2, 25, 25]);
  assert.equal(stream.picturesNotShown, 5);
  assert.match(streamFacts(stream).join("\n"), /10 pictures \(5 never shown\)/);
});

Deno.test("a track is checked whatever its handler", async () => {
  for (const handler of ["auxv", "pict", "meta", "abcd"]) {
    const file = mp4File({
      track: hevcTrack(plain(3)),
      edit: (file) => find(file, "hdlr").body.set(new TextEncoder().encode(handler), 8),
    });
    const { stream, findings } = await measured(file);
    assert.equal(stream.pictures, 3, handler);
    assert.deepEqual(findings.filter(({ severity }) => severity === "error"), [], handler);
  }
});
