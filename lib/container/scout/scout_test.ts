import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { Random } from "../../../scripts/fuzz/random.ts";
import { demuxed } from "../../../scripts/vectors/container/demuxed.ts";
import { annexB } from "../../../scripts/vectors/hevc/build.ts";
import { transportStream } from "../../../scripts/vectors/mpegts/build.ts";
import { concatBytes, fromHex } from "../../bits/bytes.ts";
import { ZeroScanBuffer } from "../../bits/zero_scan.ts";
import { toSource } from "../../media/source.ts";
import { conclude } from "../../validate/report.ts";
import { BLOCK_SIZE, Board } from "./board.ts";
import { findStretches, scout } from "./search.ts";

const random = new Random(1, 0);
const noise = new Uint8Array(100_003).map(() => 1 + random.below(255));
const units = [1_500_000, 2_900_000, 300, 700_000, 40_000, 1_200_000, 500_000].map((size) => [
  fromHex("4601 50"),
  concatBytes([[2, 1], ...Array(Math.ceil(size / noise.length)).fill(noise)]).subarray(0, size),
]);
const FILES = {
  raw: annexB(units.flat()),
  ts: transportStream({ units }),
  m2ts: transportStream({ units, packetSize: 192 }),
};
/** The scout is sent once the second picture has ended. */
const SCOUTED_FROM = 4_700_000;
const buffer = new ZeroScanBuffer(BLOCK_SIZE);

/** What the demuxer gives, and how much it reads, with a scout that is always ahead or with none. */
async function outcome(file: Uint8Array, scouted: boolean) {
  const source = toSource(file);
  let read = 0;
  let board: Board | undefined;
  const counted = {
    ...source,
    read(into: Uint8Array, position: number) {
      const count = source.read(into, position) as number;
      if (board && position > SCOUTED_FROM) read += count;
      return count;
    },
  };
  const sendScout = (plan) => {
    board = new Board();
    for (let block = 4; block * BLOCK_SIZE < file.length; block++) {
      const size = source.read(buffer.bytes.subarray(0, BLOCK_SIZE), block * BLOCK_SIZE) as number;
      board.post(block, findStretches(buffer, size, plan));
    }
    return board;
  };
  const { tracks: [track], findings } = await demuxed(scouted ? { ...counted, sendScout } as never : counted);
  const found = track.units.map((unit) => ({ ...unit, start: 0, end: 0, bytes: unit.bytes.toHex() }));
  return { result: [found, conclude([findings]).findings, findings.notChecked], read };
}

for (const [name, file] of Object.entries(FILES)) {
  Deno.test(`with a scout, little of a ${name} file is read, and the units are the same`, async () => {
    const [alone, guided] = [await outcome(file, false), await outcome(file, true)];
    assert.deepEqual(guided.result, alone.result);
    assert.ok(guided.read > 0 && guided.read < (file.length - SCOUTED_FROM) / 3, `${guided.read} bytes were read`);
  });

  Deno.test(`a scout hides no damage in a ${name} file`, async () => {
    const stride = name === "m2ts" ? 192 : 188;
    const pattern = fc.constantFrom([0, 0, 1, 2, 1], [0, 0, 1, 0x7e, 1], [0, 0, 2], [0, 0, 3, 9], [0, 0, 0], [0x40], [
      0x80,
    ]);
    // Most places are at the seams of packets and blocks.
    const place = fc.tuple(
      fc.oneof(
        fc.integer({ min: Math.ceil(SCOUTED_FROM / stride), max: Math.floor(file.length / stride) - 2 }).map((n) =>
          n * stride
        ),
        fc.constantFrom(5 * BLOCK_SIZE, 6 * BLOCK_SIZE),
      ),
      fc.integer({ min: -5, max: 9 }),
    ).map(([seam, offset]) => seam + offset);
    const change = fc.tuple(place, pattern, fc.constantFrom("write", "payload", "cut", "repeat"));
    await fc.assert(
      fc.asyncProperty(fc.array(change, { minLength: 4, maxLength: 12 }), async (changes) => {
        let damaged = file.slice();
        for (const [at, bytes, how] of changes.toSorted(([a], [b]) => b - a)) {
          const packet = at - at % stride;
          if (how === "write") damaged.set(bytes, at);
          else if (how === "cut") damaged = damaged.copyWithin(at, at + bytes.length);
          else if (how === "repeat") {
            damaged = concatBytes([damaged.subarray(0, packet + stride), damaged.subarray(packet)]);
          } else bytes.forEach((byte, i) => damaged[at + i + (at + i >= packet + stride ? stride - 184 : 0)] = byte);
        }
        assert.deepEqual((await outcome(damaged, true)).result, (await outcome(damaged, false)).result);
      }),
      { seed: 1, numRuns: 15, endOnFailure: true },
    );
  });
}

Deno.test("a scout starts well ahead of the demuxer, and ends with the file or when the board is closed", () => {
  const board = new Board();
  const blocks: number[] = [];
  const read = (into: Uint8Array, position: number) => {
    blocks.push(position / BLOCK_SIZE);
    if (blocks.length === 2) board.stretchFrom(30 * BLOCK_SIZE);
    return position < 48 * BLOCK_SIZE ? into.fill(9).length : 0;
  };
  scout(read, board);
  assert.deepEqual(blocks, [16, 17, 46, 47, 48]);
  assert.equal(board.stretchFrom(45 * BLOCK_SIZE), undefined);
  assert.equal(board.stretchFrom(47 * BLOCK_SIZE)?.end, 48 * BLOCK_SIZE - 4096);
  board.close();
  scout(read, board);
  assert.equal(blocks.length, 5);
});
