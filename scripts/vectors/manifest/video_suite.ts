import { av1Track, hevcTrack } from "../container/track.ts";
import { DISPLAY, hdrUnits } from "../container/av1_streams.ts";
import { recordBytes, rpuUnit } from "../dovi/build.ts";
import { box } from "../mp4/build.ts";
import type { RecipeInput, SuiteRecipe } from "../recipe.ts";
import { DISPLAY_SEI, hdr10PlusSei, LIGHT_SEI } from "../target/build.ts";
import {
  AUDIO,
  CODEC,
  dash,
  type Files,
  fragments,
  hls,
  mediaPlaylist,
  packageOf,
  pair,
  playlist,
  ratesOf,
  representation,
  streamOf,
  valuePair,
  variant,
  video,
  xml,
} from "./build.ts";

const PQ: [number, number, number] = [9, 16, 9];
const HDR10_SEI = [DISPLAY_SEI, LIGHT_SEI];
const SDR = video();
const HDR10 = video({ lengths: [4], colour: PQ });
const HDR10_PLUS = video({ lengths: [4], colour: PQ, picture: { sei: [...HDR10_SEI, hdr10PlusSei("A")] } });
const dolbyVideo = (dv_bl_signal_compatibility_id: number): Files =>
  fragments(hevcTrack(streamOf({ lengths: [2], colour: PQ, picture: { after: [rpuUnit()] } })), {
    entryBoxes: [box("dvvC", recordBytes({ dv_bl_signal_compatibility_id }))],
  });
const DOLBY = dolbyVideo(1);
const AV1 = fragments(av1Track(hdrUnits(DISPLAY)));
const { peak, mean } = ratesOf(SDR);
const ONE_SECOND = { mediaPresentationDuration: "PT1S" };

const codecs = (text: string | undefined): RecipeInput => hls({ CODECS: text && `"${text}"` });
const short = (attributes: Record<string, string | undefined>, files: Files): RecipeInput =>
  hls({ "VIDEO-RANGE": "PQ", ...attributes }, files, { durations: [1] });
const av1 = (text: string): RecipeInput =>
  hls({ CODECS: `"${text}"`, "VIDEO-RANGE": "PQ", BANDWIDTH: 4 * ratesOf(AV1).peak }, AV1, { durations: [0.25] });
const dolby = (text: string | undefined, files: Files = DOLBY): RecipeInput =>
  hls({ "VIDEO-RANGE": "PQ", "SUPPLEMENTAL-CODECS": text && `"${text}"`, BANDWIDTH: 2 * ratesOf(DOLBY).peak }, files, {
    durations: [0.5],
  });
const described = (schemeIdUri: string, value: string | number, files: Files): RecipeInput =>
  dash({ root: ONE_SECOND, files, children: [xml("SupplementalProperty", { schemeIdUri, value }), representation()] });
const represented = (attributes: Record<string, string | number>, root = {}): RecipeInput =>
  dash({ root, children: [representation(attributes)] });

/** A BANDWIDTH for the video alone, and audio with segments of this size in a rendition of its own. */
function withAudio(bytes: number): RecipeInput {
  const group = '#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="a",URI="a.m3u8"';
  const audio = "ID3".padEnd(bytes, ".");
  return packageOf(playlist(group, variant(SDR, { AUDIO: '"a"' })), {
    "v.m3u8": mediaPlaylist(),
    "a.m3u8": mediaPlaylist({ extension: "aac" }),
    "1.aac": audio,
    "2.aac": audio,
    ...SDR,
  });
}

export const suite: SuiteRecipe = {
  description: "What HLS playlists and DASH MPDs say of their video, against the video.",
  vectors: [
    valuePair("manifest/codecs-missing", "CODECS", [CODEC, undefined], codecs),
    valuePair("manifest/codecs-syntax", "CODECS", ["hvc1.2.4.L60", "hvc1"], codecs, "short"),
    valuePair("manifest/codecs-syntax", "CODECS", ["hvc1.2.4.L60.90.00", "hvc1.2.4.L60.B01"], codecs, "constraints"),
    valuePair("manifest/codecs-syntax", "CODECS", ["av01.0.00M.10", "av1"], av1, "name"),
    valuePair("manifest/codecs", "CODECS", [CODEC, "hvc1.2.4.L30.90"], codecs, "level"),
    valuePair("manifest/codecs", "CODECS", [CODEC, "hvc1.1.6.L60.90"], codecs, "profile"),
    valuePair("manifest/codecs", "CODECS", [`avc1.64001f,${CODEC}`, "avc1.64001f"], codecs, "codec"),
    valuePair("manifest/codecs", "CODECS", [CODEC, "dvh1.05.01"], codecs, "dolby"),
    valuePair("manifest/codecs", "CODECS", ["av01.0.00M.10", "av01.0.00M.08"], av1, "av1"),
    valuePair("manifest/codecs", "@codecs", [CODEC, "hvc1.2.4.L30.90"], (codecs) => represented({ codecs }), "dash"),
    valuePair("manifest/codecs-inexact", "CODECS", [CODEC, "hvc1.2.4.L153.90"], codecs, "level"),
    valuePair("manifest/codecs-inexact", "CODECS", [CODEC, "hev1.2.4.L60.90"], codecs, "type"),
    valuePair(
      "manifest/codecs-inexact",
      "CODECS",
      ["av01.0.00M.10.0.110.09.16", "av01.0.00M.10.0.110.09.18"],
      av1,
      "av1",
    ),
    pair(
      "manifest/codecs-inexact",
      [
        "a higher level on the AdaptationSet, which covers all its Representations",
        dash({ set: { codecs: "hvc1.2.4.L153.90" }, children: [representation({ codecs: undefined })] }),
      ],
      ["a higher level on the Representation", represented({ codecs: "hvc1.2.4.L153.90" })],
      { variant: "dash" },
    ),
    valuePair("manifest/codecs-flags", "CODECS", [CODEC, "hvc1.2.4.L60.B0"], codecs),

    valuePair(
      "hls/video-range",
      "VIDEO-RANGE of PQ video",
      ["PQ", "HLG"],
      (range) => short({ "VIDEO-RANGE": range }, HDR10),
      "pq",
    ),
    valuePair(
      "hls/video-range",
      "VIDEO-RANGE of BT.709 video",
      ["SDR", "PQ"],
      (range) => hls({ "VIDEO-RANGE": range }),
      "sdr",
    ),
    pair("hls/video-range-missing", ["SDR video without VIDEO-RANGE", hls()], [
      "PQ video without it",
      short({ "VIDEO-RANGE": undefined }, HDR10),
    ]),
    valuePair(
      "dash/colour",
      "the transfer of PQ video",
      [16, 18],
      (value) => described("urn:mpeg:mpegB:cicp:TransferCharacteristics", value, HDR10),
      "transfer",
    ),
    valuePair(
      "dash/colour",
      "the primaries of BT.2020 video",
      [9, 1],
      (value) => described("urn:mpeg:mpegB:cicp:ColourPrimaries", value, HDR10),
      "primaries",
    ),
    pair("dash/hdr10plus", [
      "the descriptor on HDR10+",
      described("http://dashif.org/metadata/hdr", "SMPTE2094-40", HDR10_PLUS),
    ], [
      "the descriptor on plain PQ",
      described("http://dashif.org/metadata/hdr", "SMPTE2094-40", HDR10),
    ]),
    valuePair(
      "manifest/supplemental-codecs",
      "SUPPLEMENTAL-CODECS of profile 8.1",
      ["dvh1.08.01/db1p", "dvh1.08.01/db4h"],
      dolby,
      "brand",
    ),
    pair("manifest/supplemental-codecs", [
      "cdm4 on HDR10+",
      short({ "SUPPLEMENTAL-CODECS": `"${CODEC}/cdm4"` }, HDR10_PLUS),
    ], [
      "cdm4 on plain PQ",
      short({ "SUPPLEMENTAL-CODECS": `"${CODEC}/cdm4"` }, HDR10),
    ], { variant: "hdr10plus" }),
    valuePair(
      "manifest/supplemental-inexact",
      "SUPPLEMENTAL-CODECS of profile 8.1",
      ["dvh1.08.01/db1p", "dvh1.08.01"],
      dolby,
    ),
    pair("manifest/supplemental-inexact", ["db1p on profile 8.1", dolby("dvh1.08.01/db1p")], [
      "db2g, as the container's record wrongly has it",
      dolby("dvh1.08.01/db2g", dolbyVideo(2)),
    ], { variant: "record" }),
    valuePair(
      "manifest/supplemental-missing",
      "SUPPLEMENTAL-CODECS of profile 8.1",
      ["dvh1.08.01/db1p", undefined],
      dolby,
    ),

    valuePair(
      "manifest/picture-size",
      "RESOLUTION of 64x64 video",
      ["64x64", "128x72"],
      (RESOLUTION) => hls({ RESOLUTION }),
      "hls",
    ),
    valuePair("manifest/picture-size", "@width of 64x64 video", [64, 62], (width) => represented({ width }), "dash"),
    valuePair(
      "manifest/frame-rate",
      "FRAME-RATE at 4 frames a second",
      ["4.000", "3.996"],
      (rate) => hls({ "FRAME-RATE": rate }),
      "hls",
    ),
    valuePair(
      "manifest/frame-rate",
      "@frameRate at 4 frames a second",
      ["1000/250", "5"],
      (frameRate) => represented({ frameRate }),
      "dash",
    ),

    valuePair(
      "manifest/bandwidth",
      `BANDWIDTH at a peak of ${peak}`,
      [Math.ceil(peak / 1.1), Math.ceil(peak / 1.1) - 1],
      (BANDWIDTH) => hls({ BANDWIDTH }),
      "hls",
    ),
    valuePair(
      "manifest/bandwidth",
      "the size of the audio segments that BANDWIDTH leaves out",
      [Math.floor(peak / 80), Math.floor(peak / 80) + 1],
      withAudio,
      "audio",
    ),
    valuePair(
      "manifest/bandwidth",
      `@bandwidth at a mean of ${mean}`,
      [mean, Math.floor(mean / 2)],
      (bandwidth) => represented({ bandwidth }),
      "dash",
    ),
    valuePair(
      "hls/bandwidth-inexact",
      `BANDWIDTH at a peak of ${peak}`,
      [Math.floor(peak / 0.9), Math.floor(peak / 0.9) + 1],
      (BANDWIDTH) => hls({ BANDWIDTH }),
      "peak",
    ),
    valuePair(
      "hls/bandwidth-inexact",
      `AVERAGE-BANDWIDTH at a mean of ${mean}`,
      [mean, Math.floor(mean / 1.2)],
      (rate) => hls({ "AVERAGE-BANDWIDTH": rate }),
      "average",
    ),
    valuePair("dash/bandwidth-buffer", "@minBufferTime, where @bandwidth is the mean and one segment is much larger,", [
      "PT1S",
      "PT0.1S",
    ], (minBufferTime) => {
      const files = { "init.mp4": AUDIO, "1.m4s": AUDIO.repeat(3), "2.m4s": AUDIO };
      return dash({
        root: { minBufferTime },
        files,
        children: [representation({ mimeType: "audio/mp4", codecs: "mp4a.40.2", bandwidth: 400 })],
      });
    }),
  ],
};
