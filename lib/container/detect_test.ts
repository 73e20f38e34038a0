import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { concatBytes, fromHex } from "../bits/bytes.ts";
import { InputError } from "../rule/input_error.ts";
import { detectFormat } from "./detect.ts";

const latin1 = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
const units = (...heads) => fromHex(heads.map((head) => `000001 ${head} aabbcc`).join(""));
const packets = (size) =>
  new Uint8Array(8 * size).map((_, at) => at % size === size - 188 ? 0x47 : at % size === size - 185 ? 0x10 : 0xff);
const HEVC = units("4001", "4201", "4401", "2601", "0201");

Deno.test("each format is told by its content", () => {
  for (
    const [format, bytes] of [
      ["hevc", HEVC],
      ["hevc", concatBytes([[0, 0, 0], HEVC])],
      ["hevc", concatBytes([[0xd7, 0x93, 0x11], HEVC])],
      ["hevc", units("4001", "c2ff", "4401", "2601")],
      ["rpu", units("1908", "1908")],
      ["ivf", latin1("DKIF\0\0\x20\0AV01")],
      ["mp4", latin1("\0\0\0\x18ftypisom\0\0\0\0")],
      ["mp4", latin1("\0\0\0\x18stypmsdh\0\0\0\0")],
      ["matroska", fromHex("1a45dfa3 9f")],
      ["mpegts", packets(188)],
      ["mpegts", packets(192)],
      ["mpegts", packets(188).subarray(50)],
      ["hdr10plus-json", latin1('{ "JSONInfo": {}, "SceneInfo": [] }')],
      ["struct", latin1('\xef\xbb\xbf// note\n{ "type": "X" }')],
      ["struct", latin1("\xff\xfe{\0}\0")],
    ]
  ) assert.equal(detectFormat(bytes), format);
});

Deno.test("any other input says what it looks like", () => {
  for (
    const [looks, bytes] of [
      [/is empty/, []],
      [/H\.264/, units("6764", "68eb", "0605", "6588", "419a")],
      [/H\.264/, units("09f0", "419a", "09f0", "019e")],
      [/H\.266/, units("0079", "0081", "0089", "0041")],
      [/MPEG-2 video/, fromHex("000001b3 14 00 f0")],
      [/PNG/, latin1("\x89PNG\r\n")],
      [/AVI/, latin1("RIFF\0\0\0\0AVI LIST")],
      [/Git LFS pointer/, latin1("version https://git-lfs.github.com/spec/v1\n")],
      [/XML/, latin1('<?xml version="1.0"?>')],
      [/plain text/, latin1("The free text of a note.")],
      [/plain text/, latin1("G".repeat(2000))],
      [/nothing but zeros/, new Uint8Array(500)],
      [/not recognised/, concatBytes([latin1("TZif2"), [0, 0, 0, 9], units("0201", "0201", "0201", "0201")])],
      [/not recognised/, fromHex("ff fd 01 02 03 04 05 06")],
    ]
  ) assert.throws(() => detectFormat(Uint8Array.from(bytes)), { name: "InputError", message: looks });
});

Deno.test("any bytes give a format or an InputError", async () => {
  const bytes = fc.array(fc.oneof(fc.constantFrom(0, 0, 1, 0x47, 0x12), fc.nat(255)), { maxLength: 400 });
  await fc.assert(
    fc.property(bytes, (head) => {
      try {
        return typeof detectFormat(Uint8Array.from(head)) === "string";
      } catch (error) {
        return error instanceof InputError;
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});
