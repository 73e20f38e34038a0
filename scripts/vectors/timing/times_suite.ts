import type { Vector } from "../../../conformance/suite.ts";
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { ivfFile, temporalUnits } from "../av1/build.ts";
import { av1Track, hevcTrack } from "../container/track.ts";
import { accessUnits } from "../hevc/build.ts";
import { matroskaFile, removeElement } from "../matroska/build.ts";
import { find, mp4File, type Mp4Spec, words } from "../mp4/build.ts";
import { type TransportSpec, transportStream } from "../mpegts/build.ts";
import { boundary, example, type SuiteRecipe } from "../recipe.ts";
import { inOrder, LAYOUTS, plain, timedFile } from "./build.ts";

const REORDERED = inOrder([0, 2, 1]);
const TWO_GROUPS = inOrder([0, 1, 0, 1]);
const WRAP = 2 ** 33;

type Side = [about: string, input: Uint8Array];

function pair(id: string, variant: string, pass: Side, fail: Side, picture?: number): Vector[] {
  const side = ([about, input]: Side): { about: string; input: Uint8Array } => ({ about, input });
  return boundary(`timing/${id}`, { variant, pass: side(pass), fail: { ...side(fail), picture } });
}

/** Four samples of 40 ms, which are 1000 ticks. */
const mp4 = (spec: Partial<Mp4Spec>): Uint8Array => mp4File({ track: hevcTrack(TWO_GROUPS), ...spec });
const secondFragmentAt = (time: number): Uint8Array => mp4({ layout: "fragmented", fragmentTimes: [0, time] });
const ts = (times: TransportSpec["times"], edit?: TransportSpec["edit"]): Uint8Array =>
  transportStream({ units: accessUnits(TWO_GROUPS), times, edit });
/** The third picture comes `step` ticks after the second. */
const tsStep = (step: number, edit?: TransportSpec["edit"]): Uint8Array =>
  ts([900000, 903600, 903600 + step, 907200 + step], edit);
const ivf = (...times: number[]): Uint8Array =>
  ivfFile(temporalUnits({ frames: times.length }), { timestamp: (index) => times[index] });

/** Sets the discontinuity_indicator in the packet of the third picture. */
function markThird(packets: Uint8Array[]): void {
  packets.at(-2)![5] |= 0x80;
}

function leading(first: number): Uint8Array {
  const pictures = [
    { type: Nal.CRA, poc: 2 },
    { type: first, poc: 1 },
    { poc: 3 },
  ];
  return timedFile("matroska", { stream: { pictures }, shownAt: [40, 0, 80] });
}

/** A second fragment starts with a CRA picture, which has this composition offset. */
function openGop(offset: number): Uint8Array {
  const pictures = [{}, { type: Nal.CRA, poc: 3 }, { type: Nal.RASL_N, poc: 1 }, { type: Nal.RASL_N, poc: 2 }];
  return mp4({ track: hevcTrack({ pictures }), layout: "fragmented", compositionOffsets: [0, offset, -1000, -1000] });
}

export const suite: SuiteRecipe = {
  description: "The times that containers give their samples: order, gaps, overlaps and edit lists.",
  vectors: [
    ...LAYOUTS.flatMap((layout) => [
      pair(
        "presentation-order",
        layout,
        [
          "reordered pictures with times in output order",
          timedFile(layout, { stream: REORDERED, shownAt: [0, 80, 40] }),
        ],
        [
          "reordered pictures with times in decoding order",
          timedFile(layout, { stream: REORDERED, shownAt: [0, 40, 80] }),
        ],
        1,
      ),
      pair(
        "time-repeated",
        layout,
        ["each picture has its own time", timedFile(layout, { shownAt: [0, 40, 80, 120] })],
        ["two pictures have one time", timedFile(layout, { shownAt: [0, 40, 40, 120] })],
        2,
      ),
    ]),
    pair(
      "presentation-order",
      "av1",
      ["AV1 blocks with rising times", matroskaFile({ track: av1Track(temporalUnits({ frames: 3 })) })],
      [
        "AV1 blocks with two times swapped",
        matroskaFile({ track: av1Track(temporalUnits({ frames: 3 })), timestamps: [0, 80, 40] }),
      ],
      2,
    ),
    pair(
      "presentation-order",
      "negative-offsets",
      [
        "signed composition offsets give the output order",
        mp4({ track: hevcTrack(REORDERED), compositionOffsets: [0, 1000, -1000] }),
      ],
      [
        "they reorder pictures that are not reordered",
        mp4({ track: hevcTrack(plain(3)), compositionOffsets: [0, 1000, -1000] }),
      ],
      2,
    ),
    pair("fragment-start-time", "open-gop", ["a CRA picture is timed after its two leading pictures", openGop(2000)], [
      "it has the time of the first",
      openGop(0),
    ], 1),
    pair("time-missing", "mp4", ["stts covers all samples", mp4({})], [
      "stts leaves out the last sample",
      mp4({ edit: (file) => Object.assign(find(file, "stts"), words("stts", 0, 1, 3, 1000)) }),
    ], 3),
    pair(
      "time-missing",
      "fragmented",
      ["the track has a timescale", mp4({ layout: "fragmented" })],
      ["the timescale is 0", mp4({ layout: "fragmented", timescale: 0 })],
    ),
    pair("time-missing", "matroska", ["each Cluster has a Timestamp", matroskaFile({ track: hevcTrack(plain(2)) })], [
      "a Cluster has no Timestamp",
      matroskaFile({ track: hevcTrack(plain(2)), edit: (file) => removeElement(file, "Timestamp") }),
    ]),
    pair(
      "time-missing",
      "mpegts",
      ["0.7 s from one PTS to the next", ts([0, null, 63000, null])],
      ["a tick more than 0.7 s from one PTS to the next", ts([0, null, 63001, null])],
      2,
    ),
    pair("time-missing", "no-pts", ["the first picture has a PTS", ts([0, null, null, null])], [
      "no picture has a PTS",
      ts([null, null, null, null]),
    ]),
    pair("gap", "fragmented", ["a fragment starts where the one before it ends", secondFragmentAt(2000)], [
      "it starts one sample later",
      secondFragmentAt(3000),
    ], 2),
    pair("overlap", "fragmented", ["a fragment starts a tick early, through rounding", secondFragmentAt(1999)], [
      "it starts at 0 again",
      secondFragmentAt(0),
    ], 2),
    pair("gap", "mpegts", ["a marked step of 2 s", tsStep(180000, markThird)], [
      "a step of 2 s without a mark",
      tsStep(180000),
    ], 2),
    pair("overlap", "mpegts", ["a marked step back of 2 s", tsStep(-180000, markThird)], [
      "a step back of 2 s without a mark",
      tsStep(-180000),
    ], 2),
    pair("overlap", "ivf", ["timestamps that rise", ivf(0, 1, 2, 3)], [
      "timestamps that start at 0 again",
      ivf(0, 1, 0, 1),
    ], 2),
    example({
      id: "timing/example/wrap",
      description: "The 33 bits of the PTS wrap, which is neither a gap nor an overlap.",
      standard: "timing",
      clause: "ISO/IEC 13818-1",
      input: ts([WRAP - 7200, WRAP - 3600, 0, 3600]),
      expect: { verdict: "pass", absent: ["timing/gap", "timing/overlap"] },
    }),
    pair("edit-list-entry", "media-time", ["an empty edit, with media_time -1", mp4({ edits: [[40, -1], [160, 0]] })], [
      "media_time is -2",
      mp4({ edits: [[40, -2], [160, 0]] }),
    ]),
    pair("edit-list-entry", "media-rate", ["an edit that holds a picture", mp4({ edits: [[40, 0, 0], [160, 0]] })], [
      "media_rate is -1",
      mp4({ edits: [[160, 0, -1]] }),
    ]),
    ...(["faststart", "fragmented"] as const).flatMap((layout) => [
      pair("edit-shows-nothing", layout, ["an edit starts at the last sample", mp4({ layout, edits: [[40, 3000]] })], [
        "it starts where the last sample ends",
        mp4({ layout, edits: [[40, 4000]] }),
      ]),
      pair("pictures-not-shown", layout, ["an edit starts at the first sample", mp4({ layout, edits: [[160, 0]] })], [
        "it starts at the second",
        mp4({ layout, edits: [[120, 1000]] }),
      ]),
    ]),
    pair("pictures-not-shown", "leading", ["the first CRA picture has a RADL picture", leading(Nal.RADL_N)], [
      "it has a RASL picture",
      leading(Nal.RASL_N),
    ], 1),
  ],
};
