// Rules for all that a reference picture set holds, and not only for the pictures in use.
import { type Report, type Rule, rule } from "../../rule/rule.ts";
import type { DecodedPicture, Reference } from "../reference_pictures.ts";
import { isTrailing, isTsa, Nal } from "../syntax/nal.ts";
import { encoderHint, shall, tolerated } from "./define.ts";
import { type ReferenceSet, reportReference } from "./references.ts";

const LONG_TERM_HINT = encoderHint(
  "names its long-term references wrongly",
  "Encode again without long-term references.",
);

function reportKept(report: Report, current: DecodedPicture, poc: number, fault: string): void {
  report({
    field: "st_ref_pic_set",
    message: `The picture with order count ${current.poc} keeps ${poc}, which ${fault}.`,
  });
}

/** The clause does not hold a long-term entry in use against one that is only kept. */
function mustDiffer(entry: Reference, other: Reference): boolean {
  return other !== entry && (other.kind === "short-term" || other.used || !entry.used);
}

/** For every picture. Where it also uses the picture that it keeps, `REFERENCE_RULES` report that. */
export const KEPT_REFERENCE_RULES: readonly Rule<ReferenceSet>[] = [
  rule({
    id: "hevc/kept-across-irap",
    ...tolerated("8.3.2"),
    summary: "The reference picture set of a trailing picture has no picture from before its IRAP picture. " +
      "That of a CRA picture has no picture from before the previous IRAP picture.",
    hint:
      "The encoder holds old pictures for too long. Decoders ignore a kept picture that they don't have, so playback is not harmed.",
    check({ current, references, sps, history }, report): void {
      const trailing = isTrailing(current.type);
      const irap = trailing ? history.irap : current.type === Nal.CRA ? history.previousIrap : undefined;
      if (!irap) return;
      for (const { used, picture, poc } of references) {
        if (!picture || picture.type < 0 || (picture.index >= irap.index && picture.poc >= irap.poc)) continue;
        // Fields may use a leading picture with no error.
        if (used && !(sps.vui.field_seq_flag && picture.index > irap.index)) continue;
        reportKept(report, current, poc, `comes before the IRAP picture at ${irap.poc}`);
      }
    },
  }),
  rule({
    id: "hevc/kept-across-switch",
    ...tolerated("8.3.2"),
    summary: "The reference picture set of a TSA picture has only pictures of lower sub-layers.",
    hint: "The encoder holds old pictures for too long. Playback is not harmed unless a later picture uses them.",
    check({ current, references }, report): void {
      if (!isTsa(current.type)) return;
      for (const { used, picture, poc } of references) {
        if (!used && picture && picture.temporalId >= current.temporalId) {
          reportKept(report, current, poc, "is not in a lower sub-layer than this TSA picture");
        }
      }
    },
  }),
];

/** For a picture whose set has long-term entries. */
export const LONG_TERM_REFERENCE_RULES: readonly Rule<ReferenceSet>[] = [
  rule({
    id: "hevc/reference-unambiguous",
    ...shall("7.4.7.1, 8.3.2"),
    summary: "No other entry of a reference picture set names the same picture as a long-term entry. " +
      "If the low bits of its order count match several pictures, delta_poc_msb_present_flag is 1.",
    hint: LONG_TERM_HINT,
    check({ current, references, sps, history }, report): void {
      for (const entry of references) {
        if (entry.kind === "short-term") continue;
        const whole = entry.kind === "long-term";
        const matches = (poc: number): boolean => (whole ? poc : poc & (sps.MaxPicOrderCntLsb - 1)) === entry.poc;
        if (!whole && [...history.previousPocs].filter(matches).length > 1) {
          reportReference(
            report,
            current,
            entry.poc,
            "is the low bits of several pictures; it needs delta_poc_msb_present_flag",
          );
        } else if (references.some((other) => mustDiffer(entry, other) && matches(other.poc))) {
          reportReference(report, current, entry.poc, "is in its set twice");
        }
      }
    },
  }),
  rule({
    id: "hevc/long-term-distance",
    ...shall("8.3.2"),
    summary: "The order count of a long-term reference is less than 2^24 below that of the picture.",
    hint: LONG_TERM_HINT,
    check({ current, references }, report): void {
      for (const { picture } of references) {
        if (picture?.longTerm && current.poc - picture.poc >= 2 ** 24) {
          reportKept(report, current, picture.poc, "is 16777216 or more away");
        }
      }
    },
  }),
];
