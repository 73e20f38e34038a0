import assert from "node:assert/strict";
import { Nal } from "../../hevc/syntax/nal.ts";
import { Boundaries } from "./boundaries.ts";

const unit = (type, firstByte = 0) => ({ bytes: Uint8Array.of(type << 1, 1, firstByte), start: 0, end: 3 });
const [FIRST, LATER, SEI] = [unit(Nal.TRAIL_R, 0x80), unit(Nal.TRAIL_R), unit(Nal.PREFIX_SEI)];

function picturesOf(...units) {
  const boundaries = new Boundaries();
  return units.map((unit) => (boundaries.next(unit), boundaries.picture));
}

Deno.test("a slice after a prefix SEI unit stays in its picture, also in the first (7.4.2.4.4)", () => {
  // The SEI unit is taken for the start of the next picture until the slice comes.
  assert.deepEqual(picturesOf(FIRST, SEI, LATER, FIRST, SEI, LATER), [0, 1, 0, 1, 2, 1]);
});

Deno.test("a slice after a delimiter belongs to the next picture, and one before any picture to the first", () => {
  assert.deepEqual(picturesOf(FIRST, unit(Nal.AUD), LATER), [0, 1, 1]);
  assert.deepEqual(picturesOf(LATER, FIRST), [0, 0]);
});
