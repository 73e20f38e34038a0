import type { Vector } from "../../../conformance/suite.ts";
import { concatBytes } from "../../../lib/bits/bytes.ts";
import type { DoviRecord } from "../../../lib/dovi/checkers/record.ts";
import { twoInputs } from "../container/pairs.ts";
import { type CodedTrack, hevcTrack, integers, latin1 } from "../container/track.ts";
import { accessUnits, colour } from "../hevc/build.ts";
import { blockAddition, doviMapping, element, elements, matroskaFile } from "../matroska/build.ts";
import { box, mp4File } from "../mp4/build.ts";
import { transportStream } from "../mpegts/build.ts";
import { boundary, example, fieldBoundary, type SuiteRecipe } from "../recipe.ts";
import {
  compressed,
  doviSpec,
  ENHANCEMENT_PICTURE,
  profile5,
  profile7,
  recordBytes,
  rpu,
  rpuUnit,
  sized,
} from "./build.ts";

const R = rpuUnit();
const R7 = rpuUnit(rpu(profile7));
const PROFILE_8 = hevcTrack(doviSpec([[R]]));
const PROFILE_5 = hevcTrack(doviSpec([[rpuUnit(rpu(profile5))]], { sps: colour(2, 2, 2, 1) }));
const PROFILE_7 = hevcTrack(doviSpec([[ENHANCEMENT_PICTURE, R7]]));
const RECORD_7 = { dv_profile: 7, el_present_flag: 1, dv_bl_signal_compatibility_id: 6 };

function mp4(values: Partial<DoviRecord>, track: CodedTrack = PROFILE_8, type?: string): Uint8Array {
  return mp4File({
    track,
    entryBoxes: [box(type ?? ((values.dv_profile ?? 8) > 7 ? "dvvC" : "dvcC"), recordBytes(values))],
  });
}

/** Two pictures of a base layer, and a second track with this many of the enhancement layer. */
function twoTracks(pictures: number): Uint8Array {
  const entryBoxes = [box("dvcC", recordBytes({ ...RECORD_7, bl_present_flag: 0 }))];
  const track = hevcTrack(doviSpec(new Array(pictures).fill([R7])));
  return mp4File({ track: hevcTrack(doviSpec([[], []])), otherTracks: [{ track, entryBoxes }] });
}

const BASE_LAYER = hevcTrack(doviSpec([[]]));
const MAPPING_7 = doviMapping("dvcC", recordBytes(RECORD_7));
/** As mkvmerge writes it, with bl_present_flag 1. */
const ENHANCEMENT_TRACK = { track: hevcTrack(doviSpec([[R7]])), entry: [MAPPING_7] };

/** A Matroska file with these NAL units beside its one block, less the last `cut` bytes. */
function inAddition(units: Uint8Array[], cut: number = 0): Uint8Array {
  const data = concatBytes(units.flatMap((unit) => [integers(4, unit.length), unit]));
  const mapping = elements({
    BlockAddIDValue: 2,
    BlockAddIDType: latin1("hvcE"),
    BlockAddIDExtraData: BASE_LAYER.configuration,
  });
  return matroskaFile({
    track: BASE_LAYER,
    entry: [MAPPING_7, element("BlockAdditionMapping", mapping)],
    group: () => [blockAddition(data.subarray(0, data.length - cut), 2)],
  });
}

const profile5As = (type: string): Uint8Array =>
  mp4File({
    track: PROFILE_5,
    type,
    entryBoxes: [box("dvcC", recordBytes({ dv_profile: 5, dv_bl_signal_compatibility_id: 0 }))],
  });

function field(
  id: string,
  name: keyof DoviRecord,
  values: [number, number],
  variant?: string,
  track?: CodedTrack,
  others?: Partial<DoviRecord>,
): Vector[] {
  return fieldBoundary(`dovi/${id}`, name, values, (v) => mp4({ ...others, [name]: v }, track), { variant });
}

const descriptor = (...body: number[]): Uint8Array => Uint8Array.of(0xb0, body.length, ...body);
const delimited = (...after: Uint8Array[]): Uint8Array[][] =>
  accessUnits(doviSpec([after], { pictures: [{ delimiter: 0 }] }));
const units = delimited(R);

export const suite: SuiteRecipe = {
  description: "The Dolby Vision record of MP4, Matroska and MPEG-TS, alone and against the stream.",
  vectors: [
    boundary("dovi/record-missing", {
      variant: "mp4",
      pass: { about: "RPUs and a dvvC box", input: mp4({}), fields: { dv_profile: 8, dv_level: 1 } },
      fail: { about: "RPUs and no record", input: mp4File({ track: PROFILE_8 }) },
    }),
    boundary("dovi/record-missing", {
      variant: "matroska",
      pass: {
        about: "RPUs and a dvvC mapping",
        input: matroskaFile({ track: PROFILE_8, entry: [doviMapping("dvvC", recordBytes())] }),
        fields: { dv_profile: 8 },
      },
      fail: { about: "RPUs and no record", input: matroskaFile({ track: PROFILE_8 }) },
    }),
    boundary("dovi/record-missing", {
      variant: "mpegts",
      pass: {
        about: "RPUs and a descriptor",
        input: transportStream({ units, descriptors: [descriptor(...recordBytes().subarray(0, 5))] }),
        fields: { dv_profile: 8, dv_bl_signal_compatibility_id: 1 },
      },
      fail: { about: "RPUs and no descriptor", input: transportStream({ units }) },
    }),
    boundary("dovi/layer-tracks-in-step", {
      options: { require: ["dovi:7"] },
      pass: { about: "two pictures in each layer's track", input: twoTracks(2) },
      fail: { about: "one more in the enhancement layer's", input: twoTracks(3), field: "pictures" },
    }),
    twoInputs("dovi/sample-entry-type", ["profile 5 as dvh1", profile5As("dvh1")], [
      "profile 5 as hvc1",
      profile5As("hvc1"),
    ]),
    twoInputs(
      "dovi/block-addition-syntax",
      ["a whole RPU in a block addition", inAddition([ENHANCEMENT_PICTURE, R7])],
      ["the block addition ends a byte early", inAddition([ENHANCEMENT_PICTURE, R7], 1)],
      { field: "NALUnitLength" },
    ),
    ...Object.entries({ wrapped: ENHANCEMENT_PICTURE, plain: ENHANCEMENT_PICTURE.subarray(2) }).map(([form, unit]) =>
      example({
        id: `dovi/reported/7-block-additions-${form}`,
        description: `the RPU and a ${form} enhancement layer are in Matroska block additions`,
        standard: "dovi",
        clause: "Matroska codec mappings",
        profile: "7",
        input: inAddition([unit, R7]),
        expect: {
          verdict: "pass",
          absent: ["dovi/record-flags", "dovi/enhancement-layer-missing", "dovi/layers-out-of-step"],
          profiles: [{ standard: "dovi", profile: "7", detail: "MEL, CM v4.0" }],
        },
      })
    ),
    twoInputs(
      "dovi/enhancement-layer-missing",
      ["a Matroska track beside its base layer", matroskaFile({ track: BASE_LAYER, otherTracks: [ENHANCEMENT_TRACK] })],
      ["that track alone", matroskaFile(ENHANCEMENT_TRACK)],
      { variant: "second-track" },
    ),
    boundary("dovi/record-size", {
      pass: {
        about: "4 bytes",
        input: mp4File({ track: PROFILE_8, entryBoxes: [box("dvvC", recordBytes().slice(0, 4))] }),
      },
      fail: {
        about: "3 bytes",
        input: mp4File({ track: PROFILE_8, entryBoxes: [box("dvvC", recordBytes().slice(0, 3))] }),
      },
    }),
    field("record-profile-known", "dv_profile", [8, 9]),
    field("record-level-known", "dv_level", [1, 0], "low"),
    field("record-level-known", "dv_level", [13, 14], "high"),
    boundary("dovi/record-box-type", {
      pass: { about: "profile 7 in dvcC", input: mp4(RECORD_7, PROFILE_7) },
      fail: { about: "profile 8 in dvcC", input: mp4({}, PROFILE_8, "dvcC") },
    }),
    field("record-compatibility-known", "dv_bl_signal_compatibility_id", [1, 0], "8"),
    field("record-compatibility-known", "dv_bl_signal_compatibility_id", [0, 1], "5", PROFILE_5, { dv_profile: 5 }),
    field("record-profile", "dv_profile", [8, 7], "converted"),
    field("record-profile", "dv_profile", [5, 8], "5", PROFILE_5, { dv_bl_signal_compatibility_id: 0 }),
    field("record-compatibility", "dv_bl_signal_compatibility_id", [1, 2]),
    field("record-level", "dv_level", [7, 6], undefined, hevcTrack(doviSpec([[R]], sized(3840, 2160, 25)))),
    field("record-flags", "rpu_present_flag", [0, 1], "rpus-dropped", hevcTrack(doviSpec([[]]))),
    field("record-flags", "el_present_flag", [1, 0], "two-layers", PROFILE_7, RECORD_7),
    field("record-flags", "el_present_flag", [0, 1], "one-layer"),
    field(
      "record-compression",
      "dv_md_compression",
      [1, 0],
      "8",
      hevcTrack(doviSpec([[R], [rpuUnit(rpu(compressed))]])),
    ),
    field("record-compression", "dv_md_compression", [0, 1], "7", PROFILE_7, RECORD_7),
    example({
      id: "dovi/reported/7-dual-track",
      description: "a base layer track, and an enhancement layer track with the RPUs",
      standard: "dovi",
      clause: "Dolby Vision profiles and levels",
      profile: "7",
      input: mp4File({
        track: hevcTrack(doviSpec([[]])),
        otherTracks: [{
          track: hevcTrack(doviSpec([[R7]])),
          type: "dvh1",
          entryBoxes: [box("dvcC", recordBytes({ ...RECORD_7, bl_present_flag: 0 }))],
        }],
      }),
      expect: {
        verdict: "pass",
        absent: ["dovi/record-flags", "dovi/record-missing", "dovi/enhancement-layer-missing", "dovi/rpu-missing"],
        profiles: [{ standard: "dovi", profile: "7", detail: "MEL, CM v4.0" }],
      },
    }),
    example({
      id: "dovi/reported/7-enhancement-layer-pid",
      description: "the descriptor of an enhancement layer names the PID of its base layer",
      standard: "dovi",
      clause: "Dolby Vision profiles and levels",
      profile: "7",
      input: transportStream({
        units: delimited(),
        otherStreams: [{
          units: delimited(R7),
          descriptors: [descriptor(1, 0, 0x0e, 0x36, 0x08, 0x07, 0x60)],
        }],
      }),
      expect: {
        verdict: "pass",
        fields: {
          dv_profile: 7,
          dv_level: 6,
          bl_present_flag: 0,
          dependency_pid: 256,
          dv_bl_signal_compatibility_id: 6,
        },
        absent: ["dovi/record-flags", "dovi/record-compatibility-known", "dovi/enhancement-layer-missing"],
      },
    }),
  ],
};
