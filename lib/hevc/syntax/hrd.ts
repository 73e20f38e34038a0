import { boundedCount, type Coder } from "../../bits/coder.ts";

/** Above the legal 31, so that a value just past it reaches its rule. */
const MAX_READABLE_CPB_COUNT = 63;

/** One entry of sub_layer_hrd_parameters. The two decoding unit values are coded only with sub-picture parameters. */
export class CpbSpecification {
  bit_rate_value_minus1 = 0;
  cpb_size_value_minus1 = 0;
  cpb_size_du_value_minus1: number | undefined = undefined;
  bit_rate_du_value_minus1: number | undefined = undefined;
  cbr_flag = 0;
}

export class SubLayerHrd {
  fixed_pic_rate_general_flag = 0;
  fixed_pic_rate_within_cvs_flag = 0;
  elemental_duration_in_tc_minus1 = 0;
  low_delay_hrd_flag = 0;
  cpb_cnt_minus1 = 0;
  nal: CpbSpecification[] = [];
  vcl: CpbSpecification[] = [];
}

export class HrdParameters {
  nal_hrd_parameters_present_flag = 0;
  vcl_hrd_parameters_present_flag = 0;
  sub_pic_hrd_params_present_flag = 0;
  tick_divisor_minus2 = 0;
  du_cpb_removal_delay_increment_length_minus1 = 0;
  sub_pic_cpb_params_in_pic_timing_sei_flag = 0;
  dpb_output_delay_du_length_minus1 = 0;
  bit_rate_scale = 0;
  cpb_size_scale = 0;
  cpb_size_du_scale = 0;
  initial_cpb_removal_delay_length_minus1 = 23;
  au_cpb_removal_delay_length_minus1 = 23;
  dpb_output_delay_length_minus1 = 23;
  sub_layers: SubLayerHrd[] = [];

  get CpbDpbDelaysPresentFlag(): boolean {
    return this.nal_hrd_parameters_present_flag === 1 || this.vcl_hrd_parameters_present_flag === 1;
  }
}

/** E.2.2. Without the common information, `hrd` must already hold that of the structure before it. */
export function hrdParameters(io: Coder, hrd: HrdParameters, commonInfo: number, maxSubLayersMinus1: number): void {
  if (commonInfo) commonHrdInformation(io, hrd);
  for (let i = 0; i <= maxSubLayersMinus1; i++) {
    const sub = hrd.sub_layers[i] ??= new SubLayerHrd();
    sub.fixed_pic_rate_general_flag = io.flag("fixed_pic_rate_general_flag", sub.fixed_pic_rate_general_flag, i);
    if (sub.fixed_pic_rate_general_flag) sub.fixed_pic_rate_within_cvs_flag = 1;
    else {
      sub.fixed_pic_rate_within_cvs_flag = io.flag(
        "fixed_pic_rate_within_cvs_flag",
        sub.fixed_pic_rate_within_cvs_flag,
        i,
      );
    }
    if (sub.fixed_pic_rate_within_cvs_flag) {
      sub.elemental_duration_in_tc_minus1 = io.ue(
        "elemental_duration_in_tc_minus1",
        sub.elemental_duration_in_tc_minus1,
        i,
      );
    } else sub.low_delay_hrd_flag = io.flag("low_delay_hrd_flag", sub.low_delay_hrd_flag, i);
    if (!sub.low_delay_hrd_flag) sub.cpb_cnt_minus1 = io.ue("cpb_cnt_minus1", sub.cpb_cnt_minus1, i);
    const count = boundedCount(io, "cpb_cnt_minus1", sub.cpb_cnt_minus1, MAX_READABLE_CPB_COUNT) + 1;
    const subPicture = hrd.sub_pic_hrd_params_present_flag === 1;
    if (hrd.nal_hrd_parameters_present_flag) subLayerHrdParameters(io, sub.nal, count, subPicture);
    if (hrd.vcl_hrd_parameters_present_flag) subLayerHrdParameters(io, sub.vcl, count, subPicture);
  }
}

function commonHrdInformation(io: Coder, hrd: HrdParameters): void {
  hrd.nal_hrd_parameters_present_flag = io.flag("nal_hrd_parameters_present_flag", hrd.nal_hrd_parameters_present_flag);
  hrd.vcl_hrd_parameters_present_flag = io.flag("vcl_hrd_parameters_present_flag", hrd.vcl_hrd_parameters_present_flag);
  if (!hrd.CpbDpbDelaysPresentFlag) return;
  hrd.sub_pic_hrd_params_present_flag = io.flag("sub_pic_hrd_params_present_flag", hrd.sub_pic_hrd_params_present_flag);
  if (hrd.sub_pic_hrd_params_present_flag) {
    hrd.tick_divisor_minus2 = io.u("tick_divisor_minus2", 8, hrd.tick_divisor_minus2);
    hrd.du_cpb_removal_delay_increment_length_minus1 = io.u(
      "du_cpb_removal_delay_increment_length_minus1",
      5,
      hrd.du_cpb_removal_delay_increment_length_minus1,
    );
    hrd.sub_pic_cpb_params_in_pic_timing_sei_flag = io.flag(
      "sub_pic_cpb_params_in_pic_timing_sei_flag",
      hrd.sub_pic_cpb_params_in_pic_timing_sei_flag,
    );
    hrd.dpb_output_delay_du_length_minus1 = io.u(
      "dpb_output_delay_du_length_minus1",
      5,
      hrd.dpb_output_delay_du_length_minus1,
    );
  }
  hrd.bit_rate_scale = io.u("bit_rate_scale", 4, hrd.bit_rate_scale);
  hrd.cpb_size_scale = io.u("cpb_size_scale", 4, hrd.cpb_size_scale);
  if (hrd.sub_pic_hrd_params_present_flag) hrd.cpb_size_du_scale = io.u("cpb_size_du_scale", 4, hrd.cpb_size_du_scale);
  hrd.initial_cpb_removal_delay_length_minus1 = io.u(
    "initial_cpb_removal_delay_length_minus1",
    5,
    hrd.initial_cpb_removal_delay_length_minus1,
  );
  hrd.au_cpb_removal_delay_length_minus1 = io.u(
    "au_cpb_removal_delay_length_minus1",
    5,
    hrd.au_cpb_removal_delay_length_minus1,
  );
  hrd.dpb_output_delay_length_minus1 = io.u("dpb_output_delay_length_minus1", 5, hrd.dpb_output_delay_length_minus1);
}

/** E.2.3 */
export function subLayerHrdParameters(io: Coder, cpbs: CpbSpecification[], count: number, subPicture: boolean): void {
  for (let i = 0; i < count; i++) {
    const cpb = cpbs[i] ??= new CpbSpecification();
    cpb.bit_rate_value_minus1 = io.ue("bit_rate_value_minus1", cpb.bit_rate_value_minus1, i);
    cpb.cpb_size_value_minus1 = io.ue("cpb_size_value_minus1", cpb.cpb_size_value_minus1, i);
    if (subPicture) {
      cpb.cpb_size_du_value_minus1 = io.ue("cpb_size_du_value_minus1", cpb.cpb_size_du_value_minus1 ?? 0, i);
      cpb.bit_rate_du_value_minus1 = io.ue("bit_rate_du_value_minus1", cpb.bit_rate_du_value_minus1 ?? 0, i);
    }
    cpb.cbr_flag = io.flag("cbr_flag", cpb.cbr_flag, i);
  }
}

/** BitRate in bit/s (E.3.3). A 32-bit number times a power of two is exact in a double. */
export function bitRateOf(hrd: HrdParameters, cpb: CpbSpecification, subPicture: boolean): number {
  return ((subPicture ? cpb.bit_rate_du_value_minus1! : cpb.bit_rate_value_minus1) + 1) * 2 ** (6 + hrd.bit_rate_scale);
}

/** CpbSize in bits (E.3.3). */
export function cpbSizeOf(hrd: HrdParameters, cpb: CpbSpecification, subPicture: boolean): number {
  return subPicture
    ? (cpb.cpb_size_du_value_minus1! + 1) * 2 ** (4 + hrd.cpb_size_du_scale)
    : (cpb.cpb_size_value_minus1 + 1) * 2 ** (4 + hrd.cpb_size_scale);
}
