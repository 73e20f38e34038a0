import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { SubLayerProfileLevel } from "../../../lib/hevc/syntax/profile_tier_level.ts";
import type { Sps } from "../../../lib/hevc/syntax/sps.ts";
import { boundary, type SuiteRecipe } from "../recipe.ts";
import { hevcStream, type Patch, patched, type PictureSpec, profile, type StreamSpec } from "./build.ts";
import { edge, extendedProfile, level, ordering, pair, size, SPS_RANGE } from "./parts.ts";
import { cpb, withHrd } from "./timing.ts";

const EIGHT_BITS: Patch<Sps> = { bit_depth_luma_minus8: 0, bit_depth_chroma_minus8: 0 };
const MAIN = [profile(1), EIGHT_BITS];
const STILL = [profile(3), EIGHT_BITS, ordering([0])];
const compatibleWith = (idc: number, flag: number): Patch<Sps> => (sps) => {
  sps.profile_tier_level.general.profile_compatibility_flag[idc] = flag;
};
const aligned = (idc: number, depth: number): StreamSpec => ({
  sps: [...extendedProfile(idc, depth, 3), size(64, 32), SPS_RANGE, {
    range: { cabac_bypass_alignment_enabled_flag: 1 },
  }],
  pps: { entropy_coding_sync_enabled_flag: 1 },
});
const screenTiles = (chroma: number): StreamSpec => ({
  ...columns(512, 2, { entropy_coding_sync_enabled_flag: 1 }),
  sps: [...extendedProfile(9, 8, chroma), level(90), size(512, 64)],
});
const tenBitFlag = (max_10bit_constraint_flag: number): StreamSpec => ({
  sps: [...extendedProfile(4, 8, 3), { profile_tier_level: { general: { max_10bit_constraint_flag } } }],
});
const rate = (vui_time_scale: number, vui_num_units_in_tick: number = 1): Patch<Sps> => ({
  vui: { vui_time_scale, vui_num_units_in_tick },
});
const columns = (width: number, count: number, more: StreamSpec["pps"] = {}): StreamSpec => (
  { sps: [level(90), size(width, 64)], pps: { tiles_enabled_flag: 1, num_tile_columns_minus1: count - 1, ...more } }
);
const slices = (count: number): PictureSpec => ({ slices: new Array(count).fill({}) });
const referringTo = (count: number): StreamSpec => ({
  sps: ordering([10]),
  pictures: Array.from({ length: count + 1 }, (_, i) => ({ refs: Array.from({ length: i }, (_, k) => k) })),
});
/** A picture of one NAL unit of this size. A trailing slice header here takes 5 bytes, with the NAL header. */
const sized = (bytes: number): PictureSpec => ({ dataSize: bytes - 5, hash: false });
/** At level 1: 192x192 is MaxLumaPs, and 15 such pictures a second are MaxLumaSr. */
const LEVEL_1 = [...MAIN, level(30), size(192, 192)];
const untimed = hevcStream({ sps: [...LEVEL_1, { vui: { vui_timing_info_present_flag: 0 } }], pictures: [{}, {}] });

/** The Monochrome profile at level 1 has a buffer of 667 × 350 bits. At 300 pictures a second it barely refills. */
function draining(pictures: number): StreamSpec {
  return {
    sps: [...extendedProfile(4, 8, 0), level(30), size(8, 8), rate(300)],
    pictures: [{}, ...new Array(pictures).fill(sized(900))],
  };
}

export const suite: SuiteRecipe = {
  description: "The profiles, tiers and levels of Annex A.",
  vectors: [
    edge(
      "profile-chroma-format",
      "chroma_format_idc",
      [1, 2],
      (chroma_format_idc) => ({ sps: { chroma_format_idc } }),
      { profile: "Main 10" },
    ),
    edge(
      "profile-chroma-format",
      "chroma_format_idc",
      [2, 3],
      (chroma_format_idc) => ({ sps: [...extendedProfile(4, 10, 2), { chroma_format_idc }] }),
      { variant: "422", profile: "Main 4:2:2 10" },
    ),
    edge(
      "profile-bit-depth",
      "bit_depth_luma_minus8",
      [0, 1],
      (bit_depth_luma_minus8) => ({ sps: [...MAIN, { bit_depth_luma_minus8 }] }),
      { profile: "Main" },
    ),
    edge(
      "profile-bit-depth",
      "bit_depth_chroma_minus8",
      [2, 3],
      (bit_depth_chroma_minus8) => ({ sps: { bit_depth_chroma_minus8 } }),
      { variant: "10", profile: "Main 10" },
    ),
    edge(
      "profile-bit-depth",
      "bit_depth_luma_minus8",
      [4, 5],
      (bit_depth_luma_minus8) => ({ sps: [...extendedProfile(4, 12, 1), { bit_depth_luma_minus8 }] }),
      { variant: "12", profile: "Main 12" },
    ),
    edge(
      "profile-tools",
      "implicit_rdpcm_enabled_flag",
      [0, 1],
      (implicit_rdpcm_enabled_flag) => ({
        sps: [...extendedProfile(4, 12, 2), SPS_RANGE, { range: { implicit_rdpcm_enabled_flag } }],
      }),
      { profile: "Main 4:2:2 12" },
    ),
    edge(
      "profile-tools",
      "extended_precision_processing_flag",
      [0, 1],
      (extended_precision_processing_flag) => ({
        sps: [...extendedProfile(4, 12, 3), SPS_RANGE, {
          range: { implicit_rdpcm_enabled_flag: 1, extended_precision_processing_flag },
        }],
      }),
      { variant: "444", profile: "Main 4:4:4 12" },
    ),
    edge(
      "profile-high-throughput-tools",
      "cabac_bypass_alignment_enabled_flag",
      [1, 0],
      (cabac_bypass_alignment_enabled_flag) => ({
        sps: [...extendedProfile(5, 16, 3, 1), SPS_RANGE, { range: { cabac_bypass_alignment_enabled_flag } }],
      }),
      { profile: "High Throughput 4:4:4 16 Intra" },
    ),
    edge(
      "profile-tiles-with-wavefronts",
      "entropy_coding_sync_enabled_flag",
      [0, 1],
      (entropy_coding_sync_enabled_flag) => columns(512, 2, { entropy_coding_sync_enabled_flag }),
      { profile: "Main 10" },
    ),
    pair("profile-tile-size", ["two columns of 256", columns(512, 2)], ["columns of 224 and 256", columns(480, 2)], {
      field: "ColumnWidthInLumaSamples[0]",
      profile: "Main 10",
    }),
    edge(
      "profile-lower-bit-rate",
      "general_lower_bit_rate_constraint_flag",
      [1, 0],
      (lower_bit_rate_constraint_flag) => ({
        sps: [...extendedProfile(4, 12, 1), { profile_tier_level: { general: { lower_bit_rate_constraint_flag } } }],
      }),
      { profile: "Main 12" },
    ),
    edge(
      "profile-compatibility-holds",
      "general_profile_compatibility_flag[1]",
      [0, 1],
      (flag) => ({ sps: (sps) => void (sps.profile_tier_level.general.profile_compatibility_flag[1] = flag) }),
      { profile: "Main 10" },
    ),
    pair(
      "profile-intra-only",
      ["IDR and CRA pictures", { sps: extendedProfile(4, 10, 1, 1), pictures: [{}, { type: Nal.CRA }] }],
      ["a trailing picture", { sps: extendedProfile(4, 10, 1, 1), pictures: [{}, {}] }],
      { picture: 1, profile: "Main 10 Intra" },
    ),
    pair("profile-one-picture", ["one picture", { sps: [profile(3), EIGHT_BITS] }], ["two pictures", {
      sps: [profile(3), EIGHT_BITS],
      pictures: [{}, { type: Nal.IDR_N_LP }],
    }], { picture: 1, profile: "Main Still Picture" }),

    edge("profile-tools", "separate_colour_plane_flag", [0, 1], (separate_colour_plane_flag) => ({
      sps: [...extendedProfile(4, 8, 3), { separate_colour_plane_flag }],
    }), { variant: "planes", profile: "Main 4:4:4" }),
    pair("profile-tools", ["bypass alignment at 14 bits", aligned(5, 14)], ["at 10 bits", aligned(5, 10)], {
      variant: "high-throughput",
      field: "cabac_bypass_alignment_enabled_flag",
    }),
    pair("profile-tools", ["bypass alignment at 14 bits", aligned(5, 14)], ["with screen content", aligned(11, 14)], {
      variant: "screen-content",
      field: "cabac_bypass_alignment_enabled_flag",
    }),
    edge("profile-chroma-format", "chroma_format_idc", [1, 2], (chroma_format_idc) => ({
      sps: [...extendedProfile(9, 8, 3), { chroma_format_idc }],
    }), { variant: "screen-content", profile: "Screen-Extended Main 4:4:4" }),
    pair("profile-tiles-with-wavefronts", ["in Screen-Extended Main 4:4:4", screenTiles(3)], [
      "in Screen-Extended Main",
      screenTiles(1),
    ], { variant: "screen-content" }),
    edge("profile-compatibility-tools", "general_profile_compatibility_flag[2]", [0, 1], (flag) => ({
      sps: [...extendedProfile(4, 10, 3), SPS_RANGE, {
        chroma_format_idc: 1,
        range: { implicit_rdpcm_enabled_flag: 1 },
      }, compatibleWith(2, flag)],
    })),
    edge("profile-compatibility-flag", "general_profile_compatibility_flag[31]", [0, 1], (flag) => ({
      sps: compatibleWith(31, flag),
    }), { variant: "reserved" }),
    pair("profile-known", ["the flags of Main 4:4:4", tenBitFlag(1)], ["8 bits at most, but not 10", tenBitFlag(0)], {
      variant: "contradiction",
    }),
    edge("sub-layer-profile", "sub_layer_profile_idc[0]", [2, 1], (idc) => ({
      sps: [ordering([4, 4]), (sps) => {
        const sub = patched(new SubLayerProfileLevel(), { sub_layer_profile_present_flag: 1 });
        sub.profile.profile_compatibility_flag[sub.profile.profile_idc = idc] = 1;
        sps.profile_tier_level.sub_layers = [sub];
      }],
    })),
    edge("profile-base-layer", "vps_base_layer_available_flag", [1, 0], (vps_base_layer_available_flag) => ({
      vps: { vps_base_layer_available_flag },
    })),
    edge("profile-still-picture-dpb", "sps_max_dec_pic_buffering_minus1[0]", [0, 1], (size) => ({
      sps: [...STILL, ordering([size])],
    })),
    edge("level-unset", "general_level_idc", [30, 0], (idc) => ({ sps: level(idc) })),
    edge("unlimited-level-tier", "general_tier_flag", [1, 0], (tier_flag) => ({
      sps: [...STILL, level(255), { profile_tier_level: { general: { tier_flag } } }],
    })),
    pair("unlimited-level-video", ["a still picture at level 8.5", { sps: [...STILL, level(255)] }], [
      "Main at level 8.5",
      { sps: [...MAIN, level(255)] },
    ]),

    pair("level-picture-size", ["192x192 at level 1", { sps: LEVEL_1 }], ["200x192", {
      sps: [...LEVEL_1, size(200, 192)],
    }], { field: "PicSizeInSamplesY", profile: "Main" }),
    edge(
      "level-picture-size",
      "pic_width_in_luma_samples",
      [536, 544],
      (width) => ({ sps: [...LEVEL_1, size(width, 8)] }),
      { variant: "width", profile: "Main" },
    ),
    ...[[192, 5], [144, 7], [96, 11]].map(([height, max]) =>
      edge(
        "level-dpb-size",
        "sps_max_dec_pic_buffering_minus1[0]",
        [max, max + 1],
        (value) => ({ sps: [...LEVEL_1, size(192, height), ordering([value])] }),
        { variant: `${height}`, profile: "Main" },
      )
    ),
    pair(
      "level-hrd-limits",
      ["a VCL rate of 128,000 at level 1", { sps: [...LEVEL_1, withHrd("vcl", [cpb(128_000, 1600)])] }],
      ["128,064", { sps: [...LEVEL_1, withHrd("vcl", [cpb(128_064, 1600)])] }],
      { field: "BitRate[0]", profile: "Main" },
    ),
    pair(
      "level-hrd-limits",
      ["a NAL buffer of 1,650,000 at level 2", { sps: withHrd("nal", [cpb(8000, 1_650_000)]) }],
      ["1,650,016", { sps: withHrd("nal", [cpb(8000, 1_650_016)]) }],
      { variant: "size", field: "CpbSize[0]", profile: "Main 10" },
    ),
    pair("level-ctb-size", ["blocks of 16 at level 4.1", {
      sps: [level(123), { log2_diff_max_min_luma_coding_block_size: 1 }],
    }], ["at level 5", { sps: [level(150), { log2_diff_max_min_luma_coding_block_size: 1 }] }]),
    edge("level-tile-count", "num_tile_columns_minus1", [1, 2], (minus1) => columns(768, minus1 + 1)),
    pair("level-slice-count", ["16 slices at level 2", { sps: size(192, 192), pictures: [slices(16)] }], ["17", {
      sps: size(192, 192),
      pictures: [slices(17)],
    }]),
    pair("level-reference-count", ["8 references", referringTo(8)], ["9", referringTo(9)], { picture: 9 }),
    pair(
      "level-sample-rate",
      ["15 pictures of 192x192 a second at level 1", { sps: [...LEVEL_1, rate(15)], pictures: [{}, {}] }],
      ["15.001", { sps: [...LEVEL_1, rate(15_001, 1000)], pictures: [{}, {}] }],
      { picture: 1, profile: "Main" },
    ),
    boundary("hevc/level-sample-rate-assumed", {
      pass: {
        about: "192x192 at level 1, played at 15",
        input: untimed,
        options: { frameRate: "15" },
        profiles: [{ standard: "hevc", level: "1", lowestLevel: "1" }],
      },
      fail: {
        about: "played at 16",
        input: untimed,
        options: { frameRate: "16" },
        profiles: [{ standard: "hevc", level: "1", lowestLevel: "2" }],
      },
    }),
    // 1.5 × 552,960 ÷ 300 ÷ 2 = 1382.4 bytes.
    pair(
      "level-compression-ratio",
      ["1382 bytes at 300 pictures a second, level 1", {
        sps: [...LEVEL_1, size(8, 8), rate(300)],
        pictures: [{}, sized(1382)],
      }],
      ["1383", { sps: [...LEVEL_1, size(8, 8), rate(300)], pictures: [{}, sized(1383)] }],
      { picture: 1, profile: "Main" },
    ),
    // 16 × 3,686,400 ÷ 122,880 ÷ 120 = 4 slice segments.
    pair(
      "level-slice-and-tile-rate",
      ["4 slices at 120 pictures a second, level 2", { sps: [size(96, 64), rate(120)], pictures: [{}, slices(4)] }],
      ["5", { sps: [size(96, 64), rate(120)], pictures: [{}, slices(5)] }],
      { picture: 1 },
    ),
    // n pictures of 7200 bits, with 667 × 128 ÷ 300 = 284.6 bits arriving between them, exceed 233,450 from n = 34.
    pair("level-bit-rate", ["33 pictures of 900 bytes at level 1", draining(33)], ["34", draining(34)], {
      picture: 34,
      profile: "Monochrome",
    }),
    edge("level-excessive", "general_level_idc", [156, 180], (idc) => ({ sps: level(idc) })),
  ],
};
