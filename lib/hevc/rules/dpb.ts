// What the order of the pictures asks of the decoded picture buffer.
import { fieldName } from "../../bits/coder.ts";
import { type Rule, rule } from "../../rule/rule.ts";
import type { DpbDemand } from "../output_model.ts";
import type { Sps } from "../syntax/sps.ts";
import { shall, tolerated } from "./define.ts";
import { LATENCY, raiseBuffering } from "../fixes/buffering.ts";

const DPB = shall("7.4.3.2.1, C.5.2");

export const pocSpan: Rule<{ lowestPoc: number; highestPoc: number; sps: Sps }> = rule({
  id: "hevc/poc-span",
  ...tolerated("C.4"),
  summary: "The order counts of the pictures in use at one time span less than half of MaxPicOrderCntLsb.",
  hint: "A decoder that loses a picture may get later order counts wrong. Encode with more bits for the order count.",
  check({ lowestPoc, highestPoc, sps }, report): void {
    if (highestPoc - lowestPoc < sps.MaxPicOrderCntLsb / 2) return;
    const least = Math.floor(Math.log2(highestPoc - lowestPoc)) - 2;
    report({
      field: "log2_max_pic_order_cnt_lsb_minus4",
      actual: sps.log2_max_pic_order_cnt_lsb_minus4,
      expected: `at least ${least}, since order counts ${lowestPoc} and ${highestPoc} are in use together`,
    });
  },
});

export const DPB_RULES: readonly Rule<DpbDemand>[] = [
  rule({
    id: "hevc/dpb-reorder",
    ...DPB,
    summary:
      "The number of pictures that are decoded before a picture and output after it is within the limit of the SPS.",
    hint: "Decoders that trust the SPS will show pictures out of order.",
    fix: raiseBuffering,
    check({ subLayer, poc, reordered, maxReorder }, report): void {
      if (reordered <= maxReorder) return;
      const field = fieldName("sps_max_num_reorder_pics", subLayer);
      report({
        field,
        actual: maxReorder,
        expected: `at least ${reordered}, the pictures decoded before order count ${poc} and output after it`,
        needs: [field, reordered],
      });
    },
  }),
  rule({
    id: "hevc/dpb-latency",
    ...DPB,
    summary: "At most SpsMaxLatencyPictures pictures are decoded after a picture and output before it.",
    hint: "Decoders that trust the SPS will show pictures out of order.",
    fix: raiseBuffering,
    check({ subLayer, latency, latePoc, maxLatency }, report): void {
      if (latency <= maxLatency) return;
      const message =
        `${latency} pictures are decoded after order count ${latePoc} and output before it; SpsMaxLatencyPictures is ${maxLatency}.`;
      report({
        field: fieldName("sps_max_latency_increase_plus1", subLayer),
        message,
        needs: [fieldName(LATENCY, subLayer), latency],
      });
    },
  }),
  rule({
    id: "hevc/dpb-fullness",
    ...DPB,
    summary: "The reference pictures and those that wait for output fit the declared DPB.",
    hint: "Decoders that allocate by the SPS will drop or reorder pictures.",
    fix: raiseBuffering,
    check({ subLayer, poc, buffers, maxBuffers }, report): void {
      if (buffers <= maxBuffers) return;
      const field = fieldName("sps_max_dec_pic_buffering_minus1", subLayer);
      report({
        field,
        actual: maxBuffers - 1,
        expected: `at least ${buffers - 1}, since ${buffers} pictures must be held by order count ${poc}`,
        needs: [field, buffers - 1],
      });
    },
  }),
];
