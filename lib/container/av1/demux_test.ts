import assert from "node:assert/strict";
import { annexBFile, ivfFile, obuFile, temporalUnits } from "../../../scripts/vectors/av1/build.ts";
import { concatBytes } from "../../bits/bytes.ts";
import { sequentialSource, toSource } from "../../media/source.ts";
import { StructReader } from "../../media/struct_reader.ts";
import { UNIT_HEAD_SIZE } from "../../media/unit.ts";
import { Findings } from "../../rule/findings.ts";
import { validate } from "../../validate/validate.ts";
import { demuxAv1AnnexB } from "./annexb.ts";
import { demuxIvf } from "./ivf.ts";
import { demuxObu } from "./obu.ts";
import { sniffAv1 } from "./sniff.ts";

const FORMATS = [[demuxObu, obuFile], [demuxIvf, ivfFile], [demuxAv1AnnexB, annexBFile]];

function pipe(bytes, chunk = 1000) {
  let at = 0;
  return sequentialSource((into) => {
    const part = bytes.subarray(at, at + Math.min(chunk, into.length));
    into.set(part);
    at += part.length;
    return part.length;
  });
}

async function demux(demuxer, source, more = {}) {
  const seen = { samples: [], findings: new Findings(), ended: 0 };
  const sink = {
    beginSample: () => seen.samples.push([]),
    unit: ({ bytes, start, end, size, offset }) =>
      seen.samples.at(-1).push({ bytes: bytes.slice(start, end), size, offset }),
    end: () => seen.ended++,
  };
  const open = (track) => (seen.track = track, track.codec && sink);
  await demuxer(source, { open, findings: seen.findings, structs: new StructReader(), wholeUnits: false, ...more });
  return seen;
}

Deno.test("every format gives the same OBUs in the same temporal units, from a file and from a pipe", async () => {
  const units = temporalUnits({ frames: 4, tileBytes: (i) => [1, 300_000, 5000, 70_000][i] });
  for (const [demuxer, pack] of FORMATS) {
    const file = pack(units);
    for (
      const [source, wholeUnits] of [false, true].flatMap((whole) => [[toSource(file), whole], [pipe(file), whole]])
    ) {
      const { samples, findings, ended } = await demux(demuxer, source, { wholeUnits });
      assert.deepEqual([findings.list, ended], [[], 1]);
      const kept = (obu) => wholeUnits ? obu : obu.slice(0, UNIT_HEAD_SIZE);
      assert.deepEqual(samples.map((sample) => sample.map(({ bytes }) => bytes)), units.map((unit) => unit.map(kept)));
      assert.deepEqual(samples.flat().map(({ offset, size }) => file.slice(offset, offset + size)), units.flat());
    }
  }
});

Deno.test("tile data is not read from a file, and a checkpoint stops the reading", async () => {
  const units = temporalUnits({ frames: 12, tileBytes: () => 400_000 });
  for (const [demuxer, pack] of FORMATS) {
    const whole = toSource(pack(units));
    let count = 0;
    await demux(demuxer, { ...whole, read: (into, position) => (count += into.length, whole.read(into, position)) });
    assert.ok(count < whole.size / 10, `${count} bytes were read`);
    const { samples, ended } = await demux(demuxer, whole, { checkpoint: () => true });
    assert.deepEqual([samples.length, ended], [1, 1]);
  }
});

Deno.test("a cut inside tile data is found in a file and in a pipe", async () => {
  const units = temporalUnits({ tileBytes: () => 300_000 });
  for (const [demuxer, pack] of FORMATS) {
    const file = pack(units).slice(0, -1);
    for (const source of [toSource(file), pipe(file, 65_536)]) {
      const { findings } = await demux(demuxer, source);
      assert.deepEqual(findings.list.map(({ rule, at }) => [rule, at.picture]), [["av1/file-truncated", 1]]);
    }
  }
});

Deno.test("after a size that lies, reading resumes at the next temporal unit with no large read", async () => {
  const units = temporalUnits({ frames: 4 });
  const [before, after] = [units.slice(0, 1), units.slice(2)];
  const huge = [0xff, 0xff, 0xff, 0x7f];
  const files = [
    concatBytes([obuFile(before), [0x12, 0, 0x2a], huge, obuFile(after)]),
    concatBytes([ivfFile(before), huge, new Uint8Array(8), obuFile([units[1]]), ivfFile(after).slice(32)]),
    concatBytes([annexBFile(before), [5, 4], huge, annexBFile(after)]),
  ];
  for (const [i, [demuxer]] of FORMATS.entries()) {
    const whole = toSource(files[i]);
    const read = (into, position) => (assert.ok(into.length <= whole.size), whole.read(into, position));
    const { samples, findings } = await demux(demuxer, { ...whole, read }, { wholeUnits: true });
    assert.equal(findings.list.length, 1);
    assert.deepEqual(samples.slice(-2).map((sample) => sample.map(({ bytes }) => bytes)), after);
  }
});

Deno.test("an IVF file has a frame rate only where its timestamps are regular", async () => {
  const units = temporalUnits({ frames: 60 });
  const rate = async (options) => (await demux(demuxIvf, toSource(ivfFile(units, options)))).track.frameRate;
  assert.deepEqual(await rate({ rate: 30_000, scale: 1001 }), { num: 30_000, den: 1001 });
  assert.deepEqual(await rate({ rate: 90_000, timestamp: (i) => 3600 * i }), { num: 25, den: 1 });
  assert.deepEqual(await rate({ rate: 1000, timestamp: (i) => Math.round(i * 1000 / 30) }), { num: 30, den: 1 });
  for (const options of [{ timestamp: (i) => i * i }, { timestamp: () => 0 }, { rate: 0 }, { scale: 0 }]) {
    assert.equal(await rate(options), undefined);
  }
});

Deno.test("an IVF file of another codec, or of Annex B frames, says what it holds", async () => {
  assert.match((await validate(ivfFile([], { fourcc: "VP90" }))).reason, /VP9 \(VP90\)/);
  assert.match((await validate(ivfFile(temporalUnits().map((unit) => [annexBFile([unit])])))).reason, /Annex B/);
});

Deno.test("an IVF file without a frame fails", async () => {
  assert.deepEqual((await validate(ivfFile([]))).findings.map(({ rule }) => rule), ["av1/file-truncated"]);
});

Deno.test("the raw formats are told from each other, and from text", () => {
  const units = temporalUnits();
  assert.deepEqual([obuFile(units), obuFile(units).slice(2), annexBFile(units)].map(sniffAv1), [
    "obu",
    "obu",
    "av1-annexb",
  ]);
  const texts = [
    new TextEncoder().encode("\n\n".repeat(100)),
    Uint8Array.of(10, 0, 10, 0, 10, 0, 123, 0),
    Uint8Array.of(0x12),
  ];
  assert.deepEqual(texts.map(sniffAv1), [undefined, undefined, undefined]);
});

Deno.test("an OBU that follows a large frame in its temporal unit is found", async () => {
  const [first, second] = temporalUnits({ frames: 2, tileBytes: () => 400_000 });
  const unit = [...first, ...second.slice(1)];
  for (const [demuxer, pack] of FORMATS) {
    const { samples, findings } = await demux(demuxer, toSource(pack([unit])));
    assert.deepEqual([findings.list, samples.flat().length], [[], unit.length]);
    assert.deepEqual(samples[0].at(-1).bytes.subarray(0, 100), unit.at(-1).subarray(0, 100));
  }
});
