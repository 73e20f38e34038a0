import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { convertRpu } from "../edit/transform.ts";
import { decodeRpu } from "../rpus.ts";
import { bytesWritten, numberedRpus, rpuFileOf, SAMPLE_FILE } from "../../../scripts/fixtures/rpus.ts";
import { newBlock, type Rpu } from "../syntax/mod.ts";
import { exportRpus } from "./export.ts";
import { formatRpuSummary, RpuTally, summarizeRpus } from "./summary.ts";

const exported = async (rpus: Rpu[], kind: string) =>
  new TextDecoder().decode(await bytesWritten((output) => exportRpus(rpuFileOf(rpus), { [kind]: output })));

Deno.test("the JSON has the bytes of dovi_tool, with NLQ and with MMR", async () => {
  for (const [mode, digest] of [[1, "419d67f809883353"], [4, "9c7336b9d71ddb4e"]] as const) {
    const json = await exported([convertRpu(decodeRpu(SAMPLE_FILE), { mode })], "all");
    assert.equal(createHash("sha256").update(json).digest("hex").slice(0, 16), digest);
  }
});

Deno.test("every frame is exported, with its unknown blocks and optional fields", async () => {
  const rpus = numberedRpus(100);
  rpus[99].dm.cmv40!.blocks = [newBlock(8, { length: 12 }), {
    level: 0,
    ext_block_level: 7,
    length: 1,
    data: Uint8Array.of(9),
  }];
  const data = JSON.parse(await exported(rpus, "all")).map((rpu: { vdr_dm_data: unknown }) => rpu.vdr_dm_data);
  assert.equal(data[98].cmv29_metadata.ext_metadata_blocks[0].Level1.min_pq, 98);
  const [trim, unknown] = data[99].cmv40_metadata.ext_metadata_blocks;
  assert.equal(Object.keys(trim.Level8).at(-1), "target_mid_contrast");
  assert.deepEqual(unknown, { Reserved: { ext_block_length: 1, ext_block_level: 7, data: [9] } });
});

Deno.test("scenes and active areas are listed, and no scene at all is an error", async () => {
  const rpus = numberedRpus(4);
  rpus[2].dm.scene_refresh_flag = 1;
  rpus[2].dm.cmv29.blocks[1] = newBlock(5, { active_area_top_offset: 140 });
  assert.equal(await exported(rpus, "scenes"), "0\n2\n");
  const { presets, edits } = JSON.parse(await exported(rpus, "level5"));
  assert.deepEqual([presets[1], edits], [{ id: 1, left: 0, right: 0, top: 140, bottom: 0 }, {
    "0-1": 0,
    "2-2": 1,
    "3-3": 0,
  }]);
  await assert.rejects(exported([rpus[1]], "scenes"), /No frame/);
});

Deno.test("the summary has the text of dovi_tool", async () => {
  assert.deepEqual(formatRpuSummary(await summarizeRpus(SAMPLE_FILE)).split("\n  "), [
    "Summary:",
    "Frames: 1",
    "Profile: 8",
    "DM version: 2 (CM v4.0)",
    "Scene/shot count: 1",
    "RPU mastering display: 0.0050/4000 nits",
    "RPU content light level (L1): MaxCLL: 838.20 nits, MaxFALL: 22.25 nits",
    "L6 metadata: Mastering display: 0.0050/4000 nits. MaxCLL: 900 nits, MaxFALL: 200 nits",
    "L5 offsets: top=0, bottom=0, left=0, right=0",
    "L9 MDP: DCI-P3 D65",
  ]);
  const [old] = numberedRpus(1, "2.9");
  old.dm.cmv29.blocks.push(newBlock(2, { target_max_pq: 2851 }));
  const mixed = formatRpuSummary(
    await summarizeRpus(rpuFileOf([decodeRpu(SAMPLE_FILE), convertRpu(old, { mode: 1 })])),
  );
  assert.match(
    mixed,
    /Profiles: 7 \(MEL\), 8\n.*1 \+ 2 .*\n {4}v2.9 count: 2\n {4}v4.0 count: 1[^]*L2 trims: 600 nits/,
  );
});

Deno.test("a summary lists no more values of level 6 than its limit, and says so", () => {
  const [rpu] = numberedRpus(1);
  const tally = new RpuTally();
  for (let k = 0; k <= 10_000; k++) {
    rpu.dm.cmv29.blocks = [newBlock(6, { max_content_light_level: k })];
    tally.add(rpu);
  }
  assert.equal(tally.summary().level6.length, 10_000);
  assert.match(formatRpuSummary(tally.summary()), /the limit of 10000\./);
});
