import assert from "node:assert/strict";
import { Random } from "../../../scripts/fuzz/random.ts";
import { shifted } from "../../../scripts/pixels/film.ts";
import { blocks, rpu, rpuFile } from "../../../scripts/vectors/dovi/build.ts";
import { messageOf } from "../../../scripts/vectors/hdr10plus/build.ts";
import { concatBytes } from "../../bits/bytes.ts";
import { editRpus } from "../../dovi/edit/editor.ts";
import { editHdr10Plus } from "../../hdr10plus/edit.ts";
import { Hdr10PlusFrames } from "../../hdr10plus/frames.ts";
import { encodeHdr10Plus } from "../../hdr10plus/syntax/t35.ts";
import { correction, findStretches } from "./shift.ts";

function cutsOf(random, count) {
  let frame = 0;
  return Array.from({ length: count }, () => frame += 8 + random.below(150));
}
const spanOf = (cuts) => ({ first: 0, end: cuts.at(-1) + 50 });

Deno.test("no shift is found in honest metadata with missed and false cuts, or in that of another film", () => {
  const random = new Random(16, 0);
  for (let film = 0; film < 40; film += 3) {
    const cuts = cutsOf(random, 3 + 3 * film);
    const seen = [...cuts.filter(() => random.below(5) > 0), ...cutsOf(random, film).map((frame) => 3 * frame)];
    for (const metadata of [cuts, cutsOf(random, cuts.length)]) {
      const found = findStretches([...new Set(seen)].sort((a, b) => a - b), metadata, spanOf(cuts));
      assert.deepEqual(found.filter(({ shift }) => shift !== 0), []);
    }
  }
});

Deno.test("each change of the shift is found at its cut", () => {
  const cuts = cutsOf(new Random(1, 0), 120);
  const metadata = cuts.map((cut, k) => cut + [0, 3, -1, 240][Math.floor(k / 30)]);
  assert.deepEqual(
    findStretches(cuts, metadata, spanOf(metadata)).map(({ shift, first }) => [shift, cuts.indexOf(first)]),
    [[0, 0], [3, 30], [-1, 60], [240, 90]],
  );
});

Deno.test("one cut shows a small shift, but only where scenes are rare", () => {
  const shifts = (start, end) => findStretches([197], [start], { first: 0, end }).map(({ shift }) => shift);
  assert.deepEqual([shifts(197, 361), shifts(200, 361), shifts(221, 361), shifts(200, 220)], [[0], [3], [], []]);
});

Deno.test("both editors restore the scenes with the config", async () => {
  const cuts = [12, 31, 45, 68, 80, 97, 118, 131, 150, 172, 183, 204, 217, 239, 255];
  const scenes = Array.from({ length: 275 }, (_, frame) => cuts.filter((cut) => cut <= frame).length);
  const asRpus = (list) => rpuFile(...list.map((scene) => rpu(blocks(1, { max_pq: 2100 + scene }))));
  const asHdr10Plus = (list) => {
    const frames = new Hdr10PlusFrames();
    for (const scene of list) frames.push(encodeHdr10Plus(messageOf([{ average_maxrgb: scene }])));
    return frames;
  };
  const payloads = (frames) => scenes.map((_, k) => frames.payload(k).join());
  const twice = (first, second) => shifted(shifted(scenes, first, 85), second, 177);
  for (
    const wrong of [shifted(scenes, 3), shifted(scenes, -4), twice(2, 3), twice(-2, 5), twice(3, -3), twice(-1, -2)]
  ) {
    const starts = wrong.flatMap((scene, k) => k > 0 && scene !== wrong[k - 1] ? [k] : []);
    const config = correction(findStretches(cuts, starts, { first: 0, end: wrong.length }), wrong.length);
    assert.deepEqual(payloads(editHdr10Plus(asHdr10Plus(wrong), config)), payloads(asHdr10Plus(scenes)));
    const chunks = [];
    await editRpus(asRpus(wrong), { write: (bytes) => void chunks.push(bytes.slice()) }, config);
    assert.deepEqual(concatBytes(chunks), asRpus(scenes));
  }
});
