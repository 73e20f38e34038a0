// A package as its manifests describe it. The HLS and the DASH reader both fill this, and the checks know only this.
import type { ByteRange } from "../media/resource.ts";
import type { Location } from "./location.ts";
import type { PackageFindings } from "./findings.ts";

/** A line of a manifest. */
export interface Place {
  source: string;
  line: number;
}

/** A value in a manifest. */
export interface Stated<T> {
  value: T;
  /** As the manifest calls it: "BANDWIDTH", "@codecs". */
  name: string;
  at: Place;
  /** It stands for several renditions, so it may be higher than one of them needs. */
  shared?: boolean;
}

/** A file, or a range of one, and the line that names it. A range without an end has the length Infinity. */
export interface Part extends Location {
  line: number;
  range?: ByteRange;
  encryption?: Encryption;
}

/** Encryption that the manifest applies, and the container may know nothing of. */
export interface Encryption {
  method: string;
  /** Only the samples are encrypted, and not the whole segment. */
  samplesOnly: boolean;
  /** For AES-128 with a plain key file. */
  key?: Location;
  iv?: bigint;
}

export interface Segment extends Part {
  /** In seconds; NaN where the manifest doesn't say. */
  duration: number;
  /** In seconds on the media's own timeline, where the manifest says. */
  start?: number;
  /** Segments that share an init segment share this object. */
  init?: Part;
  /** Times and formats may start anew here. */
  discontinuity?: boolean;
  /** The manifest says that it is not there. */
  gap?: boolean;
  /** Where the manifest says that its sidx box is. */
  indexAt?: number;
  /** The highest type of stream access point that its index claims for its start. */
  access?: number;
}

/** One sequence of segments: a media playlist, or a Representation in one Period. */
export interface Rendition {
  /** Unique in the package. */
  name: string;
  /** "main" is video, or anything that the manifest doesn't tell apart from video. */
  kind: "main" | "i-frames" | "enhancement" | "audio" | "text" | "images";
  /** Where it is defined. Its segments are named in the same file. */
  at: Place;
  findings: PackageFindings;
  segments: Segment[];
  /** False if some of the list is not known, as where its playlist is missing. */
  listed: boolean;
  live: boolean;
  /** How many segments at its start and at its end may have gone, or not have come yet. */
  loose: { start: number; end: number };
  /** What gives the durations. "nominal" ones may be off by half. */
  timing: "EXTINF" | "S@d" | "sidx" | "nominal";
  /** The highest type of stream access point with which each segment is claimed to start. */
  access?: Stated<number>;
  /** HLS: the target duration. */
  targetDuration?: Stated<number>;
  /** DASH: the part of the media's timeline that a static Period plays. */
  period?: { start: number; end: number };
}

export type VideoRange = "SDR" | "HLG" | "PQ";

/** A codec that enhances the base layer, with the brands that go with it. */
export interface Supplement {
  codec: string;
  brands: string[];
}

/** What a player chooses between, and what it is told: a variant stream, or a Representation. */
export interface Offer {
  name: string;
  format: "hls" | "dash";
  at: Place;
  findings: PackageFindings;
  /** It plays one of these. The first is its own. */
  renditions: Rendition[];
  /** With it, it plays one of each of these groups. */
  companions: Rendition[][];
  codecs?: Stated<string[]>;
  supplements?: Stated<Supplement[]>;
  range?: Stated<string>;
  colour: { primaries?: Stated<number>; transfer?: Stated<number>; matrix?: Stated<number> };
  hdr10Plus?: Stated<true>;
  /** HLS: the size to display. */
  resolution?: Stated<{ width: number; height: number }>;
  /** DASH: the coded size, and its bounds. */
  width?: Stated<number>;
  height?: Stated<number>;
  maxWidth?: Stated<number>;
  maxHeight?: Stated<number>;
  sampleAspect?: Stated<number>;
  frameRate?: Stated<number>;
  maxFrameRate?: Stated<number>;
  bandwidth?: Stated<number>;
  averageBandwidth?: Stated<number>;
  /** DASH: the seconds that a player buffers before it starts, for which `bandwidth` holds. */
  bufferTime?: number;
}

/** Renditions between which a player switches. */
export interface SwitchingSet {
  renditions: Rendition[];
  /** Where the manifest says that their segments start at the same times. */
  aligned?: Stated<true>;
}

export interface Package {
  format: "hls" | "dash";
  /** The manifest that the user named. */
  at: Place;
  /** What belongs to no single rendition or offer. */
  findings: PackageFindings;
  renditions: Rendition[];
  offers: Offer[];
  sets: SwitchingSet[];
}
