import type { Payload } from "./picture.ts";
import type { ContentLight, MasteringDisplay } from "./static_hdr.ts";

/** A sample of MP4, a block of Matroska, or a temporal unit of an AV1 file. */
export interface Sample {
  /** Offset in the file. */
  offset: number;
  size: number;
  /** Whether the container marks it as a random access point. Undefined where it has no such mark. */
  sync?: boolean;
}

/** What a container says about the samples of a track. */
export interface SampleEntry {
  /** Offset in the file. */
  offset: number;
  /** The sample entry type of MP4, with any encryption wrapper removed ("hvc1"), or the codec ID of Matroska. */
  type: string;
  masteringDisplay?: MasteringDisplay;
  contentLight?: ContentLight;
  /** The body of the Dolby Vision record. `type` is "dvcC", "dvvC", "dvwC", or "descriptor" in MPEG-TS. */
  dovi?: Payload & { type: string };
}
