import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { concatBytes, fromHex, toHex } from "./bytes.ts";
import { BitstreamError } from "./coder.ts";
import { addEmulationPrevention, removeEmulationPrevention, Unescaper } from "./emulation.ts";
import { BitReader } from "./reader.ts";
import { TracingReader } from "./tracer.ts";
import { BitWriter } from "./writer.ts";
import { findForbiddenPattern } from "./zero_scan.ts";

const seeded = { seed: 23008, numRuns: 300 };
const zeroHeavy = (maxLength) =>
  fc.array(fc.constantFrom(0, 0, 1, 2, 3, 4, 0x80, 0xff), { maxLength, size: "max" }).map((a) => new Uint8Array(a));

Deno.test("Exp-Golomb codes are those of the standard's table", () => {
  const writer = new BitWriter();
  for (const value of [0, 1, 2, 3]) writer.ue("x", value); // 1 010 011 00100
  for (const value of [1, -1]) writer.se("x", value); // 010 011
  assert.equal(toHex(writer.toBytes()), "a644c0");
});

Deno.test("every kind of element reads back as it was written", async () => {
  const element = fc.oneof(
    fc.integer({ min: 0, max: 53 }).chain((bits) =>
      fc.tuple(fc.constant("u"), fc.constant(bits), fc.integer({ min: 0, max: 2 ** bits - 1 }))
    ),
    fc.integer({ min: 1, max: 32 }).chain((bits) =>
      fc.tuple(
        fc.constant("signed"),
        fc.constant(bits),
        fc.integer({ min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 }),
      )
    ),
    fc.tuple(fc.constant("ue"), fc.oneof(fc.nat(9000), fc.integer({ min: 0, max: 2 ** 40 }))),
    fc.tuple(fc.constant("se"), fc.integer({ min: -(2 ** 33), max: 2 ** 33 })),
  );
  const reused = new BitReader();
  await fc.assert(
    fc.property(fc.array(element), (elements) => {
      const writer = new BitWriter();
      for (const [kind, ...args] of elements) writer[kind]("x", ...args);
      const bytes = writer.toBytes();
      const long = concatBytes([new Uint8Array(300).fill(255), bytes]);
      // A reader loads single bytes, words of a copy, or words of the array itself.
      for (const reader of [new BitReader(bytes), reused.reset(bytes, 0, bytes.length), new BitReader(long, 300)]) {
        for (const [kind, ...args] of elements) assert.equal(reader[kind]("x", ...args), args.at(-1));
        assert.equal(reader.position, writer.position);
        assert.throws(() => reader.u("x", 8), { outOfData: true });
      }
    }),
    seeded,
  );
});

Deno.test("a reader names the element at which its range ends", () => {
  const reader = new BitReader(fromHex("00ffff"), 0, 1);
  assert.throws(() => reader.ue("count", 0, 2), { field: "count[2]", outOfData: true });
  assert.throws(() => new BitReader(new Uint8Array(9)).ue("count"), /leading zero bits/);
});

Deno.test("a writer refuses a value that does not fit", () => {
  assert.throws(() => new BitWriter().u("id", 4, 16), /id is 16, which does not fit 4 bits/);
  assert.throws(() => new BitWriter().ue("id", -1), RangeError);
  assert.throws(() => new BitWriter().flag("on", undefined), RangeError);
});

Deno.test("a trace gives each element once, with its position", () => {
  const tracer = new TracingReader().reset(fromHex("a6"), 0, 1);
  tracer.flag("a");
  tracer.se("b", 0, 1);
  tracer.composite("c", 0, (io) => io.u("", 2, 0) + io.u("", 2, 0));
  assert.deepEqual(tracer.fields, [
    { name: "a", bit: 0, bits: 1, value: 1 },
    { name: "b[1]", bit: 1, bits: 3, value: 1 },
    { name: "c", bit: 4, bits: 4, value: 3 },
  ]);
});

Deno.test("escaped data has no forbidden pattern, and unescapes to the original", async () => {
  await fc.assert(
    fc.property(zeroHeavy(400), (raw) => {
      const escaped = addEmulationPrevention(raw);
      assert.equal(findForbiddenPattern(escaped, 0, escaped.length), -1);
      assert.deepEqual(removeEmulationPrevention(escaped), raw);
    }),
    seeded,
  );
});

Deno.test("copies without emulation prevention stay as they are, and ignore the bytes around their range", async () => {
  const unescaper = new Unescaper();
  const raws = await Array.fromAsync(await fc.sample(zeroHeavy(1100), seeded));
  const copies = raws.map((raw) => {
    const source = concatBytes([[0, 0], addEmulationPrevention(raw), [3]]);
    return unescaper.copy(source, 2, source.length - 1);
  });
  assert.deepEqual(copies, raws);
});

Deno.test("the SIMD scan finds each forbidden pattern at every alignment", () => {
  for (const pattern of ["000000", "000001", "000002", "00000304"].map(fromHex)) {
    for (const size of [300, 262_200]) {
      for (let at = size - 300; at + pattern.length <= size; at++) {
        const bytes = new Uint8Array(size).fill(0x55);
        bytes.set(pattern, at);
        assert.equal(findForbiddenPattern(bytes, 0, size), at);
      }
    }
  }
});

Deno.test("a read error takes no stack trace, and leaves those of other errors alone", () => {
  assert.doesNotMatch(new BitstreamError("field", "Short.").stack, /bits_test/);
  assert.match(new Error().stack, /bits_test/);
});

Deno.test("a writer names an entry that a short list lacks", () => {
  assert.throws(() => new BitWriter().u("anchors", 10, [5][1], 1), { message: "anchors[1] is missing." });
});
