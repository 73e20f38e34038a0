import assert from "node:assert/strict";
import { demuxed } from "../../../scripts/vectors/container/demuxed.ts";
import { TWO_SEQUENCES } from "../../../scripts/vectors/container/streams.ts";
import { integers } from "../../../scripts/vectors/container/track.ts";
import { accessUnits } from "../../../scripts/vectors/hevc/build.ts";
import { MAP_PID, packetsOf, section, transportStream, VIDEO_PID } from "../../../scripts/vectors/mpegts/build.ts";
import { concatBytes } from "../../bits/bytes.ts";

const units = accessUnits(TWO_SEQUENCES);
const STRAY = Uint8Array.of(1, 2, 3);

/** The rules that an edited stream breaks, and the units that are read from it. */
async function read(edit) {
  const { tracks: [track], rules } = await demuxed(transportStream({ units, payloadSize: 20, edit }));
  return [rules, track?.units.map(({ bytes }) => bytes)];
}

/** A program map in three packets, with two private descriptors full of `filler`. */
function longMap(filler, counter) {
  const descriptor = [0x80, 200, ...new Uint8Array(200).fill(filler)];
  const stream = [[0x24], integers(2, 0xe000 + VIDEO_PID, 0xf000 + 2 * descriptor.length), descriptor, descriptor];
  return packetsOf(MAP_PID, section(2, concatBytes([integers(2, 0xffff, 0xf000), ...stream])), counter);
}

Deno.test("a packet inside a section may come twice (ISO/IEC 13818-1 2.4.3.3)", async () => {
  const [first, second, third] = longMap(1, 0);
  assert.deepEqual(await read((packets) => packets.splice(1, 1, first, second, second, third)), [[], units.flat()]);
});

Deno.test("after lost packets, the start of one section is not joined with the end of another", async () => {
  const maps = [...longMap(1, 0), ...longMap(2, 3), ...longMap(2, 6)].toSpliced(2, 2);
  assert.deepEqual(await read((packets) => packets.splice(1, 1, ...maps)), [[], units.flat()]);
});

Deno.test("the first packet after stray bytes may come twice", async () => {
  assert.deepEqual(await read((packets) => packets.splice(8, 0, STRAY, packets[8])), [
    ["mpegts/sync-byte"],
    units.flat(),
  ]);
});

Deno.test("a cut last packet is found also after stray bytes", async () => {
  const [rules] = await read((packets) => {
    packets.splice(8, 0, STRAY);
    packets.push(packets.pop().subarray(0, 100));
  });
  assert.deepEqual(rules, ["mpegts/sync-byte", "container/truncated"]);
});

Deno.test("each byte of packet_start_code_prefix is checked", async () => {
  for (const at of [0, 1, 2]) {
    assert.deepEqual((await read((packets) => packets[2][188 - 20 + at] = 7))[0], ["mpegts/pes-header"]);
  }
});

Deno.test("payload that looks like a discontinuity_indicator does not hide a lost packet", async () => {
  const slice = concatBytes([[2, 1], new Uint8Array(2000).fill(0xff)]);
  const { rules } = await demuxed(transportStream({ units: [[slice]], edit: (packets) => packets.splice(5, 1) }));
  assert.deepEqual(rules, ["mpegts/continuity-counter"]);
});

Deno.test("a stream that a later program map gives another codec is listed as not checked", async () => {
  const map = section(2, concatBytes([integers(2, 0xffff, 0xf000), [0x1b], integers(2, 0xe000 + VIDEO_PID, 0xf000)]));
  const edit = (packets) => packets.push(...packetsOf(MAP_PID, map, 1));
  const { findings } = await demuxed(transportStream({ units, edit }));
  assert.deepEqual(findings.notChecked.map(({ code }) => code), ["other-codec"]);
});
