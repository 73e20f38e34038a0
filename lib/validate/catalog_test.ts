import assert from "node:assert/strict";
import { filesUnder } from "../../scripts/generated_files.ts";
import { RULES } from "./catalog.ts";

Deno.test("rule ids are unique and well formed, and every rule cites a source and has a summary", () => {
  const ids = RULES.map(({ id }) => id);
  assert.deepEqual(ids.filter((id, i) => ids.indexOf(id) !== i), []);
  for (const { id, spec, summary } of RULES) {
    assert.match(id, /^[a-z0-9]+\/[a-z0-9]+(-[a-z0-9]+)*$/);
    assert.ok(spec.length > 3, id);
    assert.match(summary, /\.$/, id);
  }
});

Deno.test("every rule that can be an error, by default or by an option, has a hint", () => {
  const errors = RULES.filter(({ severity, demand, errorUnder }) =>
    severity === "error" || demand === "shall" || errorUnder
  );
  assert.deepEqual(errors.filter(({ hint }) => !hint).map(({ id }) => id), []);
});

Deno.test("every rule that lib/ defines is in the catalog", () => {
  const known = new Set(RULES.map(({ id }) => id));
  const defined = filesUnder("lib").filter((path) => /(?<!_test)\.ts$/.test(path))
    .flatMap((path) => [...Deno.readTextFileSync(path).matchAll(/\bid: "([a-z0-9]+\/[a-z0-9-]+)"/g)].map((m) => m[1]));
  assert.ok(defined.length > 0);
  assert.deepEqual(defined.filter((id) => !known.has(id)), []);
});
