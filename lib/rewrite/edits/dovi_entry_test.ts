import assert from "node:assert/strict";
import { collectFile, numberedRpuFile } from "../../../scripts/fixtures/metadata.ts";
import { demuxed } from "../../../scripts/vectors/container/demuxed.ts";
import { hevcTrack } from "../../../scripts/vectors/container/track.ts";
import * as dovi from "../../../scripts/vectors/dovi/build.ts";
import { colour } from "../../../scripts/vectors/hevc/build.ts";
import { box, mp4File } from "../../../scripts/vectors/mp4/build.ts";
import { injectRpus } from "../api.ts";
import { recordIn } from "./dovi_entry.ts";

async function entryAfter(spec, rpus) {
  const output = await collectFile((file) => injectRpus(mp4File(spec), rpus, file, { keepContainer: true }));
  return (await demuxed(output)).tracks[0].entries[0];
}

Deno.test("profile 5 is dvh1 only if the samples have no parameter sets", async () => {
  const typeAfter = async (type, inBand) => {
    const track = hevcTrack({ sps: colour(2, 2, 2, 1), pictures: [{ delimiter: 0 }] }, { inBand });
    return (await entryAfter({ track, type }, dovi.rpuFile(dovi.rpu(dovi.profile5)))).type;
  };
  assert.equal(await typeAfter("hvc1", false), "dvh1");
  assert.equal(await typeAfter("hvc1", true), "dvhe");
  assert.equal(await typeAfter("hev1", true), "dvhe");
});

Deno.test("the record says which layers the track has, and that of an enhancement layer alone stays", async () => {
  const flagsAfter = async (bl_present_flag) => {
    const record = { dv_profile: 7, dv_bl_signal_compatibility_id: 6, bl_present_flag, el_present_flag: 1 };
    const spec = { track: hevcTrack(dovi.doviSpec([[]])), entryBoxes: [box("dvcC", dovi.recordBytes(record))] };
    const after = recordIn((await entryAfter(spec, dovi.rpuFile(dovi.rpu(dovi.profile7)))).dovi);
    return [after.bl_present_flag, after.el_present_flag];
  };
  assert.deepEqual(await flagsAfter(1), [1, 0]);
  assert.deepEqual(await flagsAfter(0), [0, 1]);
});

Deno.test("where the frame rate varies, the level follows the median duration in display order", async () => {
  // 1280 × 720 is level 1 up to 24 frames a second, level 2 up to 30, and level 4 at 60.
  const durations = [1000, 200, 200, 100, 200, 1000, 1000];
  const compositionOffsets = [0, 500, 0, -400, -100, 1000, -1000];
  const { sps } = dovi.sized(1280, 720);
  const untimed = { sps: [sps, { vui: { vui_timing_info_present_flag: 0 } }].flat(), hash: false };
  const track = hevcTrack(dovi.doviSpec(durations.map(() => []), untimed));
  const entry = await entryAfter(
    { track, timescale: 6000, durations, compositionOffsets },
    numberedRpuFile(durations.length),
  );
  assert.equal(recordIn(entry.dovi).dv_level, 2);
});
