import assert from "node:assert/strict";
import { ContainerPace } from "./level_pace.ts";
import { OutputQueue } from "./output_queue.ts";
import { PictureOrder } from "./picture_order.ts";
import { Nal } from "./syntax/nal.ts";

const upTo = (count) => Array.from({ length: count }, (_, i) => i);
/** Groups of 16 from last to first. That is the most reordering there can be, as MaxDpbSize is at most 16 (A.4.2). */
const DEEPEST = upTo(96).map((i) => i ^ 15);

Deno.test("pictures are put in output order at the deepest reordering that a level allows", () => {
  const shown = [];
  const queue = new OutputQueue((poc) => shown.push(poc));
  for (const poc of DEEPEST) queue.add(poc, poc);
  assert.ok(shown.length >= 96 - 16, "No more pictures wait than the largest buffer holds.");
  queue.flush();
  assert.deepEqual(shown, upTo(96));
});

Deno.test("presentation times give the picture rate at that reordering too", () => {
  const steps = [];
  const pace = new ContainerPace((_, pace) => steps.push([pace?.step, pace?.mean]));
  for (const poc of DEEPEST) pace.add(poc, { presentation: poc, timescale: 32 }, false);
  pace.flush();
  assert.deepEqual(steps, DEEPEST.map(() => [1 / 32, 1 / 32]));
});

Deno.test("PicOutputFlag is pic_output_flag, but 0 for the RASL pictures at a start (8.1.3)", () => {
  const order = new PictureOrder();
  const pictures = [
    [Nal.CRA, 1, true],
    [Nal.RASL_N, 1, false],
    [Nal.TRAIL_R, 0, false],
    [Nal.TRAIL_R, 1, true],
    [Nal.CRA, 0, false],
    [Nal.RASL_N, 1, true],
    [Nal.RASL_N, 0, false],
  ];
  for (const [type, pic_output_flag, output] of pictures) {
    const header = { slice_pic_order_cnt_lsb: 0, pic_output_flag };
    assert.equal(order.next(type, 0, header, { MaxPicOrderCntLsb: 16 }).output, output);
  }
});
