import assert from "node:assert/strict";
import { checking } from "../../scripts/fuzz/worst/case.ts";
import { CONTAINER_CASES, entriesInTurn } from "../../scripts/fuzz/worst/containers.ts";
import { hevcTrack } from "../../scripts/vectors/container/track.ts";
import { concatBytes } from "../bits/bytes.ts";
import { sequentialSource } from "../media/source.ts";
import { ByteStreamSplitter } from "./byte_stream.ts";
import { BlockHeader, frameBounds } from "./matroska/block.ts";
import { SampleWindow } from "./sample_window.ts";

Deno.test("switching between large sample entries ends at a limit", async () => {
  const track = hevcTrack({ hash: false });
  const large = { ...track, configuration: concatBytes([track.configuration, new Uint8Array(100_000)]) };
  assert.match(await checking(() => entriesInTurn(large, large, 8000)).run(0), /the limit: twice/);
  assert.doesNotMatch(await checking(() => entriesInTurn(track, track, 8000)).run(0), /the limit: twice/);
});

Deno.test("sample entries end at a limit", async () => {
  assert.match(await CONTAINER_CASES["validate MP4: sample entries"].run(0), /the limit of 4096 sample entries/);
});

Deno.test("a compressed frame is expanded only up to a limit", async () => {
  assert.match(await CONTAINER_CASES["validate Matroska: one block that inflates"].run(0), /the limit of 16 MiB/);
});

Deno.test("a lace with no data is not walked frame by frame", () => {
  const header = Object.assign(new BlockHeader(), { lacing: 2, frames: 256 });
  assert.deepEqual(frameBounds(header, new Uint8Array(0)), [0, 0]);
  assert.equal(frameBounds(header, new Uint8Array(9)), undefined);
});

Deno.test("a large table from a pipe is not also held in the window", async () => {
  let left = 5 << 20;
  const window = new SampleWindow(sequentialSource((into) => {
    const { length } = into.subarray(0, left).fill(7);
    left -= length;
    return length;
  }));
  const table = await window.copy(10, 6 << 20);
  assert.deepEqual([table.length, table[0], table.at(-1)], [(5 << 20) - 10, 7, 7]);
  assert.ok(window.bytes.length <= 1 << 20);
});

Deno.test("endless zeros after a unit that is held whole are refused at the limit", () => {
  const splitter = new ByteStreamSplitter({ unit() {} }, true);
  splitter.space(6).set([0, 0, 1, 0x46, 1, 0x50]);
  splitter.commit(6);
  assert.throws(() => {
    for (let i = 0; i < 3; i++) splitter.commit(splitter.space(129 << 20).length);
  }, /The zeros after byte 3 exceed the limit of 256 MiB/);
});
