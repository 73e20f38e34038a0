import { expectAtLeast, expectAtMost, expectRange } from "../../rule/expect.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import { raiseBuffering } from "../fixes/buffering.ts";
import type { OrderingInfo } from "../syntax/ordering_info.ts";
import { encoderHint, MAX_UE, shall } from "./define.ts";

const ORDERING = shall("7.4.3.1, 7.4.3.2.1");
/** No level has a larger MaxDpbSize. */
const MAX_DPB_SIZE = 16;

function eachCoded(info: OrderingInfo, visit: (i: number) => void): void {
  for (let i = info.firstCoded; i < info.max_dec_pic_buffering_minus1.length; i++) visit(i);
}

/** These hold for the VPS as they do for the SPS. */
export const ORDERING_RULES: readonly Rule<OrderingInfo>[] = [
  rule({
    id: "hevc/sub-layer-count",
    ...ORDERING,
    summary: "There are at most 7 sub-layers.",
    hint: encoderHint("declares too many temporal sub-layers"),
    check: (info, report) =>
      expectRange(report, `${info.prefix}max_sub_layers_minus1`, info.max_dec_pic_buffering_minus1.length - 1, 0, 6),
  }),
  rule({
    id: "hevc/dpb-size-range",
    ...ORDERING,
    summary: "max_dec_pic_buffering_minus1 is at most 15.",
    hint: encoderHint("asks for more than 16 picture buffers", "Encode again with fewer references."),
    check: (info, report) =>
      eachCoded(
        info,
        (i) =>
          expectRange(
            report,
            `${info.prefix}max_dec_pic_buffering_minus1`,
            info.max_dec_pic_buffering_minus1[i],
            0,
            MAX_DPB_SIZE - 1,
            i,
          ),
      ),
  }),
  rule({
    id: "hevc/reorder-within-dpb",
    ...ORDERING,
    summary: "max_num_reorder_pics is at most max_dec_pic_buffering_minus1.",
    hint: "Pictures that wait for output need buffers.",
    fix: raiseBuffering,
    check: (info, report) =>
      eachCoded(info, (i) => {
        const buffering = `${info.prefix}max_dec_pic_buffering_minus1[${i}]`;
        expectAtMost(
          report,
          `${info.prefix}max_num_reorder_pics`,
          info.max_num_reorder_pics[i],
          info.max_dec_pic_buffering_minus1[i],
          buffering,
          i,
        );
      }),
  }),
  rule({
    id: "hevc/latency-range",
    ...ORDERING,
    summary: "max_latency_increase_plus1 is at most 2^32 - 2.",
    hint: encoderHint("wrote a latency that does not fit 32 bits"),
    check: (info, report) =>
      eachCoded(
        info,
        (i) =>
          expectRange(
            report,
            `${info.prefix}max_latency_increase_plus1`,
            info.max_latency_increase_plus1[i],
            0,
            MAX_UE,
            i,
          ),
      ),
  }),
  rule({
    id: "hevc/ordering-never-falls",
    ...ORDERING,
    summary: "The DPB size and the reordering of a sub-layer are at least those of the one below.",
    hint: "The encoder gave a sub-layer smaller buffers than the one below it, or the header is damaged.",
    fix: raiseBuffering,
    check(info, report): void {
      for (const element of ["max_dec_pic_buffering_minus1", "max_num_reorder_pics"] as const) {
        const [name, values] = [info.prefix + element, info[element]];
        for (let i = 1; i < values.length; i++) {
          expectAtLeast(report, name, values[i], values[i - 1], `${name}[${i - 1}]`, i);
        }
      }
    },
  }),
];
