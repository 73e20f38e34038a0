import assert from "node:assert/strict";
import { concatBytes } from "../../bits/bytes.ts";
import { hlgMapping } from "../defaults.ts";
import { rpuProfile } from "../profile.ts";
import { bytesWritten, rpusWritten, SAMPLE_CONFIG, SAMPLE_FILE } from "../../../scripts/fixtures/rpus.ts";
import { findBlock, findBlocks, type Rpu } from "../syntax/mod.ts";
import type { RpuGeneratorConfig } from "./config.ts";
import { generateRpus, type RpuConfigSource, type RpuGeneratorOptions } from "./generate.ts";

const generate = (source: RpuConfigSource, options?: RpuGeneratorOptions) =>
  rpusWritten((output) => generateRpus(source, output, options));
const peaks = (rpus: Rpu[]) => rpus.map((rpu) => findBlock(rpu.dm, 1)?.max_pq);
const cuts = (rpus: Rpu[]) => rpus.map((rpu) => rpu.dm?.scene_refresh_flag);
const level1 = (max_pq: number) => ({ Level1: { min_pq: 99, max_pq, avg_pq: 0 } });

Deno.test("a config gives the bytes of dovi_tool", async () => {
  assert.deepEqual(await bytesWritten((output) => generateRpus({ config: SAMPLE_CONFIG }, output)), SAMPLE_FILE);
});

Deno.test("frames replace shots, which replace defaults, and level 1 is clamped", async () => {
  const config: RpuGeneratorConfig = {
    cm_version: "V29",
    default_metadata_blocks: [level1(0), { Level2: { target_max_pq: 3079 } }],
    shots: [{ duration: 1 }, {
      duration: 3,
      metadata_blocks: [level1(3000), { Level2: { target_max_pq: 2081 } }],
      frame_edits: [{ edit_offset: 1, metadata_blocks: [level1(5000)] }],
    }],
  };
  const rpus = await generate({ config });
  assert.deepEqual([peaks(rpus), cuts(rpus)], [[2081, 3000, 4095, 3000], [1, 1, 0, 0]]);
  assert.deepEqual([findBlock(rpus[0].dm, 1)?.min_pq, findBlock(rpus[0].dm, 1)?.avg_pq], [12, 819]);
  assert.deepEqual(findBlocks(rpus[2].dm, 2).map((trim) => trim.target_max_pq), [2081, 3079]);
  const hlg = await generate({ config }, { profile: "8.4", longPlayMode: true });
  assert.deepEqual([cuts(hlg), hlg[0].mapping, hlg[0].dm?.signal?.source_min_pq], [[1, 1, 1, 1], hlgMapping(), 62]);
  assert.equal(rpuProfile((await generate({ config }, { profile: "5" }))[0].header), 5);
});

Deno.test("a bad config is named", async () => {
  const blocks = (...default_metadata_blocks: object[]) => ({ length: 1, default_metadata_blocks });
  for (
    const [config, message] of [
      [{}, /no frames to generate/],
      [{ lenght: 1 }, /lenght is not a known key. Did you mean "length"/],
      [{ length: 2, shots: [{ duration: 1 }] }, /length is 2, but the shots add up to 1/],
      [{ length: 1e12 }, /length is 1000000000000/],
      [blocks({ Level7: {} }), /\[0\].Level7 is not a known key/],
      [blocks({ Level8: { length: 11 } }), /Level8.length is 11/],
      [blocks({ Level9: { length: 17 } }), /source_primary_index is 0; it must be 255/],
      [blocks({ Level10: { target_display_index: 1 } }), /no preset display/],
      [blocks(...[1, 2, 3, 4, 5, 6].map((i) => ({ Level8: { target_display_index: i } }))), /more than 5 blocks/],
      [{ ...blocks({ Level8: {} }), cm_version: "V29" }, /needs CM v4.0/],
    ] as const
  ) await assert.rejects(generate({ config: config as RpuGeneratorConfig }), message);
});

Deno.test("HDR10+ gives the shots and their peaks", async () => {
  const frame = (scale: number) => ({
    LuminanceParameters: {
      AverageRGB: 1000,
      MaxScl: [4, 0, 0].map((v) => v * scale),
      LuminanceDistributions: { DistributionIndex: [50, 99], DistributionValues: [scale, 0.6 * scale] },
    },
  });
  const SceneInfoSummary = { SceneFirstFrameIndex: [7, 9], SceneFrameNumbers: [2, 1] };
  const hdr10plus = new Blob([JSON.stringify({ SceneInfo: [10000, 20000, 10].map(frame), SceneInfoSummary })]);
  // 1000, 600, 4000 and 1051 cd/m².
  const expected = { histogram: 3079, histogram99: 2851, "max-scl": 3696, "max-scl-luminance": 3101 };
  for (const [peakSource, peak] of Object.entries(expected) as [keyof typeof expected, number][]) {
    const rpus = await generate({
      config: { shots: [{ duration: 0, metadata_blocks: [level1(4000)] }] },
      hdr10plus,
      peakSource,
    });
    assert.deepEqual([peaks(rpus), cuts(rpus)], [[peak, peak, 2081], [1, 0, 1]]);
  }
});

Deno.test("madVR gives scene peaks or custom targets, and fills in level 6", async () => {
  const words = Uint32Array.of(5, 32, 1, 2, 3, 950, 180, 0, /* the scene */ 0, 2, 1000);
  const records = new Uint16Array(2 * 288 + 2);
  records[1 + 20] = records[288 + 1 + 40] = 64000;
  records.set([600, 4000], 2 * 288);
  const madvr = concatBytes([
    new TextEncoder().encode("mvr+"),
    new Uint8Array(words.buffer),
    new Uint8Array(records.buffer),
  ]);
  const config = { level6: { ...SAMPLE_CONFIG.level6!, max_content_light_level: 0 } };
  const rpus = await generate({ config, madvr });
  // Bin 40 counts as 40 × 1.5 / 64 of the signal for 100 cd/m².
  assert.deepEqual([peaks(rpus), findBlock(rpus[0].dm, 1)?.avg_pq], [[3079, 3079], 1951]);
  const level6 = findBlock(rpus[0].dm, 6);
  assert.deepEqual([level6?.max_content_light_level, level6?.max_frame_average_light_level], [950, 200]);
  assert.deepEqual(peaks(await generate({ config, madvr, useCustomTargets: true })), [2851, 3696]);
  await assert.rejects(generate({ config, madvr: madvr.subarray(0, 100) }), /ends inside its frames/);
  await assert.rejects(generate({ config, madvr: SAMPLE_FILE }), /not a madVR/);
});
