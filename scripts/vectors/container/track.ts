// Turns a tiny stream into the samples and the decoder configuration that the MP4 and Matroska builders take.
import { Av1Parser } from "../../../lib/av1/parser.ts";
import { OBU_SEQUENCE_HEADER, OBU_TEMPORAL_DELIMITER } from "../../../lib/av1/syntax/obu.ts";
import { concatBytes } from "../../../lib/bits/bytes.ts";
import type { Coder } from "../../../lib/bits/coder.ts";
import { BitWriter } from "../../../lib/bits/writer.ts";
import { obuType } from "../../../lib/container/av1/framing.ts";
import {
  type Av1Configuration,
  av1Configuration,
  type HevcConfiguration,
  hevcConfiguration,
} from "../../../lib/container/decoder_configuration.ts";
import { isIrap, Nal } from "../../../lib/hevc/syntax/nal.ts";
import { profileInfo } from "../../../lib/hevc/syntax/profile_tier_level.ts";
import type { Codec } from "../../../lib/media/unit.ts";
import { type TemporalUnit, temporalUnits } from "../av1/build.ts";
import { accessUnits, parameterSets, parameterSetUnits, type StreamSpec } from "../hevc/build.ts";

export interface CodedSample {
  data: Uint8Array;
  sync: boolean;
}

/** A stream in the form in which MP4 and Matroska store it. */
export interface CodedTrack {
  codec: Codec;
  /** The body of hvcC or av1C. */
  configuration: Uint8Array;
  samples: CodedSample[];
  width: number;
  height: number;
}

/** The bytes that a syntax function writes for `value`. */
export function written<T>(syntax: (io: Coder, value: T) => void, value: T): Uint8Array {
  const writer = new BitWriter();
  syntax(writer, value);
  return writer.toBytes();
}

/** Big-endian integers of `size` bytes each. */
export function integers(size: number, ...values: number[]): Uint8Array {
  return written((io) => values.forEach((value) => io.u("value", 8 * size, value)), undefined);
}

/** The Latin-1 bytes of a text. */
export function latin1(text: string): Uint8Array {
  return Uint8Array.from(text, (letter) => letter.charCodeAt(0));
}

export interface HevcCarriage {
  /** Keep the parameter sets in the samples too, as hev1 allows. */
  inBand?: boolean;
  /** Changes to the record, whose values come from the SPS. */
  record?: Partial<HevcConfiguration> | ((record: HevcConfiguration) => void);
  /** The access units, in place of those of the spec. */
  units?: Uint8Array[][];
}

const typeOf = (unit: Uint8Array): number => unit[0] >> 1;

/** The stream of a spec for the HEVC builder. */
export function hevcTrack(
  spec: StreamSpec = {},
  { inBand, record: patch, units = accessUnits(spec) }: HevcCarriage = {},
): CodedTrack {
  const { sps } = parameterSets(spec);
  const { general, general_level_idc } = sps.profile_tier_level;
  const flags = new DataView(written((io) => profileInfo(io, general, "general_"), undefined).buffer);
  const record: HevcConfiguration = {
    configurationVersion: 1,
    general_profile_space: general.profile_space,
    general_tier_flag: general.tier_flag,
    general_profile_idc: general.profile_idc,
    general_profile_compatibility_flags: flags.getUint32(1),
    general_constraint_indicator_flags: flags.getUint16(5) * 2 ** 32 + flags.getUint32(7),
    general_level_idc,
    min_spatial_segmentation_idc: 0,
    parallelismType: 0,
    chroma_format_idc: sps.chroma_format_idc,
    bit_depth_luma_minus8: sps.bit_depth_luma_minus8,
    bit_depth_chroma_minus8: sps.bit_depth_chroma_minus8,
    avgFrameRate: 0,
    constantFrameRate: 0,
    numTemporalLayers: sps.sps_max_sub_layers_minus1 + 1,
    temporalIdNested: sps.sps_temporal_id_nesting_flag,
    lengthSizeMinusOne: 3,
    arrays: parameterSetUnits(spec).map((unit) => ({
      array_completeness: Number(!inBand),
      NAL_unit_type: typeOf(unit),
      nalUnit: [unit],
    })),
  };
  if (typeof patch === "function") patch(record);
  else Object.assign(record, patch);
  const samples = units.map((all) => {
    const kept = all.filter((unit) => inBand || typeOf(unit) < Nal.VPS || typeOf(unit) > Nal.PPS);
    return {
      data: concatBytes(kept.flatMap((unit) => [integers(record.lengthSizeMinusOne + 1, unit.length), unit])),
      sync: all.some((unit) => isIrap(typeOf(unit))),
    };
  });
  const [across, down] = [sps.chroma_format_idc % 3 === 0 ? 1 : 2, sps.chroma_format_idc === 1 ? 2 : 1];
  return {
    codec: "hevc",
    configuration: written(hevcConfiguration, record),
    samples,
    width: sps.pic_width_in_luma_samples - across * (sps.conf_win_left_offset + sps.conf_win_right_offset),
    height: sps.pic_height_in_luma_samples - down * (sps.conf_win_top_offset + sps.conf_win_bottom_offset),
  };
}

export interface Av1Carriage {
  /** Changes to the record, whose values come from the first sequence header. */
  record?: Partial<Av1Configuration>;
  /** Default: the first sequence header. */
  configObus?: Uint8Array[];
  /** Keep the temporal delimiters in the samples. */
  delimiters?: boolean;
}

/** Temporal units from the AV1 builder. Those with a sequence header are the sync samples. */
export function av1Track(units: TemporalUnit[] = temporalUnits(), carriage: Av1Carriage = {}): CodedTrack {
  const isSequenceHeader = (obu: Uint8Array): boolean => obuType(obu[0]) === OBU_SEQUENCE_HEADER;
  const header = units.flat().find(isSequenceHeader)!;
  const sequence = new Av1Parser().parse({ bytes: header, start: 0, end: header.length }).sequence!;
  const { operating_points: [point], color_config: colour } = sequence;
  const record = written(av1Configuration, {
    marker: 1,
    version: 1,
    seq_profile: sequence.seq_profile,
    seq_level_idx_0: point.seq_level_idx,
    seq_tier_0: point.seq_tier,
    high_bitdepth: colour.high_bitdepth,
    twelve_bit: colour.twelve_bit,
    monochrome: colour.mono_chrome,
    chroma_subsampling_x: colour.subsampling_x,
    chroma_subsampling_y: colour.subsampling_y,
    chroma_sample_position: colour.chroma_sample_position,
    initial_presentation_delay_present: 0,
    initial_presentation_delay_minus_one: 0,
    ...carriage.record,
  });
  return {
    codec: "av1",
    configuration: concatBytes([record, ...carriage.configObus ?? [header]]),
    samples: units.map((obus) => ({
      data: concatBytes(obus.filter((obu) => carriage.delimiters || obuType(obu[0]) !== OBU_TEMPORAL_DELIMITER)),
      sync: obus.some(isSequenceHeader),
    })),
    width: sequence.max_frame_width_minus_1 + 1,
    height: sequence.max_frame_height_minus_1 + 1,
  };
}
