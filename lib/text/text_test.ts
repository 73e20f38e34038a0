import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { sequentialSource, toSource } from "../media/source.ts";
import { InputError } from "../rule/input_error.ts";
import { readText } from "./decode.ts";
import { parseJson, refuseRepeatedKey } from "./json.ts";
import { naturalOrder } from "./natural_order.ts";
import { printable } from "./printable.ts";
import { boolean, integer, list, object, oneOf, optional, pair, record, text } from "./shape.ts";

const SAMPLE = '{"title": "Amélie 🎬"}';
const utf8 = (content) => new TextEncoder().encode(content);
const utf16 = (content, littleEndian) => {
  const view = new DataView(new ArrayBuffer(2 * content.length));
  for (let i = 0; i < content.length; i++) view.setUint16(2 * i, content.charCodeAt(i), littleEndian);
  return new Uint8Array(view.buffer);
};
const byteByByte = (bytes) => {
  let at = 0;
  return sequentialSource((into) => at < bytes.length ? (into[0] = bytes[at++], 1) : 0);
};

Deno.test("text is the same in UTF-8 and UTF-16, with or without a mark, and however it is cut", async () => {
  for (const content of [SAMPLE, `\ufeff${SAMPLE}`]) {
    for (const bytes of [utf8(content), utf16(content, true), utf16(content, false)]) {
      assert.equal(await readText(toSource(bytes)), SAMPLE);
      assert.equal(await readText(byteByByte(bytes)), SAMPLE);
    }
  }
  assert.equal(await readText(toSource(new Uint8Array(0))), "");
});

Deno.test("UTF-32 and text past the limit are refused by name", async () => {
  await assert.rejects(readText(toSource(Uint8Array.of(0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0))), /UTF-32/);
  const large = new Uint8Array((1 << 20) + 1).fill(0x20);
  await assert.rejects(readText(toSource(large), 1 << 20), /limit of 1 MiB/);
  await assert.rejects(readText(toSource(new Blob([large]).stream()), 1 << 20), /limit of 1 MiB/);
  assert.equal((await readText(toSource(large.subarray(1)), 1 << 20)).length, 1 << 20);
});

Deno.test("JSON may have comments and trailing commas, and strings keep theirs", async () => {
  const source = '// a\r\n{"url": "http://x/*y*/,]", /* b */ "quote": "\\"//",\u00a0"list": [1, 2, // c\n],}\x1a';
  assert.deepEqual(parseJson(source), { url: "http://x/*y*/,]", quote: '"//', list: [1, 2] });
  await fc.assert(
    fc.property(fc.json(), (json) => assert.deepEqual(parseJson(`/* x */${json}// y`), JSON.parse(json))),
    { seed: 1 },
  );
});

Deno.test("a JSON syntax error has its line, column and cause", async () => {
  for (
    const [source, fault] of [
      ['{\r\n"a": NaN}', 'line 2, column 6: expected a value, but there is "NaN"'],
      ['/* \r */ [1 "b"]', 'line 2, column 8: expected "," or "]", but there is a string'],
      ['{"rpu": "C:\\Users"}', "line 1, column 12: a backslash in a string must be doubled, as in a Windows path"],
      ["{“a”: 1}", 'line 1, column 2: expected a key in straight double quotes, but there is "“"'],
      ['{"a" 1}', 'line 1, column 6: expected ":", but there is "1"'],
      ['["a\n]', 'line 1, column 4: expected the quote that ends a string, but there is "\\n"'],
      ["[01]", 'line 1, column 2: expected a value, but there is "01"'],
      ['{"a": [', "line 1, column 8: expected a value, but the text ends"],
      ["{} }", 'line 1, column 4: expected the end of the text, but there is "}"'],
    ]
  ) assert.throws(() => parseJson(source), { message: `Not valid JSON at ${fault}.` });
  await fc.assert(
    fc.property(
      fc.json(),
      (json) => assert.throws(() => parseJson(`${json}\n?`), /line 2, column 1: expected the end/),
    ),
    { seed: 1 },
  );
});

Deno.test("a JSON syntax error gives the user's own line", () => {
  assert.throws(() => parseJson('/* one\ntwo */ {\n"a" 1}'), { name: "InputError", message: /line 3/ });
  assert.throws(() => parseJson(" // nothing\n"), /is empty/);
});

Deno.test("a wrong shape is named by its path", () => {
  const shape = object({
    name: text,
    on: optional(boolean, true),
    windows: list(object({ size: pair(integer(0, 9), integer(1)) }), 1, 2),
    modes: optional(record(oneOf(["a", 2]))),
  });
  const good = { name: "x", windows: [{ size: [9, 1] }] };
  assert.deepEqual(shape({ ...good, modes: null }, ""), { ...good, on: true });
  for (
    const [value, message] of [
      [[], "The document is a list of 0; it must be an object."],
      [{ ...good, name: undefined }, "name is missing; it must be text."],
      [{ ...good, on: 1 }, "on is 1; it must be true or false."],
      [{ ...good, windows: [] }, "windows is a list of 0; it must be a list of at least 1."],
      [{ ...good, windows: [{ size: [10, 1] }] }, "windows[0].size[0] is 10; it must be a whole number from 0 to 9."],
      [{ ...good, windows: [{ size: [1] }] }, "windows[0].size is a list of 1; it must be a list of 2."],
      [{ ...good, modes: { k: "2" } }, 'modes.k is "2"; it must be "a" or 2.'],
      [{ ...good, widows: [] }, 'widows is not a known key. Did you mean "windows"?'],
      [{ ...good, constructor: 1 }, "constructor is not a known key. The keys are name, on, windows, modes."],
    ]
  ) assert.throws(() => shape(value, ""), new InputError(message));
  assert.deepEqual(object({ name: text }, "ignore")(good, ""), { name: "x" });
});

Deno.test("control and direction characters become escapes, and other text stays", () => {
  assert.equal(printable("a\x1b[2J\n\x9b\u202eé映"), "a\\x1b[2J\\x0a\\x9b\\u202eé映");
  assert.equal(printable(" ::error::a ##[group] ##vso[x]"), " \\x3a:error::a \\x23#[group] \\x23#vso[x]");
  assert.equal(printable("C:\\a::b #1 [c]"), "C:\\a::b #1 [c]");
});

Deno.test("numbers in names are ordered by their value", () => {
  const names = ["a01", "a1", "a2", "a10", "a10b2", "a10b10", "a99999999999999999998", "a99999999999999999999", "b"];
  assert.deepEqual(names.toReversed().sort(naturalOrder), names);
});

Deno.test("JSON past the limits of nesting and of values is refused before it is parsed", () => {
  const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);
  assert.equal(JSON.stringify(parseJson(nested(64))), nested(64));
  assert.throws(() => parseJson(nested(65)), /nests deeper than the limit of 64/);
  assert.deepEqual(parseJson('[1, 2, "[,,\\",,"]', 3), [1, 2, '[,,",,']);
  assert.throws(() => parseJson("[1, 2, 3, 4]", { maxValues: 3 }), /more values than the limit of 3/);
  assert.throws(() => parseJson("/**/".repeat(4), { maxValues: 3 }), /more values than the limit of 3/);
});

Deno.test("a string of millions of escapes does not overflow the stack", () => {
  assert.equal(parseJson(`["${"\\n".repeat(6e6)}",]`)[0].length, 6e6);
});

Deno.test("a repeated key is found at any depth, unless it holds a note", () => {
  const parse = (text) => parseJson(text, { onRepeatedKey: refuseRepeatedKey });
  assert.throws(() => parse('{"a": [{"b": 1,\n "\\u0062": 2}]}'), /appears twice in one object, .* line 2, column 2/);
  const sound = '{"a": {"a": "a"}, "b": [{"a": "}"}, {"a": "\\":"}], "//": "x", "//": "y"}';
  assert.deepEqual(parse(sound), JSON.parse(sound));
  assert.throws(() => parse(`{"a": "${"\\n".repeat(1 << 23)}", "a": 1}`), /appears twice/);
});
