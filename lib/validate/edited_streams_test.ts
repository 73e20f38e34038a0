import assert from "node:assert/strict";
import { DISPLAY, hdrUnits, LIGHT } from "../../scripts/vectors/container/av1_streams.ts";
import { av1Track, hevcTrack } from "../../scripts/vectors/container/track.ts";
import { displaySei, lightSei } from "../../scripts/vectors/hdr10/build.ts";
import { accessUnits, annexB, colour } from "../../scripts/vectors/hevc/build.ts";
import { mp4File } from "../../scripts/vectors/mp4/build.ts";
import { transportStream } from "../../scripts/vectors/mpegts/build.ts";
import { concatBytes } from "../bits/bytes.ts";
import { Nal } from "../hevc/syntax/nal.ts";
import { validate } from "./validate.ts";

const faults = async (input) =>
  (await validate(input)).findings.filter(({ severity }) => severity !== "info")
    .map(({ rule, count }) => `${rule} ${count}`).sort();

const OPEN_GOPS = accessUnits({
  pictures: [
    { delimiter: 2 },
    { delimiter: 2, refs: [0] },
    { delimiter: 2, type: Nal.CRA, poc: 3, keeps: [1], parameterSets: true },
    { delimiter: 2, type: Nal.RASL_N, poc: 2, refs: [1, 3] },
    ...[4, 5, 6, 7, 8].map((poc) => ({ delimiter: 2, poc, refs: [poc - 1] })),
  ],
});

Deno.test("a capture may start before a CRA picture, but a raw stream may not", async () => {
  const units = OPEN_GOPS.slice(1);
  assert.deepEqual(await faults(transportStream({ units })), ["hevc/capture-starts-mid-sequence 1"]);
  assert.deepEqual(await faults(annexB(units.flat())), ["hevc/parameter-set-missing 1", "hevc/starts-with-irap 1"]);
});

Deno.test("a capture that never comes to an SPS fails", async () => {
  assert.deepEqual(await faults(transportStream({ units: OPEN_GOPS.slice(4) })), [
    "hevc/parameter-set-missing 1",
    "hevc/starts-with-irap 1",
    "stream/no-picture-checked 1",
  ]);
});

Deno.test("a join at a CRA picture is reported at that picture only", async () => {
  const { findings } = await validate(annexB([...OPEN_GOPS, ...OPEN_GOPS.slice(2)].flat()));
  assert.deepEqual(findings.map(({ rule, count, at }) => [rule, count, at.picture]).sort(), [
    ["hevc/output-order-around-irap", 1, 9],
    ["hevc/poc-unique", 1, 9],
  ]);
});

Deno.test("an SPS that is repeated with zeros after it is the same SPS", async () => {
  const padded = (unit) => unit[0] >> 1 === Nal.SPS ? concatBytes([unit, [0]]) : unit;
  const units = OPEN_GOPS.with(2, OPEN_GOPS[2].map(padded));
  const track = hevcTrack({}, { units, inBand: true });
  const compositionOffsets = [0, 0, 1000, -1000, 0, 0, 0, 0, 0];
  assert.deepEqual(await faults(mp4File({ type: "hev1", track, compositionOffsets })), ["hevc/unit-ends-in-zero 1"]);
});

Deno.test("the SEI of an init segment's decoder configuration is checked", async () => {
  const init = (maxFall) => {
    const spec = { sps: colour(9, 16, 9), pictures: [{ sei: [displaySei(), lightSei(1000, maxFall)] }] };
    const nalUnit = accessUnits(spec)[0].filter((unit) => unit[0] >> 1 === Nal.PREFIX_SEI);
    const record = ({ arrays }) => arrays.push({ array_completeness: 0, NAL_unit_type: Nal.PREFIX_SEI, nalUnit });
    return mp4File({ track: hevcTrack(spec, { units: [], record }), layout: "fragmented" });
  };
  const { streams: [stream] } = await validate(init(1000));
  assert.deepEqual([stream.pictures, stream.hdr], [0, ["HDR10 (1000 cd/m², MaxCLL 1000, MaxFALL 1000)"]]);
  assert.deepEqual(await faults(init(1000)), []);
  assert.deepEqual(await faults(init(1001)), ["hdr10/max-fall-above-max-cll 1"]);
});

Deno.test("the metadata OBUs of an init segment's decoder configuration are read", async () => {
  const units = hdrUnits(DISPLAY, LIGHT);
  const track = { ...av1Track(units, { configObus: units[0].slice(1, 4) }), samples: [] };
  const { streams: [stream] } = await validate(mp4File({ track, layout: "fragmented" }));
  assert.deepEqual([stream.pictures, stream.hdr], [0, ["HDR10 (1000 cd/m², MaxCLL 1000, MaxFALL 400)"]]);
});
