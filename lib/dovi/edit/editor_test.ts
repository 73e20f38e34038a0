import assert from "node:assert/strict";
import { defaultRpu, hlgMapping, identityMapping, iptSignal } from "../defaults.ts";
import { enhancementLayerType, rpuProfile } from "../profile.ts";
import { decodeRpu, encodeRpu } from "../rpus.ts";
import { bytesWritten, numberedRpus, rpuFileOf, rpusWritten, SAMPLE_FILE } from "../../../scripts/fixtures/rpus.ts";
import { codedLevel, findBlock, newBlock, type Rpu } from "../syntax/mod.ts";
import { parseRpuEditorConfig, type RpuEditorConfig } from "./config.ts";
import { editRpus } from "./editor.ts";
import { conversionWarnings, convertRpu, RpuTransform } from "./transform.ts";

const edit = (rpus: Rpu[], config: RpuEditorConfig, source?: Rpu[]) =>
  rpusWritten((output) => editRpus(rpuFileOf(rpus), output, config, { sourceRpu: source && rpuFileOf(source) }));
const frameNumbers = (rpus: Rpu[]) => rpus.map((rpu) => findBlock(rpu.dm, 1)?.min_pq);
const levels = ({ dm }: Rpu) => [dm?.cmv29, dm?.cmv40].map((list) => list?.blocks.map(codedLevel));
const bars = (id: number, top: number) => ({ id, left: 0, right: 0, top, bottom: top });

Deno.test("modes 0, 1 and 4 give the bytes of dovi_tool", async () => {
  assert.deepEqual(await bytesWritten((output) => editRpus(SAMPLE_FILE, output, { mode: 0 })), SAMPLE_FILE);
  for (const [mode, crc] of [[1, 3062575682], [4, 1921033234]] as const) {
    assert.equal((await edit([decodeRpu(SAMPLE_FILE)], { mode }))[0].rpu_data_crc32, crc);
  }
});

Deno.test("mode 2 drops the mapping of a full layer and of profile 5; mode 5 keeps it", async () => {
  const minimal = convertRpu({ ...defaultRpu(), mapping: hlgMapping() }, { mode: 1 });
  const full = structuredClone(minimal);
  full.mapping!.nlq!.components[1].nlq_offset = 512;
  const ipt = { ...defaultRpu(), mapping: hlgMapping() };
  Object.assign(ipt.header, { vdr_rpu_profile: 0, bl_video_full_range_flag: 1 });
  Object.assign(ipt.dm.signal, iptSignal());
  assert.deepEqual([minimal, full].map(enhancementLayerType), ["MEL", "FEL"]);

  const converted = await edit([minimal, full, ipt], { mode: 2 });
  assert.deepEqual(converted.map((rpu) => rpu.mapping), [hlgMapping(), identityMapping(), identityMapping()]);
  assert.deepEqual(converted.map((rpu) => rpuProfile(rpu.header)), [8, 8, 8]);
  assert.equal(converted[2].dm?.signal?.ycc_to_rgb_coef[0], 9574);
  assert.deepEqual((await edit([full], { mode: 5 }))[0].mapping, hlgMapping());
  await assert.rejects(edit([full, ipt], { mode: 5 }), /Frame 1: Mode 5 converts profiles 7 and 8; .* profile 5/);
});

Deno.test("mode 4 keeps compressed and absent display data readable", async () => {
  const [compressed, absent] = numberedRpus(2);
  compressed.header.reserved_zero_3bits = 1;
  absent.header.vdr_dm_metadata_present_flag = 0;
  assert.deepEqual(frameNumbers(await edit([compressed, absent], { mode: 4 })), [0, undefined]);
});

Deno.test("ranges count input frames; duplicates count what is left", async () => {
  const rpus = await edit(numberedRpus(6), {
    remove: ["1-2", "5"],
    duplicate: [{ source: 0, offset: 0, length: 1 }, { source: 1, offset: 3, length: 2 }],
    scene_cuts: { "4": true, "0-4": false, all: true },
    active_area: { presets: [bars(7, 10), bars(8, 20)], edits: { "3-3": 8, ALL: 7 } },
  });
  assert.deepEqual(frameNumbers(rpus), [0, 0, 3, 4, 3, 3]);
  assert.deepEqual(rpus.map((rpu) => rpu.dm?.scene_refresh_flag), [0, 0, 0, 1, 0, 0]);
  assert.deepEqual(rpus.map((rpu) => findBlock(rpu.dm, 5)?.active_area_top_offset), [10, 10, 20, 10, 20, 20]);
});

Deno.test("blocks are set, dropped and sorted, and unknown ones survive", async () => {
  const rpu = defaultRpu();
  const unknown = { level: 0 as const, ext_block_level: 15, length: 2, data: new Uint8Array([0, 3]) };
  rpu.dm.cmv29.blocks.unshift(unknown);
  rpu.dm.cmv40!.blocks.push(unknown);
  const [edited] = await edit([rpu], {
    max_pq: 4095,
    level9: "BT.2020",
    level11: { content_type: 2, whitepoint: 3, reference_mode_flag: false },
    level255: { dm_debug1: 9 },
    active_area: { drop_l5: "zeroes" },
  });
  assert.deepEqual(levels(edited), [[1, 6, 15, 255], [9, 11, 15, 254]]);
  assert.deepEqual([edited.dm?.cmv29.blocks[2], edited.dm?.cmv40?.blocks[2]], [unknown, unknown]);
  assert.deepEqual([findBlock(edited.dm, 9)?.source_primary_index, edited.dm?.signal?.source_max_pq], [2, 4095]);
  assert.deepEqual(levels((await edit([rpu], { remove_cmv4: true, level9: "ACES" }))[0]), [[15, 1, 5, 6], undefined]);
});

Deno.test("levels are copied from a second file", async () => {
  const source = numberedRpus(3).reverse();
  for (const rpu of source) rpu.dm.cmv40!.blocks.unshift(newBlock(8));
  const old = numberedRpus(3, "2.9");
  assert.deepEqual(frameNumbers(await edit(old, { rpu_levels: [1] }, source)), [2, 1, 0]);
  assert.deepEqual(frameNumbers(await edit(old, { rpu_levels: [1], remove: ["0"] }, source.slice(1))), [1, 0]);
  assert.deepEqual(levels((await edit(old, { rpu_levels: [8], allow_cmv4_transfer: true }, source))[0])[1], [8, 254]);
  await assert.rejects(edit(old, { rpu_levels: [8] }, source), /Frame 0: A level 8 block needs CM v4.0/);
  await assert.rejects(edit(old, { rpu_levels: [1] }, source.slice(1)), /source_rpu has 2 frames, but the input has 3/);
});

Deno.test("a bad config is named", async () => {
  for (
    const [config, message] of [
      [{ remove: ["2-1"] }, /"2-1" in remove ends before/],
      [{ remove: ["x"] }, /"x" in remove must be/],
      [{ scene_cuts: { "0-3": true } }, /"0-3" in scene_cuts goes past the last frame, which is 2/],
      [{ remove: ["0-2"] }, /removes all 3 frames/],
      [{ duplicate: [{ source: 3, offset: 0, length: 1 }] }, /duplicate\[0\].source is 3/],
      [{ duplicate: [{ source: 0, offset: 0, length: 1 << 23 }] }, /the limit is 8388608/],
      [{ active_area: { edits: { all: 1 } } }, /active_area.edits\["all"\] is 1/],
      [{ mdoe: 2 }, /mdoe is not a known key. Did you mean "mode"/],
      [{ mode: 6 }, /mode is 6/],
    ] as const
  ) await assert.rejects(edit(numberedRpus(3), config as RpuEditorConfig), message);

  const warnings: string[] = [];
  const config = parseRpuEditorConfig('{ /* debug */ "level255": { "x": 1 }, }', (text) => warnings.push(text));
  assert.deepEqual([config.level255?.dm_run_mode, warnings], [0, ["level255.x is not a known key, and is ignored."]]);
});

Deno.test("the stream transform converts between carriages, repeats its result and names a damaged frame", () => {
  const transform = new RpuTransform({ mode: 1 }, "t35", "nal");
  const [first, second] = numberedRpus(2).map((rpu) => encodeRpu(rpu, "t35"));
  const results = [first, first, second, first].map((bytes, i) =>
    decodeRpu(transform.apply(bytes, 0, bytes.length, i))
  );
  assert.deepEqual(frameNumbers(results), [0, 0, 1, 0]);
  assert.deepEqual(results.map(enhancementLayerType), ["MEL", "MEL", "MEL", "MEL"]);
  assert.throws(() => transform.apply(first, 0, 40, 4), /frame 4 is damaged/);
  assert.match(
    conversionWarnings({ mode: 1, editConfig: { remove: ["0"] } }).join(),
    /replaces --mode.*ignores remove/,
  );
});
