import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { RULES } from "../lib/validate/catalog.ts";
import { filesUnder } from "../scripts/generated_files.ts";
import { inputBytes, observe } from "./builtin.ts";
import { differences } from "./differences.ts";
import { parseSuite } from "./suite.ts";

const suites = filesUnder("vectors").filter((path) => path.endsWith(".json"))
  .map((path) => ({ path, ...parseSuite(JSON.parse(Deno.readTextFileSync(path))) }));
const vectors = suites.flatMap((suite) => suite.vectors);

for (const suite of suites) {
  Deno.test(`vectors of ${suite.name}`, async () => {
    const failures = [];
    for (const vector of suite.vectors) {
      const bytes = await inputBytes(vector.input, (file) => Deno.readFile(join(dirname(suite.path), file)));
      const found = differences(vector.expect, await observe(bytes, vector.options, true, vector.input.files));
      failures.push(...found.map((difference) => `${vector.id}: ${difference}`));
    }
    assert.ok(failures.length === 0, `\n${failures.join("\n")}`);
  });
}

// The rules that need a decoder have their cases in scripts/pixels, and the same test in lib/pixels/checker_test.ts.
for (const standard of new Set(RULES.map(({ id }) => id.split("/")[0])).difference(new Set(["pixels"]))) {
  Deno.test(`every rule of ${standard} has a passing and a failing vector`, () => {
    const lacking = RULES.filter(({ id }) => id.startsWith(`${standard}/`)).filter(({ id }) => {
      const own = vectors.filter((vector) => vector.rule === id);
      return !own.some(({ expect }) => expect.absent?.includes(id)) ||
        !own.some(({ expect }) => expect.findings?.some(({ rule }) => rule === id));
    });
    assert.deepEqual(lacking.map(({ id }) => id), []);
  });
}

Deno.test("vector ids are unique, and vectors name only rules that exist", () => {
  const ids = vectors.map(({ id }) => id);
  assert.deepEqual(ids.filter((id, i) => ids.indexOf(id) !== i), []);
  const known = new Set(RULES.map(({ id }) => id));
  const named = vectors.flatMap((
    { expect },
  ) => [...expect.absent ?? [], ...(expect.findings ?? []).map((f) => f.rule)]);
  assert.deepEqual(named.filter((id) => !known.has(id)), []);
});
