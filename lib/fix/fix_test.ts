import assert from "node:assert/strict";
import { fix, InputError, inspect, validate } from "../../mod.ts";
import { av1Stream, hdrColour, ivfFile, temporalUnits } from "../../scripts/vectors/av1/build.ts";
import { demuxed, piped } from "../../scripts/vectors/container/demuxed.ts";
import { av1Track, hevcTrack } from "../../scripts/vectors/container/track.ts";
import { blocks, doviSpec, rpu, rpuUnit, sized } from "../../scripts/vectors/dovi/build.ts";
import { displaySei, lightSei, pqStream } from "../../scripts/vectors/hdr10/build.ts";
import { colour, hevcStream, parameterSets, patched } from "../../scripts/vectors/hevc/build.ts";
import { matroskaFile } from "../../scripts/vectors/matroska/build.ts";
import { colr, mp4File } from "../../scripts/vectors/mp4/build.ts";
import { inOrder, timedFile } from "../../scripts/vectors/timing/build.ts";
import { BitWriter } from "../bits/writer.ts";
import { Nal } from "../hevc/syntax/nal.ts";
import { alignmentBits } from "../hevc/fixes/vps_extension.ts";
import { MemorySink } from "../media/memory_sink.ts";
import { refuseHarm } from "./outcome.ts";

const BT2020_4000 = "G(8500,39850)B(6550,2300)R(35400,14600)WP(15635,16450)L(40000000,50)";

async function fixed(input, options = {}) {
  const output = new MemorySink();
  return { ...await fix(input, output, options), bytes: output.bytes };
}

/** Every value of each field in a file, in order. */
async function fieldsOf(bytes) {
  const fields = {};
  await inspect(bytes, (struct) => struct.fields.forEach(({ name, value }) => (fields[name] ??= []).push(value)));
  return fields;
}

const level = (general_level_idc) => ({ profile_tier_level: { general_level_idc } });
/** 320×240 is more than the 36864 samples of level 1, and within the 122880 of level 2. */
const atLevel = (idc, spec = {}) => ({ ...sized(320, 240), ...spec, sps: [sized(320, 240).sps, level(idc)].flat() });
const entryOf = async (bytes, track = 0) => (await demuxed(bytes)).tracks[track].entries.at(-1);
const refusal = (code, text) => (error) =>
  error instanceof InputError && error.code === code && text.test(error.message);

Deno.test("a level that is too low rises in the VPS, the SPS and the record, and nothing else changes", async () => {
  const files = {
    raw: (idc) => hevcStream(atLevel(idc)),
    mp4: (idc) => mp4File({ track: hevcTrack(atLevel(idc)) }),
    matroska: (idc) => matroskaFile({ track: hevcTrack(atLevel(idc), { inBand: true }) }),
  };
  for (const [name, file] of Object.entries(files)) {
    const { bytes, verdict, changes } = await fixed(file(30));
    assert.deepEqual(bytes, file(60), name);
    assert.equal(verdict, "pass");
    assert.deepEqual([changes[0].cause, changes[0].field, changes[0].from, changes[0].to], [
      "hevc/level-picture-size",
      "general_level_idc",
      30,
      60,
    ]);
  }
});

Deno.test("each track of a file is fixed, or only the one that is named", async () => {
  const file = (first, second) =>
    mp4File({ track: hevcTrack(atLevel(first)), otherTracks: [{ track: hevcTrack(atLevel(second)) }] });
  assert.deepEqual((await fixed(file(30, 30))).bytes, file(60, 60));
  assert.deepEqual((await fixed(file(30, 30), { track: 2 })).bytes, file(30, 60));
  const { bytes } = await fixed(file(30, 30), { maxCll: "900,300" });
  assert.deepEqual((await entryOf(bytes, 1)).contentLight, { maxCll: 900, maxFall: 300 });
});

Deno.test("with nothing to fix, the output is the input", async () => {
  for (const input of [hevcStream(), av1Stream(), ivfFile(temporalUnits()), matroskaFile({ track: av1Track() })]) {
    const { bytes, changes } = await fixed(input, { unsafe: true });
    assert.deepEqual([bytes, changes], [input, []]);
  }
});

Deno.test("a guess is made only with unsafe, and is shown without it", async () => {
  const peak = (max) => pqStream([{ sei: [displaySei({ max })] }]);
  const held = await fixed(peak(1000));
  assert.deepEqual(held.bytes, peak(1000));
  assert.deepEqual(held.unsafeChanges.map(({ from, to }) => [from, to]), [[1000, 10_000_000]]);
  assert.equal(held.remaining.find(({ rule }) => rule === "hdr10/luminance-unit").reason, "unsafe");
  assert.deepEqual((await fixed(peak(1000), { unsafe: true })).bytes, peak(10_000_000));
});

Deno.test("only and skip choose rules, and a note needs its own id", async () => {
  const input = mp4File({ type: "hev1", track: hevcTrack(atLevel(30), { inBand: true }) });
  const left = async (options) =>
    Object.fromEntries((await fixed(input, options)).remaining.map(({ rule, reason }) => [rule, reason]));
  assert.deepEqual(await left({}), { "mp4/hev1-sample-entry": "note" });
  assert.equal((await left({ only: ["mp4/*"] }))["mp4/hev1-sample-entry"], "note");
  assert.deepEqual(await left({ only: ["mp4/hev1-sample-entry"] }), { "hevc/level-picture-size": "not-chosen" });
  assert.equal((await fixed(input, { skip: ["hevc/*"] })).verdict, "fail");
  await assert.rejects(fixed(input, { only: ["hevc/sei-ordre"] }), /Did you mean "hevc\/sei-order"/);
});

Deno.test("a mastering display goes to HEVC and AV1 in each one's order and units, and to the container", async () => {
  const options = { masterDisplay: BT2020_4000, maxCll: "3000,300" };
  const hevc = await fixed(matroskaFile({ track: hevcTrack({ pictures: [{ sei: [displaySei()] }] }) }), options);
  const sei = await fieldsOf(hevc.bytes);
  assert.deepEqual([sei["display_primaries_x[0]"], sei.max_display_mastering_luminance], [[8500], [40_000_000]]);
  assert.deepEqual(sei.max_content_light_level, [3000]);
  const av1 = await fixed(mp4File({ track: av1Track() }), options);
  const obu = await fieldsOf(av1.bytes);
  // 0.708 in 0.16, 4000 in 24.8 and 0.005 in 18.14 fixed point.
  assert.deepEqual([obu["primary_chromaticity_x[0]"], obu.luminance_max, obu.luminance_min], [[46399], [1_024_000], [
    82,
  ]]);
  for (const { bytes } of [hevc, av1]) {
    const { masteringDisplay, contentLight } = await entryOf(bytes);
    assert.deepEqual([masteringDisplay.maxLuminance, contentLight], [4000, { maxCll: 3000, maxFall: 300 }]);
    assert.deepEqual((await fixed(bytes, options)).changes, []);
  }
});

Deno.test("colour values go to a stream without a description, and to its container", async () => {
  const options = { colorprim: "bt2020", transfer: "arib-std-b67", colormatrix: 9, range: "full" };
  const wanted = { primaries: 9, transfer: 18, matrix: 9, fullRange: true };
  const tracks = [hevcTrack({ sps: { vui_parameters_present_flag: 0 } }), av1Track()];
  for (const input of tracks.flatMap((track) => [mp4File({ track }), matroskaFile({ track })])) {
    const { bytes, remaining } = await fixed(input, options);
    assert.deepEqual((await validate(bytes)).streams[0].video.colour, wanted);
    const { offset: _, box: __, ...stated } = (await entryOf(bytes)).colour;
    assert.deepEqual(stated, wanted);
    assert.deepEqual(
      remaining.filter(({ rule }) => rule.startsWith("container/") && rule !== "container/av1-timing-info"),
      [],
    );
  }
});

Deno.test("the bitstream wins over the container's colour", async () => {
  const file = (transfer) => mp4File({ track: hevcTrack({ sps: colour(9, 16, 9) }), boxes: [colr(9, transfer, 9)] });
  assert.deepEqual((await fixed(file(1), { unsafe: true })).bytes, file(16));
});

Deno.test("HDR10 from another codec brings its colour only where the stream states none", async () => {
  const hdr10From = pqStream([{ sei: [displaySei(), lightSei(700, 200)] }]);
  const [{ video, hdr }] = (await validate((await fixed(av1Stream(), { hdr10From })).bytes)).streams;
  assert.deepEqual([video.colour.transfer, hdr], [16, ["HDR10 (1000 cd/m², MaxCLL 700, MaxFALL 200)"]]);
  const hlg = await fixed(hevcStream({ sps: colour(9, 18, 9) }), { hdr10From });
  assert.equal((await validate(hlg.bytes)).streams[0].video.colour.transfer, 18);
  const tooLarge = pqStream([{ sei: [displaySei({ min: 2 ** 32 - 1 })] }]);
  await assert.rejects(fixed(av1Stream(), { hdr10From: tooLarge }), refusal("value-refused", /out of range/));
  await assert.rejects(fixed(hdr10From, { hdr10From: hevcStream() }), refusal("no-hdr10", /no mastering display/));
});

Deno.test("level 6 follows new HDR10 values only with unsafe", async () => {
  const level6 = blocks(6, { max_content_light_level: 1000, max_frame_average_light_level: 400 });
  const spec = doviSpec([[rpuUnit(rpu(level6))]]);
  const input = hevcStream({ ...spec, pictures: [{ ...spec.pictures[0], sei: [lightSei(1000, 400)] }] });
  const held = await fixed(input, { maxCll: "800,400" });
  assert.deepEqual(held.unsafeChanges.map(({ from, to }) => [from, to]), [[1000, 800]]);
  const { remaining } = await fixed(input, { maxCll: "800,400", unsafe: true });
  assert.deepEqual(remaining.filter(({ rule }) => rule.startsWith("dovi/")), []);
});

Deno.test("level 6 is not set from HDR10 metadata that is cut short", async () => {
  const level6 = [rpuUnit(rpu(blocks(6, { max_content_light_level: 1000, max_frame_average_light_level: 400 })))];
  for (const { payloadType, payload } of [lightSei(600, 400), displaySei()]) {
    const cut = { payloadType, payload: payload.subarray(0, 3) };
    const pictures = [{ sei: [lightSei(800, 400)] }, { type: Nal.IDR_N_LP, sei: [cut] }];
    const { bytes, remaining } = await fixed(hevcStream(doviSpec([level6, level6], { pictures })), { unsafe: true });
    // The first picture's SEI message, and then its RPU.
    assert.deepEqual((await fieldsOf(bytes)).max_content_light_level.slice(0, 2), [800, 800]);
    assert.ok(remaining.some(({ rule }) => rule === "hdr10/payload-truncated"));
  }
});

Deno.test("an RPU after an end of sequence unit stays there, where FFmpeg looks for it", async () => {
  const input = hevcStream(doviSpec([[Uint8Array.of(Nal.EOS << 1, 1), rpuUnit()]]));
  const { bytes, remaining } = await fixed(input);
  assert.deepEqual([bytes, remaining.find(({ rule }) => rule === "hevc/end-unit-last").reason], [input, "no-fix"]);
});

Deno.test("a mastering display that makes no sense is not repeated", async () => {
  const input = (max) => pqStream([{ sei: [displaySei({ max, min: 0 })] }, { type: Nal.IDR_N_LP }]);
  assert.equal((await fixed(input(10_000_000))).changes[0].to, "repeated");
  assert.deepEqual((await fixed(input(0))).bytes, input(0));
});

Deno.test("a level is declared only if the stream fits it", async () => {
  assert.deepEqual((await fixed(hevcStream(atLevel(30)), { level: "41" })).bytes, hevcStream(atLevel(123)));
  assert.deepEqual((await fixed(hevcStream(atLevel(153)), { require: ["hevc@4.1"] })).bytes, hevcStream(atLevel(60)));
  await assert.rejects(
    fixed(hevcStream(atLevel(60)), { level: 1 }),
    refusal("value-refused", /does not fit level 1\.0/),
  );
  const untimed = hevcStream({ sps: { vui_parameters_present_flag: 0 }, pictures: [{}, { refs: [0] }] });
  await assert.rejects(fixed(untimed, { level: "1" }), refusal("value-refused", /--frame-rate/));
  assert.deepEqual((await fieldsOf((await fixed(av1Stream(), { level: 5.1 })).bytes))["seq_level_idx[0]"], [13]);
});

Deno.test("hvc1 takes the parameter sets out of the samples, and is refused where they change", async () => {
  const spec = { pictures: [{}, { type: Nal.IDR_N_LP, parameterSets: true }] };
  const { bytes } = await fixed(mp4File({ type: "hev1", track: hevcTrack(spec, { inBand: true }) }), { tag: "hvc1" });
  assert.deepEqual(bytes, mp4File({ type: "hvc1", track: hevcTrack(spec) }));
  const track = hevcTrack(spec, { inBand: true });
  track.samples.push(...hevcTrack({ pps: { init_qp_minus26: 3 } }, { inBand: true }).samples);
  await assert.rejects(fixed(mp4File({ type: "hev1", track }), { tag: "hvc1" }), refusal("value-refused", /change/));
  await assert.rejects(fixed(bytes, { tag: "dvh1" }), refusal("value-refused", /no RPUs/));
  await assert.rejects(fixed(matroskaFile({ track }), { tag: "hvc1" }), refusal("value-refused", /MP4/));
});

Deno.test("times in decoding order get the order of the pictures", async () => {
  const pocs = [0, 4, 2, 1, 3, 6, 5];
  for (const layout of ["mp4", "fragmented", "matroska"]) {
    const input = timedFile(layout, { shownAt: pocs.map((_, i) => 40 * i), stream: inOrder(pocs) });
    const times = (await demuxed((await fixed(input)).bytes)).tracks[0].samples.map(({ times }) => times);
    const start = times[0].presentation;
    assert.deepEqual(times.map((t) => Math.round((t.presentation - start) / t.timescale * 25)), pocs, layout);
  }
});

Deno.test("an edit that waits for the lost delay of reordered pictures shows all of them afterwards", async () => {
  const pocs = [0, 4, 2, 1, 3, 6, 5];
  for (const layout of ["faststart", "fragmented"]) {
    // As FFmpeg 5.1 copies raw HEVC: no composition offsets, and an edit that starts two frames in.
    const spec = { track: hevcTrack(inOrder(pocs)), layout, timescale: 1000, durations: pocs.map(() => 40) };
    const { bytes, remaining } = await fixed(mp4File({ ...spec, edits: [[200, 80]] }));
    const times = (await demuxed(bytes)).tracks[0].samples.map(({ times }) => [times.presentation, times.shown]);
    assert.deepEqual([times, remaining], [pocs.map((poc) => [80 + 40 * poc, true]), []], layout);
  }
});

Deno.test("the extension of a VPS stays at a whole byte when the fields before it grow", async () => {
  const stream = (buffers) => {
    const sps = { ordering: { max_dec_pic_buffering_minus1: [7] } };
    const ordering = { max_dec_pic_buffering_minus1: [buffers] };
    const { vps } = parameterSets({ sps, vps: { ordering } });
    const [ones, writer] = [alignmentBits(patched(vps)), new BitWriter()];
    for (let i = 0; i < ones; i++) writer.flag("one", 1);
    writer.u("data", 16, 0x1234);
    const all = writer.toBytes();
    const extension = { bits: ones + 16, bytes: all.subarray(0, 2), rest: ones ? all[2] >> 8 - ones : 0 };
    return hevcStream({ sps, vps: { ordering, vps_extension_flag: 1, extension } });
  };
  assert.deepEqual((await fixed(stream(2))).bytes, stream(7));
});

Deno.test("values that x265 would not take, or that would change AV1 pictures, are refused", async () => {
  const wrong = [{ maxCll: "1000" }, { maxCll: "70000,1" }, { masterDisplay: "G(0.265,0.69)" }, { colorprim: "3" }, {
    level: "five",
  }, { range: "tv" }];
  for (const options of wrong) await assert.rejects(fixed(hevcStream(), options), refusal("wrong-argument", /./));
  await assert.rejects(fixed(hevcStream(), { transfer: "smpte2048" }), /Did you mean "smpte2084"/);
  const srgb = { colorprim: "bt709", transfer: "iec61966-2-1", colormatrix: "gbr" };
  await assert.rejects(fixed(av1Stream({ sequence: hdrColour }), srgb), refusal("value-refused", /4:4:4/));
});

Deno.test("a pipe and an init segment are refused, and an output with a new error gets no byte", async () => {
  await assert.rejects(fixed(piped(hevcStream())), refusal("input-not-seekable", /file/));
  const init = mp4File({ layout: "fragmented", track: { ...hevcTrack(atLevel(30)), samples: [] } });
  await assert.rejects(fixed(init), refusal("unwritable-segment", /no pictures/));
  const write = () => assert.fail("It was written.");
  await assert.rejects(fix(av1Stream(), { write }, { colormatrix: "gbr" }), refusal("read-back", /identity-matrix/));
  const [one, two] = [await validate(hevcStream()), await validate(hevcStream({ pictures: [{}, { refs: [0] }] }))];
  assert.throws(() => refuseHarm(two, one), refusal("read-back", /1 pictures, not 2/));
});

Deno.test("a dry run reports what a real one does, and estimates for a large file", async () => {
  const input = hevcStream(atLevel(30));
  const { bytes: _, ...real } = await fixed(input);
  assert.deepEqual(await fix(input, undefined), real);
  const size = input.length + (64 << 20);
  const read = (into, at) => {
    const part = into.subarray(0, Math.max(0, size - at)).fill(0);
    part.set(input.subarray(at, at + part.length));
    return part.length;
  };
  const large = await fix({ size, seekable: true, read }, undefined);
  assert.deepEqual([large.checked, large.verdict, large.changes.length > 0], [false, "pass", true]);
});
