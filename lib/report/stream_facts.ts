// What an input is, in words.
import { MATRIX_NAMES, PRIMARIES_NAMES, TRANSFER_NAMES } from "../media/colour_names.ts";
import { perSecond, type VideoFormat } from "../media/video_format.ts";
import type { ProfileVerdict } from "../rule/profile.ts";
import type { PixelSummary, StreamChange, StreamReport } from "../validate/report.ts";
import type { CheckedFile } from "./checked_file.ts";
import { phrase, plural, standardName } from "./words.ts";

const FORMAT_NAMES = {
  hevc: "HEVC byte stream",
  obu: "AV1 OBU stream",
  "av1-annexb": "AV1 Annex B stream",
  ivf: "IVF",
  mp4: "MP4",
  matroska: "Matroska",
  mpegts: "MPEG-TS",
  rpu: "Dolby Vision RPU file",
  "hdr10plus-json": "HDR10+ JSON",
  struct: "struct",
  hls: "HLS playlist",
  dash: "DASH MPD",
};

/** The JSON report has the later ones too. */
const MAX_CHANGE_LINES = 10;

/** "MP4, with 12 media segments". */
export function fileKind({ format, structType, segments }: CheckedFile): string {
  if (structType) return `${structType} struct`;
  return phrase([format && FORMAT_NAMES[format], segments && `with ${plural(segments.length, "media segment")}`]);
}

/** Labelled lines on a stream: its pictures, length, colour, HDR formats and codec string. */
export function streamFacts(stream: StreamReport): [label: string, text: string][] {
  const { codec, video, pictures, bitRate, track, supplementalCodecString } = stream;
  const coded = codec === "hevc" || codec === "av1";
  const aspect = video?.sampleAspect;
  const shape = video && phrase([
    `${video.width}×${video.height}`,
    aspect && aspect.num !== aspect.den && `${aspect.num}:${aspect.den} samples`,
    frameRate(stream),
    `${video.bitDepth}-bit ${video.chroma}`,
  ]);
  const count = coded ? plural(pictures, codec === "hevc" ? "picture" : "temporal unit") : plural(pictures, "frame");
  const hidden = stream.picturesNotShown ? ` (${stream.picturesNotShown} never shown)` : "";
  const seconds = stream.duration ?? pictures / (frameRateOf(stream) ?? Infinity);
  const facts: [string, string | false | undefined][] = [
    ["rendition", stream.rendition],
    [track === undefined ? "video" : `track ${track}`, coded && phrase([standardName(codec), shape])],
    ["length", phrase([count + hidden, !!seconds && duration(seconds), !!bitRate && bitsPerSecond(bitRate)])],
    ["colour", video && colour(video)],
    ["HDR", stream.hdr.join("; ")],
    ["pixels", stream.pixels && pixels(stream.pixels)],
    ["codec", phrase([stream.codecString, supplementalCodecString && `supplemental ${supplementalCodecString}`])],
    ...changeLines(stream.changes ?? []).map((line): [string, string] => ["changes", line]),
  ];
  return facts.filter((fact): fact is [string, string] => Boolean(fact[1]));
}

/** "Main 10 profile, Main tier, level 5.1". */
export function declaredProfile({ standard, profile, tier, level, operatingPoint, detail }: ProfileVerdict): string {
  const codec = standard === "hevc" || standard === "av1";
  return phrase([
    operatingPoint !== undefined && `operating point ${operatingPoint}`,
    standard === "hdr10" ? profile !== "HDR10" && profile : codec ? `${profile} profile` : `profile ${profile}`,
    tier && `${tier} tier`,
    level && `level ${level}`,
    detail,
  ]);
}

function pixels({ decoded, damaged, hashesMatched, maxCLL, maxFALL }: PixelSummary): string {
  return phrase([
    `${decoded} decoded`,
    damaged > 0 && `${damaged} damaged`,
    hashesMatched > 0 ? `${hashesMatched} match their hash` : decoded > 0 && "none checked by a hash",
    maxCLL !== undefined && `MaxCLL about ${Math.round(maxCLL)} and MaxFALL about ${Math.round(maxFALL!)} cd/m²`,
  ]);
}

/** A line for each picture at which something changes. */
function changeLines(changes: readonly StreamChange[]): string[] {
  const pictures = [...new Set(changes.map(({ picture }) => picture))];
  const lines = pictures.slice(0, MAX_CHANGE_LINES).map((at) =>
    `at picture ${at}: ${phrase(changes.map(({ picture, what, to }) => picture === at && `${what} ${to}`))}`
  );
  const rest = pictures.length - lines.length;
  return rest > 0 ? [...lines, `at ${plural(rest, "more picture")}; see --format json`] : lines;
}

function colour({ colour: { primaries, transfer, matrix, fullRange }, preferredTransfer }: VideoFormat): string {
  const range = fullRange ? "full range" : "limited range";
  const name = (names: Readonly<Record<number, string>>, code: number): string => names[code] ?? `reserved (${code})`;
  const preferred = preferredTransfer === undefined ? "" : ` (${name(TRANSFER_NAMES, preferredTransfer)} preferred)`;
  if (primaries === 2 && transfer === 2 && matrix === 2) return `unspecified${preferred}, ${range}`;
  return phrase([
    `${name(PRIMARIES_NAMES, primaries)} primaries`,
    `${name(TRANSFER_NAMES, transfer)} transfer${preferred}`,
    `${name(MATRIX_NAMES, matrix)} matrix`,
    range,
  ]);
}

/** The mean pictures per second, if the stream has a usable rate. */
export function frameRateOf({ video, meanFrameRate }: StreamReport): number | undefined {
  const rate = meanFrameRate ?? (video?.frameRate ? perSecond(video.frameRate) : NaN);
  return rate > 0 && Number.isFinite(rate) ? rate : undefined;
}

/** "25 fps", or "24.3 fps mean, 30 fps highest". */
function frameRate(stream: StreamReport): string {
  const { highestFrameRate = 0 } = stream;
  const mean = Number(frameRateOf(stream)?.toFixed(3));
  if (!mean) return "no frame rate";
  return highestFrameRate > mean ? `${mean} fps mean, ${highestFrameRate} fps highest` : `${mean} fps`;
}

function duration(seconds: number): string {
  if (seconds < 60) return `${Number(seconds.toFixed(2))} s`;
  const whole = Math.round(seconds);
  const twoDigits = (value: number): string => String(Math.floor(value) % 60).padStart(2, "0");
  return `${Math.floor(whole / 3600)}:${twoDigits(whole / 60)}:${twoDigits(whole)}`;
}

function bitsPerSecond(rate: number): string {
  return rate < 999_500
    ? `${Number((rate / 1e3).toPrecision(3))} kbit/s`
    : `${Number((rate / 1e6).toPrecision(3))} Mbit/s`;
}
