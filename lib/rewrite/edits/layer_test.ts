import assert from "node:assert/strict";
import { collectFile } from "../../../scripts/fixtures/metadata.ts";
import { demuxed } from "../../../scripts/vectors/container/demuxed.ts";
import { hevcTrack } from "../../../scripts/vectors/container/track.ts";
import * as dovi from "../../../scripts/vectors/dovi/build.ts";
import { mp4File } from "../../../scripts/vectors/mp4/build.ts";
import { Nal } from "../../hevc/syntax/nal.ts";
import { injectRpus } from "../api.ts";

Deno.test("an injected RPU is the last unit of its frame, after the layer from a second track", async () => {
  const rpu = dovi.rpu(dovi.profile7);
  const track = (after) => hevcTrack(dovi.doviSpec([after, after]));
  const input = mp4File({ track: track([]), otherTracks: [{ track: track([dovi.rpuUnit(rpu)]) }] });
  const output = await collectFile((file) => injectRpus(input, dovi.rpuFile(rpu, rpu), file, { keepContainer: true }));
  const { tracks: [{ units }] } = await demuxed(output);
  const types = units.map(({ bytes }) => bytes[0] >> 1).filter((type) => type >= Nal.RPU);
  assert.deepEqual(types.filter((type, i) => type !== Nal.ENHANCEMENT || type !== types[i - 1]), [63, 62, 63, 62]);
});
