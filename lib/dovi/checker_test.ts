import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import * as build from "../../scripts/vectors/dovi/build.ts";
import { BitReader } from "../bits/reader.ts";
import { BitWriter } from "../bits/writer.ts";
import { Picture } from "../media/picture.ts";
import { StructReader } from "../media/struct_reader.ts";
import { Findings } from "../rule/findings.ts";
import { validate } from "../validate/validate.ts";
import { lowestDoviLevel } from "./checkers/levels.ts";
import { DoviRecord, doviRecord } from "./checkers/record.ts";
import { DoviChecker } from "./checker.ts";
import { RpuEncoder } from "./syntax/encode.ts";

const { blocks, rpu, rpuFile } = build;
const UHD = {
  width: 3840,
  height: 2160,
  bitDepth: 10,
  chroma: "4:2:0",
  colour: { primaries: 9, transfer: 16, matrix: 9, fullRange: false },
  frameRate: { num: 24000, den: 1001 },
};

/** Each of `pictures` has an `rpu` or other fields of a Picture. */
function check(pictures, { format = UHD, entry, series = false } = {}) {
  const findings = new Findings();
  const checker = new DoviChecker({ codec: "hevc", findings, structs: new StructReader(), series });
  if (entry) checker.configure({ offset: 0, type: "hvc1", ...entry });
  pictures.forEach(({ rpu, ...fields }, index) => {
    const picture = Object.assign(new Picture(format), { index }, fields);
    if (rpu) picture.rpus = [{ bytes: new RpuEncoder().payload(rpu), offset: index }];
    checker.picture(picture);
    checker.output(picture);
  });
  const summary = checker.end();
  const found = Object.fromEntries(findings.list.map(({ rule, count }) => [rule, count]));
  return { ...summary, found, skipped: findings.notChecked.map(({ what }) => what).join() };
}

const record = (values) => ({ dovi: { type: "dvcC", offset: 0, bytes: build.recordBytes(values) } });
const PROFILE_7 = { dv_profile: 7, dv_level: 6, el_present_flag: 1, dv_bl_signal_compatibility_id: 6 };

Deno.test("ordinary RPU files have no error and no warning", async () => {
  const ordinary = {
    "an unknown level": [rpu((r) => r.dm.cmv40.blocks.unshift(build.opaqueBlock(77, 9)))],
    "blocks out of order": [rpu(blocks(8, { target_display_index: 48 }, {}), ({ dm }) => {
      dm.cmv29.blocks.reverse();
      dm.cmv40.blocks.reverse();
    })],
    "reuse of earlier state": [rpu(), rpu({ header: { vdr_seq_info_present_flag: 0 } }), rpu(build.compressed)],
    "no display management data": [rpu({ header: { vdr_dm_metadata_present_flag: 0 } })],
    "zeros after an RPU": [rpu({ trailing_zeros: 1 }), rpu({ trailing_zeros: 2 }), rpu({ trailing_zeros: 9 })],
  };
  for (const [name, rpus] of Object.entries(ordinary)) {
    const { findings, streams } = await validate(rpuFile(...rpus));
    assert.deepEqual(findings.filter(({ severity }) => severity !== "info"), [], name);
    assert.equal(streams[0].pictures, rpus.length, name);
    assert.equal(streams[0].profiles[0].profile, "8", name);
    assert.deepEqual(Object.keys(check(rpus.map((rpu) => ({ rpu }))).found), findings.map(({ rule }) => rule), name);
  }
});

Deno.test("the CM version is told for mixed and for compressed RPUs", async () => {
  const detail = async (...rpus) => (await validate(rpuFile(...rpus))).streams[0].profiles[0].detail;
  assert.equal(await detail(rpu(build.cmV29), rpu()), "CM v2.9 and v4.0");
  assert.equal(await detail(rpu(), rpu(build.cmV29, build.compressed)), "CM v4.0");
});

Deno.test("counts stay right where parts of an RPU are not read again", async () => {
  const faulty = (max_pq) =>
    rpu({ header: { vdr_rpu_level: 1 }, dm: { signal: { signal_bit_depth: 7 } } }, blocks(1, { max_pq }), blocks(254));
  const file = rpuFile(rpu(), faulty(1), faulty(1), faulty(2), rpu(), rpu(), faulty(2));
  for (const options of [{}, { inspector() {} }]) {
    const { findings } = await validate(file, options);
    assert.deepEqual(findings.map(({ rule, count, at }) => [rule, count, at.picture]), [
      ["dovi/signal-bit-depth", 4, 1],
      ["dovi/rpu-level", 4, 1],
      ["dovi/level254-present", 4, 1],
    ]);
  }
});

Deno.test("a mapping that changes under the same header is checked", async () => {
  const odd = rpu({ mapping: { mapping_color_space: 1 } });
  const { findings } = await validate(rpuFile(rpu(), odd, rpu(), odd));
  assert.deepEqual(findings.map(({ rule, count }) => [rule, count]), [["dovi/mapping-colour-format", 2]]);
});

Deno.test("blocks without the rest of the display management data, as in profile 10, get only a note", () => {
  const header = { use_prev_vdr_rpu_flag: 1, vdr_dm_metadata_present_flag: 0 };
  const short = rpu({ header, rpu_alignment_zero_bit: 2, remaining: Uint8Array.of(0x30, 8, 6, 0x6d, 0x3a, 0x2d, 0) });
  const entry = { dovi: { type: "dvvC", offset: 0, bytes: build.recordBytes({ dv_level: 6 }) } };
  const { found, skipped } = check([{ rpu: rpu() }, { rpu: short }], { entry });
  assert.deepEqual(found, { "dovi/rpu-unknown-data": 1 });
  assert.match(skipped, /some data/);
});

Deno.test("every flipped bit of an RPU is an error, and the next RPU is checked", () => {
  const good = new RpuEncoder().payload(rpu(build.profile7));
  for (let bit = 0; bit < good.length * 8; bit++) {
    const bytes = good.slice();
    bytes[bit >> 3] ^= 0x80 >> (bit & 7);
    const { found, profiles } = check([{ rpus: [{ bytes, offset: 0 }] }, { rpu: rpu(build.profile7) }]);
    const inCrc = bit >= 8 && bit < (good.length - 1) * 8;
    if (inCrc) assert.equal(found["dovi/rpu-crc"], 1, `bit ${bit}`);
    assert.deepEqual([profiles[0].profile, profiles[0].conforms], ["7", false], `bit ${bit}`);
  }
});

Deno.test("another application's NAL units of type 62 are not taken for RPUs", () => {
  const { found, profiles, skipped } = check([{ rpus: [{ bytes: Uint8Array.of(0x19, 1, 2, 3), offset: 0 }] }, {}]);
  assert.deepEqual([found, profiles], [{}, []]);
  assert.match(skipped, /type 62/);
});

Deno.test("an enhancement layer track is judged by the size of its base layer", () => {
  const format = { ...UHD, width: 1920, height: 1080 };
  const bars = (offset) => [{
    rpu: rpu(build.profile7, blocks(5, { active_area_top_offset: offset, active_area_bottom_offset: offset })),
  }];
  for (const entry of [undefined, {}, record({ ...PROFILE_7, bl_present_flag: 0 })]) {
    const { found, skipped, profiles } = check(bars(600), { format, entry });
    assert.deepEqual([found, profiles[0].profile, profiles[0].lowestLevel], [{}, "7", undefined]);
    assert.match(skipped, /base and enhancement layers/);
    assert.deepEqual(check(bars(1080), { format, entry }).found, { "dovi/level5-active-area": 1 });
  }
  const { found } = check(bars(0), { format, entry: record(PROFILE_7) });
  assert.deepEqual(found, { "dovi/enhancement-layer-missing": 1, "dovi/record-flags": 1 });
});

Deno.test("the base layer track of a dual-track file has no Dolby Vision of its own", () => {
  const { found, profiles } = check([{}], { entry: record({ ...PROFILE_7, rpu_present_flag: 0, el_present_flag: 0 }) });
  assert.deepEqual([found, profiles], [{}, []]);
});

Deno.test("encrypted pictures are not checked, and the record gives the profile", () => {
  const { found, profiles, skipped } = check([{ metadataHidden: true }], { entry: record(PROFILE_7) });
  assert.deepEqual([found, profiles[0].profile, profiles[0].level], [{}, "7", "6"]);
  assert.match(skipped, /encrypted/);
  assert.deepEqual(check([{ rpu: rpu() }, { metadataHidden: true }]).found, {});
});

Deno.test("level 1 is recorded in cd/m²", async () => {
  const rpus = [4095, 3079].map((max_pq) => rpu(blocks(1, { max_pq, avg_pq: 2081 })));
  const ofFile = (await validate(rpuFile(...rpus), { series: true })).streams[0].series;
  assert.deepEqual(check(rpus.map((rpu) => ({ rpu })), { series: true }).series, ofFile);
  assert.deepEqual(ofFile.map(({ mean }) => mean.map(Math.round)), [[10000, 1001], [100, 100], [0, 0]]);
});

Deno.test("a level is the lowest that allows the width and the pixel rate", () => {
  const cases = [[1280, 720, 24, 1], [1280, 720, 25, 2], [1288, 64, 24, 3], [1920, 1080, 60, 5], [3840, 1600, 30, 6]];
  for (const [width, height, num, level] of [...cases, [7680, 4320, 120, 13], [7680, 4320, 121, Infinity]]) {
    assert.equal(lowestDoviLevel(width, height, { num, den: 1 }), level);
  }
});

Deno.test("a record is read as it was written", async () => {
  const bits = (n) => fc.nat(2 ** n - 1);
  const records = fc.record({
    dv_version_major: bits(8),
    dv_version_minor: bits(8),
    dv_profile: bits(7),
    dv_level: bits(6),
    rpu_present_flag: bits(1),
    el_present_flag: bits(1),
    bl_present_flag: bits(1),
    dependency_pid: bits(13),
    dv_bl_signal_compatibility_id: fc.option(bits(4), { nil: undefined }),
    dv_md_compression: bits(2),
  });
  const roundTrip = (values, isDescriptor) => {
    const given = Object.assign(new DoviRecord(), values);
    if (!isDescriptor || given.bl_present_flag) given.dependency_pid = undefined;
    if (given.dv_bl_signal_compatibility_id === undefined) given.dv_md_compression = 0;
    const writer = new BitWriter();
    doviRecord(writer, { ...given }, isDescriptor);
    assert.deepEqual(doviRecord(new BitReader(writer.toBytes()), new DoviRecord(), isDescriptor), given);
  };
  await fc.assert(fc.property(records, fc.boolean(), roundTrip), { seed: 4 });
});
