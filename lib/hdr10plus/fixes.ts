import { dropCopies } from "../media/fix_points.ts";
import { type Fix, safeFix } from "../rule/fix.ts";

export const dropHdr10PlusCopies: Fix = safeFix(
  "drops a message that is a copy of another",
  () => [dropCopies("hdr10plus", "HDR10+ messages of a frame")],
);
