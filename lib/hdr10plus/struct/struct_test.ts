import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { anyMessage } from "../../../scripts/vectors/hdr10plus/arbitrary.ts";
import { largestMessage, messageOf } from "../../../scripts/vectors/hdr10plus/build.ts";
import { fromHex } from "../../bits/bytes.ts";
import { validateStruct } from "../../validate/struct.ts";
import { encodeHdr10Plus } from "../syntax/t35.ts";
import {
  addAVDynamicHDRPlusSideData,
  avDynamicHDRPlusFromT35,
  avDynamicHDRPlusT35Size,
  avDynamicHDRPlusToT35,
  newAVDynamicHDRPlus,
} from "./av_dynamic.ts";
import {
  decodeHdr10PlusDynamicMeta,
  encodeHdr10PlusDynamicMeta,
  hdr10PlusDynamicMetaFromFull,
  hdr10PlusDynamicMetaToFull,
  newHdr10PlusDynamicMeta,
  validateHdr10PlusDynamicMeta,
} from "./dynamic_meta.ts";

const PICTURE = { width: 64, height: 64 };
const body = (message) => encodeHdr10Plus(message).slice(6);
const fails = (run, message) => assert.throws(run, { name: "InputError", message });

Deno.test("the default message is clean, and side data gets a new one", () => {
  const { findings, notChecked } = validateStruct({ type: "AVDynamicHDRPlus", value: newAVDynamicHDRPlus() });
  assert.deepEqual([findings, notChecked], [[], []]);
  const frame = {};
  const data = addAVDynamicHDRPlusSideData(frame);
  assert.deepEqual(frame, { side_data: [{ type: "AV_FRAME_DATA_DYNAMIC_HDR_PLUS", data }] });
  assert.deepEqual(data.params[0].color_saturation_weight, { num: 8, den: 8 });
});

Deno.test("any payload survives the trip through fractions, and its size is known beforehand", async () => {
  await fc.assert(
    fc.property(anyMessage, fc.constantFrom(undefined, { width: 3840, height: 2160 }), (message, picture) => {
      const parsed = avDynamicHDRPlusFromT35(body(message), picture);
      assert.deepEqual(avDynamicHDRPlusToT35(parsed, { picture }), body(message));
      assert.equal(avDynamicHDRPlusT35Size(parsed), body(message).length);
    }),
    { seed: 40, numRuns: 50 },
  );
});

Deno.test("fractions have the denominators of their steps", () => {
  const value = avDynamicHDRPlusFromT35(body(largestMessage()), PICTURE);
  const { window_lower_right_corner_x, maxscl, knee_point_x, bezier_curve_anchors, fraction_bright_pixels } =
    value.params[1];
  assert.deepEqual(
    [
      window_lower_right_corner_x,
      maxscl[0],
      knee_point_x,
      bezier_curve_anchors[0],
      fraction_bright_pixels,
      value.mastering_display_actual_peak_luminance[1][0],
    ].map(({ num, den }) => `${num}/${den}`),
    ["63/63", "9000/100000", "100/4095", "60/1023", "0/1000", "1/15"],
  );
  const { verdict, notChecked } = validateStruct({ type: "AVDynamicHDRPlus", value, context: PICTURE });
  assert.deepEqual([verdict, notChecked], ["pass", []]);
});

Deno.test("T.35 conversion keeps to 907 bytes and to the caller's buffer", () => {
  const largest = body(largestMessage({ color_saturation_mapping_flag: 1 }));
  const message = avDynamicHDRPlusFromT35(largest);
  assert.equal(avDynamicHDRPlusT35Size(message), 907);
  const into = new Uint8Array(1000);
  assert.equal(avDynamicHDRPlusToT35(message, { into }).buffer, into.buffer);
  assert.deepEqual(into.slice(0, 907), largest);
  fails(() => avDynamicHDRPlusFromT35(into.subarray(0, 908)), /limit is 907/);
  fails(() => avDynamicHDRPlusFromT35(largest.subarray(0, 906)), /ends before/);
  fails(() => avDynamicHDRPlusToT35(message, { into: new Uint8Array(906) }), /needs 907/);
  fails(
    () =>
      avDynamicHDRPlusToT35(
        avDynamicHDRPlusFromT35(body(messageOf([{}, { window_lower_right_corner_x: 9 }])), PICTURE),
      ),
    /params\[1\].window_lower_right_corner_x is 9\/63; give the picture size/,
  );
});

Deno.test("a window on its own lists what needs context, and names a mistyped field", () => {
  const value = avDynamicHDRPlusFromT35(body(messageOf([{}, { center_of_ellipse_x: 64 }])), PICTURE).params[1];
  const check = (context, changes = {}) =>
    validateStruct({ type: "AVHDRPlusColorTransformParams", value: { ...value, ...changes }, context });
  assert.equal(check({}).verdict, "pass");
  assert.match(
    check({}).notChecked.map(({ why }) => why).join(),
    /context.width.*context.window_index.*context.application_version/,
  );
  assert.equal(check(PICTURE).findings[0].message, "center_of_ellipse_x is 64; it must be in the range 0 to 63.");
  assert.equal(
    check({}, { fraction_bright_pixels: { num: 3, den: 2 } }).findings[0].message,
    "fraction_bright_pixels is 1.5; it must be in the range 0 to 1.",
  );
  fails(() => check({}, { knee_point_x: { num: 0.5, den: 1 } }), /^value.knee_point_x.num is 0.5/);
  fails(() => check({ widht: 64 }), /context.widht is not a known key/);
});

Deno.test("the simplified layout has the documented bytes", () => {
  const meta = {
    ...newHdr10PlusDynamicMeta(1000),
    average_maxrgb: 0.29,
    knee_point: [0.1, 1],
    bezier_curve_anchors: [0.0001, 0.5],
  };
  const bytes = fromHex("01 03e8 0b54 0064 03e8 2710 02 0001 1388");
  assert.deepEqual(encodeHdr10PlusDynamicMeta(meta), bytes);
  assert.deepEqual(decodeHdr10PlusDynamicMeta(bytes), { ...meta, maxrgb_percentiles: [] });
  fails(() => decodeHdr10PlusDynamicMeta(bytes.subarray(0, 11)), /num_bezier_curve_anchors is missing/);
  fails(() => decodeHdr10PlusDynamicMeta(bytes.subarray(0, 15)), /bezier_curve_anchors\[1\] is missing/);
  fails(() => encodeHdr10PlusDynamicMeta({ ...meta, average_maxrgb: 7 }), /average_maxrgb .* does not fit 16 bits/);
});

Deno.test("the simplified layout reads back as it was written", async () => {
  const share = fc.nat(0xffff).map((coded) => coded / 10000);
  const metas = fc.record({
    application_version: fc.nat(255),
    targeted_system_display_max_luminance: fc.nat(0xffff),
    average_maxrgb: share,
    fraction_bright_pixels: share,
    knee_point: fc.tuple(share, share),
    bezier_curve_anchors: fc.array(share, { maxLength: 12 }),
  }).map((fields) => ({ ...fields, maxrgb_percentiles: [] }));
  await fc.assert(
    fc.property(metas, (meta) => assert.deepEqual(decodeHdr10PlusDynamicMeta(encodeHdr10PlusDynamicMeta(meta)), meta)),
    { seed: 9 },
  );
});

Deno.test("the simplified form validates, and converts to and from the full form", () => {
  const meta = newHdr10PlusDynamicMeta(600);
  assert.deepEqual(validateHdr10PlusDynamicMeta(meta), []);
  assert.deepEqual(validateHdr10PlusDynamicMeta({ ...meta, knee_point: [0, 2] }).map(({ field }) => field), [
    "knee_point_y",
  ]);
  fails(() => validateHdr10PlusDynamicMeta({ ...meta, average_maxrgb: NaN }), /average_maxrgb is NaN/);

  const full = hdr10PlusDynamicMetaToFull(meta);
  assert.deepEqual([full.params[0].knee_point_x, full.params[0].distribution_maxrgb[2]], [{ num: 2048, den: 4095 }, {
    percentage: 99,
    percentile: { num: 95000, den: 100000 },
  }]);
  assert.equal(validateStruct({ type: "AVDynamicHDRPlus", value: full }).verdict, "pass");
  assert.deepEqual(hdr10PlusDynamicMetaFromFull(full), {
    ...meta,
    knee_point: [2048 / 4095, 2048 / 4095],
    bezier_curve_anchors: [256 / 1023, 512 / 1023, 767 / 1023],
  });
  assert.deepEqual(
    hdr10PlusDynamicMetaToFull(hdr10PlusDynamicMetaFromFull(newAVDynamicHDRPlus())),
    newAVDynamicHDRPlus(),
  );
});

Deno.test("a struct that counts one window and has none fails", () => {
  const value = { ...newAVDynamicHDRPlus(), num_windows: 1, params: [] };
  assert.equal(validateStruct({ type: "AVDynamicHDRPlus", value }).verdict, "fail");
});

Deno.test("a flag may be given as true or false", () => {
  const [window] = newAVDynamicHDRPlus().params;
  const verdictWith = (color_saturation_mapping_flag) =>
    validateStruct({
      type: "AVHDRPlusColorTransformParams",
      value: { ...window, tone_mapping_flag: false, color_saturation_mapping_flag },
    }).verdict;
  assert.deepEqual([verdictWith(false), verdictWith(true)], ["pass", "fail"]);
});
