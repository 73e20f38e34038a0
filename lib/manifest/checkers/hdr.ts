// What a manifest says of colour, Dolby Vision and HDR10+, against the video.
import { MATRIX_NAMES, PRIMARIES_NAMES, TRANSFER_NAMES } from "../../media/colour_names.ts";
import type { Rule } from "../../rule/rule.ts";
import { type Fault, packageRule } from "../findings.ts";
import { excerpt } from "../location.ts";
import type { Offer, Supplement, VideoRange } from "../model.ts";
import type { Video } from "../segments/measured.ts";
import { APPLE, APPLE_HLS, DASH_IF, HLS_2 } from "../sources.ts";
import { parseCodecString } from "./codec_string.ts";
import { dolbyOf } from "./codecs.ts";
import type { Offered } from "./subject.ts";

export type ColourPart = "primaries" | "transfer" | "matrix";

const UNSPECIFIED = 2;
const RANGES: readonly VideoRange[] = ["SDR", "HLG", "PQ"];
const SDR_TRANSFERS = [1, 6, 13, 14, 15];
const NAMES = { primaries: PRIMARIES_NAMES, transfer: TRANSFER_NAMES, matrix: MATRIX_NAMES };
/** Code points that H.273 defines alike. */
const SYNONYMS = { primaries: [6, 7], transfer: [1, 6, 14, 15], matrix: [5, 6] };
const HDR10_PLUS_BRAND = "cdm4";
const DOLBY_BRAND = /^db\d[a-z]$/;

/** Dolby Vision without a base layer for other players. Its signalling says nothing of its colour. */
function isDolbyOnly(video: Video): boolean {
  return ["5", "10.0", "20"].includes(dolbyOf(video)?.name ?? "");
}

/** The code point of each format of a video, from its bitstream or else its container. Unspecified ones are left out. */
export function codePoints({ formats, containerColour }: Video, part: ColourPart): number[] {
  return formats.map(({ colour }) =>
    colour[part] === UNSPECIFIED ? containerColour?.[part] ?? UNSPECIFIED : colour[part]
  )
    .filter((value) => value !== UNSPECIFIED);
}

export function areAlike(part: ColourPart, a: number, b: number): boolean {
  return a === b || (SYNONYMS[part].includes(a) && SYNONYMS[part].includes(b));
}

export function codePointName(part: ColourPart, value: number): string {
  return NAMES[part][value] ? `${value} (${NAMES[part][value]})` : `${value}`;
}

function preferredTransfers({ formats }: Video): number[] {
  return formats.flatMap(({ preferredTransfer }) => preferredTransfer ?? []);
}

/** The highest range of the videos. With `preferred`, an alternative transfer SEI message counts. */
export function rangeOf(videos: readonly Video[], preferred: boolean = true): VideoRange | undefined {
  const transfers = videos.flatMap((video) =>
    isDolbyOnly(video) ? [16] : [...codePoints(video, "transfer"), ...preferred ? preferredTransfers(video) : []]
  );
  if (transfers.includes(16)) return "PQ";
  return transfers.includes(18)
    ? "HLG"
    : transfers.some((transfer) => SDR_TRANSFERS.includes(transfer))
    ? "SDR"
    : undefined;
}

function hasHdr10Plus({ stream }: Video): boolean {
  return stream.profiles.some(({ standard }) => standard === "hdr10plus");
}

/** What the videos offer beyond their base layer. */
function supplementsOf({ videos }: Offered): Supplement[] {
  const items = new Set(videos.flatMap(({ stream }) => stream.supplementalCodecString?.split(",") ?? []));
  return [...items].map((item) => item.split("/")).map(([codec, ...brands]) => ({ codec, brands }));
}

/** How to write them in the offer's format. */
function written({ format }: Offer, supplements: readonly Supplement[]): string {
  if (format === "hls") {
    return `SUPPLEMENTAL-CODECS="${supplements.map(({ codec, brands }) => [codec, ...brands].join("/")).join(",")}"`;
  }
  const [codecs, brands] = [supplements.map(({ codec }) => codec), supplements.flatMap(({ brands }) => brands)];
  return `scte214:supplementalCodecs="${codecs.join(" ")}" scte214:supplementalProfiles="${brands.join(" ")}"`;
}

/** The faults of the supplemental codecs. `isWrong` tells a false claim from one that is only inexact. */
function supplementFaults(subject: Offered): (Fault & { isWrong: boolean })[] {
  const { offer, offer: { supplements: stated }, videos, isWhole } = subject;
  if (!stated || videos.length === 0) return [];
  const actual = supplementsOf(subject);
  const canTell = videos.every(({ complete }) => complete);
  const dolby = videos.flatMap((video) => dolbyOf(video) ?? []).sort((a, b) => b.level - a.level)[0];
  const brand = actual.flatMap(({ brands }) => brands).find((brand) => DOLBY_BRAND.test(brand));
  const judge = ({ codec, brands }: Supplement): [isWrong: boolean, what: string] | undefined => {
    const string = parseCodecString(codec);
    if (!string) return;
    if (!videos.some(({ stream }) => stream.codec === string.codec)) return [true, "the video is of another codec"];
    if (brands.includes(HDR10_PLUS_BRAND) && canTell && !videos.some(hasHdr10Plus)) {
      return [true, "the video has no HDR10+"];
    }
    if (!string.isDolby) return string.fault ? [false, string.fault] : undefined;
    if (!dolby) return canTell ? [true, "the video has no Dolby Vision"] : undefined;
    const { profile = dolby.profile, level = dolby.level } = string.fields;
    if (dolby.profile && profile !== dolby.profile) return [true, `the video has Dolby Vision profile ${dolby.name}`];
    const other = brands.find((other) => DOLBY_BRAND.test(other) && other !== brand);
    // A packager copies the record, whose fault has its own finding.
    const isCopied = videos.some(({ recordBrand }) => recordBrand === other);
    if (brand && other) return [!isCopied, `the brand of profile ${dolby.name} is ${brand}, not ${other}`];
    if (string.fault) return [false, string.fault];
    if (brand && !brands.includes(brand)) return [false, `it lacks the brand ${brand}`];
    if (level < dolby.level || (level > dolby.level && isWhole && !stated.shared)) {
      return [false, `the video's level is ${dolby.level}`];
    }
  };
  return stated.value.slice(0, 16).flatMap((supplement) => {
    const [isWrong, what] = judge(supplement) ?? [];
    if (isWrong === undefined) return [];
    const text = excerpt([supplement.codec, ...supplement.brands].join("/"));
    const advice = actual.length > 0 ? `Write ${written(offer, actual)}.` : "Remove it.";
    return {
      at: stated.at,
      field: stated.name,
      actual: text,
      message: `${stated.name} has "${text}", but ${what}. ${advice}`,
      isWrong,
    };
  });
}

export const HDR_RULES: readonly Rule<Offered>[] = [
  packageRule({
    id: "hls/video-range",
    ...HLS_2.shall("VIDEO-RANGE"),
    summary: "VIDEO-RANGE is SDR, HLG or PQ as the video's transfer characteristics are.",
    hint: "Apple's players stop where it is wrong, and others show the wrong colours.",
    check({ offer: { range }, videos, measured }, report): void {
      const actual = rangeOf(videos);
      if (!range || !actual || range.value === actual || range.value === rangeOf(videos, false)) return;
      // The part that was not read may be of the higher range.
      const isMixed = measured.some(({ hasOtherMedia, hasUnread, rendition: { live, segments } }) =>
        (hasOtherMedia || hasUnread || live) && segments.some(({ discontinuity }) => discontinuity)
      );
      if (isMixed && RANGES.indexOf(range.value as VideoRange) > RANGES.indexOf(actual)) return;
      const message =
        `VIDEO-RANGE is ${range.value}, but the video's transfer is ${actual}. Write VIDEO-RANGE=${actual}.`;
      report({ at: range.at, field: range.name, actual: range.value, expected: actual, message });
    },
  }),
  packageRule({
    id: "hls/video-range-missing",
    ...HLS_2.tolerated("VIDEO-RANGE"),
    errorUnder: APPLE_HLS,
    summary: "A variant stream of HDR video has VIDEO-RANGE, since its absence means SDR.",
    hint: "Players may choose this stream for an SDR screen. FFmpeg never writes the attribute.",
    check({ offer: { format, range, at }, videos }, report): void {
      const actual = rangeOf(videos, false);
      if (format !== "hls" || range || !actual || actual === "SDR") return;
      const message =
        `VIDEO-RANGE is missing, which means SDR, but the video is ${actual}. Write VIDEO-RANGE=${actual}.`;
      report({ at, field: "VIDEO-RANGE", expected: actual, message });
    },
  }),
  packageRule({
    id: "dash/colour",
    ...DASH_IF.shall("video adaptation sets"),
    summary: "The CICP descriptors have the colour primaries, transfer characteristics and matrix of the video.",
    hint: "Players use them to choose the rendition and to set up the screen.",
    check({ offer: { colour }, videos }, report): void {
      for (const part of ["primaries", "transfer", "matrix"] as const) {
        const stated = colour[part];
        if (!stated || stated.value === UNSPECIFIED) continue;
        for (const video of videos.filter((video) => !isDolbyOnly(video))) {
          if (part === "transfer" && preferredTransfers(video).includes(stated.value)) continue;
          const actual = codePoints(video, part).find((value) => !areAlike(part, value, stated.value));
          if (actual === undefined) continue;
          const message = `The ${stated.name} descriptor is ${codePointName(part, stated.value)}, but the video has ` +
            `${codePointName(part, actual)}. Write value="${actual}".`;
          report({ at: stated.at, field: stated.name, actual: stated.value, expected: `${actual}`, message });
        }
      }
    },
  }),
  packageRule({
    id: "dash/hdr10plus",
    ...DASH_IF.shall("SMPTE 2094-40 HDR dynamic metadata"),
    summary: "Video with the descriptor SMPTE2094-40 has HDR10+ metadata.",
    hint: "The encoder may have dropped the metadata. Inject it again, or remove the descriptor.",
    check({ offer: { hdr10Plus }, videos }, report): void {
      if (!hdr10Plus || videos.length === 0 || videos.some((video) => !video.complete || hasHdr10Plus(video))) return;
      report({
        at: hdr10Plus.at,
        field: "SMPTE2094-40",
        message: `${hdr10Plus.name} says HDR10+, but the video has none.`,
      });
    },
  }),
  packageRule({
    id: "manifest/supplemental-codecs",
    ...APPLE.shall("appendix"),
    summary:
      "The video has the Dolby Vision profile, the compatibility and the HDR10+ that its supplemental codecs name.",
    hint: "A player that trusts the manifest sets up the wrong kind of HDR, or stops.",
    check: (subject, report) => supplementFaults(subject).filter(({ isWrong }) => isWrong).forEach(report),
  }),
  packageRule({
    id: "manifest/supplemental-inexact",
    ...APPLE.tolerated("appendix"),
    errorUnder: APPLE_HLS,
    summary: "A supplemental codec is well formed, and has the level and the brand of the video's Dolby Vision.",
    hint: "Players may ignore the entry and show only the base layer. Write the value that the message gives.",
    check: (subject, report) => supplementFaults(subject).filter(({ isWrong }) => !isWrong).forEach(report),
  }),
  packageRule({
    id: "manifest/supplemental-missing",
    ...APPLE.practice("appendix"),
    severity: "info",
    summary: "A manifest names the Dolby Vision and the HDR10+ that its video has.",
    hint: "Players may then show only the base layer.",
    check(subject, report): void {
      const { offer, offer: { supplements, codecs, hdr10Plus } } = subject;
      if (offer.renditions[0].kind !== "main") return;
      const named = [...supplements?.value.map(({ codec }) => codec) ?? [], ...codecs?.value ?? []];
      const hasDolby = named.some((codec) => parseCodecString(codec)?.isDolby);
      const hasPlus = hdr10Plus || supplements?.value.some(({ brands }) => brands.includes(HDR10_PLUS_BRAND));
      const actual = supplementsOf(subject);
      const unnamed = actual.map(({ brands }) =>
        brands.includes(HDR10_PLUS_BRAND) ? !hasPlus && "HDR10+" : !hasDolby && "Dolby Vision"
      );
      if (!unnamed.some(Boolean)) return;
      const what = [...new Set(unnamed.filter(Boolean))].join(" and ");
      const message = `The video has ${what}, which the manifest doesn't name. Write ${written(offer, actual)}.`;
      report({
        at: supplements?.at ?? offer.at,
        field: offer.format === "hls" ? "SUPPLEMENTAL-CODECS" : "@supplementalCodecs",
        message,
      });
    },
  }),
];
