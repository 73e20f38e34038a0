// Reads the values that the user gives, in the spelling of x265.
import { toMasteringDisplay } from "../hdr10/syntax/convert.ts";
import { LAYOUTS } from "../hdr10/syntax/layout.ts";
import { MATRIX_NAMES, PRIMARIES_NAMES, TRANSFER_NAMES } from "../media/colour_names.ts";
import type { ContentLight, MasteringDisplay } from "../media/static_hdr.ts";
import type { Colour } from "../media/video_format.ts";
import { InputError, suggestion } from "../rule/input_error.ts";
import type { FixValues } from "./options.ts";

/** A value with the option that gave it. */
export interface Given<T> {
  option: string;
  value: T;
}

export interface GivenValues {
  display?: Given<MasteringDisplay>;
  light?: Given<ContentLight>;
  colours: Given<Partial<Colour>>[];
  level?: Given<string>;
  tag?: Given<string>;
}

/** The names are in the order of their code points. */
const COLOUR_OPTIONS = [
  {
    key: "colorprim",
    part: "primaries",
    known: PRIMARIES_NAMES,
    names: "- bt709 unknown - bt470m bt470bg smpte170m smpte240m film bt2020 smpte428 smpte431 smpte432",
  },
  {
    key: "transfer",
    part: "transfer",
    known: TRANSFER_NAMES,
    names: "- bt709 unknown - bt470m bt470bg smpte170m smpte240m linear log100 log316 iec61966-2-4 bt1361e " +
      "iec61966-2-1 bt2020-10 bt2020-12 smpte2084 smpte428 arib-std-b67",
  },
  {
    key: "colormatrix",
    part: "matrix",
    known: MATRIX_NAMES,
    names: "gbr bt709 unknown - fcc bt470bg smpte170m smpte240m ycgco bt2020nc bt2020c smpte2085 " +
      "chroma-derived-nc chroma-derived-c ictcp",
  },
] as const;

const DISPLAY_EXAMPLE = "G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,1)";
const PQ_PEAK = 10000;
const MAX_LIGHT = 0xffff;

export function parseValues(values: FixValues): GivenValues {
  const given = <T>(option: string, text: unknown, parse: (text: string) => T): Given<T> | undefined => {
    if (text === undefined || text === null) return undefined;
    try {
      return { option, value: parse(String(text).replace(/\s/g, "")) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`${option} is "${text}"; ${error.message}`, { code: "wrong-argument" });
    }
  };
  const colours: (Given<Partial<Colour>> | undefined)[] = [
    ...COLOUR_OPTIONS.map(({ key, part, known, names }) =>
      given(`--${key}`, values[key], (text) => ({ [part]: parseCodePoint(text, names.split(" "), known) }))
    ),
    given("--range", values.range, (text) => ({ fullRange: text === "full" })),
  ];
  return {
    display: given("--master-display", values.masterDisplay, parseDisplay),
    light: given("--max-cll", values.maxCll, parseLight),
    colours: colours.filter((colour) => colour !== undefined),
    level: given("--level", values.level, parseLevel),
    tag: given("--tag", values.tag, (text) => text),
  };
}

function parseDisplay(text: string): MasteringDisplay {
  const pair = String.raw`\((\d+),(\d+)\)`;
  const numbers = new RegExp(`^G${pair}B${pair}R${pair}WP${pair}L${pair}$`, "i").exec(text)?.slice(1).map(Number);
  if (!numbers) throw new InputError(`it must have whole numbers in this form: ${DISPLAY_EXAMPLE}.`);
  const [gx, gy, bx, by, rx, ry, whiteX, whiteY, max, min] = numbers;
  const layout = LAYOUTS.hevc;
  if (numbers.slice(0, 8).some((value) => value >= layout.chromaticityScale)) {
    throw new InputError("a chromaticity is in units of 0.00002, so it must be below 50000.");
  }
  if (max > PQ_PEAK * layout.maxScale || min >= max) {
    throw new InputError("L(max,min) is in units of 0.0001 cd/m². max must be above min, and at most 100000000.");
  }
  return toMasteringDisplay({ layout, x: [gx, bx, rx], y: [gy, by, ry], whiteX, whiteY, max, min });
}

function parseLight(text: string): ContentLight {
  const [maxCll, maxFall] = /^(\d+),(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (maxCll <= MAX_LIGHT && maxFall <= MAX_LIGHT) return { maxCll, maxFall };
  throw new InputError(`it must be MaxCLL and MaxFALL in cd/m², each from 0 to ${MAX_LIGHT}, such as 1000,400.`);
}

function parseCodePoint(text: string, names: string[], known: Readonly<Record<number, string>>): number {
  const usable = names.filter((name) => name !== "-");
  const name = text.toLowerCase().replace(/^undef$/, "unknown");
  const code = /^\d+$/.test(name) ? Number(name) : usable.includes(name) ? names.indexOf(name) : -1;
  if (code in known) return code;
  throw new InputError(`it must be a code point of H.273, or one of ${usable.join(", ")}.${suggestion(name, usable)}`);
}

function parseLevel(text: string): string {
  const match = /^([1-9])\.?(\d)?$/.exec(text);
  if (match) return `${match[1]}.${match[2] ?? 0}`;
  throw new InputError("it must be a level such as 5.1 or 51.");
}
