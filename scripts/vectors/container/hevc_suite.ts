import { concatBytes } from "../../../lib/bits/bytes.ts";
import type { HevcConfiguration } from "../../../lib/container/decoder_configuration.ts";
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { displaySei, lightSei } from "../hdr10/build.ts";
import { accessUnits, colour, parameterSetUnits } from "../hevc/build.ts";
import { element, elements, matroskaFile } from "../matroska/build.ts";
import { box, colr, mp4File } from "../mp4/build.ts";
import { boundary, type SuiteRecipe } from "../recipe.ts";
import { twoInputs, twoValues } from "./pairs.ts";
import { marked, track, TWO_PICTURES, TWO_SEQUENCES } from "./streams.ts";
import { type CodedTrack, type HevcCarriage, hevcTrack } from "./track.ts";

const hdr = hevcTrack({ sps: colour(9, 16, 9), pictures: [{ sei: [displaySei(), lightSei()] }] });
const longer = hevcTrack(TWO_SEQUENCES);
const cropped = hevcTrack({ sps: { conformance_window_flag: 1, conf_win_bottom_offset: 2 } });
const withRecord = (record: HevcCarriage["record"]): Uint8Array => mp4File({ track: hevcTrack({}, { record }) });

const recordField = (
  id: string,
  field: keyof HevcConfiguration,
  values: [number, number],
): ReturnType<typeof boundary> => twoValues(id, field, field, values, (value) => withRecord({ [field]: value }));
const inColour = (field: string) => (value: number): Uint8Array =>
  matroskaFile({ track: hdr, colour: elements({ [field]: value }) });
const inMastering = (field: string) => (value: number): Uint8Array =>
  matroskaFile({ track: hdr, colour: [element("MasteringMetadata", elements({ [field]: value }))] });

/** Two sequences, with an empty record. */
const inBandOnly = (repeated: boolean): CodedTrack =>
  hevcTrack({ pictures: [{}, { type: Nal.IDR_N_LP, parameterSets: repeated }] }, {
    inBand: true,
    record: { arrays: [] },
  });
const otherPps = parameterSetUnits({ pps: { pps_pic_parameter_set_id: 1 } })[2];
const OTHER_PPS = { inBand: true, units: accessUnits({ pictures: [{ parameterSets: false, before: [otherPps] }] }) };
const withOtherPps = hevcTrack({}, OTHER_PPS);
const plain = { about: "a plain file", input: mp4File({ track }), pictures: 2 };

export const suite: SuiteRecipe = {
  description: "What MP4 and Matroska say about an HEVC track, against its bitstream: 64x64 Main 10 at level 2.",
  vectors: [
    twoValues(
      "container/colour-description",
      "mp4",
      "transfer_characteristics",
      [16, 1],
      (value) => mp4File({ track: hdr, entryBoxes: [colr(9, value, 9)] }),
    ),
    twoValues(
      "container/colour-description",
      "mp4-range",
      "full_range_flag",
      [0, 1],
      (value) => mp4File({ track: hdr, entryBoxes: [colr(9, 16, 9, value)] }),
    ),
    twoValues(
      "container/colour-description",
      "same-curve",
      "transfer_characteristics",
      [1, 4],
      (value) => mp4File({ track: hevcTrack({ sps: colour(9, 14, 9) }), entryBoxes: [colr(9, value, 9)] }),
    ),
    twoValues("container/colour-description", "matroska", "Primaries", [2, 1], inColour("Primaries")),
    twoValues("container/colour-description", "matroska-range", "Range", [1, 2], inColour("Range")),
    twoValues(
      "container/mastering-display",
      "mp4",
      "max_display_mastering_luminance",
      [10_000_000, 10_000_100],
      (max) => mp4File({ track: hdr, entryBoxes: [box("mdcv", displaySei({ max }).payload)] }),
    ),
    twoValues(
      "container/mastering-display",
      "matroska",
      "WhitePointChromaticityX",
      [0.313, 0.314],
      inMastering("WhitePointChromaticityX"),
    ),
    twoValues(
      "container/content-light",
      "mp4",
      "max_pic_average_light_level",
      [400, 401],
      (value) => mp4File({ track: hdr, entryBoxes: [box("clli", lightSei(1000, value).payload)] }),
    ),
    twoValues("container/content-light", "matroska", "MaxCLL", [1000, 999], inColour("MaxCLL")),
    twoValues(
      "container/picture-size",
      "mp4",
      "height",
      [60, 64],
      (height) => mp4File({ track: { ...cropped, height } }),
    ),
    twoValues(
      "container/picture-size",
      "matroska",
      "PixelHeight",
      [64, 65],
      (height) => matroskaFile({ track: { ...cropped, height } }),
    ),
    recordField("container/hvcc-version", "configurationVersion", [1, 0]),
    recordField("container/hvcc-length-size", "lengthSizeMinusOne", [1, 2]),
    recordField("container/hevc-profile", "general_profile_idc", [2, 1]),
    twoValues(
      "container/hevc-profile",
      "compatibility",
      "general_profile_compatibility_flag[1]",
      [0, 1],
      (flag) => withRecord({ general_profile_compatibility_flags: 1 << 29 | flag << 30 }),
    ),
    recordField("container/hevc-level", "general_level_idc", [60, 30]),
    recordField("container/hevc-level", "general_tier_flag", [0, 1]),
    recordField("container/hvcc-format", "bit_depth_luma_minus8", [2, 0]),
    recordField("container/hvcc-format", "chroma_format_idc", [1, 2]),
    twoValues(
      "container/hvcc-array-type",
      "",
      "NAL_unit_type",
      [34, 33],
      (type) => withRecord(({ arrays }) => arrays[2].NAL_unit_type = type),
    ),
    boundary("mp4/hvc1-parameter-sets", {
      pass: {
        about: "an hev1 sample has a PPS that hvcC lacks",
        input: mp4File({ track: withOtherPps, type: "hev1" }),
      },
      fail: {
        about: "an hvc1 sample has a PPS that hvcC lacks",
        input: mp4File({ track: withOtherPps }),
        field: "PPS",
      },
    }),
    boundary("mp4/hvc1-in-band", {
      pass: plain,
      fail: {
        about: "an hvc1 sample repeats the parameter sets of hvcC",
        input: mp4File({ track: hevcTrack(TWO_PICTURES, { inBand: true }) }),
      },
    }),
    boundary("mp4/hvc1-record", {
      pass: {
        about: "hev1 with an empty record",
        input: mp4File({ track: inBandOnly(true), type: "hev1" }),
        pictures: 2,
      },
      fail: {
        about: "hvc1 with an empty record",
        input: mp4File({ track: inBandOnly(true) }),
        also: ["mp4/hvc1-parameter-sets"],
      },
    }),
    twoInputs(
      "mp4/hvc1-parameter-sets",
      ["a dvhe sample has a PPS that hvcC lacks", mp4File({ track: withOtherPps, type: "dvhe" })],
      ["a dvh1 sample has a PPS that hvcC lacks", mp4File({ track: withOtherPps, type: "dvh1" })],
      { variant: "dvh1", field: "PPS" },
    ),
    twoInputs(
      "mp4/hvc1-record",
      ["dvhe with an empty record", mp4File({ track: inBandOnly(true), type: "dvhe" })],
      ["dvh1 with an empty record", mp4File({ track: inBandOnly(true), type: "dvh1" })],
      { variant: "dvh1", also: ["mp4/hvc1-parameter-sets"] },
    ),
    twoValues(
      "mp4/hvc1-array-completeness",
      "",
      "array_completeness",
      [1, 0],
      (flag) => withRecord(({ arrays }) => arrays[1].array_completeness = flag),
    ),
    twoValues("mp4/hvcc-array-not-complete", "", "array_completeness", [0, 1], (flag) =>
      mp4File({
        track: hevcTrack({}, { ...OTHER_PPS, record: ({ arrays }) => arrays[2].array_completeness = flag }),
        type: "hev1",
      })),
    twoInputs("mp4/hev1-sample-entry", ["hvc1", plain.input], ["hev1", mp4File({ track, type: "hev1" })]),
    // The SPS says progressive, and not interlaced. A record may leave a flag out, but not add one.
    recordField("container/hevc-constraint-flags", "general_constraint_indicator_flags", [0, 2 ** 46]),
    boundary("container/sync-sample-parameter-sets", {
      pass: {
        about: "an empty record, and parameter sets in each sync sample",
        input: matroskaFile({ track: inBandOnly(true) }),
      },
      fail: {
        about: "an empty record, and parameter sets in the first sync sample only",
        input: matroskaFile({ track: inBandOnly(false) }),
        picture: 1,
      },
    }),
    boundary("mp4/hevc-sync-sample", {
      pass: plain,
      fail: {
        about: "no stss box, so a trailing picture is a sync sample",
        input: mp4File({ track: marked(track, true, true) }),
        picture: 1,
      },
    }),
    boundary("container/sync-sample-unmarked", {
      pass: { about: "both IDR pictures are marked", input: mp4File({ track: longer }) },
      fail: {
        about: "the second IDR picture is not marked",
        input: mp4File({ track: marked(longer, true, false, false, false) }),
        picture: 2,
      },
    }),
    boundary("container/no-sync-sample", {
      pass: plain,
      fail: { about: "an empty stss box", input: mp4File({ track: marked(track, false, false) }) },
    }),
    boundary("container/sample-pictures", {
      pass: plain,
      fail: {
        about: "two pictures in one sample",
        input: mp4File({
          track: { ...track, samples: [{ data: concatBytes(track.samples.map(({ data }) => data)), sync: true }] },
        }),
        pictures: 2,
      },
    }),
  ],
};
