import assert from "node:assert/strict";
import { hevcTrack } from "../../scripts/vectors/container/track.ts";
import { accessUnits, annexB, hevcStream, parameterSetUnits } from "../../scripts/vectors/hevc/build.ts";
import { matroskaFile } from "../../scripts/vectors/matroska/build.ts";
import { mp4File } from "../../scripts/vectors/mp4/build.ts";
import { transportStream } from "../../scripts/vectors/mpegts/build.ts";
import { concatBytes } from "../bits/bytes.ts";
import { encodeRpu } from "../dovi/rpus.ts";
import { Nal } from "../hevc/syntax/nal.ts";
import * as api from "./api.ts";
import * as t from "../../scripts/fixtures/metadata.ts";

const { collect, upTo } = t;
const pictures = [0, 2, 1, 0, 1].map((poc, i) => ({
  poc,
  type: poc === 0 ? Nal.IDR_N_LP : Nal.TRAIL_R,
  delimiter: 2,
  parameterSets: poc === 0,
  sei: [{ payloadType: 4, payload: t.numberedHdr10Plus(i < 3 ? poc : 3 + poc) }],
  after: [encodeRpu(t.numberedRpu(i < 3 ? poc : 3 + poc), "nal")],
}));
const RAW = hevcStream({ pictures });
const track = hevcTrack({ pictures });
const copied = (input, options) => collect((sink) => api.convertDovi(input, sink, options));
const rpusOf = (input, options) => collect((sink) => api.extractRpus(input, sink, options));

Deno.test("every container gives the metadata and the elementary stream, from a file or a pipe", async () => {
  const files = [
    mp4File({ track }),
    mp4File({ track, layout: "fragmented" }),
    mp4File({ track: hevcTrack({ pictures }, { inBand: true }), type: "hev1" }),
    matroskaFile({ track }),
    transportStream({ units: accessUnits({ pictures }) }),
  ];
  for (const file of files) {
    for (const input of [() => file, () => ReadableStream.from([file])]) {
      assert.deepEqual(await copied(input()), RAW);
      assert.deepEqual(await rpusOf(input()), t.numberedRpuFile(5));
      assert.deepEqual(t.frameNumbers((await api.extractHdr10Plus(input())).frames), upTo(5));
    }
  }
});

Deno.test("the configuration does not replace a parameter set that the samples brought", async () => {
  const newer = parameterSetUnits({ pps: { init_qp_minus26: 3 } })[2];
  const units = accessUnits({ pictures: upTo(3).map(() => ({ type: Nal.IDR_N_LP })) });
  const [first, second, third] = [units[0], [newer, ...units[1]], units[2]];
  const input = matroskaFile({ track: hevcTrack({}, { inBand: true, units: [first, second, third] }) });
  assert.deepEqual(await copied(input), annexB([...first, ...parameterSetUnits(), ...second, ...third]));
});

Deno.test("a zero that a muxer left after an RPU is kept only where dovi_tool keeps it", async () => {
  const units = accessUnits({ pictures }).slice(0, 1).map((all) => all.with(-1, concatBytes([all.at(-1), [0]])));
  const padded = hevcTrack({}, { units });
  assert.deepEqual(await rpusOf(mp4File({ track: padded })), t.numberedRpuFile(1));
  assert.deepEqual(await rpusOf(matroskaFile({ track: padded })), concatBytes([t.numberedRpuFile(1), [0]]));
});

Deno.test("the first track is read unless another is chosen", async () => {
  const input = mp4File({ track: hevcTrack({ pictures: upTo(5).map(() => ({})) }), otherTracks: [{ track }] });
  await assert.rejects(rpusOf(input), /No RPU.*choose track 2 with --track/);
  assert.deepEqual(await rpusOf(input, { track: 2 }), t.numberedRpuFile(5));
  await assert.rejects(rpusOf(input, { track: 3 }), /no HEVC or AV1 track with the id 3/);
  const muxed = await collect((sink) => api.muxDovi(input, input, sink, { enhancementTrack: 2 }));
  assert.deepEqual(await t.rpuNumbers(await rpusOf(muxed)), [0, 2, 1, 3, 4]);
});

Deno.test("encrypted input is refused", async () => {
  const input = mp4File({ track, encryption: {} });
  await assert.rejects(rpusOf(input), /encrypted/);
  await assert.rejects(api.removeDovi(input, { write: () => assert.fail() }), /encrypted/);
});

Deno.test("a cut file gives the metadata that it has, but is not rewritten", async () => {
  const input = matroskaFile({ track }).subarray(0, -20);
  const heard = [];
  assert.deepEqual(await rpusOf(input, { onWarning: (message) => heard.push(message) }), t.numberedRpuFile(4));
  assert.match(heard.join(), /frames before that are used/);
  await assert.rejects(copied(input), /The file is damaged/);
});
