import assert from "node:assert/strict";
import { accessUnits, annexB, hevcStream, parameterSetUnits } from "../../scripts/vectors/hevc/build.ts";
import { level, size } from "../../scripts/vectors/hevc/parts.ts";
import { concatBytes, fromHex } from "../bits/bytes.ts";
import { demuxAnnexB } from "../container/annexb.ts";
import { toSource } from "../media/source.ts";
import { StructReader } from "../media/struct_reader.ts";
import { Findings } from "../rule/findings.ts";
import { validate } from "../validate/validate.ts";
import { HevcChecker } from "./checker.ts";
import { Nal } from "./syntax/nal.ts";

/** The decoding indices of the pictures, in output order. */
async function outputOrder(pictures) {
  const order = [];
  const context = { codec: "hevc", findings: new Findings(), structs: new StructReader(), series: false };
  const checker = new HevcChecker(context, { picture() {}, output: ({ index }) => order.push(index) });
  const sink = { unit: (unit) => checker.unit(unit), end: () => checker.end() };
  await demuxAnnexB(toSource(hevcStream({ pictures })), { ...context, open: () => sink, wholeUnits: false });
  return order;
}

Deno.test("output order follows the order count, and starts anew at an IDR picture", async () => {
  assert.deepEqual(
    await outputOrder([{}, { poc: 4 }, { poc: 2 }, { type: Nal.IDR_W_RADL }, { type: Nal.RADL_N, poc: -1 }]),
    [0, 2, 1, 4, 3],
  );
});

Deno.test("RASL pictures are output after a CRA picture in mid-stream, but not after a BLA picture or an end", async () => {
  const around = (type, after = []) =>
    outputOrder([{ after }, { type, poc: 8 }, { type: Nal.RASL_N, poc: 7 }, { poc: 9 }]);
  assert.deepEqual(await around(Nal.CRA), [0, 2, 1, 3]);
  assert.deepEqual(await around(Nal.BLA_W_LP), [0, 1, 3]);
  assert.deepEqual(await around(Nal.CRA, [fromHex("4801")]), [0, 1, 3]);
});

Deno.test("checking resumes after a damaged unit, which is located", async () => {
  const units = accessUnits({
    pictures: [{}, { refs: [0] }, { refs: [1] }, { type: Nal.IDR_N_LP }, { poc: 2, refs: [1] }],
    hash: false,
  }).flat();
  units[4] = units[4].subarray(0, 3);
  const { findings, streams, notChecked } = await validate(annexB(units));
  assert.deepEqual(findings.map(({ rule, at }) => [rule, at.picture]), [["hevc/unreadable", 1], [
    "hevc/reference-missing",
    4,
  ]]);
  assert.equal(findings[0].at.byte, annexB(units.slice(0, 4)).length + 4);
  assert.equal(streams[0].pictures, 5);
  assert.match(notChecked[0].what, /up to the next IRAP picture/);
});

Deno.test("repeats fold into one finding with a count, also for identical parameter sets", async () => {
  const one = hevcStream({ pps: { pps_cb_qp_offset: 13 } });
  const { findings } = await validate(concatBytes([one, one, one]));
  assert.deepEqual(findings.map(({ rule, count, at }) => [rule, count, at.picture]), [[
    "hevc/pps-cb-qp-offset-range",
    3,
    0,
  ]]);
});

Deno.test("the report gives the format, the codec string and the lowest level", async () => {
  const cropped = {
    conformance_window_flag: 1,
    conf_win_bottom_offset: 4,
    vui: { vui_time_scale: 60_000, vui_num_units_in_tick: 1001 },
  };
  const { streams: [stream] } = await validate(
    hevcStream({ sps: [level(153), size(1920, 1088), cropped], pictures: [{}, {}] }),
  );
  assert.deepEqual([stream.video.width, stream.video.height, stream.video.frameRate], [1920, 1080, {
    num: 60_000,
    den: 1001,
  }]);
  assert.equal(stream.codecString, "hvc1.2.4.L153.90");
  // 1920 × 1088 × 59.94 samples a second are above level 4's 66,846,720 and within level 4.1's 133,693,440.
  assert.deepEqual(stream.profiles, [{
    standard: "hevc",
    profile: "Main 10",
    tier: "Main",
    level: "5.1",
    lowestLevel: "4.1",
    lowestLevels: { Main: "4.1", High: "4.1" },
    conforms: true,
  }]);
});

Deno.test("layers above the base, and rates without timing, are listed as not checked", async () => {
  const untimed = {
    sps: { vui: { vui_timing_info_present_flag: 0 } },
    pictures: [{ after: [fromHex("0209 80")] }, {}],
  };
  const whats = async (options) => (await validate(hevcStream(untimed), options)).notChecked.map(({ what }) => what);
  assert.deepEqual(await whats({}), ["layers above the base", "the level's sample rate and bit rate"]);
  assert.deepEqual(await whats({ frameRate: 25 }), ["layers above the base"]);
});

Deno.test("a slice header of a thousand entry points is read whole", async () => {
  const header = {
    num_entry_point_offsets: 1000,
    offset_len_minus1: 15,
    entry_point_offset_minus1: new Array(1000).fill(0),
  };
  const spec = {
    sps: [level(180), size(64, 16 * 1001), { log2_diff_max_min_luma_coding_block_size: 1 }],
    pps: { entropy_coding_sync_enabled_flag: 1 },
  };
  const { findings } = await validate(hevcStream({ ...spec, pictures: [{ slices: [header], dataSize: 1001 }] }));
  assert.deepEqual(findings.map(({ rule }) => rule), ["hevc/level-ctb-size"]);
});

/** The findings, as "RULE@PICTURExCOUNT", of parts of twenty pictures. Only those that say so bring their parameter sets. */
async function joined(...parts) {
  const units = parts.flatMap(({ sets, slices = () => ({}), ...spec }, part) => {
    const pictures = Array.from({ length: 20 }, (_, i) => ({
      parameterSets: i === 0 && (part === 0 || sets === true),
      refs: i === 0 ? [] : [i - 1],
      slices: [slices(i)],
    }));
    return accessUnits({ ...spec, pictures }).flat();
  });
  const { findings } = await validate(annexB(units));
  return findings.map(({ rule, at, count }) => `${rule.slice(5)}@${at.picture}x${count}`);
}
const UNLIKE = { sps: { log2_max_pic_order_cnt_lsb_minus4: 7, sample_adaptive_offset_enabled_flag: 1 } };
const badQp = (...pictures) => ({ slices: (i) => pictures.includes(i) ? { slice_qp_delta: 26 } : {} });

Deno.test("an unlike encode without its parameter sets gives one finding, at its first key frame", async () => {
  assert.deepEqual(await joined({}, UNLIKE, UNLIKE), ["join-without-parameter-sets@20x1"]);
  assert.deepEqual(await joined({}, { ...UNLIKE, sets: true }), []);
});

Deno.test("after a join, slices are judged again once they fit their parameter sets", async () => {
  const join = "join-without-parameter-sets@20x1";
  assert.deepEqual(await joined({}, UNLIKE, {}, badQp(1)), [join, "slice-qp-range@61x1"]);
  assert.deepEqual(await joined({}, UNLIKE, { ...UNLIKE, ...badQp(1), sets: true }), [join, "slice-qp-range@41x1"]);
});

Deno.test("slice errors after a key frame that are no join keep their own rules, places and counts", async () => {
  assert.deepEqual(await joined({}, badQp(0, 1, 2, 3, 4, 5, 6, 7, 8)), ["slice-qp-range@20x9"]);
  const misaligned = { slices: (i) => i === 1 ? { alignment_bit_equal_to_one: 0 } : {} };
  assert.deepEqual(await joined({}, misaligned), ["slice-header-alignment@21x1"]);
});

Deno.test("derailed headers that start before a key frame are not taken for a join", async () => {
  const damaged = (...pictures) => ({ slices: (i) => pictures.includes(i) ? { alignment_bit_equal_to_one: 0 } : {} });
  assert.deepEqual(await joined(damaged(15), damaged(0, 1, 2, 3)), ["slice-header-alignment@15x5"]);
});

Deno.test("a block size too large for a number gives no size of tiles", async () => {
  const pps = { tiles_enabled_flag: 1, num_tile_columns_minus1: 1 };
  const sets = parameterSetUnits({ sps: { log2_diff_max_min_luma_coding_block_size: 1025 }, pps });
  const { findings } = await validate(annexB([...sets, ...accessUnits()[0].slice(3)]));
  const rules = findings.map(({ rule }) => rule);
  assert.deepEqual([rules.includes("hevc/ctb-size"), rules.includes("hevc/profile-tile-size")], [true, false]);
});
