import assert from "node:assert/strict";
import { demuxed } from "../../../scripts/vectors/container/demuxed.ts";
import { accessUnits } from "../../../scripts/vectors/hevc/build.ts";
import { transportStream } from "../../../scripts/vectors/mpegts/build.ts";
import { plain } from "../../../scripts/vectors/timing/build.ts";

Deno.test("a discontinuity_indicator starts the times anew only if they jump", async () => {
  for (const [step, timeline] of [[3600, 0], [63000, 0], [63001, 1], [-1, 1]]) {
    const file = transportStream({
      units: accessUnits(plain(3)),
      times: [0, 3600, 3600 + step],
      edit: (packets) => packets.at(-1)![5] |= 0x80,
    });
    const { tracks: [{ units }] } = await demuxed(file);
    assert.deepEqual([units[0].times?.timeline, units.at(-1)!.times?.timeline], [0, timeline], `${step}`);
  }
});
