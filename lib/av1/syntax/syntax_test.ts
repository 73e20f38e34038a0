import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { fromHex } from "../../bits/bytes.ts";
import { BitReader } from "../../bits/reader.ts";
import { BitWriter } from "../../bits/writer.ts";
import { encodeLeb128, leb128, ns, uvlc } from "./descriptors.ts";
import { FrameHeader, KEY_FRAME } from "./frame.ts";
import { uncompressedHeader } from "./frame_header.ts";
import { metadataScalability, metadataTimecode, Scalability, SCALABILITY_SS, Timecode } from "./metadata.ts";
import { ObuHeader, obuHeader } from "./obu.ts";
import { References } from "./references.ts";
import { SequenceHeader, sequenceHeader } from "./sequence_header.ts";
import {
  TileGroupHeader,
  tileGroupHeader,
  TileListEntry,
  tileListEntry,
  TileListHeader,
  tileListHeader,
  tileSizeMinus1,
} from "./tile_group.ts";
import { TileInfo } from "./tile_info.ts";

/** Any bits are some value of a structure, so random ones reach every branch of its syntax. */
function noise(seed, length = 4096) {
  return Uint8Array.from({ length }, () => (seed = Math.imul(seed, 1664525) + 1013904223 | 0) >>> 24);
}

/** Reads a value from `bytes`, and asserts that writing and reading it gives it again. */
function roundTrip(bytes, Struct, ...[read, write = read, reread = read]) {
  const value = new Struct();
  read(new BitReader(bytes), value);
  const writer = new BitWriter();
  write(writer, value);
  const [reader, again] = [new BitReader(writer.toBytes()), new Struct()];
  reread(reader, again);
  assert.deepEqual(again, value);
  assert.equal(reader.position, writer.position);
  return value;
}

const forSeeds = (numRuns, test) =>
  fc.assert(fc.property(fc.integer(), (seed) => void test(seed)), { seed: 1, numRuns });

function bitsOf(write) {
  const writer = new BitWriter();
  write(writer);
  return [...writer.toBytes()].map((byte) => byte.toString(2).padStart(8, "0")).join("").slice(0, writer.position);
}

Deno.test("the descriptors give the codes of section 4.10", () => {
  assert.deepEqual([0, 1, 2, 3, 4].map((n) => bitsOf((io) => ns(io, "n", 5, n))), ["00", "01", "10", "110", "111"]);
  assert.deepEqual([0, 1, 2, 3].map((n) => bitsOf((io) => uvlc(io, "n", n))), ["1", "010", "011", "00100"]);
  assert.equal(uvlc(new BitReader(fromHex("00 00 00 00 00 80")), "n", 0), 2 ** 32 - 1);
  assert.deepEqual(encodeLeb128(624485), [0xe5, 0x8e, 0x26]);
  assert.equal(leb128(new BitReader(fromHex("e5 8e a6 80 80 80 80 00")), "n", 0), 624485);
  assert.throws(() => leb128(new BitReader(fromHex("80 80 80 80 80 80 80 80 00")), "n", 0), /within 8 bytes/);
});

Deno.test("the descriptors read what they write", async () => {
  const tiles = Object.assign(new TileInfo(), { tile_size_bytes_minus_1: 3 });
  const codes = [(io, n) => leb128(io, "n", n), (io, n) => uvlc(io, "n", n), (io, n) => tileSizeMinus1(io, tiles, n)];
  await fc.assert(
    fc.property(fc.integer({ min: 0, max: 2 ** 32 - 1 }), (n) => {
      for (const code of codes) {
        const writer = new BitWriter();
        code(writer, n);
        assert.equal(code(new BitReader(writer.toBytes()), 0), n);
      }
    }),
    { seed: 1 },
  );
});

Deno.test("OBU headers, metadata and tile headers read what they write", async () => {
  const tiles = new TileInfo();
  Object.assign(tiles.columns, { count: 5, log2: 3 });
  await forSeeds(60, (seed) => {
    roundTrip(noise(seed, 6).fill(0, 5), ObuHeader, obuHeader);
    roundTrip(noise(seed).fill(SCALABILITY_SS, 0, seed & 1), Scalability, metadataScalability);
    roundTrip(noise(seed, 16), Timecode, metadataTimecode);
    roundTrip(noise(seed, 4), TileGroupHeader, (io, group) => tileGroupHeader(io, group, tiles));
    roundTrip(noise(seed, 4), TileListHeader, tileListHeader);
    roundTrip(noise(seed, 5), TileListEntry, tileListEntry);
  });
});

Deno.test("sequence headers, and frame headers with their reference state, read what they write", async () => {
  const seen = new Set();
  await forSeeds(100, (seed) => {
    const bytes = noise(seed, 512);
    // A defined profile, and mostly the full header.
    bytes[0] = bytes[0] % 96 & (seed % 8 === 0 ? 0xff : 0xf7);
    const sequence = roundTrip(bytes, SequenceHeader, sequenceHeader);
    const states = [new References(), new References(), new References()];
    const coders = states.map((refs) => (io, header) => {
      uncompressedHeader(io, header, sequence, refs, new ObuHeader());
      refs.update(header);
    });
    for (let n = 1; n <= 6; n++) {
      const frame = noise(seed + n * 7919, 2048);
      // First a shown key frame, then mostly coded frames.
      frame[0] = n === 1 ? 0x10 | frame[0] & 0x0f : n === 6 ? frame[0] : frame[0] & 0x7f;
      const header = roundTrip(frame, FrameHeader, ...coders);
      for (const [name, value] of Object.entries(header)) if (value) seen.add(name);
    }
  });
  const neverSet = Object.keys(new FrameHeader()).filter((name) => !seen.has(name));
  assert.deepEqual(neverSet, ["CodedLossless", "temporal_id", "spatial_id"].filter((name) => !seen.has(name)));
});

Deno.test("short signalling picks the references that 7.8 gives", () => {
  const sequence = Object.assign(new SequenceHeader(), { enable_order_hint: 1, order_hint_bits_minus_1: 4 });
  const pick = (hints, order_hint) => {
    const refs = new References();
    hints.forEach((hint, slot) =>
      refs.update(
        Object.assign(new FrameHeader(), { frame_type: KEY_FRAME, order_hint: hint, refresh_frame_flags: 1 << slot }),
      )
    );
    const header = Object.assign(new FrameHeader(), { order_hint, last_frame_idx: 0, gold_frame_idx: 1 });
    refs.setFrameRefs(sequence, header);
    return header.ref_frame_idx;
  };
  // LAST2 and LAST3 are the nearest past frames; BWDREF, ALTREF2 and ALTREF the nearest two and the farthest future.
  assert.deepEqual(pick([9, 0, 16, 8, 12, 6, 14, 4], 10), [0, 3, 5, 1, 4, 6, 2]);
  // Hints wrap at 32. Of equal past hints the higher slot comes first, and they also fill the backward references.
  assert.deepEqual(pick([31, 24, 30, 30, 29, 28, 27, 26], 0), [0, 3, 2, 1, 4, 5, 6]);
  // With no past frame left, the rest take the earliest of all.
  assert.deepEqual(pick([3, 2, 5, 6, 7, 8, 9, 10], 4), [0, 1, 1, 1, 2, 3, 7]);
});
