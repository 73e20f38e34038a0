import { concatBytes } from "../../../lib/bits/bytes.ts";
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { remove } from "../mp4/build.ts";
import type { RecipeInput, SuiteRecipe } from "../recipe.ts";
import {
  AUDIO,
  CODEC,
  dash,
  type Files,
  mediaPlaylist,
  type MediaSpec,
  packageOf,
  pair,
  playlist,
  representation,
  secondStartsWith,
  segmentIndex,
  template,
  transportSegments,
  valuePair,
  variant,
  video,
  type VideoSpec,
  xml,
} from "./build.ts";

const VIDEO = video();
const [INIT, FIRST, SECOND] = Object.values(VIDEO);
const ONE_FILE = { "v.mp4": concatBytes([INIT, FIRST, SECOND]) };
const INDEPENDENT = { tags: ["#EXT-X-INDEPENDENT-SEGMENTS"] };
const TS = { extension: "ts" } as const;

const media = (files: Files = VIDEO, spec?: MediaSpec): RecipeInput => packageOf(mediaPlaylist(spec), files);
const without = (name: string, files: Files = VIDEO): Files =>
  Object.fromEntries(Object.entries(files).filter(([other]) => other !== name));
const startingAt = (time: number): Files => video({}, { fragmentTimes: [0, time] });
const addressed = (files: Files, ...args: Parameters<typeof template>): RecipeInput =>
  dash({ files, children: [representation({}, template(...args))] });

/** The last segment's range is `excess` bytes too long. */
function inRanges(excess: number): RecipeInput {
  const text = mediaPlaylist().replace('"init.mp4"', `"v.mp4",BYTERANGE="${INIT.length}@0"`)
    .replace("1.m4s", `#EXT-X-BYTERANGE:${FIRST.length}@${INIT.length}\nv.mp4`)
    .replace("2.m4s", `#EXT-X-BYTERANGE:${SECOND.length + excess}\nv.mp4`);
  return packageOf(text, ONE_FILE);
}

function inList(excess: number): RecipeInput {
  const [second, end] = [INIT.length + FIRST.length, ONE_FILE["v.mp4"].length];
  const list = xml(
    "SegmentList",
    { duration: 1 },
    xml("Initialization", { range: `0-${INIT.length - 1}` }),
    xml("SegmentURL", { mediaRange: `${INIT.length}-${second - 1}` }),
    xml("SegmentURL", { mediaRange: `${second}-${end - 1 + excess}` }),
  );
  return dash({ files: ONE_FILE, children: [representation({}, "<BaseURL>v.mp4</BaseURL>", list)] });
}

/** An I-frame playlist with one range, of the first segment. */
function withIFrames(range: string): RecipeInput {
  const frames = mediaPlaylist({ durations: [2], target: 2, tags: ["#EXT-X-I-FRAMES-ONLY"] }).replace(
    "1.m4s",
    `#EXT-X-BYTERANGE:${range}\n1.m4s`,
  );
  const tag = `#EXT-X-I-FRAME-STREAM-INF:BANDWIDTH=${4 * parseInt(range)},CODECS="${CODEC}",URI="i.m3u8"`;
  return packageOf(playlist(variant(VIDEO), tag), { "v.m3u8": mediaPlaylist(), "i.m3u8": frames, ...VIDEO });
}

function twoVariants(lengths: number[]): RecipeInput {
  const other = video({ lengths }, {}, "w");
  const second = mediaPlaylist({ prefix: "w", durations: lengths.map((length) => length / 4) });
  const text = playlist(variant(VIDEO), variant(other, { BANDWIDTH: 8 * 2 * other["w1.m4s"].length }, "w.m3u8"));
  return packageOf(text, { "v.m3u8": mediaPlaylist(), "w.m3u8": second, ...VIDEO, ...other });
}

function twoRepresentations(spec: VideoSpec): RecipeInput {
  const timeline = (spec.lengths ?? [4, 4]).map((length) => ({ d: 250 * length }));
  const second = representation(
    { id: "w" },
    template({ initialization: "winit.mp4", media: "w$Number$.m4s" }, ...timeline),
  );
  return dash({
    set: { segmentAlignment: "true" },
    children: [representation(), second],
    files: { ...VIDEO, ...video(spec, {}, "w") },
  });
}

export const suite: SuiteRecipe = {
  description: "The segments of HLS and DASH packages: their presence, ranges, times, starts and alignment.",
  vectors: [
    pair("manifest/file-missing", ["all segments exist", media()], ["the second doesn't", media(without("2.m4s"))], {
      variant: "segment",
    }),
    pair("manifest/file-missing", [
      "a missing segment has EXT-X-GAP",
      media(without("2.m4s"), { between: "#EXT-X-GAP" }),
    ], [
      "the init segment is missing",
      media(without("init.mp4")),
    ], { variant: "init" }),
    pair("manifest/file-missing", ["all segments of a template exist", dash()], [
      "the last doesn't",
      dash({ files: without("2.m4s") }),
    ], { variant: "dash" }),
    pair("manifest/edge-segment-missing", ["a live playlist with all its segments", media(VIDEO, { live: true })], [
      "its oldest segment is gone",
      media(without("1.m4s"), { live: true }),
    ], { variant: "live" }),
    valuePair(
      "manifest/edge-segment-missing",
      "the length of a Period with two segments of 1 s",
      ["PT2S", "PT2.02S"],
      (mediaPresentationDuration) => dash({ root: { mediaPresentationDuration } }),
      "template",
    ),
    valuePair(
      "manifest/uri",
      "the URI",
      ["./1%2Eaac", "http://[1.aac"],
      (uri) => packageOf(mediaPlaylist({ extension: "aac", durations: [1] }).replace("1.aac", uri), { "1.aac": AUDIO }),
    ),
    valuePair("manifest/byte-range", "the number of bytes past the end of the file", [0, 1], inRanges, "past-end"),
    valuePair(
      "manifest/byte-range",
      "the number of bytes past the end of the mdat box",
      [0, -1],
      inRanges,
      "inside-box",
    ),
    valuePair("manifest/range-past-end", "the number of bytes past the end of the file", [0, 1], inList),
    pair("manifest/segment-format", ["whole segments", media()], [
      "the first lacks its last byte",
      media({ ...VIDEO, "1.m4s": FIRST.subarray(0, -1) }),
    ], { variant: "cut" }),
    pair("manifest/segment-format", ["two transport streams", media(transportSegments(), TS)], [
      "the second is an error page",
      media({ ...transportSegments(), "2.ts": "<html>Not found</html>" }, TS),
    ], { variant: "page" }),
    pair("manifest/init-segment", ["MP4 segments with EXT-X-MAP", media()], [
      "without it",
      packageOf(mediaPlaylist().replace(/#EXT-X-MAP.*\n/, ""), VIDEO),
    ]),
    pair("manifest/fragment-header", ["fragments with a tfdt box", media()], [
      "fragments without",
      media(video({}, { edit: (file) => remove(file, "tfdt") })),
    ]),
    valuePair(
      "manifest/segment-index",
      "the error in the size that a sidx box gives",
      [0, -4],
      (error) => media({ ...VIDEO, "1.m4s": concatBytes([segmentIndex([FIRST.length + error]), FIRST]) }),
    ),
    pair("hls/segment-tables", ["both segments have a PAT", media(transportSegments(), TS)], [
      "the second has none",
      media(transportSegments({ tables: false }), TS),
    ]),

    valuePair(
      "manifest/segment-continuity",
      "the start of the second segment, in ms,",
      [1250, 1260],
      (time) => media(startingAt(time)),
      "gap",
    ),
    valuePair(
      "manifest/segment-continuity",
      "the tag before a segment that starts at 0 again",
      ["#EXT-X-DISCONTINUITY", undefined],
      (between) => media(startingAt(0), { between }),
      "discontinuity",
    ),
    valuePair(
      "manifest/segment-continuity",
      "the start of the second segment, in ms,",
      [1000, 2000],
      (start) => media(transportSegments({ start }), TS),
      "mpegts",
    ),
    valuePair(
      "manifest/segment-duration",
      "EXTINF of a segment of 1 s",
      [1.5, 1.51],
      (duration) => media(VIDEO, { durations: [duration, 1], target: 2 }),
      "hls",
    ),
    valuePair(
      "manifest/segment-duration",
      "S@d of a last segment of 1000 ticks",
      [1000, 400],
      (d) => addressed(VIDEO, {}, { d: 1000 }, { d }),
      "dash",
    ),
    valuePair(
      "manifest/segment-drift",
      "EXTINF of three segments of 1 s, with frames of 0.25 s,",
      [1.125, 1.13],
      (duration) => media(video({ lengths: [4, 4, 4] }), { durations: [duration, duration, duration] }),
    ),
    valuePair(
      "dash/segment-time",
      "S@t of video that starts at 0",
      [500, 510],
      (t) => addressed(VIDEO, { presentationTimeOffset: t }, { t, d: 1000, r: 1 }),
      "timeline",
    ),
    valuePair(
      "dash/segment-time",
      "@presentationTimeOffset of video that starts at 5000",
      [5000, undefined],
      (presentationTimeOffset) => addressed(video({}, { fragmentTimes: [5000, 6000] }), { presentationTimeOffset }),
      "offset",
    ),

    pair("manifest/segment-start", ["the second segment starts with a CRA picture", media(secondStartsWith(Nal.CRA))], [
      "it starts with a trailing picture",
      media(secondStartsWith(Nal.TRAIL_R)),
    ], { variant: "picture" }),
    pair("manifest/segment-start", ["both transport streams have parameter sets", media(transportSegments(), TS)], [
      "the second has none",
      media(transportSegments({ parameterSets: false }), TS),
    ], { variant: "parameter-sets" }),
    pair("manifest/segment-independence", [
      "an independent segment starts with a CRA picture",
      media(secondStartsWith(Nal.CRA), INDEPENDENT),
    ], [
      "it starts with a trailing picture",
      media(secondStartsWith(Nal.TRAIL_R), INDEPENDENT),
    ]),
    pair("manifest/segment-leading-pictures", [
      "an independent segment has a RADL picture",
      media(secondStartsWith(Nal.CRA, Nal.RADL_N), INDEPENDENT),
    ], [
      "it has a RASL picture",
      media(secondStartsWith(Nal.CRA, Nal.RASL_N), INDEPENDENT),
    ], { variant: "hls" }),
    valuePair(
      "manifest/segment-leading-pictures",
      "@startWithSAP, with a RADL picture,",
      [2, 1],
      (startWithSAP) => dash({ set: { startWithSAP }, files: secondStartsWith(Nal.IDR_W_RADL, Nal.RADL_N) }),
      "dash",
    ),
    valuePair("hls/i-frame-range", "the range", [`${FIRST.length}@0`, "100@0"], withIFrames),

    valuePair("hls/segment-alignment", "the number of pictures in the segments of a second variant", [[4, 4], [
      2,
      4,
      2,
    ]], twoVariants),
    valuePair("dash/segment-alignment", "the number of pictures in the segments of a second Representation", [[4, 4], [
      2,
      6,
    ]], (lengths) => twoRepresentations({ lengths })),
    valuePair<[number, number, number]>("dash/colour-differs", "the colour of a second Representation", [[1, 6, 1], [
      9,
      18,
      9,
    ]], (colour) => twoRepresentations({ colour })),
  ],
};
