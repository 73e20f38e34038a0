// Extension blocks as a generator config spells them: { "Level1": { ... } }.
import { InputError, suggestion } from "../../rule/input_error.ts";
import { anything, integer, mismatch, oneOf, optional, record, type Shape } from "../../text/shape.ts";
import {
  barSize,
  byte,
  type ConfigWarningListener,
  LEVEL11_FIELDS,
  LEVEL6_FIELDS,
  looseObject,
  pqCode,
} from "../config_shapes.ts";
import { CUSTOM_PRIMARIES, PRESET_TARGETS } from "../primaries.ts";
import type { KnownLevel, RpuBlock, RpuLevel10, RpuLevel9 } from "../syntax/block_types.ts";
import { definedLengths, NEUTRAL_BLOCKS, newBlock } from "../syntax/levels.ts";

/** One block of a generator config, as `dovi info --frame` prints it: `{ "Level1": { "min_pq": 0, ... } }`. */
export type RpuBlockConfig = { [name: `Level${number}`]: Record<string, number | boolean> };

const word = integer(0, 65535);
/** The levels of which every field must be given. The others have neutral defaults. */
const COMPLETE_LEVELS: readonly number[] = [1, 4, 5];

/** The shape of the fields of one level. */
export function levelShape(level: KnownLevel, warn: ConfigWarningListener | undefined): Shape<RpuBlock> {
  const fields = looseObject(fieldShapes(level), warn);
  return (value, path) => {
    const given = fields(value, path);
    const flag = level === 11 && { reference_mode_flag: Number(given.reference_mode_flag) };
    const block = newBlock(level, { ...given, ...flag });
    if (block.level === 9 || block.level === 10) checkDisplay(block, path);
    return block;
  };
}

/** The shape of a block of any level. */
export function blockShape(warn: ConfigWarningListener | undefined): Shape<RpuBlock> {
  const levels = Object.values(NEUTRAL_BLOCKS).map(({ level }) => [`Level${level}`, levelShape(level, warn)] as const);
  const shapes = new Map<string, Shape<RpuBlock>>(levels);
  const members = record(anything);
  return (value, path) => {
    const entries = Object.entries(members(value, path));
    if (entries.length !== 1) mismatch(value, path, 'an object with one key, such as "Level1"');
    const [[name, fields]] = entries;
    const shape = shapes.get(name);
    if (shape) return shape(fields, `${path}.${name}`);
    const known = [...shapes.keys()];
    const help = (/^Level\d+$/.test(name) ? "" : suggestion(name, known)) || ` The keys are ${known.join(", ")}.`;
    throw new InputError(`${path}.${name} is not a known key.${help}`);
  };
}

/** Refuses a display whose index and primaries contradict each other. */
export function checkDisplay(block: RpuLevel9 | RpuLevel10, path: string): void {
  if (block.level === 10 && PRESET_TARGETS.includes(block.target_display_index)) {
    mismatch(block.target_display_index, `${path}.target_display_index`, "an index that no preset display has");
  }
  const [name, index] = block.level === 9
    ? ["source_primary_index", block.source_primary_index]
    : ["target_primary_index", block.target_primary_index];
  const [short, long] = definedLengths(block.level);
  if (block.length === short) {
    if (index === CUSTOM_PRIMARIES) mismatch(index, `${path}.${name}`, `below 255, unless length is ${long}`);
    return;
  }
  if (index !== CUSTOM_PRIMARIES) mismatch(index, `${path}.${name}`, `255 when length is ${long}`);
  const missing = Object.entries(block).find(([key, value]) => /_[xy]$/.test(key) && value === 0);
  if (missing) mismatch(0, `${path}.${missing[0]}`, "above 0");
}

function fieldShapes(level: KnownLevel): Record<string, Shape<unknown>> {
  if (level === 6) return LEVEL6_FIELDS;
  if (level === 11) return LEVEL11_FIELDS;
  const lengths = definedLengths(level);
  const names = Object.keys(NEUTRAL_BLOCKS[level]).slice(lengths.length > 1 ? 1 : 2);
  return Object.fromEntries(names.map((name) => {
    const shape = name === "length" ? oneOf(lengths) : valueShape(level, name);
    return [name, COMPLETE_LEVELS.includes(level) ? shape : optional(shape)];
  }));
}

function valueShape(level: KnownLevel, name: string): Shape<number> {
  // Level 1 is clamped later.
  if (level === 1 || /_[xy]$/.test(name)) return word;
  if (level === 5) return barSize;
  if (level === 2 && name === "ms_weight") return integer(-1, 4095);
  return level >= 254 || /_index$|_field\d$/.test(name) ? byte : pqCode;
}
