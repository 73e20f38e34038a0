import type { Findings } from "../rule/findings.ts";
import type { ProfileVerdict } from "../rule/profile.ts";
import type { PictureListener } from "./picture.ts";
import type { SampleEntry } from "./sample.ts";
import type { Series } from "./series.ts";
import type { StructReader } from "./struct_reader.ts";
import type { Codec, Unit } from "./unit.ts";
import type { Ratio, VideoFormat } from "./video_format.ts";

/** What every checker of a track works with. */
export interface CheckContext {
  codec: Codec;
  findings: Findings;
  structs: StructReader;
  /** The rate to assume where the bitstream has none: the user's, or else the container's. */
  frameRate?: Ratio;
  /** `frameRate` is the user's, so it counts before the times of the pictures. */
  frameRateGiven?: boolean;
  /** The container is one that is joined at any moment, as a broadcast is, and not only at a key frame. */
  startsAnywhere?: boolean;
  /** Record series for plots. */
  series: boolean;
}

/** What a checker knows at the end of a stream. */
export interface CheckSummary {
  profiles: ProfileVerdict[];
  series: Series[];
  /** The HDR format that was found, in a few words: "HDR10 (1000 cd/m², MaxCLL 1000)", "HDR10+". */
  hdr?: string;
}

/** What a codec's checker knows at the end of a stream. */
export interface CodecSummary extends CheckSummary {
  pictures: number;
  /** The format of the first coded video sequence. */
  format?: VideoFormat;
  /** The RFC 6381 codec string of the first coded video sequence, under the usual sample entry type. */
  codecString?: string;
}

/** Checks the units of one codec, and tells a `PictureListener` of each picture. */
export interface CodecChecker {
  unit(unit: Unit): void;
  /**
   * The container's sample, and so the access unit or temporal unit, ends here. If it is `incomplete`, damage or
   * encryption has kept some of its units from being delivered.
   */
  endSample(incomplete?: boolean): void;
  end(): CodecSummary;
}

/** Checks one kind of metadata on the pictures of either codec. `TrackChecker` calls any further method by name. */
export interface MetadataChecker extends Omit<PictureListener, "output"> {
  /** A sample entry of the container comes into force. Never called for raw streams. */
  configure?(entry: SampleEntry): void;
  /** Gives no profile if the stream has none of this metadata. */
  end(): CheckSummary;
}

/** What the checker of a metadata file works with. Such a file has no codec. */
export type SidecarContext = Omit<CheckContext, "codec" | "frameRate" | "frameRateGiven">;

/** What is known at the end of a metadata file. */
export interface SidecarSummary extends CheckSummary {
  /** How many entries it has. */
  pictures: number;
}
