// Builds tiny AV1 streams that conform, and decode to flat pictures.
import { byteAlignment, encodeLeb128 } from "../../../lib/av1/syntax/descriptors.ts";
import { FrameHeader, INTER_FRAME, isShown, KEY_FRAME } from "../../../lib/av1/syntax/frame.ts";
import { uncompressedHeader } from "../../../lib/av1/syntax/frame_header.ts";
import { metadataObu } from "../../../lib/av1/syntax/metadata.ts";
import {
  OBU_FRAME,
  OBU_FRAME_HEADER,
  OBU_SEQUENCE_HEADER,
  OBU_TEMPORAL_DELIMITER,
  OBU_TILE_GROUP,
  ObuHeader,
  obuOf,
  writeObu,
} from "../../../lib/av1/syntax/obu.ts";
import { References } from "../../../lib/av1/syntax/references.ts";
import { OperatingPointInfo, SequenceHeader, sequenceHeader } from "../../../lib/av1/syntax/sequence_header.ts";
import { TileGroupHeader, tileGroupHeader, tileSizeMinus1 } from "../../../lib/av1/syntax/tile_group.ts";
import { concatBytes } from "../../../lib/bits/bytes.ts";
import { BitWriter } from "../../../lib/bits/writer.ts";
import { FrameEncoder } from "./encoder/frame_encoder.ts";
import { BASE_Q_IDX } from "./encoder/residual.ts";

export { metadataObu };

/** The OBUs of one temporal unit. */
export type TemporalUnit = Uint8Array[];

/** A metadata OBU to add: its metadata_type, and its payload without trailing bits. */
export interface Metadata {
  type: number;
  payload: ArrayLike<number>;
}

export interface StreamOptions {
  /** How many temporal units; 2 by default. */
  frames?: number;
  /** Changes the sequence header, which starts as 64x64, 8-bit 4:2:0, Main profile, level 2.0, without timing. */
  sequence?(header: SequenceHeader): void;
  /** Every so many temporal units start with a sequence header and a key frame. By default only the first does. */
  keyInterval?: number;
  /** The metadata OBUs that go before the frame of a temporal unit. */
  metadata?(index: number): Metadata[];
  /** Changes the header of a temporal unit's frame. */
  frame?(header: FrameHeader, index: number): void;
  /** The size of a temporal unit's tile data, as in `FrameOptions`. */
  tileBytes?(index: number): number;
}

/** A low-overhead stream with one shown frame in each temporal unit. */
export function temporalUnits(options: StreamOptions = {}): TemporalUnit[] {
  const writer = new StreamWriter(options.sequence);
  return Array.from({ length: options.frames ?? 2 }, (_, index) => {
    const key = index % (options.keyInterval ?? Infinity) === 0;
    return [
      TEMPORAL_DELIMITER,
      ...key ? [writer.sequenceHeader()] : [],
      ...(options.metadata?.(index) ?? []).map(({ type, payload }) => metadataObu(type, payload)),
      writer.frame({
        frame_type: key ? KEY_FRAME : INTER_FRAME,
        edit: (header) => options.frame?.(header, index),
        tileBytes: options.tileBytes?.(index),
      }),
    ];
  });
}

/** The bytes of `temporalUnits(options)`. */
export function av1Stream(options: StreamOptions = {}): Uint8Array {
  return obuFile(temporalUnits(options));
}

export const TEMPORAL_DELIMITER: Uint8Array = obuOf(OBU_TEMPORAL_DELIMITER, []);

/** Sets 10-bit BT.2020 PQ with co-located chroma, as HDR10 and HDR10+ want it. */
export function hdrColour({ color_config }: SequenceHeader): void {
  Object.assign(color_config, {
    high_bitdepth: 1,
    color_description_present_flag: 1,
    color_primaries: 9,
    transfer_characteristics: 16,
    matrix_coefficients: 9,
    chroma_sample_position: 2,
  });
}

export function setSize(header: SequenceHeader, width: number, height: number): void {
  header.frame_width_bits_minus_1 = header.frame_height_bits_minus_1 = 15;
  header.max_frame_width_minus_1 = width - 1;
  header.max_frame_height_minus_1 = height - 1;
}

/** Signals a constant rate of `num / den` pictures a second. */
export function setFrameRate(header: SequenceHeader, num: number, den: number = 1): void {
  header.timing_info_present_flag = 1;
  Object.assign(header.timing_info, { time_scale: num, num_units_in_display_tick: den, equal_picture_interval: 1 });
}

export function setOperatingPoints(header: SequenceHeader, points: Partial<OperatingPointInfo>[]): void {
  header.operating_points_cnt_minus_1 = points.length - 1;
  header.operating_points = points.map((point) => Object.assign(new OperatingPointInfo(), point));
}

/** A frame: any fields of its header, and how to pack it. */
export interface FrameOptions extends Partial<FrameHeader> {
  /** Changes the header last, for fields that lie deeper. */
  edit?(header: FrameHeader): void;
  /** The size of each tile. Zeros pad it, as the standard allows; a tile that is cut short doesn't decode. */
  tileBytes?: number;
  /** Gives the OBU an extension header. */
  layer?: [temporal: number, spatial: number];
}

/** Writes OBUs one by one, and keeps the reference state that their syntax depends on. */
export class StreamWriter {
  readonly sequence: SequenceHeader = new SequenceHeader();
  private readonly references = new References();
  private readonly encoder = new FrameEncoder();
  private header = new FrameHeader();
  private tileData: Uint8Array[] = [];
  private obu: Partial<ObuHeader> = {};
  private shown = 0;

  constructor(edit?: (header: SequenceHeader) => void) {
    setSize(this.sequence, 64, 64);
    this.sequence.enable_order_hint = 1;
    this.sequence.order_hint_bits_minus_1 = 6;
    edit?.(this.sequence);
  }

  sequenceHeader(obu?: Partial<ObuHeader>): Uint8Array {
    return writeObu(OBU_SEQUENCE_HEADER, (io) => sequenceHeader(io, this.sequence), obu);
  }

  /** An OBU_FRAME. By default it is a shown inter frame that refers to slot 0 and replaces it. */
  frame(options: FrameOptions = {}): Uint8Array {
    const writer = this.writeHeader(options);
    byteAlignment(writer, 0);
    return obuOf(OBU_FRAME, concatBytes([writer.toBytes(), this.tiles({}, options.tileBytes)]), this.obu);
  }

  /** An OBU_FRAME_HEADER, for `tileGroup` to follow unless it shows an existing frame. */
  frameHeader(options: FrameOptions = {}): Uint8Array {
    const writer = this.writeHeader(options);
    writer.flag("trailing_one_bit", 1);
    return obuOf(OBU_FRAME_HEADER, writer.toBytes(), this.obu);
  }

  showExisting(slot: number, options: FrameOptions = {}): Uint8Array {
    return this.frameHeader({ show_existing_frame: 1, frame_to_show_map_idx: slot, ...options });
  }

  /** An OBU_TILE_GROUP of the last frame header: all its tiles, or those from `tg_start` to `tg_end`. */
  tileGroup(group: Partial<TileGroupHeader> = {}, obu: Partial<ObuHeader> = {}): Uint8Array {
    return obuOf(OBU_TILE_GROUP, this.tiles(group), { ...this.obu, ...obu });
  }

  /** The payload of a tile group of the last frame header. */
  tiles(fields: Partial<TileGroupHeader>, tileBytes?: number): Uint8Array {
    const present = { tile_start_and_end_present_flag: fields.tg_end === undefined ? 0 : 1 };
    const group = Object.assign(new TileGroupHeader(), present, fields);
    const writer = new BitWriter();
    tileGroupHeader(writer, group, this.header.tile_info);
    const tile = (n: number): Uint8Array => {
      // A faulty group may name a tile that the frame lacks.
      const data = this.tileData[n] ?? this.tileData[0];
      return tileBytes === undefined ? data : concatBytes([data, new Uint8Array(tileBytes)]).subarray(0, tileBytes);
    };
    for (let n = group.tg_start; n < group.tg_end; n++) {
      const data = tile(n);
      tileSizeMinus1(writer, this.header.tile_info, data.length - 1);
      writer.bytes("tile", data.length, data);
    }
    return concatBytes([writer.toBytes(), tile(group.tg_end)]);
  }

  private writeHeader({ edit, layer, tileBytes: _, ...fields }: FrameOptions): BitWriter {
    const order_hint = this.shown % (2 << this.sequence.order_hint_bits_minus_1);
    const defaults = { frame_type: INTER_FRAME, refresh_frame_flags: 1, order_hint };
    const header = this.header = Object.assign(new FrameHeader(), defaults, fields);
    if (!fields.quantization_params) header.quantization_params.base_q_idx = BASE_Q_IDX;
    edit?.(header);
    this.obu = layer ? { obu_extension_flag: 1, temporal_id: layer[0], spatial_id: layer[1] } : {};
    const writer = new BitWriter();
    uncompressedHeader(writer, header, this.sequence, this.references, Object.assign(new ObuHeader(), this.obu));
    this.references.update(header);
    const { tiles } = this.encoder.encode(header, this.sequence);
    if (!header.show_existing_frame) this.tileData = tiles;
    if (isShown(header)) this.shown++;
    return writer;
  }
}

/** The low-overhead format of section 5.2. */
export function obuFile(units: readonly TemporalUnit[]): Uint8Array {
  return concatBytes(units.flat());
}

export interface IvfOptions {
  fourcc?: string;
  /** The time base is `scale / rate` seconds; 1/25 by default. */
  rate?: number;
  scale?: number;
  timestamp?(index: number): number;
}

/** An IVF file with a frame for each temporal unit. */
export function ivfFile(units: readonly TemporalUnit[], options: IvfOptions = {}): Uint8Array {
  const { fourcc = "AV01", rate = 25, scale = 1, timestamp = (index: number): number => index } = options;
  const le = (size: number, value: number): number[] =>
    Array.from({ length: size }, (_, i) => Math.floor(value / 256 ** i) % 256);
  const text = (word: string): Uint8Array => new TextEncoder().encode(word);
  const frames = units.map(concatBytes).flatMap((data, i) => [le(4, data.length), le(8, timestamp(i)), data]);
  const header = [text("DKIF"), le(2, 0), le(2, 32), text(fourcc), le(2, 64), le(2, 64), le(4, rate), le(4, scale)];
  return concatBytes([...header, le(4, units.length), le(4, 0), ...frames]);
}

/** A part of an Annex B stream after its length. */
export function withLength(...parts: readonly ArrayLike<number>[]): Uint8Array {
  const body = concatBytes(parts);
  return concatBytes([encodeLeb128(body.length), body]);
}

/** The length-delimited format of Annex B. A frame unit ends where the next frame header starts another. */
export function annexBFile(units: readonly TemporalUnit[]): Uint8Array {
  return concatBytes(units.map((obus) => {
    const frameUnits: Uint8Array[][] = [[]];
    let hasFrame = false;
    for (const obu of obus) {
      const startsFrame = [OBU_FRAME, OBU_FRAME_HEADER].includes(obu[0] >> 3);
      if (startsFrame && hasFrame) frameUnits.push([]);
      hasFrame ||= startsFrame;
      frameUnits.at(-1)!.push(withLength(obu));
    }
    return withLength(...frameUnits.map((parts) => withLength(...parts)));
  }));
}
