import assert from "node:assert/strict";
import { differences } from "./differences.ts";
import { parseSuite } from "./suite.ts";

const EXPECTED = {
  verdict: "fail",
  fields: { last: 2, all: [1, 2] },
  findings: [{ rule: "a/b", field: "last" }],
  absent: ["a/quiet"],
  pictures: 2,
  profiles: [{ profile: "Main" }],
};
const FOUND = { rule: "a/b", severity: "error", field: "last", picture: 1 };
const SEEN = {
  verdict: "fail",
  fields: { last: [1, 2], all: [1, 2], other: [0] },
  findings: [FOUND, { rule: "a/aside", severity: "warning" }],
  pictures: 2,
  profiles: [{ profile: "Main", level: "1" }],
};

Deno.test("each way of differing from a vector is found", () => {
  assert.deepEqual(differences(EXPECTED, SEEN), []);
  for (
    const [change, difference] of [
      [{ verdict: "pass" }, /verdict is pass, not fail/],
      [{ pictures: 1 }, /1 pictures, not 2/],
      [{ fields: { last: [2, 1], all: [1, 2] } }, /last is 1, not 2/],
      [{ fields: { last: [2], all: [2] } }, /all is 2, not 1,2/],
      [{ fields: { last: [2] } }, /all was not read/],
      [{ findings: [{ ...FOUND, field: "all" }] }, /no finding .* the rule gave/],
      [{ findings: [FOUND, { rule: "a/c", severity: "error" }] }, /unexpected error a\/c/],
      [{ findings: [FOUND, { rule: "a/quiet", severity: "info" }] }, /unexpected info a\/quiet/],
      [{ profiles: [{ profile: "Main 10" }] }, /no profile/],
    ]
  ) {
    const found = differences(EXPECTED, { ...SEEN, ...change });
    assert.equal(found.length, 1);
    assert.match(found[0], difference);
  }
});

Deno.test("a wrong suite is refused, with the path of its fault", () => {
  const vector = { id: "a", standard: "hevc", clause: "1", input: { hex: "00 01" }, expect: EXPECTED };
  const parse = (change) => parseSuite({ formatVersion: 1, name: "s", vectors: [{ ...vector, ...change }] });
  assert.deepEqual(parse({}).vectors, [vector]);
  assert.throws(() => parse({ input: { hex: "0" } }), /vectors\[0\]\.input\.hex is "0"/);
  assert.throws(() => parse({ input: { hex: "00", file: "a" } }), /exactly one of/);
  assert.throws(() => parse({ expect: { verdikt: "pass" } }), /Did you mean "verdict"/);
  assert.throws(() => parseSuite({ formatVersion: 3 }), /reads up to 2/);
});

Deno.test("pictures are compared by their hashes, and the first wrong one is named", () => {
  const expected = { verdict: "pass", md5: "a", pictureMd5s: ["b", "c", "d"] };
  assert.deepEqual(differences(expected, { md5: "a", pictureMd5s: ["b", "c", "d"] }), []);
  assert.deepEqual(differences(expected, { md5: "x", pictureMd5s: ["b", "y"] }), [
    "the MD5 of the pictures is x, not a",
    "the MD5 of output picture 1 is y, not c",
    "2 pictures were output, not 3",
  ]);
});
