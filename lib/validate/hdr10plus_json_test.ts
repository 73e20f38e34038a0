import assert from "node:assert/strict";
import { jsonFrame } from "../../scripts/vectors/hdr10plus/build.ts";
import { validate } from "./validate.ts";

const check = (frames, options = {}) =>
  validate(new TextEncoder().encode(JSON.stringify({ SceneInfo: frames })), options);
const scenes = (text) => [...text].map((scene) => jsonFrame({}, { AverageRGB: scene.charCodeAt(0) }));
const found = ({ findings }) => findings.map(({ rule, at, count }) => [rule, at.picture, count]);

Deno.test("checking goes on after a mistyped frame, and repeats fold", async () => {
  const mistyped = jsonFrame({}, { AverageRGB: { value: [1] } });
  const report = await check([jsonFrame(), mistyped, 7, mistyped, jsonFrame({}, { MaxScl: [200000, 0, 0] })]);
  assert.deepEqual(found(report), [["hdr10plus/json-value", 1, 2], ["hdr10plus/json-value", 2, 1], [
    "hdr10plus/maxscl-range",
    4,
    1,
  ]]);
  assert.match(report.findings[0].message, /^SceneInfo\[1\].LuminanceParameters.AverageRGB is an object/);
  assert.equal(report.streams[0].pictures, 5);
});

Deno.test("scenes that flicker at their cuts are told from short scenes, flashes and a strobe", async () => {
  assert.deepEqual(found(await check(scenes("aaaaaaaaaababbbbbbbbbbbbcbcccccccccc"))), [[
    "hdr10plus/decode-order",
    12,
    1,
  ]]);
  assert.deepEqual(found(await check(scenes("aaaaaaaaaabccdeeeeeeeeeefghhhhhhhhhh"))), []);
  assert.deepEqual(found(await check(scenes("aaaaaaaaaaxaaaaaaaaaaxaaaaaaaaaaxaaa"))), []);
  assert.deepEqual(found(await check(scenes("aaaaabbbbbaaaaabbbbbaaaaabbbbbaaaaa"))), []);
});

Deno.test("inspection and series give each frame's own values", async () => {
  const shown = [];
  const { streams } = await check(scenes("de"), { series: true, inspector: ({ value }) => shown.push(value) });
  assert.deepEqual(shown.map(({ windows }) => windows[0].average_maxrgb), [100, 101]);
  assert.deepEqual(streams[0].series.find(({ id }) => id === "hdr10plus-average").mean, [10, 10.1]);
});
