import assert from "node:assert/strict";
import { UnseenEntries } from "./unseen.ts";
import { Warnings } from "./warnings.ts";

/** The ranges that the warning says to remove. Each "x" is a frame that is never shown. */
function advice(frames) {
  const entries = new UnseenEntries();
  for (const frame of frames) entries.add(frame === "x" ? "no-output" : undefined);
  const heard = [];
  entries.warn("dovi", new Warnings((message) => heard.push(message)));
  assert.equal(heard.length, 1);
  return JSON.parse(/\{.*\}/.exec(heard[0])?.[0] ?? "{}").remove;
}

Deno.test("the advice joins neighbours, and lists the ranges from last to first", () => {
  assert.deepEqual(advice("xxx.x."), ["4-4", "0-2"]);
});

Deno.test("more than 12 ranges are not listed, not even in part", () => {
  assert.equal(advice("x.".repeat(12)).length, 12);
  assert.equal(advice("x.".repeat(13)), undefined);
  assert.equal(advice("x.".repeat(30)), undefined);
});
