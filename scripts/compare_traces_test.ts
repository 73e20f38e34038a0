import assert from "node:assert/strict";
import { hevcStream } from "./vectors/hevc/build.ts";
import { compareTraces, ownUnits } from "./compare_traces.ts";

const own = await ownUnits(hevcStream({ pictures: [{}, { refs: [0] }, { refs: [1] }], hash: false }));
const total = own.flatMap(({ fields }) => fields).length;

/** Compares our units with a changed copy of them. */
function compare(change, error) {
  const units = structuredClone(own.map(({ fields }) => fields));
  change(units);
  return compareTraces(own, { units, error });
}

Deno.test("equal readings pair every field, and a value that differs is located", () => {
  const same = compare(() => {});
  assert.deepEqual([same.units, same.fields, same.differences], [6, total, []]);
  const { differences } = compare((units) => units[5].find(({ name }) => name === "slice_pic_order_cnt_lsb").value = 3);
  const place = `nal_unit_type 1 at byte ${own[5].byte}`;
  assert.deepEqual(differences, [`${place}: slice_pic_order_cnt_lsb is 3 in FFmpeg, 2 in codeclint`]);
});

Deno.test("readings that part ways are a difference", () => {
  assert.match(compare((units) => units[3].push(units[3].at(-1))).differences[0], /2 times, codeclint 1/);
  assert.match(compare((units) => units.push(units[5])).differences[0], /unit 6: .* codeclint no more/);
  assert.match(compare((units) => units.splice(4, 0, units[3])).differences[0], /has nal_unit_type 20, codeclint nal_/);
});

Deno.test("what has no partner is counted, and not as compared", () => {
  const renamed = compare((units) => units[4].at(-1).name = "other[0]");
  assert.deepEqual([renamed.fields, [...renamed.unpaired.ffmpegFields]], [total - 1, [["other", 1]]]);
  assert.equal(renamed.unpaired.ownFields.size, 1);
  assert.deepEqual([...compare((units) => units.splice(3, 1)).unpaired.ownUnits], [["nal_unit_type 20", 1]]);
  const cut = compare((units) => units.splice(1, 9, units[1].slice(0, 20)), "out of range");
  assert.deepEqual([cut.units, cut.differences, [...cut.unpaired.ownUnits]], [2, [], [["after FFmpeg gave up", 4]]]);
});
