import assert from "node:assert/strict";
import { copied, filmTrack } from "../../../../scripts/films/mp4_copy.ts";
import { muxed } from "../../../../scripts/films/mp4_film.ts";

Deno.test("samples that are stored last to first are refused before their new units fill the memory", async () => {
  const input = muxed({ tracks: [filmTrack(1, 14)], layout: "moov-last", reversed: true });
  const units = [new Uint8Array(10 << 20)];
  await assert.rejects(copied(input, { sample: () => ({ units }) }), {
    code: "unsupported",
    message: /too far from their decoding order/,
  });
});
