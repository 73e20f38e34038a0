import { setFrameRate, temporalUnits } from "../av1/build.ts";
import { av1Track } from "../container/track.ts";
import { hevcStream } from "../hevc/build.ts";
import { mp4File } from "../mp4/build.ts";
import { boundary, type SuiteRecipe } from "../recipe.ts";
import { clock, type Layout, LAYOUTS, paced, plain, timedFile } from "./build.ts";

/** Twelve pictures at 25 a second, with a stream that states `rate`. */
const stating = (layout: Layout, rate: number): Uint8Array =>
  timedFile(layout, { shownAt: paced([12, 40]), stream: plain(12, clock(rate)) });
const av1Stating = (rate: number): Uint8Array =>
  mp4File({ track: av1Track(temporalUnits({ frames: 12, sequence: (header) => setFrameRate(header, rate) })) });
/** Two seconds at 5 pictures a second, and then ten pictures of `step` ms. */
const goingOn = (layout: Layout, step: number): Uint8Array =>
  timedFile(layout, { shownAt: paced([10, 200], [10, step]), stream: plain(20, clock(5)) });

export const suite: SuiteRecipe = {
  description: "The frame rate of a container against that of its stream.",
  vectors: [
    ...LAYOUTS.flatMap((layout) => [
      boundary("timing/rate-mismatch", {
        variant: layout,
        pass: { about: "25 fps in the container and in the stream", input: stating(layout, 25) },
        fail: { about: "25 fps in the container and 24 in the stream", input: stating(layout, 24) },
      }),
      boundary("timing/rate-change", {
        variant: layout,
        pass: { about: "5 fps throughout", input: goingOn(layout, 200) },
        fail: { about: "5 fps, and then 2.5", input: goingOn(layout, 400), picture: 10 },
      }),
    ]),
    boundary("timing/rate-mismatch", {
      variant: "av1",
      pass: { about: "25 fps in the container and in the sequence header", input: av1Stating(25) },
      fail: { about: "25 fps in the container and 30 in the sequence header", input: av1Stating(30) },
    }),
    boundary("timing/stream-clock", {
      variant: "fast",
      pass: { about: "a clock of 50 ticks a second, two for each picture", input: stating("matroska", 50) },
      fail: { about: "a clock of 90000 ticks a second", input: stating("matroska", 90000) },
    }),
    boundary("timing/stream-clock", {
      variant: "slow",
      pass: { about: "a picture every 10 s", input: hevcStream({ sps: clock(1, 10) }) },
      fail: { about: "24000/1001 with its two numbers swapped", input: hevcStream({ sps: clock(1001, 24000) }) },
    }),
  ],
};
