import assert from "node:assert/strict";
import { toSource } from "../../lib/media/source.ts";
import { inspect } from "../../lib/validate/inspect.ts";
import { captureCommand, writeFiles } from "../../scripts/capture.ts";
import { withTempDir } from "../../scripts/run_cli.ts";
import { annexB, hevcStream, parameterSetUnits } from "../../scripts/vectors/hevc/build.ts";
import { inspectCommand } from "./inspect.ts";

const STREAM = hevcStream({ sps: { pic_width_in_luma_samples: 128 }, pictures: [{}, { refs: [0] }, { refs: [1] }] });
const run = (line, content = STREAM) =>
  withTempDir((folder) => {
    writeFiles(folder, { input: content });
    return captureCommand(inspectCommand, [`${folder}/input`, ...line.split(" ")]);
  });

Deno.test("text shows parsed structs, or fields with their bits", async () => {
  assert.match(
    (await run("--struct SEQ_parameter")).stdout,
    /^seq_parameter_set {2}byte \d+\n[^]*_luma_samples = 128\n/,
  );
  assert.equal(
    (await run("--fields -n 1")).stdout,
    `nal_unit_header  byte 4
      0 +1   forbidden_zero_bit = 0
      1 +6   nal_unit_type = 32
      7 +6   nuh_layer_id = 0
     13 +3   nuh_temporal_id_plus1 = 1
`,
  );
});

Deno.test("JSON and JSON lines hold the same structures, which the filters narrow", async () => {
  const json = async (line) => JSON.parse((await run(`-f json ${line}`)).stdout).structs;
  const counts = await json("--field order_cnt_lsb --struct slice");
  assert.deepEqual(counts.map(({ fields }) => fields.map(({ value }) => value)), [[1], [2]]);
  const lines = (await run("-f jsonl --field order_cnt_lsb --struct slice")).stdout.trimEnd().split("\n");
  assert.deepEqual(lines.map((line) => JSON.parse(line)), counts);
  const [last, ...more] = await json(`--struct slice --from-byte ${counts[1].byte}`);
  assert.deepEqual([last.value.slice_pic_order_cnt_lsb, more], [2, []]);
  assert.deepEqual(await json("--struct nothing"), []);
});

Deno.test("a damaged structure shows what was read, and a foreign file exits 2", async () => {
  const [vps, sps] = parameterSetUnits();
  const cut = await run("--struct seq_", annexB([vps, sps.subarray(0, 8)]));
  assert.match(cut.stdout, /could not be read to its end\n +0 \+4 +sps_video_parameter_set_id = 0\n/);
  assert.match(cut.stderr, /note: The input has \d+ errors?/);
  const { status, stdout, stderr } = await run("-f json", "Words.");
  assert.deepEqual([cut.status, status, stdout], [0, 2, ""]);
  assert.match(stderr, /input: This looks like plain text/);
});

Deno.test("a limit ends the reading", async () => {
  const bytes = toSource(hevcStream({ pictures: [{}, { refs: [0], dataSize: 1 << 20 }] }));
  let furthest = 0;
  const source = { ...bytes, read: (into, position) => bytes.read(into, furthest = position) };
  const names = [];
  assert.equal(await inspect(source, ({ name }) => names.push(name), { limit: 2 }), undefined);
  assert.deepEqual([names, furthest], [["nal_unit_header", "video_parameter_set"], 0]);
});
