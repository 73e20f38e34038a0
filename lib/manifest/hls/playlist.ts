// Reads the lines of a playlist, and checks all that needs no other line.
import { hasPrefix } from "../../bits/bytes.ts";
import { editDistance } from "../../rule/input_error.ts";
import type { RuleInfo } from "../../rule/rule.ts";
import { detectEncoding } from "../../text/decode.ts";
import type { Document, PackageFiles } from "../files.ts";
import type { PackageFindings } from "../findings.ts";
import { excerpt, type Location, resolve } from "../location.ts";
import type { Place, Stated } from "../model.ts";
import * as rules from "./rules.ts";
import { type Entry, type TagDefinition, TAGS, type ValueType } from "./tags.ts";
import { Variables } from "./variables.ts";

const NO_ATTRIBUTES: Entry["attributes"] = new Map();
const ATTRIBUTE = /(\s*)([A-Z\d-]+)(\s*)=(\s*)("[^"]*"|[^",\s]*)(\s*)(?:,|$)/y;
// deno-lint-ignore no-control-regex
const CONTROL = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]/;
/** Looking for a near name is slow, and vendors' tags repeat. */
const MAX_UNKNOWN_TAGS = 64;

export class Playlist {
  /** By the first tag that only one kind may have. */
  readonly kind: "media" | "multivariant";
  readonly variables: Variables;
  /** The first of each tag so far. */
  readonly first: Map<string, Entry> = new Map();
  /** False for a file that has no tag at all. */
  readonly hasTags: boolean;
  private readonly text: string;
  private readonly unknown = new Set<string>();
  private needed = { version: 1, what: "", line: 1 };

  /** `parent` is the multivariant playlist that led here. */
  constructor(
    readonly document: Document,
    readonly files: PackageFiles,
    readonly findings: PackageFindings,
    parent?: Playlist,
  ) {
    const encoding = detectEncoding(document.bytes);
    this.text = new TextDecoder(encoding === "utf-32" ? "utf-8" : encoding).decode(document.bytes);
    this.hasTags = /^[ \t]*#EXT/m.test(this.text);
    this.kind = "media";
    for (const [, name] of this.text.matchAll(/^[ \t]*#(EXT[A-Z\d-]*)/gm)) {
      // A variant stream outweighs a stray tag of the other kind before it.
      if (name === "EXTINF") break;
      if (TAGS.get(name)?.playlist === "multivariant") this.kind = "multivariant";
    }
    this.variables = new Variables(this, parent?.variables);
  }

  at(line: number): Place {
    return { source: this.document.source, line };
  }

  report(rule: RuleInfo, line: number, field: string | undefined, message: string): void {
    this.findings.add(rule, this.at(line), { field, message: this.files.masked(message) });
  }

  /** An attribute as a value of the model, unless it is absent or faulty. */
  stated<T>({ attributes, line }: Entry, name: string, parse: (text: string) => T): Stated<T> | undefined {
    const text = attributes.get(name);
    return text === undefined ? undefined : { value: parse(text), name, at: this.at(line) };
  }

  locate(reference: string): Location {
    const location = resolve(this.document.base, reference);
    this.files.budget.uri(location.uri.length);
    return location;
  }

  /** Notes that something needs a version of the protocol. */
  needs(version: number, what: string, line: number): void {
    if (version > this.needed.version) this.needed = { version, what, line };
  }

  /** Each URI line, and each known tag that belongs in this kind of playlist. Read it once. */
  *entries(): Generator<Entry> {
    this.checkEncoding();
    let line = 0;
    for (const [, whole] of this.text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
      const text = whole.trim();
      if (++line === 1 && text !== "#EXTM3U") {
        const found = text === "" ? "is empty" : `is "${excerpt(text)}"`;
        this.report(rules.header, 1, "EXTM3U", `The first line ${found}; it must be #EXTM3U.`);
      }
      if (text === "") continue;
      if (CONTROL.test(text)) this.report(rules.encoding, line, "control", "The line has a control character.");
      const isUri = text[0] !== "#";
      if (!isUri && text.slice(1, 4).toUpperCase() !== "EXT") continue;
      // The title of EXTINF is free text.
      if (text !== whole && !whole.startsWith("#EXTINF")) this.loose(line, "The line starts or ends with white space.");
      const entry = isUri ? this.uriLine(text, line) : this.tag(text, line);
      if (entry) yield entry;
    }
  }

  /** Reports unless `text` is of the type, and returns whether it is. */
  fits(type: ValueType, text: string, name: string, line: number): boolean {
    if (type.pattern.test(text)) return true;
    const found = text === "" ? "has no value" : `is ${excerpt(text)}`;
    this.report(rules.tagSyntax, line, name, `${name} ${found}; it must be ${type.words}.`);
    return false;
  }

  loose(line: number, message: string, field: string = "white space"): void {
    this.report(rules.looseSyntax, line, field, message);
  }

  private uriLine(text: string, line: number): Entry {
    if (/\s/.test(text)) this.loose(line, "The URI has white space. Write a space as %20.", "URI");
    return { name: "", line, value: this.variables.substitute(text, line), attributes: NO_ATTRIBUTES };
  }

  private tag(text: string, line: number): Entry | undefined {
    const colon = text.indexOf(":");
    const name = text.slice(1, colon < 0 ? undefined : colon);
    const definition = TAGS.get(name);
    if (!definition) return void this.unknownTag(name, line);
    if (definition.playlist && definition.playlist !== this.kind) {
      return void this.report(rules.tagPlace, line, name, `${name} can't be in a ${this.kind} playlist.`);
    }
    const before = this.first.get(name);
    if (before && definition.once) {
      return void this.report(rules.tagPlace, line, name, `${name} comes again; it is already on line ${before.line}.`);
    }
    const written = colon < 0 ? "" : text.slice(colon + 1);
    const value = written.trimStart();
    if (value !== written) this.loose(line, `${name} has white space after its colon.`);
    const entry: Entry = {
      name,
      line,
      value: !definition.value || this.fits(definition.value, value, name, line) ? value : undefined,
      attributes: definition.attributes ? this.attributes(name, definition, value, line) : NO_ATTRIBUTES,
    };
    if (!before) this.first.set(name, entry);
    this.needs(definition.version ?? 1, name, line);
    if (name === "EXT-X-DEFINE") this.variables.define(entry);
    return entry;
  }

  private attributes(tag: string, definition: TagDefinition, list: string, line: number): Entry["attributes"] {
    const attributes = new Map<string, string | undefined>();
    if (list.endsWith(",")) this.loose(line, `The attributes of ${tag} end with a comma.`, "comma");
    for (let at = 0; at < list.length;) {
      ATTRIBUTE.lastIndex = at;
      const [whole, before, name, afterName, afterSign, written, after] = ATTRIBUTE.exec(list) ?? [];
      if (whole === undefined) {
        const rest = excerpt(list.slice(at).replace(/"[^"]*\?.*/s, '"'));
        this.report(rules.tagSyntax, line, tag, `${tag} has "${rest}" where NAME=VALUE must be.`);
        // What it lacks may be in the part that can't be read.
        for (const name of definition.required ?? []) if (!attributes.has(name)) attributes.set(name, undefined);
        break;
      }
      at += whole.length;
      if (before || afterName || afterSign || after) this.loose(line, `${tag} has white space beside ${name}.`);
      if (attributes.has(name)) this.report(rules.tagSyntax, line, name, `${tag} has ${excerpt(name)} twice.`);
      if (name.startsWith("REQ-")) this.needs(12, name, line);
      const takesVariables = tag !== "EXT-X-DEFINE" && /^("|0[xX])/.test(written);
      const text = takesVariables ? this.variables.substitute(written, line) : written;
      const type = definition.attributes![name];
      const isValid = text !== undefined && (!type || this.fits(type, text, name, line));
      attributes.set(name, !isValid ? undefined : text[0] === '"' ? text.slice(1, -1) : text);
    }
    for (const name of definition.required ?? []) {
      if (!attributes.has(name)) this.report(rules.required, line, name, `${tag} has no ${name}.`);
    }
    return attributes;
  }

  private unknownTag(name: string, line: number): void {
    if (this.unknown.has(name) || this.unknown.size >= MAX_UNKNOWN_TAGS || name.length > 64) return;
    this.unknown.add(name);
    const meant = [...TAGS.keys()].find((known) => isSlipOf(name, known));
    if (meant) {
      this.report(rules.unknownTag, line, meant, `The tag "${excerpt(name)}" is not known. Did you mean ${meant}?`);
    }
  }

  private checkEncoding(): void {
    const { bytes } = this.document;
    const fault = (line: number, field: string, message: string): void =>
      this.report(rules.encoding, line, field, message);
    const lineAt = (index: number): number => this.text.slice(0, index).split("\n").length;
    const encoding = detectEncoding(bytes);
    if (encoding !== "utf-8") {
      return fault(1, "encoding", `The playlist is in ${encoding.toUpperCase()}, not in UTF-8.`);
    }
    if (hasPrefix(bytes, [0xef, 0xbb, 0xbf])) fault(1, "BOM", "The playlist starts with a byte-order mark.");
    const bare = this.text.search(/\r(?![\r\n]|$)/);
    if (bare >= 0) fault(lineAt(bare), "line end", "A line ends with CR alone.");
    try {
      if (this.text.includes("\ufffd")) new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    } catch {
      fault(lineAt(this.text.indexOf("\ufffd")), "encoding", "The line is not valid UTF-8.");
    }
  }

  /** Call it when all lines have been read. */
  checkVersion(): void {
    const { version, what, line } = this.needed;
    const tag = this.first.get("EXT-X-VERSION");
    if (!(Number(tag ? tag.value : 1) < version)) return;
    const found = tag ? `EXT-X-VERSION is ${tag.value}` : "The playlist has no EXT-X-VERSION";
    const message = `${found}, but ${what} on line ${line} needs version ${version}. Write #EXT-X-VERSION:${version}.`;
    this.report(rules.version, tag?.line ?? 1, "EXT-X-VERSION", message);
  }
}

/** Vendors' tags differ from the known ones in whole words, and slips only in case, hyphens or a letter or two. */
function isSlipOf(name: string, known: string): boolean {
  const [written, wanted] = [name, known].map((tag) => tag.toUpperCase().replace(/[^A-Z\d]/g, ""));
  return written === wanted || (wanted.length >= 10 && Math.abs(wanted.length - written.length) <= 2 &&
    editDistance(written, wanted) <= 2);
}
