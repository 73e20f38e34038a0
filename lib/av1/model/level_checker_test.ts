import assert from "node:assert/strict";
import { ivfFile, temporalUnits } from "../../../scripts/vectors/av1/build.ts";
import { rate, schedule, size } from "../../../scripts/vectors/av1/parts.ts";
import { SeriesRecorder } from "../../media/series.ts";
import { Findings } from "../../rule/findings.ts";
import { validate } from "../../validate/validate.ts";
import { av1LevelName } from "../levels.ts";
import { FrameHeader, INTER_FRAME, KEY_FRAME } from "../syntax/frame.ts";
import { Scalability, SCALABILITY_SS } from "../syntax/metadata.ts";
import { SequenceHeader } from "../syntax/sequence_header.ts";
import { LevelChecker } from "./level_checker.ts";
import { serialShare } from "./parallelism.ts";

/** Runs `count` shown frames through the check. `frame` may change a header, and gives the frame's bytes. */
function run(edits, count, frame, { keyInterval = Infinity, fullness } = {}) {
  const sequence = new SequenceHeader();
  for (const edit of edits) edit(sequence);
  const findings = new Findings();
  const check = new LevelChecker({ findings }, sequence, 0, fullness);
  const header = new FrameHeader();
  header.FrameWidth = header.UpscaledWidth = sequence.max_frame_width_minus_1 + 1;
  header.FrameHeight = sequence.max_frame_height_minus_1 + 1;
  for (let index = 0; index < count; index++) {
    const key = index % keyInterval === 0;
    header.frame_type = key ? KEY_FRAME : INTER_FRAME;
    header.refresh_frame_flags = key ? 0xff : 1 << (index & 7);
    const bytes = frame(index, header);
    const unit = { index, hasSequenceHeader: key };
    check.add({ header, offset: 0, unit, sequence, serialShare: 1, groupBytes: bytes, frameBytes: bytes });
    check.endTemporalUnit();
  }
  check.interrupt();
  const lowest = check.report.lowestLevel();
  return { findings: findings.list, lowest: lowest && av1LevelName(lowest.seq_level_idx) };
}

Deno.test("the lowest level is the one that libaom reports", () => {
  // Encodes by aomenc 3.6.0 with --target-seq-level-idx=0, which names the level that the output has. Each row is the
  // size, the frame rate, the frames, the bytes of the key frame and about those of each other, and that level.
  const encodes = [
    [320, 240, 30, 12, 50, 20, "2.0"],
    [320, 240, 60, 30, 50, 20, "2.1"],
    [640, 360, 30, 12, 50, 20, "2.1"],
    [2176, 64, 30, 12, 50, 20, "2.1"],
    [640, 360, 60, 30, 50, 20, "3.0"],
    [854, 480, 30, 12, 50, 20, "3.0"],
    [1280, 720, 30, 12, 50, 20, "3.1"],
    [1280, 720, 60, 20, 50, 20, "4.0"],
    [1920, 1080, 30, 12, 50, 20, "4.0"],
    [1920, 1080, 60, 16, 50, 20, "4.1"],
    [3840, 2160, 30, 12, 50, 20, "5.0"],
    [160, 120, 30, 200, 7316, 7200, "2.1"],
    [160, 120, 30, 200, 13_916, 13_850, "3.0"],
    [160, 120, 30, 40, 24_837, 24_700, "3.0"],
    [320, 240, 30, 200, 44_168, 13_300, "3.0"],
    [320, 240, 30, 40, 70_530, 38_150, "3.1"],
    [320, 240, 30, 200, 103_861, 62_300, "4.1"],
  ];
  for (const [width, height, fps, count, key, other, level] of encodes) {
    const { lowest } = run([size(width, height), rate(fps)], count, (i) => i === 0 ? key : other);
    assert.equal(lowest, level, `${width}×${height} at ${fps} Hz, ${other} bytes`);
  }
});

Deno.test("resource availability mode underflows where the formulas say, and names the margin", () => {
  // The first frame is removed at 70000/90000 s, when 1166666.7 bits have arrived: 145833 bytes and a third.
  const first = (bytes) => run([size(384, 384), rate(1)], 1, () => bytes).findings;
  assert.deepEqual(first(145_833), []);
  const [finding] = first(145_834);
  assert.equal(finding.rule, "av1/smoothing-buffer-underflow");
  assert.match(finding.message, /arrives 0\.00356 ms after its removal time, 6 bits behind/);
  // Frames of 147456 samples take 4/150 s, in which 5000 bytes arrive. Frame n of 25000 bytes is 25000 + 20000 n behind.
  const [later] = run([size(384, 384), rate(30)], 9, () => 25_000).findings;
  assert.deepEqual([later.at.picture, later.count], [7, 2]);
});

Deno.test("the High tier and the profile raise the bit rate", () => {
  const lowest = (seq_profile, seq_tier) => {
    const claim = (s) => Object.assign(Object.assign(s, { seq_profile }).operating_points[0], { seq_tier });
    // 28 Mbit/s.
    return run([size(1920, 1080, 8), rate(25), claim], 500, () => 140_000).lowest;
  };
  assert.deepEqual([lowest(0, 0), lowest(0, 1), lowest(1, 0), lowest(2, 0)], ["5.0", "4.0", "4.1", "4.0"]);
});

Deno.test("a schedule that is exactly on its limits for three hours fails only for one bit too many at the end", () => {
  // At 30000/1001 Hz, 50050 bits arrive for each frame, in 3003/90000 s. The removal time wraps every 256 ticks.
  const count = Math.ceil(3 * 3600 * 30_000 / 1001);
  const clock = (s) => {
    s.timing_info.num_units_in_display_tick = s.decoder_model_info.num_units_in_decoding_tick = 1001;
    s.decoder_model_info.buffer_removal_time_length_minus_1 = 7;
  };
  const parameters = { decoder_buffer_delay: 3003, encoder_buffer_delay: 0, initial_display_delay_minus_1: 0 };
  const fullness = new SeriesRecorder("buffer-fullness", "", "%");
  const { findings } = run([size(320, 240), schedule(30_000, 1, parameters), clock], count, (i, header) => {
    header.buffer_removal_time = [i % 256];
    return (i === count - 1 ? 50_051 : 50_050) / 8;
  }, { fullness });
  assert.deepEqual(findings.map(({ rule, at, count }) => [rule, at.picture, count]), [[
    "av1/smoothing-buffer-underflow",
    count - 1,
    1,
  ]]);
  assert.match(findings[0].message, /0\.000667 ms .* 1 bit behind/);
  const [series] = fullness.finish();
  assert.ok(series.max.length <= 1024);
  assert.deepEqual([...new Set([...series.min, ...series.max])], [3.3367]);
});

Deno.test("removal and presentation times count from the latest random access point, or run on", () => {
  const variable = (s) => s.timing_info.equal_picture_interval = 0;
  const parameters = { initial_display_delay_minus_1: 0 };
  const findings = (ticksOf) =>
    run([size(64, 64), schedule(30, 30, parameters), variable], 12, (i, header) => {
      header.frame_presentation_time = i === 0 ? 0 : (i - 1) % 4 + 1;
      header.buffer_removal_time = [ticksOf(i, header.frame_presentation_time)];
      return 20;
    }, { keyInterval: 4 }).findings.map(({ rule, at }) => [rule, at.picture]);
  assert.deepEqual(findings((_, sinceKey) => sinceKey), []);
  assert.deepEqual(findings((i) => i), []);
  // The frames after the second key frame, at tick 4, are each removed a tick after they are due.
  assert.deepEqual(findings((i, sinceKey) => i > 4 && i <= 8 ? sinceKey + 1 : sinceKey), [[
    "av1/display-frame-late",
    5,
  ]]);
});

Deno.test("temporal layers share out the work as Annex A counts it", () => {
  const entry = (temporal_group_temporal_id, diff) => ({
    temporal_group_temporal_id,
    temporal_group_ref_pic_diff: [diff],
  });
  const share = (fields) => serialShare(Object.assign(new Scalability(), fields));
  // L1T3, by its mode and by the structure that 6.7.6.3 gives for it; then a reserved mode.
  assert.equal(share({ scalability_mode_idc: 1 }), 1 / 4);
  const temporal_group = [entry(0, 4), entry(2, 1), entry(1, 2), entry(2, 1)];
  assert.equal(share({ scalability_mode_idc: SCALABILITY_SS, temporal_group }), 1 / 4);
  assert.equal(share({ scalability_mode_idc: 29 }), 1);
});

Deno.test("after a random access point, removal times may run on or count from it", () => {
  const parameters = { decoder_buffer_delay: 3000, encoder_buffer_delay: 0, initial_display_delay_minus_1: 0 };
  // With three bits, a count that starts again after 7 could also be one that has run on by 2.
  const narrow = (s) => s.decoder_model_info.buffer_removal_time_length_minus_1 = 2;
  for (const timeOf of [(i) => i % 8, (i) => i && (i - 1) % 7 + 1]) {
    const { findings } = run([size(320, 240), schedule(30, 30, parameters), narrow], 40, (i, header) => {
      header.buffer_removal_time = [timeOf(i)];
      return 1000;
    }, { keyInterval: 7 });
    assert.deepEqual(findings, [], `${timeOf}`);
  }
});

Deno.test("without timing of its own, a stream's bit rate follows from its container's times", async () => {
  // Level 2.0 allows 1.5 Mbit/s. These frames make 4 Mbit/s at 50 a second, and 0.8 at 10.
  const units = temporalUnits({ frames: 60, tileBytes: () => 10_000, sequence: size(320, 240) });
  const messagesAt = async (rate) => (await validate(ivfFile(units, { rate }))).findings.map(({ message }) => message);
  assert.match((await messagesAt(50)).join(), /smoothing buffer underflows.*the times of its container/);
  assert.deepEqual(await messagesAt(10), []);
});
