// Builds streams with HRD parameters and timing messages.
import { CpbSpecification, type HrdParameters, SubLayerHrd } from "../../../lib/hevc/syntax/hrd.ts";
import { Sei, type SeiMessage } from "../../../lib/hevc/syntax/sei.ts";
import {
  BufferingPeriod,
  bufferingPeriod,
  InitialDelays,
  PicTiming,
  picTiming,
} from "../../../lib/hevc/syntax/sei_timing.ts";
import type { Sps } from "../../../lib/hevc/syntax/sps.ts";
import {
  accessUnits,
  parameterSets,
  type Patch,
  patched,
  type PictureSpec,
  type StreamSpec,
  type Values,
} from "./build.ts";
import { sei } from "./parts.ts";

/** A CPB specification at scale 0: `bitRate` is a multiple of 64 bit/s, and `size` of 16 bits. */
export function cpb(bitRate: number, size: number, cbr: number = 0): CpbSpecification {
  const [rate, bits] = [bitRate / 64 - 1, size / 16 - 1];
  const values = {
    bit_rate_value_minus1: rate,
    cpb_size_value_minus1: bits,
    bit_rate_du_value_minus1: rate,
    cpb_size_du_value_minus1: bits,
  };
  return patched(new CpbSpecification(), { ...values, cbr_flag: cbr });
}

/** An SPS patch for HRD parameters of one kind, the same for each sub-layer. */
export function withHrd(
  kind: "nal" | "vcl",
  cpbs: CpbSpecification[],
  subLayer: Values<SubLayerHrd> = {},
  common: Values<HrdParameters> = {},
): Patch<Sps> {
  return (sps) => {
    const sub_layers = Array.from(
      { length: sps.sps_max_sub_layers_minus1 + 1 },
      () => patched(new SubLayerHrd(), { cpb_cnt_minus1: cpbs.length - 1, [kind]: cpbs }, subLayer),
    );
    sps.vui.vui_hrd_parameters_present_flag = 1;
    patched(sps.vui.hrd_parameters, { [`${kind}_hrd_parameters_present_flag`]: 1, sub_layers }, common);
  };
}

export interface TimedPicture extends PictureSpec {
  /** Starts a buffering period with this initial delay and offset, in 90 kHz units, for every CPB. */
  period?: [delay: number, offset: number];
  periodValues?: Values<BufferingPeriod>;
  /** AuCpbRemovalDelayVal: ticks since the start of the buffering period. Default: the picture's index, or 1. */
  removal?: number;
  timing?: Values<PicTiming>;
  /** The size of its one slice NAL unit, which is what a VCL HRD counts. */
  bytes?: number;
}

/** Milliseconds in 90 kHz units. */
export const ms = (time: number): number => 90 * time;
/** A VCL buffer of 200 bytes, at which a byte arrives each millisecond. */
export const VBR: Patch<Sps>[] = [withHrd("vcl", [cpb(8000, 1600)])];
export const CBR: Patch<Sps>[] = [withHrd("vcl", [cpb(8000, 1600, 1)])];
/** At that rate, it is complete just when it is removed. */
export const FIRST: TimedPicture = { period: [ms(100), 0], bytes: 100 };

/** The timing messages of a picture, for the operation point up to `subLayer`. */
export function timingMessages(
  sps: Sps,
  picture: TimedPicture,
  index: number,
  subLayer: number = sps.sps_max_sub_layers_minus1,
): SeiMessage[] {
  const hrd = sps.vui.hrd_parameters;
  const pt = patched(new PicTiming(), {
    source_scan_type: 1,
    au_cpb_removal_delay_minus1: (picture.removal ?? (index || 1)) - 1,
  }, picture.timing);
  const messages = [sei(Sei.PIC_TIMING, (io) => picTiming(io, pt, sps.vui.frame_field_info_present_flag, hrd))];
  if (!picture.period) return messages;
  const [delay, offset] = picture.period;
  const delays = new Array(32).fill(patched(new InitialDelays(), {
    initial_cpb_removal_delay: delay,
    initial_cpb_removal_offset: offset,
    initial_alt_cpb_removal_delay: delay,
    initial_alt_cpb_removal_offset: offset,
  }));
  const bp = patched(new BufferingPeriod(), { nal: delays, vcl: delays }, picture.periodValues);
  return [sei(Sei.BUFFERING_PERIOD, (io) => bufferingPeriod(io, bp, hrd, subLayer)), ...messages];
}

/** A stream whose pictures have timing messages. The clock has 25 ticks a second unless `sps` changes it. */
export function timed(sps: Patch<Sps>[], pictures: TimedPicture[]): StreamSpec {
  const sets = parameterSets({ sps });
  const bare = accessUnits({
    sps,
    pictures: pictures.map((picture) => ({ ...picture, dataSize: 0, hash: false, after: [] })),
  });
  return {
    sps,
    pictures: pictures.map((picture, i) => ({
      ...picture,
      dataSize: picture.bytes === undefined ? picture.dataSize : picture.bytes - bare[i].at(-1)!.length,
      sei: [...timingMessages(sets.sps, picture, i), ...picture.sei ?? []],
    })),
  };
}
