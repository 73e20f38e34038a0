import assert from "node:assert/strict";
import { hevcStream } from "../../../scripts/vectors/hevc/build.ts";
import { withChangedSps, withScaledBitRate } from "../../../scripts/vectors/hevc/edit.ts";
import { cpb, timed, withHrd } from "../../../scripts/vectors/hevc/timing.ts";
import { Findings } from "../../rule/findings.ts";
import { validate } from "../../validate/validate.ts";
import { Nal } from "../syntax/nal.ts";
import { Simulation } from "./simulation.ts";

const pattern = Deno.readFileSync(new URL("../../../vectors/hevc/pattern.hevc", import.meta.url));
const errors = async (stream) => (await validate(stream)).findings.filter(({ severity }) => severity === "error");

/** Three hours at 60000/1001, at a constant rate that delivers exactly 10,010 bytes a picture, with nothing to spare. */
function threeHours(extraByteAt) {
  const findings = new Findings();
  const test = {
    name: "NAL CPB 0",
    nal: true,
    index: 0,
    bitRate: 4_800_000,
    size: 96_000,
    cbr: true,
    tick: 1001 / 60_000,
  };
  const simulation = new Simulation(test, findings);
  // 20 ms fill the buffer; a first picture of all its 12,000 bytes leaves each later one just in time.
  const period = { nal: [{ initial_cpb_removal_delay: 1800, initial_cpb_removal_offset: 0 }] };
  for (let i = 0; i < 648_000 && !simulation.stopped; i++) {
    findings.at(0, i);
    simulation.accessUnit({
      nal: i === 0 ? 12_000 : 10_010 + Number(i === extraByteAt),
      period: i === 0 ? period : undefined,
      delay: i,
      droppedBits: 0,
    });
  }
  return findings.list;
}

Deno.test("times don't drift over three hours: an exact stream passes, and one more byte at its end fails", () => {
  assert.deepEqual(threeHours(-1), []);
  const [finding] = threeHours(647_999);
  assert.deepEqual([finding.rule, finding.at.picture], ["hevc/cpb-underflow", 647_999]);
  assert.match(finding.message, /; 8 bits are missing/);
});

Deno.test("an x265 encode meets its own VBV limits, and underflows at a twentieth of the rate", async () => {
  assert.deepEqual(withChangedSps(pattern, () => {}), pattern);
  assert.deepEqual(await errors(pattern), []);
  assert.deepEqual((await errors(withScaledBitRate(pattern, 0.05))).map(({ rule }) => rule), ["hevc/cpb-underflow"]);
});

Deno.test("each CPB specification is tested, and the finding names the one that fails", async () => {
  const sps = [withHrd("vcl", [cpb(8000, 3200), cpb(16_000, 3200)])];
  const [finding, ...others] = await errors(hevcStream(timed(sps, [{ period: [9000, 0], bytes: 150 }])));
  assert.deepEqual([finding.field, others], ["bit_rate_value_minus1[0]", []]);
  assert.match(finding.message, /complete 50 ms after its removal time, 0\.100 s; 400 bits are missing/);
});

Deno.test("the NAL HRD counts every unit and start code", async () => {
  const stream = (delayMs) =>
    hevcStream(
      timed([withHrd("nal", [cpb(8000, 3200)], {}, { initial_cpb_removal_delay_length_minus1: 14 })], [{
        period: [90 * delayMs, 0x5555],
      }]),
    );
  const size = stream(150).length;
  assert.deepEqual(await errors(stream(size)), []);
  assert.match((await errors(stream(size - 1)))[0].message, /8 bits are missing/);
});

Deno.test("a removal delay that wraps around its four bits goes on counting", async () => {
  const sps = [withHrd("vcl", [cpb(8000, 1600)], {}, { au_cpb_removal_delay_length_minus1: 3 })];
  const pictures = Array.from(
    { length: 40 },
    (_, i) => i === 0 ? { period: [9000, 0], bytes: 100 } : { removal: (i - 1) % 16 + 1, bytes: 40 },
  );
  assert.deepEqual(await errors(hevcStream(timed(sps, pictures))), []);
});

Deno.test("after a BLA picture without its RASL pictures, the delay offset moves the removals forward", async () => {
  const stream = (cpb_delay_offset) =>
    hevcStream(timed([withHrd("vcl", [cpb(8000, 1600)])], [
      {
        type: Nal.BLA_N_LP,
        period: [9000, 9000],
        periodValues: { irap_cpb_params_present_flag: 1, cpb_delay_offset },
        bytes: 100,
      },
      { removal: 3, bytes: 80 },
    ]));
  assert.deepEqual(await errors(stream(1)), []);
  assert.match((await errors(stream(2)))[0].message, /complete 40 ms after/);
});

Deno.test("the fullness series is there on request", async () => {
  const stream = hevcStream(
    timed([withHrd("vcl", [cpb(8000, 1600)])], [{ period: [9000, 0], bytes: 100 }, { bytes: 20 }]),
  );
  const { streams: [{ series }] } = await validate(stream, { series: true });
  assert.deepEqual(series.find(({ id }) => id === "buffer-fullness").max, [50, 50]);
});
