import { concatBytes } from "../../../lib/bits/bytes.ts";
import {
  AUDIO,
  dash,
  type DashSpec,
  mpd,
  packageOf,
  pair,
  representation,
  segmentIndex,
  template,
  valuePair,
  video,
  xml,
} from "../manifest/build.ts";
import type { RecipeInput, SuiteRecipe } from "../recipe.ts";

const SOUND = { mimeType: "audio/mp4", codecs: "mp4a.40.2", width: undefined, height: undefined, frameRate: undefined };
const files = { "init.mp4": AUDIO, "1.m4s": AUDIO, "2.m4s": AUDIO };
const audio = (attributes = {}, ...children: string[]): string =>
  representation({ ...SOUND, ...attributes }, ...children);
/** Audio is only sized, which keeps these vectors small. */
const sound = (spec: DashSpec = {}): RecipeInput => dash({ files, children: [audio()], ...spec });
const addressed = (...args: Parameters<typeof template>): RecipeInput =>
  sound({ children: [audio({}, template(...args))] });
const period = (attributes: Record<string, string>): string =>
  xml("Period", attributes, xml("AdaptationSet", {}, audio()));
const WHOLE = mpd({}, period({}));

/** One file with an index. `shift` moves @indexRange. */
function indexed({ shift = 0, timescale = 1000 }): RecipeInput {
  const [init, ...segments] = Object.values(video());
  const index = segmentIndex(segments.map(({ length }) => length));
  const indexRange = `${init.length + shift}-${init.length + index.length - 1}`;
  const base = xml("SegmentBase", { indexRange, timescale }, xml("Initialization", { range: `0-${init.length - 1}` }));
  const children = [representation({}, "<BaseURL>v.mp4</BaseURL>", base)];
  return dash({ children, files: { "v.mp4": concatBytes([init, index, ...segments]) } });
}

export const suite: SuiteRecipe = {
  description: "The syntax of DASH MPDs, their addressing and their indexes.",
  vectors: [
    pair("dash/xml", ["a whole MPD", packageOf(WHOLE, files)], [
      "its end tag is cut off",
      packageOf(WHOLE.replace("</MPD>", ""), files),
    ], { variant: "well-formed" }),
    valuePair(
      "dash/xml",
      "xmlns",
      ["urn:mpeg:dash:schema:mpd:2011", undefined],
      (xmlns) => sound({ root: { xmlns } }),
      "namespace",
    ),
    valuePair(
      "dash/required",
      "@bandwidth",
      [200, undefined],
      (bandwidth) => sound({ children: [audio({ bandwidth })] }),
      "attribute",
    ),
    valuePair(
      "dash/required",
      "@mediaPresentationDuration",
      ["PT2S", undefined],
      (mediaPresentationDuration) => sound({ root: { mediaPresentationDuration } }),
      "end",
    ),
    valuePair(
      "dash/required",
      "@duration, without a timeline,",
      [1000, undefined],
      (duration) => addressed({ duration }),
      "duration",
    ),
    valuePair(
      "dash/interoperability",
      "@frameRate",
      [4, undefined],
      (frameRate) => dash({ children: [representation({ frameRate })] }),
    ),
    valuePair(
      "dash/value",
      "@minBufferTime",
      ["PT1.5S", "1.5"],
      (minBufferTime) => sound({ root: { minBufferTime } }),
      "duration",
    ),
    valuePair("dash/value", "@timescale", [1000, 0], (timescale) => addressed({ timescale }), "timescale"),
    valuePair("dash/duplicate-id", "the second @id", ["w", "v"], (id) => sound({ children: [audio(), audio({ id })] })),
    valuePair(
      "dash/template",
      "@media",
      ["$Number%01d$.m4s", "$Index$.m4s"],
      (media) => addressed({ media }),
      "identifier",
    ),
    valuePair("dash/template", "@media", ["$Number$.m4s", "1.m4s"], (media) => addressed({ media }), "counter"),
    valuePair("dash/timeline", "the second S@t", [1000, 1100], (t) => addressed({}, { t: 0, d: 1000 }, { t, d: 1000 })),
    valuePair(
      "dash/period-timing",
      "the second Period@start",
      ["PT1S", "PT1.5S"],
      (start) => packageOf(mpd({}, period({ duration: "PT1S" }), period({ start })), files),
    ),
    valuePair(
      "dash/period-coverage",
      "the length of a Period with 2 s of segments",
      ["PT2.5S", "PT2.6S"],
      (mediaPresentationDuration) =>
        sound({ root: { mediaPresentationDuration }, children: [audio({}, template({}, { d: 1000, r: 1 }))] }),
    ),
    valuePair("dash/index", "the distance of @indexRange from the sidx box", [0, 4], (shift) => indexed({ shift })),
    valuePair(
      "dash/index-timescale",
      "@timescale, where the sidx box has 1000,",
      [1000, 90000],
      (timescale) => indexed({ timescale }),
    ),
  ],
};
