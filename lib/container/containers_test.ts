// What holds for MP4, Matroska and MPEG-TS alike.
import assert from "node:assert/strict";
import { crc32 } from "node:zlib";
import { demuxed, piped } from "../../scripts/vectors/container/demuxed.ts";
import { TWO_SEQUENCES } from "../../scripts/vectors/container/streams.ts";
import { hevcTrack } from "../../scripts/vectors/container/track.ts";
import { displaySei, lightSei } from "../../scripts/vectors/hdr10/build.ts";
import { accessUnits, colour, hevcStream, type StreamSpec } from "../../scripts/vectors/hevc/build.ts";
import { matroskaFile } from "../../scripts/vectors/matroska/build.ts";
import { mp4File } from "../../scripts/vectors/mp4/build.ts";
import { transportStream } from "../../scripts/vectors/mpegts/build.ts";
import { type ByteSource, toSource } from "../media/source.ts";
import { UNIT_HEAD_SIZE } from "../media/unit.ts";
import { validate } from "../validate/validate.ts";

function muxed(spec: StreamSpec, units = accessUnits(spec)) {
  const track = hevcTrack(spec, { inBand: true, units, record: { arrays: [] } });
  return {
    mp4: mp4File({ track, type: "hev1" }),
    fragmented: mp4File({ track, type: "hev1", layout: "fragmented" }),
    matroska: matroskaFile({ track }),
    live: matroskaFile({ track, live: true, group: () => [] }),
    ts: transportStream({ units }),
    m2ts: transportStream({ units, packetSize: 192, payloadSize: 150 }),
  };
}

const LARGE: StreamSpec = {
  pictures: Array.from({ length: 12 }, (_, i) => ({
    delimiter: 1,
    refs: i ? [i - 1] : [],
    dataSize: 100_000 + i,
    before: [Uint8Array.of(0x4e, 1, ...new Array(i === 3 ? 9000 : 40).fill(7))],
    after: [Uint8Array.of(0x7c, 1, 0x19, i + 1)],
  })),
};
const large = muxed(LARGE);

Deno.test("one stream gives the same bitstream findings raw, in MP4, in Matroska and in TS", async () => {
  const spec: StreamSpec = {
    sps: [colour(9, 16, 9), { vui: { video_format: 7 } }],
    pictures: [
      { delimiter: 0, sei: [displaySei({ max: 1000 }), lightSei(100, 400)] },
      { delimiter: 0, refs: [0], dataSize: 6000 },
      { delimiter: 1, poc: 5, refs: [4] },
      { delimiter: 0, type: 20, parameterSets: true },
    ],
  };
  const outcome = async (input: Parameters<typeof validate>[0]) => {
    const { findings, streams: [{ pictures, profiles }] } = await validate(input);
    const listed = findings.filter(({ rule }) => rule !== "mp4/hev1-sample-entry").map((
      { rule, field, message, count, at },
    ) => `${rule} ${field} ${count} ${at.picture} ${message}`);
    return { findings: listed.sort(), pictures, profiles };
  };
  const raw = await outcome(hevcStream(spec));
  assert.ok(raw.findings.length >= 4, raw.findings.join("\n"));
  assert.equal(raw.pictures, 4);
  for (const [name, file] of Object.entries(muxed(spec))) {
    assert.deepEqual(await outcome(file), raw, name);
    assert.deepEqual(await outcome(piped(file)), raw, `${name} from a pipe`);
  }
});

Deno.test("whole units arrive byte for byte, each with the offset of its first byte", async () => {
  const expected = accessUnits(LARGE).flat();
  for (const [name, file] of Object.entries(large)) {
    for (const input of [file, piped(file, 50_001)]) {
      const { tracks: [{ units, ended }], rules } = await demuxed(input, { wholeUnits: true });
      assert.deepEqual([rules, ended], [[], true], name);
      assert.deepEqual(units.map(({ bytes }) => bytes), expected, name);
      assert.deepEqual(units.map(({ offset }) => file[offset]), expected.map((unit) => unit[0]), name);
    }
  }
});

Deno.test("MP4 and Matroska seek past slice data, and still give every other unit whole", async () => {
  const expected = accessUnits(LARGE).flat();
  for (const file of [large.mp4, large.fragmented, large.matroska, large.live]) {
    const source = toSource(file);
    let total = 0;
    const read = (into: Uint8Array, position: number) => (total += into.length, source.read(into, position));
    const { tracks: [{ units }] } = await demuxed({ ...source, read });
    assert.deepEqual(units.map(({ size }) => size), expected.map(({ length }) => length));
    assert.deepEqual(
      units.map(({ bytes }) => bytes),
      expected.map((unit) => unit[0] < 64 ? unit.slice(0, UNIT_HEAD_SIZE) : unit),
    );
    assert.ok(total < file.length / 2, `${total} of ${file.length} bytes were read`);
  }
});

Deno.test("only a deep check finds a forbidden pattern far into a slice", async () => {
  const spec = { pictures: [{ delimiter: 0, dataSize: 6000 }], hash: false };
  const units = accessUnits(spec);
  units[0].at(-1)!.set([0, 0, 2], 5000);
  const { mp4, matroska } = muxed(spec, units);
  for (const file of [mp4, matroska]) {
    assert.equal((await validate(file)).verdict, "pass");
    assert.equal((await validate(file, { deep: true })).verdict, "fail");
  }
});

Deno.test("a checkpoint stops each demuxer early, without a finding", async () => {
  for (const [name, file] of Object.entries(large)) {
    const { tracks: [{ units, ended }], rules } = await demuxed(file, { checkpoint: () => true });
    assert.deepEqual([rules, ended], [[], true], name);
    assert.ok(units.length > 0 && units.length < 25, `${name}: ${units.length}`);
  }
});

Deno.test("checkpoints come all through a file, also where the moov box is last", async () => {
  for (const file of [...Object.values(large), mp4File({ track: hevcTrack(LARGE), layout: "moov-last" })]) {
    const positions = [0];
    await demuxed(file, { checkpoint: (position) => void positions.push(position) });
    assert.equal(positions.at(-1), file.length);
    assert.ok(
      positions.slice(1).every((position, i) => position >= positions[i] && position < positions[i] + 400_000),
      `${positions}`,
    );
  }
});

Deno.test("every video track is checked, and the track option picks one", async () => {
  const [units, track] = [accessUnits(TWO_SEQUENCES), hevcTrack(TWO_SEQUENCES)];
  const short = { track: { ...track, samples: track.samples.slice(0, 2) }, units: units.slice(0, 2) };
  for (
    const file of [
      mp4File({ track, otherTracks: [short] }),
      matroskaFile({ track, otherTracks: [short] }),
      transportStream({ units, otherStreams: [short] }),
    ]
  ) {
    const { streams, verdict } = await validate(piped(file));
    assert.deepEqual([verdict, streams.map(({ pictures }) => pictures)], ["pass", [4, 2]]);
    assert.deepEqual((await validate(file, { track: streams[1].track })).streams.map(({ pictures }) => pictures), [2]);
  }
});

Deno.test("a frame rate is given only where it is constant, whatever the rounding", async () => {
  const spec = { pictures: Array.from({ length: 48 }, (_, i) => ({ delimiter: 1, refs: i ? [i - 1] : [] })) };
  const [units, track] = [accessUnits(spec), hevcTrack(spec)];
  const rates = (timeOf: (index: number) => number, defaultDuration: number) => {
    const timestamps = units.map((_, i) => Math.round(timeOf(i)));
    const mp4 = {
      track,
      timescale: 16000,
      durations: timestamps.map((time, i) => 16 * (Math.round(timeOf(i + 1)) - time)),
    };
    return Promise.all([
      mp4File(mp4),
      piped(mp4File({ ...mp4, layout: "fragmented" })),
      matroskaFile({ track, timestamps, defaultDuration }),
      piped(matroskaFile({ track, timestamps, defaultDuration: 0, live: true })),
      transportStream({ units, times: timestamps.map((time) => (2 ** 33 - 9000 + 90 * time) % 2 ** 33) }),
    ].map(async (input) => (await demuxed(input)).tracks[0].frameRate));
  };
  assert.deepEqual(await rates((i) => i * 1001 / 24, 41708333), new Array(5).fill({ num: 24000, den: 1001 }));
  assert.deepEqual(await rates((i) => i * 1000 / 30, 1e6), new Array(5).fill({ num: 30, den: 1 }));
  assert.deepEqual(await rates((i) => i < 30 ? 10 * i : 40 * i - 900, 10e6), new Array(5).fill(undefined));
});

Deno.test("cut or damaged files give a report, the same from a file and from a pipe when cut", async () => {
  let seed = 1;
  const random = (below: number) => (seed = seed * 48271 % 0x7fffffff) % below;
  for (const [name, file] of Object.entries(muxed(TWO_SEQUENCES))) {
    for (let round = 0; round < 10; round++) {
      const cut = file.subarray(0, 400 + random(file.length - 400));
      const [whole, pipe] = [await validate(cut), await validate(piped(cut))];
      assert.deepEqual(
        [pipe.verdict, pipe.streams[0]?.pictures],
        [whole.verdict, whole.streams[0]?.pictures],
        `${name} at ${cut.length}`,
      );
      const damaged = file.slice().fill(
        [0, 1, 0x7f, 0xff][random(4)],
        random(file.length),
        seed % file.length + 1 + random(4),
      );
      assert.ok((await validate(round % 2 ? damaged : piped(damaged))).verdict);
    }
  }
});

Deno.test("a source that reads slowly gives the same units, and one that ends early is found out", async () => {
  const unitsOf = async (source: ByteSource) =>
    (await demuxed(source)).tracks[0].units.map(({ offset, size, bytes }) => [offset, size, crc32(bytes)]);
  for (const file of [large.mp4, large.matroska]) {
    const direct = toSource(file);
    const slow = {
      ...direct,
      read: async (into: Uint8Array, at: number) => await direct.read(into.subarray(0, 3000), at),
    };
    assert.deepEqual(await unitsOf(slow), await unitsOf(direct));
  }
  // The file has shrunk since its size was taken.
  const shrunk = { ...toSource(large.mp4.subarray(0, -50_000)), size: large.mp4.length };
  for (const read of [shrunk.read, async (into: Uint8Array, at: number) => await shrunk.read(into, at)]) {
    assert.deepEqual((await demuxed({ ...shrunk, read })).rules, ["container/truncated"]);
  }
});
