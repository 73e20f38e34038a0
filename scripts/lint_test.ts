import assert from "node:assert/strict";
import plugin from "./lint.ts";

Deno.test("a parameter property is reported only beside a changing number, in code that runs for each picture", () => {
  const count = (path, field) =>
    Deno.lint.runPlugin(plugin, path, `class A { ${field}; constructor(private a: B, b: B) {} }`).length;
  for (const field of ["n = 0", "private n = -Infinity", "n = asFloat(0)", "n: number = START"]) {
    assert.equal(count("/x/lib/hevc/a.ts", field), 1, field);
  }
  for (const field of ["readonly n = 0", "n = false", "n = [0]"]) assert.equal(count("/x/lib/hevc/a.ts", field), 0);
  for (const path of ["/x/lib/report/a.ts", "/x/lib/hevc/a_test.ts"]) assert.equal(count(path, "n = 0"), 0);
});
