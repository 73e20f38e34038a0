import { fieldName } from "../../bits/coder.ts";
import { type Fix, safeFix } from "../../rule/fix.ts";
import type { OrderingInfo } from "../syntax/ordering_info.ts";
import { SPS, VPS } from "./points.ts";

/** The name in `Violation.needs` for the most pictures that a reference picture set keeps. */
export const KEPT_REFERENCES = "references";
/** The same for SpsMaxLatencyPictures of a sub-layer. */
export const LATENCY = "SpsMaxLatencyPictures";
const MAX_BUFFERING_MINUS1 = 15;

export const raiseBuffering: Fix = safeFix("raises the buffering values to what the pictures need", () => [
  SPS.step(({ sps, use }, log) => {
    const need = (name: string, i?: number): number => use?.needs.get(fieldName(name, i)) ?? 0;
    const info = structuredClone(sps.ordering);
    const { max_dec_pic_buffering_minus1: buffering, max_num_reorder_pics: reorder } = info;
    const references = Math.max(need(KEPT_REFERENCES), ...sps.st_ref_pic_sets.map(({ DeltaPoc }) => DeltaPoc.length));
    info.max_latency_increase_plus1.forEach((plus1, i) => {
      reorder[i] = Math.max(reorder[i], need("sps_max_num_reorder_pics", i));
      const kept = i === sps.sps_max_sub_layers_minus1 ? references : 0;
      buffering[i] = Math.max(buffering[i], need("sps_max_dec_pic_buffering_minus1", i), kept);
      if (plus1 > 0) info.max_latency_increase_plus1[i] = Math.max(plus1, need(LATENCY, i) - reorder[i] + 1);
    });
    makeConsistent(info);
    if (buffering.at(-1)! <= MAX_BUFFERING_MINUS1) Object.assign(sps.ordering, info);
    else log.decline("The pictures need more than 16 buffers, which no level allows. Encode them again.");
  }),
  VPS.step(({ vps: { ordering }, children }) => {
    const highest = ordering.max_num_reorder_pics.length - 1;
    for (const { ordering: child } of children) {
      child.max_latency_increase_plus1.slice(0, highest + 1).forEach((plus1, i) => {
        // Without the flag, the values of the highest sub-layer stand for all.
        const at = ordering.sub_layer_ordering_info_present_flag ? i : highest;
        for (const name of ["max_dec_pic_buffering_minus1", "max_num_reorder_pics"] as const) {
          ordering[name][at] = Math.max(ordering[name][at], child[name][i]);
        }
        const limit = ordering.max_latency_increase_plus1[at];
        if (limit > 0) ordering.max_latency_increase_plus1[at] = plus1 && Math.max(limit, plus1);
      });
    }
    makeConsistent(ordering);
  }),
]);

/** No value falls from one sub-layer to the next, and every reordered picture has a buffer. */
function makeConsistent(
  { max_dec_pic_buffering_minus1: buffering, max_num_reorder_pics: reorder }: OrderingInfo,
): void {
  for (let i = 0; i < reorder.length; i++) {
    reorder[i] = Math.max(reorder[i], reorder[i - 1] ?? 0);
    buffering[i] = Math.max(buffering[i], buffering[i - 1] ?? 0, reorder[i]);
  }
}
