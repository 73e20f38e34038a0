import { concatBytes } from "../../../lib/bits/bytes.ts";
import { MAX_NESTING } from "../../../lib/container/limits.ts";
import { accessUnits } from "../hevc/build.ts";
import { childrenOf, element, type ElementNode, findElement, matroskaFile, removeElement } from "../matroska/build.ts";
import { box, find, mp4File, remove } from "../mp4/build.ts";
import { transportStream } from "../mpegts/build.ts";
import { boundary, type SuiteRecipe } from "../recipe.ts";
import { track, TWO_SEQUENCES, withLastSample } from "./streams.ts";
import { integers } from "./track.ts";

const FILES = {
  mp4: mp4File({ track }),
  fragmented: mp4File({ track, layout: "fragmented" }),
  matroska: matroskaFile({ track }),
  live: matroskaFile({ track, live: true }),
  mpegts: transportStream({ units: accessUnits(TWO_SEQUENCES) }),
};

/** Wraps `wrap` around itself until the innermost lies at `depth`, below a parent at depth 1. */
function nested<T>(depth: number, wrap: (children: T[]) => T): T {
  return depth === 2 ? wrap([]) : wrap([nested(depth - 1, wrap)]);
}

const deepBoxes = (depth: number): Uint8Array =>
  mp4File({ track, edit: (file) => find(file, "moov").children.push(nested(depth, (inner) => box("edts", ...inner))) });
const deepElements = (depth: number): Uint8Array =>
  matroskaFile({
    track,
    edit: (file) =>
      childrenOf(findElement(file, "Segment")).push(
        element("Tags", [nested<ElementNode>(depth, (inner) => element("SimpleTag", inner))]),
      ),
  });
const emptySamples = (count: number): Uint8Array =>
  mp4File({ track, layout: "fragmented", edit: (file) => find(file, "trun").body = integers(4, 0, count) });
const withLast = (change: (data: Uint8Array) => Uint8Array): Uint8Array =>
  mp4File({ track: withLastSample(track, change) });

export const suite: SuiteRecipe = {
  description: "Faults of structure that every container can have: cuts, limits, and the framing of samples.",
  vectors: [
    ...Object.entries(FILES).map(([variant, input]) =>
      boundary("container/truncated", {
        variant,
        pass: { about: "a whole file", input },
        fail: { about: "a file without its last byte", input: input.subarray(0, -1) },
      })
    ),
    ...Object.entries({ mp4: deepBoxes, matroska: deepElements }).map(([variant, build]) =>
      boundary("container/nesting-limit", {
        variant,
        pass: { about: `${MAX_NESTING} levels`, input: build(MAX_NESTING), pictures: 2 },
        fail: { about: `${MAX_NESTING + 1} levels`, input: build(MAX_NESTING + 1), pictures: 2 },
      })
    ),
    boundary("container/size-limit", {
      pass: { about: "a run of 65536 empty samples", input: emptySamples(65536) },
      fail: { about: "a run of 65537 empty samples", input: emptySamples(65537), fields: { sample_count: 65537 } },
    }),
    boundary("container/configuration-missing", {
      variant: "mp4",
      pass: { about: "an hvcC box", input: FILES.mp4, fields: { lengthSizeMinusOne: 3 } },
      fail: {
        about: "no hvcC box",
        input: mp4File({ track: { ...track, samples: [] }, edit: (file) => remove(file, "hvcC") }),
        field: "hvcC",
      },
    }),
    boundary("container/configuration-missing", {
      variant: "matroska",
      pass: { about: "a CodecPrivate", input: FILES.matroska },
      fail: {
        about: "no CodecPrivate",
        input: matroskaFile({ track: { ...track, samples: [] }, edit: (file) => removeElement(file, "CodecPrivate") }),
        field: "CodecPrivate",
      },
    }),
    boundary("container/configuration-syntax", {
      pass: { about: "a whole hvcC record", input: FILES.mp4, fields: { numOfArrays: 3 } },
      fail: {
        about: "an hvcC record that ends before its arrays",
        input: mp4File({ track: { ...track, samples: [], configuration: track.configuration.subarray(0, 22) } }),
        field: "numOfArrays",
      },
    }),
    boundary("container/nal-unit-length", {
      pass: { about: "a NAL unit that ends with its sample", input: FILES.mp4, pictures: 2 },
      fail: {
        about: "a NAL unit that ends one byte after its sample",
        input: withLast((data) => data.subarray(0, -1)),
        field: "NALUnitLength",
        pictures: 1,
      },
    }),
    boundary("container/nal-unit-length", {
      variant: "short",
      pass: { about: "a NAL unit of 2 bytes", input: withLast((data) => concatBytes([data, [0, 0, 0, 2, 0x48, 1]])) },
      fail: {
        about: "a NAL unit of 1 byte",
        input: withLast((data) => concatBytes([data, [0, 0, 0, 1, 0x48]])),
        pictures: 2,
      },
    }),
  ],
};
