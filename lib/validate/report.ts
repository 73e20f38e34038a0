import type { InputFormat } from "../container/detect.ts";
import type { Series } from "../media/series.ts";
import type { VideoFormat } from "../media/video_format.ts";
import type { Finding, NotChecked } from "../rule/findings.ts";
import type { ProfileVerdict } from "../rule/profile.ts";
import type { Rung } from "./ladder.ts";

/** `pass`: no error. `fail`: at least one. `unreadable`: it could not be checked. */
export type Verdict = "pass" | "fail" | "unreadable";

/** A place where the format, the colour or the static metadata of a stream changes. */
export interface StreamChange {
  /** The first picture with the new value, in decoding order. */
  picture: number;
  /** The offset of that picture in the file. */
  byte: number;
  /** What changes: "picture size", "transfer", "mastering display". */
  what: string;
  /** The old value, in words. */
  from: string;
  /** The new value, in words. */
  to: string;
}

/** What decoding found of a stream. */
export interface PixelSummary {
  /** The pictures that were decoded without a fault. */
  decoded: number;
  /** The pictures that don't decode, or don't match their hash. */
  damaged: number;
  /** The pictures that have a hash, and match it. */
  hashesMatched: number;
  /** For PQ and HLG, in cd/m²: MaxCLL from a grid of samples, without outliers. */
  maxCLL?: number;
  /** MaxFALL, in the same way. */
  maxFALL?: number;
}

/** One video track, raw stream or metadata file. */
export interface StreamReport {
  /** The codec, or the kind of metadata for a metadata file. */
  codec: "hevc" | "av1" | "hdr10plus" | "dovi";
  /** HEVC: coded pictures of the base layer. AV1: temporal units. Metadata file: entries. */
  pictures: number;
  /** A verdict for each standard that the stream uses. */
  profiles: ProfileVerdict[];
  /** The container's id of the track. */
  track?: number;
  /** In a package, the name of its rendition. */
  rendition?: string;
  /** What the pictures of the first coded video sequence are. */
  video?: VideoFormat;
  /** The length in seconds, by the container's times where it has them, without gaps and what an edit list hides. */
  duration?: number;
  /** The mean frame rate over `duration`, to three decimals. */
  meanFrameRate?: number;
  /** The highest frame rate over about a second. It equals the mean where the rate is constant. */
  highestFrameRate?: number;
  /** How many of `pictures` are never shown, if any: the bitstream doesn't output them, or an edit list hides them. */
  picturesNotShown?: number;
  /** The mean bit rate in bit/s, where the length is known. */
  bitRate?: number;
  /** The HDR formats that were found, in words. */
  hdr: string[];
  /** The RFC 6381 codec string. */
  codecString?: string;
  /** For SUPPLEMENTAL-CODECS in HLS: "dvh1.08.01/db1p". */
  supplementalCodecString?: string;
  /** Where the stream stops being what `video` and `hdr` say. The first 200 changes, if it has any. */
  changes?: StreamChange[];
  /** What decoding found, with the `decode` option. */
  pixels?: PixelSummary;
  /** Series for plots, with the `series` option. */
  series?: Series[];
}

/** The result of checking one input. */
export interface ValidationReport {
  /** Whether it conforms. */
  verdict: Verdict;
  /** What it was found to be. */
  format?: InputFormat;
  /** The `type` of a struct. */
  structType?: string;
  /** Why it is unreadable. */
  reason?: string;
  /** The kind of cause, for programs, where it has a name: "ENOENT", "encrypted". */
  code?: string;
  /** It is unreadable only because it holds other media: audio, an image, or video of another codec. */
  otherMedia?: true;
  /** Its streams, in the container's order. */
  streams: StreamReport[];
  /** For a manifest: what it says of each rendition, and what was measured. */
  ladder?: Rung[];
  /** Errors, then warnings, then notes, each in file order. */
  findings: Finding[];
  /** What could not be checked, and so does not count as passed. */
  notChecked: NotChecked[];
}

/** A `ValidationReport` with the name of its input. */
export interface FileReport extends ValidationReport {
  /** The path as it was given, or "-" for standard input. */
  path: string;
}

/** The report of an input that could not be checked. */
export function unreadable(reason: string, format?: InputFormat): ValidationReport {
  return { verdict: "unreadable", format, reason, streams: [], findings: [], notChecked: [] };
}

const RANK = { error: 0, warning: 1, info: 2 };

/** Merges what several collectors hold into a verdict and lists. `order` is for findings of one severity. */
export function conclude(
  collectors: readonly { list: Finding[]; notChecked: NotChecked[] }[],
  order: (a: Finding, b: Finding) => number = (a, b) => (a.at.byte ?? 0) - (b.at.byte ?? 0),
): Pick<ValidationReport, "verdict" | "findings" | "notChecked"> {
  const findings = collectors.flatMap((collector) => collector.list)
    .sort((a, b) => RANK[a.severity] - RANK[b.severity] || order(a, b));
  return {
    verdict: findings.some((finding) => finding.severity === "error") ? "fail" : "pass",
    findings,
    notChecked: collectors.flatMap((collector) => collector.notChecked),
  };
}
