// Shorthand that the AV1 suites share.
import type { Vector } from "../../../conformance/suite.ts";
import { KEY_FRAME } from "../../../lib/av1/syntax/frame.ts";
import { ObuHeader, obuHeader, obuOf } from "../../../lib/av1/syntax/obu.ts";
import type { OperatingPointInfo, SequenceHeader } from "../../../lib/av1/syntax/sequence_header.ts";
import { concatBytes } from "../../../lib/bits/bytes.ts";
import { BitReader } from "../../../lib/bits/reader.ts";
import { boundary, type RecipeInput, type Side } from "../recipe.ts";
import {
  type FrameOptions,
  setFrameRate,
  setOperatingPoints,
  setSize,
  StreamWriter,
  TEMPORAL_DELIMITER,
} from "./build.ts";

export const TD: Uint8Array = TEMPORAL_DELIMITER;
export const KEY: FrameOptions = { frame_type: KEY_FRAME };
export const HIDDEN: FrameOptions = { show_frame: 0, showable_frame: 1 };

export type Edit = (header: SequenceHeader) => void;
type Obus = (writer: StreamWriter) => Uint8Array[];

/** A temporal delimiter and a sequence header, then `obus`. */
export function opening(obus: Obus, ...edits: Edit[]): Uint8Array {
  const writer = new StreamWriter((header) => edits.forEach((edit) => edit(header)));
  return concatBytes([TD, writer.sequenceHeader(), ...obus(writer)]);
}

/** One temporal unit with a key frame. */
export function keyFrame(options: FrameOptions, ...edits: Edit[]): Uint8Array {
  return opening((w) => [w.frame({ ...KEY, ...options })], ...edits);
}

/** A temporal unit with a key frame, then a temporal delimiter and `obus`. */
export function afterKey(obus: Obus, ...edits: Edit[]): Uint8Array {
  return opening((w) => [w.frame(KEY), TD, ...obus(w)], ...edits);
}

export function fields(values: Partial<SequenceHeader>): Edit {
  return (header) => void Object.assign(header, values);
}

export function colour(values: Partial<SequenceHeader["color_config"]>): Edit {
  return (header) => void Object.assign(header.color_config, values);
}

export function point(values: Partial<OperatingPointInfo>): Edit {
  return (header) => void Object.assign(header.operating_points[0], values);
}

export function size(width: number, height: number, seq_level_idx: number = 0): Edit {
  return (header) => {
    setSize(header, width, height);
    header.operating_points[0].seq_level_idx = seq_level_idx;
  };
}

export function rate(num: number, den: number = 1): Edit {
  return (header) => setFrameRate(header, num, den);
}

export function layers(...idcs: number[]): Edit {
  return (header) => setOperatingPoints(header, idcs.map((operating_point_idc) => ({ operating_point_idc })));
}

/** Decoding schedule mode, with `ticks` decoding ticks to a second, and a constant frame rate that divides that. */
export function schedule(ticks: number, frameRate: number, parameters: Partial<OperatingPointInfo> = {}): Edit {
  return (header) => {
    setFrameRate(header, ticks, ticks / frameRate);
    header.decoder_model_info_present_flag = header.initial_display_delay_present_flag = 1;
    header.decoder_model_info = {
      buffer_delay_length_minus_1: 23,
      num_units_in_decoding_tick: 1,
      buffer_removal_time_length_minus_1: 23,
      frame_presentation_time_length_minus_1: 7,
    };
    point({
      decoder_model_present_for_this_op: 1,
      decoder_buffer_delay: 45_000,
      encoder_buffer_delay: 45_000,
      ...parameters,
    })(header);
  };
}

/** The fields of a frame that is removed from the smoothing buffer at this tick. */
export function removedAt(tick: number): FrameOptions {
  return { buffer_removal_time_present_flag: 1, buffer_removal_time: [tick] };
}

/** Uniform tiles, by the logarithms of their counts. */
export function tiles(columnsLog2: number, rowsLog2: number = 0): FrameOptions {
  return {
    edit({ tile_info }): void {
      tile_info.columns.log2 = columnsLog2;
      tile_info.rows.log2 = rowsLog2;
    },
  };
}

/** The OBU with another payload, or other header fields. */
export function rewrap(
  obu: Uint8Array,
  change: (payload: Uint8Array) => ArrayLike<number> = (payload) => payload,
  fields: Partial<ObuHeader> = {},
): Uint8Array {
  const [io, header] = [new BitReader(obu), new ObuHeader()];
  obuHeader(io, header);
  const payload = change(obu.slice(io.position >> 3));
  return obuOf(fields.obu_type ?? header.obu_type, payload, { ...header, obu_size: payload.length, ...fields });
}

/** A frame OBU whose last tile is padded with zeros until the OBU has `bytes` bytes. */
export function grownTo(bytes: number, obu: Uint8Array): Uint8Array {
  const grown = (extra: number): Uint8Array => rewrap(obu, (payload) => concatBytes([payload, new Uint8Array(extra)]));
  const guess = bytes - obu.length;
  const result = grown(guess - (grown(guess).length - bytes));
  if (result.length !== bytes) throw new RangeError(`No such OBU has ${bytes} bytes.`);
  return result;
}

export function repeat<T>(count: number, make: (index: number) => T[]): T[] {
  return Array.from({ length: count }, (_, index) => make(index)).flat();
}

interface More extends Pick<Side, "also" | "options"> {
  variant?: string;
  field?: string;
  picture?: number;
  alsoOnPass?: string[];
  /** The lowest level of the failing side. */
  lowestLevel?: string;
}

/** A `boundary` whose two inputs come from one function. `about` says what an input has. */
export function pair<T>(
  id: string,
  [pass, fail]: [T, T],
  about: (value: T) => string,
  build: (value: T) => RecipeInput,
  more: More = {},
): Vector[] {
  const { variant, field, picture, also, alsoOnPass, options, lowestLevel } = more;
  const profiles = lowestLevel === undefined ? undefined : [{ standard: "av1", lowestLevel }];
  return boundary(id, {
    variant,
    options,
    pass: { about: about(pass), input: build(pass), also: alsoOnPass },
    fail: { about: about(fail), input: build(fail), also, field, picture, profiles },
  });
}

/** A `pair` whose inputs differ in one way. `build` is told which is the faulty one. */
export function either(
  id: string,
  good: string,
  bad: string,
  build: (faulty: boolean) => RecipeInput,
  more?: More,
): Vector[] {
  return pair(id, [false, true], (faulty) => faulty ? bad : good, build, more);
}
