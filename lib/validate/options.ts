import type { Inspector } from "../media/struct_reader.ts";
import type { Ratio } from "../media/video_format.ts";
import type { RuleSettings } from "../rule/findings.ts";
import { InputError } from "../rule/input_error.ts";
import type { Severity } from "../rule/rule.ts";
import { callback, type OptionShapes } from "../text/options.ts";
import { anything, boolean, integer, list, object, oneOf, optional, record, text } from "../text/shape.ts";

/** What `pixelChecks` gives. */
export interface PixelChecks {
  /** For `validate` alone: it gives the part that decoding takes in one pass. */
  start(options: ValidateOptions): object;
}

/** How to check an input. */
export interface ValidateOptions {
  /** Targets that the input must meet, such as "hevc:main10@5.1", "hdr10" or "dovi:8.1". */
  require?: readonly string[];
  /** Report every broken "shall" as an error, even if decoders accept it. */
  strict?: boolean;
  /** Severities by rule id; "off" silences a rule. */
  rules?: Readonly<Record<string, Severity | "off">>;
  /** The frame rate of a stream that has none: 25, 23.976 or "24000/1001". */
  frameRate?: number | string;
  /** Check only the track with this id. */
  track?: number;
  /** In MP4 and Matroska, read all picture data too, for forbidden byte patterns. */
  deep?: boolean;
  /** Also decode the pictures, and check them: `pixelChecks(decoder)`. It reads all picture data, as `deep` does. */
  decode?: PixelChecks;
  /** Add series for plots to each stream. */
  series?: boolean;
  /** Receives each structure as it is read. */
  inspector?: Inspector;
  /** Called after each chunk with the bytes passed so far. Returning true ends the check there. */
  onProgress?: (position: number) => boolean | void;
  /** Is told of an option or a rule id that is not known. Default: `console.warn`. */
  onWarning?: (message: string) => void;
}

export const VALIDATE_OPTIONS: OptionShapes<ValidateOptions> = {
  require: list(text),
  strict: boolean,
  rules: record(optional(oneOf(["off", "info", "warning", "error"]))),
  frameRate: anything,
  track: integer(0),
  deep: boolean,
  decode: object({ start: callback }),
  series: boolean,
  inspector: callback,
  onProgress: callback,
  onWarning: callback,
};

/** Reads "25", "23.976" or "24000/1001". The usual decimals of the 1001 family stand for their exact ratios. */
export function parseFrameRate(rate: number | string): Ratio {
  const match = /^\s*(\d+(?:\.\d+)?)\s*(?:[/:]\s*(\d+)\s*)?$/.exec(String(rate));
  const value = match ? Number(match[1]) / Number(match[2] ?? 1) : NaN;
  if (!match || !(value > 0 && value < 1e6)) {
    throw new InputError(`"${rate}" is not a frame rate. Write it as 25, 23.976 or 24000/1001.`);
  }
  if (!match[1].includes(".")) return { num: Number(match[1]), den: Number(match[2] ?? 1) };
  if (Number.isInteger(value)) return { num: value, den: 1 };
  const whole = Math.round(value * 1.001);
  if (Math.abs(whole / 1.001 - value) < 0.005) return { num: whole * 1000, den: 1001 };
  return { num: Math.max(1, Math.round(value * 1e6)), den: 1e6 };
}

/** Which rules run under these options, and how severe they are. */
export function ruleSettings({ require, strict, rules }: ValidateOptions): RuleSettings {
  return { required: require, strict, severities: rules };
}
