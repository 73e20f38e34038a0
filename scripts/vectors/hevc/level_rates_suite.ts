// At level 1, 192x192 is MaxLumaPs, and such a picture takes 1/15 s at MaxLumaSr.
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { SubLayerProfileLevel } from "../../../lib/hevc/syntax/profile_tier_level.ts";
import type { Sps } from "../../../lib/hevc/syntax/sps.ts";
import type { SuiteRecipe } from "../recipe.ts";
import { accessUnits, annexB, type Patch, patched, profile, type StreamSpec } from "./build.ts";
import { edge, level, ordering, pair, size } from "./parts.ts";
import { cpb, ms, timed, type TimedPicture, withHrd } from "./timing.ts";

const EIGHT_BITS: Patch<Sps> = { bit_depth_luma_minus8: 0, bit_depth_chroma_minus8: 0 };
const LEVEL_1 = [profile(1), EIGHT_BITS, level(30), size(192, 192)];
const clock = (vui_time_scale: number): Patch<Sps> => ({ vui: { vui_time_scale } });
const hrd = (low_delay_hrd_flag: number = 0): Patch<Sps> => withHrd("vcl", [cpb(8000, 1600)], { low_delay_hrd_flag });
const FIRST: TimedPicture = { period: [ms(100), 0] };

/** Two sequences on one clock of 30 ticks a second, with a picture each, one tick apart. */
function resized(first: number, second: number): Uint8Array {
  const [a, b] = [first, second].map((height) =>
    accessUnits(timed([...LEVEL_1, size(192, height), clock(30), hrd()], [FIRST]))[0]
  );
  return annexB([...a, ...b]);
}

/** The first picture has 140 bytes and 100 ms, so it leaves one tick of 1/15 s late. */
const afterLatePicture = (removal: number): StreamSpec =>
  timed([...LEVEL_1, clock(15), hrd(1)], [{ ...FIRST, bytes: 140 }, { removal, refs: [0] }]);

/** At 16,000 bytes a second, the picture is complete after 125 ms. */
function largeUnderLowDelay(low_delay_hrd_flag: number): StreamSpec {
  const sps = [...LEVEL_1, size(8, 8), withHrd("vcl", [cpb(128_000, 320_000)], { low_delay_hrd_flag })];
  return timed(sps, [{ period: [low_delay_hrd_flag ? ms(40) : ms(200), 0], bytes: 2000 }]);
}

/** Frames at a fixed rate, with a clock of 30 ticks a second. */
const shownAs = (pic_struct: number): StreamSpec => {
  const fixed = withHrd("vcl", [], { cpb_cnt_minus1: 0, fixed_pic_rate_within_cvs_flag: 1 }, {
    vcl_hrd_parameters_present_flag: 0,
  });
  const picture = { timing: { pic_struct } };
  return timed([...LEVEL_1, clock(30), { vui: { frame_field_info_present_flag: 1 } }, fixed], [picture, picture]);
};

/** Level 1 allows a VCL rate of 128,000 and a buffer of 350,000. */
const twoBuffers = (secondSize: number): StreamSpec => ({
  sps: [...LEVEL_1, withHrd("vcl", [cpb(128_000, 400_000), cpb(256_000, secondSize)])],
});

const upperRate = (temporalId: number): StreamSpec => ({
  sps: [...LEVEL_1, clock(15), ordering([4, 4]), hrd(), ({ vui }) => {
    vui.hrd_parameters.sub_layers[1].vcl = [cpb(128_064, 1600)];
  }],
  pictures: [{}, { temporalId, type: Nal.TRAIL_R }],
});

const subLayerLevel = (sub_layer_level_idc: number): Patch<Sps> => ({ profile_tier_level }) => {
  const sub = patched(new SubLayerProfileLevel(), { sub_layer_level_present_flag: 1, sub_layer_level_idc });
  profile_tier_level.sub_layers = [sub];
};

export const suite: SuiteRecipe = {
  description: "The limits of a level that depend on time, on the HRD or on sub-layers (A.4.2).",
  vectors: [
    pair("level-sample-rate", ["a picture of half the size, and a whole one 1/30 s later", resized(96, 192)], [
      "the whole one first",
      resized(192, 96),
    ], { variant: "size-before", picture: 1 }),
    pair("level-sample-rate", ["frames of two fields, at 30 fields a second", shownAs(3)], [
      "frames of one tick",
      shownAs(0),
    ], { variant: "pic-struct", picture: 1 }),
    pair("level-rate-after-late-picture", ["due 1/15 s after the late picture", afterLatePicture(2)], [
      "due at the same time",
      afterLatePicture(1),
    ], { picture: 1 }),
    edge(
      "level-output-rate",
      "pic_dpb_output_delay",
      [1, 0],
      (pic_dpb_output_delay) =>
        timed([...LEVEL_1, clock(30), hrd()], [
          { ...FIRST, timing: { pic_dpb_output_delay: 1 } },
          { removal: 2, refs: [0], timing: { pic_dpb_output_delay } },
        ]),
    ),
    // The first picture may have 1.5 × 552,960 ÷ 300 ÷ 2 = 1382 bytes, and 16,588 more for each tick that it is late.
    pair("level-compression-ratio", ["2000 bytes that are late in low-delay mode", largeUnderLowDelay(1)], [
      "2000 bytes that are in time",
      largeUnderLowDelay(0),
    ], { variant: "low-delay", picture: 0 }),
    pair(
      "level-compression-ratio",
      ["2000 bytes in the Main Still Picture profile", {
        sps: [...LEVEL_1, profile(3), ordering([0]), size(8, 8)],
        pictures: [{ dataSize: 2000 }],
      }],
      ["in the Main profile", { sps: [...LEVEL_1, size(8, 8)], pictures: [{ dataSize: 2000 }] }],
      { variant: "still-picture", picture: 0 },
    ),
    pair("level-hrd-limits", ["one CPB has the level's rate, and another its size", twoBuffers(350_000)], [
      "neither has its size",
      twoBuffers(350_016),
    ], { variant: "two-buffers", field: "CpbSize[1]" }),
    pair("level-hrd-limits", ["too high a rate for a sub-layer that has no picture", upperRate(0)], [
      "it has a picture",
      upperRate(1),
    ], { variant: "absent-sub-layer", field: "BitRate[0]" }),
    edge("sub-layer-level", "sub_layer_level_idc[0]", [60, 30], (idc) => ({
      sps: [size(200, 192), ordering([4, 4]), subLayerLevel(idc)],
    })),
  ],
};
