import { fromHex } from "../../../lib/bits/bytes.ts";
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { Sei, type SeiMessage, writeSeiUnit } from "../../../lib/hevc/syntax/sei.ts";
import { displaySei, lightSei, pqStream } from "../hdr10/build.ts";
import { colour } from "../hevc/build.ts";
import { boundary, example, fieldBoundary, type SuiteRecipe } from "../recipe.ts";
import { hdr10PlusSei, messageOf, sceneSei, sceneStream } from "./build.ts";

/** An IDR picture and two groups of four, each coded last picture first. */
const PYRAMID = [0, 4, 2, 1, 3, 8, 6, 5, 7];
const STREAM_RULES = ["picture-count", "several-messages", "decode-order", "payload-truncated", "trailing-bytes"]
  .map((name) => `hdr10plus/${name}`);

const withSei = (...sei: SeiMessage[]): Uint8Array => pqStream([{ sei }]);
const peak = (maxscl: number): SeiMessage => hdr10PlusSei(messageOf([{ maxscl: [1000, maxscl, 1000] }]));
const otherT35 = (hex: string): SeiMessage => ({ payloadType: Sei.T35, payload: fromHex(hex) });
const ordinary = (id: string, description: string, input: Uint8Array, fields: Record<string, number[]> = {}) =>
  example({
    id: `hdr10plus/ordinary/${id}`,
    description,
    standard: "hdr10plus",
    clause: "CTA-861 Annex S",
    profile: "B",
    input,
    expect: {
      verdict: "pass",
      fields,
      absent: STREAM_RULES,
      profiles: [{ standard: "hdr10plus", profile: "B", conforms: true }],
    },
  });

export const suite: SuiteRecipe = {
  description: "HDR10+ across the pictures of an HEVC stream, and against its static metadata.",
  vectors: [
    ordinary(
      "shared-unit",
      "three SEI messages in one NAL unit",
      pqStream([{ before: [writeSeiUnit([displaySei(), sceneSei(1), lightSei()])] }]),
      { "average_maxrgb[0]": [301], max_content_light_level: [1000] },
    ),
    ordinary(
      "other-t35",
      "very short T.35 messages of other kinds, and one of application 1",
      withSei(displaySei(), ...["b500", "b5003c0001", "b5003c00010100", "260004"].map(otherT35), sceneSei(1)),
      { "average_maxrgb[0]": [301] },
    ),
    ordinary("at-changes-only", "a message only where the values change", sceneStream("0--1---2--"), {
      "average_maxrgb[0]": [300, 301, 302],
    }),
    ordinary("per-frame", "new values on every picture, with reordering", sceneStream("042138657", PYRAMID)),
    ordinary("flash", "two flashes in a scene, with reordering", sceneStream("001000100", PYRAMID)),
    ordinary(
      "version-0",
      "version 0",
      withSei(displaySei(), hdr10PlusSei(messageOf([{}], { application_version: 0 }))),
      { application_version: [0] },
    ),
    ordinary(
      "open-start",
      "a start on a CRA picture, whose RASL picture has no message and is never shown",
      pqStream([
        { type: Nal.CRA, poc: 4, sei: [displaySei(), sceneSei(0)] },
        { type: Nal.RASL_N, poc: 3, refs: [4] },
        { poc: 5, sei: [sceneSei(0)] },
      ]),
    ),

    // 1000 cd/m² and a tenth are 11000 in the unit of maxscl.
    boundary("hdr10plus/peak-above-max-cll", {
      pass: {
        about: "1100 cd/m² with a MaxCLL of 1000",
        input: withSei(displaySei({ max: 40_000_000 }), lightSei(1000), peak(11000)),
      },
      fail: {
        about: "1100.1 cd/m² with a MaxCLL of 1000",
        input: withSei(displaySei({ max: 40_000_000 }), lightSei(1000), peak(11001)),
        field: "maxscl",
      },
    }),
    boundary("hdr10plus/peak-above-mastering-display", {
      pass: { about: "1100 cd/m² on a display of 1000", input: withSei(displaySei(), peak(11000)) },
      fail: { about: "1100.1 cd/m² on a display of 1000", input: withSei(displaySei(), peak(11001)), field: "maxscl" },
    }),
    boundary("hdr10plus/peak-above-mastering-display", {
      variant: "confirmed",
      pass: { about: "2000 cd/m², which MaxCLL confirms", input: withSei(displaySei(), lightSei(2000), peak(20000)) },
      fail: { about: "2000 cd/m² with an unknown MaxCLL", input: withSei(displaySei(), lightSei(0, 0), peak(20000)) },
    }),
    boundary("hdr10plus/several-messages", {
      variant: "copy",
      pass: { about: "one message", input: withSei(displaySei(), sceneSei(1)) },
      fail: { about: "a message and its copy", input: withSei(displaySei(), sceneSei(1), sceneSei(1)), picture: 0 },
    }),
    boundary("hdr10plus/several-messages", {
      pass: { about: "one message", input: withSei(displaySei(), sceneSei(0)) },
      fail: { about: "two messages", input: withSei(displaySei(), sceneSei(0), sceneSei(1)), picture: 0 },
    }),
    fieldBoundary(
      "hdr10plus/transfer-characteristics",
      "transfer_characteristics",
      [16, 1],
      (transfer) => pqStream([{ sei: [displaySei(), sceneSei(0)] }], colour(9, transfer, 9)),
    ),
    boundary("hdr10plus/mastering-display-missing", {
      pass: { about: "with a mastering display", input: withSei(displaySei(), sceneSei(0)) },
      fail: { about: "with MaxCLL only", input: withSei(lightSei(), sceneSei(0)) },
    }),
    boundary("hdr10plus/picture-count", {
      pass: { about: "four messages for four pictures", input: sceneStream("0011") },
      fail: { about: "three messages for four pictures", input: sceneStream("001-"), picture: 3 },
    }),
    boundary("hdr10plus/picture-count", {
      variant: "late",
      pass: { about: "messages from the first picture", input: sceneStream("012") },
      fail: { about: "messages from the second picture", input: sceneStream("-12"), picture: 0 },
    }),
    boundary("hdr10plus/picture-count", {
      variant: "next-sequence",
      pass: { about: "no message on a trailing picture", input: sceneStream("0-") },
      fail: {
        about: "no message on a later IDR picture",
        input: pqStream([{ sei: [displaySei(), sceneSei(0)] }, { type: Nal.IDR_N_LP, sei: [displaySei()] }]),
        picture: 1,
      },
    }),
    boundary("hdr10plus/some-pictures-only", {
      pass: { about: "a message on each picture", input: sceneStream("001") },
      fail: { about: "none on the second picture", input: sceneStream("0-1"), picture: 1 },
    }),
    boundary("hdr10plus/decode-order", {
      pass: { about: "a cut before picture 3 in output order", input: sceneStream("010011111", PYRAMID) },
      fail: { about: "the same metadata attached in decoding order", input: sceneStream("000111111", PYRAMID) },
    }),
  ],
};
