import assert from "node:assert/strict";
import { jsonFrame, legacyFrame, messageOf } from "../../../scripts/vectors/hdr10plus/build.ts";
import { Hdr10PlusFrames } from "../frames.ts";
import { encodeHdr10Plus } from "../syntax/t35.ts";
import { readHdr10PlusJson, scanHdr10PlusJson } from "./read.ts";
import { writeHdr10PlusJson } from "./write.ts";

const utf8 = (text) => new TextEncoder().encode(text);
const read = (input) => readHdr10PlusJson(utf8(typeof input === "string" ? input : JSON.stringify(input)));
const payloads = (frames) => Array.from({ length: frames.length }, (_, i) => frames.payload(i));
const refused = (input, message) => assert.rejects(read(input), { name: "InputError", message });

function framesOf(messages) {
  const frames = new Hdr10PlusFrames();
  for (const message of messages) frames.push(encodeHdr10Plus(message));
  return frames;
}

async function written(messages) {
  let text = "";
  await writeHdr10PlusJson(framesOf(messages), { write: (bytes) => void (text += new TextDecoder().decode(bytes)) });
  return text;
}

Deno.test("the JSON has the keys, the order and the indentation of hdr10plus_tool", async () => {
  const curved = { BezierCurveData: { Anchors: [256, 512, 768], KneePointX: 101, KneePointY: 200 } };
  const expected = {
    JSONInfo: { HDR10plusProfile: "B", Version: "1.0" },
    SceneInfo: [
      jsonFrame({ SceneFrameIndex: 0, SceneId: 0, SequenceFrameIndex: 0 }),
      jsonFrame({ SceneFrameIndex: 1, SceneId: 0, SequenceFrameIndex: 1 }),
      jsonFrame({ ...curved, SceneFrameIndex: 0, SceneId: 1, SequenceFrameIndex: 2 }),
      jsonFrame({ SceneFrameIndex: 0, SceneId: 2, SequenceFrameIndex: 3 }, { AverageRGB: 100000 }),
    ],
    SceneInfoSummary: { SceneFirstFrameIndex: [0, 2, 3], SceneFrameNumbers: [2, 1, 1] },
    ToolInfo: { Tool: "hdr10plus_tool", Version: "1.7.2" },
  };
  // The share of bright pixels is not in the JSON, so it starts no scene.
  const windows = [{}, { fraction_bright_pixels: 1 }, { knee_point_x: 101 }, { average_maxrgb: 100000 }];
  assert.equal(await written(windows.map((window) => messageOf([window]))), `${JSON.stringify(expected, null, 2)}\n`);
});

Deno.test("outside profile B a new curve starts no scene, and an empty list stays on its line", async () => {
  const text = await written([1, 2].map((knee_point_x) => messageOf([{ knee_point_x, bezier_curve_anchors: [] }])));
  assert.match(text, /"HDR10plusProfile": "N\/A"[^]*"Anchors": \[\],/);
  assert.deepEqual(JSON.parse(text).SceneInfoSummary, { SceneFirstFrameIndex: [0], SceneFrameNumbers: [2] });
});

Deno.test("profile A, version 0 and further windows survive the trip through JSON", async () => {
  const plain = messageOf([{ tone_mapping_flag: 0 }], { targeted_system_display_maximum_luminance: 0 });
  const windowed = messageOf([{}, { rotation_angle: 90, maxscl: [1, 2, 3] }, { tone_mapping_flag: 0 }]);
  for (
    const messages of [[plain], [plain, messageOf(), plain], [windowed, messageOf([{}], { application_version: 0 })]]
  ) {
    assert.deepEqual(payloads((await read(await written(messages))).frames), messages.map(encodeHdr10Plus));
  }
});

Deno.test("a text of many buffers is the same in pieces of any size and in UTF-16", async () => {
  const messages = Array.from({ length: 3000 }, (_, i) => messageOf([{ average_maxrgb: i >> 1 }]));
  const text = await written(messages);
  const bytes = utf8(text);
  const pieces = Array.from(
    { length: Math.ceil(bytes.length / 70001) },
    (_, i) => bytes.slice(i * 70001, (i + 1) * 70001),
  );
  const utf16 = new Uint16Array(bytes.length + 1).fill(0xfeff, 0, 1);
  utf16.set(bytes, 1);
  assert.equal(text, `${JSON.stringify(JSON.parse(text), null, 2)}\n`);
  for (const input of [ReadableStream.from(pieces), utf16.buffer]) {
    const { frames, sceneFrameNumbers } = await readHdr10PlusJson(input);
    assert.ok(
      messages.every((message, i) =>
        frames.metadata(i).windows[0].average_maxrgb === message.windows[0].average_maxrgb
      ),
    );
    assert.deepEqual(sceneFrameNumbers, Array(1500).fill(2));
  }
});

Deno.test("JSON as people save it reads like clean JSON", async () => {
  const clean = await written([messageOf()]);
  const variants = [
    `\ufeff${clean.replaceAll("\n", "\r\n")}\x1a`,
    `// made by hand\n${clean.replace('"MaxScl"', '/* "R", G, B */ "MaxScl"').replace("300,", "300, // mean")}// end`,
    clean.replace(/([\d"}\]])(\s*[}\]])/g, "$1,$2"),
    clean.replaceAll("  ", "\u00a0\t"),
    clean.replace(": 300", ": 3.0e2").replace("AverageRGB", "Average\\u0052GB"),
    clean.replace("{", '{"Path": "C:\\films\\x \\"y\\"", "More": [{"a": [null, -1.5, true]}, {}],'),
  ];
  for (const text of variants) {
    assert.deepEqual(payloads((await read(text)).frames), [encodeHdr10Plus(messageOf())], text);
  }
});

Deno.test("x265's legacy layout is version 0, with its windows", async () => {
  const local = {
    WindowData: { WindowUpperLeftCornerX: 1, WindowLowerRightCornerY: 40 },
    EllipseData: { RotationAngle: 200, SemiminorAxisExternalEllipse: 6, OverlapProcessOption: 1 },
    BezierCurveData: legacyFrame(1).BezierCurveData,
  };
  const text = JSON.stringify([legacyFrame(14, { LocalParameters: [local], NumberOfWindows: undefined })]);
  const { layout, frames } = await read(text.replace('"AverageRGB":300', '"AverageRGB":300.75'));
  const { application_version, windows: [whole, second] } = frames.metadata(0);
  assert.deepEqual([layout, application_version, whole.average_maxrgb], ["legacy", 0, 300]);
  assert.deepEqual([whole.bezier_curve_anchors[10], whole.distribution_maxrgb_percentages], [660, [50, 99]]);
  assert.deepEqual([second.rotation_angle, second.window_lower_right_corner_y, second.overlap_process_option], [
    20,
    40,
    1,
  ]);
  assert.deepEqual([second.maxscl, second.bezier_curve_anchors], [[9000, 8000, 7000], [60]]);
});

Deno.test("the stated version counts wherever it stands", async () => {
  const version = async (document) => (await read(document)).frames.metadata(0).application_version;
  assert.equal(await version({ SceneInfo: [jsonFrame()], JSONInfo: { Version: "0.0" } }), 0);
  assert.equal(await version({ JSONInfo: { Version: "1.1" }, SceneInfo: [jsonFrame()] }), 1);
  assert.equal(await version([jsonFrame()]), 1);
});

Deno.test("a scan gives each frame with its numbers and offset, and nothing of the frame before", async () => {
  const text = JSON.stringify({ SceneInfo: [jsonFrame({ SceneId: 4 }), jsonFrame({ BezierCurveData: null })] });
  const seen = [];
  await scanHdr10PlusJson(utf8(text), ({ index, offset, sceneId, metadata }) => {
    seen.push([index, offset, sceneId, metadata.windows[0].bezier_curve_anchors.length]);
  });
  assert.deepEqual(seen, [[0, 14, 4, 3], [1, text.lastIndexOf('{"Bezier'), -1, 0]]);
});

Deno.test("bad JSON is refused with its path, line or limit", async () => {
  const second = (frame) => JSON.stringify({ SceneInfo: [jsonFrame(), frame] }, null, 1);
  await refused(second(jsonFrame({}, { AverageRGB: "9" })), /^SceneInfo\[1\].LuminanceParameters.AverageRGB is "9"/);
  await refused('/* one\ntwo */ {\r\n"SceneInfo": 5}', /^SceneInfo is 5; it must be a list \(line 3\)/);
  await refused(second(jsonFrame({}, { MaxScl: [1, 2, -3] })), /MaxScl\[2\] is -3/);
  await refused(second(jsonFrame({}, { AverageRGB: 1.5 })), /AverageRGB is 1.5/);
  await refused(second(jsonFrame({ LuminanceParameters: undefined })), /SceneInfo\[1\].LuminanceParameters is missing/);
  await refused(second(jsonFrame({}, { AverageRGB: 131072 })), /^Frame 1: average_maxrgb\[0\] is 131072/);
  await refused(second(jsonFrame({}, { MaxScl: Array(65).fill(0) })), /limit of 64/);
  await refused(
    [legacyFrame(2, { BezierCurveData: { KneePointX: 0, KneePointY: 0, NumberOfAnchors: 1 } })],
    /Anchor0 is missing/,
  );
  await refused(second(jsonFrame()).slice(0, -40), /ends early/);
  await refused(`${second(jsonFrame())} x`, /found "x" in place of the end/);
  await refused("\0\0\0\x01@", /found binary data in place of/);
  await refused(`{"a": ${"[".repeat(40)}`, /limit of 32/);
  await refused(`{"a": "${"x".repeat(2 << 20)}"}`, /limit of 256 KiB/);
  await refused({ remove: [] }, /SceneInfo is missing/);
  await refused({ SceneInfo: [] }, /no HDR10\+ frames/);
  await refused(" \n", /empty/);
});
