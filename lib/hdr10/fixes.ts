// The fixes of the HDR10 rules, and the points at which static metadata is changed.
import { type FirstPayload, FRAME } from "../media/fix_points.ts";
import type { ContentLight } from "../media/static_hdr.ts";
import { type Fix, FixPoint, safeFix } from "../rule/fix.ts";
import type { CodedDisplay } from "./syntax/convert.ts";
import { LAYOUTS } from "./syntax/layout.ts";

/** Each mastering display and content light level of the bitstream. The container's then follow. */
export const DISPLAY: FixPoint<CodedDisplay> = new FixPoint();
export const LIGHT: FixPoint<ContentLight> = new FixPoint();

const UNKNOWN_VALUES = "The track has other values or another transfer elsewhere, so the right ones are not known. " +
  "Give them with --master-display and --max-cll.";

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
        draft.addMetadata(kind, known.bytes);
        log.changed(`${LAYOUTS[draft.codec].names[kind]} at the start of a sequence`, "none", "repeated");
      });
    }),
);
