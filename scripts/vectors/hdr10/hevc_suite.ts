import { concatBytes } from "../../../lib/bits/bytes.ts";
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { Sei, type SeiMessage } from "../../../lib/hevc/syntax/sei.ts";
import { colour, type StreamSpec } from "../hevc/build.ts";
import { boundary, example, fieldBoundary, type SuiteRecipe } from "../recipe.ts";
import { AV1_P3, displaySei, type DisplayValues, HEVC_P3, lightSei, pqStream } from "./build.ts";

const MAX = "max_display_mastering_luminance";
const MIN = "min_display_mastering_luminance";
const DISPLAY = "mastering_display_colour_volume";
const HDR10 = { standard: "hdr10", profile: "HDR10" };
const IDR = { type: Nal.IDR_N_LP };

const withSei = (sei: SeiMessage[], sps?: StreamSpec["sps"]): Uint8Array => pqStream([{ sei }], sps);
const display = (values: Partial<DisplayValues>): Uint8Array => withSei([displaySei(values)]);
const light = (maxCll: number, maxFall: number): Uint8Array => withSei([displaySei(), lightSei(maxCll, maxFall)]);
const signalled = (sps: StreamSpec["sps"]): Uint8Array => withSei([displaySei()], sps);
const resized = ({ payloadType, payload }: SeiMessage, size: number): SeiMessage => ({
  payloadType,
  payload: concatBytes([payload, [1]]).slice(0, size),
});
const silent = (id: string, description: string, input: Uint8Array) =>
  example({
    id: `hdr10/hevc/${id}`,
    description,
    standard: "hdr10",
    clause: "CTA HDR10 Media Profile",
    input,
    expect: {
      verdict: "pass",
      absent: ["transfer-characteristics", "colour-description", "bit-depth", "missing-in-later-sequence"]
        .map((name) => `hdr10/${name}`),
    },
  });

export const suite: SuiteRecipe = {
  description: "HDR10 static metadata in HEVC: values, repetition and agreement with the VUI.",
  vectors: [
    example({
      id: "hdr10/hevc/complete",
      description: "P3-D65 at 1000 cd/m² with both messages",
      standard: "hdr10",
      clause: "ISO/IEC 23008-2 Annex D",
      profile: "HDR10",
      input: light(1000, 400),
      expect: {
        verdict: "pass",
        fields: {
          "display_primaries_x[0]": 13250,
          "display_primaries_y[2]": 16000,
          white_point_y: 16450,
          [MAX]: 10_000_000,
          [MIN]: 50,
          max_content_light_level: 1000,
          max_pic_average_light_level: 400,
        },
        profiles: [{ ...HDR10, conforms: true }],
      },
    }),
    silent("hlg", "HLG with a mastering display", signalled(colour(9, 18, 9))),
    silent("sdr", "SDR with a display of 100 cd/m²", withSei([displaySei({ max: 1_000_000 })], colour(1, 1, 1))),
    silent(
      "preferred-hlg",
      "BT.2020 that prefers HLG, with a mastering display",
      withSei([{ payloadType: Sei.ALTERNATIVE_TRANSFER, payload: Uint8Array.of(18) }, displaySei()], colour(9, 14, 9)),
    ),

    fieldBoundary(
      "hdr10/chromaticity-range",
      "display_primaries_x[2]",
      [37000, 37001],
      (x) => display({ x: [13250, 7500, x] }),
      { variant: "x" },
    ),
    fieldBoundary(
      "hdr10/chromaticity-range",
      "display_primaries_y[0]",
      [42000, 42001],
      (y) => display({ y: [y, 3000, 16000] }),
      { variant: "y" },
    ),
    fieldBoundary(
      "hdr10/chromaticity-range",
      "display_primaries_y[1]",
      [5, 4],
      (y) => display({ y: [34500, y, 16000] }),
      { variant: "least" },
    ),
    boundary("hdr10/chromaticity-unit", {
      pass: { about: "D65 in units of 0.00002", input: display({}), fields: { white_point_x: 15635 } },
      fail: {
        about: "D65 in AV1's 0.16 fixed point",
        input: display({ whiteX: AV1_P3.whiteX, whiteY: AV1_P3.whiteY }),
        field: "white_point_x",
      },
    }),
    boundary("hdr10/primaries-order", {
      pass: { about: "green, blue, red", input: display(HEVC_P3) },
      fail: {
        about: "red, green, blue",
        input: display({ x: [34000, 13250, 7500], y: [16000, 34500, 3000] }),
        field: "display_primaries_x",
      },
    }),
    // The edge from green (10000, 30000) to blue (10000, 3000) is the line x = 10000.
    fieldBoundary(
      "hdr10/white-point-in-gamut",
      "white_point_x",
      [10000, 9999],
      (whiteX) => display({ x: [10000, 10000, 34000], y: [30000, 3000, 16000], whiteX }),
    ),
    fieldBoundary("hdr10/luminance-unit", MAX, [10_000_000, 1000], (max) => display({ max }), { variant: "nits" }),
    fieldBoundary("hdr10/luminance-unit", MAX, [1_000_000, 1_024_000], (max) => display({ max }), {
      variant: "av1-unit",
    }),
    fieldBoundary("hdr10/max-luminance-range", MAX, [50000, 49999], (max) => display({ max }), { variant: "least" }),
    fieldBoundary("hdr10/max-luminance-range", MAX, [100_000_000, 100_000_001], (max) => display({ max })),
    fieldBoundary("hdr10/min-luminance-range", MIN, [50000, 50001], (min) => display({ min })),
    fieldBoundary("hdr10/min-below-max-luminance", MIN, [49999, 50000], (min) => display({ min, max: 50000 })),
    fieldBoundary("hdr10/light-level-range", "max_content_light_level", [10000, 10001], (cll) => light(cll, 400)),
    fieldBoundary(
      "hdr10/max-fall-above-max-cll",
      "max_pic_average_light_level",
      [1000, 1001],
      (fall) => light(1000, fall),
    ),
    fieldBoundary(
      "hdr10/max-fall-above-max-cll",
      "max_pic_average_light_level",
      [400, 401],
      (fall) => light(fall - 400, fall),
      { variant: "unknown-max-cll" },
    ),
    fieldBoundary("hdr10/max-cll-above-display", "max_content_light_level", [1000, 1001], (cll) => light(cll, 400)),

    fieldBoundary(
      "hdr10/transfer-characteristics",
      "transfer_characteristics",
      [16, 2],
      (transfer) => signalled(colour(9, transfer, 9)),
    ),
    fieldBoundary(
      "hdr10/colour-description",
      "colour_primaries",
      [9, 1],
      (primaries) => signalled(colour(primaries, 16, 9)),
    ),
    fieldBoundary("hdr10/colour-description", "matrix_coeffs", [9, 10], (matrix) => signalled(colour(9, 16, matrix)), {
      variant: "matrix",
    }),
    boundary("hdr10/bit-depth", {
      pass: { about: "10 bits", input: signalled({}), profiles: [{ ...HDR10, conforms: true }] },
      fail: {
        about: "9 bits",
        input: signalled({ bit_depth_luma_minus8: 1, bit_depth_chroma_minus8: 1 }),
        profiles: [{ ...HDR10, conforms: false }],
      },
    }),
    boundary("hdr10/mastering-display-missing", {
      pass: { about: "PQ with a mastering display", input: display({}) },
      fail: { about: "PQ with MaxCLL only", input: withSei([lightSei()]), profiles: [{ ...HDR10, conforms: false }] },
    }),

    boundary("hdr10/payload-truncated", {
      pass: { about: "24 bytes", input: withSei([resized(displaySei(), 24)]) },
      fail: { about: "23 bytes", input: withSei([resized(displaySei(), 23)]), field: DISPLAY },
    }),
    boundary("hdr10/payload-trailing-bytes", {
      pass: { about: "4 bytes", input: withSei([displaySei(), resized(lightSei(), 4)]) },
      fail: {
        about: "5 bytes",
        input: withSei([displaySei(), resized(lightSei(), 5)]),
        field: "content_light_level_info",
      },
    }),
    boundary("hdr10/changes-within-sequence", {
      pass: {
        about: "a new peak with a new IDR picture",
        input: pqStream([{ sei: [displaySei()] }, { ...IDR, sei: [displaySei({ max: 40_000_000 })] }]),
      },
      fail: {
        about: "a new peak on a trailing picture",
        input: pqStream([{ sei: [displaySei()] }, { sei: [displaySei({ max: 40_000_000 })] }]),
        field: DISPLAY,
        picture: 1,
      },
    }),
    boundary("hdr10/missing-at-sequence-start", {
      pass: { about: "on the first picture only", input: pqStream([{ sei: [displaySei()] }, {}]) },
      fail: { about: "on the second picture only", input: pqStream([{}, { sei: [displaySei()] }]), picture: 0 },
    }),
    boundary("hdr10/missing-in-later-sequence", {
      pass: {
        about: "with both IDR pictures",
        input: pqStream([{ sei: [displaySei()] }, {}, { ...IDR, sei: [displaySei()] }]),
      },
      fail: {
        about: "with the first IDR picture only",
        input: pqStream([{ sei: [displaySei()] }, {}, IDR]),
        field: DISPLAY,
        picture: 2,
      },
    }),
  ],
};
