import { InputError } from "../rule/input_error.ts";
import { describeJsonFault, placeIn } from "./json_fault.ts";

const MAX_JSON_DEPTH = 64;
/** A parsed value takes up to thirty times the memory of its text, so a limit on size is not enough. */
const MAX_JSON_VALUES = 250_000;

/** People write notes under keys such as "//" or "_comment", and may repeat those. */
const NOTE_KEY = /^([/_#$]|comment$)/i;

/** Is told, in a whole sentence, of a key that an object has twice. Parsing keeps only its last value. */
export type RepeatedKeyListener = (message: string) => void;

export const refuseRepeatedKey: RepeatedKeyListener = (message) => {
  throw new InputError(`${message} Join the two, or remove one.`, { code: "repeated-key" });
};

/** Parses JSON that may have comments and trailing commas. A syntax error is an InputError that says where. */
export function parseJson(
  text: string,
  { maxValues = MAX_JSON_VALUES, onRepeatedKey }: { maxValues?: number; onRepeatedKey?: RepeatedKeyListener } = {},
): unknown {
  // Blanking keeps every position, so that a fault's line and column point into the user's text.
  let plain = "";
  for (const [start, end] of extras(text, maxValues).sort((a, b) => a[0] - b[0])) {
    const blank = text.slice(start, end).replace(/[^\r\n]+/g, (line) => " ".repeat(line.length));
    plain += text.slice(plain.length, start) + blank;
  }
  plain += text.slice(plain.length);
  let document: unknown;
  try {
    document = JSON.parse(plain);
  } catch {
    if (plain.trim() === "") throw new InputError("The JSON text is empty.");
    throw new InputError(`Not valid JSON at ${describeJsonFault(plain)}.`);
  }
  const repeated = onRepeatedKey && firstRepeatedKey(plain);
  if (repeated) {
    const place = placeIn(plain, repeated.index);
    onRepeatedKey(`The key ${repeated.text} appears twice in one object, the second time at ${place}.`);
  }
  return document;
}

/** `json` is valid JSON. */
function firstRepeatedKey(json: string): { text: string; index: number } | undefined {
  const objects: Set<string>[] = [];
  const colon = /\s*:/y;
  for (let at = 0; at < json.length; at++) {
    if (json[at] === "{") objects.push(new Set());
    else if (json[at] === "}") objects.pop();
    else if (json[at] === '"') {
      const index = at;
      at = stringEnd(json, at);
      colon.lastIndex = at + 1;
      if (!colon.test(json)) continue;
      const text = json.slice(index, at + 1);
      const key: string = JSON.parse(text);
      if (objects.at(-1)!.has(key) && !NOTE_KEY.test(key)) return { text, index };
      objects.at(-1)!.add(key);
    }
  }
}

/** Where the string that opens at `at` closes, or its line ends. A regular expression would overflow on many escapes. */
function stringEnd(text: string, at: number): number {
  while (++at < text.length && text[at] !== '"' && text[at] !== "\n") if (text[at] === "\\") at++;
  return at;
}

/** Finds the comments, trailing commas and odd spaces, each of which counts as a value, and enforces the limits. */
function extras(text: string, maxValues: number): [start: number, end: number][] {
  const found: [number, number][] = [];
  let [depth, values, comma] = [0, 0, -1];
  for (let at = 0; at < text.length; at++) {
    const letter = text[at];
    const start = at;
    if (letter === " " || letter === "\n" || letter === "\r" || letter === "\t") continue;
    if (letter === "/" && text[at + 1] === "*") {
      at = text.indexOf("*/", at + 2) + 1 || text.length - 1;
      found.push([start, at + 1]);
    } else if (letter === "/" && text[at + 1] === "/") {
      while (at + 1 < text.length && text[at + 1] !== "\n" && text[at + 1] !== "\r") at++;
      found.push([start, at + 1]);
    } else if (letter === "\u00a0" || letter === "\u001a" || letter === "\ufeff") found.push([at, at + 1]);
    else {
      if (letter === '"') at = stringEnd(text, at);
      else if (letter === "]" || letter === "}") {
        depth--;
        if (comma >= 0) found.push([comma, comma + 1]);
      } else if (letter === "[" || letter === "{") {
        values++;
        if (++depth > MAX_JSON_DEPTH) {
          throw new InputError(`The JSON nests deeper than the limit of ${MAX_JSON_DEPTH}.`);
        }
      } else if (letter === ",") values++;
      comma = letter === "," ? at : -1;
    }
    if (values + found.length > maxValues) {
      throw new InputError(`The JSON has more values than the limit of ${maxValues}.`);
    }
  }
  return found;
}
