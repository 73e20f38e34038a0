// Compares the fields that codeclint reads from a stream with FFmpeg's trace of it, unit by unit.
import type { Input } from "../lib/media/source.ts";
import { inspect } from "../lib/validate/inspect.ts";
import { addBitString, type Field, withoutSubscripts } from "../conformance/adapters/ffmpeg_names.ts";
import type { Trace } from "../conformance/adapters/ffmpeg_trace.ts";

/** A NAL unit or OBU as codeclint reads it. */
export interface OwnUnit {
  byte: number;
  fields: Field[];
}

export interface Comparison {
  units: number;
  fields: number;
  /** FFmpeg's trace ends before the stream does. */
  endsEarly?: boolean;
  /** Each value that differs, and each sign that the two readings have parted ways. */
  differences: string[];
  /** How many times each kind of unit or field had no partner. */
  unpaired: Record<"ffmpegUnits" | "ownUnits" | "ffmpegFields" | "ownFields", Map<string, number>>;
}

const UNIT_TYPES = ["nal_unit_type", "obu_type"];
const PAYLOAD_STARTS = ["itu_t_t35_country_code", "rpu_nal_prefix", "bitstream_subset_flag"];
const CONFIGURATION = /^(nal_unit_type 3[2349]|obu_type 1)$/;

/** The units of the first video track. Metadata is read later than its unit, so structures are gathered by offset. */
export async function ownUnits(input: Input): Promise<OwnUnit[]> {
  const units: OwnUnit[] = [];
  const byOffset = new Map<number, OwnUnit>();
  let firstTrack: number | undefined;
  await inspect(input, ({ name: struct, byte, track, fields }) => {
    if (fields.some(({ name }) => UNIT_TYPES.includes(name)) && track === (firstTrack ??= track)) {
      units.push({ byte, fields: [] });
      byOffset.set(byte, units.at(-1)!);
    }
    const gathered = byOffset.get(byte)?.fields ?? [];
    // FFmpeg traces a payload as bytes at most, so what codeclint reads in it is counted under one name.
    const isPayload = PAYLOAD_STARTS.includes(fields[0]?.name);
    for (const { name, value, bits } of fields) {
      const digits = (): string =>
        BigInt(typeof value === "string" ? `0x${value}` : value).toString(2).padStart(bits, "0");
      if (!addBitString(gathered, name, digits)) gathered.push({ name: isPayload ? `in ${struct}` : name, value });
    }
  });
  return units;
}

export function compareTraces(own: readonly OwnUnit[], trace: Trace): Comparison {
  const unpaired = { ffmpegUnits: new Map(), ownUnits: new Map(), ffmpegFields: new Map(), ownFields: new Map() };
  const comparison: Comparison = { units: 0, fields: 0, differences: [], unpaired };
  const theirs = trace.units.map((fields) => ({ fields }));
  const traced = new Set(theirs.map(kindOf));
  let next = 0;
  for (const [k, unit] of theirs.entries()) {
    // FFmpeg leaves out whole kinds of unit, and the parameter sets of a second sample entry.
    const mayLack = (kind: string): boolean => !traced.has(kind) || (kind !== kindOf(unit) && CONFIGURATION.test(kind));
    while (next < own.length && mayLack(kindOf(own[next]))) count(unpaired.ownUnits, kindOf(own[next++]));
    if (next === own.length || kindOf(own[next]) !== kindOf(unit)) {
      const ours = next < own.length ? `${kindOf(own[next])} at byte ${own[next].byte}` : "no more";
      comparison.differences.push(`unit ${k}: FFmpeg has ${kindOf(unit)}, codeclint ${ours}`);
      for (const rest of theirs.slice(k)) count(unpaired.ffmpegUnits, kindOf(rest));
      break;
    }
    compareUnit(own[next++], unit.fields, trace.error !== undefined && k === theirs.length - 1, comparison);
  }
  const rest = own.slice(next).map(kindOf);
  comparison.endsEarly = trace.error !== undefined || rest.some((kind) => traced.has(kind));
  for (const kind of rest) count(unpaired.ownUnits, comparison.endsEarly ? "after FFmpeg gave up" : kind);
  return comparison;
}

/** The nth value of a name is paired with the nth of the other side, since the two differ in their use of subscripts. */
function compareUnit(own: OwnUnit, theirs: Field[], cutShort: boolean, comparison: Comparison): void {
  const { differences, unpaired } = comparison;
  const [ours, others] = [byName(own.fields), byName(theirs)];
  const place = `${kindOf(own)} at byte ${own.byte}`;
  comparison.units++;
  for (const [name, fields] of others) {
    const partners = ours.get(name);
    if (!partners) {
      count(unpaired.ffmpegFields, name, fields.length);
      continue;
    }
    if (cutShort ? fields.length > partners.length : fields.length !== partners.length) {
      differences.push(`${place}: FFmpeg reads ${name} ${fields.length} times, codeclint ${partners.length}`);
      continue;
    }
    comparison.fields += fields.length;
    fields.forEach(({ value }, k) => {
      if (value === partners[k].value) return;
      differences.push(`${place}: ${partners[k].name} is ${value} in FFmpeg, ${partners[k].value} in codeclint`);
    });
  }
  if (cutShort) return;
  for (const [name, fields] of ours) if (!others.has(name)) count(unpaired.ownFields, name, fields.length);
}

function byName(fields: readonly Field[]): Map<string, Field[]> {
  const groups = new Map<string, Field[]>();
  for (const field of fields) {
    const name = withoutSubscripts(field.name);
    if (!groups.get(name)?.push(field)) groups.set(name, [field]);
  }
  return groups;
}

/** "nal_unit_type 33". */
function kindOf({ fields }: { fields: readonly Field[] }): string {
  const type = fields.find(({ name }) => UNIT_TYPES.includes(name));
  const layer = fields[2]?.name === "nuh_layer_id" && fields[2].value ? " above the base layer" : "";
  return type ? `${type.name} ${type.value}${layer}` : "a unit without a type";
}

export function count(counts: Map<string, number>, key: string, amount: number = 1): void {
  counts.set(key, (counts.get(key) ?? 0) + amount);
}
