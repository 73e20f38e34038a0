import type { KnownLevel, RpuBlock } from "../syntax/block_types.ts";
import { NEUTRAL_BLOCKS } from "../syntax/levels.ts";

/** For the levels of variable length: the first field of each optional part, and the length that brings it in. */
const OPTIONAL_PARTS: Readonly<Record<string, number>> = {
  target_mid_contrast: 12,
  clip_trim: 13,
  saturation_vector_field0: 19,
  hue_vector_field0: 25,
  source_primary_red_x: 17,
  target_primary_red_x: 21,
};

/** Each field with the text before its value, by level and length. */
const layouts = new Map<number, { name: string; before: string }[]>();

/** One block in the JSON of dovi_tool. */
export function blockJson(block: RpuBlock): string {
  const level = block.level;
  if (level === 0) {
    return `{"Reserved":{"ext_block_length":${block.length},"ext_block_level":${block.ext_block_level}` +
      `,"data":[${block.data}]}}`;
  }
  if (level === 11) {
    // dovi_tool takes the white point's whole byte as one number, from which 16 stands for the flag.
    const byte = block.reserved_3bits << 5 | block.reference_mode_flag << 4 | block.whitepoint;
    return `{"Level11":{"content_type":${block.content_type},"whitepoint":${byte > 15 ? byte - 16 : byte}` +
      `,"reference_mode_flag":${byte > 15},"reserved_byte2":${block.reserved_byte2}` +
      `,"reserved_byte3":${block.reserved_byte3}}}`;
  }
  const layout = layoutOf(level, Math.min(block.length, 31));
  const values = block as unknown as Record<string, number>;
  let json = "";
  for (let i = 0; i < layout.length; i++) json += layout[i].before + values[layout[i].name];
  return `${json}}}`;
}

function layoutOf(level: KnownLevel, length: number): { name: string; before: string }[] {
  let layout = layouts.get(level << 5 | length);
  if (!layout) {
    const names = Object.keys(NEUTRAL_BLOCKS[level]).slice(level >= 8 && level <= 10 ? 1 : 2);
    const absent = names.findIndex((name) => OPTIONAL_PARTS[name] > length);
    layout = names.slice(0, absent < 0 ? undefined : absent)
      .map((name, i) => ({ name, before: `${i === 0 ? `{"Level${level}":{` : ","}"${name}":` }));
    layouts.set(level << 5 | length, layout);
  }
  return layout;
}
