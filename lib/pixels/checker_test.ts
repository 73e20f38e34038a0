import assert from "node:assert/strict";
import { PIXEL_CASES } from "../../scripts/pixels/cases.ts";
import { looksOf, rpusOf, SCENES, shifted } from "../../scripts/pixels/film.ts";
import { judgeCase } from "../../scripts/pixels/judge.ts";
import { filmDecoder, filmStream, filmUnits, PQ_STREAM, syntheticDecoder } from "../../scripts/pixels/synthetic.ts";
import { av1Stream, hdrColour } from "../../scripts/vectors/av1/build.ts";
import { hevcTrack } from "../../scripts/vectors/container/track.ts";
import { ENHANCEMENT_PICTURE, fullLayer, profile5, profile7, rpuUnit } from "../../scripts/vectors/dovi/build.ts";
import { annexB, colour, hevcStream } from "../../scripts/vectors/hevc/build.ts";
import { mp4File } from "../../scripts/vectors/mp4/build.ts";
import { concatBytes } from "../bits/bytes.ts";
import { Nal } from "../hevc/syntax/nal.ts";
import { renderHtml } from "../report/html/mod.ts";
import { InputError } from "../rule/input_error.ts";
import { RULES } from "../validate/catalog.ts";
import { validate } from "../validate/validate.ts";
import { pixelChecks } from "./checker.ts";

const decode = (bytes, decoder, options) => validate(bytes, { decode: pixelChecks(decoder), ...options });
const pixelFindings = ({ findings }) => findings.filter(({ rule }) => rule.startsWith("pixels/"));
const codes = ({ notChecked }) => notChecked.map(({ code }) => code);
const looks = looksOf(SCENES);

for (const item of PIXEL_CASES) {
  Deno.test(`${item.rule}: ${item.name}`, async () => {
    judgeCase(item, await decode(filmStream(item.film), filmDecoder(item.film)));
  });
}

Deno.test("every rule of pixels has a passing and a failing case", () => {
  const ids = RULES.map(({ id }) => id).filter((id) => id.startsWith("pixels/"));
  for (const fails of [true, false]) {
    const covered = PIXEL_CASES.filter(({ says }) => Boolean(says) === fails).map(({ rule }) => rule);
    assert.deepEqual([...new Set(covered)].sort(), ids);
  }
});

Deno.test("metadata keeps to its picture through reordering, leading pictures and a picture that is dropped", async () => {
  // A CRA picture with two RASL pictures, which are never output; then each pair of frames is coded backwards.
  const frames = [0, ...looks.slice(2).map((_, k) => k % 2 === 0 ? k + 2 : k), looks.length - 1];
  const order = [0, -2, -1, ...frames.slice(1)];
  const check = (rpus) => {
    const pictures = order.map((frame) => ({
      type: frame === 0 ? Nal.CRA : frame < 0 ? Nal.RASL_N : Nal.TRAIL_R,
      poc: frame + 2,
      after: [rpuUnit(rpus[Math.max(0, frame)])],
    }));
    const decoder = syntheticDecoder((packet) => order[packet] === 20 ? undefined : looks[order[packet]]);
    return decode(hevcStream({ ...PQ_STREAM, pictures }), decoder);
  };
  const honest = await check(rpusOf(SCENES));
  assert.deepEqual(pixelFindings(honest), []);
  assert.ok(codes(honest).includes("not-decoded") && !codes(honest).includes("no-scenes"));
  const [late] = pixelFindings(await check(shifted(rpusOf(SCENES), 1)));
  // An extracted file has entries for the RASL pictures too.
  assert.deepEqual(late.editorConfig, { remove: ["0-0"], duplicate: [{ source: 84, offset: 85, length: 1 }] });
});

Deno.test("what an edit list hides is decoded, but its light doesn't count", async () => {
  const film = { looks: looksOf([{ frames: 5, nits: 3000 }, { frames: 10, nits: 100 }]), contentLight: [100, 100] };
  const track = hevcTrack(PQ_STREAM, { units: filmUnits(film) });
  const hidden = await decode(mp4File({ track, edits: [[400, 5000]] }), filmDecoder(film));
  assert.deepEqual(pixelFindings(hidden), []);
  assert.equal(hidden.streams[0].pixels.decoded, 15);
  assert.equal(pixelFindings(await decode(mp4File({ track }), filmDecoder(film))).length, 2);
});

Deno.test("a new format starts a new job, with its own parameter sets, and large pictures are sampled", async () => {
  const size = { pic_width_in_luma_samples: 1920, pic_height_in_luma_samples: 1088 };
  const large = hevcStream({ sps: [colour(9, 16, 9), size], hash: false, pictures: [{ dataSize: 2 }] });
  const decoder = syntheticDecoder(() => ({ nits: 100 }));
  const report = await decode(concatBytes([hevcStream(PQ_STREAM), hevcStream(PQ_STREAM), large]), decoder);
  assert.deepEqual(decoder.jobs.map(({ layout }) => Object.values(layout).join()), [
    "64,64,10,4:2:0",
    "240,272,10,4:4:4",
  ]);
  assert.deepEqual(decoder.packets.map((packet) => packet[4] >> 1), [Nal.VPS, Nal.VPS, Nal.VPS]);
  assert.deepEqual([report.streams[0].pixels.decoded, decoder.running], [3, 0]);
});

Deno.test("what can't be decoded is listed as not checked, and is no error", async () => {
  const track = hevcTrack({ ...PQ_STREAM, pictures: [{ dataSize: 64 }] });
  const inputs = {
    "decoder-unsupported": hevcStream({ sps: { bit_depth_chroma_minus8: 0 } }),
    "before-random-access": hevcStream({ pictures: [{ type: Nal.TRAIL_R }] }),
    encrypted: mp4File({ track, encryption: { subsamples: ({ length }) => [[length - 32, 32]] } }),
  };
  for (const [code, bytes] of Object.entries(inputs)) {
    const decoder = syntheticDecoder(() => "it should not be here");
    const report = await decode(bytes, decoder);
    assert.ok(report.notChecked.some((entry) => entry.code === code && entry.what === "the pixels of picture 0"), code);
    assert.deepEqual([pixelFindings(report), decoder.jobs], [[], []]);
  }
});

Deno.test("level 1 is not held against IPT pictures, a full enhancement layer or a lone layer, but against a minimal one", async () => {
  const dim = SCENES.map((scene) => ({ ...scene, nits: scene.nits / 8 }));
  for (
    const [patches, hasLayer, judged] of [
      [[profile5], false, false],
      [[profile7, fullLayer], true, false],
      [[profile7], false, false],
      [[profile7], true, true],
    ]
  ) {
    const units = filmUnits({ looks, rpus: rpusOf(dim, ...patches) });
    const stream = annexB(units.flatMap((unit) => hasLayer ? unit.toSpliced(-1, 0, ENHANCEMENT_PICTURE) : unit));
    const report = await decode(stream, filmDecoder({ looks }));
    assert.deepEqual(pixelFindings(report).map(({ rule }) => rule), judged ? ["pixels/dovi-level1"] : []);
    assert.equal(codes(report).includes("not-comparable"), !judged);
  }
});

Deno.test("a fault that the decoder can't place goes to the AV1 pictures that don't come out", async () => {
  const painter = syntheticDecoder((packet) => packet === 2 || packet === 3 ? undefined : { nits: 100 });
  const start = (job) => (job.onFault(undefined, "Invalid data"), painter.start(job));
  const [finding] = pixelFindings(await decode(av1Stream({ frames: 6, sequence: hdrColour }), { start }));
  assert.deepEqual([finding.rule, finding.at.picture, finding.count], ["pixels/picture-decodes", 2, 2]);
});

Deno.test("the decoder gets no colour description, and no buffer size that it would refuse", async () => {
  const ordering = { max_dec_pic_buffering_minus1: [1], max_num_reorder_pics: [2] };
  for (const stream of [hevcStream({ sps: [colour(9, 16, 9), { ordering }] }), av1Stream({ sequence: hdrColour })]) {
    const decoder = syntheticDecoder(() => ({ nits: 100 }));
    await decode(stream, decoder);
    const { verdict, streams } = await validate(concatBytes(decoder.packets));
    assert.deepEqual([verdict, streams[0].video.colour.transfer], ["pass", 2]);
  }
});

Deno.test("the decoder gets a PPS without the extensions for other layers", async () => {
  const decoder = syntheticDecoder(() => ({ nits: 100 }));
  for (const flag of [0, 1]) {
    await decode(hevcStream({ pps: { pps_extension_present_flag: 1, pps_multilayer_extension_flag: flag } }), decoder);
  }
  assert.deepEqual(decoder.packets[1], decoder.packets[0]);
});

Deno.test("a decoder that fails or gives nothing makes the file unreadable, and is stopped", async () => {
  const dying = syntheticDecoder(() => {
    throw new InputError("It died.", { code: "decoder-failed" });
  });
  const report = await decode(hevcStream(PQ_STREAM), dying);
  assert.deepEqual([report.verdict, report.reason, dying.running], ["unreadable", "It died.", 0]);
  assert.equal((await decode(hevcStream(PQ_STREAM), syntheticDecoder(() => undefined))).code, "decoder-failed");
  assert.throws(() => pixelChecks("ffmpeg"), { code: "wrong-argument" });
});

Deno.test("the HTML report draws the measured light over the claims", async () => {
  const film = { looks, contentLight: [900, 500], rpus: rpusOf(SCENES) };
  const html = renderHtml([{ path: "a", ...await decode(filmStream(film), filmDecoder(film), { series: true }) }]);
  for (
    const text of ["Measured light, and", "Stated MaxCLL: 900 cd", "Dolby Vision maximum: up to", "Measured average"]
  ) {
    assert.ok(html.includes(text), text);
  }
});
