import { concatBytes, fromHex } from "../../../lib/bits/bytes.ts";
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { Sei, writeSeiUnit } from "../../../lib/hevc/syntax/sei.ts";
import { example, type RecipeInput, type SuiteRecipe } from "../recipe.ts";
import { accessUnits, annexB, hevcStream } from "./build.ts";
import { ordering } from "./parts.ts";

const ordinary = (
  name: string,
  clause: string,
  description: string,
  pictures: number,
  input: RecipeInput,
): ReturnType<typeof example> =>
  example({
    id: `hevc/ordinary/${name}`,
    description,
    standard: "hevc",
    clause: `ISO/IEC 23008-2 ${clause}`,
    input,
    expect: { verdict: "pass", pictures },
  });

const two = accessUnits({ pictures: [{}, { refs: [0] }], hash: false }).flat();
const [[vps, sps, pps, first, second]] = accessUnits({ pictures: [{ slices: [{}, {}] }] });
const userData = { payloadType: Sei.UNREGISTERED, payload: new Uint8Array(300).fill(0x41) };

export const suite: SuiteRecipe = {
  description: "Ordinary streams that must pass.",
  vectors: [
    example({
      id: "hevc/ordinary/x265-hdr10",
      description: "An x265 encode of a test pattern: HDR10, B-frames, HRD parameters.",
      standard: "hevc",
      clause: "ISO/IEC 23008-2 A.3",
      profile: "Main 10",
      input: { file: "pattern.hevc", format: "hevc" },
      expect: {
        verdict: "pass",
        pictures: 24,
        fields: {
          pic_width_in_luma_samples: 640,
          pic_height_in_luma_samples: 360,
          general_level_idc: 63,
          transfer_characteristics: 16,
        },
        profiles: [{
          standard: "hevc",
          profile: "Main 10",
          tier: "Main",
          level: "2.1",
          lowestLevel: "2.1",
          conforms: true,
        }],
      },
    }),
    ordinary(
      "mixed-start-codes",
      "B.2",
      "Start codes of three and four bytes.",
      2,
      concatBytes([annexB(two.slice(0, 3)), [0, 0, 1], two[3], annexB(two.slice(4))]),
    ),
    ordinary(
      "trailing-zeros",
      "B.2",
      "Zeros after each slice.",
      2,
      concatBytes([annexB(two.slice(0, 4)), new Uint8Array(9), annexB(two.slice(4)), new Uint8Array(5)]),
    ),
    ordinary(
      "cabac-zero-words",
      "7.3.2.10",
      "cabac_zero_words after the slice data.",
      1,
      annexB([...two.slice(0, 3), concatBytes([two[3], fromHex("000003 000003")])]),
    ),
    ordinary(
      "several-sei-messages",
      "7.3.2.4",
      "Three messages in one unit, one of over 255 bytes and one a T.35 of one byte.",
      1,
      hevcStream({
        pictures: [{ before: [writeSeiUnit([userData, { payloadType: Sei.T35, payload: fromHex("b5") }, userData])] }],
      }),
    ),
    ordinary(
      "prefix-sei-between-slices",
      "7.4.2.4.4",
      "A prefix SEI unit and a PPS between the slices of one picture.",
      1,
      annexB([vps, sps, pps, first, writeSeiUnit([userData]), pps, second]),
    ),
    ordinary(
      "end-of-sequence",
      "7.4.2.4.4",
      "An end of sequence, and then a CRA picture with a used order count.",
      4,
      hevcStream({
        sps: ordering([4]),
        pictures: [{}, { refs: [0], after: [fromHex("4801")] }, { type: Nal.CRA, poc: 1 }, { poc: 2, refs: [1] }],
      }),
    ),
    ordinary(
      "starts-on-cra",
      "8.1.3",
      "A start on a CRA picture whose RASL pictures refer to what came before.",
      4,
      hevcStream({
        pictures: [{ type: Nal.CRA, poc: 8, keeps: [4] }, { type: Nal.RASL_R, poc: 6, refs: [4, 8] }, {
          type: Nal.RASL_N,
          poc: 5,
          refs: [4, 6],
          keeps: [8],
        }, { poc: 9, refs: [8] }],
      }),
    ),
    ordinary(
      "poc-wraps",
      "8.3.1",
      "Order counts that wrap around their four coded bits.",
      8,
      hevcStream({
        sps: { log2_max_pic_order_cnt_lsb_minus4: 0 },
        pictures: Array.from({ length: 8 }, (_, i) => ({ poc: 7 * i, refs: i === 0 ? [] : [7 * i - 7] })),
      }),
    ),
    ordinary(
      "upper-layer",
      "7.4.2.2",
      "Units of layer 1, which are passed over.",
      2,
      annexB([...two.slice(0, 4), fromHex("4209 ffff"), fromHex("2809 ffff"), two[4]]),
    ),
  ],
};
