import type { Picture } from "../../media/picture.ts";
import type { Sample, SampleEntry } from "../../media/sample.ts";
import type { Unit } from "../../media/unit.ts";
import type { VideoFormat } from "../../media/video_format.ts";
import type { Rule } from "../../rule/rule.ts";
import type { DescribedDisplay, DescribedLight } from "./rules/description.ts";

/** The part of the carriage checks that depends on the codec. The location of findings is set before each call. */
export interface CodecCarriage {
  /** The rules for static HDR metadata, which are stricter for AV1 in MP4. */
  readonly displayRule: Rule<DescribedDisplay>;
  readonly lightRule: Rule<DescribedLight>;
  configure(entry: SampleEntry): void;
  beginSample(sample: Sample): void;
  unit(unit: Unit): void;
  picture(picture: Picture): void;
  /** The pictures have this format from here on, or the sample entry has changed. */
  format(format: VideoFormat): void;
  /** Gives whether decoding can start at the sample with nothing left out. */
  endSample(): boolean;
  /** The sample entry goes out of force. */
  endEntry(): void;
  /** The track has ended. */
  end?(): void;
  /** The RFC 6381 codec string under an MP4 sample entry, from the one that the bitstream alone gives. */
  codecString(usual: string, entry: SampleEntry): string;
}
