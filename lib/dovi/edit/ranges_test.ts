import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { parseRpuGeneratorConfig } from "../generate/config.ts";
import { numberedRpus, rpuFileOf, rpusWritten } from "../../../scripts/fixtures/rpus.ts";
import { findBlock } from "../syntax/mod.ts";
import { editRpus } from "./editor.ts";

const file = rpuFileOf(numberedRpus(8));
const edited = (config) => rpusWritten((output) => editRpus(file, output, config));
const frame = fc.nat(7);

Deno.test("of overlapping ranges, the last that holds a frame wins", async () => {
  const ranges = fc.uniqueArray(fc.tuple(fc.nat(3), fc.integer({ min: 4, max: 7 }), fc.boolean()), {
    selector: ([first, last]) => `${first}-${last}`,
  });
  const property = fc.asyncProperty(ranges, async (ranges) => {
    const expected = [1, 0, 0, 0, 0, 0, 0, 0];
    for (const [first, last, cut] of ranges) expected.fill(Number(cut), first, last + 1);
    const scene_cuts = Object.fromEntries(ranges.map(([first, last, cut]) => [`${first}-${last}`, cut]));
    assert.deepEqual((await edited({ scene_cuts })).map(({ dm }) => dm.scene_refresh_flag), expected);
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

Deno.test("duplicates give what inserting them one by one gives", async () => {
  const steps = fc.array(fc.record({ source: frame, offset: fc.nat(8), length: fc.nat(3) }));
  const property = fc.asyncProperty(steps, async (duplicate) => {
    const expected = [0, 1, 2, 3, 4, 5, 6, 7];
    for (const { source, offset, length } of duplicate.toSorted((a, b) => a.offset - b.offset).reverse()) {
      expected.splice(offset, 0, ...new Array(length).fill(expected[source]));
    }
    assert.deepEqual((await edited({ duplicate })).map(({ dm }) => findBlock(dm, 1).min_pq), expected);
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

Deno.test("only the first 64 unknown keys of a config get a warning", () => {
  const warnings = [];
  const keys = Array.from({ length: 99 }, (_, k) => `"key${k}": 0`);
  parseRpuGeneratorConfig(`{${keys}}`, (warning) => warnings.push(warning));
  assert.equal(warnings.length, 64);
});
