// The vector format, as docs/vectors.md describes it.
import type { Severity } from "../lib/rule/rule.ts";
import { InputError } from "../lib/rule/input_error.ts";
import {
  anything,
  boolean,
  integer,
  list,
  mismatch,
  number,
  object,
  oneOf,
  optional,
  record,
} from "../lib/text/shape.ts";
import { type Shape, text } from "../lib/text/shape.ts";
import type { Verdict } from "../lib/validate/report.ts";

export const SUITE_FORMAT_VERSION = 2;
export const PROTOCOL_VERSION = 2;

export interface Suite {
  formatVersion: number;
  name: string;
  description?: string;
  vectors: Vector[];
}

export interface Vector {
  id: string;
  description?: string;
  standard: string;
  clause: string;
  profile?: string;
  tier?: string;
  level?: string;
  /** It is a stream of an official suite. This is no key of the format. */
  official?: boolean;
  /** The rule whose boundary the vector sits on, or just past. */
  rule?: string;
  /** Why no decoder can make pictures of the input, though its headers may be sound. */
  undecodable?: string;
  input: VectorInput;
  options?: VectorOptions;
  expect: Expectation;
}

/** Exactly one of `hex`, `text`, `file` and `json`. */
export interface VectorInput {
  /** What the input is, for adapters that don't detect it. */
  format?: string;
  hex?: string;
  /** A path relative to the suite. */
  file?: string;
  json?: unknown;
  /** The content in UTF-8. */
  text?: string;
  /** The input is a manifest. These are the files that it may name, by their paths from its folder. */
  files?: Record<string, { hex?: string; text?: string }>;
}

export interface VectorOptions {
  require?: string[];
  frameRate?: string;
  track?: number;
  deep?: boolean;
  strict?: boolean;
}

export type FieldValue = number | string;

export interface Expectation {
  verdict: Verdict;
  /** By element name: its last value in the input, or a list of all its values in order. */
  fields?: Record<string, FieldValue | FieldValue[]>;
  /** Each must be reported. An error that is not listed here fails the vector. */
  findings?: ExpectedFinding[];
  /** Rules that must stay silent. */
  absent?: string[];
  pictures?: number;
  /** Of all decoded pictures, as docs/vectors.md defines it. */
  md5?: string;
  /** The same of each picture alone, in output order. */
  pictureMd5s?: string[];
  /** AV1: the hashes take in the pictures of every spatial layer. */
  allLayers?: boolean;
  /** Each must match a verdict of the report in all the keys that it has. */
  profiles?: Record<string, string | number | boolean>[];
}

export interface ExpectedFinding {
  rule: string;
  severity?: Severity;
  field?: string;
  picture?: number;
}

export const verdict: Shape<Verdict> = oneOf(["pass", "fail", "unreadable"]);
export const findingKeys: { [K in keyof Required<ExpectedFinding>]: Shape<ExpectedFinding[K]> } = {
  rule: text,
  severity: optional(oneOf(["error", "warning", "info"])),
  field: optional(text),
  picture: optional(integer(0)),
};
export const fieldValue: Shape<FieldValue> = (value, path) => typeof value === "string" ? value : number(value, path);
export const md5: Shape<string> = (value, path) =>
  /^[0-9a-f]{32}$/i.test(text(value, path))
    ? text(value, path).toLowerCase()
    : mismatch(value, path, "32 hexadecimal digits");
const scalar: Shape<FieldValue | boolean> = (value, path) =>
  typeof value === "boolean" ? value : fieldValue(value, path);

const hex: Shape<string> = (value, path) => {
  const digits = text(value, path);
  const isHex = !/[^\s0-9a-f]/i.test(digits) && digits.replace(/\s/g, "").length % 2 === 0;
  return isHex ? digits : mismatch(value, path, "pairs of hexadecimal digits");
};

function withOneOf<T>(shape: Shape<T>, ...keys: (keyof T & string)[]): Shape<T> {
  return (value, path) => {
    const checked = shape(value, path);
    if (keys.filter((key) => checked[key] !== undefined).length === 1) return checked;
    throw new InputError(`${path} must have exactly one of ${keys.slice(0, -1).join(", ")} and ${keys.at(-1)}.`);
  };
}

const content = { hex: optional(hex), text: optional(text) };
const inputKeys = object({
  format: optional(text),
  ...content,
  file: optional(text),
  json: optional(anything),
  files: optional(record(withOneOf(object(content), "hex", "text"))),
});
const input: Shape<VectorInput> = withOneOf(inputKeys, "text", "hex", "file", "json");

const vector: Shape<Vector> = object({
  id: text,
  description: optional(text),
  standard: text,
  clause: text,
  profile: optional(text),
  tier: optional(text),
  level: optional(text),
  rule: optional(text),
  undecodable: optional(text),
  input,
  options: optional(object({
    require: optional(list(text)),
    frameRate: optional(text),
    track: optional(integer(0)),
    deep: optional(boolean),
    strict: optional(boolean),
  })),
  expect: object({
    verdict,
    fields: optional(record((value, path) => (Array.isArray(value) ? list(fieldValue) : fieldValue)(value, path))),
    findings: optional(list(object(findingKeys))),
    absent: optional(list(text)),
    pictures: optional(integer(0)),
    md5: optional(md5),
    pictureMd5s: optional(list(md5)),
    allLayers: optional(boolean),
    profiles: optional(list(record(scalar))),
  }),
});

const suite: Shape<Suite> = object({
  formatVersion: integer(1),
  name: text,
  description: optional(text),
  vectors: list(vector),
});

/** The first version of the format that has every key of this vector. */
export function formatVersionOf(vector: Vector): number {
  const { tier, level, undecodable, input, expect } = vector;
  const added = [
    vector.input.text,
    tier,
    level,
    undecodable,
    input.text,
    expect.md5,
    expect.pictureMd5s,
    expect.allLayers,
  ];
  return added.some((value) => value !== undefined) ? 2 : protocolVersionOf(vector);
}

/** The first version of the adapter protocol that can say what this vector asks. An older adapter would misread it. */
export function protocolVersionOf({ input, expect }: Vector): number {
  return expect.allLayers || input.files ? 2 : 1;
}

/** Checks the shape of a parsed suite. */
export function parseSuite(document: unknown): Suite {
  const { formatVersion } = object({ formatVersion: integer(1) }, "ignore")(document, "");
  if (formatVersion > SUITE_FORMAT_VERSION) {
    throw new InputError(`formatVersion is ${formatVersion}; this codeclint reads up to ${SUITE_FORMAT_VERSION}.`);
  }
  return suite(document, "");
}
