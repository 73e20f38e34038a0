import assert from "node:assert/strict";
import { temporalUnits } from "../../scripts/vectors/av1/build.ts";
import { av1Track, hevcTrack } from "../../scripts/vectors/container/track.ts";
import { hevcStream } from "../../scripts/vectors/hevc/build.ts";
import { mp4File } from "../../scripts/vectors/mp4/build.ts";
import { editRpus } from "../dovi/edit/editor.ts";
import { editHdr10Plus } from "../hdr10plus/edit.ts";
import { Nal } from "../hevc/syntax/nal.ts";
import * as api from "./api.ts";
import * as t from "../../scripts/fixtures/metadata.ts";

/** Gives each frame its number, and returns the numbers that are left after following each command's advice. */
async function assertShown(video, count, reason, shown, keepContainer = false) {
  const heard = [];
  const options = { onWarning: (message) => heard.push(message) };
  const advice = () => JSON.parse(/\{.*\}/.exec(heard.at(-1))[0]);
  const dolby = await t.collectFile((sink) => api.injectRpus(video, t.numberedRpuFile(count), sink, { keepContainer }));
  const rpus = await t.collect((sink) => api.extractRpus(dolby, sink, options));
  if (shown.length === count) return assert.deepEqual(heard, []);
  assert.deepEqual(await t.rpuNumbers(await t.collect((sink) => editRpus(rpus, sink, advice()))), shown);
  const plus = await t.collectFile((sink) =>
    api.injectHdr10Plus(video, t.numberedFrames(count), sink, { keepContainer })
  );
  const { frames } = await api.extractHdr10Plus(plus, options);
  assert.deepEqual(t.frameNumbers(editHdr10Plus(frames, advice())), shown);
  for (const message of heard) {
    assert.match(message, new RegExp(`^${count - shown.length} of the ${count} .*${reason}`));
  }
}

const openGop = (
  poc,
) => [{ type: Nal.CRA, poc }, { type: Nal.RASL_N, poc: poc - 2 }, { type: Nal.RASL_N, poc: poc - 1 }];

Deno.test("leading pictures count only where decoding starts, also after an end of sequence", async () => {
  await assertShown(hevcStream({ pictures: [{}, ...openGop(3)] }), 4, "", [0, 1, 2, 3]);
  const last = { poc: 3, after: [Uint8Array.of(Nal.EOS << 1, 1)] };
  await assertShown(hevcStream({ pictures: [...openGop(2), last, ...openGop(2)] }), 7, "leading", [2, 3, 6]);
});

Deno.test("a picture that is not for output counts", async () => {
  const pictures = [1, 0, 1].map((pic_output_flag) => ({ slices: [{ pic_output_flag }] }));
  await assertShown(hevcStream({ pps: { output_flag_present_flag: 1 }, pictures }), 3, "not for output", [0, 2]);
});

Deno.test("pictures that an edit list hides count, in both codecs", async () => {
  const hevc = hevcTrack({ pictures: t.upTo(5).map(() => ({})) });
  await assertShown(mp4File({ track: hevc, edits: [[80, 2000]] }), 5, "edit list", [2, 3], true);
  await assertShown(mp4File({ track: hevc, edits: [[80, 1500]] }), 5, "FFmpeg drops", [2, 3], true);
  const av1 = av1Track(temporalUnits());
  await assertShown(mp4File({ track: av1, edits: [[40, 1000]] }), av1.samples.length, "edit list", [1], true);
});
