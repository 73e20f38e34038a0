// The edits on MP4 and Matroska. The writers have their own tests of all that must stay as it is.
import assert from "node:assert/strict";
import * as t from "../../scripts/fixtures/metadata.ts";
import { temporalUnits } from "../../scripts/vectors/av1/build.ts";
import { demuxed } from "../../scripts/vectors/container/demuxed.ts";
import { av1Track, hevcTrack, integers, latin1 } from "../../scripts/vectors/container/track.ts";
import * as dovi from "../../scripts/vectors/dovi/build.ts";
import { displaySei, lightSei } from "../../scripts/vectors/hdr10/build.ts";
import { accessUnits, colour } from "../../scripts/vectors/hevc/build.ts";
import { cpb, ms, timed, withHrd } from "../../scripts/vectors/hevc/timing.ts";
import { blockAddition, doviMapping, element, elements, matroskaFile } from "../../scripts/vectors/matroska/build.ts";
import { box, mp4File } from "../../scripts/vectors/mp4/build.ts";
import { transportStream } from "../../scripts/vectors/mpegts/build.ts";
import { concatBytes } from "../bits/bytes.ts";
import { rpuProfile } from "../dovi/profile.ts";
import { readRpus } from "../dovi/rpus.ts";
import { Nal } from "../hevc/syntax/nal.ts";
import { writeSeiUnit } from "../hevc/syntax/sei.ts";
import { MemorySink } from "../media/memory_sink.ts";
import { toSource } from "../media/source.ts";
import { validate } from "../validate/validate.ts";
import * as api from "./api.ts";
import { checkWritten } from "./read_back.ts";

const FRAMES = 3;
const each = (units) => t.upTo(FRAMES).map(() => units);
const track = (units = [], spec = {}) => hevcTrack(dovi.doviSpec(each(units), spec));
const RPU_7 = dovi.rpuUnit(dovi.rpu(dovi.profile7));
const RECORD_7 = dovi.recordBytes({ dv_profile: 7, el_present_flag: 1, dv_bl_signal_compatibility_id: 6 });
const DUAL = track([dovi.ENHANCEMENT_PICTURE, RPU_7]);
const TO_81 = { mode: 2, discardEnhancement: true };
const MUXERS = [mp4File, (spec) => mp4File({ ...spec, layout: "fragmented" }), matroskaFile];

/** Runs `edit(input, ...arguments, output, options)`. */
async function kept(edit, input, options = {}, ...metadata) {
  const warnings = [];
  const onWarning = (text) => warnings.push(text);
  const bytes = await t.collectFile((file) =>
    edit(input, ...metadata, file, { keepContainer: true, onWarning, ...options })
  );
  const { tracks } = await demuxed(bytes);
  return { bytes, warnings, tracks, entry: tracks[0].entries[0] };
}

const errorsIn = async (bytes) => (await validate(bytes)).findings.filter(({ severity }) => severity === "error");
const typesIn = ({ units }) => [...new Set(units.map(({ bytes }) => bytes[0] >> 1).filter((type) => type >= 62))];
const rpuFileOf = (input) => t.collect((sink) => api.extractRpus(input, sink));
const profilesIn = async (input) => Array.fromAsync(readRpus(await rpuFileOf(input)), (rpu) => rpuProfile(rpu.header));

Deno.test("metadata that is put in comes out again, and taking it out gives back the file", async () => {
  const av1 = av1Track(temporalUnits());
  for (const mux of MUXERS) {
    for (const coded of [track(), av1]) {
      const [input, count] = [mux({ track: coded }), coded.samples.length];
      const plus = await kept(api.injectHdr10Plus, input, {}, t.numberedFrames(count));
      assert.deepEqual(t.frameNumbers((await api.extractHdr10Plus(plus.bytes)).frames), t.upTo(count));
      const dolby = await kept(api.injectRpus, input, {}, t.numberedRpuFile(count));
      assert.deepEqual(await rpuFileOf(dolby.bytes), t.numberedRpuFile(count));
      assert.equal(dolby.entry.dovi.bytes[2] >> 1, coded === av1 ? 10 : 8);

      const { tracks: [before] } = await demuxed(input);
      for (const back of [await kept(api.removeHdr10Plus, plus.bytes), await kept(api.removeDovi, dolby.bytes)]) {
        assert.deepEqual(back.tracks[0].units.map(({ bytes }) => bytes), before.units.map(({ bytes }) => bytes));
        assert.deepEqual(back.tracks[0].samples.map(({ times }) => times), before.samples.map(({ times }) => times));
        assert.equal(back.entry.dovi, undefined);
      }
    }
  }
});

Deno.test("an edit that finds nothing to change copies the file", async () => {
  for (const mux of MUXERS) {
    const input = mux({ track: track() });
    const { bytes, warnings } = await kept(api.removeHdr10Plus, input);
    assert.deepEqual([bytes, warnings], [input, ["The video has no HDR10+ to remove."]]);
  }
});

Deno.test("the record and hvcE follow a conversion from profile 7", async () => {
  const input = mp4File({ track: DUAL, entryBoxes: [box("dvcC", RECORD_7), box("hvcE", DUAL.configuration)] });
  const { bytes, entry, tracks } = await kept(api.convertDovi, input, TO_81);
  assert.deepEqual([entry.dovi.type, entry.dovi.bytes], ["dvvC", dovi.recordBytes()]);
  assert.deepEqual([entry.enhancementConfiguration, typesIn(tracks[0])], [undefined, [62]]);
  assert.deepEqual(await errorsIn(bytes), []);

  const withLayer = await kept(api.convertDovi, input, { mode: 2 });
  assert.deepEqual(typesIn(withLayer.tracks[0]), [63, 62]);
  assert.match(withLayer.warnings.join(), /--discard/);
  assert.deepEqual(await errorsIn(withLayer.bytes), []);
  assert.match((await kept(api.convertDovi, input, { discardEnhancement: true })).warnings.join(), /-m 2 convert/);
});

Deno.test("profile 5 gets a sample entry type of its own, and loses it with its RPUs", async () => {
  const input = mp4File({ track: hevcTrack({ sps: colour(2, 2, 2, 1) }) });
  const five = await kept(api.injectRpus, input, {}, dovi.rpuFile(dovi.rpu(dovi.profile5)));
  assert.deepEqual([five.entry.type, five.entry.dovi.type], ["dvh1", "dvcC"]);
  const plain = await kept(api.removeDovi, five.bytes);
  assert.equal(plain.entry.type, "hvc1");
  assert.match(plain.warnings.join(), /profile 5.*green and purple/);
  assert.match((await kept(api.convertDovi, five.bytes, { mode: 3 })).warnings.join(), /profile 5.*green and purple/);
  await assert.rejects(kept(api.removeDovi, five.bytes, { replacesInput: true }), { code: "harmful" });
});

Deno.test("a full layer that is brighter than the base layer is not discarded in silence", async () => {
  const warningsFor = async (...patches) => {
    const units = [dovi.ENHANCEMENT_PICTURE, dovi.rpuUnit(dovi.rpu(dovi.profile7, ...patches))];
    return (await kept(api.convertDovi, matroskaFile({ track: track(units) }), TO_81)).warnings.join();
  };
  const [dim, bright] = [3079, 3696].map((max_pq) => dovi.blocks(1, { max_pq }));
  assert.match(await warningsFor(dovi.fullLayer, bright), /brighter than its base layer.* 4000 cd/);
  assert.equal(await warningsFor(dovi.fullLayer, dim), "");
  assert.equal(await warningsFor(bright), "");
});

Deno.test("the base layer's peak is the greater of its MaxCLL and its mastering display's", async () => {
  const units = [
    dovi.ENHANCEMENT_PICTURE,
    dovi.rpuUnit(dovi.rpu(dovi.profile7, dovi.fullLayer, dovi.blocks(1, { max_pq: 3696 }))),
  ];
  for (const [maxCll, display] of [[2000, 600], [600, 2000]]) {
    const sei = [displaySei({ max: display * 10_000 }), lightSei(maxCll)];
    const input = matroskaFile({ track: track(units, { pictures: [{ sei }] }) });
    assert.match((await kept(api.convertDovi, input, TO_81)).warnings.join(), /the base layer at most 2000\./);
  }
});

Deno.test("SEI of the configuration goes into a raw stream: static metadata at each key frame, user data once", async () => {
  const userData = { payloadType: 5, payload: new Uint8Array(20).fill(9) };
  const nalUnit = [lightSei(), userData].map((message) => writeSeiUnit([message]));
  const record = ({ arrays }) => void arrays.push({ ...arrays[0], NAL_unit_type: Nal.PREFIX_SEI, nalUnit });
  const input = mp4File({ track: hevcTrack({ pictures: [{}, { type: Nal.IDR_N_LP }] }, { record }) });
  const { tracks: [{ units }] } = await demuxed(
    await t.collect((sink) => api.removeDovi(input, sink, { onWarning() {} })),
  );
  const messages = units.filter(({ bytes }) => bytes[0] >> 1 === Nal.PREFIX_SEI).map(({ bytes }) => bytes[2]);
  assert.deepEqual(messages, [144, 5, 144]);
});

Deno.test("two tracks of profile 7 become one, in either order", async () => {
  const [base, layer] = [{ track: track() }, { track: track([RPU_7]) }];
  for (const mux of [mp4File, matroskaFile]) {
    for (const input of [mux({ ...base, otherTracks: [layer] }), mux({ ...layer, otherTracks: [base] })]) {
      const single = await kept(api.convertDovi, input, TO_81);
      assert.deepEqual([single.tracks.length, typesIn(single.tracks[0])], [1, [62]]);
      assert.deepEqual([await profilesIn(single.bytes), await errorsIn(single.bytes)], [[8, 8, 8], []]);
      const dual = await kept(api.convertDovi, input);
      assert.deepEqual([dual.tracks.length, typesIn(dual.tracks[0]), dual.entry.dovi.bytes], [1, [63, 62], RECORD_7]);
      assert.deepEqual(dual.entry.enhancementConfiguration.bytes, layer.track.configuration);
      assert.deepEqual(await profilesIn(input), [7, 7, 7]);
      const none = await kept(api.removeDovi, input);
      assert.deepEqual([none.tracks.length, typesIn(none.tracks[0]), none.warnings], [1, [], []]);
    }
  }
});

Deno.test("the layers of a transport stream are used together, and nothing points to the small one", async () => {
  const units = (after) => ({ units: accessUnits(dovi.doviSpec(each(after))) });
  const input = transportStream({ ...units([]), otherStreams: [units([RPU_7])] });
  const layerId = (await demuxed(input)).tracks[1].id;
  const heard = [];
  const onWarning = (text) => heard.push(text);
  const converted = (from, options) => t.collect((sink) => api.convertDovi(from, sink, { ...options, onWarning }));
  assert.deepEqual(await profilesIn(await converted(input, TO_81)), [8, 8, 8]);
  const split = await t.collect((enhancement) => api.demuxDovi(input, { enhancement }, { onWarning }));
  assert.deepEqual([await profilesIn(split), (await validate(split)).streams[0].pictures], [[7, 7, 7], FRAMES]);
  await t.collect((sink) => api.removeDovi(input, sink, { onWarning }));
  assert.deepEqual(heard, []);
  await converted(input, { track: layerId });
  assert.match(heard.pop(), /is not the film/);
  await converted(ReadableStream.from([input]), TO_81);
  assert.match(heard.pop(), /To use both tracks, name the file/);
});

Deno.test("Dolby Vision in block additions is read, and an edit of it moves it into the blocks", async () => {
  const mapping = elements({ BlockAddIDValue: 2, BlockAddIDType: latin1("hvcE") });
  const fileWith = (addition) =>
    matroskaFile({
      track: track(),
      entry: [doviMapping("dvcC", RECORD_7), element("BlockAdditionMapping", mapping)],
      group: () => [blockAddition(addition, 2)],
    });
  const framed = (...units) => concatBytes(units.flatMap((unit) => [integers(4, unit.length), unit]));
  for (const layer of [dovi.ENHANCEMENT_PICTURE, dovi.ENHANCEMENT_PICTURE.subarray(2)]) {
    const input = fileWith(framed(layer, RPU_7));
    assert.deepEqual(await profilesIn(input), [7, 7, 7]);
    for (const [options, types] of [[TO_81, [62]], [{}, [63, 62]]]) {
      const { tracks: [after] } = await kept(api.convertDovi, input, options);
      assert.deepEqual([typesIn(after), after.samples.some((sample) => sample.doviAddition)], [types, false]);
      if (types.length === 2) assert.deepEqual(after.units.at(-2).bytes, dovi.ENHANCEMENT_PICTURE);
    }
    assert.deepEqual((await kept(api.removeHdr10Plus, input)).bytes, input);
  }
  await assert.rejects(rpuFileOf(fileWith(framed(RPU_7).subarray(0, -1))), { code: "damaged" });
});

Deno.test("metadata that overruns the stream's buffer gets a warning", async () => {
  const warningsAt = async (bitRate) => {
    const spec = timed([withHrd("nal", [cpb(bitRate, 160_000)])], [{ period: [ms(100), 0] }, {}, {}]);
    const input = mp4File({ track: hevcTrack(spec) });
    assert.deepEqual(await errorsIn(input), []);
    return (await kept(api.injectRpus, input, {}, t.numberedRpuFile(FRAMES))).warnings.join();
  };
  assert.match(await warningsAt(16_000), /no longer fits the buffer/);
  assert.equal(await warningsAt(640_000), "");
});

Deno.test("what can't be kept is refused by name", async () => {
  const input = mp4File({ track: track() });
  const refusals = {
    "input-not-seekable": ReadableStream.from([input]),
    "no-container": dovi.doviStream([dovi.rpu()]),
    "encrypted": mp4File({ track: track(), encryption: {} }),
    "damaged": input.subarray(0, -3),
  };
  for (const [code, from] of Object.entries(refusals)) await assert.rejects(kept(api.removeDovi, from), { code });
  const pipe = { write: () => assert.fail() };
  await assert.rejects(api.removeDovi(input, pipe, { keepContainer: true }), { code: "output-not-seekable" });
});

Deno.test("reading back finds a new error and missing frames", async () => {
  const input = mp4File({ track: track() });
  const check = (output, frames) => checkWritten(toSource(input), toSource(output), { frames });
  await check(input, FRAMES);
  await assert.rejects(check(input, FRAMES + 1), { code: "read-back" });
  await assert.rejects(check(input.subarray(0, -3), undefined), { code: "read-back" });
});

Deno.test("metadata for another kind of picture gets a warning", async () => {
  const [hdr10, sdr, ipt, unknown] = [colour(9, 16, 9), colour(1, 1, 1), colour(2, 2, 2, 1), colour(2, 2, 2)];
  const [plus, eight, five] = [t.numberedFrames(1), t.numberedRpuFile(1), dovi.rpuFile(dovi.rpu(dovi.profile5))];
  const cases = [
    [api.injectHdr10Plus, plus, sdr, /for PQ video.* 1 \(BT.709\)/],
    [api.injectHdr10Plus, plus, hdr10, /^$/],
    [api.injectHdr10Plus, plus, unknown, /^$/],
    [api.injectRpus, five, hdr10, /"mode": 3/],
    [api.injectRpus, five, ipt, /^$/],
    [api.injectRpus, eight, ipt, /profile 8.*green and purple/],
    [api.injectRpus, eight, sdr, /^$/],
  ];
  for (const [edit, metadata, sps, said] of cases) {
    assert.match((await kept(edit, mp4File({ track: hevcTrack({ sps }) }), {}, metadata)).warnings.join(), said);
  }
});

Deno.test("a slice in the decoder configuration is no frame", async () => {
  const slice = accessUnits({ hash: false })[0].at(-1);
  const record = ({ arrays }) => void arrays.push({ array_completeness: 0, NAL_unit_type: 20, nalUnit: [slice] });
  const input = mp4File({ track: hevcTrack(dovi.doviSpec(each([])), { record }) });
  const options = { keepContainer: true, onWarning() {} };
  const { frames } = await api.injectHdr10Plus(input, t.numberedFrames(FRAMES), new MemorySink(), options);
  assert.equal(frames, FRAMES);
});

Deno.test("of two joined MP4 files the first is read, but it is not patched", async () => {
  const part = mp4File({ track: DUAL });
  const joined = concatBytes([part, part]);
  assert.equal((await profilesIn(joined)).length, FRAMES);
  await assert.rejects(kept(api.removeDovi, joined), /moov box/);
});
