// The fields of the boxes that are read, up to their tables or children (ISO/IEC 14496-12 and 23001-7).
import type { Coder } from "../../bits/coder.ts";
import { fourCc } from "./box_tree.ts";

export interface FullBox {
  version: number;
  flags: number;
}

function fullBox(io: Coder, box: FullBox): void {
  box.version = io.u("version", 8, box.version);
  box.flags = io.u("flags", 24, box.flags);
}

function code(io: Coder, name: string, value: string = "    "): string {
  return fourCc(io.bytes(name, 4, Uint8Array.from(value, (letter) => letter.charCodeAt(0))), 0);
}

function times(io: Coder, { version }: FullBox): void {
  io.u("creation_time", version === 1 ? 64 : 32, 0);
  io.u("modification_time", version === 1 ? 64 : 32, 0);
}

export interface FileType {
  major_brand: string;
  minor_version: number;
  compatible_brands: string[];
}

export function fileType(io: Coder, box: FileType): void {
  box.major_brand = code(io, "major_brand", box.major_brand);
  box.minor_version = io.u("minor_version", 32, box.minor_version);
  const brands = box.compatible_brands ??= [];
  for (let i = 0; io.reading ? io.bitsLeft >= 32 : i < brands.length; i++) {
    brands[i] = code(io, "compatible_brands", brands[i]);
  }
}

export interface TrackHeader extends FullBox {
  track_ID: number;
  alternate_group: number;
  /** In fixed point 16.16. */
  width: number;
  height: number;
}

const UNITY_MATRIX = [0x10000, 0, 0, 0, 0x10000, 0, 0, 0, 0x40000000];

export function trackHeader(io: Coder, box: TrackHeader): void {
  fullBox(io, box);
  times(io, box);
  box.track_ID = io.u("track_ID", 32, box.track_ID);
  io.u("reserved", 32, 0);
  io.u("duration", box.version === 1 ? 64 : 32, 0);
  io.u("reserved", 64, 0);
  io.signed("layer", 16, 0);
  box.alternate_group = io.signed("alternate_group", 16, box.alternate_group);
  io.signed("volume", 16, 0);
  io.u("reserved", 16, 0);
  UNITY_MATRIX.forEach((value, i) => io.signed("matrix", 32, value, i));
  box.width = io.u("width", 32, box.width);
  box.height = io.u("height", 32, box.height);
}

export interface MovieHeader extends FullBox {
  timescale: number;
}

/** The start of mvhd. */
export function movieHeader(io: Coder, box: MovieHeader): void {
  fullBox(io, box);
  times(io, box);
  box.timescale = io.u("timescale", 32, box.timescale);
  io.u("duration", box.version === 1 ? 64 : 32, 0);
}

export type MediaHeader = MovieHeader;

export function mediaHeader(io: Coder, box: MediaHeader): void {
  movieHeader(io, box);
  io.u("language", 16, 0x55c4);
  io.u("pre_defined", 16, 0);
}

export interface Handler extends FullBox {
  handler_type: string;
}

export function handler(io: Coder, box: Handler): void {
  fullBox(io, box);
  io.u("pre_defined", 32, 0);
  box.handler_type = code(io, "handler_type", box.handler_type);
}

export interface VisualSampleEntry {
  data_reference_index: number;
  width: number;
  height: number;
  compressorname: string;
}

export function visualSampleEntry(io: Coder, box: VisualSampleEntry): void {
  io.u("reserved", 48, 0);
  box.data_reference_index = io.u("data_reference_index", 16, box.data_reference_index);
  io.bytes("pre_defined", 16, new Uint8Array(16));
  box.width = io.u("width", 16, box.width);
  box.height = io.u("height", 16, box.height);
  io.u("horizresolution", 32, 0x480000);
  io.u("vertresolution", 32, 0x480000);
  io.u("reserved", 32, 0);
  io.u("frame_count", 16, 1);
  const given = box.compressorname ?? "";
  const name = io.bytes(
    "compressorname",
    32,
    new Uint8Array(32).map((_, i) => i ? given.charCodeAt(i - 1) : given.length),
  );
  box.compressorname = String.fromCharCode(...name.subarray(1, 1 + name[0]));
  io.u("depth", 16, 0x18);
  io.signed("pre_defined", 16, -1);
}

export interface ColourInformation {
  colour_type: string;
  colour_primaries?: number;
  transfer_characteristics?: number;
  matrix_coefficients?: number;
  full_range_flag?: number;
}

export function colourInformation(io: Coder, box: ColourInformation): void {
  box.colour_type = code(io, "colour_type", box.colour_type);
  if (box.colour_type !== "nclx" && box.colour_type !== "nclc") return;
  box.colour_primaries = io.u("colour_primaries", 16, box.colour_primaries!);
  box.transfer_characteristics = io.u("transfer_characteristics", 16, box.transfer_characteristics!);
  box.matrix_coefficients = io.u("matrix_coefficients", 16, box.matrix_coefficients!);
  if (box.colour_type === "nclc") return;
  box.full_range_flag = io.flag("full_range_flag", box.full_range_flag!);
  io.u("reserved", 7, 0);
}

export interface PixelAspectRatio {
  hSpacing: number;
  vSpacing: number;
}

export function pixelAspectRatio(io: Coder, box: PixelAspectRatio): void {
  box.hSpacing = io.u("hSpacing", 32, box.hSpacing);
  box.vSpacing = io.u("vSpacing", 32, box.vSpacing);
}

export interface EntryCount extends FullBox {
  entry_count: number;
}

/** The head of elst, stts, ctts, stsc, stco, co64, stss and senc. */
export function entryCount(io: Coder, box: EntryCount): void {
  fullBox(io, box);
  box.entry_count = io.u("entry_count", 32, box.entry_count);
}

export interface SampleSize extends FullBox {
  /** In stz2, the low byte is field_size. */
  sample_size: number;
  sample_count: number;
}

export function sampleSize(io: Coder, box: SampleSize): void {
  fullBox(io, box);
  box.sample_size = io.u("sample_size", 32, box.sample_size);
  box.sample_count = io.u("sample_count", 32, box.sample_count);
}

export interface SampleToGroup extends EntryCount {
  grouping_type: string;
  grouping_type_parameter?: number;
}

export function sampleToGroup(io: Coder, box: SampleToGroup): void {
  fullBox(io, box);
  box.grouping_type = code(io, "grouping_type", box.grouping_type);
  if (box.version === 1) {
    box.grouping_type_parameter = io.u("grouping_type_parameter", 32, box.grouping_type_parameter!);
  }
  box.entry_count = io.u("entry_count", 32, box.entry_count);
}

export interface SampleGroupDescription extends EntryCount {
  grouping_type: string;
  default_length?: number;
  default_group_description_index?: number;
}

export function sampleGroupDescription(io: Coder, box: SampleGroupDescription): void {
  fullBox(io, box);
  box.grouping_type = code(io, "grouping_type", box.grouping_type);
  if (box.version >= 1) box.default_length = io.u("default_length", 32, box.default_length!);
  if (box.version >= 2) {
    box.default_group_description_index = io.u(
      "default_group_description_index",
      32,
      box.default_group_description_index!,
    );
  }
  box.entry_count = io.u("entry_count", 32, box.entry_count);
}

export interface TrackExtends extends FullBox {
  track_ID: number;
  default_sample_description_index: number;
  default_sample_duration: number;
  default_sample_size: number;
  default_sample_flags: number;
}

export function trackExtends(io: Coder, box: TrackExtends): void {
  fullBox(io, box);
  box.track_ID = io.u("track_ID", 32, box.track_ID);
  box.default_sample_description_index = io.u(
    "default_sample_description_index",
    32,
    box.default_sample_description_index,
  );
  box.default_sample_duration = io.u("default_sample_duration", 32, box.default_sample_duration);
  box.default_sample_size = io.u("default_sample_size", 32, box.default_sample_size);
  box.default_sample_flags = io.u("default_sample_flags", 32, box.default_sample_flags);
}

export interface TrackFragmentHeader extends FullBox {
  track_ID: number;
  base_data_offset?: number;
  sample_description_index?: number;
  default_sample_duration?: number;
  default_sample_size?: number;
  default_sample_flags?: number;
}

export function trackFragmentHeader(io: Coder, box: TrackFragmentHeader): void {
  fullBox(io, box);
  box.track_ID = io.u("track_ID", 32, box.track_ID);
  if (box.flags & 1) box.base_data_offset = io.u("base_data_offset", 64, box.base_data_offset!);
  if (box.flags & 2) box.sample_description_index = io.u("sample_description_index", 32, box.sample_description_index!);
  if (box.flags & 8) box.default_sample_duration = io.u("default_sample_duration", 32, box.default_sample_duration!);
  if (box.flags & 16) box.default_sample_size = io.u("default_sample_size", 32, box.default_sample_size!);
  if (box.flags & 32) box.default_sample_flags = io.u("default_sample_flags", 32, box.default_sample_flags!);
}

export interface DecodeTime extends FullBox {
  baseMediaDecodeTime: number;
}

export function decodeTime(io: Coder, box: DecodeTime): void {
  fullBox(io, box);
  box.baseMediaDecodeTime = io.u("baseMediaDecodeTime", box.version === 1 ? 64 : 32, box.baseMediaDecodeTime);
}

export interface TrackRun extends FullBox {
  sample_count: number;
  data_offset?: number;
  first_sample_flags?: number;
}

export function trackRun(io: Coder, box: TrackRun): void {
  fullBox(io, box);
  box.sample_count = io.u("sample_count", 32, box.sample_count);
  if (box.flags & 1) box.data_offset = io.signed("data_offset", 32, box.data_offset!);
  if (box.flags & 4) box.first_sample_flags = io.u("first_sample_flags", 32, box.first_sample_flags!);
}

export interface TrackEncryption extends FullBox {
  default_crypt_byte_block: number;
  default_skip_byte_block: number;
  default_isProtected: number;
  default_Per_Sample_IV_Size: number;
  default_KID: Uint8Array;
}

export function trackEncryption(io: Coder, box: TrackEncryption): void {
  fullBox(io, box);
  io.u("reserved", 8, 0);
  box.default_crypt_byte_block = io.u("default_crypt_byte_block", 4, box.default_crypt_byte_block);
  box.default_skip_byte_block = io.u("default_skip_byte_block", 4, box.default_skip_byte_block);
  box.default_isProtected = io.u("default_isProtected", 8, box.default_isProtected);
  box.default_Per_Sample_IV_Size = io.u("default_Per_Sample_IV_Size", 8, box.default_Per_Sample_IV_Size);
  box.default_KID = io.bytes("default_KID", 16, box.default_KID);
}

export interface AuxiliarySizes extends FullBox {
  default_sample_info_size: number;
  sample_count: number;
}

function auxiliaryType(io: Coder, box: FullBox): void {
  fullBox(io, box);
  if (!(box.flags & 1)) return;
  code(io, "aux_info_type", "cenc");
  io.u("aux_info_type_parameter", 32, 0);
}

export function auxiliarySizes(io: Coder, box: AuxiliarySizes): void {
  auxiliaryType(io, box);
  box.default_sample_info_size = io.u("default_sample_info_size", 8, box.default_sample_info_size);
  box.sample_count = io.u("sample_count", 32, box.sample_count);
}

export interface AuxiliaryOffsets extends EntryCount {
  /** The first offset. */
  offset?: number;
}

export function auxiliaryOffsets(io: Coder, box: AuxiliaryOffsets): void {
  auxiliaryType(io, box);
  box.entry_count = io.u("entry_count", 32, box.entry_count);
  if (box.entry_count > 0) box.offset = io.u("offset", box.version === 0 ? 32 : 64, box.offset!, 0);
}
