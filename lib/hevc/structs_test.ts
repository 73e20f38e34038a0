import assert from "node:assert/strict";
import { validateStruct } from "../validate/struct.ts";
import { hrdBitRate, hrdCpbSize, spsMaxLatencyPictures, spsMaxLatencyPicturesAt } from "./sub_layer.ts";

const cpb = { bit_rate_value_minus1: 2 ** 32 - 2, cpb_size_value_minus1: 9, cbr_flag: false };
const ordering = {
  sps_max_dec_pic_buffering_minus1: [2, 6],
  sps_max_num_reorder_pics: [0, 2],
  sps_max_latency_increase_plus1: [0, 5],
};

Deno.test("BitRate and CpbSize are exact, for access units and for decoding units", () => {
  assert.equal(hrdBitRate(cpb, { scale: 15 }), (2n ** 32n - 1n) * 2n ** 21n);
  assert.equal(hrdCpbSize(cpb, { scale: 2 }), 640n);
  const du = { ...cpb, bit_rate_du_value_minus1: 2n ** 60n, cpb_size_du_value_minus1: 0 };
  assert.equal(hrdBitRate(du, { scale: 0, subPicHrdFlag: true }), 2n ** 66n + 64n);
  assert.equal(hrdCpbSize(du, { scale: 3, subPicHrdFlag: true }), 128n);
});

Deno.test("an absent decoding unit value is inferred from the level", () => {
  const inferred = { vclFactor: 1000, nalFactor: 1100, max: 2n ** 53n + 1n };
  assert.equal(
    hrdCpbSize(cpb, { scale: 0, subPicHrdFlag: true, inferred: { ...inferred, hrd: "vcl" } }),
    1000n * (2n ** 53n + 1n),
  );
  assert.equal(
    hrdBitRate(cpb, { scale: 0, subPicHrdFlag: true, inferred: { ...inferred, hrd: "nal" } }),
    1100n * (2n ** 53n + 1n),
  );
  assert.throws(() => hrdBitRate(cpb, { scale: 0, subPicHrdFlag: true }), /bit_rate_du_value_minus1 is absent/);
});

Deno.test("SpsMaxLatencyPictures is null without a limit or a sub-layer", () => {
  assert.deepEqual(spsMaxLatencyPictures(ordering), [null, 6]);
  assert.equal(spsMaxLatencyPicturesAt(ordering, 2), null);
});

Deno.test("level rules run with a context, and are listed as not checked without", () => {
  const bare = validateStruct({ type: "SubLayerOrderingInfo", value: ordering });
  assert.deepEqual([bare.verdict, bare.notChecked.length], ["pass", 1]);
  const full = validateStruct({
    type: "SubLayerOrderingInfo",
    value: ordering,
    context: { level: 5.1, width: 3840, height: 2160 },
  });
  assert.deepEqual([full.findings.map(({ rule }) => rule), full.notChecked], [["hevc/level-dpb-size"], []]);
  const rate = validateStruct({
    type: "SubLayerHrdParameters",
    value: [cpb],
    context: { level: "4", bit_rate_scale: 0, cpb_size_scale: 0 },
  });
  assert.match(rate.findings[0].message, /at most 13200000 at level 4, Main tier/);
});

Deno.test("a mistyped field is named by its path", () => {
  const check = (type, value) => () => validateStruct({ type, value });
  assert.throws(check("SubLayerHrdParameters", [cpb, { ...cpb, cbr_flag: "no" }]), /value\[1\]\.cbr_flag is "no"/);
  assert.throws(
    check("SubLayerHrdParameters", [{ ...cpb, cbr_flg: true }]),
    /value\[0\]\.cbr_flg is not a known key\. Did you mean "cbr_flag"/,
  );
  assert.throws(
    check("SubLayerOrderingInfo", { ...ordering, sps_max_num_reorder_pics: [0] }),
    /value\.sps_max_num_reorder_pics has 1 entries/,
  );
});
