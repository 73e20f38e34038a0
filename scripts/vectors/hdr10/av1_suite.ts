import { encodeCodedDisplay } from "../../../lib/hdr10/syntax/convert.ts";
import { encodeHdr10Plus } from "../../../lib/hdr10plus/syntax/t35.ts";
import { av1Stream, hdrColour, type Metadata } from "../av1/build.ts";
import { messageOf } from "../hdr10plus/build.ts";
import { boundary, example, fieldBoundary, type SuiteRecipe } from "../recipe.ts";
import { AV1_P3, type DisplayValues, HEVC_P3, lightSei } from "./build.ts";

const variant = "av1";

const mdcv = (values: Partial<DisplayValues> = {}): Metadata => ({
  type: 2,
  payload: encodeCodedDisplay({ ...AV1_P3, ...values }),
});
const cll = (maxCll: number, maxFall: number): Metadata => ({ type: 1, payload: lightSei(maxCll, maxFall).payload });
const plus = (red: number): Metadata => ({ type: 4, payload: encodeHdr10Plus(messageOf([{ maxscl: [red, 0, 0] }])) });
const frameWith = (...metadata: Metadata[]): Uint8Array =>
  av1Stream({ frames: 1, sequence: hdrColour, metadata: () => metadata });
const keyFrames = (withDisplay: number[]): Uint8Array =>
  av1Stream({
    frames: 3,
    keyInterval: 2,
    sequence: hdrColour,
    metadata: (i) => withDisplay.includes(i) ? [mdcv()] : [],
  });

export const suite: SuiteRecipe = {
  description: "HDR10 and HDR10+ in AV1: the rules of HEVC, in AV1's own order and units.",
  vectors: [
    example({
      id: "hdr10/av1/complete",
      description: "P3-D65 at 1000 cd/m², light levels and HDR10+",
      standard: "hdr10",
      clause: "AV1 6.7.4",
      profile: "HDR10",
      input: frameWith(mdcv(), cll(1000, 400), plus(9000)),
      expect: {
        verdict: "pass",
        fields: {
          "primary_chromaticity_x[0]": 44564,
          luminance_max: 256000,
          luminance_min: 82,
          max_cll: 1000,
          max_fall: 400,
          "maxscl[0][0]": 9000,
        },
        profiles: [{ standard: "hdr10", profile: "HDR10", conforms: true }, {
          standard: "hdr10plus",
          profile: "B",
          conforms: true,
        }],
      },
    }),
    boundary("hdr10/primaries-order", {
      variant,
      pass: { about: "red, green, blue", input: frameWith(mdcv()) },
      fail: {
        about: "green, blue, red",
        input: frameWith(mdcv({ x: [17367, 9830, 44564], y: [45220, 3932, 20972] })),
        field: "primary_chromaticity_x",
      },
    }),
    fieldBoundary(
      "hdr10/chromaticity-unit",
      "white_point_chromaticity_x",
      [AV1_P3.whiteX, HEVC_P3.whiteX],
      (whiteX) => frameWith(mdcv(whiteX === HEVC_P3.whiteX ? { whiteX, whiteY: HEVC_P3.whiteY } : {})),
      { variant },
    ),
    // 0.74 is 48496.64 in 0.16 fixed point.
    fieldBoundary(
      "hdr10/chromaticity-range",
      "primary_chromaticity_x[0]",
      [48497, 48498],
      (x) => frameWith(mdcv({ x: AV1_P3.x.with(0, x) })),
      { variant },
    ),
    fieldBoundary("hdr10/luminance-unit", "luminance_max", [256_000, 10_000_000], (max) => frameWith(mdcv({ max })), {
      variant: "hevc-unit",
    }),
    fieldBoundary("hdr10/luminance-unit", "luminance_max", [1_024_000, 4000], (max) => frameWith(mdcv({ max })), {
      variant: "av1-nits",
    }),
    // 5 cd/m² is 1280 as a peak and 81920 as a minimum.
    fieldBoundary(
      "hdr10/min-below-max-luminance",
      "luminance_min",
      [81919, 81920],
      (min) => frameWith(mdcv({ min, max: 1280 })),
      { variant },
    ),
    fieldBoundary(
      "hdr10/max-fall-above-max-cll",
      "max_fall",
      [1000, 1001],
      (fall) => frameWith(mdcv(), cll(1000, fall)),
      { variant },
    ),
    boundary("hdr10/missing-in-later-sequence", {
      variant,
      pass: { about: "with both key frames", input: keyFrames([0, 2]) },
      fail: { about: "with the first key frame only", input: keyFrames([0]), field: "metadata_hdr_mdcv", picture: 2 },
    }),
    fieldBoundary("hdr10plus/maxscl-range", "maxscl[0][0]", [100000, 100001], (red) => frameWith(mdcv(), plus(red)), {
      variant,
    }),
  ],
};
