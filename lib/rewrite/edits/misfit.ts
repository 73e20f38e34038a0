import { candidateProfiles, hasSignalling } from "../../dovi/checkers/stream_profile.ts";
import { rpuProfile } from "../../dovi/profile.ts";
import { PQ } from "../../hdr10/rules/signalling.ts";
import { describeCodePoint, TRANSFER_NAMES } from "../../media/colour_names.ts";
import type { Codec } from "../../media/unit.ts";
import type { VideoFormat } from "../../media/video_format.ts";
import type { Edit } from "../edit.ts";
import type { Frame } from "../frame.ts";
import type { Warnings } from "../warnings.ts";
import type { BaseLayer } from "./base_layer.ts";
import type { MetadataFeed } from "./inject.ts";
import { rpuHeaderIn } from "./rpu_header.ts";

const UNSPECIFIED = 2;
const IPT_MATRIX = 15;

/** Warns if the metadata that was put in is for another kind of picture than the video has. It goes after that edit. */
export function misfitWarning(codec: Codec, kind: MetadataFeed["kind"], base: BaseLayer, warnings: Warnings): Edit {
  let done = false;
  return {
    frame(frame: Frame): void {
      if (done || !base.format || frame.index < 0) return;
      done = true;
      const message = kind === "rpu" ? rpuMisfit(codec, base.format, frame) : hdr10PlusMisfit(codec, base.format);
      if (message) warnings.say(message);
    },
  };
}

function hdr10PlusMisfit(codec: Codec, { colour: { transfer } }: VideoFormat): string | undefined {
  // HEVC may leave its colour to the container. AV1 with HDR10+ may not.
  if (transfer === PQ || (codec === "hevc" && transfer === UNSPECIFIED)) return undefined;
  return `HDR10+ is for PQ video, but the transfer of this one is ${describeCodePoint(TRANSFER_NAMES, transfer)}. ` +
    "Players may ignore the metadata.";
}

function rpuMisfit(codec: Codec, format: VideoFormat, { units }: Frame): string | undefined {
  const header = units.map((unit) => rpuHeaderIn(codec, unit, unit.type)).find(Boolean);
  if (!header) return undefined;
  const profile = rpuProfile(header);
  if (profile !== 5) {
    if (!candidateProfiles(codec, 5).some((ipt) => hasSignalling(ipt, format))) return undefined;
    return `The RPUs are of profile ${profile}, but the video is signalled as profile 5, whose pictures need RPUs of ` +
      "that profile. With others it plays in green and purple.";
  }
  if ([UNSPECIFIED, IPT_MATRIX].includes(format.colour.matrix)) return undefined;
  return "The RPUs are of profile 5, but the video is not, so its colours would be wrong. For an HDR10 video, convert " +
    'them first: "dovi editor" with { "mode": 3 }.';
}
