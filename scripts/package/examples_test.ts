// `deno test --doc` loads the library anew for each example. This runs them all with one copy of it.
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { filesUnder } from "../generated_files.ts";
import { exportedNames } from "../release/interface.ts";

const API = import.meta.resolve("../../mod.ts");
const GUIDES = filesUnder("docs").filter((path) => path.startsWith("docs/api"));
const sources = ["mod.ts", ...filesUnder("lib").filter((path) => /(?<!_test)\.ts$/.test(path))];

function examples(path) {
  const text = Deno.readTextFileSync(path).replace(GUIDES.includes(path) ? /^$/ : /^ *\* ?/gm, "");
  return [...text.matchAll(/^```ts\n([^]*?)^```/gm)].map(([, code]) => code);
}

Deno.test("every example imports the public API, and runs", async (test) => {
  const all = [...GUIDES, ...sources].flatMap((path) => examples(path).map((code, k) => ({ path, code, k })));
  assert.ok(all.length > 30);
  const { log, assert: softAssert } = console;
  Object.assign(console, { log() {}, assert: assert.ok });
  try {
    for (const { path, code, k } of all) {
      await test.step(`${path}, example ${k + 1}`, async () => {
        const isApi = (specifier) => specifier === "codeclint" || join(dirname(path), specifier) === "mod.ts";
        const module = code.replace(/(?<=from ")[^"]+/g, (specifier) => isApi(specifier) ? API : specifier);
        assert.ok(module.includes(API), "it does not import mod.ts");
        await import(`data:application/typescript,${encodeURIComponent(module)}`);
      });
    }
  } finally {
    Object.assign(console, { log, assert: softAssert });
  }
});

Deno.test("the guide names every export of mod.ts, types too", () => {
  const names = exportedNames();
  assert.ok(names.includes("validate") && names.includes("RpuLevel1"));
  const guide = GUIDES.map((path) => Deno.readTextFileSync(path)).join("");
  assert.deepEqual(names.filter((name) => !new RegExp(`\`${name}[\`(]`).test(guide)), []);
});

Deno.test("package.json has no dependency", () => {
  const manifest = JSON.parse(Deno.readTextFileSync("package.json"));
  assert.deepEqual(Object.keys(manifest).filter((key) => /dependencies/i.test(key)), []);
});
