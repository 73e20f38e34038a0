// The types of an MPD's attributes.
import type { ByteRange } from "../../media/resource.ts";

export interface ValueType<T> {
  /** Completes "it must be ...". */
  words: string;
  parse(text: string): T | undefined;
}

function matching<T>(pattern: RegExp, words: string, convert: (match: string[]) => T | undefined): ValueType<T> {
  return {
    words,
    parse(text): T | undefined {
      const match = pattern.exec(text);
      return match ? convert(match) : undefined;
    },
  };
}

/** A year has 12 months of 30 days, as DASH-IF fixes them. */
const UNIT_SECONDS = [360 * 86400, 30 * 86400, 86400, 3600, 60, 1];

export const TEXT: ValueType<string> = { words: "text", parse: (text) => text };
export const UNSIGNED: ValueType<number> = matching(/^\+?\d{1,20}$/, "a whole number", ([text]) => Number(text));
export const POSITIVE: ValueType<number> = matching(
  /^\+?\d{1,20}$/,
  "a whole number above 0",
  ([text]) => Number(text) || undefined,
);
export const INTEGER: ValueType<number> = matching(/^[+-]?\d{1,20}$/, "a whole number", ([text]) => Number(text));
/** Times of live streams pass 2^53, and $Time$ needs every digit. */
export const TICKS: ValueType<bigint> = matching(/^\+?(\d{1,20})$/, "a whole number", ([, digits]) => BigInt(digits));
export const SAP_TYPE: ValueType<number> = matching(/^[0-6]$/, "from 0 to 6", ([text]) => Number(text));
/** Older editions allow the number of a group here. */
export const ALIGNMENT: ValueType<boolean> = matching(
  /^(true|false|\d{1,10})$/,
  "true or false",
  ([text]) => text !== "false" && text !== "0",
);
export const PRESENTATION_TYPE: ValueType<string> = matching(
  /^(static|dynamic)$/,
  "static or dynamic",
  ([text]) => text,
);
export const DURATION: ValueType<number> = matching(
  /^P(?!$)(?:(\d{1,12})Y)?(?:(\d{1,12})M)?(?:(\d{1,12})D)?(?:T(?!$)(?:(\d{1,12})H)?(?:(\d{1,12})M)?(?:(\d{1,15}(?:\.\d*)?|\.\d+)S)?)?$/,
  "a duration, such as PT1M30.5S",
  ([, ...parts]) => parts.reduce((sum, part, i) => sum + Number(part ?? 0) * UNIT_SECONDS[i], 0),
);
/** In seconds since 1970. A time without a zone is UTC. */
export const DATE: ValueType<number> = matching(
  /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(Z|[+-]\d\d:?\d\d)?$/,
  "a date, such as 2026-02-19T14:54:23Z",
  ([text, zone]) => {
    const time = Date.parse(zone ? text.replace(/([+-]\d\d)(\d\d)$/, "$1:$2") : `${text}Z`);
    return Number.isNaN(time) ? undefined : time / 1000;
  },
);
export const FRAME_RATE: ValueType<number> = matching(
  /^(\d{1,15})(?:\/(0*[1-9]\d{0,14}))?$/,
  "a whole number or a fraction, such as 30000/1001",
  ([, num, den = "1"]) => Number(num) / Number(den),
);
/** NaN for a ratio with a 0, which packagers write for "unknown". */
export const RATIO: ValueType<number> = matching(
  /^(\d{0,15}):(\d{0,15})$/,
  "a ratio, such as 1:1",
  ([, num, den]) => Number(num) && Number(den) ? Number(num) / Number(den) : NaN,
);
export const RANGE: ValueType<ByteRange> = matching(
  /^(\d{1,15})-(\d{0,15})$/,
  "FIRST-LAST in bytes, such as 0-863",
  ([, first, last]) => {
    const length = last === "" ? Infinity : Number(last) + 1 - Number(first);
    return length > 0 ? { offset: Number(first), length } : undefined;
  },
);
