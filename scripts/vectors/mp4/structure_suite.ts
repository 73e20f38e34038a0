import { concatBytes } from "../../../lib/bits/bytes.ts";
import { layoutsOf } from "../container/pairs.ts";
import { track, TWO_SEQUENCES } from "../container/streams.ts";
import { hevcTrack, integers } from "../container/track.ts";
import { boundary, example, type SuiteRecipe } from "../recipe.ts";
import { box, type BoxNode, find, mp4Boxes, mp4File, type Mp4Spec, remove, words } from "./build.ts";

const edited = (edit: (file: BoxNode) => unknown, more: Partial<Mp4Spec> = {}): Uint8Array =>
  mp4File({ track, edit, ...more });
/** A file in which one box has these words as its body. */
const withWords = (type: string, values: number[], more?: Partial<Mp4Spec>): Uint8Array =>
  edited((file) => find(file, type).body = integers(4, ...values), more);
const fragmented: Partial<Mp4Spec> = { layout: "fragmented" };
const plain = { about: "a plain file", input: mp4File({ track }), pictures: 2 };
const longer = hevcTrack(TWO_SEQUENCES);

/** Encrypts all but the first ten bytes of each sample, and `excess` bytes more. */
const encrypted = (excess: number): Uint8Array =>
  mp4File({ track, encryption: { subsamples: ({ length }) => [[10, length - 10 + excess]] } });

const layout = layoutsOf("mp4");

export const suite: SuiteRecipe = {
  description: "The boxes and tables of MP4 files, and the layouts that are read.",
  vectors: [
    boundary("mp4/box-size", {
      pass: plain,
      fail: {
        about: "the last box in stbl reaches one byte past it",
        input: edited((file) => find(file, "stss").size = (size) => size + 1),
        field: "size",
      },
    }),
    boundary("mp4/box-size", {
      variant: "below-header",
      pass: {
        about: "an empty box of 8 bytes before the mdat box",
        input: edited((file) => file.children.splice(2, 0, box("free"))),
        pictures: 2,
      },
      fail: {
        about: "a box of 7 bytes before the mdat box",
        input: edited((file) => file.children.splice(2, 0, { ...box("free"), size: 7 })),
        pictures: 2,
      },
    }),
    boundary("mp4/box-syntax", {
      pass: { about: "stss declares its one entry", input: withWords("stss", [0, 1, 1]) },
      fail: {
        about: "stss declares two entries and has one",
        input: withWords("stss", [0, 2, 1]),
        field: "stss",
        pictures: 2,
      },
    }),
    boundary("mp4/box-syntax", {
      variant: "fields",
      pass: {
        about: "a pasp box with both fields",
        input: mp4File({ track, entryBoxes: [words("pasp", 1, 1)] }),
        fields: { vSpacing: 1 },
      },
      fail: {
        about: "a pasp box with one field",
        input: mp4File({ track, entryBoxes: [words("pasp", 1)] }),
        field: "pasp",
      },
    }),
    boundary("mp4/box-missing", {
      pass: plain,
      fail: { about: "no stco box", input: edited((file) => remove(file, "stco")), field: "stco" },
    }),
    boundary("mp4/box-missing", {
      variant: "moov",
      pass: { about: "the moov box at the end", input: mp4File({ track, layout: "moov-last" }), pictures: 2 },
      fail: { about: "no moov box", input: edited((file) => remove(file, "moov")), field: "moov" },
    }),
    boundary("mp4/sample-table", {
      pass: { about: "the chunk holds both samples", input: withWords("stsc", [0, 1, 1, 2, 1]), pictures: 2 },
      fail: {
        about: "the chunk holds one of two samples",
        input: withWords("stsc", [0, 1, 1, 1, 1]),
        field: "samples_per_chunk",
        pictures: 1,
      },
    }),
    boundary("mp4/sample-table", {
      variant: "first-chunk",
      pass: plain,
      fail: {
        about: "the first run starts at chunk 2",
        input: withWords("stsc", [0, 1, 2, 2, 1]),
        field: "first_chunk",
      },
    }),
    boundary("mp4/sample-table", {
      variant: "entry",
      pass: plain,
      fail: {
        about: "the chunk has sample entry 2 of 1",
        input: withWords("stsc", [0, 1, 1, 2, 2]),
        field: "sample_description_index",
      },
    }),
    boundary("mp4/sample-table", {
      variant: "sync",
      pass: plain,
      fail: { about: "stss lists sample 3 of 2", input: withWords("stss", [0, 2, 1, 3]), field: "sample_number" },
    }),
    boundary("mp4/sample-count", {
      pass: { about: "stts times both samples", input: withWords("stts", [0, 1, 2, 1000]) },
      fail: {
        about: "stts times three samples of two",
        input: withWords("stts", [0, 1, 3, 1000]),
        field: "sample_count",
      },
    }),
    boundary("mp4/fragment-track", {
      pass: { about: "a fragment of track 1", input: withWords("tfhd", [0x20000, 1], fragmented), pictures: 2 },
      fail: {
        about: "a fragment of track 2, which the movie lacks",
        input: withWords("tfhd", [0x20000, 2], fragmented),
        field: "track_ID",
        fields: { track_ID: 2 },
      },
    }),
    boundary("mp4/subsample-span", {
      pass: { about: "subsamples that cover each sample", input: encrypted(0), pictures: 2 },
      fail: { about: "subsamples that cover one byte more", input: encrypted(1) },
    }),
    layout(
      "large-sizes",
      "64-bit box sizes and chunk offsets",
      edited((file) => {
        find(file, "mdat").large = find(file, "moov").large = true;
        const stco = find(file, "stco");
        Object.assign(stco, {
          type: "co64",
          body: concatBytes([stco.body.subarray(0, 8), integers(4, 0), stco.body.subarray(8)]),
        });
      }),
      2,
    ),
    layout(
      "open-ended",
      "an mdat box of size 0, which runs to the end",
      edited((file) => find(file, "mdat").size = 0),
      2,
    ),
    layout(
      "compact-sizes",
      "sample sizes in an stz2 box",
      edited((file) =>
        Object.assign(
          find(file, "stsz"),
          box("stz2", integers(4, 0, 8, 2), track.samples.map(({ data }) => data.length)),
        )
      ),
      2,
    ),
    layout(
      "terminator",
      "a QuickTime sample entry that ends with four zero bytes",
      edited((file) => {
        const entry = find(file, "hvc1");
        entry.body = concatBytes([
          entry.body,
          integers(4, 8 + track.configuration.length, 0x68766343),
          track.configuration,
          integers(4, 0),
        ]);
        entry.children = [];
      }),
      2,
    ),
    layout("fragments", "two fragments", mp4File({ track: longer, ...fragmented }), 4),
    layout("init-segment", "an init segment alone", concatBytes(mp4Boxes({ track, ...fragmented }).slice(0, 2)), 0),
    layout(
      "two-entries",
      "two sample entries with different sizes and length fields",
      mp4File({
        track,
        then: [{
          track: hevcTrack({ sps: { pic_width_in_luma_samples: 128 } }, { record: { lengthSizeMinusOne: 1 } }),
        }],
      }),
      3,
    ),
    example({
      id: "mp4/layout/media-segment",
      description: "a media segment alone",
      standard: "mp4",
      clause: "ISO/IEC 14496-12",
      input: concatBytes(mp4Boxes({ track, ...fragmented }).slice(2)),
      expect: { verdict: "unreadable" },
    }),
  ],
};
