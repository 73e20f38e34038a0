import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { accessUnits, annexB, hevcStream } from "../../scripts/vectors/hevc/build.ts";
import { concatBytes } from "../bits/bytes.ts";
import { decodeRpu, encodeRpu } from "../dovi/rpus.ts";
import { rpuProfile } from "../dovi/profile.ts";
import { Hdr10PlusFrames } from "../hdr10plus/frames.ts";
import { encodeHdr10Plus } from "../hdr10plus/syntax/t35.ts";
import { newHdr10PlusMetadata } from "../hdr10plus/syntax/metadata.ts";
import { Nal } from "../hevc/syntax/nal.ts";
import { writeSeiUnit } from "../hevc/syntax/sei.ts";
import { InputError } from "../rule/input_error.ts";
import * as api from "./api.ts";
import { DisplayOrder } from "./hevc/display_order.ts";
import * as t from "../../scripts/fixtures/metadata.ts";

const { collect, upTo } = t;
const EOS = Uint8Array.of(Nal.EOS << 1, 1);
const sei = (number, version) => ({ payloadType: 4, payload: t.numberedHdr10Plus(number, version) });
const rpu = (number) => encodeRpu(t.numberedRpu(number), "nal");

/** Each unit with the size of its start code. */
function split(stream) {
  const starts = upTo(stream.length).filter((i) => stream[i] === 1 && stream[i - 1] === 0 && stream[i - 2] === 0);
  const code = (i) => stream[i - 3] === 0 ? 4 : 3;
  return starts.map((at, k) => {
    const next = starts[k + 1];
    const bytes = stream.subarray(at + 1, next === undefined ? undefined : next + 1 - code(next));
    return { bytes, type: bytes[0] >> 1, code: code(at) };
  });
}
const types = (stream) => split(stream).map(({ type }) => type);
const extracted = async (stream, options) => t.frameNumbers((await api.extractHdr10Plus(stream, options)).frames);
const rpusOf = async (stream, options) => t.rpuNumbers(await collect((sink) => api.extractRpus(stream, sink, options)));
const listening = () => {
  const heard = [];
  return { heard, onWarning: (message) => heard.push(message) };
};

/** A pyramid, an open GOP, and an IDR picture with leading pictures of negative order count. */
const PICTURES = [
  ...[0, 4, 2, 1, 3].map((poc) => ({ poc, shown: poc })),
  { type: Nal.CRA, poc: 8, shown: 7 },
  { type: Nal.RASL_N, poc: 6, shown: 5 },
  { type: Nal.RASL_N, poc: 7, shown: 6 },
  { type: Nal.IDR_W_RADL, poc: 0, shown: 10 },
  { type: Nal.RADL_N, poc: -2, shown: 8 },
  { type: Nal.RADL_N, poc: -1, shown: 9 },
  { poc: 1, shown: 11 },
];
const SHOWN = PICTURES.map(({ shown }) => shown);
const stream = (extra = () => ({})) =>
  hevcStream({
    pictures: PICTURES.map((picture, i) => ({ ...picture, slices: [{}, {}], ...extra(picture.shown, i) })),
    hash: false,
  });
const PLAIN = stream();
const WITH_PLUS = stream((shown) => ({ sei: [sei(shown)] }));
const WITH_RPUS = stream((shown) => ({ after: [rpu(shown)] }));

Deno.test("metadata is extracted in display order, or in decoding order on request", async () => {
  assert.deepEqual(await extracted(WITH_PLUS), upTo(12));
  assert.deepEqual(await extracted(WITH_PLUS, { skipReorder: true }), SHOWN);
  assert.deepEqual(await rpusOf(WITH_RPUS), upTo(12));
  assert.deepEqual(await rpusOf(stream((shown) => ({ before: [rpu(shown)] }))), upTo(12));
});

Deno.test("a limit counts frames in decoding order", async () => {
  assert.deepEqual(await extracted(WITH_PLUS, { limit: 3 }), [0, 2, 4]);
  assert.deepEqual(await rpusOf(WITH_RPUS, { limit: 2 }), [0, 4]);
  await assert.rejects(extracted(WITH_PLUS, { limit: 0 }), /nothing to extract/);
});

Deno.test("injected metadata lands on the picture that is shown with it, and removing gives the input back", async () => {
  assert.deepEqual(await collect((sink) => api.injectHdr10Plus(PLAIN, t.numberedFrames(12), sink)), WITH_PLUS);
  const options = { addDelimiters: false };
  assert.deepEqual(await collect((sink) => api.injectRpus(PLAIN, t.numberedRpuFile(12), sink, options)), WITH_RPUS);
  assert.deepEqual(await collect((sink) => api.removeHdr10Plus(WITH_PLUS, sink)), PLAIN);
  assert.deepEqual(await collect((sink) => api.removeDovi(WITH_RPUS, sink)), PLAIN);
});

Deno.test("the result does not depend on how the input is cut into chunks", async () => {
  const inChunks = (bytes, size) =>
    ReadableStream.from(upTo(Math.ceil(bytes.length / size)).map((i) => bytes.subarray(i * size, (i + 1) * size)));
  // Larger than the bytes that are read to tell the format, and large enough to be written without a copy.
  const big = (extra) => stream((shown) => ({ dataSize: 60_000, ...extra(shown) }));
  const expected = big((shown) => ({ after: [rpu(shown)] }));
  for (const size of [9999, 300_001]) {
    const [video, rpus] = [inChunks(big(() => ({})), size), inChunks(t.numberedRpuFile(20), 100)];
    const output = await collect(async (sink) => {
      assert.equal((await api.injectRpus(video, rpus, sink, { addDelimiters: false })).metadataFrames, 20);
    });
    assert.deepEqual(output, expected);
    assert.deepEqual(await collect((sink) => api.removeDovi(inChunks(expected, size), sink)), big(() => ({})));
  }
});

Deno.test("short metadata is padded with its last frame in display order, and long metadata is cut", async () => {
  for (const count of [3, 15]) {
    const expected = upTo(12).map((i) => Math.min(i, count - 1));
    const counted = async (work) => {
      const { frames, metadataFrames } = await work;
      assert.deepEqual([frames, metadataFrames], [12, count]);
    };
    const plus = await collect((sink) => counted(api.injectHdr10Plus(WITH_PLUS, t.numberedFrames(count), sink)));
    assert.deepEqual(await extracted(plus), expected);
    const dovi = await collect((sink) => counted(api.injectRpus(WITH_RPUS, t.numberedRpuFile(count), sink)));
    assert.deepEqual(await rpusOf(dovi), expected);
  }
});

Deno.test("gaps take the message before them in decoding order, and leading gaps the first", async () => {
  const { heard, onWarning } = listening();
  const sparse = stream((shown, i) => ({ sei: i === 2 || i === 5 ? [sei(shown)] : [] }));
  const { frames, gaps } = await api.extractHdr10Plus(sparse, { onWarning });
  assert.deepEqual([t.frameNumbers(frames), gaps], [[2, 2, 2, 2, 2, 7, 7, 7, 7, 7, 7, 7], 10]);
  assert.match(heard.join(), /first 2 frames have no HDR10\+/);
});

Deno.test("missing and extra RPUs are named", async () => {
  const { heard, onWarning } = listening();
  const odd = stream((shown) => ({ after: shown === 2 ? [] : shown === 1 ? [rpu(1), rpu(99)] : [rpu(shown)] }));
  assert.deepEqual(await rpusOf(odd, { onWarning }), upTo(12).filter((i) => i !== 2));
  assert.match(heard[0], /Unexpected RPU NALU found for frame 3/);
  assert.match(heard[1], /12 frames but 11 RPUs.*frame 2 is the first/);
});

Deno.test("a new delimiter has the picture's sub-layer and covers all its slice types", async () => {
  const slices = [{}, { slice_type: 0 }];
  const pictures = [{ delimiter: 2, after: [EOS] }, { refs: [0] }, { refs: [1], temporalId: 1, slices }];
  const input = hevcStream({ pictures, hash: false });
  const output = split(await collect((sink) => api.injectRpus(input, t.numberedRpuFile(3), sink)));
  assert.deepEqual(output.map(({ type }) => type), [35, 32, 33, 34, 20, 36, 62, 35, 1, 62, 35, 1, 1, 62]);
  const delimiters = output.filter(({ type }) => type === Nal.AUD).map(({ bytes }) => [bytes[1] - 1, bytes[2] >> 5]);
  assert.deepEqual(delimiters, [[0, 0], [0, 1], [1, 2]]);
  const plus = split(await collect((sink) => api.injectHdr10Plus(input, t.numberedFrames(3), sink)));
  assert.deepEqual(plus.filter(({ type }) => type === Nal.PREFIX_SEI).map(({ bytes }) => bytes[1] - 1), [0, 0, 1]);
});

Deno.test("an SEI unit between two slices does not split the picture", async () => {
  const units = accessUnits({ pictures: upTo(2).map(() => ({ slices: [{}, {}], hash: false })) });
  const input = annexB(units.flatMap((all, i) => all.toSpliced(-1, 0, writeSeiUnit([sei(i)]))));
  assert.deepEqual(await extracted(input), [0, 1]);
  const output = await collect((sink) => api.injectRpus(input, t.numberedRpuFile(2), sink));
  assert.deepEqual(types(output), [35, 32, 33, 34, 20, 39, 20, 62, 35, 1, 39, 1, 62]);
});

Deno.test("other messages in the unit of an HDR10+ message stay, and so do zeros after a unit", async () => {
  const [short, light] = [{ payloadType: 4, payload: Uint8Array.of(0xb5) }, {
    payloadType: 144,
    payload: new Uint8Array(4),
  }];
  const of = (messages) => concatBytes([hevcStream({ pictures: [{ before: [writeSeiUnit(messages)] }] }), [0, 0]]);
  assert.deepEqual(await extracted(of([short, sei(7), light])), [7]);
  assert.deepEqual(
    await collect((sink) => api.removeHdr10Plus(of([short, sei(7, 0), light]), sink)),
    of([short, light]),
  );
});

Deno.test("annex-b start codes are short except for parameter sets, RPUs and the first unit of a picture", async () => {
  const input = hevcStream({
    pictures: upTo(2).map((i) => ({ sei: [sei(i)], slices: [{}, {}], after: [rpu(i)], hash: false })),
  });
  const output = await collect((sink) => api.convertDovi(input, sink, { startCode: "annex-b", dropHdr10Plus: true }));
  assert.deepEqual(split(output).map(({ code }) => code), [4, 4, 4, 3, 3, 4, 4, 3, 4]);
});

Deno.test("what hdr10plus_tool refuses needs skipValidation", async () => {
  const old = stream((shown) => ({ sei: [sei(shown, 0)] }));
  await assert.rejects(extracted(old), /doesn't contain dynamic metadata.*application_version 0/);
  await assert.rejects(api.verifyHdr10Plus(old), InputError);
  await api.verifyHdr10Plus(old, { skipValidation: true });
  assert.equal((await api.extractHdr10Plus(old, { skipValidation: true })).frames.metadata(0).application_version, 0);

  const frames = new Hdr10PlusFrames();
  frames.push(t.numberedHdr10Plus(0));
  frames.push(encodeHdr10Plus(newHdr10PlusMetadata()));
  await assert.rejects(collect((sink) => api.injectHdr10Plus(PLAIN, frames, sink)), /Frame 1: distribution/);
  const forced = await collect((sink) => api.injectHdr10Plus(PLAIN, frames, sink, { skipValidation: true }));
  await assert.rejects(extracted(forced), /Frame 1: distribution.*--skip-validation/);
});

Deno.test("a damaged RPU is named: copied with a warning, or an error when it is converted or injected", async () => {
  const broken = (bytes, at) => bytes.with(at, bytes.at(at) ^ 1);
  const input = stream((shown) => ({ after: [shown === 4 ? broken(rpu(4), -2) : rpu(shown)] }));
  const { heard, onWarning } = listening();
  assert.deepEqual(await collect((sink) => api.convertDovi(input, sink, { onWarning })), input);
  assert.match(heard.join(), /frame 1 is damaged.*decoding order.*copied/);
  await assert.rejects(collect((sink) => api.convertDovi(input, sink, { mode: 2 })), /frame 1 is damaged/);
  await assert.rejects(rpusOf(input, { mode: 0 }), /frame 4 is damaged/);
  const file = broken(t.numberedRpuFile(30), -2);
  await assert.rejects(api.injectRpus(PLAIN, file, { write: () => assert.fail() }), /frame 29 is damaged/);
});

Deno.test("demux undoes mux, and converting can discard the enhancement layer", async () => {
  const dual = await collect((sink) => api.muxDovi(PLAIN, WITH_RPUS, sink, { addDelimiters: false, mode: 1 }));
  assert.deepEqual(types(dual).slice(0, 13), [32, 33, 34, 20, 20, 63, 63, 63, 63, 63, 62, 1, 1]);
  assert.equal(rpuProfile(decodeRpu(split(dual)[10].bytes).header), 7);
  const layer = await collect(async (enhancement) => {
    assert.deepEqual(await collect((base) => api.demuxDovi(dual, { base, enhancement })), PLAIN);
  });
  assert.deepEqual(layer, await collect((sink) => api.convertDovi(WITH_RPUS, sink, { mode: 1 })));
  const single = await collect((sink) => api.convertDovi(dual, sink, { mode: 2, discardEnhancement: true }));
  assert.deepEqual(types(single), types(WITH_RPUS));
  assert.equal(rpuProfile(decodeRpu(split(single)[5].bytes).header), 8);
});

Deno.test("layers of different lengths are muxed frame by frame, with both counts", async () => {
  const layer = (count) =>
    hevcStream({ pictures: upTo(count).map((i) => ({ dataSize: 70_000, after: [rpu(i), EOS] })) });
  const base = hevcStream({ pictures: upTo(6).map(() => ({})), hash: false });
  const { heard, onWarning } = listening();
  const mux = (count, options) => collect((sink) => api.muxDovi(base, layer(count), sink, { onWarning, ...options }));
  await assert.rejects(mux(14), /Expected 6 frames, got 14/);
  assert.deepEqual(await mux(14, { trimEnhancement: true }), await mux(6));
  const short = await mux(5, { discardEnhancement: true, addDelimiters: false });
  assert.deepEqual(types(short).slice(3), [20, 62, 1, 62, 1, 62, 1, 62, 1, 62, 1]);
  assert.match(heard.join(), /got 14 .*trimmed.*got 5 .*last 1 frames/);
  assert.equal(types(await mux(6)).length - types(await mux(6, { removeEndOfSequence: true })).length, 6);
});

Deno.test("an empty result is an error", async () => {
  await assert.rejects(extracted(PLAIN), /File doesn't contain dynamic metadata/);
  await assert.rejects(rpusOf(PLAIN), /No RPU was found in 12 frames/);
  await assert.rejects(collect((enhancement) => api.demuxDovi(PLAIN, { enhancement })), /no enhancement layer/);
  await assert.rejects(collect((sink) => api.removeHdr10Plus(annexB([writeSeiUnit([sei(0)])]), sink)), /no pictures/);
  await assert.rejects(rpusOf(t.numberedRpuFile(2)), /RPU file, not a video/);
});

Deno.test("converting warns of missing RPUs only if it dropped no HDR10+ either", async () => {
  const input = hevcStream({ pictures: [{ sei: [sei(0)] }] });
  for (const [dropHdr10Plus, expected] of [[false, ["The video has no RPUs to convert."]], [true, []]]) {
    const { heard, onWarning } = listening();
    await collect((sink) => api.convertDovi(input, sink, { dropHdr10Plus, onWarning }));
    assert.deepEqual(heard, expected);
  }
});

Deno.test("pictures without parameter sets can be copied, but not ordered", async () => {
  const cut = annexB(split(WITH_RPUS).slice(3).map(({ bytes }) => bytes));
  assert.deepEqual(await collect((sink) => api.convertDovi(cut, sink)), cut);
  await assert.rejects(rpusOf(cut), /no readable SPS and PPS/);
  const { heard, onWarning } = listening();
  assert.deepEqual(await rpusOf(concatBytes([cut, WITH_RPUS]), { onWarning }), [...SHOWN, ...upTo(12)]);
  assert.match(heard.join(), /first 12 frames come before their parameter sets/);
});

Deno.test("the window sorts every order that a decoded picture buffer allows", async () => {
  const groups = fc.array(fc.shuffledSubarray(upTo(16), { minLength: 1 }), { maxLength: 6 });
  await fc.assert(
    fc.property(groups, (groups) => {
      const counts = groups.flatMap((group, i) => group.map((poc) => 16 * i + poc - 5));
      const shown = [];
      const order = new DisplayOrder((poc) => shown.push(poc));
      assert.ok(counts.every((poc) => order.add(poc, poc)));
      order.flush();
      assert.deepEqual(shown, counts.toSorted((a, b) => a - b));
    }),
    { seed: 5 },
  );
});

Deno.test("a picture that comes too late for its order count is named by its place in decoding order", async () => {
  const pictures = [...upTo(20).map((i) => 2 * i), 1].map((poc, i) => ({ poc, after: [rpu(i)] }));
  const { heard, onWarning } = listening();
  assert.deepEqual((await rpusOf(hevcStream({ pictures }), { onWarning })).toSorted((a, b) => a - b), upTo(21));
  assert.match(heard.join(), /Frame 20 in decoding order comes too late/);
});

Deno.test("the search for HDR10+ gives up after 500 frames and 1 MiB, unless it has a limit", async () => {
  const plain = hevcStream({ pictures: [{ dataSize: 2500 }] });
  const input = concatBytes([...Array(1000).fill(plain), stream((shown) => ({ sei: [sei(shown)] }))]);
  await assert.rejects(api.verifyHdr10Plus(input), /in its first \d+ frames/);
  await api.verifyHdr10Plus(input, { limit: 2000 });
});
