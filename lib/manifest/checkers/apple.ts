// The items of Apple's authoring specification that need playlists. They run only under the target apple-hls. Other
// items are rules that hold for all HLS, and that the target makes errors.
import { isIdr } from "../../hevc/syntax/nal.ts";
import type { Rule } from "../../rule/rule.ts";
import { type Fault, packageRule } from "../findings.ts";
import { lengthOf } from "../hls/agreement.ts";
import type { MediaPlaylist } from "../hls/media.ts";
import type { Multivariant } from "../hls/multivariant.ts";
import { lineOf, type Measured, startOf } from "../segments/measured.ts";
import { APPLE, APPLE_HLS } from "../sources.ts";
import { seconds } from "../words.ts";
import { startWords } from "./access.ts";
import { rangeOf } from "./hdr.ts";
import { displaySize, formatsOf, frameRatesOf } from "./picture.ts";
import { ownRates } from "./rates.ts";
import type { Offered } from "./subject.ts";
import { nearestLength } from "./times.ts";

export interface ApplePlaylist extends MediaPlaylist {
  measured: Measured;
  /** The first playlist with video, if a multivariant playlist led here. */
  model: Measured | undefined;
}

export interface ApplePackage {
  multivariant: Multivariant;
  offers: Offered[];
}

const TARGET_DURATION = 6;
const LEAST_LIVE_SEGMENTS = 6;
/** Audio frames end at other times than pictures, so "the same duration" can't be exact. */
const LENGTH_SLACK = 0.5;

function requires(at: Fault["at"], field: string, wanted: string, found?: string): Fault {
  return { at, field, message: `${APPLE_HLS} requires ${wanted}${found ? `, but ${found}` : ""}.` };
}

function recommends(at: Fault["at"], field: string, wanted: string, found: string): Fault {
  return { at, field, message: `${APPLE_HLS} recommends ${wanted}, but ${found}.` };
}

export const APPLE_PLAYLIST_RULES: readonly Rule<ApplePlaylist>[] = [
  packageRule({
    id: "target/hls-segment-start",
    ...APPLE.shall("7.4"),
    summary: "Each video segment starts with an IDR picture, or an AV1 key frame.",
    hint: 'Encode closed GOPs, with a key frame at each segment boundary: "x265 --no-open-gop".',
    check({ measured }, report): void {
      measured.segments.forEach((video, i) => {
        if (!video?.access || (video.nalType < 0 ? video.access === 1 : isIdr(video.nalType))) return;
        const found = `${measured.nameOf(i)} ${startWords({ ...video, lacksParameterSets: false })}`;
        report(requires(startOf(measured, i), "first picture", "an IDR picture at the start of each segment", found));
      });
    },
  }),
  packageRule({
    id: "target/hls-segment-length",
    ...APPLE.shall("7.7"),
    summary: "No segment really lasts more than half a second above the target duration.",
    hint: "Raise EXT-X-TARGETDURATION, or encode key frames more often.",
    check({ measured, rendition: { segments, targetDuration } }, report): void {
      const most = (targetDuration?.value ?? Infinity) + 0.5;
      for (let i = 0; i < segments.length; i++) {
        const length = nearestLength(measured, i);
        if (!(length > most + 0.002)) continue;
        report(
          requires(
            lineOf(measured, i),
            "EXTINF",
            `segments of at most ${most} s`,
            `${measured.nameOf(i)} lasts ${seconds(length)}`,
          ),
        );
      }
    },
  }),
  packageRule({
    id: "target/hls-target-duration",
    ...APPLE.should("7.5"),
    summary: "The target duration of video is 6 seconds.",
    check({ rendition: { targetDuration: target, kind }, measured, model }, report): void {
      if (!target || kind !== "main" || target.value === TARGET_DURATION || (model && model !== measured)) return;
      report(
        recommends(target.at, target.name, `a target duration of ${TARGET_DURATION} s`, `it is ${target.value} s`),
      );
    },
  }),
  packageRule({
    id: "target/hls-playlist-tags",
    ...APPLE.shall("8.4, 8.6, 8.11, 8.17, 9.12"),
    summary: "A playlist has the tags that Apple asks of its kind, and a live one has at least six segments.",
    hint: "Add the tag in the packager's settings.",
    check({ rendition: { at, live, segments, access }, tags, measured, model }, report): void {
      const lacks = (tag: string, wanted: string): void => void (tags.has(tag) || report(requires(at, tag, wanted)));
      if (!live) lacks("EXT-X-PLAYLIST-TYPE", "EXT-X-PLAYLIST-TYPE in a finished playlist");
      else lacks("EXT-X-PROGRAM-DATE-TIME", "EXT-X-PROGRAM-DATE-TIME in a live playlist");
      if (live && tags.has("EXT-X-DISCONTINUITY")) {
        lacks("EXT-X-DISCONTINUITY-SEQUENCE", "EXT-X-DISCONTINUITY-SEQUENCE in a live playlist with discontinuities");
      }
      if (live && segments.length < LEAST_LIVE_SEGMENTS && !tags.has("EXT-X-SKIP")) {
        report(
          requires(at, "EXTINF", `${LEAST_LIVE_SEGMENTS} segments in a live playlist`, `it has ${segments.length}`),
        );
      }
      const starts = measured.segments.flatMap((video) => video?.access || []);
      if (model && !access && starts.length > 0 && starts.every((type) => type <= 2)) {
        lacks("EXT-X-INDEPENDENT-SEGMENTS", "EXT-X-INDEPENDENT-SEGMENTS here or in the multivariant playlist");
      }
    },
  }),
  packageRule({
    id: "target/hls-playlist-length",
    ...APPLE.shall("8.3, 8.7"),
    summary: "The finished audio and video playlists have the same length, within half a second.",
    hint: "Cut or pad the audio to the length of the video.",
    check({ rendition, model }, report): void {
      if (!model || (rendition.kind !== "main" && rendition.kind !== "audio")) return;
      if ([rendition, model.rendition].some(({ live, listed }) => live || !listed)) return;
      const [own, other] = [rendition, model.rendition].map(lengthOf);
      if (!(Math.abs(own - other) > LENGTH_SLACK)) return;
      const found = `this one lasts ${seconds(own)} and ${model.rendition.name} lasts ${seconds(other)}`;
      report(requires(rendition.at, "length", "playlists of the same length", found));
    },
  }),
  packageRule({
    id: "target/hls-peak-rate",
    ...APPLE.should("1.30"),
    summary: "The peak rate of finished video is at most twice its mean rate.",
    hint: 'Cap the rate: "x265 --vbv-maxrate".',
    check({ rendition, measured }, report): void {
      const rates = ownRates(measured);
      if (rendition.live || rendition.kind !== "main" || !rates?.complete || rates.peak <= 2 * rates.average) return;
      const found = `the peak is ${Math.ceil(rates.peak)} bit/s and the mean ${Math.ceil(rates.average)} bit/s`;
      report(recommends(lineOf(measured, rates.peakAt!), "peak rate", "a peak of at most twice the mean rate", found));
    },
  }),
  packageRule({
    id: "target/hls-key-method",
    ...APPLE.shall("13.2, 13.11"),
    summary: "No key has METHOD=SAMPLE-AES-CTR, and a FairPlay key has METHOD=SAMPLE-AES.",
    hint: 'Encrypt with the scheme "cbcs".',
    check({ rendition, keys }, report): void {
      for (const { attributes, line } of keys) {
        const method = attributes.get("METHOD");
        const isFairPlay = attributes.get("KEYFORMAT") === "com.apple.streamingkeydelivery";
        if (method !== "SAMPLE-AES-CTR" && !(isFairPlay && method === "AES-128")) continue;
        report(requires({ ...rendition.at, line }, "METHOD", "METHOD=SAMPLE-AES", `it is ${method}`));
      }
    },
  }),
];

export const APPLE_PACKAGE_RULES: readonly Rule<ApplePackage>[] = [
  packageRule({
    id: "target/hls-attributes",
    ...APPLE.shall("8.10, 9.2, 9.4, 9.14, 9.15, 9.19"),
    summary: "Variant streams have RESOLUTION, AVERAGE-BANDWIDTH and FRAME-RATE, and renditions have LANGUAGE.",
    hint: "The ladder in this report has the measured values.",
    check({ multivariant: { playlist, variants, groups }, offers }, report): void {
      const tags = new Map(variants.map(({ tag }) => [tag.line, tag]));
      const hasScores = variants.some(({ tag }) => tag.attributes.has("SCORE"));
      for (const { offer, isVideo, videos, rates } of offers) {
        const { name, attributes } = tags.get(offer.at.line)!;
        const lacks = (attribute: string, value?: string | number): void => {
          const fault = requires(offer.at, attribute, `${attribute} in ${name}`);
          if (!attributes.has(attribute)) {
            report({ ...fault, message: fault.message + (value ? ` Write ${attribute}=${value}.` : "") });
          }
        };
        const [format] = formatsOf(videos);
        if (isVideo) lacks("RESOLUTION", format && displaySize(format));
        if (name !== "EXT-X-STREAM-INF") continue;
        lacks("AVERAGE-BANDWIDTH", rates && Math.ceil(rates.average));
        if (isVideo) lacks("FRAME-RATE", frameRatesOf(videos)?.highest.toFixed(3));
        if (hasScores) lacks("SCORE");
      }
      for (const { attributes, line } of [...groups.values()].flat()) {
        if (attributes.get("TYPE") === "VIDEO" || attributes.has("LANGUAGE")) continue;
        report(requires(playlist.at(line), "LANGUAGE", `LANGUAGE in EXT-X-MEDIA of TYPE=${attributes.get("TYPE")}`));
      }
    },
  }),
  packageRule({
    id: "target/hls-variants",
    ...APPLE.shall("1.24, 6.1, 6.16, 9.9"),
    summary: "A package with video has several bit rates, an I-frame playlist, and SDR versions of both.",
    hint: "Add the variant streams to the package.",
    check({ multivariant: { playlist }, offers }, report): void {
      const ofKind = (kind: string): Offered[] =>
        offers.filter(({ offer, isVideo }) => isVideo && offer.renditions[0].kind === kind);
      const [streams, frames] = [ofKind("main"), ofKind("i-frames")];
      if (streams.length === 0) return;
      const lacks = (field: string, wanted: string, found: string): void =>
        report(requires(playlist.at(1), field, wanted, found));
      const isSdr = ({ offer, videos }: Offered): boolean =>
        (rangeOf(videos, false) ?? offer.range?.value ?? "SDR") === "SDR";
      if (new Set(streams.map(({ offer }) => offer.renditions[0])).size < 2) {
        lacks("bit rates", "several bit rates of video", "there is one");
      }
      if (!streams.some(isSdr)) lacks("SDR", "an SDR variant stream", "all are HDR");
      if (!playlist.first.has("EXT-X-I-FRAME-STREAM-INF")) lacks("I-frames", "an I-frame playlist", "there is none");
      else if (frames.length > 0 && !frames.some(isSdr)) {
        lacks("SDR I-frames", "an SDR I-frame playlist", "all are HDR");
      }
    },
  }),
];
