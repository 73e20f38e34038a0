import { expectRange } from "../../rule/expect.ts";
import { type Report, type Rule, rule } from "../../rule/rule.ts";
import type { DecodedPicture, Reference } from "../reference_pictures.ts";
import { isRadl, isRasl, isSubLayerNonReference, isTrailing } from "../syntax/nal.ts";
import type { Sps } from "../syntax/sps.ts";
import { shall, tolerated } from "./define.ts";
import type { History } from "./picture_order.ts";

const RPS = shall("8.3.2");
const FIELD = "st_ref_pic_set";

export interface ReferenceSet {
  current: DecodedPicture;
  references: Reference[];
  sps: Sps;
  history: History;
}

export function reportReference(report: Report, current: DecodedPicture, poc: number, fault: string): void {
  report({ field: FIELD, message: `The picture with order count ${current.poc} refers to ${poc}, which ${fault}.` });
}

/** A new rule for the set of any picture must also be ruled out in `ReferencePictures.applyUsual`. */
export const REFERENCE_RULES: readonly Rule<ReferenceSet>[] = [
  rule({
    id: "hevc/reference-missing",
    ...RPS,
    summary: "Each picture that a picture refers to is in the decoded picture buffer.",
    hint:
      "A picture was lost or cut out. Decoders show damage until the next IRAP picture. Take the file from its source again, or cut only at key frames.",
    check({ current, references }, report): void {
      for (const { used, picture, poc } of references) {
        if (used && !picture) reportReference(report, current, poc, "is missing");
      }
    },
  }),
  rule({
    id: "hevc/reference-sub-layer",
    ...RPS,
    summary: "No picture refers to a higher sub-layer, or to a non-reference picture of its own sub-layer.",
    hint:
      "The encoder gave a picture the wrong type or sub-layer. Players that drop such pictures show damage. Encode the stream again.",
    check({ current, references }, report): void {
      for (const { used, picture, poc } of references) {
        if (!used || !picture || picture.type < 0) continue;
        if (picture.temporalId > current.temporalId) reportReference(report, current, poc, "is in a higher sub-layer");
        else if (picture.temporalId === current.temporalId && isSubLayerNonReference(picture.type)) {
          reportReference(report, current, poc, "has the type of a sub-layer non-reference picture");
        }
      }
    },
  }),
  rule({
    id: "hevc/reference-across-irap",
    ...RPS,
    summary: "Trailing and RADL pictures need nothing from before their IRAP picture.",
    hint:
      "The encoder marked a picture as a key frame, but playback that starts there shows damage. Encode again with closed GOPs.",
    check({ current, references, sps, history: { irap } }, report): void {
      const trailing = isTrailing(current.type);
      if (!trailing && !isRadl(current.type)) return;
      for (const { used, picture, poc } of references) {
        if (!used || !picture || picture.type < 0) continue;
        const leads = trailing && !sps.vui.field_seq_flag ? picture.poc < irap.poc : isRasl(picture.type);
        if (picture.index < irap.index) reportReference(report, current, poc, "was decoded before its IRAP picture");
        else if (leads) reportReference(report, current, poc, `is a ${trailing ? "leading" : "RASL"} picture`);
      }
    },
  }),
  rule({
    id: "hevc/poc-distance",
    ...shall("8.3.1"),
    summary:
      "A picture order count fits 32 bits, and differs by less than 2^15 from that of each short-term reference.",
    hint:
      "The encoder keeps a reference or a sequence for too long, or an order count is damaged. Encode again with IDR pictures more often.",
    check({ current, references }, report): void {
      expectRange(report, "PicOrderCntVal", current.poc, -(2 ** 31), 2 ** 31 - 1);
      for (const { used, picture, poc } of references) {
        const distance = current.poc - poc;
        if (used && picture && !picture.longTerm && (distance >= 2 ** 15 || distance < -(2 ** 15))) {
          reportReference(report, current, poc, "is 32768 or more away");
        }
      }
    },
  }),
];

/** For a picture above sub-layer 0. */
export const SWITCHING_RULES: readonly Rule<ReferenceSet>[] = [
  rule({
    id: "hevc/reference-across-switch",
    ...RPS,
    summary: "After a TSA or STSA picture, no picture refers to an earlier picture of a " +
      "sub-layer that a decoder can switch to there.",
    hint: "The encoder marked a picture as a point to switch sub-layers, but it is not one. " +
      "Players that raise their frame rate there show damage. Encode again without temporal sub-layers.",
    check({ current, references }, report): void {
      for (const { used, picture, poc } of references) {
        if (!used || !picture) continue;
        const barred = picture.beforeTsa || (picture.beforeStsa && picture.temporalId === current.temporalId);
        if (barred) {
          reportReference(
            report,
            current,
            poc,
            `comes before a sub-layer access picture (${picture.beforeTsa ? "TSA" : "STSA"})`,
          );
        }
      }
    },
  }),
  rule({
    id: "hevc/reference-breaks-nesting",
    ...tolerated("8.3.2"),
    summary: "With temporal nesting, a picture is no longer used as a reference once a " +
      "picture of a lower sub-layer has followed it.",
    hint: "The encoder declares nesting, but does not follow it. " +
      "Playback of all sub-layers is not harmed, but a player that adds one in mid-stream shows damage.",
    check({ current, references, sps }, report): void {
      if (!sps.declaresNesting) return;
      for (const { used, picture, poc } of references) {
        if (used && picture?.beforeLower && picture.temporalId <= current.temporalId) {
          reportReference(report, current, poc, "comes before a picture of a lower sub-layer");
        }
      }
    },
  }),
];
