// The SEI messages that drive the hypothetical reference decoder.
import { boundedCount, type Coder } from "../../bits/coder.ts";
import type { HrdParameters } from "./hrd.ts";
import { bitsBeforeStopBit } from "./rbsp.ts";

/** Each decoding unit has a slice segment, and no level allows this many. */
const MAX_READABLE_DECODING_UNITS = 8192;

/** The delays for one CPB specification, in 90 kHz units. The standard puts "nal_" or "vcl_" before each name. */
export class InitialDelays {
  initial_cpb_removal_delay = 0;
  initial_cpb_removal_offset = 0;
  initial_alt_cpb_removal_delay = 0;
  initial_alt_cpb_removal_offset = 0;
}

export class BufferingPeriod {
  bp_seq_parameter_set_id = 0;
  irap_cpb_params_present_flag = 0;
  cpb_delay_offset = 0;
  dpb_delay_offset = 0;
  concatenation_flag = 0;
  au_cpb_removal_delay_delta_minus1 = 0;
  nal: InitialDelays[] = [];
  vcl: InitialDelays[] = [];
  /** Undefined where the payload has no extension. */
  use_alt_cpb_params_flag: number | undefined = undefined;
}

/** D.2.2. `subLayer` is the highest sub-layer of the operation point that the message applies to. */
export function bufferingPeriod(io: Coder, bp: BufferingPeriod, hrd: HrdParameters, subLayer: number): void {
  const removalBits = hrd.au_cpb_removal_delay_length_minus1 + 1;
  bp.bp_seq_parameter_set_id = io.ue("bp_seq_parameter_set_id", bp.bp_seq_parameter_set_id);
  if (!hrd.sub_pic_hrd_params_present_flag) {
    bp.irap_cpb_params_present_flag = io.flag("irap_cpb_params_present_flag", bp.irap_cpb_params_present_flag);
  }
  if (bp.irap_cpb_params_present_flag) {
    bp.cpb_delay_offset = io.u("cpb_delay_offset", removalBits, bp.cpb_delay_offset);
    bp.dpb_delay_offset = io.u("dpb_delay_offset", hrd.dpb_output_delay_length_minus1 + 1, bp.dpb_delay_offset);
  }
  bp.concatenation_flag = io.flag("concatenation_flag", bp.concatenation_flag);
  bp.au_cpb_removal_delay_delta_minus1 = io.u(
    "au_cpb_removal_delay_delta_minus1",
    removalBits,
    bp.au_cpb_removal_delay_delta_minus1,
  );

  const bits = hrd.initial_cpb_removal_delay_length_minus1 + 1;
  const initialDelays = (prefix: string, list: InitialDelays[]): void => {
    for (let i = 0; i <= hrd.sub_layers[subLayer].cpb_cnt_minus1; i++) {
      const d = list[i] ??= new InitialDelays();
      const code = (name: string, value: number): number => io.u(prefix + name, bits, value, i);
      d.initial_cpb_removal_delay = code("initial_cpb_removal_delay", d.initial_cpb_removal_delay);
      d.initial_cpb_removal_offset = code("initial_cpb_removal_offset", d.initial_cpb_removal_offset);
      if (!hrd.sub_pic_hrd_params_present_flag && !bp.irap_cpb_params_present_flag) continue;
      d.initial_alt_cpb_removal_delay = code("initial_alt_cpb_removal_delay", d.initial_alt_cpb_removal_delay);
      d.initial_alt_cpb_removal_offset = code("initial_alt_cpb_removal_offset", d.initial_alt_cpb_removal_offset);
    }
  };
  if (hrd.nal_hrd_parameters_present_flag) initialDelays("nal_", bp.nal);
  if (hrd.vcl_hrd_parameters_present_flag) initialDelays("vcl_", bp.vcl);
  if (io.reading ? bitsBeforeStopBit(io) > 0 : bp.use_alt_cpb_params_flag !== undefined) {
    bp.use_alt_cpb_params_flag = io.flag("use_alt_cpb_params_flag", bp.use_alt_cpb_params_flag ?? 0);
    // Without an end bit of its own, a flag that fills the byte would be taken for the end bit.
    if (!io.reading && (io.position & 7) === 0) io.u("payload_bit_equal_to_one", 8, 0x80);
  }
}

export class PicTiming {
  pic_struct = 0;
  source_scan_type = 0;
  duplicate_flag = 0;
  au_cpb_removal_delay_minus1 = 0;
  pic_dpb_output_delay = 0;
  pic_dpb_output_du_delay = 0;
  num_decoding_units_minus1 = 0;
  du_common_cpb_removal_delay_flag = 0;
  du_common_cpb_removal_delay_increment_minus1 = 0;
  num_nalus_in_du_minus1: number[] = [];
  du_cpb_removal_delay_increment_minus1: number[] = [];
}

/** D.2.3 */
export function picTiming(io: Coder, pt: PicTiming, frameFieldInfo: number, hrd: HrdParameters | undefined): void {
  if (frameFieldInfo) {
    pt.pic_struct = io.u("pic_struct", 4, pt.pic_struct);
    pt.source_scan_type = io.u("source_scan_type", 2, pt.source_scan_type);
    pt.duplicate_flag = io.flag("duplicate_flag", pt.duplicate_flag);
  }
  if (!hrd?.CpbDpbDelaysPresentFlag) return;
  pt.au_cpb_removal_delay_minus1 = io.u(
    "au_cpb_removal_delay_minus1",
    hrd.au_cpb_removal_delay_length_minus1 + 1,
    pt.au_cpb_removal_delay_minus1,
  );
  pt.pic_dpb_output_delay = io.u(
    "pic_dpb_output_delay",
    hrd.dpb_output_delay_length_minus1 + 1,
    pt.pic_dpb_output_delay,
  );
  if (!hrd.sub_pic_hrd_params_present_flag) return;
  pt.pic_dpb_output_du_delay = io.u(
    "pic_dpb_output_du_delay",
    hrd.dpb_output_delay_du_length_minus1 + 1,
    pt.pic_dpb_output_du_delay,
  );
  if (!hrd.sub_pic_cpb_params_in_pic_timing_sei_flag) return;

  const bits = hrd.du_cpb_removal_delay_increment_length_minus1 + 1;
  pt.num_decoding_units_minus1 = io.ue("num_decoding_units_minus1", pt.num_decoding_units_minus1);
  const last = boundedCount(io, "num_decoding_units_minus1", pt.num_decoding_units_minus1, MAX_READABLE_DECODING_UNITS);
  pt.du_common_cpb_removal_delay_flag = io.flag(
    "du_common_cpb_removal_delay_flag",
    pt.du_common_cpb_removal_delay_flag,
  );
  if (pt.du_common_cpb_removal_delay_flag) {
    pt.du_common_cpb_removal_delay_increment_minus1 = io.u(
      "du_common_cpb_removal_delay_increment_minus1",
      bits,
      pt.du_common_cpb_removal_delay_increment_minus1,
    );
  }
  for (let i = 0; i <= last; i++) {
    pt.num_nalus_in_du_minus1[i] = io.ue("num_nalus_in_du_minus1", pt.num_nalus_in_du_minus1[i], i);
    if (!pt.du_common_cpb_removal_delay_flag && i < last) {
      pt.du_cpb_removal_delay_increment_minus1[i] = io.u(
        "du_cpb_removal_delay_increment_minus1",
        bits,
        pt.du_cpb_removal_delay_increment_minus1[i],
        i,
      );
    }
  }
}

export class DecodingUnitInfo {
  decoding_unit_idx = 0;
  du_spt_cpb_removal_delay_increment = 0;
  dpb_output_du_delay_present_flag = 0;
  pic_spt_dpb_output_du_delay = 0;
}

/** D.2.22 */
export function decodingUnitInfo(io: Coder, du: DecodingUnitInfo, hrd: HrdParameters): void {
  du.decoding_unit_idx = io.ue("decoding_unit_idx", du.decoding_unit_idx);
  if (!hrd.sub_pic_cpb_params_in_pic_timing_sei_flag) {
    du.du_spt_cpb_removal_delay_increment = io.u(
      "du_spt_cpb_removal_delay_increment",
      hrd.du_cpb_removal_delay_increment_length_minus1 + 1,
      du.du_spt_cpb_removal_delay_increment,
    );
  }
  du.dpb_output_du_delay_present_flag = io.flag(
    "dpb_output_du_delay_present_flag",
    du.dpb_output_du_delay_present_flag,
  );
  if (du.dpb_output_du_delay_present_flag) {
    du.pic_spt_dpb_output_du_delay = io.u(
      "pic_spt_dpb_output_du_delay",
      hrd.dpb_output_delay_du_length_minus1 + 1,
      du.pic_spt_dpb_output_du_delay,
    );
  }
}
