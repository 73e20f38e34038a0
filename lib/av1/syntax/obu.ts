import { concatBytes } from "../../bits/bytes.ts";
import type { Coder } from "../../bits/coder.ts";
import { BitWriter } from "../../bits/writer.ts";
import { leb128 } from "./descriptors.ts";

export const OBU_SEQUENCE_HEADER = 1;
export const OBU_TEMPORAL_DELIMITER = 2;
export const OBU_FRAME_HEADER = 3;
export const OBU_TILE_GROUP = 4;
export const OBU_METADATA = 5;
export const OBU_FRAME = 6;
export const OBU_REDUNDANT_FRAME_HEADER = 7;
export const OBU_TILE_LIST = 8;
export const OBU_PADDING = 15;

const OBU_NAMES: Readonly<Record<number, string>> = {
  [OBU_SEQUENCE_HEADER]: "sequence_header_obu",
  [OBU_TEMPORAL_DELIMITER]: "temporal_delimiter_obu",
  [OBU_FRAME_HEADER]: "frame_header_obu",
  [OBU_TILE_GROUP]: "tile_group_obu",
  [OBU_METADATA]: "metadata_obu",
  [OBU_FRAME]: "frame_obu",
  [OBU_REDUNDANT_FRAME_HEADER]: "frame_header_obu",
  [OBU_TILE_LIST]: "tile_list_obu",
  [OBU_PADDING]: "padding_obu",
};

/** The name of the syntax structure that an OBU of this type holds. */
export function obuName(type: number): string {
  return OBU_NAMES[type] ?? "reserved_obu";
}

export function isReservedObu(type: number): boolean {
  return type === 0 || (type > OBU_TILE_LIST && type < OBU_PADDING);
}

/** Whether OBUs of this type are part of a frame, and so belong to a layer. */
export function isFramePart(type: number): boolean {
  return type >= OBU_FRAME_HEADER && type <= OBU_REDUNDANT_FRAME_HEADER && type !== OBU_METADATA;
}

export function holdsTileData(type: number): boolean {
  return type === OBU_FRAME || type === OBU_TILE_GROUP || type === OBU_TILE_LIST;
}

/** obu_header() with its extension, and the obu_size that follows it. */
export class ObuHeader {
  obu_forbidden_bit = 0;
  obu_type = 0;
  obu_extension_flag = 0;
  obu_has_size_field = 1;
  obu_reserved_1bit = 0;
  temporal_id = 0;
  spatial_id = 0;
  extension_header_reserved_3bits = 0;
  /** 0 where it is not coded. */
  obu_size = 0;
}

/** 5.3.1 to 5.3.3 */
export function obuHeader(io: Coder, h: ObuHeader): void {
  h.obu_forbidden_bit = io.flag("obu_forbidden_bit", h.obu_forbidden_bit);
  h.obu_type = io.u("obu_type", 4, h.obu_type);
  h.obu_extension_flag = io.flag("obu_extension_flag", h.obu_extension_flag);
  h.obu_has_size_field = io.flag("obu_has_size_field", h.obu_has_size_field);
  h.obu_reserved_1bit = io.flag("obu_reserved_1bit", h.obu_reserved_1bit);
  if (h.obu_extension_flag) {
    h.temporal_id = io.u("temporal_id", 3, h.temporal_id);
    h.spatial_id = io.u("spatial_id", 2, h.spatial_id);
    h.extension_header_reserved_3bits = io.u("extension_header_reserved_3bits", 3, h.extension_header_reserved_3bits);
  } else {
    h.temporal_id = h.spatial_id = h.extension_header_reserved_3bits = 0;
  }
  h.obu_size = h.obu_has_size_field ? leb128(io, "obu_size", h.obu_size) : 0;
}

/** Whether the layer of an OBU is among those that an operating_point_idc selects. */
export function inLayers(idc: number, obu: ObuHeader): boolean {
  return idc === 0 || ((idc >> obu.temporal_id) & (idc >> (obu.spatial_id + 8)) & 1) === 1;
}

/** Whether a decoder of the operating point reads this OBU, where it would otherwise call drop_obu(). */
export function inOperatingPoint(idc: number, obu: ObuHeader): boolean {
  return obu.obu_extension_flag === 0 || obu.obu_type === OBU_SEQUENCE_HEADER ||
    obu.obu_type === OBU_TEMPORAL_DELIMITER || inLayers(idc, obu);
}

/** An OBU around a finished payload. It has a size field unless `header` says otherwise. */
export function obuOf(type: number, payload: ArrayLike<number>, header: Partial<ObuHeader> = {}): Uint8Array {
  const writer = new BitWriter();
  obuHeader(writer, Object.assign(new ObuHeader(), { obu_size: payload.length }, header, { obu_type: type }));
  return concatBytes([writer.toBytes(), payload]);
}

/** Writes a whole OBU: its header, the structure and trailing bits. */
export function writeObu(type: number, syntax: (io: Coder) => void, header?: Partial<ObuHeader>): Uint8Array {
  const writer = new BitWriter();
  syntax(writer);
  writer.flag("trailing_one_bit", 1);
  return obuOf(type, writer.toBytes(), header);
}
