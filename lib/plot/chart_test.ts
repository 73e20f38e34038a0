import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { fittedAxis, frameAxis, timeAxis } from "./axis.ts";
import { drawCurve } from "./curve.ts";
import { markup } from "./markup.ts";
import { plotToPng } from "./png.ts";
import { merge, overall } from "./points.ts";
import { textWidth, wrapText } from "./text_layout.ts";

const labels = (axis) => axis.ticks.map((tick) => tick.label);
const pointsOf = (values) => ({ first: 0, step: 1, min: values, max: values });

/** The y of each level stretch, for each closed shape of a line. */
function levels(values, columns) {
  const projection = { x: (frame) => frame, y: (value) => value, bottom: 0, end: values.length, columns };
  const { source } = drawCurve({ label: "", colour: "red", style: "line", points: pointsOf(values) }, projection);
  return source.match(/M[^z]+/g).map((shape) => {
    let y = Number(/ (-?\d+)/.exec(shape)[1]);
    return [y, ...Array.from(shape.matchAll(/v(-?\d+)/g), ([, step]) => y += Number(step))].map((y) => y / 10);
  });
}

Deno.test("merging keeps the least, greatest and mean value", async () => {
  const values = fc.array(fc.integer({ min: -999, max: 999 }), { minLength: 1, maxLength: 200 });
  await fc.assert(
    fc.property(values, fc.integer({ min: 1, max: 50 }), (all, factor) => {
      const { min, mean, max } = overall(merge(pointsOf(all), factor, all.length), all.length);
      assert.deepEqual([min, max], [Math.min(...all), Math.max(...all)]);
      assert.ok(Math.abs(mean - all.reduce((a, b) => a + b) / all.length) < 1e-9);
    }),
    { seed: 1 },
  );
});

Deno.test("a one-frame peak and dip among 250,000 frames are drawn, and a gap is left open", () => {
  const values = new Float32Array(250_000).fill(50);
  [values[123_457], values[249_999]] = [90, 7];
  assert.deepEqual(new Set(levels(values, 500)[0]), new Set([50, 90, 7]));
  assert.deepEqual(levels([3, null, NaN, 4], 10), [[3, 3], [4, 4]]);
});

Deno.test("axes have round ticks, also for one frame and for all-zero values", () => {
  assert.deepEqual(labels(frameAxis("", 7, 1, 20)), ["7"]);
  assert.deepEqual(labels(frameAxis("", 990, 2500, 4)), ["1,000", "2,000", "3,000"]);
  assert.deepEqual(labels(fittedAxis("", 0, 0)), ["0", "0.2", "0.4", "0.6", "0.8", "1"]);
  assert.deepEqual(labels(fittedAxis("", -12, 100)), ["-20", "0", "20", "40", "60", "80", "100"]);
  assert.deepEqual(labels(timeAxis(25 * 4000, 25, 3)), ["0:00:00", "0:30:00", "1:00:00"]);
});

Deno.test("wrapped text stays within its width and its lines", async () => {
  assert.deepEqual(wrapText("aaaaa bbbb cc", 10, 50, 3), ["aaaaa", "bbbb cc"]);
  await fc.assert(
    fc.property(fc.string({ unit: "grapheme", maxLength: 200, size: "max" }), (text) => {
      const lines = wrapText(text, 10, 200, 3);
      assert.ok(lines.length <= 3 && lines.every((line) => textWidth(line, 10) <= 202));
    }),
    { seed: 1 },
  );
});

Deno.test("a template escapes strings but not markup", () => {
  const { source } = markup`<a b="${`"'`}">${["<&>", markup`<i/>`, false, 0]}${"\0\ud800\uffff😀"}</a>`;
  assert.equal(source, '<a b="&quot;&#39;">&lt;&amp;&gt;<i/>0\\x00\ufffd\ufffd😀</a>');
});

Deno.test("a PNG has twice the size of its SVG, and its text is drawn", async () => {
  const svg = (text) =>
    `<svg xmlns="http://www.w3.org/2000/svg" width="60" height="20"><text y="15">${text}</text></svg>`;
  const [blank, latin, cyrillic] = await Promise.all(["", "a", "Ж"].map((text) => plotToPng(svg(text))));
  const header = new DataView(latin.buffer, latin.byteOffset);
  assert.deepEqual([0, 16, 20].map((at) => header.getUint32(at)), [0x89504e47, 120, 40]);
  assert.equal(new Set([blank, latin, cyrillic].map(String)).size, 3);
});
