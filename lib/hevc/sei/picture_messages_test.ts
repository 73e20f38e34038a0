import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { accessUnits, annexB, colour, hevcStream } from "../../../scripts/vectors/hevc/build.ts";
import { size } from "../../../scripts/vectors/hevc/parts.ts";
import { carrying, message, raw, sequence } from "../../../scripts/vectors/hevc/sei_parts.ts";
import { hevcTrack } from "../../../scripts/vectors/container/track.ts";
import { mp4File } from "../../../scripts/vectors/mp4/build.ts";
import { transportStream } from "../../../scripts/vectors/mpegts/build.ts";
import { validate } from "../../validate/validate.ts";
import { Nal } from "../syntax/nal.ts";
import { Sei, writeSeiUnit } from "../syntax/sei.ts";
import { KINDS } from "./picture_messages.ts";

const faults = async (input) =>
  (await validate(input)).findings.filter(({ rule }) => /sei|transfer/.test(rule))
    .map(({ rule, count }) => `${rule} ${count}`);
const HLG = raw(Sei.ALTERNATIVE_TRANSFER, 18);
const IDR = { type: Nal.IDR_N_LP, poc: 0 };

Deno.test("any bytes in a message that no decoder needs leave the verdict at pass", async () => {
  const types = [...KINDS.values()].filter(({ syntax }) => syntax).map(({ payloadType }) => payloadType);
  const [first, second] = accessUnits({ pictures: [{}, {}] });
  const payloads = fc.array(fc.uint8Array({ maxLength: 80, size: "max" }), {
    minLength: types.length,
    maxLength: types.length,
  });
  await fc.assert(
    fc.asyncProperty(payloads, async (bytes) => {
      const units = types.map((payloadType, i) => writeSeiUnit([{ payloadType, payload: bytes[i] }]));
      const { verdict } = await validate(annexB([...first.toSpliced(3, 0, ...units), ...units, ...second]));
      assert.equal(verdict, "pass");
    }),
    { seed: 265, numRuns: 40 },
  );
});

Deno.test("a faulty message counts each time that it is repeated", async () => {
  const dark = [message(Sei.AMBIENT_VIEWING, { ambient_illuminance: 0 })];
  assert.deepEqual(await faults(hevcStream(sequence(dark, dark, dark))), ["hevc/sei-ambient-viewing 3"]);
});

Deno.test("a sound message is judged again under another SPS", async () => {
  const rectangle = carrying(message(Sei.PAN_SCAN, { pan_scan_rect_left_offset: [16 * 100] }));
  const units = [128, 64].flatMap((width) => accessUnits({ sps: size(width, 64), ...rectangle }).flat());
  assert.deepEqual(await faults(annexB(units)), ["hevc/sei-pan-scan 1"]);
});

Deno.test("a capture may start after the first message of its sequence", async () => {
  const units = accessUnits({ pictures: [{ sei: [HLG] }, { parameterSets: true }, { sei: [HLG] }] });
  assert.deepEqual(await faults(transportStream({ units: units.slice(1) })), []);
});

Deno.test("an alternative transfer in the decoder configuration holds for every sequence", async () => {
  const spec = { sps: colour(9, 14, 9), pictures: [{}, { sei: [HLG] }, IDR] };
  const declared = { array_completeness: 0, NAL_unit_type: Nal.PREFIX_SEI, nalUnit: [writeSeiUnit([HLG])] };
  const track = hevcTrack(spec, { record: ({ arrays }) => arrays.push(declared) });
  assert.deepEqual(await faults(mp4File({ track })), []);
  assert.deepEqual(await faults(mp4File({ track: hevcTrack(spec) })), [
    "hevc/sei-missing-at-sequence-start 1",
    "hevc/alternative-transfer-missing-in-later-sequence 1",
  ]);
});

Deno.test("a message of a later edition is listed as not checked", async () => {
  const { findings, notChecked } = await validate(hevcStream(carrying(raw(210, 1, 2, 3))));
  assert.deepEqual(findings, []);
  assert.deepEqual(notChecked.map(({ code }) => code), ["unknown-sei"]);
});
