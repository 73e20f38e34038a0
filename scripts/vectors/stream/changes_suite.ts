import { concatBytes } from "../../../lib/bits/bytes.ts";
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { track } from "../container/streams.ts";
import { displaySei, lightSei, pqStream } from "../hdr10/build.ts";
import { colour, hevcStream, type StreamSpec } from "../hevc/build.ts";
import { matroskaFile } from "../matroska/build.ts";
import { mp4File } from "../mp4/build.ts";
import { boundary, type SuiteRecipe } from "../recipe.ts";

const sdr = (sps: StreamSpec["sps"] = {}): Uint8Array => hevcStream({ sps: [colour(1, 1, 1), sps].flat() });
const hdr10 = (max: number, maxCll: number): Uint8Array => pqStream([{ sei: [displaySei({ max }), lightSei(maxCll)] }]);

/** A stream of one picture joined to itself, and to `other`. */
function joined(id: string, field: string, first: Uint8Array, other: Uint8Array): ReturnType<typeof boundary> {
  return boundary(id, {
    variant: field.replaceAll(" ", "-"),
    pass: { about: `two sequences with the same ${field}`, input: concatBytes([first, first]) },
    fail: { about: `the second sequence has another ${field}`, input: concatBytes([first, other]), field, picture: 1 },
  });
}

/** The stream from its first slice on, without the parameter sets that it needs. */
function withoutParameterSets(stream: Uint8Array): Uint8Array {
  const isStartOfSlice = (at: number): boolean => stream[at + 2] === 1 && stream[at + 3] === Nal.IDR_N_LP << 1;
  const slice = stream.findIndex((byte, at) => byte === 0 && stream[at + 1] === 0 && isStartOfSlice(at));
  return concatBytes([Uint8Array.of(0, 0, 0, 1, Nal.AUD << 1, 1, 0x10), stream.subarray(slice)]);
}

export const suite: SuiteRecipe = {
  description: "Streams that change part-way, and streams of which nothing can be checked.",
  vectors: [
    joined("stream/format-change", "picture size", sdr(), sdr({ pic_width_in_luma_samples: 128 })),
    joined("stream/format-change", "bit depth", sdr(), sdr({ bit_depth_luma_minus8: 0, bit_depth_chroma_minus8: 0 })),
    joined("stream/colour-change", "transfer", sdr(), sdr(colour(1, 13, 1))),
    joined("stream/colour-change", "range", sdr(), sdr(colour(1, 1, 1, 1))),
    joined("stream/static-metadata-change", "mastering display", hdr10(1e7, 1000), hdr10(4e7, 1000)),
    joined("stream/static-metadata-change", "content light level", hdr10(1e7, 1000), hdr10(1e7, 900)),
    ...Object.entries({ mp4: mp4File, matroska: matroskaFile }).map(([variant, mux]) =>
      boundary("stream/no-picture-checked", {
        variant,
        pass: { about: "a track with samples", input: mux({ track }) },
        fail: {
          about: "a track without samples, in a file that is no init segment",
          input: mux({ track: { ...track, samples: [] } }),
        },
      })
    ),
    boundary("stream/no-picture-checked", {
      pass: { about: "a picture with its parameter sets", input: sdr() },
      fail: {
        about: "a picture without its parameter sets",
        input: withoutParameterSets(sdr()),
        also: ["hevc/parameter-set-missing"],
      },
    }),
  ],
};
