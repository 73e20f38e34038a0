import assert from "node:assert/strict";
import { box, boxBytes, words } from "../../../../scripts/vectors/mp4/build.ts";
import { headerAt, leaf, openTree, required } from "./boxes.ts";
import { OnlyEdit } from "./only_edit.ts";

/** A movie in ticks of 1 ms, whose track in ticks of 0.1 ms has `seconds` shown from 0.1 s on. */
function movie(seconds) {
  const ticks = 1000 * seconds;
  const media = box("mdia", words("mdhd", 0, 7, 7, 10_000, 21_000, 0));
  const edits = box("edts", words("elst", 0, 1, ticks, 1000, 0x10000));
  return boxBytes(
    box("moov", words("mvhd", 0, 7, 7, 1000, ticks), box("trak", words("tkhd", 0, 7, 7, 1, 0, ticks), edits, media)),
  );
}

function followed(bytes, oldEnd, end) {
  const moov = openTree(leaf(headerAt(bytes, 0, 0, bytes.length), bytes.subarray(8)));
  OnlyEdit.of(required(moov, "trak"), moov).followEnd(oldEnd, end);
  return bytes;
}

Deno.test("an edit that showed the last picture still does, and the track and the movie last as long", () => {
  assert.deepEqual(followed(movie(2), 21_000, 26_000), movie(2.5));
});

Deno.test("an edit that cut the track short keeps its length", () => {
  assert.deepEqual(followed(movie(1), 21_000, 26_000), movie(1));
});
