import assert from "node:assert/strict";
import { demuxed, piped } from "../../../scripts/vectors/container/demuxed.ts";
import { TWO_SEQUENCES } from "../../../scripts/vectors/container/streams.ts";
import { accessUnits } from "../../../scripts/vectors/hevc/build.ts";
import { transportStream } from "../../../scripts/vectors/mpegts/build.ts";
import { concatBytes } from "../../bits/bytes.ts";
import { validate } from "../../validate/validate.ts";

const units = accessUnits(TWO_SEQUENCES);

Deno.test("offsets are right wherever packets and reads cut the headers and start codes", async () => {
  for (const payloadSize of [1, 2, 3, 7, 183]) {
    const file = transportStream({ units, payloadSize });
    const { tracks: [track], rules } = await demuxed(file, { wholeUnits: true });
    assert.deepEqual([rules, track.units.map(({ bytes }) => bytes)], [[], units.flat()]);
    assert.deepEqual(track.units.map(({ offset }) => file[offset]), units.flat().map((unit) => unit[0]));
  }
});

Deno.test("a unit that spans many chunks keeps its offset", async () => {
  const long = accessUnits({ pictures: [{ delimiter: 0, dataSize: 900_000 }, { delimiter: 1, refs: [0] }] });
  const file = transportStream({ units: long });
  const { tracks: [track] } = await demuxed(piped(file, 65536));
  assert.deepEqual(
    track.units.map(({ offset, size }) => [file[offset], size]),
    long.flat().map((unit) => [unit[0], unit.length]),
  );
});

Deno.test("reading starts inside a packet, and resumes after stray bytes", async () => {
  const file = transportStream({ units, payloadSize: 20 });
  const { tracks: [track], findings } = await demuxed(
    concatBytes([file.subarray(100, 188), file.subarray(0, 1880), [1, 0x47, 3], file.subarray(1880)]),
  );
  assert.deepEqual(findings.list.map(({ rule, at }) => [rule, at.byte]), [["mpegts/sync-byte", 88 + 1880]]);
  assert.deepEqual(track.units.map(({ bytes }) => bytes), units.flat());
});

Deno.test("a program map may span packets, and hands over the Dolby Vision descriptor", async () => {
  const record = Uint8Array.of(1, 0, 5 << 1, 6 << 3 | 5, 0);
  const descriptors = [[0x80, 250, ...new Uint8Array(250)], [5, 4, 0x44, 0x4f, 0x56, 0x49], [0xb0, 5, ...record]];
  const { tracks: [{ codec, entries }], rules } = await demuxed(transportStream({ units, streamType: 6, descriptors }));
  assert.deepEqual([rules, codec, entries.length, entries[0].dovi?.type, entries[0].dovi?.bytes], [
    [],
    "hevc",
    1,
    "descriptor",
    record,
  ]);
});

Deno.test("what can't be checked says what it is", async () => {
  assert.match((await validate(transportStream({ units, streamType: 0x1b }))).reason!, /track 256 is H\.264/);
  assert.match((await validate(transportStream({ units, streamType: 0x0f }))).reason!, /audio only/);
  const scrambled = await validate(
    transportStream({ units, edit: (packets) => packets.slice(2).forEach((packet) => packet[3] |= 0x80) }),
  );
  assert.deepEqual([scrambled.findings.map(({ rule }) => rule), scrambled.streams[0].pictures], [[
    "stream/no-picture-checked",
  ], 0]);
  assert.ok(scrambled.notChecked.some(({ what }) => /scrambled/.test(what)));
});
