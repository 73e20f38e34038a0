import { mutateBytes } from "./mutate_bytes.ts";
import type { Random } from "./random.ts";

const NUMBERS = (
  "0 -0 1 -1 2 3 0.5 -0.5 15 16 31 32 255 256 1023 1024 4095 4096 8191 10000 10001 65535 65536 100000 131071 " +
  "8388609 2147483647 2147483648 -2147483649 4294967294 4294967295 4294967296 9007199254740991 9007199254740993 " +
  "18446744073709551616 1e21 1e29 -1e29 1e308 1e999 -1e999 1e-320"
).split(" ");
const WORDS = [
  "",
  " ",
  "all",
  "-",
  "*",
  "5-2",
  "0-4294967296",
  "__proto__",
  "constructor",
  "\0",
  "\ud800",
  "<&\"']]>\n",
];
const OTHER_VALUES = ["null", "true", "false", "[]", "{}", "[null]", "[[]]", "[{}]", '{"__proto__":{}}'];
/** Stands for a value that `JSON.stringify` could not write. */
const SLOT = "\u0001slot";

/** Repeats of repeats would grow without bound. */
const MAX_GROWN_LENGTH = 1 << 14;

const encoder = new TextEncoder();
const decoder = new TextDecoder();

type Place = [parent: Record<string, unknown>, key: string];

function placesIn(value: unknown, places: Place[] = []): Place[] {
  if (typeof value !== "object" || value === null) return places;
  const parent = value as Place[0];
  for (const key of Object.keys(parent)) {
    places.push([parent, key]);
    placesIn(parent[key], places);
  }
  return places;
}

/** An extreme number or an awkward word. */
export function oddWord(random: Random): string {
  return random.pick(random.oneIn(2) ? NUMBERS : WORDS);
}

function replaceOne(text: string, pattern: RegExp, random: Random, change: (match: string) => string): string {
  const match = random.pick([...text.matchAll(pattern)]);
  return match ? text.slice(0, match.index) + change(match[0]) + text.slice(match.index + match[0].length) : text;
}

/** `text` with one of its numbers made extreme. */
export function withOddNumber(text: string, random: Random): string {
  return replaceOne(text, /\d+(\.\d+)?/g, random, () => random.pick(NUMBERS));
}

/** Changes one value, key or list of a JSON text, which stays well-formed. */
function mutateTree(text: string, random: Random): string {
  const root = { value: JSON.parse(text) };
  const places = placesIn(root);
  const [parent, key] = places[Math.max(random.below(places.length), random.below(3))] ?? places[0];
  const value = parent[key];
  const [otherParent, otherKey] = random.pick(places);
  let slot = "null";
  const choice = random.below(10);
  if (choice === 0 && Array.isArray(parent)) parent.splice(Number(key), 1);
  else if (choice <= 1 && parent !== root && !Array.isArray(parent)) {
    delete parent[key];
    if (choice === 1) parent[random.pick([otherKey, oddWord(random), withOddNumber(key, random)])] = value;
  } else if (choice <= 6 && Array.isArray(value)) {
    const entry = random.pick(value) ?? 0;
    const most = typeof entry === "object" ? 5 : 9;
    value.splice(random.below(value.length), random.below(3), ...new Array(random.size(most) - 1).fill(entry));
  } else {
    if (choice === 9) slot = random.pick(OTHER_VALUES);
    else if (choice === 8) slot = JSON.stringify(otherParent[otherKey]);
    else if (typeof value === "boolean") slot = `${!value}`;
    else if (typeof value !== "string") slot = random.pick(NUMBERS);
    else slot = JSON.stringify(random.oneIn(2) ? oddWord(random) : withOddNumber(value, random));
    parent[key] = SLOT;
  }
  return JSON.stringify(root.value).replace(JSON.stringify(SLOT), () => slot);
}

function mutateElements(text: string, random: Random): string {
  if (random.oneIn(2)) return withOddNumber(text, random);
  if (random.oneIn(4)) return replaceOne(text, /(?<=[>"])[^<>"]+(?=[<"])/g, random, () => oddWord(random));
  const name = random.pick(text.match(/(?<=<)\w+/g) ?? ["a"]);
  const element = new RegExp(`<${name}\\b[^]*?</${name}>`, "g");
  return replaceOne(
    text,
    element,
    random,
    (whole) => random.pick(["", `<${name}/>`, `<${name}>${whole}</${name}>`, whole.repeat(1 + random.size(3))]),
  );
}

/** A JSON text with one to four changes. It stays well-formed. */
export function mutateJson(text: string, random: Random): string {
  for (let left = random.size(2); left > 0 && text.length < MAX_GROWN_LENGTH; left--) text = mutateTree(text, random);
  return text;
}

/** A copy of a JSON or XML file with changes to its structure, and now and then to its bytes or its encoding. */
export function mutateText(seed: Uint8Array, random: Random, other: Uint8Array): Uint8Array {
  if (random.oneIn(5)) return mutateBytes(seed, random, other);
  let text = decoder.decode(seed);
  if (text[0] === "<") { for (let left = random.size(2); left > 0; left--) text = mutateElements(text, random); }
  else if (isJson(text)) text = mutateJson(text, random);
  else text = withOddNumber(text, random);
  if (!random.oneIn(30)) return encoder.encode(text);
  return new Uint8Array(Uint16Array.from(`\ufeff${text}`.split(""), (unit) => unit.charCodeAt(0)).buffer);
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
