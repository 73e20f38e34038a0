// Pieces that several HEVC suites share.
import type { Vector } from "../../../conformance/suite.ts";
import type { Coder } from "../../../lib/bits/coder.ts";
import type { Pps } from "../../../lib/hevc/syntax/pps.ts";
import { type SeiMessage, writeSeiPayload } from "../../../lib/hevc/syntax/sei.ts";
import type { Sps } from "../../../lib/hevc/syntax/sps.ts";
import { boundary, fieldBoundary } from "../recipe.ts";
import { hevcStream, type Patch, profile, type StreamSpec, type Values } from "./build.ts";

type More = Parameters<typeof fieldBoundary>[4];

/** An SPS patch for a level. 255 is level 8.5, which has no limits. */
export function level(idc: number): Values<Sps> {
  return { profile_tier_level: { general_level_idc: idc } };
}

/** SPS patches under which only the syntax's own ranges apply: no known profile, and no level limits. */
export const UNCONSTRAINED: Patch<Sps>[] = [profile(0), level(255), {
  profile_tier_level: { general: { tier_flag: 1 } },
}];

export function size(width: number, height: number): Values<Sps> {
  return { pic_width_in_luma_samples: width, pic_height_in_luma_samples: height };
}

/** An SPS patch for one entry for each sub-layer. */
export function ordering(
  buffering: number[],
  reorder: number[] = buffering.map(() => 0),
  latency: number[] = buffering.map(() => 0),
): Values<Sps> {
  return {
    sps_max_sub_layers_minus1: buffering.length - 1,
    sps_temporal_id_nesting_flag: Number(buffering.length === 1),
    ordering: {
      max_dec_pic_buffering_minus1: buffering,
      max_num_reorder_pics: reorder,
      max_latency_increase_plus1: latency,
    },
  };
}

/** SPS patches for a range extension profile, by its constraint flags, with the format that it is named for. */
export function extendedProfile(idc: number, depth: number, chroma: number, intra: number = 0): Patch<Sps>[] {
  const general = {
    max_14bit_constraint_flag: Number(depth <= 14),
    max_12bit_constraint_flag: Number(depth <= 12),
    max_10bit_constraint_flag: Number(depth <= 10),
    max_8bit_constraint_flag: Number(depth <= 8),
    max_422chroma_constraint_flag: Number(chroma <= 2),
    max_420chroma_constraint_flag: Number(chroma <= 1),
    max_monochrome_constraint_flag: Number(chroma === 0),
    intra_constraint_flag: intra,
    lower_bit_rate_constraint_flag: 1,
  };
  const format = { chroma_format_idc: chroma, bit_depth_luma_minus8: depth - 8, bit_depth_chroma_minus8: depth - 8 };
  return [profile(idc), { profile_tier_level: { general }, ...format }];
}

export const SPS_RANGE: Values<Sps> = { sps_extension_present_flag: 1, sps_range_extension_flag: 1 };
export const SPS_SCC: Values<Sps> = { sps_extension_present_flag: 1, sps_scc_extension_flag: 1 };
export const PPS_RANGE: Values<Pps> = { pps_extension_present_flag: 1, pps_range_extension_flag: 1 };
export const PPS_SCC: Values<Pps> = { pps_extension_present_flag: 1, pps_scc_extension_flag: 1 };

export function sei(payloadType: number, syntax: (io: Coder) => void): SeiMessage {
  return { payloadType, payload: writeSeiPayload(syntax) };
}

/** The vectors of "hevc/NAME", where one element takes a value on the boundary and one past it. */
export function edge(
  name: string,
  field: string,
  values: [number, number],
  spec: (value: number) => StreamSpec,
  more?: More,
): Vector[] {
  return fieldBoundary(`hevc/${name}`, field, values, (value) => hevcStream(spec(value)), more);
}

/** The vectors of a rule that `inRange` defines, at the upper bound and, where it is below 0, the lower. */
export function range(
  field: string,
  min: number,
  max: number,
  spec: (value: number) => StreamSpec,
  more?: More,
): Vector[] {
  const name = `${field.replaceAll("_", "-")}-range`;
  const lower = min < 0 ? edge(name, field, [min, min - 1], spec, { ...more, variant: "low" }) : [];
  return [...edge(name, field, [max, max + 1], spec, more), ...lower];
}

type Stream = StreamSpec | Uint8Array;

/** The vectors of "hevc/NAME", from two described streams. */
export function pair(
  name: string,
  [passAbout, pass]: [string, Stream],
  [failAbout, fail]: [string, Stream],
  { field, picture, also, alsoOnPass, ...common }: More & { field?: string; picture?: number } = {},
): Vector[] {
  const bytes = (stream: Stream): Uint8Array => stream instanceof Uint8Array ? stream : hevcStream(stream);
  return boundary(`hevc/${name}`, {
    ...common,
    pass: { about: passAbout, input: bytes(pass), also: alsoOnPass },
    fail: { about: failAbout, input: bytes(fail), field, picture, also },
  });
}
