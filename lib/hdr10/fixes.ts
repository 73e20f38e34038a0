// The fixes of the HDR10 rules, and the points at which static metadata is changed.
import { type FirstPayload, FRAME } from "../media/fix_points.ts";
import type { ContentLight } from "../media/static_hdr.ts";
import type { Codec } from "../media/unit.ts";
import { type Fix, FixPoint, safeFix } from "../rule/fix.ts";
import { CONTENT_LIGHT_SIZE } from "./syntax/content_light.ts";
import { type CodedDisplay, decodeMasteringDisplay } from "./syntax/convert.ts";
import { LAYOUTS } from "./syntax/layout.ts";
import { MASTERING_DISPLAY_SIZE } from "./syntax/mastering_display.ts";

/** Each mastering display and content light level of the bitstream. The container's then follow. */
export const DISPLAY: FixPoint<CodedDisplay> = new FixPoint();
export const LIGHT: FixPoint<ContentLight> = new FixPoint();

const UNKNOWN_VALUES = "The track has other values or another transfer elsewhere, so the right ones are not known. " +
  "Give them with --master-display and --max-cll.";

const NOT_USABLE = "The values are cut short or make no sense. Give them with --master-display and --max-cll.";

export const repeatStaticMetadata: Fix = safeFix(
  "repeats it at the start of each sequence",
  () =>
    (["display", "light"] as const).map((kind) => {
      let latest: Omit<FirstPayload, "varies"> | undefined;
      return FRAME.step((draft, log) => {
        const { transfer, track: { first } } = draft;
        const own = draft.metadata(kind).at(-1);
        if (own) latest = { bytes: own, transfer };
        if (own || !draft.startsSequence) return;
        // Values that come only later are taken if they are the only ones in the track.
        const known = latest ?? (first[kind]?.varies ? undefined : first[kind]);
        if (!known || known.transfer !== transfer) return void (first[kind] && log.decline(UNKNOWN_VALUES));
        if (!isUsable(kind, known.bytes, draft.codec)) return log.decline(NOT_USABLE);
        draft.addMetadata(kind, known.bytes);
        log.changed(`${LAYOUTS[draft.codec].names[kind]} at the start of a sequence`, "none", "repeated");
      });
    }),
);

/**
 * Whether a payload is whole, and worth copying. FFmpeg stops reading AV1 at a display whose peak is not above its
 * minimum, so a copy would only spread the harm.
 */
export function isUsable(kind: "display" | "light", payload: Uint8Array, codec: Codec): boolean {
  if (kind === "light") return payload.length >= CONTENT_LIGHT_SIZE;
  const display = payload.length >= MASTERING_DISPLAY_SIZE && decodeMasteringDisplay(payload, codec);
  return display && display.maxLuminance > display.minLuminance;
}
