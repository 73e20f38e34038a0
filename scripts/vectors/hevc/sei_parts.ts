// Builds SEI messages from the values of their elements, and the vectors of their rules from tables.
import type { Vector } from "../../../conformance/suite.ts";
import { type Element, FieldCoder, Fields } from "../../../lib/hevc/sei/fields.ts";
import { KINDS } from "../../../lib/hevc/sei/picture_messages.ts";
import { Nal } from "../../../lib/hevc/syntax/nal.ts";
import { Sei, type SeiMessage, writeSeiUnit } from "../../../lib/hevc/syntax/sei.ts";
import { RecoveryPoint, recoveryPoint } from "../../../lib/hevc/syntax/sei_payloads.ts";
import type { Sps } from "../../../lib/hevc/syntax/sps.ts";
import { accessUnits, annexB, parameterSets, type Patch, patched, type StreamSpec, type Values } from "./build.ts";
import { edge, sei } from "./parts.ts";

/** By name. An element that is left out is 0. */
export type Elements = Record<string, Element>;

/** A message of a type that the table of kinds has the syntax of. */
export function message(
  type: number,
  values: Elements = {},
  nested: SeiMessage[] = [],
  spec: StreamSpec = {},
): SeiMessage {
  return written(type, new Fields(structuredClone(values), nested), spec);
}

function written(type: number, fields: Fields, spec: StreamSpec): SeiMessage {
  return sei(type, (io) => KINDS.get(type)!.syntax!(new FieldCoder(io, fields), parameterSets(spec).sps));
}

export function raw(payloadType: number, ...bytes: number[]): SeiMessage {
  return { payloadType, payload: new Uint8Array(bytes) };
}

export function recovery(recovery_poc_cnt: number, broken_link_flag: number = 0): SeiMessage {
  const point = patched(new RecoveryPoint(), { recovery_poc_cnt, broken_link_flag });
  return sei(Sei.RECOVERY_POINT, (io) => recoveryPoint(io, point));
}

export const suffix = (...messages: SeiMessage[]): Uint8Array => writeSeiUnit(messages, Nal.SUFFIX_SEI);

/** One picture with these prefix messages. */
export const carrying = (...messages: SeiMessage[]): StreamSpec => ({ pictures: [{ sei: messages }] });

/** One picture for each list of prefix messages. */
export const sequence = (...lists: SeiMessage[][]): StreamSpec => ({ pictures: lists.map((sei) => ({ sei })) });

/** The stream, with `unit` before the last slice segment of its last picture. */
export function beforeLastSlice(spec: StreamSpec, unit: Uint8Array): Uint8Array {
  const units = accessUnits({ ...spec, hash: false }).flat();
  return annexB(units.toSpliced(units.findLastIndex((other) => other[0] >> 1 < Nal.VPS), 0, unit));
}

/** An SPS patch that allows frame packing and projections, or rules them out. */
export function nonPacked(non_packed_constraint_flag: number): Values<Sps> {
  return { profile_tier_level: { general: { non_packed_constraint_flag } } };
}

/** What a message needs besides the element under test. */
export interface Setting {
  values?: Elements | ((value: number) => Elements);
  nested?: SeiMessage[];
  /** Messages that come before it. */
  after?: SeiMessage[];
  sps?: Patch<Sps>[];
  pps?: StreamSpec["pps"];
}

/** An element with its subscripts, a value on its boundary and one past it. */
export type Limit = [field: string, pass: number, fail: number, setting?: Setting];

/** The vectors of "hevc/NAME", for messages of `type`. The setting of a limit adds to `common`. */
export function limits(name: string, type: number, common: Setting, rows: Limit[]): Vector[] {
  return rows.flatMap(([field, pass, fail, own = {}], row) => {
    const [element, ...subscripts] = field.split(/[[\]]+/).filter(Boolean);
    const stream = (value: number): StreamSpec => {
      const { nested, after = [], sps, pps } = { ...common, ...own };
      const values = [common.values, own.values].map((part) => typeof part === "function" ? part(value) : part);
      const fields = new Fields(structuredClone(Object.assign({}, ...values)), nested);
      fields.set(element, value, ...subscripts.map(Number));
      return { sps, pps, ...carrying(...after, written(type, fields, { sps })) };
    };
    const earlier = rows.slice(0, row).filter(([other]) => other.split("[")[0] === element).length;
    const variant = element.replaceAll("_", "-") + (earlier > 0 ? `-${earlier + 1}` : "");
    return edge(name, field, [pass, fail], stream, { variant });
  });
}

/** The limit of an identifying number. */
export const id = (field: string, setting?: Setting): Limit => [field, 2 ** 32 - 2, 2 ** 32 - 1, setting];

/** The limits at both ends of a range. */
export function within(field: string, min: number, max: number, setting?: Setting): Limit[] {
  return [[field, min, min - 1, setting], [field, max, max + 1, setting]];
}
