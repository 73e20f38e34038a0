// A pull parser over bytes. A film's JSON is too large to parse whole, and this builds no object or string per frame.
import { setStackDepth } from "../../bits/stack_depth.ts";
import { hasPrefix } from "../../bits/bytes.ts";
import { InputError } from "../../rule/input_error.ts";
import { MAX_ITEM_SIZE, type TextWindow } from "./text_window.ts";

export const OPEN_OBJECT = 0x7b;
export const OPEN_LIST = 0x5b;
const CLOSE_OBJECT = 0x7d;
const CLOSE_LIST = 0x5d;
const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;
const SLASH = 0x2f;
const STAR = 0x2a;
const BACKSLASH = 0x5c;
const NEWLINE = 0x0a;
const RETURN = 0x0d;
/** A no-break space, a byte-order mark and DOS's end-of-file mark. */
const ODD_SPACES = ["\xc2\xa0", "\xef\xbb\xbf", "\x1a"];
const MAX_DEPTH = 32;
const KEY_SLOTS = 1024;

/** The text is not JSON, so reading can't go on. */
export class JsonSyntaxError extends InputError {}

/** A value is missing or is not what its key calls for. */
export class JsonValueError extends InputError {
  constructor(readonly path: string, message: string) {
    const depth = setStackDepth(0);
    super(message);
    setStackDepth(depth);
  }
}

/** A place to come back to within the same item. */
export interface Mark {
  at: number;
  line: number;
  depth: number;
}

const decoder = new TextDecoder();

/** Reads JSON that may have comments and trailing commas. It sees only the window: the caller refills that. */
export class JsonCursor {
  readonly window: TextWindow;
  line = 1;
  /** How many objects and lists are open. */
  depth = 0;
  private readonly bytes: Uint8Array;
  /** For each open object or list: its closing byte, how many members it has had, and its current key. */
  private readonly closers = new Uint8Array(MAX_DEPTH);
  private readonly counts = new Float64Array(MAX_DEPTH);
  private readonly keys: string[] = new Array(MAX_DEPTH).fill("");
  private readonly known: string[] = new Array(KEY_SLOTS).fill("");

  /** `knownKeys` are returned as the very strings given, which makes comparing them cheap. */
  constructor(window: TextWindow, knownKeys: readonly string[]) {
    this.window = window;
    this.bytes = this.window.bytes;
    for (const key of knownKeys) {
      let hash = 0;
      for (let i = 0; i < key.length; i++) hash = hash * 31 + key.charCodeAt(i) | 0;
      this.known[hash & KEY_SLOTS - 1] ||= key;
    }
  }

  /** The first byte of the next token; 0 at the end. */
  peek(): number {
    const { bytes, window } = this;
    let at = window.at;
    for (let byte = bytes[at];; byte = bytes[++at]) {
      if (byte === 0x20) continue;
      if (byte > SLASH && byte < 0x80 || byte === QUOTE || byte === COMMA) break;
      if (byte === NEWLINE) this.line++;
      else if (byte !== RETURN && byte !== 0x09) {
        const next = this.endOfOddSpace(at);
        if (next === at) break;
        at = next - 1;
      }
    }
    window.at = at;
    return bytes[at];
  }

  /** Enters an object or a list. */
  open(opener: number): void {
    if (this.peek() !== opener) this.mismatch(opener === OPEN_LIST ? "a list" : "an object");
    if (this.depth === MAX_DEPTH) throw this.syntaxError(`it nests deeper than the limit of ${MAX_DEPTH}`);
    this.window.at++;
    this.closers[this.depth] = opener === OPEN_LIST ? CLOSE_LIST : CLOSE_OBJECT;
    this.counts[this.depth++] = 0;
  }

  /** Moves to the next entry of the open list, or leaves the list and gives false. */
  nextEntry(): boolean {
    const level = this.depth - 1;
    const closer = this.closers[level];
    let byte = this.peek();
    if (byte !== closer && this.counts[level] > 0) {
      if (byte !== COMMA) throw this.unexpected(`a comma or ${String.fromCharCode(closer)}`);
      this.window.at++;
      byte = this.peek();
    }
    if (byte !== closer) {
      this.counts[level]++;
      return true;
    }
    this.window.at++;
    this.depth--;
    return false;
  }

  /** Moves to the next value of the open object and gives its key, or leaves the object. */
  nextKey(): string | undefined {
    if (!this.nextEntry()) return undefined;
    if (this.peek() !== QUOTE) throw this.unexpected("a key in double quotes");
    const key = this.keys[this.depth - 1] = this.knownKey() ?? this.string();
    if (this.peek() !== COLON) throw this.unexpected("a colon");
    this.window.at++;
    return key;
  }

  /** A whole number of at least 0. With `truncate`, a fraction is cut off instead of refused. */
  whole(truncate: boolean = false): number {
    const { bytes, window } = this;
    let byte = this.peek();
    let at = window.at;
    let value = 0;
    for (; byte >= 0x30 && byte <= 0x39; byte = bytes[++at]) value = value * 10 + byte - 0x30;
    if (at === window.at || at - window.at > 9 || !endsWord(byte)) return this.unusualWhole(truncate);
    window.at = at;
    return value;
  }

  /** Text, or a number or other word as it is spelled. */
  text(): string {
    const first = this.peek();
    if (first === OPEN_OBJECT || first === OPEN_LIST) this.mismatch("text");
    return first === QUOTE ? this.string() : this.word();
  }

  /** Takes the next value if it is null. */
  takeNull(): boolean {
    if (this.peek() !== 0x6e) return false;
    return this.word() === "null";
  }

  /** Passes the next value, which must be within the window. */
  skipValue(): void {
    const { depth } = this;
    while (this.skipStep(depth));
  }

  /** Passes a little of a value that started at `depth`, and gives whether more of it is left. */
  skipStep(depth: number): boolean {
    const first = this.peek();
    if (first === OPEN_OBJECT || first === OPEN_LIST) this.open(first);
    else this.text();
    while (this.depth > depth) {
      if (this.closers[this.depth - 1] === CLOSE_LIST ? this.nextEntry() : this.nextKey() !== undefined) return true;
    }
    return false;
  }

  mark(into: Mark): void {
    into.at = this.window.at;
    into.line = this.line;
    into.depth = this.depth;
  }

  rewind({ at, line, depth }: Mark): void {
    this.window.at = at;
    this.line = line;
    this.depth = depth;
  }

  /** The path of the current value, or of its member `key`. */
  path(key?: string): string {
    let path = "";
    for (let level = 0; level < this.depth; level++) {
      path += this.closers[level] === CLOSE_LIST ? `[${this.counts[level] - 1}]` : `.${this.keys[level].slice(0, 60)}`;
    }
    return (key === undefined ? path : `${path}.${key}`).replace(/^\./, "");
  }

  /** Throws for the current value, or its member `key`. `fault` completes "PATH ...". */
  refuse(fault: string, key?: string): never {
    const path = this.path(key);
    throw new JsonValueError(path, `${path || "The document"} ${fault} (line ${this.line}).`);
  }

  unexpected(wanted: string): JsonSyntaxError {
    const { at, end, atEnd } = this.window;
    if (at < end) {
      const excerpt = this.excerpt();
      const found = excerpt.includes("\0") ? "binary data" : JSON.stringify(excerpt);
      return this.syntaxError(`found ${found} in place of ${wanted}`);
    }
    if (atEnd) return this.syntaxError("the text ends early");
    return this.syntaxError(`a frame, string or comment is longer than the limit of ${MAX_ITEM_SIZE >> 10} KiB`);
  }

  private syntaxError(fault: string): JsonSyntaxError {
    return new JsonSyntaxError(`Not valid JSON at line ${this.line}: ${fault}.`);
  }

  private mismatch(wanted: string): never {
    const first = this.peek();
    const found = first === OPEN_OBJECT || first === OPEN_LIST
      ? (first === OPEN_LIST ? "a list" : "an object")
      : first === QUOTE
      ? JSON.stringify(this.string().slice(0, 40))
      : this.word().slice(0, 40);
    this.refuse(`is ${found}; it must be ${wanted}`);
  }

  private excerpt(): string {
    const { at, end } = this.window;
    return decoder.decode(this.bytes.subarray(at, Math.min(end, at + 20))).split(/[\r\n]/)[0];
  }

  private unusualWhole(truncate: boolean): number {
    const start = this.window.at;
    const first = this.bytes[start];
    const value = first === 0x2d || first >= 0x30 && first <= 0x39 ? Number(this.word()) : NaN;
    if (value >= 0 && value < 2 ** 32 && (truncate || Number.isInteger(value))) return Math.abs(Math.trunc(value));
    this.window.at = start;
    this.mismatch(`a whole number from 0 to ${2 ** 32 - 1}`);
  }

  private word(): string {
    const { bytes, window } = this;
    let end = window.at;
    while (!endsWord(bytes[end])) end++;
    const word = decoder.decode(bytes.subarray(window.at, end));
    if (!/^(-?\d+(\.\d+)?([eE][-+]?\d+)?|true|false|null)$/.test(word)) {
      if (end === window.end) window.at = end;
      throw this.unexpected("a value");
    }
    window.at = end;
    return word;
  }

  private knownKey(): string | undefined {
    const { bytes, window } = this;
    const start = window.at + 1;
    let at = start;
    let hash = 0;
    for (let byte = bytes[at]; byte > QUOTE; byte = bytes[++at]) hash = (hash << 5) - hash + byte | 0;
    const key = this.known[hash & KEY_SLOTS - 1];
    if (bytes[at] !== QUOTE || key.length !== at - start) return undefined;
    for (let i = 0; i < key.length; i++) if (key.charCodeAt(i) !== bytes[start + i]) return undefined;
    window.at = at + 1;
    return key;
  }

  private string(): string {
    const { bytes, window } = this;
    let at = window.at + 1;
    while (at < window.end && bytes[at] !== QUOTE && bytes[at] !== NEWLINE) at += bytes[at] === BACKSLASH ? 2 : 1;
    if (at >= window.end) window.at = window.end;
    if (at >= window.end || bytes[at] === NEWLINE) throw this.unexpected("a string that ends on its line");
    const quoted = decoder.decode(bytes.subarray(window.at, at + 1));
    window.at = at + 1;
    try {
      return quoted.includes("\\") ? JSON.parse(quoted) : quoted.slice(1, -1);
    } catch {
      // A Windows path with single backslashes, in a value that is not used.
      return quoted.slice(1, -1);
    }
  }

  /** Where a comment or an unusual space at `at` ends; `at` if there is none. */
  private endOfOddSpace(at: number): number {
    const { bytes, window: { end } } = this;
    if (bytes[at] !== SLASH) return at + (ODD_SPACES.find((space) => hasPrefix(bytes, space, at))?.length ?? 0);
    let next = at + 2;
    if (bytes[at + 1] === SLASH) {
      while (next < end && bytes[next] !== NEWLINE && bytes[next] !== RETURN) next++;
      return next;
    }
    if (bytes[at + 1] !== STAR) return at;
    for (; next < end && (bytes[next] !== STAR || bytes[next + 1] !== SLASH); next++) {
      if (bytes[next] === NEWLINE) this.line++;
    }
    return Math.min(next + 2, end);
  }
}

function endsWord(byte: number): boolean {
  return byte === COMMA || byte <= 0x20 || byte === CLOSE_LIST || byte === CLOSE_OBJECT || byte === SLASH ||
    byte >= 0x80;
}
