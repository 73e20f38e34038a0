import { type Report, type Rule, rule } from "../../rule/rule.ts";
import type { DecodedPicture, Reference } from "../reference_pictures.ts";
import { isRadl, isRasl, isSubLayerNonReference, isTrailing } from "../syntax/nal.ts";
import type { Sps } from "../syntax/sps.ts";
import { encoderHint, shall } from "./define.ts";
import type { History } from "./picture_order.ts";

const RPS = shall("8.3.2");
const FIELD = "st_ref_pic_set";

interface Subject {
  current: DecodedPicture;
  references: Reference[];
  sps: Sps;
  history: History;
}

function reportReference(report: Report, current: DecodedPicture, poc: number, fault: string): void {
  report({ field: FIELD, message: `The picture with order count ${current.poc} refers to ${poc}, which ${fault}.` });
}

export const REFERENCE_RULES: readonly Rule<Subject>[] = [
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
    id: "hevc/reference-unambiguous",
    ...RPS,
    summary: "Each entry of a reference picture set names one picture, and no two name the same.",
    hint: encoderHint("names its long-term references wrongly", "Encode again without long-term references."),
    check({ current, references, sps }, report): void {
      if (!sps.long_term_ref_pics_present_flag) return;
      references.forEach(({ picture, poc, ambiguous }, i) => {
        const repeats = picture && references.findIndex((other) => other.picture === picture) < i;
        if (repeats) reportReference(report, current, poc, "is in its set twice");
        else if (ambiguous) {
          reportReference(
            report,
            current,
            poc,
            "is the low bits of several pictures; it needs delta_poc_msb_present_flag",
          );
        }
      });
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
    id: "hevc/reference-across-switch",
    ...RPS,
    summary: "No picture refers across a TSA or STSA picture to the sub-layers that it opens.",
    hint:
      "The encoder marked a picture as a point to switch sub-layers, but it is none. Players that raise their frame rate there show damage. Encode again without temporal sub-layers.",
    check({ current, references }, report): void {
      if (current.temporalId === 0) return;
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
    summary: "The order counts of a picture and its short-term references differ by less than 2^15.",
    hint:
      "The encoder keeps a reference or a sequence for too long, or an order count is damaged. Encode again with IDR pictures more often.",
    check({ current, references }, report): void {
      for (const { picture, poc } of references) {
        const distance = current.poc - poc;
        if (picture && !picture.longTerm && (distance >= 2 ** 15 || distance < -(2 ** 15))) {
          reportReference(report, current, poc, "is 32768 or more away");
        }
      }
    },
  }),
];
