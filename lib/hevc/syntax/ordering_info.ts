import type { Coder } from "../../bits/coder.ts";

/** The DPB needs of each sub-layer. The standard puts "vps_" or "sps_" before each name. */
export class OrderingInfo {
  readonly prefix: "vps_" | "sps_";
  sub_layer_ordering_info_present_flag = 0;
  max_dec_pic_buffering_minus1: number[] = [];
  max_num_reorder_pics: number[] = [];
  max_latency_increase_plus1: number[] = [];

  constructor(prefix: "vps_" | "sps_") {
    this.prefix = prefix;
  }

  /** The first sub-layer whose values are coded. Those below it are inferred. */
  get firstCoded(): number {
    return this.sub_layer_ordering_info_present_flag ? 0 : this.max_dec_pic_buffering_minus1.length - 1;
  }
}

/** The part that 7.3.2.1 and 7.3.2.2.1 share. Sub-layers that are not coded get the values of the highest. */
export function orderingInfo(io: Coder, info: OrderingInfo, highest: number): void {
  const { prefix, max_dec_pic_buffering_minus1: buffering, max_num_reorder_pics: reorder } = info;
  const latency = info.max_latency_increase_plus1;
  const present = io.flag(`${prefix}sub_layer_ordering_info_present_flag`, info.sub_layer_ordering_info_present_flag);
  info.sub_layer_ordering_info_present_flag = present;
  for (let i = present ? 0 : highest; i <= highest; i++) {
    buffering[i] = io.ue(`${prefix}max_dec_pic_buffering_minus1`, buffering[i], i);
    reorder[i] = io.ue(`${prefix}max_num_reorder_pics`, reorder[i], i);
    latency[i] = io.ue(`${prefix}max_latency_increase_plus1`, latency[i], i);
  }
  if (!present) { for (const values of [buffering, reorder, latency]) values.fill(values[highest]); }
}

/** SpsMaxLatencyPictures (7-9), or undefined where there is no limit. */
export function maxLatencyPictures(maxNumReorderPics: number, maxLatencyIncreasePlus1: number): number | undefined {
  return maxLatencyIncreasePlus1 === 0 ? undefined : maxNumReorderPics + maxLatencyIncreasePlus1 - 1;
}
