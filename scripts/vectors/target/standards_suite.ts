import type { Sps } from "../../../lib/hevc/syntax/sps.ts";
import type { SeiMessage } from "../../../lib/hevc/syntax/sei.ts";
import { hevcTrack } from "../container/track.ts";
import { doviSpec, doviStream, fromHlg, profile5, recordBytes, rpu, rpuFile, rpuUnit, sized } from "../dovi/build.ts";
import { colour, hevcStream, type Patch, profile } from "../hevc/build.ts";
import { box, mp4File } from "../mp4/build.ts";
import type { SuiteRecipe } from "../recipe.ts";
import { DISPLAY_SEI, hdr10PlusSei, pair } from "./build.ts";

const stream = (...sps: Patch<Sps>[]): Uint8Array => hevcStream({ sps });
const depth = (bits: number): Patch<Sps> => ({ bit_depth_luma_minus8: bits - 8, bit_depth_chroma_minus8: bits - 8 });
const level = (general_level_idc: number, tier_flag: number = 0): Patch<Sps> => ({
  log2_diff_max_min_luma_coding_block_size: 3,
  profile_tier_level: { general: { tier_flag }, general_level_idc },
});
const hdr = (...sei: SeiMessage[][]): Uint8Array =>
  hevcStream({ sps: colour(9, 16, 9), pictures: sei.map((messages) => ({ sei: [DISPLAY_SEI, ...messages] })) });
const [A, B] = [hdr10PlusSei("A"), hdr10PlusSei("B")];
const PLAIN = stream();
const TWO_PICTURES = hevcStream({ pictures: [{}, {}] });
const RPU_FILE = rpuFile(rpu());

const MAIN_12: Patch<Sps> = ({ profile_tier_level: { general } }) =>
  Object.assign(general, {
    max_12bit_constraint_flag: 1,
    max_422chroma_constraint_flag: 1,
    max_420chroma_constraint_flag: 1,
    lower_bit_rate_constraint_flag: 1,
  });

function withRecord(dv_bl_signal_compatibility_id: number): Uint8Array {
  const entryBoxes = [box("dvvC", recordBytes({ dv_bl_signal_compatibility_id }))];
  return mp4File({ track: hevcTrack(doviSpec([[rpuUnit()]])), entryBoxes });
}

/** Level 2 allows 122880 luma samples, which is 384×320. */
const wide = (width: number): Uint8Array =>
  stream(level(63), { pic_width_in_luma_samples: width, pic_height_in_luma_samples: 320 });

const LIGHT_STRUCT = {
  type: "ContentLightLevelInfo",
  value: { max_content_light_level: 1000, max_pic_average_light_level: 400 },
};
const ORDERING_STRUCT = {
  type: "SubLayerOrderingInfo",
  value: { sps_max_dec_pic_buffering_minus1: [4], sps_max_num_reorder_pics: [2], sps_max_latency_increase_plus1: [0] },
};

export const suite: SuiteRecipe = {
  description: "The targets that name a standard: hevc, hdr10, hdr10plus, st2094-40 and dovi.",
  vectors: [
    pair("hdr10", "not-applicable", ["HDR10 video", hdr([])], ["an RPU file", RPU_FILE]),
    pair("hdr10", "not-applicable", ["its own struct", { json: LIGHT_STRUCT }], ["an HEVC struct", {
      json: ORDERING_STRUCT,
    }], "struct"),
    pair("dovi:8.1", "unverified", ["a stream", doviStream([rpu()])], ["RPUs without their base layer", RPU_FILE]),
    pair(
      "hevc@5.1",
      "unverified",
      ["a frame rate", PLAIN],
      ["none", stream({ vui: { vui_timing_info_present_flag: 0 } })],
    ),

    pair("hevc:main", "hevc-profile", ["8 bits, declared as Main 10", stream(depth(8))], ["9 bits", stream(depth(9))]),
    pair(
      "hevc:main10",
      "hevc-profile-declared",
      ["declared as Main", stream(profile(1), depth(8))],
      ["10 bits, declared as Main 12", stream(profile(4), MAIN_12)],
    ),
    pair("hevc:main10-intra", "hevc-profile-pictures", ["an IDR picture", PLAIN], [
      "then a trailing one",
      TWO_PICTURES,
    ]),
    pair("hevc:main10-still-picture", "hevc-profile-pictures", ["one picture", PLAIN], ["two", TWO_PICTURES]),
    pair("hevc:main10@5.1", "hevc-level", ["level 5.1", stream(level(153))], ["level 5.2", stream(level(156))]),
    pair("hevc@4.1", "hevc-level", ["Main tier", stream(level(120))], ["High tier", stream(level(120, 1))]),
    pair("hevc@5.1:high", "hevc-level", ["High tier", stream(level(153, 1))], [
      "level 5.2, Main tier",
      stream(level(156)),
    ]),
    pair(
      "hevc@2",
      "hevc-level-limits",
      ["384×320", wide(384), ["target/hevc-level"]],
      ["392×320", wide(392), ["target/hevc-level"]],
    ),
    pair(
      "hevc@5.1",
      "hevc-level-limits",
      ["16×16 tree blocks, which level 2 allows", stream({ log2_diff_max_min_luma_coding_block_size: 1 })],
      ["a picture of 4096×2184", hevcStream(sized(4096, 2184)), ["target/hevc-level"]],
    ),

    pair("hdr10", "hdr10", ["PQ and BT.2020 with a mastering display", hdr([])], ["HLG", stream(colour(9, 18, 9))]),
    pair("hdr10plus", "hdr10plus", ["HDR10+", hdr([A])], ["HDR10 only", hdr([])]),
    pair("st2094-40", "hdr10plus", ["HDR10+", hdr([B])], ["HDR10 only", hdr([])]),
    pair("hdr10plus:a", "hdr10plus", ["profile A", hdr([A])], ["profile B", hdr([B])]),
    pair("hdr10plus:b", "hdr10plus", ["two pictures of profile B", hdr([B], [B])], ["B, then A", hdr([B], [A])]),

    pair("dovi", "dovi", ["RPUs", doviStream([rpu()])], ["none", PLAIN]),
    pair("dovi:8.1", "dovi", ["8.1", doviStream([rpu()])], [
      "8.4",
      doviStream([rpu(fromHlg)], { sps: colour(9, 18, 9) }),
    ]),
    pair("dovi:8", "dovi", ["an RPU file of profile 8", RPU_FILE], ["one of profile 5", rpuFile(rpu(profile5))]),
    pair(
      "dovi:8.1@6",
      "dovi",
      ["3840×2160 at 24 a second", doviStream([rpu()], sized(3840, 2160, 24))],
      ["at 25", doviStream([rpu()], sized(3840, 2160, 25))],
    ),
    pair("dovi:8.1", "required-rule", ["a record of 8.1", withRecord(1)], ["a record of 8.2", withRecord(2)], "record"),
    pair(
      "dovi:8.1",
      "required-rule",
      ["BT.2020 primaries", doviStream([rpu()])],
      ["BT.709 primaries", doviStream([rpu()], { sps: colour(1, 16, 9) })],
      "signalling",
    ),
  ],
};
