import assert from "node:assert/strict";
import { draw, mutantsOf, mutated, probed } from "./mutants.ts";

const SOURCE = "let a = x * y + 1;\na += y < 4 ? Math.min(x, y) : -x;\nreturn a;";
const valueOf = (source, ...scope) => new Function("x", "y", "globalThis", source)(2, 3, ...scope);
const mutants = mutantsOf("a.ts", `${SOURCE.replace("return a;", "")}type Unchanged = 1 | true; // 1 + 1`);

Deno.test("each mutant changes one expression, and no type or comment", () => {
  assert.equal(valueOf(SOURCE), 9);
  assert.deepEqual(mutants.map((mutant) => valueOf(mutated(SOURCE, mutant))), [7, 2 / 3 + 3, 10, 5, 7, 9, 9, 10, 9]);
});

Deno.test("probes change nothing, and see the mutants that are reached", () => {
  const reached = new Set();
  const mutationProbe = (id, value) => (reached.add(id), value);
  assert.equal(valueOf(probed(SOURCE, mutants), { mutationProbe }), 9);
  assert.equal(valueOf(probed(SOURCE, mutants), {}), 9);
  assert.deepEqual(mutants.filter(({ id }) => !reached.has(id)).map(({ original }) => original), ["-x"]);
});

Deno.test("a seed draws the same mutants after their lines have moved", () => {
  const ids = (source, seed) => draw(mutantsOf("a.ts", source), seed, 3).map(({ id }) => id);
  const source = SOURCE.replace("return a;", "");
  assert.deepEqual(ids(`// A new line.\n${source}`, 1), ids(source, 1));
  assert.notDeepEqual(ids(source, 2), ids(source, 1));
});
