import type { Vector } from "../../../conformance/suite.ts";
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import {
  AUDIO,
  type Case,
  CODEC,
  type Files,
  mediaPlaylist,
  type MediaSpec,
  packageOf,
  pair,
  playlist,
  ratesOf,
  secondStartsWith,
  variant,
  video,
} from "../manifest/build.ts";
import type { RecipeInput, SuiteRecipe } from "../recipe.ts";

const VIDEO = video();
const SOUND = Object.fromEntries([1, 2, 3, 4, 5, 6].map((number) => [`${number}.aac`, AUDIO]));
const DATE = "#EXT-X-PROGRAM-DATE-TIME:2026-01-01T00:00:00Z";

const apple = (name: string, pass: Case, fail: Case, variant?: string): Vector[] =>
  pair(name.includes("/") ? name : `target/hls-${name}`, pass, fail, { variant, options: { require: ["apple-hls"] } });
const media = (files: Files, spec?: MediaSpec): RecipeInput => packageOf(mediaPlaylist(spec), files);
const sound = (spec: MediaSpec, files: Files = SOUND): RecipeInput => media(files, { extension: "aac", ...spec });
const live = (count: number, tags: string[]): RecipeInput =>
  sound({ live: true, durations: new Array(count).fill(1), tags });
const keyed = (method: string): RecipeInput =>
  sound({ tags: [`#EXT-X-KEY:METHOD=${method},URI="skd://1",KEYFORMAT="com.apple.streamingkeydelivery"`] });

interface Ladder {
  attributes?: Record<string, string | number | undefined>;
  variants?: string[];
  iFrames?: boolean;
  independent?: boolean;
  /** The durations of an audio rendition. */
  audio?: number[];
}

/** A package that meets the target, unless the spec says otherwise. Its variant streams share their segments. */
function ladder(
  { attributes, variants = ["v", "w"], iFrames = true, independent = true, audio }: Ladder = {},
): RecipeInput {
  const { peak, mean } = ratesOf(VIDEO);
  const all = { "AVERAGE-BANDWIDTH": mean, RESOLUTION: "64x64", "FRAME-RATE": 4, AUDIO: audio && '"a"', ...attributes };
  const text = playlist(
    independent && "#EXT-X-INDEPENDENT-SEGMENTS",
    audio && '#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="a",LANGUAGE="en",URI="a.m3u8"',
    ...variants.map((name) => variant(VIDEO, all, `${name}.m3u8`)),
    iFrames && `#EXT-X-I-FRAME-STREAM-INF:BANDWIDTH=${peak},CODECS="${CODEC}",RESOLUTION=64x64,URI="i.m3u8"`,
  );
  return packageOf(text, {
    ...Object.fromEntries(variants.map((name) => [`${name}.m3u8`, mediaPlaylist()])),
    "i.m3u8": mediaPlaylist({ tags: ["#EXT-X-I-FRAMES-ONLY"] }),
    ...audio && { "a.m3u8": mediaPlaylist({ extension: "aac", durations: audio }), "1.aac": "ID3", "2.aac": "ID3" },
    ...VIDEO,
  });
}

export const suite: SuiteRecipe = {
  description: "The items of Apple's HLS authoring specification on playlists and segments.",
  vectors: [
    apple("segment-start", ["the second segment starts with an IDR picture", media(VIDEO)], [
      "it starts with a CRA picture",
      media(secondStartsWith(Nal.CRA)),
    ]),
    apple("segment-length", [
      "a segment of 1.5 s at a target of 1",
      media(video({ lengths: [6] }), { durations: [1.4] }),
    ], [
      "a segment of 1.75 s",
      media(video({ lengths: [7] }), { durations: [1.4] }),
    ]),
    apple("target-duration", ["a target duration of 6", sound({ target: 6 })], [
      "a target duration of 5",
      sound({ target: 5 }),
    ]),
    apple("playlist-tags", ["a finished playlist of type VOD", sound({})], [
      "one without a type",
      packageOf(mediaPlaylist({ extension: "aac" }).replace("#EXT-X-PLAYLIST-TYPE:VOD\n", ""), SOUND),
    ], "type"),
    apple(
      "playlist-tags",
      ["a live playlist with 6 segments", live(6, [DATE])],
      ["one with 5", live(5, [DATE])],
      "live",
    ),
    apple("playlist-tags", ["a live playlist with a date", live(6, [DATE])], ["one without", live(6, [])], "date"),
    apple("playlist-tags", ["IDR segments with EXT-X-INDEPENDENT-SEGMENTS", ladder()], [
      "without it",
      ladder({ independent: false }),
    ], "independent"),
    apple("playlist-length", ["the audio is 0.5 s shorter", ladder({ audio: [1, 0.5] })], [
      "it is 0.6 s shorter",
      ladder({ audio: [1, 0.4] }),
    ]),
    apple("peak-rate", [
      "the peak is twice the mean",
      sound({ durations: [1, 1, 1] }, { ...SOUND, "1.aac": AUDIO.repeat(4) }),
    ], [
      "it is more",
      sound({ durations: [1, 1, 1] }, { ...SOUND, "1.aac": `${AUDIO.repeat(4)}.` }),
    ]),
    apple("key-method", ["SAMPLE-AES", keyed("SAMPLE-AES")], ["SAMPLE-AES-CTR", keyed("SAMPLE-AES-CTR")]),
    apple("attributes", ["all attributes", ladder()], [
      "no FRAME-RATE",
      ladder({ attributes: { "FRAME-RATE": undefined } }),
    ]),
    apple("variants", ["two variant streams", ladder()], ["one", ladder({ variants: ["v"] })], "bit-rates"),
    apple("variants", ["an I-frame playlist", ladder()], ["none", ladder({ iFrames: false })], "i-frames"),
    apple(
      "manifest/codecs-missing",
      ["CODECS", ladder()],
      ["no CODECS", ladder({ attributes: { CODECS: undefined } })],
      "apple-hls",
    ),
  ],
};
