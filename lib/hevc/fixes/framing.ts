// The fixes for how NAL units are framed and ordered.
import { concatBytes } from "../../bits/bytes.ts";
import type { Coder } from "../../bits/coder.ts";
import { addEmulationPrevention } from "../../bits/emulation.ts";
import { withTrailingBits } from "../../bits/trailing_bits.ts";
import { type CodedUnit, FRAME, type FrameDraft, LEADING_BYTES, UNIT } from "../../media/fix_points.ts";
import { type Fix, type FixLog, safeFix } from "../../rule/fix.ts";
import { hasTrait, Trait } from "../sei/types.ts";
import { accessUnitDelimiter, describeNalType, isVcl, Nal } from "../syntax/nal.ts";
import { pictureParameterSet, Pps } from "../syntax/pps.ts";
import { Sei, type SeiMessage, seiMessages } from "../syntax/sei.ts";
import { sequenceParameterSet, Sps } from "../syntax/sps.ts";
import { videoParameterSet, Vps } from "../syntax/vps.ts";
import { isBaseLayer, isEnd, isParameterSet, messagesOf, rbspOf, readUnit, withMessages } from "./units.ts";

/** The messages that D.3.1 wants ahead of all others, in this order. */
const LEADING: readonly number[] = [
  Sei.ACTIVE_PARAMETER_SETS,
  Sei.BUFFERING_PERIOD,
  Sei.PIC_TIMING,
  Sei.DECODING_UNIT_INFO,
];
const OWN_SUB_LAYER: readonly number[] = [Nal.AUD, Nal.FD];
const NO_LOWER_SUB_LAYER: readonly number[] = [Nal.PPS, Nal.PREFIX_SEI, Nal.SUFFIX_SEI];

/** What an end unit may be moved past. Not an RPU: FFmpeg 5.1 finds one only as the very last unit. */
export const PASSED_BY_END: readonly number[] = [Nal.SUFFIX_SEI, Nal.FD, Nal.EOS];

const SYNTAX: Readonly<Record<number, (io: Coder) => void>> = {
  [Nal.VPS]: (io) => videoParameterSet(io, new Vps()),
  [Nal.SPS]: (io) => sequenceParameterSet(io, new Sps()),
  [Nal.PPS]: (io) => pictureParameterSet(io, new Pps()),
  [Nal.AUD]: (io) => accessUnitDelimiter(io, { pic_type: 0 }),
  [Nal.PREFIX_SEI]: (io) => seiMessages(io, []),
  [Nal.SUFFIX_SEI]: (io) => seiMessages(io, []),
};

export const endWithTrailingBits: Fix = safeFix("writes the trailing bits", () => [
  UNIT.step((unit, log) => {
    const { type, bytes } = unit;
    const reader = type in SYNTAX && isBaseLayer(bytes) ? readUnit(bytes, SYNTAX[type]) : undefined;
    const rbsp = reader && withTrailingBits(rbspOf(bytes), reader.position, `NAL unit ${describeNalType(type)}`, log);
    if (rbsp) unit.bytes = concatBytes([bytes.subarray(0, 2), addEmulationPrevention(rbsp)]);
  }),
]);

export const dropLeadingBytes: Fix = safeFix("drops these bytes", () => [
  LEADING_BYTES.step((leading, log) => {
    if (!leading.bytes.some(Boolean)) return;
    log.changed("bytes before the first start code", leading.bytes.length, 0);
    leading.bytes = new Uint8Array(0);
  }),
]);

export const addZeroBytes: Fix = safeFix("writes start codes of four bytes there", () => [
  FRAME.step(({ frame: { units, sample } }, log) => {
    if (sample) return;
    units.forEach((unit, i) => {
      if (unit.prefixSize !== 3 || (i > 0 && !isParameterSet(unit.type))) return;
      unit.prefixSize = 4;
      log.changed("start code", "00 00 01", "00 00 00 01");
    });
  }),
]);

export const matchTemporalIds: Fix = safeFix(
  "gives these units the TemporalId of their picture",
  () => [FRAME.step(({ frame }, log) => {
    const wanted = frame.temporalId + 1;
    frame.units.forEach((unit, i) => {
      const exact = OWN_SUB_LAYER.includes(unit.type);
      if (!(exact || NO_LOWER_SUB_LAYER.includes(unit.type)) || !isBaseLayer(unit.bytes, unit.start)) return;
      const actual = unit.bytes[unit.start + 1] & 7;
      if (actual === wanted || (actual > wanted && !exact && !belongsToPicture(unit))) return;
      if (unit.type === Nal.PPS) return log.decline("A PPS stays in its sub-layer, since lower pictures may use it.");
      const bytes = unit.bytes.slice(unit.start, unit.end);
      bytes[1] = wanted;
      frame.units[i] = unit.replacedBy(bytes);
      log.changed(`nuh_temporal_id_plus1 of NAL unit ${describeNalType(unit.type)}`, actual, wanted);
    });
  })],
);

/** Timing messages may be meant for a higher sub-layer alone. */
function belongsToPicture({ type, bytes, start, end }: CodedUnit): boolean {
  return type !== Nal.PPS &&
    messagesOf(bytes.subarray(start, end)).some(({ payloadType }) => hasTrait(payloadType, Trait.VCL_ASSOCIATED));
}

export const delimiterFirst: Fix = safeFix("puts the delimiter first", () => [
  FRAME.step(({ frame }, log) => {
    const isDelimiter = (unit: CodedUnit): boolean => unit.type === Nal.AUD && isBaseLayer(unit.bytes, unit.start);
    const at = frame.units.findLastIndex(isDelimiter);
    if (at <= 0) return;
    frame.units = [frame.units[at], ...frame.units.filter((unit) => !isDelimiter(unit))];
    log.changed("place of the delimiter", `unit ${at + 1}`, "unit 1");
  }),
]);

export const endUnitsLast: Fix = safeFix("puts the end unit last", () => [
  FRAME.step(({ frame }, log) => {
    const at = frame.units.findIndex(isEnd);
    const later = at < 0 ? [] : frame.units.slice(at).filter((unit) => !isEnd(unit));
    if (at < 0 || !later.every(({ type }) => PASSED_BY_END.includes(type))) return;
    const ordered = [...later, ...frame.units.filter(isEnd).sort((a, b) => a.type - b.type)];
    if (ordered.every((unit, i) => unit === frame.units[at + i])) return;
    frame.units = [...frame.units.slice(0, at), ...ordered];
    log.changed("place of the end of sequence unit", "before other units", "last");
  }),
]);

export const orderSeiMessages: Fix = safeFix("puts the timing messages in order, in units of their own", () => [
  FRAME.step((draft, log) => {
    // The order holds between one slice segment and the next.
    for (let from = 0, i = 0; i < draft.frame.units.length; i++) {
      if (!isVcl(draft.frame.units[i].type)) continue;
      if (i > from) i += orderRun(draft, from, i, log);
      from = i + 1;
    }
  }),
]);

function rankOf({ payloadType }: SeiMessage): number {
  return LEADING.includes(payloadType) ? LEADING.indexOf(payloadType) : LEADING.length;
}

/** Buffering period, picture timing and decoding unit messages may share a unit, but with no other message. */
function companyOf(message: SeiMessage): number {
  const rank = rankOf(message);
  return rank === 0 || rank === LEADING.length ? rank : 1;
}

/** Orders the messages among `units[from..to)`, and gives the number of units that this added. */
function orderRun({ frame, newUnit }: FrameDraft, from: number, to: number, log: FixLog): number {
  const run = frame.units.slice(from, to);
  const seis = run.filter((unit) => unit.type === Nal.PREFIX_SEI && isBaseLayer(unit.bytes, unit.start))
    .map((unit) => ({ unit, messages: messagesOf(unit.bytes.subarray(unit.start, unit.end)) }))
    .filter(({ messages }) => messages.length > 0);
  const all = seis.flatMap(({ messages }) => messages);
  const isMixed = (messages: SeiMessage[]): boolean => messages.some((m) => companyOf(m) !== companyOf(messages[0]));
  if (all.every((m, i) => i === 0 || rankOf(m) >= rankOf(all[i - 1])) && !seis.some((sei) => isMixed(sei.messages))) {
    return 0;
  }
  // Messages only move back, so that a buffering period never comes ahead of its SPS.
  const moved = seis.slice(
    0,
    seis.findLastIndex(({ messages }) => messages.some((m) => rankOf(m) < LEADING.length)) + 1,
  );
  const ordered = moved.flatMap(({ unit, messages }) => {
    const ranks = [...new Set(messages.map(rankOf))];
    if (ranks.length === 1) return [{ unit, rank: ranks[0] }];
    const bytes = unit.bytes.subarray(unit.start, unit.end);
    return ranks.map((rank) => (
      { unit: newUnit(unit.type, withMessages(bytes, messages.filter((m) => rankOf(m) === rank))), rank }
    ));
  }).sort((a, b) => a.rank - b.rank).map(({ unit }) => unit);
  const last = moved.at(-1)!.unit;
  const units = run.flatMap((unit) => unit === last ? ordered : moved.some((sei) => sei.unit === unit) ? [] : [unit]);
  frame.units = [...frame.units.slice(0, from), ...units, ...frame.units.slice(to)];
  const types = (messages: SeiMessage[]): string => messages.map(({ payloadType }) => payloadType).join(" ");
  const [before, after] = [types(all), types(all.toSorted((a, b) => rankOf(a) - rankOf(b)))];
  if (before === after) log.changed("timing SEI messages", "in one unit with others", "in units of their own");
  else log.changed("order of SEI payload types", before, after);
  return units.length - run.length;
}
