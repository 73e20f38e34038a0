// Edits that change nothing. They warn of what a command costs.
import { rpuProfile } from "../../dovi/profile.ts";
import type { Codec } from "../../media/unit.ts";
import { perSecond } from "../../media/video_format.ts";
import type { Edit } from "../edit.ts";
import type { Video } from "../read.ts";
import type { Warnings } from "../warnings.ts";
import type { BaseLayer } from "./base_layer.ts";
import { rpuHeaderIn } from "./rpu_header.ts";

/** Half the distance between 23.976 and 24. */
const RATE_TOLERANCE = 0.0005;

/** Warns if the first RPU is of profile 5, whose pictures need it. `action` is what happens to the RPUs. */
export function profile5Warning(codec: Codec, action: "removed" | "converted", warnings: Warnings): Edit {
  let seen = false;
  return {
    unit(unit, { type }): undefined {
      const header = seen ? undefined : rpuHeaderIn(codec, unit, type);
      if (!header) return;
      seen = true;
      if (rpuProfile(header) !== 5) return;
      const [name, remedy] = action === "removed"
        ? ["Without its RPUs", "To get HDR10, encode it again with a tool that applies the RPUs."]
        : ["With converted RPUs", "Converted RPUs are only for an HDR10 encode of the same film."];
      const profile = codec === "av1" ? "10.0, the AV1 form of profile 5" : "5";
      warnings.harm(
        `The video is Dolby Vision profile ${profile}. Its pictures are not HDR10, and they are not changed. ` +
          `${name} it plays in green and purple. ${remedy}`,
      );
    },
  };
}

/** Says at the end which frame rate an elementary stream must be muxed with, unless it states that rate itself. */
export function lostRateWarning({ codec, container, frameRate }: Video, base: BaseLayer, warnings: Warnings): Edit {
  return {
    end(): void {
      const own = base.format?.frameRate;
      if (!frameRate) {
        if (container !== "mp4" && container !== "matroska") return;
        return warnings.say(
          "The container has no constant frame rate, and the output has no frame times. To keep them, give the " +
            "output the input's extension, or mux it with the input's times (mkvmerge --timestamps).",
        );
      }
      if (own && Math.abs(perSecond(own) / perSecond(frameRate) - 1) < RATE_TOLERANCE) return;
      const rate = frameRate.den === 1 ? `${frameRate.num}` : `${frameRate.num}/${frameRate.den}`;
      const stated = own ? `states ${Number(perSecond(own).toFixed(3))}` : "states none";
      const example = codec === "hevc"
        ? `, for example with "mkvmerge --default-duration 0:${rate}fps"`
        : ", or write IVF, which has the rate";
      warnings.say(
        `The container's frame rate is ${rate}, but the stream that was written ${stated}. Mux it with that rate${example}.`,
      );
    },
  };
}
