import type { Input } from "../media/source.ts";
import { callback, type OptionShapes } from "../text/options.ts";
import { anything, boolean, list, oneOf, text } from "../text/shape.ts";
import { VALIDATE_OPTIONS, type ValidateOptions } from "../validate/options.ts";

/** The HEVC sample entry types that `tag` can set. */
export const TAGS = ["hvc1", "hev1", "dvh1", "dvhe"] as const;

/** Values to write to the bitstream and the container alike. They are spelt as for x265, also for AV1. */
export interface FixValues {
  /** "G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,1)" */
  masterDisplay?: string;
  /** MaxCLL and MaxFALL: "1000,400". */
  maxCll?: string;
  /** "bt2020", or the code point of H.273. */
  colorprim?: string | number;
  /** "smpte2084", or the code point. */
  transfer?: string | number;
  /** "bt2020nc", or the code point. */
  colormatrix?: string | number;
  /** The range of the sample values. */
  range?: "full" | "limited";
  /** "5.1" or "51". A level that the stream does not fit is refused. */
  level?: string | number;
  /** The type of an HEVC sample entry in MP4. */
  tag?: "hvc1" | "hev1" | "dvh1" | "dvhe";
  /** A video to take the mastering display and the light levels from, and each colour value that is unspecified. */
  hdr10From?: Input;
}

/** What to fix. The options that it shares with `validate` decide which findings there are. */
export interface FixOptions
  extends FixValues, Pick<ValidateOptions, "require" | "strict" | "rules" | "frameRate" | "track" | "onWarning"> {
  /** Also apply the fixes that have to guess the right value. */
  unsafe?: boolean;
  /** Fix only these rules: ids, or patterns such as "hevc/*". A note is fixed only if its id is here. */
  only?: readonly string[];
  /** Do not fix these rules. */
  skip?: readonly string[];
  /** As in `VideoRewriteOptions`: a faster CRC-32 for Matroska, such as that of `node:zlib`. */
  crc32?: (bytes: Uint8Array, previous: number) => number;
  /** Called now and then with the bytes passed so far in one pass over the file. */
  onProgress?: (position: number, pass: "reading" | "writing" | "checking") => void;
}

const { require, strict, rules, frameRate, track, onWarning } = VALIDATE_OPTIONS;

export const FIX_OPTIONS: OptionShapes<FixOptions> = {
  ...{ require, strict, rules, frameRate, track, onWarning },
  unsafe: boolean,
  only: list(text),
  skip: list(text),
  crc32: callback,
  onProgress: callback,
  masterDisplay: text,
  maxCll: text,
  colorprim: anything,
  transfer: anything,
  colormatrix: anything,
  range: oneOf(["full", "limited"]),
  level: anything,
  tag: oneOf([...TAGS]),
  hdr10From: anything,
};

/** The options for one pass of `validate`. */
export function checkingOptions(options: FixOptions, pass: "reading" | "checking"): ValidateOptions {
  const { require, strict, rules, frameRate, track, onWarning, onProgress } = options;
  const shared = { require, strict, rules, frameRate, track, onWarning };
  return { ...shared, onProgress: onProgress && ((position) => void onProgress(position, pass)) };
}
