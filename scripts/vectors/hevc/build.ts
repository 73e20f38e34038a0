// Builds tiny HEVC streams for vectors and tests. Their pictures are flat, and come from encoder/.
import { concatBytes } from "../../../lib/bits/bytes.ts";
import { BitWriter } from "../../../lib/bits/writer.ts";
import { accessUnitDelimiter, isIrap, Nal } from "../../../lib/hevc/syntax/nal.ts";
import { pictureParameterSet, Pps } from "../../../lib/hevc/syntax/pps.ts";
import { nalUnitOf, writeNalUnit } from "../../../lib/hevc/syntax/rbsp.ts";
import { ShortTermRefPicSet } from "../../../lib/hevc/syntax/ref_pic_set.ts";
import { Sei, type SeiMessage, writeSeiUnit } from "../../../lib/hevc/syntax/sei.ts";
import { sliceSegmentHeader } from "../../../lib/hevc/syntax/slice.ts";
import { SliceHeader, SliceType } from "../../../lib/hevc/syntax/slice_header.ts";
import { sequenceParameterSet, Sps } from "../../../lib/hevc/syntax/sps.ts";
import { videoParameterSet, Vps } from "../../../lib/hevc/syntax/vps.ts";
import { grey } from "./encoder/colour.ts";
import { pictureHash } from "./encoder/hash.ts";
import { FlatPictures, isEncodable, type PictureHeaders } from "./encoder/pictures.ts";
import { type EntryPoints, MIN_DATA_SIZE, padded, padsTo, setEntryPoints } from "./encoder/segments.ts";
import type { SegmentData } from "./encoder/slice_data.ts";

/** Values to put into a struct, at any depth, or a function that changes it. A list replaces the list. */
export type Patch<T> = Values<T> | ((struct: T) => void);
export type Values<T> = {
  [K in keyof T]?: T[K] extends unknown[] | Uint8Array | number | undefined ? T[K] : Patch<NonNullable<T[K]>>;
};

/** Applies each patch in turn. A key that the struct lacks is a mistake in the recipe. */
export function patched<T extends object>(struct: T, ...patches: (Patch<T> | undefined)[]): T {
  const target = struct as Record<string, unknown>;
  for (const patch of patches) {
    if (typeof patch === "function") patch(struct);
    for (const [key, value] of typeof patch === "object" ? Object.entries(patch) : []) {
      if (!(key in struct)) throw new Error(`${struct.constructor.name} has no ${key}.`);
      const nested = typeof target[key] === "object" && (typeof value === "function" || value?.constructor === Object);
      if (nested) patched(target[key] as object, value as object);
      else target[key] = value;
    }
  }
  return struct;
}

export interface PictureSpec {
  /** Default: IDR_N_LP for the first picture, TRAIL_R for the others. */
  type?: number;
  temporalId?: number;
  /** Default: the picture's index, or 0 for an IDR picture. */
  poc?: number;
  /** The order counts of the pictures that it refers to. With none, its slices are I slices; otherwise P slices. */
  refs?: number[];
  /** The order counts of pictures that it keeps for later ones. */
  keeps?: number[];
  /** Changes to the header of each slice segment. Default: one slice. Entry points that they don't set are true. */
  slices?: Patch<SliceHeader>[];
  /** Bytes of slice data in each segment, reached with cabac_zero_words. If no picture fits, the data is filler. */
  dataSize?: number;
  /** Follows the slices with the MD5 of the picture. Default: as in the stream, unless it has a hash message already. */
  hash?: boolean;
  /** Starts the access unit with a delimiter of this pic_type. */
  delimiter?: number;
  /** Puts the parameter sets in this access unit. Default: only in the first. */
  parameterSets?: boolean;
  /** Prefix SEI messages, each in a NAL unit of its own. */
  sei?: SeiMessage[];
  /** Whole NAL units to put before and after the slices. */
  before?: Uint8Array[];
  after?: Uint8Array[];
}

export interface StreamSpec {
  /** Applied after the VPS has taken its sub-layers, profile and ordering from the SPS. */
  vps?: Patch<Vps>;
  /** Applied to an SPS for 64x64 Main 10 at level 2, 25 pictures a second, with no colour description. */
  sps?: Patch<Sps> | Patch<Sps>[];
  pps?: Patch<Pps>;
  /** Default: one IDR picture. */
  pictures?: PictureSpec[];
  /** Gives each picture a decoded picture hash SEI message. Default: true. */
  hash?: boolean;
}

/** An SPS patch for a colour description. */
export function colour(primaries: number, transfer: number, matrix: number, fullRange: number = 0): Values<Sps> {
  return {
    vui: {
      video_signal_type_present_flag: 1,
      video_full_range_flag: fullRange,
      colour_description_present_flag: 1,
      colour_primaries: primaries,
      transfer_characteristics: transfer,
      matrix_coeffs: matrix,
    },
  };
}

/** An SPS patch that declares a profile, with only its own compatibility flag. */
export function profile(idc: number): Values<Sps> {
  const flags = Array.from({ length: 32 }, (_, j) => Number(j === idc));
  return { profile_tier_level: { general: { profile_idc: idc, profile_compatibility_flag: flags } } };
}

/** The parameter sets of a stream, as structs. */
export function parameterSets(spec: StreamSpec = {}): { vps: Vps; sps: Sps; pps: Pps } {
  const sps = patched(new Sps(), profile(2), {
    sps_temporal_id_nesting_flag: 1,
    profile_tier_level: {
      general: { progressive_source_flag: 1, frame_only_constraint_flag: 1 },
      general_level_idc: 60,
    },
    chroma_format_idc: 1,
    pic_width_in_luma_samples: 64,
    pic_height_in_luma_samples: 64,
    bit_depth_luma_minus8: 2,
    bit_depth_chroma_minus8: 2,
    log2_max_pic_order_cnt_lsb_minus4: 4,
    ordering: {
      sub_layer_ordering_info_present_flag: 1,
      max_dec_pic_buffering_minus1: [4],
      max_num_reorder_pics: [2],
      max_latency_increase_plus1: [0],
    },
    log2_diff_max_min_luma_coding_block_size: 2,
    log2_diff_max_min_luma_transform_block_size: 2,
    vui_parameters_present_flag: 1,
    vui: { vui_timing_info_present_flag: 1, vui_num_units_in_tick: 1, vui_time_scale: 25 },
  }, ...[spec.sps].flat());
  const { prefix: _, ...ordering } = structuredClone({ ...sps.ordering });
  const vps = patched(new Vps(), {
    vps_max_sub_layers_minus1: sps.sps_max_sub_layers_minus1,
    vps_temporal_id_nesting_flag: sps.sps_temporal_id_nesting_flag,
    profile_tier_level: {
      general: structuredClone({ ...sps.profile_tier_level.general }),
      general_level_idc: sps.profile_tier_level.general_level_idc,
    },
    ordering,
  }, spec.vps);
  return { vps, sps, pps: patched(new Pps(), spec.pps) };
}

/** The VPS, SPS and PPS of a stream, as NAL units. */
export function parameterSetUnits(spec: StreamSpec = {}): [vps: Uint8Array, sps: Uint8Array, pps: Uint8Array] {
  const { vps, sps, pps } = parameterSets(spec);
  return [
    writeNalUnit(Nal.VPS, (io) => videoParameterSet(io, vps)),
    writeNalUnit(Nal.SPS, (io) => sequenceParameterSet(io, sps)),
    writeNalUnit(Nal.PPS, (io) => pictureParameterSet(io, pps)),
  ];
}

/** A reference picture set with these POC differences, of which `unused` are kept for later pictures. */
export function refPicSet(used: number[], unused: number[] = []): ShortTermRefPicSet {
  const side = (sign: number): number[] =>
    [...used, ...unused].filter((delta) => Math.sign(delta) === sign).sort((a, b) => sign * (a - b));
  const gaps = (deltas: number[]): number[] => deltas.map((delta, i) => Math.abs(delta - (deltas[i - 1] ?? 0)) - 1);
  const flags = (deltas: number[]): number[] => deltas.map((delta) => Number(used.includes(delta)));
  const [before, after] = [side(-1), side(1)];
  return patched(new ShortTermRefPicSet(), {
    num_negative_pics: before.length,
    num_positive_pics: after.length,
    delta_poc_s0_minus1: gaps(before),
    used_by_curr_pic_s0_flag: flags(before),
    delta_poc_s1_minus1: gaps(after),
    used_by_curr_pic_s1_flag: flags(after),
  });
}

const UNSET = -1;
const typeOf = (unit: Uint8Array): number => unit[0] >> 1;
const isHashUnit = (unit: Uint8Array): boolean =>
  (typeOf(unit) === Nal.SUFFIX_SEI || typeOf(unit) === Nal.PREFIX_SEI) && unit[2] === Sei.PICTURE_HASH;

function headerBytes({ type, sps, pps }: PictureHeaders, header: SliceHeader): Uint8Array {
  const writer = new BitWriter();
  sliceSegmentHeader(writer, header, type, sps, pps);
  return writer.toBytes();
}

/** The headers of a picture, still without entry points, and what its recipe says of those. */
function pictureHeaders(picture: PictureSpec, index: number, sps: Sps, pps: Pps): [PictureHeaders, EntryPoints[]] {
  const { type = index === 0 ? Nal.IDR_N_LP : Nal.TRAIL_R, temporalId = 0, poc = index, refs = [] } = picture;
  const planes = sps.separate_colour_plane_flag ? [0, 1, 2] : [0];
  const patches = picture.slices ?? planes.map((colour_plane_id) => ({ colour_plane_id, slice_segment_address: 0 }));
  const headers = patches.map((patch, k) =>
    patched(new SliceHeader(), {
      num_entry_point_offsets: UNSET,
      offset_len_minus1: UNSET,
      first_slice_segment_in_pic_flag: Number(k === 0),
      slice_pic_parameter_set_id: pps.pps_pic_parameter_set_id,
      slice_segment_address: k,
      slice_type: refs.length === 0 || isIrap(type) ? SliceType.I : SliceType.P,
      slice_pic_order_cnt_lsb: poc & (sps.MaxPicOrderCntLsb - 1),
      st_ref_pic_set: refPicSet(refs.map((ref) => ref - poc), picture.keeps?.map((ref) => ref - poc)),
    }, patch)
  );
  const all = { type, temporalId, sps, pps, headers };
  const ifSet = (value: number): number | undefined => value === UNSET ? undefined : value;
  const entryPoints = headers.map((header) => {
    const given = {
      num_entry_point_offsets: ifSet(header.num_entry_point_offsets),
      offset_len_minus1: ifSet(header.offset_len_minus1),
      entry_point_offset_minus1: header.entry_point_offset_minus1,
    };
    header.num_entry_point_offsets = 0;
    // Writing fills in the inferred values that the encoder needs.
    headerBytes(all, header);
    return given;
  });
  return [all, entryPoints];
}

/** The NAL units of each access unit, without start codes. */
export function accessUnits(spec: StreamSpec = {}): Uint8Array[][] {
  const { sps, pps } = parameterSets(spec);
  // Writing fills in the derived values that slice headers need.
  sequenceParameterSet(new BitWriter(), sps);
  const encoder = new FlatPictures();
  return (spec.pictures ?? [{}]).map((picture, index) => {
    const { dataSize, delimiter, sei = [], before = [], after = [] } = picture;
    const [all, entryPoints] = pictureHeaders(picture, index, sps, pps);
    const { type, temporalId, headers } = all;
    const fits = (segments: SegmentData[]): boolean =>
      dataSize === undefined || segments.every((data) => padsTo(data, dataSize));
    const { coded } = encoder.next(all, (dataSize ?? Infinity) >= MIN_DATA_SIZE ? fits : undefined);
    if (after.some((unit) => typeOf(unit) === Nal.EOS)) encoder.endOfSequence();
    const slices = headers.map((header, k) => {
      setEntryPoints(header, coded?.segments[k] ?? [], entryPoints[k]);
      return concatBytes([nalUnitOf(type, headerBytes(all, header), temporalId), padded(coded?.segments[k], dataSize)]);
    });
    const hasHash = [...before, ...after].some(isHashUnit) ||
      sei.some(({ payloadType }) => payloadType === Sei.PICTURE_HASH);
    const hashes = (picture.hash ?? spec.hash ?? !hasHash) && isEncodable(sps)
      ? [{ payloadType: Sei.PICTURE_HASH, payload: pictureHash({ sps, colour: coded?.colour ?? grey(sps) }) }]
      : [];
    return [
      ...delimiter === undefined
        ? []
        : [writeNalUnit(Nal.AUD, (io) => accessUnitDelimiter(io, { pic_type: delimiter }), temporalId)],
      ...picture.parameterSets ?? index === 0 ? parameterSetUnits(spec) : [],
      ...sei.map((message) => writeSeiUnit([message], Nal.PREFIX_SEI, temporalId)),
      ...before,
      ...slices,
      ...hashes.map((message) => writeSeiUnit([message], Nal.SUFFIX_SEI, temporalId)),
      ...after,
    ];
  });
}

/** NAL units as a byte stream, each after a four-byte start code. */
export function annexB(units: Uint8Array[]): Uint8Array {
  return concatBytes(units.flatMap((unit) => [[0, 0, 0, 1], unit]));
}

/** A whole raw stream. */
export function hevcStream(spec: StreamSpec = {}): Uint8Array {
  return annexB(accessUnits(spec).flat());
}
