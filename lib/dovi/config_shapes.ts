// What the editor's and the generator's configs have in common.
import { suggestion } from "../rule/input_error.ts";
import { boolean, integer, object, optional, type Shape } from "../text/shape.ts";

/** A config with an entry for each frame of a film, indented, is larger than other documents may be. */
export const MAX_CONFIG_SIZE: number = 256 << 20;
export const MAX_CONFIG_VALUES = 12_000_000;

/** Receives a message about something in a config that has no effect. */
export type ConfigWarningListener = (message: string) => void;

/** Level 6 in a config. Each value is at most 10000. */
export interface RpuLevel6Config {
  /** In cd/m². */
  max_display_mastering_luminance: number;
  /** In 0.0001 cd/m². */
  min_display_mastering_luminance: number;
  /** MaxCLL, in cd/m². */
  max_content_light_level: number;
  /** MaxFALL, in cd/m². */
  max_frame_average_light_level: number;
}

export const byte: Shape<number> = integer(0, 255);
export const pqCode: Shape<number> = integer(0, 4095);
export const barSize: Shape<number> = integer(0, 8191);
export const MAX_LEVEL6_VALUE = 10000;

const level6Value = integer(0, MAX_LEVEL6_VALUE);

export const LEVEL6_FIELDS: Record<keyof RpuLevel6Config, Shape<number>> = {
  max_display_mastering_luminance: level6Value,
  min_display_mastering_luminance: level6Value,
  max_content_light_level: level6Value,
  max_frame_average_light_level: level6Value,
};

type Level11Numbers = Record<"content_type" | "whitepoint" | "reserved_byte2" | "reserved_byte3", Shape<number>>;

export const LEVEL11_FIELDS: Level11Numbers & { reference_mode_flag: Shape<boolean> } = {
  content_type: integer(0, 15),
  whitepoint: integer(0, 15),
  reference_mode_flag: boolean,
  reserved_byte2: optional(byte, 0),
  reserved_byte3: optional(byte, 0),
};

export const LEVEL255_FIELDS: Record<`dm_run_${"mode" | "version"}` | `dm_debug${0 | 1 | 2 | 3}`, Shape<number>> = {
  dm_run_mode: optional(byte, 0),
  dm_run_version: optional(byte, 0),
  dm_debug0: optional(byte, 0),
  dm_debug1: optional(byte, 0),
  dm_debug2: optional(byte, 0),
  dm_debug3: optional(byte, 0),
};

/** Further unknown keys of one kind of object get no warning. */
const MAX_NAMED_KEYS = 64;

/** An object in which dovi_tool passes over unknown keys. Each is named to `warn`; without it, it is an error. */
export function looseObject<F extends Record<string, Shape<unknown>>>(
  fields: F,
  warn: ConfigWarningListener | undefined,
): ReturnType<typeof object<F>> {
  if (!warn) return object(fields);
  const known = object(fields, "ignore");
  const named = new Set<string>();
  return (value, path) => {
    for (const key of typeof value === "object" && !Array.isArray(value) ? Object.keys(value ?? {}) : []) {
      if (Object.hasOwn(fields, key) || named.has(key) || named.size === MAX_NAMED_KEYS) continue;
      named.add(key);
      const hint = suggestion(key, Object.keys(fields));
      warn(`${path === "" ? key : `${path}.${key}`} is not a known key, and is ignored.${hint}`);
    }
    return known(value, path);
  };
}
