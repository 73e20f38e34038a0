import { KEY_FRAME } from "../../../lib/av1/syntax/frame.ts";
import { OBU_PADDING, OBU_SEQUENCE_HEADER, OBU_TILE_LIST, obuOf } from "../../../lib/av1/syntax/obu.ts";
import type { SequenceHeader } from "../../../lib/av1/syntax/sequence_header.ts";
import { concatBytes } from "../../../lib/bits/bytes.ts";
import type { Av1Configuration } from "../../../lib/container/decoder_configuration.ts";
import { type Metadata, metadataObu, setFrameRate, StreamWriter, temporalUnits } from "../av1/build.ts";
import { HIDDEN, KEY, repeat, rewrap, size } from "../av1/parts.ts";
import { element, matroskaFile } from "../matroska/build.ts";
import { mp4File } from "../mp4/build.ts";
import { fieldBoundary, type SuiteRecipe } from "../recipe.ts";
import { afterKeyFrame, DISPLAY, HDR10_PLUS, hdrUnits, INTRA_ONLY, LIGHT } from "./av1_streams.ts";
import { twoInputs, twoValues } from "./pairs.ts";
import { marked, withLastSample } from "./streams.ts";
import { type Av1Carriage, av1Track, type CodedTrack } from "./track.ts";

const track = av1Track();
const mp4 = (track: CodedTrack): Uint8Array => mp4File({ track });
const plain: [string, Uint8Array] = ["a plain file", mp4(track)];
const carried = (carriage: Av1Carriage): CodedTrack => av1Track(undefined, carriage);
const header = (edit?: (header: SequenceHeader) => void): Uint8Array => new StreamWriter(edit).sequenceHeader();
const obuOfMetadata = ({ type, payload }: Metadata): Uint8Array => metadataObu(type, payload);
const light = obuOfMetadata(LIGHT);
const unsized = obuOf(OBU_SEQUENCE_HEADER, header().subarray(2), { obu_has_size_field: 0 });
/** A track with one more OBU at the end of its last sample. */
const ending = (obu: ArrayLike<number>): CodedTrack => withLastSample(track, (data) => concatBytes([data, obu]));

const recordField = (field: keyof Av1Configuration, values: [number, number]): ReturnType<typeof twoValues> =>
  twoValues("container/av1c-fields", field, field, values, (value) => mp4(carried({ record: { [field]: value } })));

function withHdr10Plus(inConfig: Metadata): Uint8Array {
  const units = hdrUnits(DISPLAY, HDR10_PLUS);
  return mp4(av1Track(units, { configObus: [units[0][1], obuOfMetadata(inConfig)] }));
}

const secondKeyFrame = (withHeader: boolean): CodedTrack =>
  marked(
    afterKeyFrame((
      writer,
    ) => [[...withHeader ? [writer.sequenceHeader()] : [], writer.frame({ frame_type: KEY_FRAME })]]),
    true,
    true,
  );
const withHeaderEnd = (end: number[]): Uint8Array =>
  mp4(afterKeyFrame((writer) => [[rewrap(writer.frameHeader(), (bytes) => [...bytes, ...end]), writer.tileGroup()]]));
const joined = (enable_cdef: number): Uint8Array =>
  matroskaFile({
    track: av1Track([...temporalUnits(), ...temporalUnits({ sequence: (header) => header.enable_cdef = enable_cdef })]),
  });

/**
 * At level 2.0 a frame of 384×384 takes 4/150 s to decode. The two of the second sample take longer than the first
 * picture is shown, so display must wait for them.
 */
function withStatedDelay(initial_presentation_delay_minus_one: number): Uint8Array {
  const writer = new StreamWriter(size(384, 384));
  const start = [[writer.sequenceHeader(), writer.frame(KEY)], [writer.frame(HIDDEN), writer.frame()]];
  const record = { initial_presentation_delay_present: 1, initial_presentation_delay_minus_one };
  return mp4(av1Track([...start, ...repeat(4, () => [[writer.frame()]])], { record }));
}

export const suite: SuiteRecipe = {
  description: "What MP4 and Matroska alike ask of an AV1 track: 64x64 Main profile at level 2.0.",
  vectors: [
    twoInputs(
      "container/obu-size",
      plain,
      ["an OBU that ends one byte after its sample", mp4(ending([0x7a, 2, 0x80]))],
      { field: "obu_size" },
    ),
    fieldBoundary("av1/presentation-delay", "initial_presentation_delay_minus_one", [1, 0], withStatedDelay),
    fieldBoundary("container/av1c-version", "marker", [1, 0], (marker) => mp4(carried({ record: { marker } })), {
      variant: "marker",
    }),
    twoValues(
      "container/av1c-version",
      "version",
      "version",
      [1, 2],
      (version) => matroskaFile({ track: carried({ record: { version } }) }),
    ),
    ...([
      "seq_profile",
      "seq_level_idx_0",
      "seq_tier_0",
      "high_bitdepth",
      "twelve_bit",
      "monochrome",
      "chroma_sample_position",
    ] as const)
      .map((field) => recordField(field, [0, 1])),
    recordField("chroma_subsampling_x", [1, 0]),
    recordField("chroma_subsampling_y", [1, 0]),
    twoInputs(
      "container/av1c-obus",
      ["a sequence header, then metadata", mp4(carried({ configObus: [header(), light] }))],
      ["metadata, then a sequence header", mp4(carried({ configObus: [light, header()] }))],
      { field: "configOBUs" },
    ),
    twoInputs(
      "container/av1c-obus",
      ["a sequence header without a size, in Matroska", matroskaFile({ track: carried({ configObus: [unsized] }) })],
      ["a sequence header without a size, in MP4", mp4(carried({ configObus: [unsized] }))],
      { variant: "size", field: "obu_has_size_field" },
    ),
    twoInputs("container/av1c-hdr10plus", ["a mastering display in av1C", withHdr10Plus(DISPLAY)], [
      "HDR10+ in av1C",
      withHdr10Plus(HDR10_PLUS),
    ]),
    twoValues(
      "container/av1c-sequence-header",
      "",
      "color_range",
      [0, 1],
      (range) => mp4(carried({ configObus: [header(({ color_config }) => color_config.color_range = range)] })),
    ),
    twoValues(
      "container/av1c-coding-tools",
      "",
      "enable_cdef",
      [0, 1],
      (cdef) => mp4(carried({ configObus: [header((header) => header.enable_cdef = cdef)] })),
    ),
    twoValues("container/av1-picture-size", "mp4", "width", [64, 65], (width) => mp4({ ...track, width })),
    twoValues(
      "container/av1-picture-size",
      "matroska",
      "PixelHeight",
      [64, 63],
      (height) => matroskaFile({ track: { ...track, height } }),
    ),
    twoInputs("container/av1-timing-info", plain, [
      "timing in the sequence header",
      mp4(av1Track(temporalUnits({ sequence: (header) => setFrameRate(header, 25) }))),
    ]),
    twoInputs("container/av1-tile-list", plain, [
      "a tile list OBU",
      mp4(ending(obuOf(OBU_TILE_LIST, [0, 0, 0, 0, 0, 0, 0, 0, 0, 0x80]))),
    ], { also: ["av1/large-scale-tile"] }),
    twoInputs("container/av1-needless-obu", plain, [
      "temporal delimiters in the samples",
      mp4(carried({ delimiters: true })),
    ]),
    twoInputs("container/av1-needless-obu", plain, ["a padding OBU", mp4(ending(obuOf(OBU_PADDING, [0x80])))], {
      variant: "padding",
    }),
    twoInputs(
      "container/av1-trailing-padding",
      ["a frame header that ends with its trailing bits", withHeaderEnd([])],
      ["a zero byte after the trailing bits of a frame header", withHeaderEnd([0])],
    ),
    twoInputs(
      "container/av1-temporal-unit",
      ["a temporal delimiter at the start of each sample", mp4(carried({ delimiters: true }))],
      ["two temporal units in one sample", mp4(av1Track([temporalUnits().flat()], { delimiters: true }))],
    ),
    twoInputs("container/av1-sync-sample", plain, ["an inter frame in a sync sample", mp4(marked(track, true, true))], {
      field: "frame_type",
      picture: 1,
    }),
    twoInputs(
      "container/av1-sync-sample",
      ["a keyframe with a sequence header", matroskaFile({ track: secondKeyFrame(true) })],
      ["a keyframe without a sequence header", matroskaFile({ track: secondKeyFrame(false) })],
      { variant: "sequence-header", field: "sequence_header_obu", picture: 1 },
    ),
    twoValues("matroska/av1-sequence-change", "", "enable_cdef", [0, 1], joined),
    twoInputs(
      "matroska/av1-intra-only-reference",
      [
        "an intra-only frame that refers to itself",
        matroskaFile({ track: INTRA_ONLY, group: (i) => i ? [element("ReferenceBlock", 0)] : [] }),
      ],
      [
        "an intra-only frame that refers only to the block before",
        matroskaFile({ track: INTRA_ONLY, group: () => [] }),
      ],
    ),
  ],
};
