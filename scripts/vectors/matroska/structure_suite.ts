import { deflateSync } from "node:zlib";
import { concatBytes } from "../../../lib/bits/bytes.ts";
import { layoutsOf } from "../container/pairs.ts";
import { marked, track, TWO_SEQUENCES } from "../container/streams.ts";
import { type CodedTrack, hevcTrack, integers } from "../container/track.ts";
import { colour } from "../hevc/build.ts";
import { boundary, type SuiteRecipe } from "../recipe.ts";
import {
  blockBody,
  childrenOf,
  contentEncoding,
  element,
  type ElementNode,
  elements,
  findElement,
  matroskaFile,
  type MatroskaSpec,
  moveToEnd,
  removeElement,
} from "./build.ts";

const longer = hevcTrack(TWO_SEQUENCES);
const edited = (edit: (file: ElementNode) => unknown, more: Partial<MatroskaSpec> = {}): Uint8Array =>
  matroskaFile({ track, edit, ...more });
/** A file of two clusters, with one more element at the end of the first. */
const withInCluster = (extra: ElementNode): Uint8Array =>
  edited((file) => childrenOf(findElement(file, "Cluster")).push(extra), { track: longer });
const plain = { about: "a plain file", input: matroskaFile({ track }), pictures: 2 };
const stored = (change: (data: Uint8Array) => Uint8Array): CodedTrack => ({
  ...track,
  samples: track.samples.map(({ data, sync }) => ({ data: change(data), sync })),
});
const zlib = [contentEncoding({ ContentCompression: elements({ ContentCompAlgo: 0 }) })];

/** Frames with one encrypted partition, which starts `fromEnd` bytes before the end. */
const encrypted = (fromEnd: number): Uint8Array =>
  matroskaFile({
    track: stored((data) => concatBytes([[3], new Uint8Array(8), [1], integers(4, data.length - fromEnd), data])),
    entry: [contentEncoding({ ContentEncodingType: 1, ContentEncryption: elements({ ContentEncAlgo: 5 }) })],
  });

const layout = layoutsOf("matroska");

const sited = hevcTrack({ sps: [colour(1, 1, 1), { vui: { chroma_loc_info_present_flag: 1 } }] });
const colourFormat = (field: string, pass: number, fail: number): ReturnType<typeof boundary> => {
  const side = (value: number): { about: string; input: Uint8Array } => ({
    about: `${field} is ${value}, for 10-bit 4:2:0 with chroma at the left`,
    input: matroskaFile({ track: sited, colour: elements({ [field]: value }) }),
  });
  return boundary("matroska/colour-format", { variant: field, pass: side(pass), fail: { ...side(fail), field } });
};

export const suite: SuiteRecipe = {
  description: "The elements and blocks of Matroska files, and the layouts that are read.",
  vectors: [
    boundary("matroska/element-header", {
      pass: {
        about: "an unknown element with an ID of 4 bytes",
        input: withInCluster(element("raw", Uint8Array.of(0x10, 0x20, 0, 1, 0x80))),
        pictures: 4,
      },
      fail: {
        about: "an ID of 5 bytes; checking resumes at the next cluster",
        input: withInCluster(element("raw", Uint8Array.of(8, 0x20, 0, 0, 1, 0x80))),
        pictures: 4,
      },
    }),
    boundary("matroska/element-size", {
      pass: {
        about: "a Void element that ends with its cluster",
        input: withInCluster(element("Void", new Uint8Array(2))),
        pictures: 4,
      },
      fail: {
        about: "a Void element that ends one byte after its cluster",
        input: withInCluster({ ...element("Void", new Uint8Array(2)), size: () => 3 }),
        field: "Void",
        pictures: 4,
      },
    }),
    boundary("matroska/element-size", {
      variant: "unknown",
      pass: {
        about: "a segment and clusters of unknown size",
        input: matroskaFile({ track: longer, live: true }),
        pictures: 4,
      },
      fail: {
        about: "an Info element of unknown size",
        input: edited((file) => findElement(file, "Info").size = "unknown"),
        field: "Info",
        pictures: 0,
      },
    }),
    boundary("matroska/element-size", {
      variant: "integer",
      pass: {
        about: "an integer of 8 bytes",
        input: matroskaFile({ track, entry: elements({ FlagDefault: new Uint8Array(8) }) }),
      },
      fail: {
        about: "an integer of 9 bytes",
        input: matroskaFile({ track, entry: elements({ FlagDefault: new Uint8Array(9) }) }),
        field: "FlagDefault",
        pictures: 2,
      },
    }),
    boundary("matroska/element-missing", {
      pass: plain,
      fail: { about: "no PixelWidth", input: edited((file) => removeElement(file, "PixelWidth")), field: "PixelWidth" },
    }),
    boundary("matroska/element-missing", {
      variant: "tracks",
      pass: {
        about: "Tracks after the clusters, where the SeekHead says",
        input: edited((file) => moveToEnd(file, "Tracks")),
        pictures: 2,
      },
      fail: { about: "no Tracks", input: edited((file) => removeElement(file, "Tracks")), field: "Tracks" },
    }),
    ...([
      ["no-seek-head", "there is no SeekHead", (file) => removeElement(file, "SeekHead")],
      [
        "position",
        "the SeekHead gives another position",
        (file) => findElement(file, "SeekPosition").value = integers(4, 1),
      ],
    ] satisfies [string, string, (file: ElementNode) => unknown][]).map(([variant, about, spoil]) =>
      boundary("matroska/tracks-unreachable", {
        variant,
        pass: {
          about: "a SeekHead points to Tracks after the clusters",
          input: edited((file) => moveToEnd(file, "Tracks")),
        },
        fail: { about, input: edited((file) => [moveToEnd(file, "Tracks"), spoil(file)]), pictures: 2 },
      })
    ),
    boundary("matroska/block-syntax", {
      pass: {
        about: "a block with a header and no frame",
        input: withInCluster(element("SimpleBlock", Uint8Array.of(0x81, 0, 40, 0))),
      },
      fail: {
        about: "a block without the flags",
        input: withInCluster(element("SimpleBlock", Uint8Array.of(0x81, 0, 40))),
        field: "Block",
      },
    }),
    boundary("matroska/block-syntax", {
      variant: "lacing",
      pass: { about: "a Xiph lace of two frames", input: matroskaFile({ track, lacing: "xiph" }), pictures: 2 },
      fail: {
        about: "a Xiph lace whose first frame is one byte longer than the block",
        input: edited(
          (file) => (findElement(file, "SimpleBlock").value as Uint8Array)[5] += track.samples[1].data.length + 1,
          { lacing: "xiph" },
        ),
        field: "lacing",
      },
    }),
    boundary("matroska/block-track", {
      pass: { about: "every block is of track 1", input: matroskaFile({ track: longer }), pictures: 4 },
      fail: {
        about: "a block of track 2, which the file lacks",
        input: withInCluster(element("SimpleBlock", blockBody(2, 0, 0, [new Uint8Array(2)]))),
        pictures: 4,
      },
    }),
    boundary("matroska/frame-encoding", {
      pass: {
        about: "frames compressed with zlib",
        input: matroskaFile({ track: stored((data) => deflateSync(data, { level: 0 })), entry: zlib }),
        pictures: 2,
      },
      fail: {
        about: "plain frames that are marked as compressed",
        input: matroskaFile({ track, entry: zlib }),
        pictures: 0,
      },
    }),
    boundary("matroska/frame-encoding", {
      variant: "encrypted",
      pass: { about: "an encrypted partition that starts at the end of the frame", input: encrypted(0), pictures: 2 },
      fail: {
        about: "an encrypted partition that starts one byte after the frame",
        input: encrypted(-1),
        field: "partition_offset",
      },
    }),
    boundary("matroska/hevc-keyframe", {
      pass: plain,
      fail: {
        about: "a trailing picture that is marked as a keyframe",
        input: matroskaFile({ track: marked(track, true, true) }),
        picture: 1,
      },
    }),
    colourFormat("BitsPerChannel", 10, 8),
    colourFormat("ChromaSubsamplingVert", 1, 0),
    colourFormat("ChromaSitingVert", 2, 1),
    layout("ebml-lacing", "frames in EBML laces", matroskaFile({ track: longer, lacing: "ebml" }), 4),
    layout(
      "block-groups",
      "blocks in groups",
      matroskaFile({ track: longer, group: () => elements({ BlockDuration: 40 }) }),
      4,
    ),
    layout(
      "header-stripping",
      "frames without their first three bytes",
      matroskaFile({
        track: stored((data) => data.subarray(3)),
        entry: [
          contentEncoding({
            ContentCompression: elements({ ContentCompAlgo: 3, ContentCompSettings: new Uint8Array(3) }),
          }),
        ],
      }),
      2,
    ),
    layout("two-segments", "two files joined", concatBytes([matroskaFile({ track, live: true }), plain.input]), 4),
  ],
};
