import assert from "node:assert/strict";
import { hevcStream } from "../../../scripts/vectors/hevc/build.ts";
import { cpb, FIRST, ms, timed, VBR, withHrd } from "../../../scripts/vectors/hevc/timing.ts";
import { Findings } from "../../rule/findings.ts";
import { validate } from "../../validate/validate.ts";
import { Nal } from "../syntax/nal.ts";
import { Simulation } from "./simulation.ts";

async function timingFindings(sps, pictures) {
  const { findings } = await validate(hevcStream(timed(sps, pictures)));
  return findings.filter(({ rule }) => /^hevc\/(cpb|removal)-/.test(rule)).map(({ rule, at }) => [rule, at.picture]);
}

Deno.test("a removal delay wraps from that of the last picture that can't be discarded (D-1)", async () => {
  const sps = [withHrd("vcl", [cpb(8000, 1600)], {}, { au_cpb_removal_delay_length_minus1: 3 })];
  const after = (type) =>
    timingFindings(sps, [FIRST, { removal: 2, bytes: 20 }, { type, removal: 12, bytes: 20 }, {
      removal: 4,
      bytes: 20,
    }]);
  // The last delay is 16 + 4 after the 12 of a reference picture. Otherwise it follows the 2, and stays 4.
  assert.deepEqual(await after(Nal.TRAIL_R), []);
  assert.deepEqual(await after(Nal.TRAIL_N), [["hevc/cpb-removal-order", 3]]);
});

Deno.test("a splice counts from the last picture that can't be discarded (C-10)", async () => {
  const after = (type) =>
    timingFindings(VBR, [{ period: [ms(100), 0], bytes: 20 }, { type, bytes: 20 }, { type, bytes: 20 }, {
      type: Nal.IDR_N_LP,
      period: [ms(40), ms(60)],
      periodValues: { concatenation_flag: 1, au_cpb_removal_delay_delta_minus1: 1 },
      bytes: 20,
    }]);
  // Two ticks after tick 2 is later than the picture before; two ticks after tick 0 is not.
  assert.deepEqual(await after(Nal.TRAIL_R), []);
  assert.deepEqual(await after(Nal.TRAIL_N), [["hevc/cpb-splice-order", 3]]);
});

Deno.test("the buffer is followed with 65,536 units in it, and given up with one more", () => {
  const findings = new Findings();
  const test = { nal: true, index: 0, bitRate: 1e6, size: 1e6, cbr: true, tick: 1 };
  const simulation = new Simulation(test, findings);
  const period = { nal: [{ initial_cpb_removal_delay: ms(1000), initial_cpb_removal_offset: 0 }] };
  let units = 0;
  for (; !simulation.stopped; units++) {
    simulation.accessUnit({ nal: 1, period: units === 0 ? period : undefined, delay: units, droppedBits: 0 });
  }
  assert.deepEqual([units, findings.list], [65_537, []]);
  assert.match(JSON.stringify(findings.notChecked), /limit of 65536 units/);
});

Deno.test("a delay that steps back is taken for a join only where a coded video sequence starts", async () => {
  const at = (type) =>
    timingFindings(VBR, [FIRST, { bytes: 20 }, { type, period: [ms(40), ms(60)], removal: 1, bytes: 20 }]);
  assert.deepEqual(await at(Nal.IDR_N_LP), [["hevc/cpb-join-unmarked", 2]]);
  // Inside a sequence it can only be a wrap (D-1).
  assert.ok((await at(Nal.CRA)).some(([rule]) => rule === "hevc/removal-delay-leap"));
});
