import { KEY_FRAME, SWITCH_FRAME } from "../../../lib/av1/syntax/frame.ts";
import { METADATA_TYPE_ITUT_T35, METADATA_TYPE_SCALABILITY } from "../../../lib/av1/syntax/metadata.ts";
import { metadataObu, setSize, temporalUnits } from "../av1/build.ts";
import { afterKeyFrame, DISPLAY, HDR10_PLUS, hdrUnits, INTRA_ONLY, LIGHT } from "../container/av1_streams.ts";
import { twoInputs, twoValues } from "../container/pairs.ts";
import { marked, track as hevc } from "../container/streams.ts";
import { av1Track, type CodedTrack } from "../container/track.ts";
import { displaySei, lightSei } from "../hdr10/build.ts";
import { boundary, type Side, type SuiteRecipe } from "../recipe.ts";
import { box, type BoxNode, colr, find, mp4File, type Mp4Spec, sampleGroup, words } from "./build.ts";

const track = av1Track();
const file = (more: Partial<Mp4Spec>): Uint8Array => mp4File({ track, ...more });
const plain: [string, Uint8Array] = ["a plain file", file({})];
const branded = (brands: string, more?: Partial<Mp4Spec>): Uint8Array =>
  file({ brands: ["iso6", ...brands.split(" ")], ...more });
const hdr = av1Track(hdrUnits(DISPLAY, LIGHT));
const hdr10Plus = av1Track(hdrUnits(DISPLAY, HDR10_PLUS));
const hdrBoxes = [box("mdcv", displaySei().payload), box("clli", lightSei().payload)];
const bareRecord = av1Track(undefined, { configObus: [] });
const grouped = (track: CodedTrack, ...group: Parameters<typeof sampleGroup>): Uint8Array =>
  file({ track, tableBoxes: sampleGroup(...group) });
const dependencies = (track: CodedTrack, second: number): Uint8Array =>
  file({ track, tableBoxes: [box("sdtp", [0, 0, 0, 0, 0, second])] });

/** A hidden key frame in the second sample, which the fourth shows. */
const delayed = afterKeyFrame((writer) => [
  [writer.frame({ frame_type: KEY_FRAME, show_frame: 0, showable_frame: 1, refresh_frame_flags: 2 }), writer.frame()],
  [writer.frame()],
  [writer.showExisting(1)],
]);
const switching = afterKeyFrame((
  writer,
) => [[writer.frame({ frame_type: SWITCH_FRAME, frame_width_minus_1: 63, frame_height_minus_1: 63 })]]);
const anamorphic = av1Track(temporalUnits({
  frames: 1,
  frame: (header) =>
    Object.assign(header, { render_and_frame_size_different: 1, render_width_minus_1: 127, render_height_minus_1: 63 }),
}));
const withT35 = av1Track(
  temporalUnits({ frames: 1, metadata: () => [{ type: METADATA_TYPE_ITUT_T35, payload: [0xb5, 0x12, 0x34, 0x56] }] }),
);

function staticInConfig(): CodedTrack {
  const units = hdrUnits(DISPLAY);
  return av1Track(units, { configObus: [units[0][1], metadataObu(DISPLAY.type, DISPLAY.payload)] });
}

const twoTracks = (alternateGroup: number, edit?: (file: BoxNode) => void): Uint8Array =>
  file({ alternateGroup, otherTracks: [{ track, alternateGroup }], edit });
const withSelection = (file: BoxNode): void =>
  find(file, "moov").children.slice(1).forEach((trak) =>
    trak.children.push(box("udta", words("tsel", 0, 1, 0x62697472)))
  );
const cmaf = (level: number): Uint8Array =>
  branded("cmfc av01", {
    layout: "fragmented",
    then: [{
      track: av1Track(temporalUnits({ sequence: ({ operating_points }) => operating_points[0].seq_level_idx = level })),
    }],
  });

/** A key frame with one tile of 40 bytes, of which the last `size` are encrypted. */
const oneTile = av1Track(temporalUnits({ frames: 1, tileBytes: () => 40 }));
const encrypted = (scheme: string, size: number, pattern?: [number, number]): Uint8Array =>
  file({ track: oneTile, encryption: { scheme, pattern, subsamples: ({ length }) => [[length - size, size]] } });
const cenc: [string, Uint8Array] = [
  "under cenc, the last 32 bytes of a tile of 40 are encrypted",
  encrypted("cenc", 32),
];
const cbcs: [string, Uint8Array] = [
  "under cbcs, all of a tile is encrypted in the pattern 1:9",
  encrypted("cbcs", 40, [1, 9]),
];

/** As `cenc`, with a mastering display before the frame, of which `size` bytes are encrypted too. */
function encryptedMetadata(size: number): Uint8Array {
  const units = temporalUnits({ frames: 1, tileBytes: () => 40, metadata: () => [DISPLAY] });
  const frame = units[0].at(-1)!.length;
  return file({
    track: av1Track(units),
    encryption: { subsamples: ({ length }) => [[length - frame - size, size], [frame - 32, 32]] },
  });
}

/** Four tiles of 40 bytes under cbcs. All but the last follow a size of one byte, and the third starts `late` bytes late. */
function fourTiles(late: number): Side {
  const units = temporalUnits({
    frames: 1,
    sequence: (header) => setSize(header, 256, 64),
    frame: ({ tile_info }) => tile_info.columns.log2 = 2,
    tileBytes: () => 40,
  });
  const subsamples = (
    { length }: Uint8Array,
  ): [number, number][] => [[length - 162, 40], [1, 40], [1 + late, 40 - late], [0, 40]];
  return {
    about: `${late} bytes of the third of four tiles are in the clear`,
    input: file({ track: av1Track(units), encryption: { scheme: "cbcs", pattern: [1, 9], subsamples } }),
  };
}

/** The one sample has scalability metadata of the mode L1T2. */
function scalable(inConfig: boolean): Uint8Array {
  const units = temporalUnits({
    frames: 1,
    metadata: () => [{ type: METADATA_TYPE_SCALABILITY, payload: Uint8Array.of(0) }],
  });
  return file({ track: av1Track(units, { configObus: units[0].slice(1, inConfig ? 3 : 2) }) });
}

export const suite: SuiteRecipe = {
  description: "What AV1-ISOBMFF and the HDR10+ carriage specification ask of an MP4 file.",
  vectors: [
    twoValues("mp4/av1-brand", "", "compatible_brands", ["iso6 av01", "iso6"], branded),
    twoValues("mp4/av1-structural-brand", "", "compatible_brands", ["iso6 av01", "av01"], branded),
    twoValues(
      "mp4/av1-structural-brand",
      "cmaf",
      "compatible_brands",
      ["iso6 av01 cmf2 cmfc", "iso6 av01 cmf2"],
      branded,
    ),
    twoInputs("mp4/av1-track", plain, [
      "the av01 brand on a file with only HEVC",
      branded("iso6 av01", { track: hevc }),
    ]),
    twoInputs("mp4/av1c-quantity", plain, ["two av1C boxes", file({ entryBoxes: [box("av1C", track.configuration)] })]),
    twoValues(
      "mp4/av1-compressor-name",
      "",
      "compressorname",
      ["AOM Coding", "AOM"],
      (compressorname) => file({ compressorname }),
    ),
    twoInputs("mp4/av1-colr-missing", ["a colr box", file({ entryBoxes: [colr(1, 1, 1)] })], plain),
    twoInputs(
      "mp4/av1-colr-required",
      ["no sequence header in av1C, and a colr box", file({ track: bareRecord, entryBoxes: [colr(1, 1, 1)] })],
      ["no sequence header in av1C, and no colr box", file({ track: bareRecord })],
    ),
    twoInputs(
      "mp4/av1-sequence-header-required",
      ["no sync sample, and a sequence header in av1C", file({ track: marked(track, false, false) })],
      [
        "no sync sample, and no sequence header in av1C",
        file({ track: marked(bareRecord, false, false), entryBoxes: [colr(1, 1, 1)] }),
      ],
    ),
    twoValues(
      "mp4/av1-colour-description",
      "",
      "matrix_coefficients",
      [9, 2],
      (matrix) => file({ track: hdr, entryBoxes: [colr(9, 16, matrix)] }),
    ),
    twoValues(
      "mp4/av1-colour-description",
      "range",
      "full_range_flag",
      [0, 1],
      (range) => file({ entryBoxes: [colr(9, 16, 9, range)] }),
    ),
    // The stream has 20493 / 65536, which is 15634.9 in the units of the box.
    twoValues(
      "mp4/av1-mastering-display",
      "",
      "white_point_x",
      [15636, 15637],
      (whiteX) => file({ track: hdr, entryBoxes: [box("mdcv", displaySei({ whiteX }).payload)] }),
    ),
    twoValues(
      "mp4/av1-content-light",
      "",
      "max_content_light_level",
      [1000, 0],
      (maxCll) => file({ track: hdr, entryBoxes: [box("clli", lightSei(maxCll).payload)] }),
    ),
    twoInputs("mp4/av1-hdr-boxes", ["HDR with mdcv and clli", file({ track: hdr, entryBoxes: hdrBoxes })], [
      "HDR without clli",
      file({ track: hdr, entryBoxes: [hdrBoxes[0]] }),
    ], { field: "clli" }),
    twoInputs("mp4/av1-static-metadata", ["the mastering display is in av1C too", file({ track: staticInConfig() })], [
      "it is only in the samples",
      file({ track: hdr }),
    ]),
    twoInputs("mp4/av1-static-metadata", ["the scalability mode is in av1C too", scalable(true)], [
      "it is only in the samples",
      scalable(false),
    ], { variant: "scalability" }),
    twoInputs("mp4/av1-track-size", plain, ["a track header of 65x64", file({ display: [65, 64] })]),
    twoInputs(
      "mp4/av1-pixel-aspect",
      [
        "64x64 rendered at 128x64, with a pasp box of 2:1",
        file({ track: anamorphic, entryBoxes: [words("pasp", 2, 1)] }),
      ],
      [
        "64x64 rendered at 128x64, with a pasp box of 1:1",
        file({ track: anamorphic, entryBoxes: [words("pasp", 1, 1)] }),
      ],
    ),
    twoInputs("mp4/av1-alternate-group", ["two tracks in one group, with tsel boxes", twoTracks(1, withSelection)], [
      "two tracks in no group",
      twoTracks(0),
    ], { field: "alternate_group" }),
    twoValues("mp4/av1-cmaf-constant", "", "seq_level_idx", [0, 1], cmaf),
    twoInputs("mp4/av1-composition-offsets", plain, [
      "a ctts box of zeros",
      file({ tableBoxes: [words("ctts", 0, 1, 2, 0)] }),
    ], { field: "ctts" }),
    twoValues("mp4/av1-is-leading", "", "is_leading", [2, 3], (value) => dependencies(track, value << 6)),
    twoValues("mp4/av1-intra-only", "", "sample_depends_on", [2, 0], (value) => dependencies(INTRA_ONLY, value << 4)),
    twoInputs("mp4/av1-forward-key-frame", [
      "a hidden key frame in an av1f group",
      grouped(delayed, "av1f", [0, 1, 0, 0], [1]),
    ], ["in no group", file({ track: delayed })]),
    twoValues(
      "mp4/av1-forward-distance",
      "",
      "fwd_distance",
      [1, 2],
      (distance) => grouped(delayed, "av1f", [0, 1, 0, 0], [distance]),
    ),
    twoInputs("mp4/av1-switch-frame", ["a switch frame in an av1s group", grouped(switching, "av1s", [0, 1])], [
      "in no group",
      file({ track: switching }),
    ]),
    twoInputs(
      "mp4/av1-sample-group",
      ["a sample of two frames in an av1m group", grouped(delayed, "av1m", [0, 1, 0, 0])],
      ["a sample of one frame in an av1m group", grouped(delayed, "av1m", [0, 0, 1, 0])],
      { field: "av1m", picture: 2 },
    ),
    twoInputs("mp4/av1-metadata-group", ["metadata in an av1M group", grouped(hdr, "av1M", [1])], [
      "in no group",
      file({ track: hdr }),
    ]),
    twoValues(
      "mp4/av1-t35-group",
      "",
      "metadata_specific_parameters",
      [0xb51234, 0xb51235],
      (value) => grouped(withT35, "av1M", [1], [], 4 << 24 | value),
    ),
    twoValues(
      "mp4/av1-metadata-group-parameters",
      "",
      "metadata_specific_parameters",
      [0, 1],
      (value) => grouped(hdr, "av1M", [1], [], 2 << 24 | value),
    ),
    twoInputs("mp4/av1-hdr10plus-group", ["HDR10+ without an av1M group", file({ track: hdr10Plus })], [
      "HDR10+ with one",
      grouped(hdr10Plus, "av1M", [1]),
    ]),
    twoValues(
      "mp4/av1-hdr10plus-brand",
      "",
      "compatible_brands",
      ["iso6 av01 cdm4", "iso6 av01"],
      (brands) => branded(brands, { track: hdr10Plus }),
    ),
    twoInputs(
      "mp4/av1-hdr10plus-missing",
      ["the cdm4 brand with HDR10+", branded("iso6 av01 cdm4", { track: hdr10Plus })],
      ["the cdm4 brand with only HDR10", branded("iso6 av01 cdm4", { track: hdr })],
    ),
    twoValues("mp4/av1-protection-scheme", "", "scheme_type", ["cenc", "cbc1"], (scheme) => encrypted(scheme, 32)),
    twoInputs("mp4/av1-encryption-pattern", cbcs, ["cbcs with the pattern 2:8", encrypted("cbcs", 40, [2, 8])], {
      variant: "cbcs",
    }),
    twoInputs("mp4/av1-encryption-pattern", cenc, ["cenc with the pattern 1:9", encrypted("cenc", 32, [1, 9])], {
      variant: "cenc",
    }),
    twoInputs("mp4/av1-encrypted-header", cbcs, [
      "the last byte of the frame header is encrypted too",
      encrypted("cbcs", 41, [1, 9]),
    ], { field: "frame_obu" }),
    twoInputs("mp4/av1-encrypted-header", cenc, ["samples are encrypted whole", file({ encryption: {} })], {
      variant: "whole",
      field: "obu_header",
    }),
    twoInputs(
      "mp4/av1-encrypted-header",
      ["a metadata OBU in the clear", encryptedMetadata(0)],
      ["16 bytes of a metadata OBU are encrypted", encryptedMetadata(16)],
      { variant: "metadata", field: "metadata_obu" },
    ),
    twoInputs("mp4/av1-encrypted-tiles", cbcs, [
      "the first byte of the tile is in the clear",
      encrypted("cbcs", 39, [1, 9]),
    ], { variant: "cbcs" }),
    twoInputs("mp4/av1-encrypted-tiles", cenc, ["33 bytes of the tile are encrypted", encrypted("cenc", 33)], {
      variant: "cenc",
    }),
    boundary("mp4/av1-encrypted-tiles", {
      variant: "later",
      options: { deep: true },
      pass: fourTiles(0),
      fail: fourTiles(1),
    }),
  ],
};
