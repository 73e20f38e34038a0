import assert from "node:assert/strict";
import { displaySei, lightSei } from "../../scripts/vectors/hdr10/build.ts";
import { Picture } from "../media/picture.ts";
import { StructReader } from "../media/struct_reader.ts";
import { Findings } from "../rule/findings.ts";
import { Hdr10Checker } from "./checker.ts";
import { decodeMasteringDisplay } from "./syntax/convert.ts";

const format = (primaries, transfer, matrix) => ({
  width: 64,
  height: 64,
  bitDepth: 10,
  chroma: "4:2:0",
  colour: { primaries, transfer, matrix, fullRange: false },
});
const PQ = format(9, 16, 9);
const carried = ({ payload }) => [{ bytes: payload, offset: 7 }];
const DISPLAY = { masteringPayloads: carried(displaySei()) };
const START = { startsSequence: true, randomAccess: true };

function run(specs, entry?, codec = "hevc") {
  const findings = new Findings();
  const checker = new Hdr10Checker({ codec, findings, structs: new StructReader(), series: false });
  if (entry) checker.configure({ offset: 0, type: "hvc1", ...entry });
  const pictures = specs.map((spec, index) => Object.assign(new Picture(PQ), { index }, spec));
  pictures.forEach((picture) => checker.picture(picture));
  return { pictures, ...checker.end(), findings, found: findings.list.map(({ rule, count }) => `${rule} ${count}`) };
}

Deno.test("pictures get the values in force, as one object while they stay the same", () => {
  const { pictures, hdr } = run([
    { ...START, ...DISPLAY, contentLightPayloads: carried(lightSei(900, 300)) },
    {},
    { ...START, masteringPayloads: carried(displaySei()) },
    { ...START, masteringPayloads: carried(displaySei({ max: 40_000_000 })) },
    START,
  ]);
  assert.deepEqual(pictures.map((picture) => picture.masteringDisplay?.maxLuminance), [
    1000,
    1000,
    1000,
    4000,
    undefined,
  ]);
  assert.equal(pictures[2].masteringDisplay, pictures[0].masteringDisplay);
  assert.deepEqual(pictures[1].contentLight, { maxCll: 900, maxFall: 300 });
  assert.equal(hdr, "HDR10 (1000 cd/m², MaxCLL 900, MaxFALL 300)");
});

Deno.test("a fault is counted each time that its message is repeated", () => {
  const wrong = { ...START, masteringPayloads: carried(displaySei({ max: 1000 })) };
  assert.deepEqual(run([wrong, wrong, wrong]).found, ["hdr10/luminance-unit 3"]);
});

Deno.test("the container's mastering display counts", () => {
  const masteringDisplay = decodeMasteringDisplay(displaySei().payload, "hevc");
  const { found, profiles } = run([{ ...START, ...DISPLAY }, START], { masteringDisplay });
  assert.deepEqual(found, []);
  assert.deepEqual(profiles, [{ standard: "hdr10", profile: "HDR10", conforms: true }]);
  assert.deepEqual(run([START], { masteringDisplay }).profiles, profiles);
});

Deno.test("only a stream that is or claims to be HDR10 gets the verdict", () => {
  const outcome = (spec) => {
    const { profiles, hdr, found } = run([{ ...START, ...spec }]);
    return [profiles.map(({ conforms }) => conforms), hdr, found];
  };
  assert.deepEqual(outcome({ format: format(1, 1, 1) }), [[], undefined, []]);
  assert.deepEqual(outcome({ format: format(9, 18, 9), ...DISPLAY }), [[], "HLG (1000 cd/m²)", []]);
  assert.deepEqual(outcome({ format: format(1, 1, 1), ...DISPLAY }), [[], undefined, [
    "hdr10/transfer-characteristics 1",
  ]]);
  assert.deepEqual(outcome({}), [[], "PQ", ["hdr10/mastering-display-missing 1"]]);
  assert.deepEqual(outcome({ format: format(2, 2, 2), ...DISPLAY })[0], [false]);
  assert.deepEqual(outcome({ format: format(2, 2, 2), contentLightPayloads: carried(lightSei(10001)) })[0], []);
  // Dolby Vision profile 5 is neither.
  const rpus = [{ bytes: Uint8Array.of(0x19), offset: 0 }];
  assert.deepEqual(outcome({ format: format(9, 16, 15), rpus, ...DISPLAY }), [[], undefined, []]);
});

Deno.test("an SDR sequence spliced in, or an encrypted one, need not repeat the metadata", () => {
  assert.deepEqual(run([{ ...START, ...DISPLAY }, { ...START, format: format(1, 1, 1) }]).found, []);
  assert.deepEqual(run([{ ...START, ...DISPLAY }, { ...START, metadataHidden: true }]).found, []);
  const hidden = run([{ ...START, metadataHidden: true }]);
  assert.deepEqual([hidden.found, hidden.findings.notChecked.length], [[], 1]);
});

Deno.test('a fault breaks a "shall" only where H.265 has one', () => {
  const tolerated = (specs, codec?) => run(specs, undefined, codec).findings.tolerated("hevc");
  const light = (maxCll, ...more) => {
    const payload = new Uint8Array([...lightSei(maxCll, 300).payload, ...more]);
    return { contentLightPayloads: carried({ payload }) };
  };
  assert.deepEqual(tolerated([START, DISPLAY]), ["hdr10/missing-at-sequence-start"]);
  assert.deepEqual(tolerated([START, light(900)]), []);
  const changing = [{ ...START, ...light(900) }, light(800)];
  assert.deepEqual(tolerated(changing), ["hdr10/changes-within-sequence"]);
  assert.deepEqual(tolerated([{ ...START, ...light(900, 0x40) }]), ["hdr10/payload-trailing-bytes"]);
  assert.deepEqual(tolerated([{ ...START, ...light(900, 0x80) }]), []);

  const inAv1 = run(changing, undefined, "av1").findings.list.find(({ rule }) =>
    rule === "hdr10/changes-within-sequence"
  );
  assert.equal(inAv1.demand, "practice");
});
