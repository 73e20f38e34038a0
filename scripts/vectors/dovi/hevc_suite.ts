import type { Vector } from "../../../conformance/suite.ts";
import { encodeContentLight, encodeMasteringDisplay } from "../../../lib/hdr10/syntax/convert.ts";
import { nalUnitOf } from "../../../lib/hevc/syntax/rbsp.ts";
import { Sei, type SeiMessage } from "../../../lib/hevc/syntax/sei.ts";
import { colour, hevcStream, type PictureSpec, type StreamSpec } from "../hevc/build.ts";
import { boundary, example, type SuiteRecipe } from "../recipe.ts";
import { blocks, doviSpec, doviStream, ENHANCEMENT_PICTURE, fromHlg, fullLayer, profile5, profile7 } from "./build.ts";
import { rpu, type RpuPatch, rpuUnit, sized } from "./build.ts";
import { hdr10PlusSei, P3_DISPLAY } from "../target/build.ts";

const R = rpuUnit();
const R7 = rpuUnit(rpu(profile7));
const EL = ENHANCEMENT_PICTURE;
const END_OF_SEQUENCE = Uint8Array.of(36 << 1, 1);
const FILLER = nalUnitOf(38, Uint8Array.of(0xff, 0x80));

const stream = (after: Uint8Array[][], spec?: StreamSpec): Uint8Array => hevcStream(doviSpec(after, spec));
const withSei = (sei: SeiMessage[], patch: RpuPatch = {}): Uint8Array =>
  doviStream([rpu(patch)], { pictures: [{ sei }] });

function reported(id: string, input: Uint8Array, profile: string, more: Record<string, string> = {}): Vector {
  return example({
    id: `dovi/reported/${id}`,
    description: `an ordinary stream of profile ${profile}`,
    standard: "dovi",
    clause: "Dolby Vision profiles and levels",
    profile,
    input,
    expect: {
      verdict: "pass",
      absent: ["dovi/base-layer-signalling", "dovi/base-layer-mapping", "dovi/enhancement-layer-missing"],
      profiles: [{ standard: "dovi", profile, conforms: true, ...more }],
    },
  });
}

/** Groups of one P picture and two B pictures before it. Each of three scenes starts inside a group. */
function reordered(order: "display" | "decoding"): Uint8Array {
  const pocs = [0, 3, 1, 2, 6, 4, 5, 9, 7, 8];
  const pictures = pocs.map((poc): PictureSpec => ({ poc }));
  const scene = (frame: number): number => frame < 2 ? 0 : frame < 8 ? 1 : 2;
  const rpus = pocs.map((poc, index) => rpu(blocks(1, { max_pq: 3000 + scene(order === "display" ? poc : index) })));
  return doviStream(rpus, { pictures });
}

function area(variant: string, near: string, far: string): Vector[] {
  const side = (offset: number): { about: string; input: Uint8Array } => ({
    about: `offsets of 32 and ${offset} in a 64×64 picture`,
    input: doviStream([rpu(blocks(5, { [near]: 32, [far]: offset }))]),
  });
  return boundary("dovi/level5-active-area", { variant, pass: side(31), fail: { ...side(32), field: near } });
}

const display = (maxLuminance: number): SeiMessage => ({
  payloadType: Sei.MASTERING_DISPLAY,
  payload: encodeMasteringDisplay({ ...P3_DISPLAY, maxLuminance }, "hevc"),
});
const light = (maxCll: number): SeiMessage => ({
  payloadType: Sei.CONTENT_LIGHT,
  payload: encodeContentLight({ maxCll, maxFall: 0 }),
});
const MAX_CLL_900 = blocks(6, { max_content_light_level: 900 });
const HLG = { sps: colour(9, 18, 9) };
const PREFERS_HLG = [{ payloadType: Sei.ALTERNATIVE_TRANSFER, payload: Uint8Array.of(18) }];
const fourteenBit = { header: { vdr_bit_depth_minus8: 6 } };

export const suite: SuiteRecipe = {
  description: "Dolby Vision in raw HEVC streams: RPUs against their pictures, layers and base layer.",
  vectors: [
    reported("4", stream([[EL, rpuUnit(rpu(profile7, fourteenBit))]], { sps: colour(1, 1, 1) }), "4"),
    reported("5", doviStream([rpu(profile5)], { sps: colour(2, 2, 2, 1) }), "5"),
    reported("5-ipt-c2", doviStream([rpu(profile5)], { sps: colour(9, 16, 15, 1) }), "5"),
    reported("7-mel", stream([[EL, R7]]), "7", { detail: "MEL, CM v4.0" }),
    reported("7-fel", stream([[EL, R7], [EL, rpuUnit(rpu(profile7, fullLayer))]]), "7", { detail: "FEL, CM v4.0" }),
    reported("7-enhancement-layer-alone", stream([[R7]]), "7"),
    reported("8.1", doviStream([rpu()]), "8.1", { level: "1", detail: "CM v4.0" }),
    reported("8.1-uhd-24", doviStream([rpu()], sized(3840, 2160, 24)), "8.1", { level: "6" }),
    reported("8.1-uhd-25", doviStream([rpu()], sized(3840, 2160, 25)), "8.1", { level: "7" }),
    reported("8.2", doviStream([rpu()], { sps: colour(1, 1, 1) }), "8.2"),
    reported("8.4", doviStream([rpu(fromHlg)], HLG), "8.4"),
    reported(
      "8.4-alternative-transfer",
      doviStream([rpu(fromHlg)], { sps: colour(9, 14, 9), pictures: [{ sei: PREFERS_HLG }] }),
      "8.4",
    ),

    boundary("dovi/rpu-missing", {
      pass: { about: "three pictures, three RPUs", input: stream([[R], [R], [R]]) },
      fail: { about: "the last picture has none", input: stream([[R], [R], []]), picture: 2 },
    }),
    boundary("dovi/rpu-missing", {
      variant: "start",
      pass: { about: "no picture has an RPU", input: stream([[], []]) },
      fail: { about: "the first picture has none", input: stream([[], [R]]), picture: 0 },
    }),
    boundary("dovi/rpu-repeated", {
      pass: { about: "one RPU", input: stream([[R]]) },
      fail: { about: "two RPUs in one access unit", input: stream([[R, R]]), picture: 0 },
    }),
    boundary("dovi/rpu-not-last", {
      pass: { about: "an end of sequence follows the RPU", input: stream([[FILLER, R, END_OF_SEQUENCE]]) },
      fail: { about: "filler data follows the RPU", input: stream([[R, FILLER]]) },
    }),
    boundary("dovi/layers-out-of-step", {
      profile: "7",
      pass: { about: "two pictures in each layer", input: stream([[EL, R7], [EL, R7]]) },
      fail: { about: "the enhancement layer ends early", input: stream([[EL, R7], [R7]]), picture: 1 },
    }),
    boundary("dovi/enhancement-layer-missing", {
      profile: "7",
      pass: { about: "one layer, 1920 wide, may be the enhancement layer", input: stream([[R7]], sized(1920, 64)) },
      fail: { about: "one layer, 1928 wide, is a base layer", input: stream([[R7]], sized(1928, 64)) },
    }),
    boundary("dovi/enhancement-layer-unused", {
      pass: { about: "profile 7 with an enhancement layer", input: stream([[EL, R7]]) },
      fail: { about: "profile 8 with an enhancement layer", input: stream([[EL, R]]) },
    }),
    boundary("dovi/with-hdr10plus", {
      pass: { about: "Dolby Vision on HDR10", input: withSei([display(1000)]) },
      fail: { about: "Dolby Vision and HDR10+", input: withSei([display(1000), hdr10PlusSei("A")]) },
    }),
    boundary("dovi/decode-order", {
      pass: { about: "three scenes, attached in display order", input: reordered("display") },
      fail: { about: "the same, attached in decoding order", input: reordered("decoding") },
    }),

    boundary("dovi/base-layer-format", {
      pass: { about: "10 bits", input: stream([[R]]) },
      fail: {
        about: "9 bits",
        input: stream([[R]], { sps: { bit_depth_luma_minus8: 1, bit_depth_chroma_minus8: 1 } }),
      },
    }),
    boundary("dovi/base-layer-signalling", {
      variant: "8.1",
      profile: "8.1",
      pass: { about: "PQ in limited range", input: stream([[R]]) },
      fail: { about: "PQ in full range", input: stream([[R]], { sps: colour(9, 16, 9, 1) }) },
    }),
    boundary("dovi/base-layer-signalling", {
      variant: "5",
      profile: "5",
      pass: { about: "full range, unspecified", input: doviStream([rpu(profile5)], { sps: colour(2, 2, 2, 1) }) },
      fail: { about: "HDR10 signalling", input: doviStream([rpu(profile5)]) },
    }),
    boundary("dovi/base-layer-mapping", {
      variant: "hlg",
      pass: { about: "HLG with the mapping from HLG", input: doviStream([rpu(fromHlg)], HLG) },
      fail: { about: "HLG with the identity mapping", input: doviStream([rpu()], HLG) },
    }),
    boundary("dovi/base-layer-mapping", {
      variant: "pq",
      pass: { about: "PQ with the identity mapping", input: doviStream([rpu()]) },
      fail: { about: "PQ with the mapping from HLG", input: doviStream([rpu(fromHlg)]) },
    }),
    boundary("dovi/level-exceeded", {
      pass: { about: "7680 wide", input: stream([[R]], sized(7680, 64)) },
      fail: { about: "7688 wide", input: stream([[R]], sized(7688, 64)) },
    }),
    area("width", "active_area_left_offset", "active_area_right_offset"),
    area("height", "active_area_top_offset", "active_area_bottom_offset"),
    boundary("dovi/level6-mastering-display", {
      pass: { about: "level 6 has 1000 cd/m², the SEI 1001", input: withSei([display(1001)]) },
      fail: { about: "the SEI has 1002", input: withSei([display(1002)]), field: "max_display_mastering_luminance" },
    }),
    boundary("dovi/level6-content-light", {
      pass: { about: "level 6 has MaxCLL 900, the SEI 901", input: withSei([light(901)], MAX_CLL_900) },
      fail: { about: "the SEI has 902", input: withSei([light(902)], MAX_CLL_900), field: "max_content_light_level" },
    }),
  ],
};
