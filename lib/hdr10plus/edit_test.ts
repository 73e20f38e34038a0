import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { editHdr10Plus } from "./edit.ts";
import { Hdr10PlusFrames } from "./frames.ts";

function counting(length) {
  const frames = new Hdr10PlusFrames();
  for (let i = 0; i < length; i++) frames.push(Uint8Array.of(i));
  return frames;
}

const numbers = (frames) => Array.from({ length: frames.length }, (_, i) => frames.payload(i)[0]);
const edited = (edits, length = 8) => numbers(editHdr10Plus(counting(length), edits));

Deno.test("each removal counts in what the ones before it left", () => {
  assert.deepEqual(edited({ remove: ["0-1", "0"] }), [3, 4, 5, 6, 7]);
  assert.deepEqual(edited({ remove: ["-2", 4, " 1 - 2 "] }), [3, 6]);
});

Deno.test("duplicates follow the removals, from the highest offset down", () => {
  const duplicate = [{ source: 2, offset: 0, length: 1 }, { source: 0, offset: 2, length: 2 }, {
    source: 1,
    offset: 2,
    length: 1,
  }];
  assert.deepEqual(edited({ remove: ["0"], duplicate }, 4), [1, 1, 2, 1, 1, 2, 3]);
});

Deno.test("edits give what splicing a plain list gives", async () => {
  const small = fc.nat(5);
  const duplicate = fc.array(fc.record({ source: small, offset: small, length: small }), { maxLength: 5 });
  await fc.assert(
    fc.property(fc.array(fc.tuple(small, small), { maxLength: 4 }), duplicate, (ranges, duplicate) => {
      const list = numbers(counting(40));
      for (const [first, more] of ranges) list.splice(first, more + 1);
      for (const { source, offset, length } of duplicate.toSorted((a, b) => a.offset - b.offset).reverse()) {
        list.splice(offset, 0, ...Array(length).fill(list[source]));
      }
      assert.deepEqual(
        edited({ remove: ranges.map(([first, more]) => `${first}-${first + more}`), duplicate }, 40),
        list,
      );
    }),
    { seed: 5 },
  );
});

Deno.test("a bad range or an unknown key is named", () => {
  const fails = (edits, message) => assert.throws(() => edited(edits), { name: "InputError", message });
  for (const range of ["a-3", "3-", "1-2-3", "", "all", -3]) {
    fails({ remove: ["0", range] }, /^remove\[1\] is .*such as "0-39"/);
  }
  fails({ remove: ["5-3"] }, /remove\[0\] is "5-3".*end before it starts/);
  fails({ remove: ["0-3", "2-4"] }, /remove\[1\] is "2-4", but the last frame is 3 after the edits before it/);
  fails({ duplicate: [{ source: 8, offset: 0, length: 1 }] }, /duplicate\[0\].source is 8/);
  fails({ duplicate: [{ source: 0, offset: 9, length: 1 }] }, /duplicate\[0\].offset is 9/);
  fails({ duplicate: [{ source: 0, offset: 0, length: 1e12 }] }, /limit of 4000000/);
  fails({ remvoe: [] }, /remvoe is not a known key. Did you mean "remove"/);
});

Deno.test("lists that share payloads can each grow", () => {
  const frames = counting(3);
  const selected = frames.select([2, 2, 0]);
  selected.push(Uint8Array.of(7));
  frames.push(Uint8Array.of(9));
  assert.deepEqual([numbers(frames), numbers(selected)], [[0, 1, 2, 9], [2, 2, 0, 7]]);
  assert.deepEqual([0, 1, 2].map((i) => selected.repeats(i)), [false, true, false]);
  assert.throws(() => frames.payload(4), RangeError);
  assert.throws(() => frames.metadata(1), { name: "InputError", message: /^Frame 1: / });
});
