import assert from "node:assert/strict";
import { PeakRate } from "./peak_rate.ts";

function peakOf(milliseconds, timelineOf = () => 0) {
  const rate = new PeakRate();
  milliseconds.forEach((presentation, i) => rate.add({ timescale: 1000, presentation, timeline: timelineOf(i) }));
  return rate.peak();
}
const steady = (count, rate, from = 0) => Array.from({ length: count }, (_, i) => from + i * 1000 / rate);

Deno.test("rounding and jitter never raise the rate that is held to a limit", () => {
  for (const rate of [24, 30, 60, 120]) {
    for (let count = 2; count < 300; count++) {
      assert.ok(peakOf(steady(count, rate).map(Math.round)).atLeast <= rate, `${count} at ${rate}`);
    }
    const { atLeast } = peakOf(steady(600, rate).map((time, i) => time + 200 / rate * Math.sin(i * i)));
    assert.ok(atLeast <= rate && atLeast > rate - 1.5, `${atLeast} for ${rate}`);
  }
});

Deno.test("two fast seconds in a slow clip give the peak", () => {
  const { measured, atLeast } = peakOf([...steady(100, 25), ...steady(201, 100, 4000), ...steady(100, 25, 6040)]);
  assert.equal(Math.round(measured), 100);
  assert.ok(atLeast > 99);
});

Deno.test("pictures without a time count, and times that go back or start anew do not", () => {
  assert.equal(Math.round(peakOf(steady(101, 50).map((time, i) => i % 5 ? undefined : time)).measured), 50);
  assert.equal(Math.round(peakOf([...steady(80, 25), ...steady(80, 25)]).measured), 25);
  assert.equal(Math.round(peakOf([...steady(10, 25), ...steady(10, 25, 361)], (i) => Number(i > 9)).measured), 25);
  assert.equal(peakOf([40, 40, 40]), undefined);
});
