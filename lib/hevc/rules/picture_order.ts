import { type Report, type Rule, rule } from "../../rule/rule.ts";
import type { DecodedPicture } from "../reference_pictures.ts";
import { describeNalType, isIdr, isIrap, isLeading, isRadl, isRasl, isTrailing, isTsa, Nal } from "../syntax/nal.ts";
import type { Sps } from "../syntax/sps.ts";
import { shall, tolerated } from "./define.ts";

const TYPES = shall("7.4.2.2");
const POC = "slice_pic_order_cnt_lsb";
const CUT_HINT = "A cut or a join has probably removed the IRAP picture that this one belongs to.";

/** What has come before in the coded video sequence. The numbers are order counts. */
export interface History {
  /** The associated IRAP picture: the latest one, which may be the current picture. */
  irap: DecodedPicture;
  irapStartsSequence: boolean;
  /** The IRAP picture before `irap`, unless `irap` starts the sequence. */
  previousIrap: DecodedPicture | undefined;
  /** The last in output order among all pictures so far, and among those before `irap`. */
  lastOutput: number;
  lastOutputBeforeIrap: number;
  highestPoc: number;
  /** Of the pictures that are associated with `irap`. */
  lastRasl: number;
  firstRadl: number;
  sawTrailing: boolean;
  recentPocs: number[];
  /** setOfPrevPocVals (7.4.7.1), where the SPS allows long-term references. */
  previousPocs: Set<number>;
}

export const startsWithIrap: Rule<{ type: number; first: boolean }> = rule({
  id: "hevc/starts-with-irap",
  ...shall("7.4.2.4.3"),
  summary: "The first picture, and the first after an end of sequence, is an IRAP picture.",
  hint: "Pictures up to the next key frame can't be decoded. Cut the stream at an IDR or CRA picture.",
  check({ type, first }, report): void {
    if (isIrap(type)) return;
    const which = first ? "The first picture" : "The picture after an end of sequence";
    report({
      field: "nal_unit_type",
      actual: type,
      message: `${which} has type ${describeNalType(type)}; it must be an IRAP picture.`,
    });
  },
});

export const captureStartsAtIrap: Rule<number> = rule({
  id: "hevc/capture-starts-mid-sequence",
  ...tolerated("7.4.2.4.3"),
  summary: "A transport stream has no pictures before its first parameter sets.",
  hint: "This is usual in a recording of a broadcast. Players skip these pictures. " +
    "A remux drops them: ffmpeg -i in.ts -c copy out.mkv",
  check(pictures, report): void {
    if (pictures === 0) return;
    const which = pictures === 1 ? "The first picture comes" : `The first ${pictures} pictures come`;
    report({ field: "nal_unit_type", message: `${which} before any SPS, and can't be decoded.` });
  },
});

export interface OrderedPicture {
  current: DecodedPicture;
  sps: Sps;
  history: History;
}

export const PICTURE_ORDER_RULES: readonly Rule<OrderedPicture>[] = [
  rule({
    id: "hevc/poc-unique",
    ...shall("8.3.1"),
    summary: "No two pictures of a coded video sequence have the same order count.",
    hint: "A picture is repeated, or two streams were joined without an IDR picture or an end of sequence.",
    check({ current: { poc }, history }, report): void {
      if (poc <= history.highestPoc && history.recentPocs.includes(poc)) {
        report({ field: POC, message: `An earlier picture of the sequence also has order count ${poc}.` });
      }
    },
  }),
  rule({
    id: "hevc/type-matches-order",
    ...TYPES,
    summary: "Leading pictures come before their IRAP picture in output order, and trailing pictures after it.",
    hint: CUT_HINT,
    check({ current: { type, poc }, history: { irap } }, report): void {
      if (isLeading(type) ? poc <= irap.poc : !isTrailing(type) || poc >= irap.poc) return;
      const side = isLeading(type) ? "before" : "after";
      report({
        field: "nal_unit_type",
        actual: type,
        message: `A picture of type ${
          describeNalType(type)
        } has order count ${poc}; it must come ${side} its IRAP picture, at ${irap.poc}.`,
      });
    },
  }),
];

/** For IRAP and leading pictures. */
export const RANDOM_ACCESS_RULES: readonly Rule<OrderedPicture>[] = [
  rule({
    id: "hevc/leading-picture-allowed",
    ...TYPES,
    summary: "RASL pictures follow only CRA and BLA_W_LP pictures. " +
      "No leading picture follows an IDR_N_LP or BLA_N_LP picture.",
    hint: CUT_HINT,
    check({ current: { type }, history: { irap } }, report): void {
      const none = irap.type === Nal.BLA_N_LP || irap.type === Nal.IDR_N_LP;
      if (isRasl(type) ? !none && !isIdr(irap.type) && irap.type !== Nal.BLA_W_RADL : !isRadl(type) || !none) return;
      report({
        field: "nal_unit_type",
        actual: type,
        message: `A picture of type ${describeNalType(type)} follows an IRAP picture of type ${
          describeNalType(irap.type)
        }, which allows none.`,
      });
    },
  }),
  rule({
    id: "hevc/leading-before-trailing",
    ...TYPES,
    summary: "The leading pictures of an IRAP picture come before its trailing pictures in decoding order.",
    hint: CUT_HINT,
    check({ current: { type }, sps, history }, report): void {
      if (!sps.vui.field_seq_flag) expectLeadingFirst(report, type, history);
    },
  }),
  rule({
    id: "hevc/leading-after-second-field",
    ...tolerated("7.4.2.2"),
    summary:
      "When pictures are fields, the leading pictures still come before all trailing pictures in decoding order.",
    hint: "Encoders of interlaced video code the second field of a key frame first. " +
      "Decoders accept this, so nothing needs to be done.",
    check({ current: { type }, sps, history }, report): void {
      if (sps.vui.field_seq_flag) expectLeadingFirst(report, type, history);
    },
  }),
  rule({
    id: "hevc/output-order-around-irap",
    ...TYPES,
    summary: "The output order around an IRAP picture is: the pictures decoded before it, its RASL pictures, its " +
      "RADL pictures, and then the IRAP picture. " +
      "The RASL pictures may also be output earlier, but after the previous IRAP picture.",
    hint: "Two streams were probably joined at a CRA picture. Put an end of sequence unit between them.",
    check({ current, history }, report): void {
      const { type, poc } = current;
      if (isIrap(type) || isRadl(type)) {
        expectAfter(report, current, history.lastOutputBeforeIrap, "every picture decoded before its IRAP picture");
      }
      if (isRadl(type)) expectAfter(report, current, history.lastRasl, "the RASL pictures");
      if (!isRasl(type)) return;
      expectAfter(report, current, history.previousIrap?.poc ?? -Infinity, "the IRAP picture before its own");
      if (poc > history.firstRadl) {
        report({
          field: POC,
          message:
            `A RASL picture has order count ${poc}; it must come before the RADL picture at ${history.firstRadl}.`,
        });
      }
    },
  }),
];

export const nestedSubLayerType: Rule<OrderedPicture> = rule({
  id: "hevc/nested-sub-layer-type",
  ...tolerated("7.4.2.2"),
  summary: "With temporal nesting, each picture above sub-layer 0 is a TSA picture or a leading picture.",
  hint:
    "The encoder declares nesting, but does not mark its pictures as points to switch sub-layers. It only matters to tools that switch them.",
  check({ current: { type, temporalId }, sps }, report): void {
    if (temporalId === 0 || !sps.declaresNesting || isTsa(type) || isLeading(type)) return;
    const expected = "that of a TSA, RADL or RASL picture when sps_temporal_id_nesting_flag is 1";
    report({ field: "nal_unit_type", actual: type, expected });
  },
});

function expectAfter(report: Report, { type, poc }: DecodedPicture, earlier: number, what: string): void {
  if (poc >= earlier) return;
  const message = `A picture of type ${
    describeNalType(type)
  } has order count ${poc}; it must come after ${what}, at ${earlier}.`;
  report({ field: POC, message });
}

function expectLeadingFirst(report: Report, type: number, history: History): void {
  if (!isLeading(type) || !history.sawTrailing) return;
  const message = `A picture of type ${describeNalType(type)} follows a trailing picture of the same IRAP picture.`;
  report({ field: "nal_unit_type", actual: type, message });
}
