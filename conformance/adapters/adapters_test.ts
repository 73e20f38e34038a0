import assert from "node:assert/strict";
import { decoderAnswer } from "./decoders.ts";
import { rpuFields } from "./dovi_tool.ts";
import { parseLog } from "./ffmpeg_trace.ts";
import { hdr10PlusFields } from "./hdr10plus_tool.ts";
import { refusal } from "./tool.ts";

const line = (filter, text, level = "info") => `[trace_headers @ 0x${filter}] [${level}] ${text}\r\n`;
const field = (filter, name, bits, value = parseInt(bits, 2)) =>
  line(filter, `0           ${name}   ${bits} = ${value}`);
const plain = (unit) => unit.map(({ name, value }) => `${name}=${value}`).join(" ");

Deno.test("FFmpeg's log is split by input and by unit, up to its first error", () => {
  const { traces, error } = parseLog(
    [
      line("b", "Extradata") + field("b", "obu_forbidden_bit", "0") + field("b", "matrix_coefficients", "1001"),
      line("a", "Packet: 9 bytes, key frame, pts 0, dts 0.") + field("a", "forbidden_zero_bit", "0"),
      line("b", "Packet: 9 bytes, pts 1, dts 1.") + field("b", "obu_forbidden_bit", "0") +
      field("b", "obu_size", "", 7),
      field("a", "matrix_coefficients", "1001") + field("a", "chroma_offset_l0[1][0]", "011", -1),
      "[NULL @ 0xc] [error] missing picture\n",
      line("a", "x out of range: 5.", "error") + field("a", "forbidden_zero_bit", "0"),
    ].join(""),
  );
  assert.deepEqual(traces.get(0).units.map(plain), [
    "forbidden_zero_bit=0 matrix_coeffs=9 delta_chroma_offset_l0[1][0]=-1",
  ]);
  assert.deepEqual(traces.get(1).units.map(plain), [
    "obu_forbidden_bit=0 matrix_coefficients=9",
    "obu_forbidden_bit=0 obu_size=7",
  ]);
  assert.deepEqual([traces.get(0).error, traces.get(1).error, error], [
    "x out of range: 5.",
    undefined,
    "missing picture",
  ]);
});

Deno.test("a field that FFmpeg reads in pieces is put together", () => {
  const lines = [
    ["forbidden_zero_bit", "0"],
    ["general_reserved_zero_35bits", "1".padStart(24, "0")],
    ["general_reserved_zero_35bits", "11".padStart(11, "0")],
    ["ff_byte", "11111111"],
    ["last_payload_type_byte", "00000010"],
    ["last_payload_size_byte", "00000010"],
    ["payload_byte[0]", "10100101"],
    ["some_flag", "1"],
    ["bit_equal_to_one", "1000000"],
  ];
  assert.equal(
    plain(parseLog(lines.map(([name, bits]) => field("a", name, bits)).join("")).traces.get(undefined).units[0]),
    "forbidden_zero_bit=0 general_reserved_zero_35bits=2051 payloadType=257 payloadSize=2 sei_payload=a5c0 some_flag=1",
  );
});

Deno.test("flags that FFmpeg counts are taken apart, and padding is one string of bits", () => {
  const lines = [["obu_forbidden_bit", "0"], ["lr_unit_shift", "10"], ["delta_q_y_dc.delta_coded", "0"], [
    "zero_bit",
    "0",
  ], ["zero_bit", "1"]];
  assert.equal(
    plain(parseLog(lines.map(([name, bits]) => field("a", name, bits)).join("")).traces.get(undefined).units[0]),
    "obu_forbidden_bit=0 lr_unit_shift=1 lr_unit_extra_shift=0 delta_coded=0 zero_bit=01",
  );
});

Deno.test("the JSON of hdr10plus_tool and dovi_tool gets the names of the vectors", () => {
  const LuminanceDistributions = { DistributionIndex: [1, 5], DistributionValues: [10, 20] };
  const frame = (AverageRGB) => ({ LuminanceParameters: { AverageRGB, MaxScl: [7, 8, 9], LuminanceDistributions } });
  const plus = hdr10PlusFields([frame(3), frame(4)]);
  assert.deepEqual([plus["average_maxrgb[0]"], plus["maxscl[0][2]"]], [[3, 4], [9, 9]]);
  assert.deepEqual([plus["distribution_maxrgb_percentiles[0][1]"], plus["knee_point_x[0]"]], [[20, 20], undefined]);

  const rpu = rpuFields([{
    header: { use_prev_vdr_rpu_flag: false, prev_vdr_rpu_id: 0 },
    vdr_dm_data: { ycc_to_rgb_coef4: -5, cmv29_metadata: { ext_metadata_blocks: [{ Level1: { max_pq: 2873 } }] } },
  }]);
  assert.deepEqual({ ...rpu }, { use_prev_vdr_rpu_flag: [0], "ycc_to_rgb_coef[4]": [-5], max_pq: [2873] });
  assert.deepEqual(refusal("Parsing...\nError: Bad CRC\n\nStack backtrace:"), { verdict: "fail", message: "Bad CRC" });
});

Deno.test("a decoder passes only with pictures and without a complaint", () => {
  const md5 = "1".repeat(32);
  const answer = (stdout, stderr = "", status = 0, expect = {}) =>
    decoderAnswer({ expect }, { status, stdout, stderr });
  assert.deepEqual(answer(`MD5=${md5}\n`), { verdict: "pass", md5 });
  assert.deepEqual(answer(`0, 0, ${md5}\n0, 1, ${md5}`, "", 0, { pictureMd5s: [] }).pictureMd5s, [md5, md5]);
  assert.deepEqual(answer(md5, "[hevc @ 0x5a] bad\nworse"), { verdict: "fail", md5, message: "[hevc] bad" });
  assert.equal(answer(md5, "", 1).message, "it exited with status 1");
  assert.deepEqual(answer("d41d8cd98f00b204e9800998ecf8427e  -"), { verdict: "fail", message: "it gave no picture" });
});
