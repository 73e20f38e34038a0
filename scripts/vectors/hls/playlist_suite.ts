import { concatBytes } from "../../../lib/bits/bytes.ts";
import { latin1 } from "../container/track.ts";
import {
  AUDIO,
  type Files,
  mediaPlaylist,
  type MediaSpec,
  packageOf,
  pair,
  playlist,
  valuePair,
  variant,
} from "../manifest/build.ts";
import type { RecipeInput, SuiteRecipe } from "../recipe.ts";

const SEGMENTS: Files = { "1.aac": AUDIO, "2.aac": AUDIO };
const text = (spec?: MediaSpec): string => mediaPlaylist({ extension: "aac", ...spec });
const media = (spec?: MediaSpec): RecipeInput => packageOf(text(spec), SEGMENTS);
const edited = (from: string, to: string): RecipeInput => packageOf(text().replace(from, to), SEGMENTS);
const VARIANT = (attributes = {}, uri?: string): string =>
  variant(SEGMENTS, { CODECS: '"mp4a.40.2"', ...attributes }, uri);
const master = (lines: string[], files: Files = {}): RecipeInput =>
  packageOf(playlist(...lines), { "v.m3u8": text(), ...SEGMENTS, ...files });
const rendition = (attributes: string): string => `#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",${attributes}`;
const withGroup = (...attributes: string[]): RecipeInput =>
  master([...attributes.map(rendition), VARIANT({ AUDIO: '"a"' })]);
const twoVariants = (second: MediaSpec): RecipeInput =>
  master([VARIANT(), VARIANT({}, "w.m3u8")], { "w.m3u8": text(second) });
const ranges = (first: string): RecipeInput =>
  packageOf(
    playlist(
      "#EXT-X-VERSION:4",
      "#EXT-X-TARGETDURATION:1",
      "#EXTINF:1,",
      `#EXT-X-BYTERANGE:${first}`,
      "a.aac",
      "#EXTINF:1,",
      "#EXT-X-BYTERANGE:25",
      "a.aac",
      "#EXT-X-ENDLIST",
    ),
    { "a.aac": AUDIO + AUDIO },
  );
const usingVariable = (define: string): string =>
  text({ tags: [define] }).replace("VERSION:6", "VERSION:8").replace("1.aac", "1.{$type}");

export const suite: SuiteRecipe = {
  description: "The syntax of HLS playlists, and how their tags fit together.",
  vectors: [
    pair("hls/header", ["#EXTM3U is the first line", media()], [
      "a blank line is before it",
      edited("#EXTM3U", "\n#EXTM3U"),
    ]),
    pair("hls/encoding", ["lines end with CR LF", packageOf(text().replaceAll("\n", "\r\n"), SEGMENTS)], [
      "it starts with a byte-order mark",
      packageOf(concatBytes([Uint8Array.of(0xef, 0xbb, 0xbf), latin1(text())]), SEGMENTS),
    ], { variant: "bom" }),
    pair("hls/encoding", ["a title in UTF-8", edited("1,", "1,Café")], [
      "a title in Latin-1",
      packageOf(latin1(text().replace("1,", "1,Café")), SEGMENTS),
    ], { variant: "utf-8" }),
    valuePair("hls/loose-syntax", "the tag", ["#EXTINF:1,", "#EXTINF:1"], (tag) => edited("#EXTINF:1,", tag), "extinf"),
    valuePair("hls/loose-syntax", "the list", ['NAME="x",DEFAULT=NO', 'NAME="x", DEFAULT=NO'], withGroup, "attributes"),
    valuePair(
      "hls/tag-syntax",
      "BANDWIDTH",
      ["200", "200x"],
      (BANDWIDTH) => master([VARIANT({ BANDWIDTH })]),
      "integer",
    ),
    valuePair(
      "hls/tag-syntax",
      "CODECS",
      ['"mp4a.40.2"', "mp4a.40.2"],
      (CODECS) => master([VARIANT({ CODECS })]),
      "string",
    ),
    valuePair("hls/tag-syntax", "the list", ['NAME="x"', 'NAME="x",NAME="y"'], withGroup, "twice"),
    valuePair("hls/tag-syntax", "EXT-X-TARGETDURATION", [1, 1.5], (target) => media({ target }), "tag"),
    valuePair("hls/unknown-tag", "the tag", ["#EXT-X-CUE-IN", "#EXT-X-DISCONTINUTY"], (between) => media({ between })),
    valuePair(
      "hls/required",
      "BANDWIDTH",
      [200, undefined],
      (BANDWIDTH) => master([VARIANT({ BANDWIDTH })]),
      "attribute",
    ),
    pair("hls/required", ["it has EXT-X-TARGETDURATION", media()], [
      "it has none",
      edited("#EXT-X-TARGETDURATION:1\n", ""),
    ], { variant: "tag" }),
    pair("hls/required", ["each EXTINF has a URI line", media()], ["the last has none", edited("2.aac\n", "")], {
      variant: "uri",
    }),
    valuePair(
      "hls/attribute-conflict",
      "DEFAULT of a second rendition",
      ["NO", "YES"],
      (value) => withGroup('NAME="x",DEFAULT=YES', `NAME="y",DEFAULT=${value}`),
    ),
    valuePair(
      "hls/tag-place",
      "the further tag",
      ["#EXT-X-MEDIA-SEQUENCE:0", "#EXT-X-VERSION:6"],
      (tag) => media({ tags: [tag] }),
      "twice",
    ),
    pair(
      "hls/tag-place",
      ["EXT-X-MEDIA-SEQUENCE is before the segments", media({ tags: ["#EXT-X-MEDIA-SEQUENCE:7"] })],
      [
        "it is after the first",
        media({ between: "#EXT-X-MEDIA-SEQUENCE:7" }),
      ],
      { variant: "order" },
    ),
    valuePair(
      "hls/tag-place",
      "a tag of the multivariant playlist",
      ["#EXT-X-VERSION:1", "#EXT-X-ENDLIST"],
      (tag) => master([VARIANT(), tag]),
      "kind",
    ),
    valuePair(
      "hls/version",
      "EXT-X-VERSION, with a fraction in EXTINF,",
      [3, 2],
      (version) => packageOf(text({ durations: ["1.0", 1] }).replace("VERSION:6", `VERSION:${version}`), SEGMENTS),
    ),
    valuePair(
      "hls/target-duration",
      "EXTINF, at a target of 1,",
      [1.499, 1.501],
      (duration) => media({ durations: [duration, 1] }),
    ),
    valuePair("hls/byte-range-start", "the first range", ["25@0", "25"], ranges),
    valuePair(
      "hls/variable",
      "the variable that is defined",
      ["type", "kind"],
      (name) => packageOf(usingVariable(`#EXT-X-DEFINE:NAME="${name}",VALUE="aac"`), SEGMENTS),
      "defined",
    ),
    valuePair(
      "hls/variable",
      "the variable of the multivariant playlist",
      ["type", "kind"],
      (name) =>
        master(["#EXT-X-VERSION:8", `#EXT-X-DEFINE:NAME="${name}",VALUE="aac"`, VARIANT()], {
          "v.m3u8": usingVariable('#EXT-X-DEFINE:IMPORT="type"'),
        }),
      "imported",
    ),
    valuePair("hls/group", "AUDIO", ['"a"', '"b"'], (AUDIO) => master([rendition('NAME="x"'), VARIANT({ AUDIO })])),
    pair("hls/playlist-kind", ["a variant stream names a media playlist", master([VARIANT()])], [
      "it names a multivariant playlist",
      master([VARIANT()], { "v.m3u8": playlist(VARIANT()) }),
    ]),
    pair("hls/empty", ["a finished playlist has one segment", media({ durations: [1] })], [
      "it has none",
      media({ durations: [] }),
    ]),
    pair("hls/unfinished", ["VOD with EXT-X-ENDLIST", media()], ["VOD without it", edited("#EXT-X-ENDLIST\n", "")]),
    valuePair(
      "hls/playlists-agree",
      "the second target duration",
      [1, 2],
      (target) => twoVariants({ target }),
      "target",
    ),
    valuePair(
      "hls/playlists-agree",
      "a tag in the second playlist only",
      ["#EXT-X-BITRATE:1", "#EXT-X-DISCONTINUITY"],
      (between) => twoVariants({ between }),
      "discontinuity",
    ),
  ],
};
